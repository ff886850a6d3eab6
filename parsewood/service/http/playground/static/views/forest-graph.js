// A forest drawn as a graph. An ambiguous node has a dot for each alternative, and the chosen
// alternatives make up the reading that is drawn in full colour.

import { html, svg, withArrowKeys } from "../dom.js";
import { clipped, counted, spansText } from "../format.js";
import { ForestLayout, HALF_HEIGHT } from "./forest-layout.js";

const MOST_NODES = 160;
const MOST_EDGES = 700;
const SMALLEST_SCALE = 0.7;
const DOT = { drop: 25, spacing: 19, radius: 5.5 };

export const isAmbiguous = (node) => node.alternatives?.length > 1;

/** A partial node stands for a run of a long rule's children, and has no name of its own. */
export const nameOf = (node) => node.symbol ?? node.token ?? "⋯";

export function fitsGraph({ nodes }) {
  if (nodes.length > MOST_NODES) return false;
  const ways = nodes.flatMap((node) => node.alternatives ?? []);
  return ways.reduce((sum, way) => sum + 1 + way.children.length, 0) <= MOST_EDGES;
}

export class ForestGraph {
  #forest;
  #onPick;
  #layout;
  #choices;
  #shapes;
  #ways;

  constructor(forest, onPick) {
    this.#forest = forest;
    this.#onPick = onPick;
    this.#layout = new ForestLayout(forest, roomFor);
    this.#choices = groundedChoices(this.#layout.rows.flat());
    this.#shapes = forest.nodes.map((node) => this.#drawNode(node));
    this.#ways = forest.nodes.map((node) =>
      (node.alternatives ?? []).map((way, index) => this.#drawWay(node, way, index)),
    );
    const { width, height } = this.#layout;
    const size = { width, height, viewBox: `0 0 ${width} ${height}` };
    const image = svg("svg", { ...size, "aria-label": "Packed forest" }, this.#ways, this.#shapes);
    image.style.minWidth = `${SMALLEST_SCALE * width}px`;
    this.element = withArrowKeys(html("div", { class: "canvas forest" }, image), "[role=button]");
    this.#markReading();
  }

  choiceAt(node) {
    return this.#choices.get(node.id);
  }

  choose(node, index) {
    this.#choices.set(node.id, index);
    this.#markReading();
  }

  /** Outline a node, and switch to a reading that uses it. */
  select(node) {
    this.#shapes.forEach((shape, id) => shape.classList.toggle("selected", id === node.id));
    if (this.#reading().has(node.id)) return;
    const arrivals = this.#reach((parent) => parent.alternatives.keys());
    for (let step = arrivals.get(node.id); step; step = arrivals.get(step.parent)) {
      this.#choices.set(step.parent, step.index);
    }
    this.#markReading();
  }

  #reading() {
    return this.#reach((node) => [this.choiceAt(node)]);
  }

  /** Each node that the given alternatives lead to from the root, and how it was first reached. */
  #reach(alternativesOf) {
    const arrivals = new Map([[this.#forest.root, null]]);
    for (const parent of arrivals.keys()) {
      const node = this.#forest.nodes[parent];
      for (const index of node.alternatives ? alternativesOf(node) : []) {
        for (const child of node.alternatives[index].children) {
          if (!arrivals.has(child)) arrivals.set(child, { parent, index });
        }
      }
    }
    return arrivals;
  }

  #markReading() {
    const reading = this.#reading();
    for (const node of this.#forest.nodes) {
      this.#shapes[node.id].classList.toggle("read", reading.has(node.id));
      this.#ways[node.id].forEach((way, index) => {
        way.classList.toggle("read", reading.has(node.id) && this.choiceAt(node) === index);
      });
    }
  }

  #drawNode(node) {
    const { x, y } = this.#layout.places[node.id];
    const text = svg("text", { x, y: y + 5 }, shortName(node));
    if (!node.alternatives) return svg("g", { class: "token" }, text);
    const width = labelWidth(node);
    const ways = counted(node.alternatives.length, "alternative");
    const onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.#onPick(node);
    };
    return svg(
      "g",
      {
        class: isAmbiguous(node) ? "node ambiguous" : "node",
        role: "button",
        onclick: () => this.#onPick(node),
        onkeydown,
      },
      svg("title", null, `${nameOf(node)} ${spansText(node.spans)}: ${ways}`),
      svg("rect", { x: x - width / 2, y: y - HALF_HEIGHT, width, height: 2 * HALF_HEIGHT, rx: 7 }),
      text,
    );
  }

  #drawWay(node, way, index) {
    const { x, y } = this.#layout.places[node.id];
    const foot = { x, y: y + HALF_HEIGHT };
    if (!isAmbiguous(node)) return svg("g", { class: "way" }, this.#drawBranches(foot, way));
    const offset = index - (node.alternatives.length - 1) / 2;
    const dot = { x: x + offset * DOT.spacing, y: y + DOT.drop };
    const onclick = () => {
      this.choose(node, index);
      this.#onPick(node);
    };
    return svg(
      "g",
      { class: "way fork" },
      svg("path", { d: `M${foot.x} ${foot.y}L${dot.x} ${dot.y}` }),
      this.#drawBranches(dot, way),
      svg("circle", { cx: dot.x, cy: dot.y, r: DOT.radius, onclick }),
    );
  }

  #drawBranches(from, way) {
    return svg("path", {
      d: way.children.map((child) => this.#layout.curve(from, child)).join(""),
    });
  }
}

/** A way for each node that does not run into a cycle, so that the first reading is a tree. */
function groundedChoices(lowestFirst) {
  const choices = new Map();
  for (let known = -1; known < choices.size;) {
    known = choices.size;
    for (const { id, alternatives } of lowestFirst.filter((node) => !choices.has(node.id))) {
      const index = alternatives?.findIndex((way) => way.children.every((c) => choices.has(c)));
      if (index !== -1) choices.set(id, index);
    }
  }
  return choices;
}

const shortName = (node) => clipped(nameOf(node), 24);

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "600 14px system-ui, sans-serif";

function labelWidth(node) {
  return Math.ceil(ruler.measureText(shortName(node)).width) + 18;
}

function roomFor(node) {
  return Math.max(labelWidth(node), (node.alternatives?.length ?? 0) * DOT.spacing);
}
