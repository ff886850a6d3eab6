// The trees, one at a time, as the service draws them.

import { button, fill, html, note } from "../dom.js";
import { copy, download } from "../export.js";
import { clipped, percentage, probability } from "../format.js";

const LONGEST_DRAWING = 500_000;
const LONGEST_BRACKETING = 5000;
// A drawing is scaled between these to fit the card, and beyond that it scrolls.
const LARGEST_SCALE = 1.1;
const SMALLEST_SCALE = 0.7;

export const treesView = {
  title: "Trees",
  fields: { include: ["count", "trees", "inside", "diagnosis"], tree_formats: ["svg", "latex"] },
  hides: ({ code }, { trees }) => code.startsWith("inside_") && trees?.[0]?.log_prob === undefined,
  draw: (answer, actions) => answer.trees.length > 0 && new Pager(answer, actions).element,
};

class Pager {
  #answer;
  #actions;
  #trees;
  #index = 0;
  #exhausted = false;
  #previous = button("‹", () => this.#turn(-1), { "aria-label": "Previous tree" });
  #next = button("›", () => this.#turn(1), { "aria-label": "Next tree" });
  #place = html("span", { class: "place", "aria-live": "polite" });
  #likelihood = html("span", { class: "likelihood" });
  #canvas = html("div", { class: "canvas tree", tabindex: 0, role: "group", "aria-label": "Tree" });
  #bracketed = html("code", { class: "bracketed" });

  constructor(answer, actions) {
    this.#answer = answer;
    this.#actions = actions;
    this.#trees = answer.trees;
    const onkeydown = ({ key }) => {
      if (key === "ArrowLeft") this.#turn(-1);
      if (key === "ArrowRight") this.#turn(1);
    };
    const pager = html(
      "span",
      { class: "pager", onkeydown },
      this.#previous,
      this.#place,
      this.#next,
    );
    const toolbar = html("div", { class: "toolbar" }, pager, this.#likelihood);
    const footer = html("footer", null, this.#bracketed, this.#exports());
    this.element = html("div", null, toolbar, this.#canvas, footer);
    this.#show(0);
  }

  get #tree() {
    return this.#trees[this.#index];
  }

  get #mayHaveMore() {
    const known = this.#trees.length;
    return !this.#exhausted && String(known) !== this.#answer.tree_count;
  }

  #exports() {
    const save = () => download(this.#tree.svg, `tree-${this.#index + 1}.svg`, "image/svg+xml");
    return html(
      "span",
      { class: "exports" },
      button("Download SVG", save, { class: "quiet" }),
      button("Copy LaTeX", () => copy(this.#tree.latex, "the LaTeX"), { class: "quiet" }),
      button("Copy brackets", () => copy(this.#tree.bracketed, "the tree"), { class: "quiet" }),
    );
  }

  #turn(step) {
    const index = this.#index + step;
    if (this.#trees[index]) this.#show(index);
    else if (step > 0 && this.#mayHaveMore) this.#fetchMore();
  }

  #fetchMore() {
    const known = this.#trees.length;
    const wanted = Math.max(Math.min(2 * known, this.#actions.mostTrees()), known);
    this.#actions.fetchTrees(wanted, (trees) => {
      this.#trees = trees;
      this.#exhausted = trees.length < wanted || wanted === this.#actions.mostTrees();
      this.#show(Math.min(known, trees.length - 1));
    });
  }

  #show(index) {
    this.#index = index;
    const known = this.#trees.length;
    // `aria-disabled`, since a disabled button would drop the keyboard's focus.
    this.#previous.ariaDisabled = index === 0;
    this.#next.ariaDisabled = index === known - 1 && !this.#mayHaveMore;
    fill(this.#place, `Tree ${index + 1} of ${known}${this.#mayHaveMore ? "+" : ""}`);
    fill(this.#likelihood, likelihood(this.#tree.log_prob, this.#answer.inside_log_prob));
    fill(this.#canvas, drawing(this.#tree.svg));
    fill(this.#bracketed, clipped(this.#tree.bracketed, LONGEST_BRACKETING));
  }
}

function likelihood(logProb, logTotal) {
  if (logProb === undefined) return null;
  const own = html("span", { title: `ln p = ${logProb}` }, `p = ${probability(logProb)}`);
  if (logTotal === null) return own;
  const share = Math.min(Math.exp(logProb - logTotal), 1);
  return [
    own,
    html("meter", { value: share, "aria-hidden": "true" }),
    html("span", { class: "muted" }, `${percentage(share)} of all readings`),
  ];
}

function drawing(source) {
  if (source.length > LONGEST_DRAWING) {
    return note("This tree is too large to draw here, but it can be downloaded.");
  }
  const image = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  document.adoptNode(image);
  image.style.width = `${LARGEST_SCALE * image.getAttribute("width")}px`;
  image.style.minWidth = `${SMALLEST_SCALE * image.getAttribute("width")}px`;
  return image;
}
