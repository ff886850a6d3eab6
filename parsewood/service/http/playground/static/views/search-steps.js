// The trace of a search: a table of its states, and the agenda of moves that are still to be tried.

import { button, fill, html, inBatches, reveal } from "../dom.js";
import { inOrder, ruleText } from "../format.js";
import { aboutLevels, aboutOp, drawLegend } from "./glossary.js";

const LISTED_STATES = 40;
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
const LEGEND = [
  ["current", "this step"],
  ["dead-end", "dead end"],
  ["found", "parse found"],
];

export class SearchSteps {
  first = 0;
  stage;
  #parser;
  #states;
  #isCut;
  #jump;
  #rows = html("tbody");
  #board;

  /** State n is the one after step n, and its `parent` is the number of the state it came from. */
  constructor({ trace, parser, trace_truncated: isCut }, { tokens }, jump) {
    const isTopDown = parser === "top-down";
    const stack = isTopDown ? [trace[0].rule.split(" -> ")[0]] : [];
    const start = {
      number: 0,
      op: "start",
      stack,
      input: tokens.length > 50 ? [...tokens.slice(0, 50), "…"] : tokens,
    };
    const numbered = (step) => ({
      ...step,
      number: step.step + 1,
      parent: (step.from[0] ?? -1) + 1,
    });
    this.#states = [start, ...trace.map(numbered)];
    this.#parser = parser;
    this.#isCut = isCut;
    this.#jump = jump;
    const titles = ["Step", "Move", isTopDown ? "Stack, top first" : "Stack, top last", "Input"];
    const head = html(
      "tr",
      null,
      titles.map((title) => html("th", { scope: "col" }, title)),
    );
    this.#board = html(
      "div",
      { class: "board", tabindex: 0 },
      html("table", { class: "moves" }, html("thead", null, head), this.#rows),
    );
    this.stage = [this.#board, drawLegend(LEGEND)];
  }

  /** List the states as far as one, and describe that. */
  show(number) {
    const state = this.#states[number];
    const listed = this.#states.slice(Math.max(number + 1 - LISTED_STATES, 0), number + 1);
    fill(
      this.#rows,
      listed.map((each) => drawRows(each, each === state)),
    );
    return [
      html(
        "header",
        null,
        html("span", { class: "op" }, state.op),
        html("h3", null, ruleText(state.rule ?? "")),
      ),
      goesBack(state) &&
        html(
          "p",
          null,
          "The search goes back to ",
          this.#link(state.parent),
          " and tries another move.",
        ),
      html(
        "p",
        null,
        number === 0 ? "Nothing has been read yet." : aboutOp(this.#parser, state.op),
      ),
      state.accepted &&
        html("p", null, html("strong", { class: "found" }, "This finishes a parse.")),
      state.reason &&
        html("p", { class: outcomeOf(state) }, DEAD_ENDS[state.reason] ?? state.reason),
      aboutLevels(state.stack),
      this.#agenda(number),
    ];
  }

  reveal() {
    reveal(this.#board, this.#rows.lastChild.children[2]);
  }

  #link(number) {
    return button(`step ${number}`, () => this.#jump(number), { class: "link" });
  }

  /** A later move waits already if it starts from a state that the search has reached. */
  #agenda(number) {
    const waits = ({ parent, op }) => parent <= number && op !== "backtrack";
    const waiting = this.#states.slice(number + 1).filter(waits);
    const draw = (state) =>
      html(
        "li",
        null,
        html("code", null, moveOf(state)),
        html("span", { class: "muted" }, " at ", this.#link(state.parent)),
      );
    return [
      html("h4", null, "Agenda, next first"),
      inBatches(html("ol", { class: "agenda" }), waiting, 8, draw),
      waiting.length === 0 &&
        !this.#isCut &&
        html("p", { class: "muted" }, "Nothing is left to try."),
      this.#isCut && html("p", { class: "muted" }, "The trace is cut, so more may be waiting."),
    ];
  }
}

const goesBack = ({ number, parent }) => parent < number - 1;

function outcomeOf({ accepted, reason }) {
  return accepted || reason === "parsed" ? "found" : reason && "dead-end";
}

function moveOf({ op, rule }) {
  return [html("span", { class: "op" }, op), rule && ` ${ruleText(rule)}`];
}

function drawRows(state, isCurrent) {
  const { number, parent, stack, input } = state;
  const listed = (symbols) => inOrder(symbols.join(" ")) || "ε";
  const cells = [number, moveOf(state), listed(stack), listed(input)];
  const back = html("td", { colspan: 3 }, `↩ back to step ${parent}`);
  return [
    goesBack(state) && html("tr", { class: "back" }, html("td"), back),
    html(
      "tr",
      { class: outcomeOf(state), "aria-current": isCurrent && "step" },
      cells.map((cell) => html("td", null, cell)),
    ),
  ];
}
