// The trace of a chart parser: the chart as it stands after a step, and that step in words.

import { button, html } from "../dom.js";
import { ruleText } from "../format.js";
import { Board, itemText } from "./board.js";
import { aboutItem, aboutOp, drawLegend } from "./glossary.js";
import { drawCoverage } from "./strip.js";

const LEGEND = [
  ["chosen", "this step"],
  ["part", "what it comes from"],
  ["ambiguous", "made in several ways so far"],
];

export class ChartSteps {
  first = 1;
  stage;
  #trace;
  #kind;
  #tokens;
  #board;
  #jump;
  #stepsOf = new Map();

  /** `jump(number)` goes to a step. Numbers count from 1, and the trace's indices from 0. */
  constructor({ trace, chart }, input, jump) {
    this.#trace = trace;
    this.#kind = chart.kind;
    this.#tokens = input.tokens;
    this.#jump = jump;
    for (const { id, step } of trace) {
      if (!this.#stepsOf.has(id)) this.#stepsOf.set(id, []);
      this.#stepsOf.get(id).push(step);
    }
    this.#board = new Board(chart, input, ({ id }) => jump(this.#stepsOf.get(id)[0] + 1));
    this.stage = [this.#board.element, drawLegend(LEGEND)];
  }

  /** Fill the chart as far as a step, and describe that. */
  show(number) {
    const step = this.#trace[number - 1];
    const sources = step.from.map((index) => this.#trace[index]);
    const waysOf = (id) =>
      (this.#stepsOf.get(id)?.findLastIndex((index) => index < number) ?? -1) + 1;
    this.#board.mark(
      step.id,
      sources.map(({ id }) => id),
      waysOf,
    );
    const link = (source) =>
      button(itemText(source), () => this.#jump(source.step + 1), { class: "item" });
    const labelled = (label, content) =>
      html("p", { class: "sources" }, html("span", { class: "muted" }, label), content);
    const { entries } = this.#board;
    return [
      html(
        "header",
        null,
        html("span", { class: "op" }, step.op),
        html("h3", null, itemText(step)),
      ),
      sources.length > 0 && labelled("from", sources.map(link)),
      step.rule && labelled("by", html("code", null, ruleText(step.rule))),
      html(
        "p",
        null,
        aboutOp(this.#kind, step.op),
        !step.new && " The item is known, and only gains a backpointer.",
      ),
      drawCoverage(this.#tokens, step),
      aboutItem(this.#kind, entries[step.id], entries),
    ];
  }

  reveal() {
    this.#board.reveal();
  }
}
