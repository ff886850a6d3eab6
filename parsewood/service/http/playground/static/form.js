// The controls, read and written as the fields of a request.

import { byId, fill, html } from "./dom.js";

const AUTO = { name: "auto", description: "The fastest parser for this grammar.", options: {} };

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
    const ids = ["grammar", "lexicon", "format", "start", "sentence", "parser", "ignore-case"];
    for (const id of ids) byId(id).addEventListener("input", onChange);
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

  /** The grammar and the sentence. */
  input() {
    const fields = { ...this.source(), sentence: byId("sentence").value };
    return byId("ignore-case").checked ? { ...fields, ignore_case: true } : fields;
  }

  /** Everything that the user has set, without what is left at its default. */
  read() {
    const fields = this.input();
    if (byId("parser").value !== AUTO.name) fields.parser = byId("parser").value;
    if (Object.keys(this.#options).length) fields.options = { ...this.#options };
    return fields;
  }

  write(fields) {
    for (const id of ["grammar", "lexicon", "start", "sentence"]) byId(id).value = fields[id] ?? "";
    byId("ignore-case").checked = Boolean(fields.ignore_case);
    byId("reading").open = Boolean(fields.lexicon || fields.format || fields.start);
    this.#options = { ...fields.options };
    this.#drawChoices(fields.parser || AUTO.name, fields.format ?? "");
  }

  #drawChoices(parser, format) {
    offerNames(
      byId("parser"),
      this.#parsers.map(({ name }) => name),
      parser,
    );
    offerNames(byId("format"), ["", ...this.#formats], format);
    this.#drawOptions();
  }

  #drawOptions() {
    const parser = this.#parsers.find(({ name }) => name === byId("parser").value);
    byId("parser").title = parser?.description ?? "";
    const controls = Object.entries(parser?.options ?? {}).map(([name, option]) => {
      const set = (value) => {
        this.#options[name] = value;
        if (value === option.default) delete this.#options[name];
        this.#onChange();
      };
      return control(name.replaceAll("_", " "), option, this.#options[name] ?? option.default, set);
    });
    fill(byId("options"), controls);
  }
}

/** A link may choose a name before the service has listed it, so the chosen one is always there. */
function offerNames(select, names, chosen) {
  const choices = [...new Set([...names, chosen])];
  fill(
    select,
    choices.map((name) => new Option(name || "detect", name)),
  );
  select.value = chosen;
}

function control(name, option, value, set) {
  if (option.many) return checkboxes(name, option, value, set);
  if (typeof option.default === "boolean") return checkbox(name, option, value === true, set);
  const choices = option.default === null ? [null, ...option.choices] : option.choices;
  const select = html(
    "select",
    { oninput: () => set(choices[select.selectedIndex]) },
    choices.map((choice) => html("option", { selected: choice === value }, choice ?? "default")),
  );
  return html("label", { title: option.description }, name, select);
}

function checkboxes(name, option, value, set) {
  const chosen = new Set([value].flat());
  return option.choices.map((choice) =>
    checkbox(`${name}: ${choice}`, option, chosen.has(choice), (checked) => {
      if (checked) chosen.add(choice);
      else chosen.delete(choice);
      set([...chosen]);
    }),
  );
}

function checkbox(name, option, checked, set) {
  const box = html("input", { type: "checkbox", checked, oninput: () => set(box.checked) });
  return html("label", { title: option.description }, box, name);
}
