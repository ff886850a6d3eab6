// A parser's options: their controls, and what the chosen values mean.

import { html } from "./dom.js";

// For each value of an option, its label and its meaning.
const VALUES = {
  method: {
    1: ["1: all rules", "At each split, method 1 tries every binary rule."],
    2: ["2: by left child", "Method 2 takes each B of the left cell, and tries the rules A → B C."],
    3: [
      "3: by right child",
      "Method 3 takes each C of the right cell, and tries the rules A → B C.",
    ],
    4: ["4: by pairs", "Method 4 takes each pair B, C of the two cells, and looks up A → B C."],
  },
  binarization: { right: ["right", "A → B C D goes through the piece ⟨C D⟩, not ⟨B C⟩."] },
  order: {
    length: ["length", "Short spans are filled first."],
    "left-to-right": [
      "left to right",
      "All cells that end at one word are filled before the next.",
    ],
  },
};

/** `set(name, value)` is told of each change. */
export function optionControls(parser, chosen, set) {
  return Object.entries(parser.options).map(([name, option]) =>
    control(name, option, chosen[name] ?? option.default, (value) => set(name, value)),
  );
}

export function aboutOptions(parser, chosen) {
  const meanings = Object.entries(parser.options)
    .filter(([name]) => name in chosen)
    .map(([name, option]) => VALUES[name]?.[chosen[name]]?.[1] ?? option.description);
  return meanings.join(" ") || parser.description;
}

function control(name, option, value, set) {
  const title = name.replaceAll("_", " ");
  if (option.many) return checkboxes(title, option, value, set);
  if (typeof option.default === "boolean") return checkbox(title, option, value === true, set);
  const choices = option.default === null ? [null, ...option.choices] : option.choices;
  const draw = (choice) => {
    const label = VALUES[name]?.[choice]?.[0] ?? choice ?? "default";
    return html("option", { value: choice ?? "", selected: choice === value }, label);
  };
  const oninput = ({ target }) => set(choices[target.selectedIndex]);
  const select = html("select", { oninput }, choices.map(draw));
  return html("label", { title: option.description }, title, select);
}

function checkboxes(title, option, value, set) {
  const chosen = new Set([value].flat());
  return option.choices.map((choice) =>
    checkbox(`${title}: ${choice}`, option, chosen.has(choice), (checked) => {
      if (checked) chosen.add(choice);
      else chosen.delete(choice);
      set([...chosen]);
    }),
  );
}

function checkbox(title, option, checked, set) {
  const box = html("input", { type: "checkbox", checked, oninput: () => set(box.checked) });
  return html("label", { title: option.description }, box, title);
}
