// A chart's entries laid out to be picked: the CKY triangle, or one list for each set or cell.

import { button, fill, html, inBatches, reveal, ruleTextKeys } from "../dom.js";
import { clipped, counted, ruleText, spansText, spelt } from "../format.js";
import { spansOf } from "./strip.js";

const LONGEST_TRIANGLE = 40;
const LISTS_AT_A_TIME = 24;

export class Board {
  entries = [];
  element;
  #groups;
  #groupIndexOf = [];
  #firstList = null;
  #buttons = new Map();
  #drawers = new Map();
  #entryOf = new WeakMap();
  #onPick;
  #marks = { chosen: null, parts: new Set(), waysOf: null };

  constructor(chart, input, onPick) {
    const { tokens } = input;
    this.#onPick = onPick;
    this.#groups = groupsOf(chart, tokens);
    this.#groups.forEach(({ entries }, index) => {
      for (const entry of entries)
        [this.entries[entry.id], this.#groupIndexOf[entry.id]] = [entry, index];
    });
    this.element = html("div", { class: "board", "data-kind": chart.kind });
    if (chart.kind === "cky" && tokens.length <= LONGEST_TRIANGLE) {
      fill(this.element, this.#triangle(chart.cells, tokens));
    } else {
      this.#showLists(0);
    }
    ruleTextKeys(this.element, ".entry:not(.unborn)");
    input.followPointer(this.element, (element) =>
      this.#entryOf.has(element) ? input.rangesOf(spansOf(this.#entryOf.get(element))) : null,
    );
  }

  /**
   * Pick out one entry and those it is made of. A chart that is still filling has `waysOf(id)`,
   * the number of an entry's backpointers so far.
   */
  mark(chosen, parts, waysOf = null) {
    this.#marks = { chosen, parts: new Set(parts), waysOf };
    const group = this.#groupIndexOf[chosen];
    const isAway = group < this.#firstList || group >= this.#firstList + LISTS_AT_A_TIME;
    if (this.#firstList !== null && isAway) this.#showLists(group - LISTS_AT_A_TIME / 2);
    for (const id of [...parts.slice(0, 20), chosen])
      if (!this.#buttons.has(id)) this.#drawers.get(id)?.();
    for (const id of this.#buttons.keys()) this.#style(id);
  }

  /** Scroll to the marked entry, and as far as can be to its parts. */
  reveal() {
    const { chosen, parts } = this.#marks;
    reveal(this.element, ...[...parts, chosen].slice(-20).map((id) => this.#buttons.get(id)));
  }

  #style(id) {
    const { chosen, parts, waysOf } = this.#marks;
    const { item, backpointers, used } = this.entries[id];
    const ways = waysOf ? waysOf(id) : backpointers.length;
    const element = this.#buttons.get(id);
    const kinds = {
      part: parts.has(id),
      unborn: ways === 0,
      ambiguous: ways > 1,
      unused: !waysOf && used === false,
    };
    for (const [kind, applies] of Object.entries(kinds)) element.classList.toggle(kind, applies);
    element.ariaPressed = id === chosen;
    element.tabIndex = id === chosen ? 0 : -1;
    element.title = `${item}: ${counted(ways, "backpointer")}`;
  }

  /** Row i and column j hold the span from i to j. Empty spans need a diagonal of their own. */
  #triangle(cells, tokens) {
    const entriesAt = new Map(cells.map(({ span, entries }) => [span.join(), entries]));
    const shortest = cells.some(({ span: [i, j] }) => i === j) ? 0 : 1;
    const ends = Array.from({ length: tokens.length + 1 - shortest }, (_, j) => j + shortest);
    const cell = (i, j) => {
      if (j - i < shortest) return html("td");
      const element = html("td", { class: "cell" }, html("small", null, spansText([[i, j]])));
      return this.#fill(element, entriesAt.get(`${i},${j}`) ?? [], 6, ({ label }) => label);
    };
    const wordBefore = (j) => spelt(clipped(tokens[j - 1] ?? "", 20));
    const words = ends.map((j) => html("th", { scope: "col" }, wordBefore(j)));
    const cellsOf = (i) => ends.map((j) => cell(i, j));
    const rows = ends.map((_, i) => html("tr", null, cellsOf(i)));
    const head = html("thead", null, html("tr", null, words));
    return html("table", { class: "triangle" }, head, html("tbody", null, rows));
  }

  /** Only some of the lists are drawn at a time, so that a chart of any length stays quick. */
  #showLists(wanted) {
    const first = Math.max(Math.min(wanted, this.#groups.length - LISTS_AT_A_TIME), 0);
    const end = first + LISTS_AT_A_TIME;
    this.#firstList = first;
    this.#buttons.clear();
    this.#drawers.clear();
    const lists = this.#groups.slice(first, end).map(({ title, word, entries }) => {
      const heading = html("h3", null, title, word && html("em", null, spelt(clipped(word, 30))));
      return html("section", null, heading, this.#fill(html("div"), entries, 60, itemText));
    });
    const turn = (label, to, next) => {
      const onclick = () => {
        this.#showLists(to);
        const list = this.element.querySelectorAll("section")[next - this.#firstList];
        reveal(this.element, list.firstChild);
        list.querySelector(".entry").focus();
      };
      return button(label, onclick, { class: "more" });
    };
    const earlier = first > 0 && turn("Earlier", first - LISTS_AT_A_TIME + 1, first - 1);
    const later = end < this.#groups.length && turn("Later", end - 1, end);
    fill(this.element, html("div", { class: "lists" }, earlier, lists, later));
  }

  /** Only the first entries are drawn, but a later one can be drawn alone when it is marked. */
  #fill(container, entries, batch, textOf) {
    const draw = (entry) => this.#buttons.get(entry.id) ?? this.#entry(entry, textOf(entry));
    for (const entry of entries.slice(batch)) {
      this.#drawers.set(entry.id, () => container.lastChild.before(draw(entry)));
    }
    return inBatches(container, entries, batch, draw);
  }

  #entry(entry, text) {
    const element = button(text, () => this.#onPick(entry), { class: "entry" });
    this.#buttons.set(entry.id, element);
    this.#entryOf.set(element, entry);
    this.#style(entry.id);
    return element;
  }
}

/** An item's label, and after it, in a quieter voice, where it stands. */
export function itemText({ item, label }) {
  const split = label && item.startsWith(label) ? label.length : item.length;
  return [ruleText(item.slice(0, split)), html("span", { class: "where" }, item.slice(split))];
}

function groupsOf(chart, tokens) {
  if (chart.sets) {
    return chart.sets.map(({ position, entries }) => ({
      title: `Set ${position}`,
      word: tokens[position - 1],
      entries,
    }));
  }
  if (chart.cells) return byWidth(chart.cells);
  return [
    { title: "Nodes", entries: chart.nodes },
    { title: "Edges", entries: chart.edges },
  ];
}

function byWidth(cells) {
  const groups = [];
  for (const { span, spans = [span], entries } of cells) {
    const width = spans.filter(Boolean).reduce((sum, [from, to]) => sum + to - from, 0);
    groups[width] ??= { title: counted(width, "word"), entries: [] };
    for (const entry of entries) groups[width].entries.push(entry);
  }
  return groups.filter(Boolean);
}
