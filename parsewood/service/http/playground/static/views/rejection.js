// Why a sentence was rejected: where it stopped, what was expected, and the pieces that do parse.

import { button, html, inBatches } from "../dom.js";
import { clipped } from "../format.js";
import { drawStrip } from "./strip.js";

export function drawRejection({ tokens, failure, diagnosis }, actions) {
  const { position, expected } = failure;
  const classOf = (index) => (index === position ? "stopped" : index > position && "unread");
  const strip = drawStrip(tokens, position, classOf);
  if (position === tokens.length) strip.append(html("span", { class: "stopped" }, "…"));
  const respell = (word) => drawUnknownWord(word, tokens, actions);
  return html(
    "div",
    { class: "rejection" },
    strip,
    html("p", null, reason(failure)),
    html(
      "dl",
      null,
      row("Expected", "expected", expected, (word) => html("em", null, word)),
      row("Unknown", "unknown", diagnosis?.unknown_words ?? [], respell),
      row("Pieces", "fragments", diagnosis?.fragments ?? [], drawFragment),
    ),
  );
}

/** The service's message ends in a list of the expected words, which have a row of their own. */
function reason({ message, expected }) {
  const list = message.lastIndexOf(". Expected ");
  return expected.length > 0 && list >= 0 ? message.slice(0, list + 1) : message;
}

function row(title, name, items, draw) {
  if (items.length === 0) return null;
  return [html("dt", null, title), inBatches(html("dd", { class: name }), items, 30, draw)];
}

function drawUnknownWord({ position, token, suggestions }, tokens, { setSentence }) {
  const replacements = suggestions.map((word) =>
    button(word, () => setSentence(tokens.with(position, word).join(" ")), { class: "chip" }),
  );
  const offer = suggestions.length > 0 && [html("span", { class: "muted" }, "try"), replacements];
  return html("span", null, html("em", null, clipped(token, 60)), offer);
}

function drawFragment({ symbol, symbols, words }) {
  return html(
    "span",
    { class: symbol === null ? "fragment bare" : "fragment", title: symbols.join(", ") },
    html("b", null, symbol),
    html("em", null, clipped(words.join(" "), 200)),
  );
}
