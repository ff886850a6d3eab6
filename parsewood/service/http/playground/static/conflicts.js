// Whether the next token always decides what a parser of the grammar does, and if not, where not.
// Most grammars of natural languages have conflicts, so these are folded and are no warning.

import { html } from "./dom.js";
import { ruleText } from "./format.js";
import { aboutHelpers } from "./views/glossary.js";

/** `linkTo(line)` gives a button that leads to a line of the grammar. */
export function drawConflicts({ deterministic, conflicts }, grammar, linkTo) {
  if (deterministic === null) return null;
  if (deterministic) return html("p", null, "Deterministic: the next token always decides.");
  const rows = conflicts.map((conflict) => drawConflict(conflict, linkTo));
  const texts = conflicts.flatMap(({ after, rules }) => [...rules, ...after]);
  const notes = [
    aboutHelpers(texts, grammar, null),
    html("p", null, "Such a grammar parses too, and may be ambiguous."),
  ];
  return html(
    "details",
    null,
    html("summary", null, "Not deterministic: where rules compete"),
    html("div", null, rows, notes),
  );
}

function drawConflict({ kind, after, on, rules, lines }, linkTo) {
  const code = (text) => html("code", null, text);
  const drawRule = (rule, index) => html("li", null, linkTo(lines[index]), code(ruleText(rule)));
  const start = after.length > 0 ? ["after ", code(after.join(" "))] : "at the start";
  const next = on === null ? "at the end" : ["before ", code(on)];
  return [html("p", null, kind, " ", start, ", ", next), html("ul", null, rules.map(drawRule))];
}
