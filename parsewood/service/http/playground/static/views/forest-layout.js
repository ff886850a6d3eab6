// Places a forest's nodes: words in order along the bottom, and every node above its children.

export const HALF_HEIGHT = 12;
const ROW = 58;
const GAP = 20;
const NARROWEST_COLUMN = 80;
const MARGIN = 22;
const SWERVES = [0, -30, 30, -60, 60, -100, 100];
const SAMPLES = 32;

export class ForestLayout {
  places = [];

  /** `roomFor(node)` is the width that a node needs. */
  constructor({ nodes, root }, roomFor) {
    this.rows = rowsOf(nodes, root);
    const edges = columnEdges(this.rows[0] ?? [], roomFor);
    const boxOf = (node) => ({ id: node.id, x: middleOf(node, edges), room: roomFor(node) });
    this.rows.forEach((row, height) => {
      const y = MARGIN + (this.rows.length - 1 - height) * ROW;
      for (const box of spread(row.map(boxOf))) this.places[box.id] = { ...box, y };
    });
    const left = Math.min(...this.places.map(({ x, room }) => x - room / 2)) - MARGIN;
    for (const place of this.places) place.x -= left;
    this.width = Math.ceil(Math.max(...this.places.map(({ x, room }) => x + room / 2)) + MARGIN);
    this.height = (this.rows.length - 1) * ROW + 2 * MARGIN;
  }

  /** The path from a point to the top of a node: a loop if it must go up, else the clearest bow. */
  curve(from, child) {
    const to = { x: this.places[child].x, y: this.places[child].y - HALF_HEIGHT };
    const path = (bend) => `M${from.x} ${from.y}${bend} ${to.x} ${to.y}`;
    if (to.y < from.y) return path(`C${from.x + 70} ${from.y + 30} ${to.x + 70} ${to.y - 30}`);

    const between = this.places.filter(({ y }) => from.y < y && y < to.y);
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
  while (stack.length > 0) {
    const node = nodes[stack.at(-1)];
    const children = (node.alternatives ?? []).flatMap((way) => way.children);
    opened.add(node.id);
    const unopened = children.find((child) => !opened.has(child));
    if (unopened !== undefined) {
      stack.push(unopened);
      continue;
    }
    const below = children.map((child) => heights.get(child) ?? 0);
    const height = node.alternatives ? 1 + Math.max(0, ...below) : 0;
    heights.set(stack.pop(), height);
    (rows[height] ??= []).push(node);
  }
  return rows;
}

/** The x of each position between words. */
function columnEdges(words, roomFor) {
  const widths = [];
  for (const word of words) widths[word.spans[0][0]] = roomFor(word) + GAP;
  const edges = [0];
  for (const width of widths) edges.push(edges.at(-1) + Math.max(width, NARROWEST_COLUMN));
  return edges;
}

function middleOf({ spans }, edges) {
  const ends = spans.flat().map((position) => edges[position]);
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
