// One chart entry or forest node up close: the words that it covers, and the ways to make it.

import { fill, html, inBatches, onceShown, reveal } from "../dom.js";
import { counted } from "../format.js";
import { drawCoverage } from "./strip.js";

const BATCH = 20;

export class Inspector {
  element = html("section", { class: "side inspector", "aria-label": "Selection", tabindex: -1 });
  #tokens;

  constructor({ tokens }) {
    this.#tokens = tokens;
  }

  /** `drawWay(way, index)` gives the content of one row. `chosen` is a row to keep in sight. */
  show({ above, title, item, noun, ways, chosen = 0, drawWay, below }) {
    const hadFocus = this.element.contains(document.activeElement);
    const count = html("span", { class: "muted" }, counted(ways.length, noun));
    const drawRow = (way, index) => html("li", null, drawWay(way, index));
    const rows = inBatches(html("ol"), ways, Math.max(BATCH, chosen + 1), drawRow);
    fill(
      this.element,
      html("header", null, above, html("h3", null, title), count),
      rows,
      this.#tokens && drawCoverage(this.#tokens, item),
      below,
    );
    this.element.scrollTop = 0;
    if (chosen > 0) onceShown(() => reveal(this.element, rows.children[chosen]));
    if (hadFocus) this.element.focus({ preventScroll: true });
  }
}
