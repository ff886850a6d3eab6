// The trees, one at a time: as the service draws them, or as an outline.

import { button, fill, html, note } from "../dom.js";
import { copy, download } from "../export.js";
import { clipped, howMany, percentage, probability } from "../format.js";
import { wholeNumber } from "../link.js";
import { drawLattice } from "./lattice.js";
import { drawOutline } from "./outline.js";
import { addSurprisal, fetchSurprisal } from "./surprisal.js";
import { drawTree } from "./tree-drawing.js";
import { TreeList } from "./tree-list.js";

const LONGEST_BRACKETING = 5000;
// Of a longer text, one tree is asked for at first, and drawings only when they are wanted.
const LONGEST_SENTENCE = 1500;
// A tree with more words is an outline, unless the user asks for its drawing.
const MOST_DRAWN_WORDS = 40;

export const treesView = {
  title: "Trees",
  fields: ({ sentence = "" }) => requestFor(sentence),
  hides: ({ code }, { trees }) => code.startsWith("inside_") && trees?.[0]?.log_prob === undefined,
  draw: (answer, page) => answer.trees.length > 0 && new Pager(answer, page).element,
};

function requestFor(sentence) {
  const include = ["trees", "inside"];
  if (sentence.length > LONGEST_SENTENCE) return { include, tree_formats: ["flat"], max_trees: 1 };
  return { include, tree_formats: ["svg", "latex", "flat"] };
}

class Pager {
  #answer;
  #page;
  #list;
  #surprisal;
  #index = 0;
  #shown = 0;
  #previous = button("‹", () => this.#go(this.#index - 1), { "aria-label": "Previous tree" });
  #next = button("›", () => this.#go(this.#index + 1), { "aria-label": "Next tree" });
  #place = html("span", { class: "place", "aria-live": "polite" });
  #likelihood = html("span", { class: "likelihood" });
  #shapes = ["Drawing", "Outline"].map((title) =>
    button(title, () => this.#reshape(title.toLowerCase()), { value: title.toLowerCase() }),
  );
  #picture = html("div", { class: "picture" });
  #bracketed = html("code", { class: "bracketed", tabindex: 0 });

  constructor(answer, page) {
    this.#answer = answer;
    this.#page = page;
    this.#list = new TreeList(
      answer,
      requestFor(page.input.isLattice ? "" : page.input.text),
      page,
    );
    const onkeydown = (event) => this.#onKey(event);
    const pager = html(
      "span",
      { class: "pager", onkeydown },
      this.#previous,
      this.#place,
      this.#next,
    );
    const shapes = html("span", { class: "switch" }, this.#shapes);
    this.element = html(
      "div",
      { class: "view" },
      html("div", { class: "toolbar" }, pager, this.#likelihood, shapes),
      this.#picture,
      html("footer", null, this.#bracketed, this.#exports()),
    );
    this.#go(Math.max(wholeNumber(page.place.tree, 1) - 1, 0));
  }

  get #tree() {
    return this.#list.trees[this.#shown];
  }

  #exports() {
    const offer = (label, name, use) => {
      const run = async () => {
        const number = this.#shown + 1;
        const text = await this.#list.format(this.#shown, name);
        if (text) use(text, number);
      };
      return button(label, run, { class: "quiet" });
    };
    return html(
      "span",
      { class: "exports" },
      offer("Download SVG", "svg", (text, n) => download(text, `tree-${n}.svg`, "image/svg+xml")),
      offer("Copy LaTeX", "latex", (text) => copy(text, "the LaTeX")),
      offer("Copy brackets", "bracketed", (text) => copy(text, "the tree")),
    );
  }

