// Places the nodes of a forest's picture: words along the bottom, each node above its children.

export const HALF_HEIGHT = 12;
const ROW = 54;
const GAP = 20;
const NARROWEST_COLUMN = 70;
const MARGIN = 22;
// An edge that closes a cycle swings out to the right of its nodes, and a little above them.
const LOOP = { reach: 70, rise: 30 };
const SWERVES = [0, -30, 30, -60, 60, -100, 100];
const SAMPLES = 32;

export class ForestLayout {
  places = new Map();

  /** `roomFor(node)` is the width that a node needs. */
  constructor({ nodes, root }, roomFor) {
    const { rows, hasCycle } = rowsOf(nodes, root);
    const edges = columnEdges([...nodes.values()], roomFor);
    const boxOf = (node) => ({ id: node.id, x: middleOf(node, edges), room: roomFor(node) });
    const top = MARGIN + (hasCycle ? LOOP.rise / 2 : 0);
    rows.forEach((row, height) => {
      const y = top + (rows.length - 1 - height) * ROW;
      for (const box of spread(row.map(boxOf))) this.places.set(box.id, { ...box, y });
    });
    const places = [...this.places.values()];
    const left = Math.min(...places.map(({ x, room }) => x - room / 2)) - MARGIN;
    for (const place of places) place.x -= left;
    const right = Math.max(...places.map(({ x, room }) => x + room / 2));
    this.width = Math.ceil(right + MARGIN + (hasCycle ? LOOP.reach : 0));
    this.height = top + (rows.length - 1) * ROW + MARGIN;
  }

  /** The path from a point to the top of a node: a loop if it must go up, else the clearest bow. */
  curve(from, child) {
    const place = this.places.get(child);
    const to = { x: place.x, y: place.y - HALF_HEIGHT };
    const path = (bend) => `M${from.x} ${from.y}${bend} ${to.x} ${to.y}`;
    if (to.y < from.y) {
      const { reach, rise } = LOOP;
      return path(`C${from.x + reach} ${from.y + rise} ${to.x + reach} ${to.y - rise}`);
    }

    const between = [...this.places.values()].filter(({ y }) => from.y < y && y < to.y);
    const controls = SWERVES.flatMap((swerve) => [
      { x: to.x + swerve, y: from.y + Math.min((to.y - from.y) / 2, 30) },
      { x: (from.x + to.x) / 2 + swerve, y: (from.y + to.y) / 2 },
    ]).filter(({ x }) => 0 < x && x < this.width);
    const hits = controls.map((control) => countHits([from, control, to], between));
    const { x, y } = controls[hits.indexOf(Math.min(...hits))];
    return path(`Q${x} ${y}`);
  }
}

/** How many places a quadratic curve, given by its three points, runs through. */
function countHits([from, control, to], places) {
  const points = Array.from({ length: SAMPLES }, (_, index) => {
    const t = index / SAMPLES;
    const at = (axis) =>
      (1 - t) ** 2 * from[axis] + 2 * t * (1 - t) * control[axis] + t * t * to[axis];
    return { x: at("x"), y: at("y") };
  });
  const isHit = ({ x, y, room }) =>
    points.some(
      (point) => Math.abs(point.y - y) < HALF_HEIGHT + 4 && Math.abs(point.x - x) < room / 2 + 4,
    );
  return places.filter(isHit).length;
}

/** Nodes by their longest way down to a word. An edge that closes a cycle does not count. */
function rowsOf(nodes, root) {
  const rows = [];
  const heights = new Map();
  const opened = new Set();
  const stack = [root];
  let hasCycle = false;
  while (stack.length > 0) {
    const node = nodes.get(stack.at(-1));
    const children = node.ways.flatMap((way) => way.children);
    opened.add(node.id);
    const unopened = children.find((child) => !opened.has(child));
    if (unopened !== undefined) {
      stack.push(unopened);
      continue;
    }
    hasCycle ||= children.some((child) => !heights.has(child));
    const below = children.map((child) => heights.get(child) ?? 0);
    const height = node.alternatives ? 1 + Math.max(0, ...below) : 0;
    heights.set(stack.pop(), height);
    (rows[height] ??= []).push(node);
  }
  return { rows, hasCycle };
}

/** The x of each position that a node begins or ends at. */
function columnEdges(nodes, roomFor) {
  const widths = new Map(
    nodes.flatMap(({ spans }) => spans.flat()).map((position) => [position, 0]),
  );
  for (const word of nodes.filter((node) => !node.alternatives)) {
    const [[from]] = word.spans;
    widths.set(from, Math.max(widths.get(from), roomFor(word) + GAP, NARROWEST_COLUMN));
  }
  const edges = new Map();
  let x = 0;
  for (const position of [...widths.keys()].sort((one, other) => one - other)) {
    edges.set(position, x);
    x += widths.get(position);
  }
  return edges;
}

function middleOf({ spans }, edges) {
  const ends = spans.flat().map((position) => edges.get(position));
  return (Math.min(...ends) + Math.max(...ends)) / 2;
}

/** Push apart the boxes of a row that overlap. A crowd stays centred on its wanted place. */
function spread(boxes) {
  const crowds = [];
  for (const box of boxes.sort((one, other) => one.x - other.x)) {
    let crowd = crowdOf([box]);
    while (crowds.at(-1)?.right > crowd.left)
      crowd = crowdOf([...crowds.pop().boxes, ...crowd.boxes]);
    crowds.push(crowd);
  }
  return crowds.flatMap(({ boxes: members, left }) => {
    let edge = left;
    return members.map((box) => {
      edge += box.room + GAP;
      return { ...box, x: edge - (box.room + GAP) / 2 };
    });
  });
}

function crowdOf(boxes) {
  const width = boxes.reduce((sum, { room }) => sum + room + GAP, 0);
  const middle = boxes.reduce((sum, { x }) => sum + x, 0) / boxes.length;
  return { boxes, left: middle - width / 2, right: middle + width / 2 };
}
