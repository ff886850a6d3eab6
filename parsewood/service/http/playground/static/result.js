// The card that shows an answer: its tabs, its verdict and the chosen view.

import { Latest, call } from "./api.js";
import { advice } from "./cures.js";
import { button, byId, fill, html, inBatches, note, ruleTextKeys } from "./dom.js";
import { treeCount } from "./format.js";
import { Input } from "./input.js";
import { bestPathView } from "./views/best-path.js";
import { chartView } from "./views/chart.js";
import { forestView } from "./views/forest.js";
import { jsonView } from "./views/json.js";
import { drawProblem } from "./views/problem.js";
import { drawRejection } from "./views/rejection.js";
import { traceView } from "./views/trace.js";
import { treesView } from "./views/trees.js";

// A view has a `title`, `fields(fields, place)` that it adds to the request, and
// `draw(answer, page)`. It may have `hides(warning, answer)` for the warnings that it deals with
// itself, `ifTooLarge(actions)` for a way to ask for less, and `needsSentence`.
//
// `page` has the actions, the `fields`, the `input`, the `place`, the service's `limits`, and
// `ask(fields)` for more about the same sentence.
const VIEWS = new Map(
  Object.entries({
    trees: treesView,
    forest: forestView,
    chart: chartView,
    trace: traceView,
    json: jsonView,
  }),
);

export class Result {
  viewName;
  #actions;
  #box;
  #parsing = new Latest();

  constructor(actions, sentenceBox) {
    this.#actions = actions;
    this.#box = sentenceBox;
    const tabs = [...VIEWS].map(([view, { title }]) =>
      button(title, () => actions.lookAt({ view }), {
        id: `tab-${view}`,
        role: "tab",
        "aria-controls": "panel",
      }),
    );
    ruleTextKeys(fill(byId("tabs"), tabs), "button");
    this.select("trees");
  }

  select(name) {
    this.viewName = VIEWS.has(name) ? name : "trees";
    for (const tab of byId("tabs").children) {
      const isSelected = tab.id === `tab-${this.viewName}`;
      tab.setAttribute("aria-selected", isSelected);
      tab.tabIndex = isSelected ? 0 : -1;
    }
    byId("panel").setAttribute("aria-labelledby", `tab-${this.viewName}`);
  }

  requestFor(fields, place) {
    const own = this.#viewFor(fields).fields(fields, place);
    const shared = ["count", "diagnosis", "lattice" in fields ? "arcs" : "offsets"];
    return { ...fields, ...own, include: [...own.include, ...shared] };
  }

  /** What is on show is about another input now, so its buttons must do nothing. */
  suspend() {
    this.#parsing.cancel();
    // An inert element would drop the keyboard's focus.
    if (byId("panel").contains(document.activeElement)) byId(`tab-${this.viewName}`).focus();
    byId("result").ariaBusy = byId("panel").inert = true;
  }

  /** `limits` is a promise. */
  update(fields, place, limits) {
    const request = this.requestFor(fields, place);
    const parse = async (signal) => {
      const ask = (more) => call("v1/parse", { ...request, ...more }, signal);
      const answer = await ask().catch(async (problem) => {
        if (problem.code !== "too_large_to_show") throw problem;
        return { ...(await ask({ include: ["count"] })), tooLarge: problem };
      });
      const input = new Input(fields, answer, this.#box);
      return [answer, { ...this.#actions, fields, input, place, ask, limits: await limits }];
    };
    this.suspend();
    this.#parsing.run(
      parse,
      ([answer, page]) => this.#showAnswer(this.#viewFor(fields), answer, page),
      (problem) => this.#showProblem(problem, fields),
    );
  }

  #viewFor(fields) {
    const view = VIEWS.get(this.viewName);
    return view.needsSentence && "lattice" in fields ? bestPathView : view;
  }

  #showAnswer(view, answer, page) {
    const count = answer.accepted && answer.tree_count ? treeCount(answer.tree_count) : null;
    const { parse, output } = answer.timings_ms;
    const milliseconds = (parse + output).toLocaleString("en", { maximumSignificantDigits: 2 });
    this.#box.refresh();
    const content = answer.tooLarge
      ? note(answer.tooLarge.detail, view.ifTooLarge?.(page))
      : view.draw(answer, page);
    this.#show(
      answer.accepted ? "accepted" : "rejected",
      [html("strong", null, answer.accepted ? "Accepted" : "Rejected"), count],
      [answer.parser, `${milliseconds} ms`],
      this.#warnings(answer, view),
      answer.failure && drawRejection(answer, page, { isBrief: Boolean(content) }),
      content,
    );
  }

  #showProblem(problem, fields) {
    this.#box.refresh();
    const page = { ...this.#actions, fields, input: new Input(fields, {}, this.#box) };
    this.#show("rejected", [html("strong", null, problem.title)], [], drawProblem(problem, page));
  }

  /** A warning with a line is about the grammar, and stands beside the editor. */
  #warnings(answer, view) {
    const isShown = (warning) => !warning.line && !view.hides?.(warning, answer);
    const draw = (warning) => html("p", { class: "notice" }, advice(warning, this.#actions));
    return inBatches(html("div"), answer.warnings.filter(isShown), 3, draw);
  }

  #show(outcome, headlines, details, ...content) {
    const muted = details.map((detail) => html("span", { class: "muted" }, detail));
    const parts = [...headlines, ...muted].filter(Boolean);
    fill(
      byId("verdict"),
      parts.map((part, index) => [index > 0 && " · ", part]),
    );
    byId("verdict").className = outcome;
    fill(byId("panel"), content);
    byId("result").ariaBusy = byId("panel").inert = false;
  }
}
