// What the items and the steps of each parser mean, in words.

import { html } from "../dom.js";

const DOTTED = "A → α • β [i, j] has found α from position i to j, and waits for β.";
const ITEMS = {
  cky: "A [i, j] says that A derives the words from position i to j.",
  earley: `${DOTTED} γ only starts the predictions.`,
  chart: `A node A [i, j] is a constituent. An edge ${DOTTED}`,
  "lcfrs-cyk": "A(⟨i, j⟩, …) has one range of positions for each of A’s components.",
  "lcfrs-earley":
    "The dot moves through the components of a rule’s left side. In square brackets are the " +
    "position, and the range of each variable and word, or ? if it is not found yet.",
};

// By the kind of chart, or the name of a search.
const OPS = {
  cky: {
    scan: "Enter a word’s part of speech.",
    complete: "Join two neighbouring entries.",
    unary: "Apply a rule with one symbol on its right side.",
    empty: "Apply an empty rule.",
  },
  earley: {
    predict: "Begin a rule for a symbol that is awaited here.",
    scan: "Read the next word.",
    complete: "Move a dot over a symbol that has been found.",
  },
  chart: {
    shift: "Read the next word.",
    bu_predict: "Begin a rule whose first symbol has been found.",
    extend_edges: "Move a dot over a node.",
    complete: "Make a node of a finished edge.",
  },
  "lcfrs-cyk": {
    scan: "Enter an item that has only words.",
    empty: "Apply an empty rule.",
    unary: "Apply a rule with one child.",
    binary: "Join two items whose ranges fit the rule.",
    complete: "Join the items of a rule’s right side.",
  },
  "lcfrs-earley": {
    initialize: "Begin a rule of the start symbol.",
    predict: "Begin a rule for a variable’s symbol.",
    scan: "Read the next word.",
    suspend: "A component has ended, so go back to the rule that waits for it.",
    resume: "Go on with the next component of a rule that was suspended.",
    convert: "Make a constituent of a finished rule.",
    complete: "Move a dot over the last component of a constituent.",
  },
  "top-down": {
    expand: "Replace the top of the stack by a rule’s right side.",
    match: "The top of the stack is the next word, so both go.",
  },
  "shift-reduce": {
    shift: "Move the next word onto the stack.",
    reduce: "Replace a rule’s right side on top of the stack by its left side.",
  },
};

const MOST_NAMED_PARTS = 8;
// As the service names helpers: `S_list1`, `S_option2`, `S_group3`, `go_choice` and `pattern-2`.
const HELPER = /^(.*_((list|option|group)\d+|choice)|pattern)(-\d+)*$/;

export const aboutOp = (kind, op) => OPS[kind]?.[op];

/** How to read an entry of a chart. `entries` are by id. */
export function aboutItem(kind, entry, entries) {
  const parts = entry?.backpointers[0].from.map((id) => entries[id]) ?? [];
  const pieces = new Map(
    [entry, ...parts].filter((each) => each?.partial).map((each) => [each.label, each]),
  );
  return [
    [...pieces.values()].map((piece) => gloss(aboutPiece(piece, entries))),
    aboutLevels([entry, ...parts].flatMap(symbolsOf)),
    gloss(ITEMS[kind]),
  ];
}

/** Precedence splits a symbol into levels, which the service names as in `e^^2`. */
export function aboutLevels(symbols) {
  const [level, own] = symbols.map((name) => name.match(/^(.+)\^\^\d+$/)).find(Boolean) ?? [];
  if (!level) return null;
  return gloss(`${level} is ${own} with only the rules that precedence allows in this place.`);
}

/** Explain the first helper in these rules or items. A name that `grammar` has is the user's. */
export function aboutHelpers(texts, grammar, attributes = { class: "legend" }) {
  const names = new Set(texts.flatMap((text) => text?.split(/[\s⟨⟩(]/) ?? []));
  const helper = [...names].find((name) => HELPER.test(name) && !mentions(grammar, name));
  if (!helper) return null;
  const meaning = "it stands for a repeat, an optional part, a group or a pattern in your rules";
  const text = `A name such as ${helper} is a helper: ${meaning}. Trees leave helpers out.`;
  return html("p", attributes, text);
}

// A hyphen joins two parts of a name, but may also begin the arrow after one.
const PART = String.raw`[\p{L}\p{M}\p{N}_]`;

function mentions(text, name) {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return new RegExp(`(?<!${PART}-?)${escaped}(?!-?${PART})`, "u").test(text);
}

const gloss = (text) => html("p", { class: "gloss" }, text);

const symbolsOf = (entry) => [entry?.symbol ?? [], entry?.rhs ?? entry?.symbols ?? []].flat();

function aboutPiece(piece, entries) {
  const names = [];
  const pending = [piece];
  while (pending.length > 0 && names.length < MOST_NAMED_PARTS) {
    const { partial, label, backpointers } = pending.pop();
    if (partial) pending.push(...backpointers[0].from.map((id) => entries[id]).reverse());
    else names.push(label);
  }
  const joined =
    names.length > 0 ? `: here ${names.join(" ")}${pending.length > 0 ? " …" : ""}` : "";
  return `${piece.label} is a piece of a long rule, which is joined two at a time${joined}.`;
}

/** `samples` are pairs of an entry's class and what that means. */
export function drawLegend(samples) {
  const draw = ([kind, meaning]) => html("span", { class: `sample ${kind}` }, meaning);
  return html("p", { class: "legend" }, samples.map(draw));
}
