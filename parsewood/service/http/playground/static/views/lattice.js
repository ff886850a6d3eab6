// A lattice: its states in a row, its arcs as bows above and below them, and one path picked out.

import { html, note, onceShown, reveal, svg } from "../dom.js";
import { clipped, probability } from "../format.js";

const MOST_ARCS = 600;
const STEP = 104;
const LANE = 22;
const MARGIN = 18;
const RADIUS = 11;

/** The path is the best that spells `words`, or the best of all. `stop` is a state to mark. */
export function drawLattice({ arcs, states }, { words, stop }) {
  if (arcs.length > MOST_ARCS) return note("This lattice has too many arcs to draw.");
  const path = bestPath(arcs, states.length - 1, words);
  const lanes = lanesOf(arcs);
  const [top, bottom] = [Math.min, Math.max].map((end) => end(0, ...lanes.values()) * LANE);
  const [width, height] = [(states.length - 1) * STEP + 2 * MARGIN, bottom - top + 2 * MARGIN];
  const spoken = [...path].flatMap(({ word }) => word ?? []).join(" ");
  const image = svg(
    "svg",
    {
      width,
      height,
      viewBox: `${-MARGIN} ${top - MARGIN} ${width} ${height}`,
      role: "img",
      "aria-label": `Lattice, with the path: ${spoken}`,
    },
    arcs.map((arc) => drawArc(arc, lanes.get(arc), path.has(arc))),
    states.map((name, position) => drawState(name, position, position === stop)),
  );
  const element = html("div", { class: "lattice", tabindex: 0 }, image);
  onceShown(() => reveal(element, image.querySelector(".stop")));
  return element;
}

/** Viterbi's algorithm, over pairs of a state and the number of words that have been spelt. */
function bestPath(arcs, final, words) {
  const best = Array.from({ length: final + 1 }, () => new Map());
  best[0].set(0, { weight: 0 });
  for (const arc of arcs.toSorted((one, other) => one.from - other.from)) {
    for (const [spelt, before] of best[arc.from]) {
      const spells = words && arc.word !== null;
      if (spells && arc.word !== words[spelt]) continue;
      const [count, weight] = [spells ? spelt + 1 : spelt, before.weight + arc.log_weight];
      const rival = best[arc.to].get(count);
      if (!rival || weight > rival.weight) best[arc.to].set(count, { weight, arc, before });
    }
  }
  const path = [];
  for (let end = best[final].get(words?.length ?? 0); end?.arc; end = end.before)
    path.push(end.arc);
  return new Set(path.reverse());
}

/** Each arc takes the nearest lane that is free all along it. Lane 0 runs through the states. */
function lanesOf(arcs) {
  const lanes = new Map();
  const length = ({ from, to }) => to - from;
  for (const arc of arcs.toSorted((a, b) => length(a) - length(b) || b.log_weight - a.log_weight)) {
    const crosses = ([other]) => other.from < arc.to && arc.from < other.to;
    const taken = new Set([...lanes].filter(crosses).map(([, lane]) => lane));
    let lane = length(arc) === 1 ? 0 : -1;
    while (taken.has(lane)) lane = lane < 0 ? -lane : -lane - 1;
    lanes.set(arc, lane);
  }
  return lanes;
}

function drawArc({ from, to, word, log_weight: weight }, lane, isOnPath) {
  const [left, right, y] = [from * STEP, to * STEP, lane * LANE];
  const d =
    `M${left} 0Q${left + 6} ${y} ${left + 30} ${y}` + `H${right - 30}Q${right - 6} ${y} ${right} 0`;
  return svg(
    "g",
    { class: isOnPath ? "arc best" : "arc" },
    svg("title", null, `${word ?? "No word"}: weight ${probability(weight)}`),
    svg("path", { d }),
    svg("text", { x: (left + right) / 2, y: y + 4 }, clipped(word ?? "ε", 11 * (to - from))),
  );
}

function drawState(name, position, isStop) {
  return svg(
    "g",
    { class: isStop ? "state stop" : "state" },
    svg("title", null, name ?? "An added state"),
    svg("circle", { cx: position * STEP, r: RADIUS }),
    svg("text", { x: position * STEP, y: 3.5 }, clipped(String(name ?? ""), 3)),
  );
}
