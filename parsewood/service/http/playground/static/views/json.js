// The answer as a client of the API gets it.

import { button, html } from "../dom.js";
import { copy } from "../export.js";
import { clipped } from "../format.js";

const LONGEST_SHOWN = 50_000;
const LONGEST_LINE = 90;

export const jsonView = {
  title: "JSON",
  fields: () => ({ include: ["trees", "forest"] }),
  draw(answer) {
    const copyAll = () => copy(JSON.stringify(answer), "the answer");
    return html(
      "div",
      { class: "view" },
      html(
        "div",
        { class: "toolbar" },
        html("code", { class: "muted" }, "POST /v1/parse"),
        html("span", { class: "exports" }, button("Copy JSON", copyAll, { class: "quiet" })),
      ),
      html("pre", { class: "json", tabindex: 0 }, clipped(laidOut(answer, ""), LONGEST_SHOWN)),
    );
  },
};

/** JSON with whatever fits kept on one line. Answers are only a few levels deep. */
function laidOut(value, indent) {
  const line = JSON.stringify(value);
  if (typeof value !== "object" || line.length <= LONGEST_LINE) return line;
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  let text = open;
  for (const [name, member] of Object.entries(value)) {
    if (text.length > LONGEST_SHOWN) return text;
    const label = Array.isArray(value) ? "" : `${JSON.stringify(name)}: `;
    text += `${text === open ? "" : ","}\n${indent}  ${label}${laidOut(member, `${indent}  `)}`;
  }
  return `${text}\n${indent}${close}`;
}
