// The grammar editor: a plain textarea with clear text, over a backdrop that shows the same lines
// numbered, coloured and marked. Only the lines in sight are drawn, so any length scrolls smoothly.

import { button, byId, fill, html, inBatches } from "./dom.js";

const LONGEST_COLOURED_LINE = 1000;
const LEXEMES = new RegExp(
  [
    /(?<comment>(?<!\S)(?:#|\/\/).*)/,
    /(?<word>(?<![^\s(|,>])(?:'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\/(?:\\.|[^/\\\s])+\/))/,
    /(?<weight>\[[\d.,/e-]+\])/,
    /(?<sign>--?>|→|=>|::=|\|)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "g",
);

export class Editor {
  #area = byId("grammar");
  #lines = [];
  #severities = new Map();

  constructor() {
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

  /** Mark each finding's line, and list them all. `severity` is "error" or "warning". */
  report(findings, severity) {
    this.#severities = new Map(findings.map(({ line }) => [line, severity]));
    this.#area.setAttribute("aria-invalid", severity === "error" && findings.length > 0);
    const list = html("ul", { class: severity });
    fill(
      byId("findings"),
      inBatches(list, findings, 20, (finding) => this.#listed(finding)),
    );
    this.#paint();
  }

  /** Columns count characters from 1, as the service does, and not UTF-16 units. */
  goTo(line, column = 1) {
    const above = this.#lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    const before = [...(this.#lines[line - 1] ?? "")].slice(0, column - 1).join("");
    this.#area.setSelectionRange(above + before.length, above + before.length);
    this.#area.focus();
    this.#area.scrollTop = line * this.#lineHeight() - this.#area.clientHeight / 2;
  }

  #listed({ line, column, message }) {
    const place = line ? button(`Line ${line}`, () => this.goTo(line, column)) : null;
    return html("li", null, place, message);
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
    const { style } = fill(byId("backdrop"), rows);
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

/** Decode a grammar file as the service would: UTF-16 by its mark, else UTF-8, else Latin-1. */
export async function readGrammarFile(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}
