// The packed forest: each node once, with the ambiguous ones marked and one reading picked out.

import { button, html, inBatches, note, withArrowKeys } from "../dom.js";
import { counted, spansText, withArrow } from "../format.js";
import { ForestGraph, fitsGraph, isAmbiguous, nameOf } from "./forest-graph.js";
import { Inspector } from "./inspector.js";

export const forestView = {
  title: "Forest",
  fields: { include: ["count", "forest", "diagnosis"] },
  draw: (answer) => answer.forest && drawForest(answer),
};

function drawForest({ forest, tokens }) {
  const { nodes, rules } = forest;
  const inspector = new Inspector(tokens);
  const graph = fitsGraph(forest) ? new ForestGraph(forest, inspect) : null;
  const ambiguous = nodes.filter(isAmbiguous).sort((a, b) => !a.symbol - !b.symbol); // Named first.

  function inspect(node) {
    graph?.select(node);
    inspector.show(titleOf(node), node, node.alternatives, (way, index) => [
      graph && isAmbiguous(node) && chooser(node, index),
      way.children.map((id) => link(nodes[id])),
      way.children.length === 0 && html("em", null, "ε"),
      way.rule !== undefined && html("code", { class: "rule" }, withArrow(rules[way.rule])),
    ]);
  }

  function chooser(node, index) {
    return html("input", {
      type: "radio",
      name: "alternative",
      "aria-label": `Draw alternative ${index + 1}`,
      checked: graph.choiceAt(node) === index,
      oninput: () => graph.choose(node, index),
    });
  }

  function link(node) {
    if (!node.alternatives) return html("em", null, node.token);
    const kind = isAmbiguous(node) ? "item ambiguous" : "item";
    return button(titleOf(node), () => inspect(node), { class: kind });
  }

  inspect(ambiguous[0] ?? nodes[forest.root]);
  const forks = inBatches(html("span", { class: "forks" }), ambiguous, graph ? 8 : 40, link);
  return [
    html(
      "div",
      { class: "legend" },
      html("span", null, `${counted(nodes.length, "node")}, ${ambiguous.length} ambiguous`),
      withArrowKeys(forks, "button"),
    ),
    graph?.element ?? note("This forest is too large to draw. Its nodes can be followed below."),
    inspector.element,
  ];
}

function titleOf(node) {
  return [nameOf(node), html("span", { class: "where" }, ` ${spansText(node.spans)}`)];
}
