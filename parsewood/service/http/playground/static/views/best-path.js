// A lattice has no chart and no trace. Their views offer those of its best path instead.

import { button, note } from "../dom.js";

export const bestPathView = {
  fields: () => ({ include: ["trees"], max_trees: 1 }),
  draw({ trees: [best] }, { open }) {
    const use = () => open({ lattice: undefined, sentence: best.tokens.join(" ") });
    return best && note("This view needs a sentence.", button("Use the lattice’s best path", use));
  },
};
