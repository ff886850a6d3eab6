// The packed forest: each node once, with the ambiguous ones marked and one reading picked out.

import { likelyPart } from "../cures.js";
import { button, fill, html, inBatches, onceShown, reveal, ruleTextKeys } from "../dom.js";
import { counted, ruleText, spansText } from "../format.js";
import { wholeNumber } from "../link.js";
import { Bench } from "./bench.js";
import { ForestGraph, isAmbiguous, nameOf } from "./forest-graph.js";
import { readingPicture, wholePicture } from "./forest-picture.js";
import { aboutHelpers } from "./glossary.js";
import { Inspector } from "./inspector.js";
import { Reading } from "./reading.js";

const LONGEST_BRACKETING = 600;
const NEAREST_ANCESTORS = 4;
const ABOUT_UNNAMED = "⋯ is not a node of the tree. Its children stand in its place.";

export const forestView = {
  title: "Forest",
  fields: (_, place) => ({
    include: ["forest"],
    min_posterior: Number(place.min_posterior) || undefined,
  }),
  draw: (answer, page) => answer.forest && new Explorer(answer.forest, page).element,
  ifTooLarge: likelyPart,
};

class Explorer {
  #forest;
  #page;
  #reading;
  #whole;
  #graph = null;
  #selected;
  #inspector;
  #bench;
  #stage = html("div", { class: "picture" });
  #bracketed = html("code", { class: "reading" });

  constructor(forest, page) {
    const { nodes, root } = (this.#forest = forest);
    this.#page = page;
    this.#reading = new Reading(forest, picksOf(page.place.picks ?? ""));
    this.#whole = wholePicture(forest);
    this.#inspector = new Inspector(page.input);
    const namedFirst = (one, other) => !one.symbol - !other.symbol;
    const ambiguous = nodes.filter(isAmbiguous).sort(namedFirst);
    const forks = inBatches(html("span", { class: "forks" }), ambiguous, 12, ({ id }) =>
      this.#link(id),
    );
    const forkCount = ambiguous.length.toLocaleString("en");
    const size = `${counted(nodes.length, "node")}, ${forkCount} ambiguous`;
    const scope =
      !this.#whole && "The forest is large, so one reading is drawn, near the picked node.";
    this.#bench = new Bench({
      toolbar: html(
        "div",
        { class: "toolbar one-line" },
        html("span", { class: "muted" }, size),
        ruleTextKeys(forks, "button"),
      ),
      stage: [
        this.#stage,
        scope && html("p", { class: "legend" }, scope),
        aboutHelpers(forest.rules, page.fields.grammar),
      ],
      side: this.#inspector.element,
    });
    this.element = this.#bench.element;
    const linked = nodes[wholeNumber(page.place.node, -1)];
    const first = linked?.alternatives
      ? linked
      : ambiguous.find(({ id }) => this.#reading.ways.has(id));
    this.#select(first?.id ?? root);
  }

  #pick(id, index) {
    this.#reading.include(id);
    if (index !== undefined) this.#reading.choose(id, index);
    this.#select(id);
    this.#remember();
    this.#bench.bringIntoSight();
  }

  #select(id) {
    const node = this.#forest.nodes[id];
    this.#selected = id;
    this.#reading.include(id);
    this.#inspector.show({
      above: this.#ancestors(id),
      title: titleOf(node),
      item: node,
      noun: "alternative",
      ways: node.alternatives,
      chosen: this.#reading.choiceAt(id),
      drawWay: (way, index) => this.#drawWay(node, way, index),
      below: [this.#bracketed, !node.symbol && html("p", { class: "gloss" }, ABOUT_UNNAMED)],
    });
    this.#drawReading();
  }

  #drawReading() {
    const id = this.#selected;
    const textOf = (spans) => this.#wordsOf(spans);
    const picture = this.#whole ?? readingPicture(this.#forest, this.#reading, id, textOf);
    if (picture.key !== this.#graph?.key) {
      const hadFocus = this.#stage.contains(document.activeElement);
      this.#graph = new ForestGraph(picture, this.#page.input, (...pick) => this.#pick(...pick));
      fill(this.#stage, this.#graph.element);
      if (hadFocus) this.#graph.focus(id);
    }
    this.#graph.mark(this.#reading, id);
    fill(this.#bracketed, this.#reading.bracketed(id, LONGEST_BRACKETING));
    onceShown(() => this.#graph.reveal(id, this.#reading.branchesOf(id).flat()));
  }

  #remember() {
    const picks = [...this.#reading.picks].map((pick) => pick.join("-")).join(".");
    Object.assign(this.#page.place, { node: this.#selected, picks: picks || undefined });
    this.#page.moved();
  }

  #wordsOf(spans) {
    const { tokens, isByCharacters } = this.#page.input;
    const words = spans.flatMap(([from, to]) => tokens?.slice(from, Math.min(to, from + 24)) ?? []);
    if (isByCharacters || words.length <= 2) return words.join(isByCharacters ? "" : " ") || "…";
    return `${words[0]} … ${tokens[spans.at(-1)[1] - 1]}`;
  }

  /** The way back up: the root, and the nearest nodes above. */
  #ancestors(id) {
    const all = this.#reading.ancestorsOf(id);
    if (all.length === 0) return null;
    const links = (ids) => ids.map((each) => [this.#link(each), "›"]);
    const isFar = all.length > NEAREST_ANCESTORS + 1;
    const shown = isFar
      ? [links(all.slice(0, 1)), "…", links(all.slice(-NEAREST_ANCESTORS))]
      : links(all);
    const path = html("nav", { class: "one-line", "aria-label": "Nodes above" }, shown);
    onceShown(() => reveal(path, path.lastElementChild));
    return path;
  }

  #drawWay(node, { children, rule }, index) {
    const choose = () => this.#reading.choose(node.id, index);
    const chooser = html("input", {
      type: "radio",
      name: "alternative",
      "aria-label": `Draw alternative ${index + 1}`,
      checked: this.#reading.choiceAt(node.id) === index,
      oninput: () => {
        choose();
        this.#drawReading();
        this.#remember();
      },
    });
    return [
      isAmbiguous(node) && chooser,
      inBatches(html("span", { class: "chips" }), children, 30, (id) =>
        this.#link(id, isAmbiguous(node) ? choose : undefined),
      ),
      children.length === 0 && html("em", null, "ε"),
      rule !== undefined && html("code", { class: "rule" }, ruleText(this.#forest.rules[rule])),
    ];
  }

  #link(id, before) {
    const node = this.#forest.nodes[id];
    if (!node.alternatives) return html("em", null, node.token);
    const follow = () => {
      before?.();
      this.#pick(id);
    };
    return button(titleOf(node), follow, { class: isAmbiguous(node) ? "item ambiguous" : "item" });
  }
}

/** In a link, `3-1.8-0` takes alternative 1 of node 3, and 0 of node 8. */
function picksOf(text) {
  return text.split(".").map((pick) => pick.split("-").map((part) => wholeNumber(part, -1)));
}

function titleOf(node) {
  return [nameOf(node), html("span", { class: "where" }, ` ${spansText(node.spans)}`)];
}
