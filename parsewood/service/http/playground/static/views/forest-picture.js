// What is drawn of a forest: all of a small one, and of a large one the reading around a node.
//
// A picture has a `root`, and `nodes` by id. Each is a forest's node with the `ways` that are
// drawn, as `{ index, children }`. What is left out below a node is one folded leaf.

const MOST_NODES = 160;
const MOST_EDGES = 700;
// So much of a reading fits the card without scrolling.
const MOST_COLUMNS = 9;
const MOST_LEVELS = 6;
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

/** The root is opened, and then, level by level, each node whose children still fit. */
function excerptBelow(root, reading) {
  const levels = new Map([[root, 1]]);
  const opened = new Set();
  let columns = 1;
  for (const [id, level] of levels) {
    const children = reading.branchesOf(id).flatMap((branch) => branch.slice(0, MOST_CHILDREN));
    const added = children.filter((child) => !levels.has(child));
    const isTooWide = added.length > 1 && columns + added.length - 1 > MOST_COLUMNS;
    const isTooDeep = added.length > 0 && level === MOST_LEVELS;
    if (id !== root && (isTooWide || isTooDeep)) continue;
    opened.add(id);
    columns += Math.max(added.length - 1, 0);
    for (const child of added) levels.set(child, level + 1);
  }
  return { root, shown: new Set(levels.keys()), opened };
}
