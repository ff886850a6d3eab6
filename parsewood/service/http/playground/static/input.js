// The input that an answer is about: its tokens, and where they are in the sentence box.

export class Input {
  #box;
  #offsets;
  #characters;

  constructor(fields, answer, sentenceBox) {
    this.#box = sentenceBox;
    this.#offsets = answer.offsets;
    this.isLattice = "lattice" in fields;
    this.text = fields.lattice ?? fields.sentence;
    this.#characters = [...this.text];
    this.isByCharacters = !this.isLattice && !answer.tokens;
    // A lattice has no line of tokens.
    this.tokens = this.isByCharacters ? this.#characters : answer.tokens;
  }

  /** Offsets count code points. */
  slice(start, end) {
    return this.#characters.slice(start, end).join("");
  }

  /** The text of each span of tokens, as `[start, end]`. Empty spans have none. */
  rangesOf(spans) {
    const worded = this.#offsets ? spans.filter((span) => span && span[0] < span[1]) : [];
    return worded.map(([from, to]) => [this.#offsets[from][0], this.#offsets[to - 1][1]]);
  }

  /** The text of a node of a tree. Those of a lattice's trees count tokens, and have none. */
  rangesOfNode({ spans, start, end }) {
    if (this.isLattice) return [];
    return spans ? this.rangesOf(spans) : [[start, end]];
  }

  restOfLine({ line, column }) {
    const lengths = this.text.split("\n", line).map((text) => [...text].length + 1);
    const end = lengths.reduce((sum, length) => sum + length, -1);
    return [Math.min(end - lengths.at(-1) + column, end), end];
  }

  withToken(position, token) {
    const [[start, end]] = this.rangesOf([[position, position + 1]]);
    return this.slice(0, start) + token + this.slice(end);
  }

  mark(kind, ranges) {
    this.#box.mark(kind, ranges, this.text);
  }

  /** While the pointer or the focus is on an element, mark the ranges that it is paired with. */
  followPointer(container, rangesOf) {
    const rangesAt = (element) => {
      if (!container.contains(element)) return [];
      return rangesOf(element) ?? rangesAt(element.parentElement);
    };
    const point = (element) => this.mark("pointed", rangesAt(element));
    container.addEventListener("pointerover", ({ target }) => point(target));
    container.addEventListener("focusin", ({ target }) => point(target));
    container.addEventListener("pointerleave", () => point(document.activeElement));
    container.addEventListener("focusout", () => point(null));
    return container;
  }
}
