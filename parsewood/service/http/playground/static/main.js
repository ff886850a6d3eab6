// Wires the page together: a change to the form asks the service again, and its answers are drawn.

import { Latest, apiKey, call } from "./api.js";
import { byId } from "./dom.js";
import { Examples } from "./examples.js";
import { copy, curlCommand } from "./export.js";
import { Findings } from "./findings.js";
import { Form } from "./form.js";
import { Hints } from "./hints.js";
import { askForKey, onNewKey } from "./key.js";
import { linkTo } from "./link.js";
import { Opener } from "./opener.js";
import { Result } from "./result.js";
import { SentenceBox } from "./sentence.js";
import { toast } from "./toast.js";
import { Work } from "./work.js";

const PAUSE_MS = 300;

// What messages and views may ask of the page.
const actions = {
  askForKey,
  change,
  goTo: (place) => (place.field === "sentence" ? sentence : findings).goTo(place),
  lookAt,
  moved: recordAfterPause,
  open,
  retry: refresh,
};

const sentence = new SentenceBox(refresh);
const form = new Form(refreshAfterPause);
const findings = new Findings(actions);
const hints = new Hints((text) => change({ sentence: text }, "sentence"));
const result = new Result(actions, sentence);
const examples = new Examples((fields) => work.replace({ fields }));
const work = new Work({ read, show, isExample: () => examples.has(form.read()) });
const listing = new Latest();

// Where the user is in each view. The views write to it, and it lasts until the input changes.
let place = {};
let limits = null;
let listed;
let typing;
let moving;

function read() {
  return { fields: form.read(), look: { ...place, view: result.viewName } };
}

function show({ fields, look: { view = result.viewName, ...shown } = {} }) {
  byId("reading").open = false;
  write(fields);
  findings.clear();
  place = shown;
  result.select(view);
  refresh();
}

function write(fields) {
  form.write(fields);
  findings.refresh();
  sentence.refresh();
}

function changed() {
  place = { shape: place.shape };
  work.changed();
}

/** Set some fields for the user, and put the keyboard's focus on the control with this id. */
function change(fields, focus) {
  write({ ...form.read(), ...fields });
  byId(focus)?.focus();
  changed();
  refresh();
}

/** Set fields that replace a text of the user's, which undo then brings back. */
function open(fields) {
  work.replace({ fields: { ...form.read(), ...fields } }, { isNew: true });
}

function lookAt({ view = result.viewName, ...shown }) {
  place = { ...place, ...shown };
  result.select(view);
  refresh();
}

function refreshAfterPause() {
  changed();
  hints.suspend();
  result.suspend();
  clearTimeout(typing);
  typing = setTimeout(refresh, PAUSE_MS);
}

/** Browsers refuse to change the address many times a second. */
function recordAfterPause() {
  clearTimeout(moving);
  moving = setTimeout(() => work.record(), PAUSE_MS);
}

function refresh() {
  clearTimeout(typing);
  if (!limits) listed = listParsers();
  findings.update(form.source());
  hints.update(form.input());
  result.update(
    form.read(),
    place,
    listed.then(() => limits),
  );
  examples.mark(form.read());
  work.record();
}

/** The parse runs into the same problem and reports it, and the next refresh asks again. */
function listParsers() {
  const offer = (capabilities) => {
    limits = capabilities.limits;
    form.offer(capabilities);
  };
  return listing.run(
    (signal) => call("v1/parsers", null, signal),
    offer,
    () => {},
  );
}

new Opener({
  openFields: open,
  openDraft: (draft) => work.replace({ draft, fields: draft.fields }),
  fieldOf: (id) => (id === "sentence" ? form.textField : id),
});
onNewKey(refresh);
byId("copy-link").addEventListener("click", () => {
  const address = linkTo(read());
  if (address) copy(address, "the link");
  else toast("This is too long for a link.");
});
byId("copy-curl").addEventListener("click", () => {
  const request = result.requestFor(form.read(), place);
  copy(curlCommand("v1/parse", request, apiKey() !== ""), "the command");
});
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) refresh();
});

await work.start({ fields: await examples.load() });
document.querySelector("main").inert = false; // Until now, typing would have been overwritten.
