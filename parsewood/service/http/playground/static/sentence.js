// The sentence box: a textarea over a copy of its text, which gives it its height and its marks.

import { byId, fill, html, reveal } from "./dom.js";
import { asInTextarea, offsetOf } from "./format.js";

const LONGEST_SENTENCE = 120;

export class SentenceBox {
  #area = byId("sentence");
  #box = byId("sentence-box");
  #marks = { fault: [], pointed: [] };

  /** Enter calls `onSubmit`, until the text has several lines. */
  constructor(onSubmit) {
    this.#area.addEventListener("input", () => this.refresh());
    this.#area.addEventListener("keydown", (event) => {
      const isPlain = !(event.shiftKey || event.ctrlKey || event.metaKey || event.isComposing);
      if (event.key !== "Enter" || !isPlain || this.#area.value.includes("\n")) return;
      event.preventDefault();
      onSubmit();
    });
  }

  /** Call this after setting the text from a script. */
  refresh() {
    const { value } = this.#area;
    this.#box.classList.toggle("document", value.includes("\n") || value.length > LONGEST_SENTENCE);
    this.#marks = { fault: [], pointed: [] };
    this.#paint();
  }

  /**
   * Mark `[start, end]` ranges of code points as the "fault", or as "pointed" at. They are about
   * `text`, and mean nothing if the box has another by now.
   */
  mark(kind, ranges, text) {
    if (ranges.length + this.#marks[kind].length === 0) return;
    if (asInTextarea(text) !== this.#area.value) return;
    this.#marks[kind] = ranges.map((range) => range.map((offset) => unitsBefore(text, offset)));
    this.#paint();
    const isTyping = kind === "fault" && document.activeElement === this.#area;
    if (!isTyping) reveal(this.#box, this.#box.querySelector(`.${kind}`));
  }

  goTo({ line, column }) {
    const offset = offsetOf(this.#area.value.split("\n"), line, column);
    this.#area.setSelectionRange(offset, offset);
    this.#area.focus();
    reveal(this.#box, this.#box.querySelector(".fault"));
  }

  #paint() {
    const text = this.#area.value;
    const marks = Object.entries(this.#marks);
    const bounds = marks.flatMap(([, ranges]) => ranges.flat());
    const cuts = [...new Set([0, text.length, ...bounds])].sort((one, other) => one - other);
    const pieces = cuts.map((start, index) => {
      const piece = text.slice(start, cuts[index + 1]);
      const covers = ([from, to]) => from <= start && start < to;
      const kinds = marks.filter(([, ranges]) => ranges.some(covers)).map(([kind]) => kind);
      const lacksText = this.#marks.fault.some(([from]) => from === start) && !piece.match(/^./);
      return [
        lacksText && html("mark", { class: "fault gap" }),
        kinds.length > 0 ? html("mark", { class: kinds.join(" ") }, piece) : piece,
      ];
    });
    fill(byId("marks"), pieces, "\n"); // Without it, an empty last line would have no height.
  }
}

/** The service counts code points. The box counts UTF-16 units, and has no carriage returns. */
function unitsBefore(text, codePoints) {
  let units = 0;
  for (let count = 0; count < codePoints && units < text.length; count++) {
    units += text.codePointAt(units) > 0xffff ? 2 : 1;
  }
  return units - (text.slice(0, units).match(/\r/g)?.length ?? 0);
}
