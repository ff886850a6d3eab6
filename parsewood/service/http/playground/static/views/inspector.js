// One chart entry or forest node up close: the words that it covers, and the ways to make it.

import { fill, html, inBatches } from "../dom.js";
import { counted } from "../format.js";
import { drawCoverage } from "./strip.js";

export class Inspector {
  element = html("section", { class: "inspector", "aria-label": "Selection", tabindex: -1 });
  #tokens;

  constructor(tokens) {
    this.#tokens = tokens;
  }

  /** `drawWay(way, index)` gives the content of one row. */
  show(title, item, ways, drawWay) {
    const hadFocus = this.element.contains(document.activeElement);
    const count = html("span", { class: "muted" }, counted(ways.length, "backpointer"));
    fill(
      this.element,
      html("header", null, html("h3", null, title), count, drawCoverage(this.#tokens, item)),
      inBatches(html("ol"), ways, 20, (way, index) => html("li", null, drawWay(way, index))),
    );
    if (hadFocus) this.element.focus({ preventScroll: true });
  }
}
