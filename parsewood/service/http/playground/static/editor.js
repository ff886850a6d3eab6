// An editor of rules: a plain textarea with clear text, over a backdrop that shows the same lines
// numbered, coloured and marked. Only the lines in sight are drawn, so any length scrolls smoothly.

import { fill, html } from "./dom.js";
import { offsetOf } from "./format.js";

const LONGEST_COLOURED_LINE = 1000;
const LEXEMES = new RegExp(
  [
    /(?<comment>(?<!\S)(?:#|\/\/).*|^;.*)/,
    /(?<word>(?<![^\s(|,>])(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\/(?:\\.|[^/\\\s])+\/))/,
    /(?<weight>\[[\d.,/e-]+\])/,
    /(?<sign>--?>|→|=>|::=|\|)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);

export class Editor {
  #area;
  #lines = [];
  #severities = new Map();

  constructor(area) {
    this.#area = area;
    this.#area.addEventListener("input", () => this.refresh());
    this.#area.addEventListener("scroll", () => this.#paint());
    new ResizeObserver(() => this.#paint()).observe(this.#area);
  }

  /** Call this after setting the text from a script. */
  refresh() {
    this.#lines = this.#area.value.split("\n");
    const digits = Math.max(String(this.#lines.length).length, 2);
    this.#area.parentElement.style.setProperty("--digits", digits);
    this.#paint();
  }

  /** Mark each finding's line. `severity` is "error" or "warning". */
  mark(findings, severity) {
    this.#severities = new Map(findings.map(({ line }) => [line, severity]));
    this.#area.ariaInvalid = severity === "error" && findings.length > 0;
    this.#paint();
  }

  goTo(line, column) {
    const offset = offsetOf(this.#lines, line, column);
    this.#area.setSelectionRange(offset, offset);
    this.#area.focus();
    this.#area.scrollTop = line * this.#lineHeight() - this.#area.clientHeight / 2;
  }

  #lineHeight() {
    return parseFloat(getComputedStyle(this.#area).lineHeight);
  }

  #paint() {
    const { scrollTop, scrollLeft, clientHeight } = this.#area;
    const height = this.#lineHeight();
    const first = Math.max(Math.floor(scrollTop / height) - 1, 0);
    const inSight = this.#lines.slice(first, first + Math.ceil(clientHeight / height) + 3);
    const rows = inSight.map((text, index) => this.#row(text, first + index + 1));
    const { style } = fill(this.#area.previousElementSibling, rows);
    style.setProperty("--down", `${first * height - scrollTop}px`);
    style.setProperty("--across", `${-scrollLeft}px`);
  }

  #row(text, line) {
    return html(
      "div",
      { class: this.#severities.get(line), "data-line": line },
      html("span", { class: "code" }, text.length > LONGEST_COLOURED_LINE ? text : coloured(text)),
    );
  }
}

/** Colour is only a reading aid: the service decides what the text means. */
function coloured(text) {
  const pieces = [];
  let end = 0;
  for (const match of text.matchAll(LEXEMES)) {
    const kind = Object.keys(match.groups).find((name) => match.groups[name]);
    pieces.push(text.slice(end, match.index), html("span", { class: `lexeme-${kind}` }, match[0]));
    end = match.index + match[0].length;
  }
  return [pieces, text.slice(end)];
}
