// A picture of a forest as a graph. An ambiguous node has a dot for each alternative, and the
// chosen alternatives make up the reading that is drawn in full colour.

import { html, reveal, svg, ruleTextKeys } from "../dom.js";
import { clipped, counted, spansText } from "../format.js";
import { ForestLayout, HALF_HEIGHT } from "./forest-layout.js";
import { fitDrawing } from "./tree-drawing.js";

const DOT = { drop: 24, spacing: 19, radius: 5.5 };
// With more alternatives, only those that are drawn have a dot.
const MOST_DOTS = 12;
const LONGEST_NAME = 24;
// Beyond this, a category's features are left to the tooltip and the inspector.
const LONGEST_WITH_FEATURES = 14;
const FEATURES = /(?<=.)\[(?!\]).*?\](?=\/|$)/g;

export const isAmbiguous = (node) => node.alternatives?.length > 1;

/** A partial node stands for a run of a long rule's children, and has no name of its own. */
export const nameOf = (node) => node.symbol ?? node.token ?? "⋯";

export class ForestGraph {
  key;
  #onPick;
  #layout;
  #shapes = new Map();
  #ways = [];

  /** `onPick(id, index)` is told of a node, and with an index of one of its alternatives. */
  constructor(picture, input, onPick) {
    this.key = picture.key;
    this.#onPick = onPick;
    this.#layout = new ForestLayout(picture, roomFor);
    const spans = new Map();
    for (const node of picture.nodes.values()) {
      this.#shapes.set(node.id, this.#drawNode(node));
      spans.set(this.#shapes.get(node.id), node.spans);
      this.#drawWays(node);
    }
    const { width, height } = this.#layout;
    const image = svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, "aria-label": "Packed forest" },
      this.#ways.map(({ element }) => element),
      [...this.#shapes.values()],
    );
    fitDrawing(image, 0.72, 1);
    this.element = ruleTextKeys(html("div", { class: "canvas forest" }, image), "[role=button]");
    input.followPointer(this.element, (shape) =>
      spans.has(shape) ? input.rangesOf(spans.get(shape)) : null,
    );
  }

  mark(reading, selected) {
    for (const [id, shape] of this.#shapes) {
      shape.classList.toggle("read", reading.ways.has(id));
      shape.classList.toggle("selected", id === selected);
    }
    for (const { id, index, element } of this.#ways) {
      element.classList.toggle("read", Boolean(reading.ways.get(id)?.has(index)));
    }
  }

  /** Scroll to a node, and as far as can be to its children. */
  reveal(id, children) {
    reveal(this.element, ...[...children.slice(0, 4), id].map((each) => this.#shapes.get(each)));
  }

  focus(id) {
    this.#shapes.get(id).focus({ preventScroll: true });
  }

  #drawNode(node) {
    const { x, y } = this.#layout.places.get(node.id);
    const text = svg("text", { x, y: y + 5 }, shortName(node));
    if (!node.alternatives)
      return svg("g", { class: node.isFolded ? "token folded" : "token" }, text);
    const width = labelWidth(node);
    const ways = counted(node.alternatives.length, "alternative");
    const onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.#onPick(node.id);
    };
    return svg(
      "g",
      {
        class: isAmbiguous(node) ? "node ambiguous" : "node",
        role: "button",
        onclick: () => this.#onPick(node.id),
        onkeydown,
      },
      svg("title", null, `${nameOf(node)} ${spansText(node.spans)}: ${ways}`),
      svg("rect", { x: x - width / 2, y: y - HALF_HEIGHT, width, height: 2 * HALF_HEIGHT, rx: 7 }),
      text,
    );
  }

  #drawWays(node) {
    const { id, ways } = node;
    const { x, y } = this.#layout.places.get(id);
    const foot = { x, y: y + HALF_HEIGHT };
    const branches = (from, index) => {
      const children = ways.find((way) => way.index === index)?.children ?? [];
      return svg("path", { d: children.map((child) => this.#layout.curve(from, child)).join("") });
    };
    const add = (index, kind, ...parts) =>
      this.#ways.push({ id, index, element: svg("g", { class: kind }, parts) });
    if (!isAmbiguous(node))
      return ways.forEach(({ index }) => add(index, "way", branches(foot, index)));
    dotsOf(node).forEach((index, place, { length }) => {
      const dot = { x: x + (place - (length - 1) / 2) * DOT.spacing, y: y + DOT.drop };
      add(
        index,
        "way fork",
        svg("path", { d: `M${foot.x} ${foot.y}L${dot.x} ${dot.y}` }),
        branches(dot, index),
        svg("circle", {
          cx: dot.x,
          cy: dot.y,
          r: DOT.radius,
          onclick: () => this.#onPick(id, index),
        }),
      );
    });
  }
}

function dotsOf({ alternatives = [], ways }) {
  return alternatives.length > MOST_DOTS
    ? ways.map(({ index }) => index)
    : [...alternatives.keys()];
}

function shortName(node) {
  const isLong = node.symbol?.length > LONGEST_WITH_FEATURES;
  return clipped(isLong ? node.symbol.replace(FEATURES, "[…]") : nameOf(node), LONGEST_NAME);
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = "600 14px system-ui, sans-serif";

function labelWidth(node) {
  return Math.ceil(ruler.measureText(shortName(node)).width) + 18;
}

function roomFor(node) {
  return Math.max(labelWidth(node), dotsOf(node).length * DOT.spacing);
}
