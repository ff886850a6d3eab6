// A request that failed: what went wrong, and what can be done about it.

import { advice } from "../cures.js";
import { button, html } from "../dom.js";
import { mistakesOf, placeName } from "../findings.js";

const MAY_PASS = ["unreachable", "overloaded", "store_unavailable"];
const MAY_BE_THE_PARSER = ["unsupported_grammar", "budget_exceeded"];

export function drawProblem(problem, page) {
  const [mistake] = mistakesOf(problem);
  if (mistake?.field === "sentence") page.input.mark("fault", [page.input.restOfLine(mistake)]);
  const isOnALine = problem.errors && mistake.field !== "start";
  const place = isOnALine && html("b", null, `${placeName(mistake)}: `);
  const message = advice(problem.errors ? mistake : { message: problem.detail }, page);
  return html(
    "div",
    { class: "problem" },
    html("p", null, place, message),
    html("p", { class: "controls" }, remedies(problem, mistake, page)),
  );
}

function remedies({ code }, mistake, { askForKey, change, fields, goTo, retry }) {
  const offer = (applies, ...parts) => Boolean(applies) && button(...parts);
  return [
    offer(code === "unauthorized", "Enter an API key", askForKey, { class: "primary" }),
    offer(MAY_PASS.includes(code), "Try again", retry),
    offer(MAY_BE_THE_PARSER.includes(code) && fields.parser, "Use the parser auto", () =>
      change({ parser: null }, "parser"),
    ),
    offer(code === "invalid_grammar" && fields.format, "Detect the notation", () =>
      change({ format: null }),
    ),
    mistake?.field === "start"
      ? button("Use the grammar’s own start", () => change({ start: null }))
      : offer(mistake, `Go to line ${mistake?.line}`, () => goTo(mistake)),
  ];
}
