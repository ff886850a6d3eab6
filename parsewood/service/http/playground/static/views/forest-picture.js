// What is drawn of a forest: all of a small one, and of a large one the reading around a node.
//
// A picture has a `root`, and `nodes` by id. Each is a forest's node with the `ways` that are
// drawn, as `{ index, children }`. What is left out below a node is one folded leaf.

const MOST_NODES = 160;
const MOST_EDGES = 700;
const MOST_NODES_OF_A_READING = 90;
const MOST_CHILDREN = 30;

export function wholePicture({ nodes, root }) {
  if (nodes.length > MOST_NODES) return null;
  const ways = nodes.flatMap((node) => node.alternatives ?? []);
  if (ways.reduce((sum, way) => sum + 1 + way.children.length, 0) > MOST_EDGES) return null;
  const drawn = (node) => ({ ...node, ways: waysOf(node, node.alternatives?.keys() ?? []) });
  return { root, nodes: new Map(nodes.map((node) => [node.id, drawn(node)])), key: "whole" };
}

/** `wordsOf(spans)` is the text of a folded leaf. Equal pictures have equal keys. */
export function readingPicture(forest, reading, id, wordsOf) {
  const { root, shown, opened } = surroundings(id, reading);
  const nodes = new Map();
  for (const node of [...shown].map((each) => forest.nodes[each])) {
    const ways = waysOf(node, reading.ways.get(node.id));
    for (const way of ways) {
      const kept = opened.has(node.id) ? way.children.slice(0, MOST_CHILDREN) : [];
      if (kept.length === way.children.length) continue;
      const [[from]] = forest.nodes[way.children[kept.length]].spans;
      const spans = kept.length > 0 ? [[from, node.spans.at(-1)[1]]] : node.spans;
      nodes.set(~node.id, { id: ~node.id, token: wordsOf(spans), spans, ways: [], isFolded: true });
      way.children = [...kept, ~node.id];
    }
    nodes.set(node.id, { ...node, ways });
  }
  return { root, nodes, key: JSON.stringify([...nodes].map(([each, { ways }]) => [each, ways])) };
}

function waysOf({ alternatives }, indices) {
  return [...indices].map((index) => ({ index, children: alternatives[index].children }));
}

/** From the highest node above this one whose subtree fits. */
function surroundings(id, reading) {
  let excerpt = excerptBelow(id, reading);
  for (const ancestor of reading.ancestorsOf(id).reverse()) {
    const wider = excerptBelow(ancestor, reading);
    if (wider.opened.size < wider.shown.size || !wider.shown.has(id)) break;
    excerpt = wider;
  }
  return excerpt;
}

/** Level by level, each node is opened if its children still fit. */
function excerptBelow(root, reading) {
  const [shown, opened] = [new Set([root]), new Set()];
  for (const id of shown) {
    const children = reading.branchesOf(id).flatMap((branch) => branch.slice(0, MOST_CHILDREN));
    const added = children.filter((child) => !shown.has(child));
    if (shown.size + added.length > MOST_NODES_OF_A_READING) continue;
    opened.add(id);
    for (const child of added) shown.add(child);
  }
  return { root, shown, opened };
}
