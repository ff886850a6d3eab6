// Opening things: a file, a grammar that the service has under a name, or an earlier draft.

import { Latest, call } from "./api.js";
import { button, byId, fill, html, inBatches } from "./dom.js";
import { forgetDraft, getDraft, listDrafts, saveDraft } from "./drafts.js";
import { toast } from "./toast.js";

const WHEN = new Intl.DateTimeFormat("en", { dateStyle: "medium", timeStyle: "short" });

export class Opener {
  #page;
  #dialog = byId("open-dialog");
  #listing = new Latest();
  #fetching = new Latest();
  #fileIsFor = "grammar";

  /** `page.openFields` changes only the fields that it is given. */
  constructor(page) {
    this.#page = page;
    byId("open-grammar").addEventListener("click", () => this.#open());
    for (const element of document.querySelectorAll("[data-opens]")) {
      element.addEventListener("click", () => {
        this.#fileIsFor = element.dataset.opens;
        byId("file").click();
      });
    }
    byId("file").addEventListener("change", ({ target }) => this.#openFile(target));
    byId("stored-form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#openStored(byId("stored-name").value.trim());
    });
    this.#dialog.addEventListener("close", () => this.#fetching.cancel());
  }

  #open() {
    fill(byId("stored-problem"));
    this.#listing.run(
      (signal) => call("v1/names?limit=1000", null, signal),
      ({ names }) => this.#listNames(names),
      showProblem,
    );
    this.#listDrafts();
    this.#dialog.showModal();
  }

  async #openFile(input) {
    try {
      const text = decoded(new Uint8Array(await input.files[0].arrayBuffer()));
      this.#page.openFields({ [this.#page.fieldOf(this.#fileIsFor)]: text });
    } catch (error) {
      if (!(error instanceof DOMException)) throw error;
      toast("The browser cannot read that file.");
    }
    input.value = ""; // Or choosing the same file again, after editing it, would be no change.
    this.#dialog.close();
  }

  #listNames(names) {
    const chip = ({ name }) => button(name, () => this.#openStored(name), { class: "chip" });
    const none = html("span", { class: "muted" }, "No stored grammar has a name yet.");
    const chips = names.length > 0 && inBatches(html("span", { class: "chips" }), names, 20, chip);
    fill(byId("stored-names"), chips || none);
  }

  #openStored(name) {
    const open = (source) => {
      this.#dialog.close();
      this.#page.openFields(source);
    };
    this.#fetching.run((signal) => storedSource(name, signal), open, showProblem);
  }

  async #listDrafts() {
    const drafts = await listDrafts();
    const list = drafts.length > 0 && inBatches(html("ul"), drafts, 50, (each) => this.#row(each));
    const none = html("p", { class: "muted" }, "Whatever you change is kept here.");
    fill(byId("drafts"), list || none);
  }

  #row({ id, saved, grammar, sentence }) {
    const open = async () => {
      const draft = await getDraft(id);
      if (!draft) return this.#listDrafts(); // It has been forgotten in another tab.
      this.#dialog.close();
      this.#page.openDraft(draft);
    };
    const details = html("span", { class: "muted" }, WHEN.format(saved), " · ", sentence);
    const opener = button([html("code", null, grammar), details], open, { class: "draft" });
    // The row stays until the list is drawn again, so that a slip can be taken back.
    let forgotten = null;
    const toggle = async ({ target }) => {
      const draft = forgotten;
      forgotten = draft ? null : await getDraft(id);
      await (draft ? saveDraft(draft) : forgetDraft(id));
      opener.disabled = !draft;
      target.textContent = draft ? "Forget" : "Restore";
    };
    return html("li", null, opener, button("Forget", toggle, { class: "quiet" }));
  }
}

const showProblem = ({ detail }) => fill(byId("stored-problem"), detail);

/**
 * The service tells which notation and start a grammar has, but not whether it was stored with
 * them. Its id does, since that covers both.
 */
async function storedSource(name, signal) {
  const { grammar_id: id } = await call(`v1/names/${encodeURIComponent(name)}`, null, signal);
  const { grammar, lexicon, format, start } = await call(`v1/grammars/${id}`, null, signal);
  const plain = { grammar, lexicon, format: null, start: null };
  for (const source of [plain, { ...plain, format }, { ...plain, start }]) {
    const request = { ...source, sentence: "", include: [] };
    const answer = await call("v1/parse", request, signal).catch(() => null);
    if (answer?.grammar_id === id) return source;
  }
  return { grammar, lexicon, format, start };
}

/** Decode a file as the service would: UTF-16 by its mark, else UTF-8, else Latin-1. */
function decoded(bytes) {
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes);
  }
}
