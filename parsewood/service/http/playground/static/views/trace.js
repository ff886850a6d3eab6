// The parser's steps, one at a time, on a slider.

import { button, fill, html, note, onceShown } from "../dom.js";
import { wholeNumber } from "../link.js";
import { Bench } from "./bench.js";
import { ChartSteps } from "./chart-steps.js";
import { aboutHelpers } from "./glossary.js";
import { SearchSteps } from "./search-steps.js";

const PLAY_MS = 700;

export const traceView = {
  title: "Trace",
  needsSentence: true,
  fields: () => ({ include: ["trace", "chart"] }),
  hides: ({ code }) => code === "no_chart" || code === "chart_truncated",
  draw: (answer, page) =>
    answer.trace.length > 0 ? new Stepper(answer, page).element : note("The parser took no step."),
};

/** Steps count from 1 here. A search also has a state before its first step, which is number 0. */
class Stepper {
  #page;
  #steps;
  #last;
  #number;
  #timer = null;
  #slider;
  #bench;
  #play = button("Play", () => this.#togglePlay(), { class: "play" });
  #place = html("span", { class: "place" });
  #card = html("section", { class: "side step", "aria-label": "Step", "aria-live": "polite" });

  constructor(answer, page) {
    this.#page = page;
    this.#last = answer.trace.length;
    const Steps = answer.chart ? ChartSteps : SearchSteps;
    this.#steps = new Steps(answer, page.input, (number) => this.#jump(number));
    this.#slider = html("input", {
      type: "range",
      min: this.#steps.first,
      max: this.#last,
      "aria-label": "Step number",
      oninput: () => this.#move(Number(this.#slider.value)),
    });
    const pager = html(
      "span",
      { class: "pager" },
      button("‹", () => this.#move(this.#number - 1), { "aria-label": "Previous step" }),
      this.#place,
      button("›", () => this.#move(this.#number + 1), { "aria-label": "Next step" }),
    );
    const toolbar = html("div", { class: "toolbar" }, pager, this.#slider, this.#play);
    const texts = answer.trace.flatMap(({ label, rule }) => [label, rule]);
    const stage = [this.#steps.stage, aboutHelpers(texts, page.fields.grammar)];
    this.#bench = new Bench({ toolbar, stage, side: this.#card });
    this.element = this.#bench.element;
    this.element.classList.add("steady");
    this.#show(wholeNumber(page.place.step, this.#steps.first));
    // Room for the longest number, or the slider would move under the pointer.
    this.#place.style.minWidth = `${this.#label(this.#last).length - 2}ch`;
  }

  #togglePlay() {
    const starts = this.#timer === null;
    clearInterval(this.#timer);
    this.#timer = starts ? setInterval(() => this.#advance(), PLAY_MS) : null;
    this.#play.textContent = starts ? "Pause" : "Play";
    if (starts) this.#move(this.#number === this.#last ? this.#steps.first : this.#number);
  }

  #advance() {
    if (this.element.isConnected) this.#go(this.#number + 1);
    if (!this.element.isConnected || this.#number === this.#last) this.#togglePlay();
  }

  /** The button that asked for this may be about to go, so the slider takes the focus. */
  #jump(number) {
    const focused = document.activeElement;
    this.#move(number);
    if (!focused.isConnected) this.#slider.focus({ preventScroll: true });
  }

  #move(number) {
    this.#go(number);
    this.#bench.bringIntoSight();
  }

  #go(number) {
    this.#show(number);
    this.#page.place.step = this.#number;
    this.#page.moved();
  }

  #show(wanted) {
    const number = (this.#number = Math.min(Math.max(wanted, this.#steps.first), this.#last));
    this.#slider.value = number;
    fill(this.#place, this.#label(number));
    fill(this.#card, this.#steps.show(number)).scrollTop = 0;
    onceShown(() => this.#steps.reveal());
  }

  #label(number) {
    return `Step ${number.toLocaleString("en")} of ${this.#last.toLocaleString("en")}`;
  }
}
