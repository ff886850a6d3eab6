// The ready examples. Their grammars are copies of the repository's examples/ folder.

import { button, byId, fill } from "./dom.js";

const QUERY = `author = "Ada"  # a comment
and not (year < 1840 or draft = true)`;
// An OpenFst acceptor: from, to, word and cost. The last line is the final state.
const HEARD = `0 1 time 0.9
0 1 thyme 0.5
1 2 flies 0.4
1 2 fries 1.1
2 3 like 0.1
3 4 an 0.7
4 5 arrow 0.2
3 5 narrow 0.6
5`;

const EXAMPLES = [
  { title: "Attachment", file: "toy.cfg", sentence: "she saw the cat with glasses" },
  { title: "Arithmetic", file: "arithmetic.ebnf", sentence: "2 * (3 + 4) - 1.5" },
  { title: "Weights", file: "weighted.pcfg", sentence: "time flies like an arrow" },
  { title: "Lattice", file: "weighted.pcfg", lattice: HEARD },
  {
    title: "Crossing verbs",
    file: "dutch.lcfrs",
    sentence: "dat Anna Bram Fleur de kinderen zag helpen leren zwemmen",
  },
  { title: "Meaning", file: "meaning.fcfg", sentence: "every cat chases a bird" },
  { title: "Queries", file: "query.lark", sentence: QUERY },
  { title: "RFC 3339", file: "timestamp.abnf", sentence: "1969-07-20T20:17:40Z" },
];

export class Examples {
  #loaded = [];
  #onPick;

  constructor(onPick) {
    this.#onPick = onPick;
  }

  /** Gives the fields of the first. An example whose file does not arrive is left out. */
  async load() {
    const loads = await Promise.allSettled(EXAMPLES.map(load));
    this.#loaded = loads.flatMap(({ value }) => value ?? []);
    const draw = ({ title, fields }) => button(title, () => this.#onPick(fields));
    fill(byId("examples"), this.#loaded.map(draw));
    return this.#loaded[0]?.fields ?? {};
  }

  has(fields) {
    return this.#loaded.some((example) => isOf(example, fields));
  }

  mark(fields) {
    this.#loaded.forEach((example, index) => {
      byId("examples").children[index].ariaPressed = isOf(example, fields);
    });
  }
}

function isOf({ fields }, other) {
  return fields.grammar === other.grammar && "lattice" in fields === "lattice" in other;
}

async function load({ title, file, ...input }) {
  const response = await fetch(new URL(`examples/${file}`, import.meta.url));
  return response.ok ? { title, fields: { ...input, grammar: await response.text() } } : null;
}
