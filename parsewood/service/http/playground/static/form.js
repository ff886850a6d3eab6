// The controls, read and written as the fields of a request.

import { byId, fill } from "./dom.js";
import { asInTextarea } from "./format.js";
import { aboutOptions, optionControls } from "./options.js";

const AUTO = { name: "auto", description: "", options: {} };
const CONTROLS = [
  "grammar",
  "lexicon",
  "format",
  "start",
  "sentence",
  "read-as",
  "ignore-case",
  "crlf",
  "parser",
];

export class Form {
  #parsers = [AUTO];
  #formats = [];
  #options = {};
  #onChange;

  constructor(onChange) {
    this.#onChange = onChange;
    byId("parser").addEventListener("input", () => {
      this.#options = {};
      this.#drawOptions();
    });
    byId("sentence").addEventListener("input", offerLineEnds);
    for (const id of CONTROLS) byId(id).addEventListener("input", onChange);
  }

  /** The field that the sentence box stands for. */
  get textField() {
    return byId("read-as").value === "lattice" ? "lattice" : "sentence";
  }

  /** Offer what `GET /v1/parsers` lists. */
  offer({ parsers, formats }) {
    this.#parsers = [AUTO, ...parsers];
    this.#formats = formats;
    this.#drawChoices(byId("parser").value, byId("format").value);
  }

  /** The fields that say which grammar is meant. */
  source() {
    const extras = ["lexicon", "format", "start"].map((id) => [id, byId(id).value]);
    return {
      grammar: byId("grammar").value,
      ...Object.fromEntries(extras.filter(([, value]) => value.trim())),
    };
  }

  /** The grammar, and the sentence with the way to read it. */
  input() {
    const text = byId("sentence").value.replaceAll("\n", byId("crlf").checked ? "\r\n" : "\n");
    const fields = { ...this.source(), [this.textField]: text };
    const split = byId("read-as").value;
    // A lattice's arcs are words, even for a grammar that is read by characters.
    if (split) fields.split = split === "lattice" ? "words" : split;
    if (byId("ignore-case").checked) fields.ignore_case = true;
    return fields;
  }

  /** Everything that the user has set, without what is left at its default. */
  read() {
    const fields = this.input();
    if (byId("parser").value === AUTO.name) return fields;
    fields.parser = byId("parser").value;
    if (Object.keys(this.#options).length) fields.options = { ...this.#options };
    return fields;
  }

  write(fields) {
    const texts = { ...fields, sentence: fields.lattice ?? fields.sentence };
    for (const id of ["grammar", "lexicon", "start", "sentence"]) {
      // Setting a text, even to what it is, would cost its cursor and its undo.
      const text = asInTextarea(texts[id] ?? "");
      if (byId(id).value !== text) byId(id).value = text;
    }
    byId("crlf").checked = texts.sentence?.includes("\r");
    offerLineEnds();
    byId("read-as").value = fields.lattice === undefined ? (fields.split ?? "") : "lattice";
    byId("read-as").selectedIndex = Math.max(byId("read-as").selectedIndex, 0);
    byId("ignore-case").checked = Boolean(fields.ignore_case);
    byId("reading").open ||= Boolean(fields.lexicon || fields.format || fields.start);
    this.#options = { ...fields.options };
    this.#drawChoices(fields.parser || AUTO.name, fields.format ?? "");
  }

  #drawChoices(parser, format) {
    const parsers = this.#parsers.map(({ name }) => name);
    offerNames(byId("parser"), parsers, parser);
    offerNames(byId("format"), ["", ...this.#formats], format);
    this.#drawOptions();
  }

  #drawOptions() {
    const parser = this.#parsers.find(({ name }) => name === byId("parser").value) ?? AUTO;
    const describe = () => fill(byId("about-parser"), aboutOptions(parser, this.#options));
    const set = (name, value) => {
      this.#options[name] = value;
      if (value === parser.options[name].default) delete this.#options[name];
      describe();
      this.#onChange();
    };
    fill(byId("options"), optionControls(parser, this.#options, set));
    describe();
  }
}

/** A textarea holds no carriage returns, which a grammar from an RFC may ask for. */
function offerLineEnds() {
  byId("crlf").parentElement.hidden = !byId("sentence").value.includes("\n");
}

/** A link may choose a name before the service has listed it, so the chosen one is always there. */
function offerNames(select, names, chosen) {
  const options = [...new Set([...names, chosen])].map(
    (name) => new Option(name || "detect", name),
  );
  fill(select, options).value = chosen;
}
