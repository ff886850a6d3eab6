// The parser's chart. Picking an entry shows its backpointers, which can be followed.

import { button, html, note } from "../dom.js";
import { withArrow } from "../format.js";
import { Board, itemText } from "./board.js";
import { Inspector } from "./inspector.js";

export const chartView = {
  title: "Chart",
  fields: { include: ["count", "chart", "diagnosis"] },
  hides: ({ code }) => code === "no_chart",
  draw: (answer, actions) => (answer.chart ? drawChart(answer) : offerChart(answer, actions)),
};

function drawChart({ chart, tokens }) {
  const inspector = new Inspector(tokens);
  const board = new Board(chart, tokens, inspect);
  if (board.entries.length === 0) return note("The chart is empty.");

  function inspect(entry) {
    board.mark(
      entry.id,
      entry.backpointers.flatMap(({ from }) => from),
    );
    inspector.show(itemText(entry), entry, entry.backpointers, drawBackpointer);
    board.reveal(entry.id);
  }

  function drawBackpointer({ op, from, rule }) {
    const parts = from.map((id) => board.entries[id]);
    return [
      html("span", { class: "op" }, op),
      parts.map((part) => button(itemText(part), () => inspect(part), { class: "item" })),
      rule && html("code", { class: "rule" }, withArrow(rule)),
    ];
  }

  const last = board.entries.findLast(({ used }) => used) ?? board.entries.at(-1);
  inspect(last);
  queueMicrotask(() => board.reveal(last.id)); // By then the board is in the page, and can scroll.
  return [legend(), board.element, inspector.element];
}

function legend() {
  const sample = (kind, text) => html("span", { class: `sample ${kind}` }, text);
  return html(
    "p",
    { class: "legend" },
    html("span", null, "Pick an entry to see how it was made."),
    sample("part", "its parts"),
    sample("ambiguous", "made in several ways"),
    sample("unused", "in no full parse"),
  );
}

function offerChart({ parser }, { setParser }) {
  const choices = ["cky", "earley"].map((name) => button(`Use ${name}`, () => setParser(name)));
  return note(`${parser} is a search and keeps no chart. Its trace shows each move.`, choices);
}
