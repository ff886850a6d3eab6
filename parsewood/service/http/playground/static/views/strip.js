// The sentence with its positions, and some of its words picked out.

import { html } from "../dom.js";
import { clipped, spelt } from "../format.js";

const MOST_WORDS = 24;
const LONGEST_WORD = 60;

/** `classOf(position)` styles each word. Of a long sentence, the part around `focus` is shown. */
export function drawStrip(tokens, focus, classOf) {
  const first = Math.max(Math.min(focus - MOST_WORDS / 2, tokens.length - MOST_WORDS), 0);
  const words = tokens.slice(first, first + MOST_WORDS);
  const end = first + words.length;
  const position = (number) => html("sub", { class: number === focus && "here" }, number);
  return html(
    "div",
    { class: "strip" },
    first > 0 && "…",
    position(first),
    words.map((word, index) => {
      const text = spelt(clipped(word, LONGEST_WORD));
      const element = html("span", { class: classOf(first + index) }, html("bdi", null, text));
      return html("div", null, element, position(first + index + 1));
    }),
    end < tokens.length && "…",
  );
}

/** What a chart entry, a step of a trace or a node of a forest covers. */
export function spansOf(item) {
  return (item.spans ?? item.bindings ?? [item.span]).filter(Boolean);
}

export function drawCoverage(tokens, item) {
  const spans = spansOf(item);
  const covers = (position) => spans.some(([from, to]) => from <= position && position < to);
  const focus = item.position ?? spans.at(-1)?.[1] ?? 0;
  return drawStrip(tokens, focus, (position) => covers(position) && "covered");
}
