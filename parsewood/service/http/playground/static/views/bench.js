// The frame of the forest, the chart and the trace: a stage, and beside or under it the details of
// what is picked. Each scrolls on its own, so that both stay in sight.

import { html } from "../dom.js";

export class Bench {
  constructor({ toolbar, stage, side }) {
    const parts = html("div", { class: "parts" }, html("div", { class: "stage" }, stage), side);
    this.element = html("div", { class: "view bench" }, toolbar, parts);
  }

  /** Scroll the page to it. This is for when the user has acted, and not for a new answer. */
  bringIntoSight() {
    this.element.scrollIntoView({ block: "nearest" });
  }
}
