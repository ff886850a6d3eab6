// Each word's surprisal, as a bar that hangs under it in a tree's drawing.

import { Problem } from "../api.js";
import { svg } from "../dom.js";
import { fitDrawing } from "./tree-drawing.js";

const LONGEST_BAR = 30;
const BAR_WIDTH = 18;
const ROOM = { below: LONGEST_BAR + 16, left: 64 };

/** Asked for apart from the trees, since it can take far longer. Without it there are no bars. */
export async function fetchSurprisal({ ask, input }) {
  try {
    const { surprisal } = await ask({ include: ["surprisal"] });
    const startOf = (position) => input.rangesOf([[position, position + 1]])[0][0];
    return (surprisal ?? []).map(({ bits }, position) => ({ bits, start: startOf(position) }));
  } catch (error) {
    if (error instanceof Problem || error.name === "AbortError") return [];
    throw error;
  }
}

/** A word of a tree may be several tokens, as when they are characters. Their bits add up. */
export function addSurprisal(drawing, { flat }, entries) {
  const image = drawing.querySelector("svg");
  if (!image || entries.length === 0) return;
  const sums = flat
    .filter((node) => "token" in node)
    .map((word) => entries.filter(({ start }) => word.start <= start && start < word.end))
    .map((within) => within.reduce((sum, { bits }) => sum + bits, 0));
  const most = Math.max(...sums, 1);
  const { width, height } = image.viewBox.baseVal;
  const top = height - 8;
  const bars = [...image.querySelectorAll(".word text")].map((word, index) => {
    const [x, length] = [Number(word.getAttribute("x")), (LONGEST_BAR * sums[index]) / most];
    return svg(
      "g",
      null,
      svg("title", null, `${word.textContent}: ${sums[index].toFixed(2)} bits of surprisal`),
      svg("rect", {
        x: x - BAR_WIDTH / 2,
        y: top,
        width: BAR_WIDTH,
        height: Math.max(length, 1),
        rx: 2,
      }),
      svg("text", { x, y: top + Math.max(length, 0) + 14 }, sums[index].toFixed(1)),
    );
  });
  const caption = ["surprisal,", "in bits"].map((line, index) =>
    svg("text", { class: "caption", x: 4, y: top + 12 + 14 * index }, line),
  );
  image.append(svg("g", { class: "surprisal" }, caption, bars));
  image.setAttribute("viewBox", `${-ROOM.left} 0 ${width + 2 * ROOM.left} ${height + ROOM.below}`);
  fitDrawing(image);
}
