// The user's work, kept in the browser. A draft is `{ id, saved, fields }`.
//
// Drafts live in IndexedDB, which holds grammars of any size. A page that is closing cannot wait
// for that, so it leaves its last changes in localStorage, and the next page takes them over.
// Only the user removes a draft: one that fits in neither store is reported as unkept.

import { clipped } from "./format.js";
import { withStorage } from "./storage.js";

const RESCUED = "parsewood-draft-";

// Those of this visit, which so outlast an example even if the browser keeps nothing.
const held = new Map();
// The ids of those that are only held.
const unkept = new Set();
let onUnkept;
let database;

/** `listener(isAny)` is told whether any draft would be lost with the page. */
export function watchUnkept(listener) {
  onUnkept = listener;
}

export async function saveDraft(draft) {
  held.set(draft.id, draft);
  const isSaved = await transact("readwrite", async (summaries, contents) => {
    const stored = await resultOf(summaries.get(draft.id));
    if (stored?.saved > draft.saved) return true;
    summaries.put(summaryOf(draft));
    contents.put(draft);
    return true;
  });
  if (held.get(draft.id) !== draft) return; // It has been changed or forgotten meanwhile.
  const copy = rescued(RESCUED + draft.id);
  if (isSaved && copy?.saved <= draft.saved) dropRescued(draft.id);
  setKept(draft.id, isSaved || copy?.saved >= draft.saved || rescueDraft(draft));
}

/** Keep a draft without waiting, and say whether that worked. */
export function rescueDraft(draft) {
  const write = (storage) => storage.setItem(RESCUED + draft.id, JSON.stringify(draft));
  return withStorage("localStorage", write) !== null;
}

/** Room may have been made in another tab. Says whether every draft is now kept. */
export function rescueUnkept() {
  for (const id of unkept) setKept(id, rescueDraft(held.get(id)));
  return unkept.size === 0;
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
  const latest = new Map(stored?.map((summary) => [summary.id, summary]));
  for (const draft of held.values())
    if (!(latest.get(draft.id)?.saved > draft.saved)) latest.set(draft.id, summaryOf(draft));
  return newestFirst([...latest.values()]);
}

/** That may make room for the unkept drafts, so they are tried again. */
export async function forgetDraft(id) {
  held.delete(id);
  setKept(id, true);
  dropRescued(id);
  await transact("readwrite", (...stores) => stores.forEach((store) => store.delete(id)));
  await Promise.all([...held.values()].filter((draft) => unkept.has(draft.id)).map(saveDraft));
}

function setKept(id, isKept) {
  if (isKept) unkept.delete(id);
  else unkept.add(id);
  onUnkept?.(unkept.size > 0);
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
