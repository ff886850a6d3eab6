// Why a sentence was rejected: where it stopped, what was expected, and the pieces that do parse.

import { advice } from "../cures.js";
import { button, html, inBatches } from "../dom.js";
import { clipped, spelt } from "../format.js";
import { drawLattice } from "./lattice.js";
import { drawStrip } from "./strip.js";

/** Above a chart or a trace it `isBrief`, and is only the message. */
export function drawRejection(answer, page, { isBrief }) {
  const { failure } = answer;
  const { input } = page;
  const isBlamed = !failure.grammar_at_fault;
  if (isBlamed && !input.isLattice) input.mark("fault", [culprit(failure, input)]);
  const message = isBrief || failure.undefined ? failure.message : withoutExpected(failure);
  const reason = html("p", null, advice({ message }, page), links(answer, page));
  if (isBrief) return html("div", { class: "rejection brief" }, reason);
  return html(
    "div",
    { class: "rejection" },
    isBlamed && drawStop(answer, input),
    reason,
    html("dl", null, isBlamed && wordRows(answer, page), piecesRow(answer, input)),
  );
}

/** The token that could not be taken, or else the place where one is lacking. */
function culprit({ position, token, offset }, input) {
  return (token && input.rangesOf([[position, position + 1]])[0]) || [offset, offset];
}

/** In a text of lines or of characters, the mark in the sentence box says it better. */
function drawStop({ failure: { position }, arcs, states }, input) {
  if (input.isLattice) return arcs && drawLattice({ arcs, states }, { stop: position });
  if (input.isByCharacters || input.text.includes("\n")) return null;
  const classOf = (index) => (index === position ? "stopped" : index > position && "unread");
  const strip = drawStrip(input.tokens, position, classOf);
  if (position === input.tokens.length) strip.append(html("span", { class: "stopped" }, "…"));
  return strip;
}

/** The service's message ends in a list of the expected words, which have a row of their own. */
function withoutExpected({ message, expected }) {
  const list = message.lastIndexOf(". Expected ");
  if (expected.length === 0 || list < 0) return message;
  const hints = message.slice(list + 2).match(/\. ((?:In this notation|With "split").*)/);
  return `${message.slice(0, list + 1)} ${hints?.[1] ?? ""}`.trim();
}

/** To the rule at fault, and to the culprit in a text of several lines. */
function links({ failure, warnings }, { goTo, input }) {
  const lacks = (name) => (each) => each.message.startsWith(`${name} has no rules`);
  const rule = failure.clashes?.[0] ?? warnings.find(lacks(failure.undefined?.[0]));
  const isFar = failure.line && !failure.grammar_at_fault && input.text.includes("\n");
  const buttons = [
    rule?.line && button(`Go to line ${rule.line} of the grammar`, () => goTo({ line: rule.line })),
    isFar && button(`Go to line ${failure.line}`, () => goTo({ ...failure, field: "sentence" })),
  ].filter(Boolean);
  return buttons.length > 0 && html("span", { class: "cures" }, buttons);
}

function wordRows({ failure, diagnosis }, page) {
  const unknown = page.input.isByCharacters ? [] : (diagnosis?.unknown_words ?? []);
  return [
    row("Expected", "expected", failure.expected, (word) => html("em", null, spelt(word))),
    row("Unknown", "unknown", unknown, (word) => drawUnknownWord(word, page)),
  ];
}

function piecesRow({ diagnosis }, { isByCharacters }) {
  const draw = ({ symbol, symbols, words }) =>
    html(
      "span",
      { class: symbol === null ? "fragment bare" : "fragment", title: symbols.join(", ") },
      html("b", null, symbol),
      html("em", null, clipped(words.join(isByCharacters ? "" : " "), 200)),
    );
  return row("Pieces", "fragments", diagnosis?.fragments ?? [], draw);
}

function row(title, name, items, draw) {
  if (items.length === 0) return null;
  return [html("dt", null, title), inBatches(html("dd", { class: name }), items, 30, draw)];
}

function drawUnknownWord({ position, token, suggestions }, { change, input }) {
  const replace = (word) => change({ sentence: input.withToken(position, word) }, "sentence");
  const draw = (word) =>
    input.isLattice ? html("em", null, word) : button(word, () => replace(word), { class: "chip" });
  const offer = [html("span", { class: "muted" }, "try"), suggestions.map(draw)];
  return html("span", null, html("em", null, clipped(token, 60)), suggestions.length > 0 && offer);
}
