// The words that can come next, under the sentence box.

import { Latest, call } from "./api.js";
import { button, byId, fill, html, inBatches, ruleTextKeys } from "./dom.js";
import { spelt } from "./format.js";

const ABOUT_LATTICES =
  "Each line is an arc: from, to, word, cost. The last is the final state. SLF and JSON work too.";

export class Hints {
  #latest = new Latest();
  #onPick;

  /** `onPick` gets the whole sentence, with the picked word at its end. */
  constructor(onPick) {
    this.#onPick = onPick;
  }

  /** The words on show follow a text that has changed, so picking one would undo the change. */
  suspend() {
    this.#latest.cancel();
    for (const chip of byId("hints").querySelectorAll("button")) chip.disabled = true;
  }

  update(input) {
    this.suspend();
    if ("lattice" in input) {
      fill(byId("hints"), html("span", { class: "muted" }, ABOUT_LATTICES));
      return;
    }
    this.#latest.run(
      (signal) => suggest(input, signal),
      (suggestion) => this.#draw(suggestion),
      () => fill(byId("hints")), // The parse runs into the same problem, and reports it.
    );
  }

  #draw({ prefix, next, space, complete }) {
    const separator = /\S$/.test(prefix) ? space : "";
    const before = (start) =>
      start === undefined ? prefix + separator : [...prefix].slice(0, start).join("");
    const draw = ({ token, kind, start }) =>
      kind === "word"
        ? button(spelt(token), () => this.#onPick(before(start) + token + space), { class: "chip" })
        : html("code", { class: "chip", title: "Any word of this shape" }, token);
    const chips = inBatches(html("span", { class: "chips" }), next, 12, draw);
    ruleTextKeys(chips, "button");
    const none = html(
      "span",
      { class: "muted" },
      complete ? "the sentence is complete" : "no suggestions",
    );
    fill(byId("hints"), html("span", { class: "muted" }, "Next"), next.length > 0 ? chips : none);
  }
}

/** If nothing can follow the text, its last word may be unfinished: offer ways to finish it. */
async function suggest(input, signal) {
  const { sentence } = input;
  const { next, tokens, complete } = await wordsAfter(input, signal);
  const space = tokens ? " " : ""; // A text that is read by characters has no tokens.
  const unfinished = sentence.split(/\s/).at(-1);
  const isFinished = next.length > 0 || complete || !unfinished || !space;
  if (isFinished) return { prefix: sentence, next, space, complete };

  const prefix = sentence.slice(0, -unfinished.length);
  const finishes = ({ token }) =>
    token !== unfinished && token.toLowerCase().startsWith(unfinished.toLowerCase());
  const candidates = await wordsAfter({ ...input, sentence: prefix }, signal);
  return { prefix, next: candidates.next.filter(finishes), space };
}

async function wordsAfter(input, signal) {
  try {
    return await call("v1/complete", input, signal);
  } catch (error) {
    if (error.code !== "unsupported_grammar") throw error;
  }
  // Only a CFG has completions, but the parse of an unfinished sentence says what it expected.
  const { accepted, failure, tokens } = await call("v1/parse", { ...input, include: [] }, signal);
  const expected = failure?.reason === "incomplete" ? failure.expected : [];
  return { tokens, complete: accepted, next: expected.map((token) => ({ token, kind: "word" })) };
}
