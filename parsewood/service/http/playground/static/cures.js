// The service's messages speak of a request's fields. Here they get the page's words for those,
// and the cure that a message names becomes a button.

import { button, html } from "./dom.js";

const LIKELY = 0.01;

const asText = () => [setting("Read it as raw text", { split: "text" })];

// Each has what a message says, perhaps what the page says `instead`, and the `cures`.
// test_cures.py holds each against a real answer, so a message cannot be reworded unnoticed.
export const ADVICE = [
  {
    says: /([Ss])et format to "([\w-]+)"/,
    instead: "$1et the notation to $2",
    cures: ([, , format]) => [setting(`Read it as ${format}`, { format })],
  },
  {
    says: /Set start to (.+) if that is the root/,
    instead: "Set the start symbol to $1 if that is the root",
    cures: ([, start]) => [setting(`Start from ${start}`, { start })],
  },
  { says: /Set start to choose/, instead: "Set the start symbol to choose" },
  {
    says: /Name one that has, such as (.+)\.$/,
    cures: ([, start]) => [setting(`Start from ${start}`, { start })],
  },
  { says: /^In the lexicon: /, instead: "" },
  { says: /Send the second as `lexicon`/, instead: "Open the second as the lexicon" },
  { says: /With "split": "text"/, instead: "As raw text", cures: asText },
  {
    says: /Set split to "(words|characters)"/,
    instead: "Read it as $1",
    cures: ([, split]) => [setting(`Read it as ${split}`, { split })],
  },
  { says: /, or send `tokens`/, instead: "" },
  { says: /or set "split" to "text"/, instead: "or read the sentence as raw text", cures: asText },
  {
    says: /The parser shift-reduce traces a stack/,
    cures: () => [setting("Use shift-reduce", { parser: "shift-reduce", options: null })],
  },
  {
    says: /`(method|order)` needs/,
    instead: "A choice of $1 needs",
    cures: () => [setting("Use the default options", { options: null })],
  },
  {
    says: /Send less, ask for less, or allow more time in timeout_ms/,
    instead: "Try a shorter text",
  },
  { says: /Send a shorter sentence, or raise the limit/, instead: "Try a shorter sentence" },
  { says: / Send the paths one by one, as a batch\./, instead: "" },
  {
    says: / Leave it out of `include`, or set `min_posterior` for its likely part\./,
    instead: "",
    cures: () => [likelyPart],
  },
  {
    says: /The forest was cut to the best tree/,
    cures: () => [looking("Show the whole forest", undefined)],
  },
];

const setting = (label, fields) => (actions) => button(label, () => actions.change(fields));

/** Nodes are numbered anew in another cut of the forest. */
const looking = (label, least) => (actions) =>
  button(label, () =>
    actions.lookAt({ view: "forest", min_posterior: least, node: undefined, picks: undefined }),
  );

export const likelyPart = (actions) => looking("Show its likely part", LIKELY)(actions);

/** The message of a warning, a mistake or a failure, and after it any buttons. */
export function advice({ message }, actions) {
  const buttons = [];
  for (const { says, instead, cures } of ADVICE) {
    const match = message.match(says);
    if (!match) continue;
    if (instead !== undefined) message = message.replace(says, instead);
    buttons.push(...(cures?.(match) ?? []).map((cure) => cure(actions)));
  }
  return [message, buttons.length > 0 && html("span", { class: "cures" }, buttons)];
}