  #onKey(event) {
    const targets = {
      ArrowLeft: this.#index - 1,
      ArrowRight: this.#index + 1,
      Home: 0,
      End: Infinity,
    };
    if (!(event.key in targets) || event.altKey || event.metaKey) return;
    event.preventDefault();
    this.#go(targets[event.key]);
  }

  /** The number moves at once, and the tree follows when it has come. */
  async #go(wanted) {
    const index = (this.#index = Math.min(Math.max(wanted, 0), this.#list.last));
    if (index >= this.#list.trees.length) {
      this.#showNumber();
      await this.#list.reach(index);
      if (index !== this.#index) return;
      this.#index = Math.min(index, this.#list.trees.length - 1);
    }
    this.#shown = this.#index;
    this.#showNumber();
    this.#showTree();
  }

  #showNumber() {
    const index = this.#index;
    // `aria-disabled`, since a disabled button would drop the keyboard's focus.
    this.#previous.ariaDisabled = index === 0;
    this.#next.ariaDisabled = index === this.#list.last;
    this.#picture.ariaBusy = index >= this.#list.trees.length;
    fill(this.#place, `Tree ${howMany(String(index + 1))} of ${this.#list.total}`);
    this.#page.place.tree = index > 0 ? index + 1 : undefined;
    this.#page.moved();
  }

  #reshape(shape) {
    this.#page.place.shape = shape;
    this.#page.moved();
    this.#showTree();
  }

  #showTree() {
    const tree = this.#tree;
    const { input, place } = this.#page;
    const isLong = tree.flat.filter((node) => !node.children).length > MOST_DRAWN_WORDS;
    const shape = place.shape ?? (isLong || !tree.svg ? "outline" : "drawing");
    for (const each of this.#shapes) each.ariaPressed = each.value === shape;
    fill(this.#likelihood, likelihood(tree.log_prob, this.#answer.inside_log_prob));
    fill(this.#bracketed, clipped(bracketsToRead(tree), LONGEST_BRACKETING));
    fill(
      this.#picture,
      this.#shortfall(),
      tree.features && drawFeatures(tree.features),
      input.isLattice && drawLattice(this.#answer, { words: tree.tokens }),
      shape === "outline" ? drawOutline(tree, input) : this.#drawing(tree),
    );
  }

  #drawing(tree) {
    if (!tree.svg) {
      const waiting = note("Drawing…");
      this.#list.format(this.#shown, "svg").then((image) => {
        if (!image) fill(waiting, "This tree cannot be drawn. It has an outline.");
        else if (tree === this.#tree) this.#showTree();
      });
      return waiting;
    }
    const drawing = drawTree(tree, this.#page.input);
    if (tree.log_prob !== undefined && !this.#page.input.isLattice) {
      this.#surprisal ??= fetchSurprisal(this.#page);
      this.#surprisal.then((entries) => addSurprisal(drawing, tree, entries));
    }
    return drawing;
  }

  #shortfall() {
    const { shortfall, last, end } = this.#list;
    if (!shortfall || (end === "limit" && this.#shown < last)) return null;
    const open = button("Open the forest", () => this.#page.lookAt({ view: "forest" }));
    return html(
      "p",
      { class: "notice" },
      `${shortfall} The forest has them all.`,
      html("span", { class: "cures" }, open),
    );
  }
}

/** In `bracketed`, which programs read, a formula's brackets are -LRB- and -RRB-. */
function bracketsToRead({ bracketed, flat }) {
  if (!flat.some((node) => node.features)) return bracketed;
  const texts = [];
  // In preorder, children come after their parent.
  for (let index = flat.length - 1; index >= 0; index--) {
    const { token, symbol, label = symbol, children } = flat[index];
    const text = token ?? `(${[label, ...children.map((child) => texts[child])].join(" ")})`;
    texts[index] = clipped(text, LONGEST_BRACKETING);
  }
  return texts[0];
}

/** The root's features, among which is the sentence's meaning. */
function drawFeatures(features) {
  const draw = ([name, value]) => [
    html("dt", null, name),
    html("dd", null, typeof value === "string" ? value : JSON.stringify(value)),
  ];
  return html("dl", { class: "meaning" }, Object.entries(features).map(draw));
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
