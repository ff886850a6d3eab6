// The parser's steps, one at a time. A chart fills as they go; a search lists its latest moves.

import { button, fill, html, note } from "../dom.js";
import { withArrow } from "../format.js";
import { Board, itemText } from "./board.js";
import { drawCoverage } from "./strip.js";

const PLAY_MS = 700;
const LISTED_MOVES = 12;
const DEAD_ENDS = {
  mismatch: "The next word is not the one that the stack begins with.",
  input_ended: "A word is awaited, and none is left.",
  input_left: "The tree is finished, and words are left.",
  no_room: "What is on the stack cannot fit in the remaining words.",
  parsed: "A parse was found. The search looks for others.",
  no_rule: "No rule can go on with this stack.",
  lookahead: "What comes next cannot follow the top of the stack.",
  explored: "This state was reached before.",
};

export const traceView = {
  title: "Trace",
  fields: { include: ["count", "trace", "chart", "diagnosis"] },
  hides: ({ code }) => code === "no_chart" || code === "chart_truncated",
  draw: (answer) =>
    answer.trace.length > 0 ? new Stepper(answer).element : note("The parser took no step."),
};

class Stepper {
  #steps;
  #tokens;
  #board;
  #index = 0;
  #timer = null;
  #slider;
  #play = button("Play", () => this.#togglePlay(), { class: "play" });
  #place = html("span", { class: "place" });
  #card = html("section", { class: "step", "aria-label": "Step", "aria-live": "polite" });
  #moves = html("ol", { class: "moves" });

  constructor({ trace, tokens, chart }) {
    this.#steps = trace;
    this.#tokens = tokens;
    this.#board = chart && new Board(chart, tokens, (entry) => this.#goToOrigin(entry));
    this.#slider = html("input", {
      type: "range",
      min: 1,
      max: trace.length,
      "aria-label": "Step number",
      oninput: () => this.#go(this.#slider.value - 1),
    });
    const pager = html(
      "span",
      { class: "pager" },
      button("‹", () => this.#go(this.#index - 1), { "aria-label": "Previous step" }),
      this.#place,
      button("›", () => this.#go(this.#index + 1), { "aria-label": "Next step" }),
    );
    const toolbar = html("div", { class: "toolbar" }, pager, this.#slider, this.#play);
    this.element = html("div", null, toolbar, this.#card, this.#board?.element ?? this.#moves);
    this.#go(0);
  }

  #togglePlay() {
    const starts = this.#timer === null;
    clearInterval(this.#timer);
    this.#timer = starts ? setInterval(() => this.#advance(), PLAY_MS) : null;
    this.#play.textContent = starts ? "Pause" : "Play";
    if (starts && this.#index === this.#steps.length - 1) this.#go(0);
  }

  #advance() {
    this.#go(this.#index + 1);
    if (!this.element.isConnected || this.#index === this.#steps.length - 1) this.#togglePlay();
  }

  #goToOrigin(entry) {
    this.#go(this.#steps.findIndex(({ id }) => id === entry.id));
  }

  #go(index) {
    const step = this.#steps[index];
    if (!step) return;
    this.#index = index;
    this.#slider.value = index + 1;
    fill(this.#place, `Step ${index + 1} of ${this.#steps.length}`);
    fill(this.#card, this.#describe(step));
    if (this.#board) this.#fillBoard(step);
    else this.#listMoves();
  }

  #describe(step) {
    const { op, rule, from } = step;
    const sources = from.map((index) =>
      button(itemText(this.#steps[index]), () => this.#jump(index), { class: "item" }),
    );
    return [
      html("header", null, html("span", { class: "op" }, op), html("h3", null, itemText(step))),
      html(
        "p",
        { class: "sources" },
        sources.length > 0 && [html("span", { class: "muted" }, "from"), sources],
        rule && [html("span", { class: "muted" }, "by"), html("code", null, withArrow(rule))],
        remark(step),
      ),
      drawCoverage(this.#tokens, step),
    ];
  }

  /** The button that asked for this is about to go, so the slider takes the keyboard's focus. */
  #jump(index) {
    this.#go(index);
    this.#slider.focus({ preventScroll: true });
  }

  #fillBoard(step) {
    // Ids count up in order of discovery, so the last new item bounds all that are known.
    const newest = this.#steps.findLast((past) => past.new && past.step <= step.step);
    this.#board.mark(
      step.id,
      step.from.map((index) => this.#steps[index].id),
      newest.id,
    );
    this.#board.reveal(step.id);
  }

  #listMoves() {
    const first = Math.max(this.#index + 1 - LISTED_MOVES, 0);
    const rows = this.#steps
      .slice(first, this.#index + 1)
      .map(({ op, item, accepted, reason }) =>
        html(
          "li",
          { class: accepted ? "found" : reason && "dead-end" },
          html("span", { class: "op" }, op),
          html("code", null, item),
        ),
      );
    fill(this.#moves, rows).start = first + 1;
  }
}

function remark(step) {
  if (step.accepted) return html("strong", { class: "found" }, "This finishes a parse.");
  if (step.reason) return html("span", null, DEAD_ENDS[step.reason] ?? step.reason);
  return step.new === false && html("span", null, "Known already: it only gains a backpointer.");
}
