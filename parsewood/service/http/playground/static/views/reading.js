// One reading of a packed forest: a choice of alternative at each node, which is always a tree.
//
// A choice may lead back to its own node. The reading then goes round once, and the second time
// takes the node's grounded alternative, which is one that leads towards the words.

export class Reading {
  /** The user's choices, by node id. */
  picks = new Map();
  /** Each node of the reading, with the indices of the alternatives that it takes. */
  ways;
  #forest;
  #grounded;
  #uses;
  #parents;

  constructor(forest, picks) {
    this.#forest = forest;
    this.#grounded = groundedChoices(forest.nodes);
    for (const [id, index] of picks) {
      if (forest.nodes[id]?.alternatives?.[index]) this.picks.set(id, index);
    }
    this.#unfold();
  }

  choiceAt(id) {
    return this.picks.get(id) ?? this.#grounded.get(id);
  }

  choose(id, index) {
    this.picks.set(id, index);
    this.#unfold();
  }

  /** Change as few choices as it takes for the reading to have this node. */
  include(id) {
    if (this.ways.has(id)) return;
    const arrivals = new Map([...this.ways.keys()].map((known) => [known, null]));
    for (const parent of arrivals.keys()) {
      if (arrivals.has(id)) break;
      this.#forest.nodes[parent].alternatives?.forEach(({ children }, index) => {
        for (const child of children)
          if (!arrivals.has(child)) arrivals.set(child, { parent, index });
      });
    }
    for (let step = arrivals.get(id); step; step = arrivals.get(step.parent)) {
      this.picks.set(step.parent, step.index);
    }
    this.#unfold();
  }

  /** The nodes above this one, from the root down. */
  ancestorsOf(id) {
    const ancestors = [];
    for (let up = this.#parents.get(id); up !== undefined; up = this.#parents.get(up))
      ancestors.push(up);
    return ancestors.reverse();
  }

  /** The children of each alternative that the reading takes at a node. */
  branchesOf(id) {
    const { alternatives } = this.#forest.nodes[id];
    return [...this.ways.get(id)].map((index) => alternatives[index].children);
  }

  /** The subtree at a node in brackets, as far as `length` characters. */
  bracketed(id, length) {
    let text = "";
    const stack = [this.#uses.get(id)];
    while (stack.length > 0 && text.length <= length) {
      const use = stack.pop();
      const { symbol, token } = use ? this.#forest.nodes[use.id] : {};
      if (!use) text += ")";
      else if (token !== undefined) text += ` ${token}`;
      else if (symbol) text += ` (${symbol}`;
      if (symbol) stack.push(null);
      for (const child of use?.children.toReversed() ?? []) stack.push(child);
    }
    return stack.length > 0 ? `${text.slice(1, length)}…` : text.slice(1);
  }

  /** Depth first, without recursion. A use of a node is shared once it is finished. */
  #unfold() {
    const { nodes, root } = this.#forest;
    this.ways = new Map();
    this.#uses = new Map();
    this.#parents = new Map();
    const repeats = new Map();
    const stack = [];
    const enter = (id, parent) => {
      const first = this.#uses.get(id);
      const finished = [first, repeats.get(id)].find((use) => use?.isFinished);
      if (finished) return finished;
      const use = { id, children: [], isFinished: false };
      const index = first ? this.#grounded.get(id) : this.choiceAt(id);
      (first ? repeats : this.#uses).set(id, use);
      if (!first) this.ways.set(id, new Set());
      if (!first) this.#parents.set(id, parent);
      if (index !== undefined) this.ways.get(id).add(index);
      stack.push([use, nodes[id].alternatives?.[index].children ?? []]);
      return use;
    };
    enter(root);
    while (stack.length > 0) {
      const [use, children] = stack.at(-1);
      if (use.children.length < children.length) {
        use.children.push(enter(children[use.children.length], use.id));
      } else {
        use.isFinished = true;
        stack.pop();
      }
    }
  }
}

/**
 * For each node its best alternative, or without weights its first, in linear time. A node waits
 * for all its alternatives to be weighed. Where a cycle prevents that, it takes one that has been.
 */
function groundedChoices(nodes) {
  const choices = new Map();
  const best = new Map();
  const unweighed = nodes.map(({ alternatives = [] }) => alternatives.length);
  const waiting = nodes.map(() => []);
  const ready = nodes.filter((node) => !node.alternatives).map(({ id }) => id);
  const weigh = (way) => {
    const rival = best.get(way.id);
    if (!rival || (way.weight - rival.weight || rival.index - way.index) > 0) best.set(way.id, way);
    if (--unweighed[way.id] === 0) ready.push(way.id);
  };
  for (const { id, alternatives = [] } of nodes) {
    alternatives.forEach(({ children, log_weight: weight = 0 }, index) => {
      const way = { id, index, weight, lacking: children.length };
      for (const child of children) waiting[child].push(way);
      if (children.length === 0) weigh(way);
    });
  }
  const begun = best.keys();
  for (let id; (id = ready.pop() ?? begun.next().value) !== undefined;) {
    if (choices.has(id)) continue;
    choices.set(id, best.get(id)?.index);
    for (const way of waiting[id]) {
      way.weight += best.get(id)?.weight ?? 0;
      if (--way.lacking === 0) weigh(way);
    }
  }
  return choices;
}
