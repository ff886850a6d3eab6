// What is on the page, over time: its draft, its entry in the browser's history, and undo.
//
// Whatever is opened becomes a new draft when it is first changed. A tab writes only to drafts that
// it began itself, so it never overwrites another tab's work or that of an earlier visit.

import { byId } from "./dom.js";
import {
  getDraft,
  listDrafts,
  recoverDrafts,
  rescueDraft,
  rescueUnkept,
  saveDraft,
  watchUnkept,
} from "./drafts.js";
import { linkTo, linkedState } from "./link.js";

export class Work {
  #page;
  #draft = null;
  #ownIds = new Set();
  #changes = 0;
  #savedChanges = 0;
  #setAside = null;

  /** `page` can `read()` and `show()` a state `{ fields, look }`, and tell if it `isExample()`. */
  constructor(page) {
    this.#page = page;
    byId("undo").lastElementChild.addEventListener("click", () => this.#undo());
    addEventListener("popstate", () => this.#followHistory());
    addEventListener("pagehide", () => this.#rescue());
    document.addEventListener("visibilitychange", () => this.#rescue());
    addEventListener("beforeunload", (event) => {
      if (!this.#rescue()) event.preventDefault();
    });
    watchUnkept((isAny) => (byId("unkept").hidden = !isAny));
  }

  async start(fallback) {
    await recoverDrafts();
    // A duplicated tab has the same history, but does not begin with a reload.
    const isReload = performance.getEntriesByType("navigation")[0]?.type === "reload";
    if (isReload && history.state?.isOwn) this.#ownIds.add(history.state.draft);
    this.#show((await addressed()) ?? (await latest()) ?? fallback);
  }

  /** Call this at each change, and `record` once the changes pause. */
  changed() {
    this.#changes++;
    this.#offerUndo(null);
    if (this.#ownIds.has(this.#draft?.id)) return;
    this.#begin();
    history.replaceState({ ...history.state, ...this.#whichDraft() }, "");
  }

  record() {
    const state = this.#page.read();
    const entry = { ...this.#whichDraft(), look: state.look };
    history.replaceState(entry, "", linkTo(state) ?? location.pathname);
    this.#save();
  }

  /** Show another state in a new entry of the history. What `isNew` is kept as a draft at once. */
  replace(state, { isNew = false } = {}) {
    this.record();
    this.#setCurrentAside();
    history.pushState(null, "");
    this.#show(state);
    if (!isNew) return;
    this.#begin();
    this.#changes++;
    this.record();
  }

  #begin() {
    const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
    this.#ownIds.add(id);
    this.#draft = { id };
  }

  #whichDraft() {
    return { draft: this.#draft?.id, isOwn: this.#ownIds.has(this.#draft?.id) };
  }

  #show({ draft = null, fields, look }) {
    this.#draft = draft;
    this.#savedChanges = ++this.#changes;
    this.#page.show({ fields, look });
  }

  #snapshot() {
    this.#draft = { ...this.#draft, saved: Date.now(), fields: this.#page.read().fields };
    return this.#draft;
  }

  async #save() {
    const changes = this.#changes;
    if (changes === this.#savedChanges) return;
    await saveDraft(this.#snapshot());
    this.#savedChanges = Math.max(this.#savedChanges, changes);
  }

  /** Keep what `#save` could not, or has not dealt with yet, and say whether that worked. */
  #rescue() {
    const areKept = rescueUnkept();
    return (this.#changes === this.#savedChanges || rescueDraft(this.#snapshot())) && areKept;
  }

  async #followHistory() {
    this.#save();
    const entry = history.state;
    const state = await addressed();
    if (!state) return;
    if (entry) this.#offerUndo(null);
    else this.#setCurrentAside(); // A link was followed.
    this.#show(state);
  }

  /** After several examples in a row, undo still leads back to the user's own work. */
  #setCurrentAside() {
    if (!this.#draft && this.#page.isExample()) return;
    this.#offerUndo({ ...this.#page.read(), draft: this.#draft });
  }

  #undo() {
    this.replace(this.#setAside);
    this.#offerUndo(null);
    byId("grammar").focus();
  }

  #offerUndo(state) {
    this.#setAside = state;
    byId("undo").hidden = state === null;
  }
}

/** The draft of this entry of the history is never older than its address. */
async function addressed() {
  const { draft: id, look } = history.state ?? {};
  const draft = id && (await getDraft(id));
  return draft ? { draft, fields: draft.fields, look } : linkedState();
}

async function latest() {
  const [summary] = await listDrafts();
  const draft = summary && (await getDraft(summary.id));
  return draft && { draft, fields: draft.fields };
}
