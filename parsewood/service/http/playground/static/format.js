// Numbers, rules and places as people read them.

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const MOST_DIGITS = 15;
const RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const LEFT_TO_RIGHT_MARK = "\u200e";

export const counted = (number, noun, plural = `${noun}s`) =>
  `${number.toLocaleString("en")} ${number === 1 ? noun : plural}`;

export const treeCount = (count) => `${howMany(count)} ${count === "1" ? "tree" : "trees"}`;

/** A `tree_count`, which can have thousands of digits. */
export function howMany(count) {
  if (count === "infinite") return "infinitely many";
  if (count.length <= MOST_DIGITS) return Number(count).toLocaleString("en");
  const log10 = Math.log10(Number(`0.${count.slice(0, MOST_DIGITS)}`)) + count.length;
  return `about ${scientific(log10)}`;
}

/** Worked out from the logarithm, since a long sentence's probability is too small for a float. */
export function probability(logProb) {
  const log10 = logProb / Math.LN10;
  if (log10 < -4 || log10 > 6) return scientific(log10);
  return String(Number(Math.exp(logProb).toPrecision(3)));
}

export function percentage(share) {
  if (share < 0.001) return "under 0.1%";
  return share > 0.999 && share < 1 - 1e-9 ? "over 99.9%" : `${Number((100 * share).toFixed(1))}%`;
}

export const spansText = (spans) => spans.map(([from, to]) => `${from}–${to}`).join(", ");

/** Symbols run from left to right, even where a browser would swap words of Hebrew or Arabic. */
export const inOrder = (text) =>
  RIGHT_TO_LEFT.test(text) ? text.replace(/ |$/g, `${LEFT_TO_RIGHT_MARK}$&`) : text;

export const ruleText = (rule) => inOrder(withArrow(rule));

/** The rule's own arrow is the first outside square brackets. Others are in features or words. */
function withArrow(rule) {
  let depth = 0;
  for (const { 0: sign, index } of rule.matchAll(/[[\]]| -> /g)) {
    if (sign !== " -> ") depth += sign === "[" ? 1 : -1;
    else if (depth <= 0) return `${rule.slice(0, index)} → ${rule.slice(index + sign.length)}`;
  }
  return rule;
}

export const clipped = (text, length) =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

export const asInTextarea = (text) => text.replace(/\r\n?/g, "\n");

/** A word with those of its characters spelt out that would not be seen. */
export const spelt = (word) =>
  word === " " ? "␣" : word.replace(/[\0-\x1f]/g, (sign) => JSON.stringify(sign).slice(1, -1));

/** The index into a text of these lines. Columns count characters from 1, as the service does. */
export function offsetOf(lines, line, column = 1) {
  const above = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  return above + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length;
}

function scientific(log10) {
  const [mantissa, carry] = (10 ** (log10 - Math.floor(log10))).toExponential(2).split("e");
  const exponent = String(Math.floor(log10) + Number(carry));
  return `${mantissa} × 10${exponent.replace(/./g, (sign) => SUPERSCRIPTS[sign] ?? "⁻")}`;
}
