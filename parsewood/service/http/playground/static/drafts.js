// The user's work, kept in the browser. A draft is `{ id, saved, fields }`.
//
// Drafts live in IndexedDB, which holds grammars of any size. A page that is closing cannot wait
// for that, so it leaves its last changes in localStorage, and the next page takes them over.

import { clipped } from "./format.js";
import { withStorage } from "./storage.js";

const MOST_DRAFTS = 50;
const RESCUED = "parsewood-draft-";

// Those of this visit, which so outlast an example even if the browser keeps nothing.
const held = new Map();
let database;

/** Whether the draft is now safe. The oldest makes room for it. */
export async function saveDraft(draft) {
  held.set(draft.id, draft);
  const isSaved = await transact("readwrite", async (summaries, contents) => {
    const stored = newestFirst(await resultOf(summaries.getAll()));
    if (stored.some(({ id, saved }) => id === draft.id && saved > draft.saved)) return true;
    const others = stored.filter(({ id }) => id !== draft.id);
    for (const { id } of others.slice(MOST_DRAFTS - 1)) {
      held.delete(id);
      summaries.delete(id);
      contents.delete(id);
    }
    summaries.put(summaryOf(draft));
    contents.put(draft);
    return true;
  });
  if (isSaved && rescued(RESCUED + draft.id)?.saved <= draft.saved) dropRescued(draft.id);
  return Boolean(isSaved);
}

/** Keep a draft without waiting, and say whether that worked. */
export function rescueDraft(draft) {
  const write = (storage) => storage.setItem(RESCUED + draft.id, JSON.stringify(draft));
  return withStorage("localStorage", write) !== null;
}

export async function recoverDrafts() {
  const keys = withStorage("localStorage", Object.keys) ?? [];
  const drafts = keys.filter((key) => key.startsWith(RESCUED)).map(rescued);
  await Promise.all(drafts.filter(Boolean).map(saveDraft));
}

export async function getDraft(id) {
  const stored = await transact("readonly", (_, contents) => resultOf(contents.get(id)));
  return newestFirst([held.get(id), stored].filter(Boolean))[0] ?? null;
}

/** `{ id, saved, grammar, sentence }` for each draft, with only the start of its texts. */
export async function listDrafts() {
  const stored = await transact("readonly", (summaries) => resultOf(summaries.getAll()));
  const unstored = [...held.values()].filter(({ id }) => !stored?.some((each) => each.id === id));
  return newestFirst([...(stored ?? []), ...unstored.map(summaryOf)]);
}

export async function forgetDraft(id) {
  held.delete(id);
  dropRescued(id);
  await transact("readwrite", (...stores) => stores.forEach((store) => store.delete(id)));
}

const newestFirst = (drafts) => drafts.sort((one, other) => other.saved - one.saved);

const rescued = (key) => withStorage("localStorage", (storage) => JSON.parse(storage.getItem(key)));

const dropRescued = (id) =>
  withStorage("localStorage", (storage) => storage.removeItem(RESCUED + id));

function summaryOf({ id, saved, fields: { grammar, sentence, lattice } }) {
  const firstRule = grammar.match(/^[ \t]*([^\s#;/%].*)/m)?.[1] ?? grammar;
  return { id, saved, grammar: clipped(firstRule, 80), sentence: clipped(sentence ?? lattice, 80) };
}

/** What `work(summaries, contents)` gives once it is committed, or null if the database fails. */
async function transact(mode, work) {
  try {
    const transaction = (await (database ??= open())).transaction(["summaries", "contents"], mode);
    const committed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = reject;
    });
    const stores = ["summaries", "contents"].map((name) => transaction.objectStore(name));
    return (await Promise.all([work(...stores), committed]))[0];
  } catch {
    return null;
  }
}

function open() {
  const request = indexedDB.open("parsewood", 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("summaries", { keyPath: "id" });
    request.result.createObjectStore("contents", { keyPath: "id" });
  };
  return resultOf(request);
}

function resultOf(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}
