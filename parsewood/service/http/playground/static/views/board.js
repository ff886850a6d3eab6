// A chart's entries laid out to be picked: the CKY triangle, or one list for each set or cell.

import { button, html, inBatches, withArrowKeys } from "../dom.js";
import { clipped, counted, spansText, withArrow } from "../format.js";

const LONGEST_TRIANGLE = 40;

export class Board {
  entries = [];
  #buttons = new Map();
  #drawers = new Map();
  #onPick;
  #marks = { chosen: null, parts: new Set(), newest: Infinity };

  constructor(chart, tokens, onPick) {
    this.#onPick = onPick;
    const groups = groupsOf(chart, tokens);
    for (const entry of groups.flatMap(({ entries }) => entries)) this.entries[entry.id] = entry;
    const isTriangle = chart.kind === "cky" && tokens.length <= LONGEST_TRIANGLE;
    const content = isTriangle ? this.#triangle(chart.cells, tokens) : this.#lists(groups);
    const board = html("div", { class: "board", "data-kind": chart.kind }, content);
    this.element = withArrowKeys(board, ".entry:not(.unborn)");
  }

  /** Pick out one entry and those it is made of, and hide the ones found after `newest`. */
  mark(chosen, parts, newest = Infinity) {
    this.#marks = { chosen, parts: new Set(parts), newest };
    if (!this.#buttons.has(chosen)) this.#drawers.get(chosen)?.();
    for (const id of this.#buttons.keys()) this.#style(id);
  }

  /** Scroll the board, but not the page, until an entry is in sight. */
  reveal(id) {
    const place = this.#buttons.get(id)?.getBoundingClientRect();
    const frame = this.element.getBoundingClientRect();
    if (!place) return;
    const beyond = (start, end) =>
      Math.min(place[start] - frame[start] - 40, 0) || Math.max(place[end] - frame[end] + 24, 0);
    this.element.scrollBy(beyond("left", "right"), beyond("top", "bottom"));
  }

  #style(id) {
    const { chosen, parts, newest } = this.#marks;
    const element = this.#buttons.get(id);
    element.ariaPressed = id === chosen;
    element.classList.toggle("part", parts.has(id));
    element.classList.toggle("unborn", id > newest);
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
    const words = ends.map((j) => html("th", { scope: "col" }, clipped(tokens[j - 1] ?? "", 20)));
    return html(
      "table",
      { class: "triangle" },
      html("thead", null, html("tr", null, words)),
      html(
        "tbody",
        null,
        ends.map((_, i) =>
          html(
            "tr",
            null,
            ends.map((j) => cell(i, j)),
          ),
        ),
      ),
    );
  }

  #lists(groups) {
    const drawGroup = ({ title, word, entries }) => {
      const heading = html("h3", null, title, word && html("em", null, clipped(word, 30)));
      return html("section", null, heading, this.#fill(html("div"), entries, 60, itemText));
    };
    return inBatches(html("div", { class: "lists" }), groups, 40, drawGroup);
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
    const ways = entry.backpointers.length;
    const kinds = ["entry", entry.used === false && "unused", ways > 1 && "ambiguous"];
    const element = button(text, () => this.#onPick(entry), {
      class: kinds.filter(Boolean).join(" "),
      title: `${entry.item}: ${counted(ways, "backpointer")}`,
    });
    this.#buttons.set(entry.id, element);
    this.#style(entry.id);
    return element;
  }
}

/** An item's label, and after it, in a quieter voice, where it stands. */
export function itemText({ item, label }) {
  const split = label && item.startsWith(label) ? label.length : item.length;
  return [withArrow(item.slice(0, split)), html("span", { class: "where" }, item.slice(split))];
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
