// The parser's chart. Picking an entry shows its backpointers, which can be followed.

import { button, html, note, onceShown } from "../dom.js";
import { ruleText } from "../format.js";
import { wholeNumber } from "../link.js";
import { Bench } from "./bench.js";
import { Board, itemText } from "./board.js";
import { aboutHelpers, aboutItem, drawLegend } from "./glossary.js";
import { Inspector } from "./inspector.js";

const LEGEND = [
  ["chosen", "picked"],
  ["part", "its parts"],
  ["ambiguous", "made in several ways"],
  ["unused", "in no full parse"],
];

export const chartView = {
  title: "Chart",
  needsSentence: true,
  fields: () => ({ include: ["chart"] }),
  hides: ({ code }) => code === "no_chart",
  draw: (answer, page) => (answer.chart ? drawChart(answer.chart, page) : offerChart(answer, page)),
};

function drawChart(chart, { fields, input, place, moved }) {
  const inspector = new Inspector(input);
  const board = new Board(chart, input, pick);
  if (board.entries.length === 0) return note("The chart is empty.");
  const labels = board.entries.map(({ label }) => label);
  const stage = [board.element, drawLegend(LEGEND), aboutHelpers(labels, fields.grammar)];
  const bench = new Bench({ stage, side: inspector.element });

  function pick(entry) {
    inspect(entry);
    place.entry = entry.id;
    moved();
    bench.bringIntoSight();
  }

  function inspect(entry) {
    board.mark(
      entry.id,
      entry.backpointers.flatMap(({ from }) => from),
    );
    inspector.show({
      title: itemText(entry),
      item: entry,
      noun: "backpointer",
      ways: entry.backpointers,
      drawWay: drawBackpointer,
      below: aboutItem(chart.kind, entry, board.entries),
    });
    onceShown(() => board.reveal());
  }

  function drawBackpointer({ op, from, rule }) {
    const parts = from.map((id) => board.entries[id]);
    return [
      parts.map((part) => button(itemText(part), () => pick(part), { class: "item" })),
      html(
        "code",
        { class: "rule" },
        html("span", { class: "op" }, op),
        rule && ` ${ruleText(rule)}`,
      ),
    ];
  }

  const linked = board.entries[wholeNumber(place.entry, -1)];
  inspect(linked ?? board.entries.findLast(({ used }) => used) ?? board.entries.at(-1));
  return bench.element;
}

function offerChart({ parser }, { change }) {
  const use = (name) => button(`Use ${name}`, () => change({ parser: name }, "parser"));
  const why = `${parser} is a search and keeps no chart. Its trace shows each move.`;
  return note(why, ["cky", "earley"].map(use));
}
