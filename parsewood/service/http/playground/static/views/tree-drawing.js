// The service's drawing of a tree, in which pointing at a node marks its text.

import { html, note, onceShown, ruleTextKeys } from "../dom.js";

const LONGEST_DRAWING = 500_000;
// A drawing is scaled between these to fit the card, and beyond that it scrolls.
const LARGEST_SCALE = 1.1;
const SMALLEST_SCALE = 0.72;
const SMALLEST_SCALE_WITH_FEATURES = 0.85;

export function drawTree({ svg: source, flat }, input) {
  if (source.length > LONGEST_DRAWING) {
    return note("This tree is too large to draw here. It has an outline, and can be downloaded.");
  }
  const image = new DOMParser().parseFromString(source, "image/svg+xml").documentElement;
  document.adoptNode(image).setAttribute("role", "group");
  image.ariaLabel = image.removeChild(image.querySelector("title")).textContent; // Not a tooltip.
  fitDrawing(image);

  // The labels are in preorder, and so are the words.
  const nodes = new Map();
  for (const [kind, isWord] of [
    ["label", false],
    ["word", true],
  ]) {
    const ofKind = flat.filter((node) => "token" in node === isWord);
    image
      .querySelectorAll(`.${kind} text`)
      .forEach((text, index) => nodes.set(text, ofKind[index]));
  }
  const canvas = ruleTextKeys(html("div", { class: "canvas tree" }, image), ".label text");
  onceShown(() => centre(canvas, image.querySelector(".label text")));
  return input.followPointer(canvas, (text) =>
    nodes.has(text) ? input.rangesOfNode(nodes.get(text)) : null,
  );
}

/** Call this again after changing the image's `viewBox`. */
export function fitDrawing(image, smallest = SMALLEST_SCALE, largest = LARGEST_SCALE) {
  const { width, height } = image.viewBox.baseVal;
  const least = image.querySelector(".features") ? SMALLEST_SCALE_WITH_FEATURES : smallest;
  Object.assign(image.style, {
    width: `${largest * width}px`,
    minWidth: `${least * width}px`,
    minHeight: `${least * height}px`,
    aspectRatio: `${width} / ${height}`,
  });
}

function centre(canvas, element) {
  const [place, frame] = [element, canvas].map((each) => each.getBoundingClientRect());
  canvas.scrollLeft += place.x + place.width / 2 - (frame.x + frame.width / 2);
}
