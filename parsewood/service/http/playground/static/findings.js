// What the service says of the grammar, listed under it and marked where it belongs: on a line of
// the grammar, on a line of the lexicon, or on the start symbol.

import { Latest, call } from "./api.js";
import { drawConflicts } from "./conflicts.js";
import { advice } from "./cures.js";
import { button, byId, fill, html, inBatches } from "./dom.js";
import { Editor } from "./editor.js";
import { counted } from "./format.js";

export class Findings {
  #editors = { grammar: new Editor(byId("grammar")), lexicon: new Editor(byId("lexicon")) };
  #analyzing = new Latest();
  #analyzed = null;
  #actions;

  constructor(actions) {
    this.#actions = actions;
  }

  /** Call this after setting the texts from a script. */
  refresh() {
    for (const editor of Object.values(this.#editors)) editor.refresh();
  }

  clear() {
    this.#analyzed = null;
    for (const id of ["facts", "conflicts"]) fill(byId(id));
    this.#report([], "warning");
  }

  update(source) {
    if (JSON.stringify(source) === this.#analyzed) return;
    this.#analyzed = JSON.stringify(source);
    this.#analyzing.run(
      (signal) => call("v1/analyze", source, signal),
      (analysis) => this.#describe(analysis, source.grammar),
      (problem) => {
        this.clear();
        this.#report(mistakesOf(problem), "error");
      },
    );
  }

  goTo({ field = "grammar", line, column }) {
    if (field !== "grammar") byId("reading").open = true;
    if (field === "start") byId("start").focus();
    else this.#editors[field].goTo(line, column);
  }

  #describe(analysis, grammar) {
    const { format, rules, weighted, findings } = analysis;
    const linkTo = (line) => this.#link({ line });
    const wasOpen = byId("conflicts").querySelector("[open]") !== null;
    fill(byId("facts"), `${format} · ${counted(rules, weighted ? "weighted rule" : "rule")}`);
    fill(byId("conflicts"), drawConflicts(analysis, grammar, linkTo));
    byId("conflicts").querySelector("details")?.toggleAttribute("open", wasOpen);
    // How to split is set with the sentence, so the parse warns of that for as long as it applies.
    const ofGrammar = findings.filter(({ code }) => code !== "suspicious_split");
    this.#report(causesFirst(ofGrammar), "warning");
  }

  #report(findings, severity) {
    const of = (name) => findings.filter(({ field = "grammar" }) => field === name);
    for (const [name, editor] of Object.entries(this.#editors)) editor.mark(of(name), severity);
    byId("start").ariaInvalid = of("start").length > 0;
    byId("reading").open ||= of("grammar").length < findings.length;
    const draw = (finding) => html("li", null, this.#link(finding), advice(finding, this.#actions));
    const list = html("ul", { class: severity });
    fill(byId("findings"), findings.length > 0 && inBatches(list, findings, 20, draw));
  }

  #link(finding) {
    if (!finding.line) return null;
    return button(placeName(finding), () => this.goTo(finding), { class: "link" });
  }
}

/** The faults that a problem document places, each with the `field` that has it. */
export function mistakesOf({ errors, fields, line, column, detail: message }) {
  if (errors) return errors;
  if (fields?.start) return [{ field: "start", line: 1, message }];
  return line ? [{ field: fields?.lattice ? "sentence" : "grammar", line, column, message }] : [];
}

export function placeName({ field, line }) {
  if (field === "start") return "Start symbol";
  return field === "lexicon" ? `Lexicon, line ${line}` : `Line ${line}`;
}

/** A missing rule leads. What only follows from another finding is left out. */
function causesFirst(findings) {
  const empty = findings.find(({ code }) => code === "empty_language");
  const isEcho = ({ code, line, message }) =>
    (code === "unproductive_nonterminal" && line === empty?.line) ||
    (code === "empty_language" && message.includes(" no rules, so "));
  const rank = ({ code }) => (code === "undefined_nonterminal" ? 0 : 1);
  return findings.filter((each) => !isEcho(each)).sort((one, other) => rank(one) - rank(other));
}
