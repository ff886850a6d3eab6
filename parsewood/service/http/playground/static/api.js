// Calls to the public API.

import { withStorage } from "./storage.js";

const PROBLEM_TYPE = "urn:parsewood:problem:";
const KEY_ITEM = "parsewood-api-key";
// Decoding more than this would hold up the page for longer than anyone could use the result.
const LARGEST_ANSWER_MB = 16;

let key = withStorage("sessionStorage", (storage) => storage.getItem(KEY_ITEM)) ?? "";

/** A problem document from the service, or one of the same shape made up here. */
export class Problem extends Error {
  constructor(members) {
    super(members.detail);
    Object.assign(this, members);
  }
}

export const apiKey = () => key;

export function setApiKey(value) {
  key = value;
  withStorage("sessionStorage", (storage) => storage.setItem(KEY_ITEM, value));
}

/** GET the path, or POST `body` to it. Throws a `Problem`, or the signal's reason. */
export async function call(path, body, signal) {
  const headers = key ? { Authorization: `Bearer ${key}` } : {};
  const posting = body && {
    method: "POST",
    headers: { ...headers, "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  try {
    return await decode(await fetch(path, { headers, signal, ...posting }));
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof Problem) throw error;
    throw new Problem({
      code: "unreachable",
      title: "No answer",
      detail: "The service cannot be reached. Check that it is running.",
    });
  }
}

/** A line of work in which only the newest request counts. Starting one cancels the one before. */
export class Latest {
  #controller = null;

  cancel() {
    this.#controller?.abort();
  }

  /** Give what `ask(signal)` finds to `onAnswer`, or its problem to `onProblem`, unless stale. */
  async run(ask, onAnswer, onProblem) {
    this.cancel();
    const { signal } = (this.#controller = new AbortController());
    try {
      const answer = await ask(signal);
      if (!signal.aborted) onAnswer(answer);
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Problem)) throw error;
      onProblem(error);
    }
  }
}

async function decode(response) {
  const content = parsedJson(response.body ? await readCapped(response) : "");
  if (response.ok && content) return content;
  if (!content?.type?.startsWith?.(PROBLEM_TYPE)) {
    throw new Problem({
      code: "unreachable",
      title: `Status ${response.status}`,
      detail:
        "Something between this page and the service, such as a proxy, answered instead. " +
        "The service may be down or restarting.",
    });
  }
  throw new Problem(content.code === "unauthorized" ? { ...content, ...aboutKey() } : content);
}

function aboutKey() {
  return key
    ? { title: "Wrong API key", detail: "The service does not accept the key that you entered." }
    : { title: "API key needed", detail: "This service answers only those who have a key." };
}

function parsedJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

async function readCapped(response) {
  const reader = response.body.getReader();
  const chunks = [];
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    chunks.push(read.value);
    size += read.value.length;
    if (size > LARGEST_ANSWER_MB * 2 ** 20) {
      await reader.cancel();
      throw new Problem({
        code: "too_large_to_show",
        title: "Too large to show",
        detail: `The answer is over ${LARGEST_ANSWER_MB} MB. “Copy as curl” fetches all of it.`,
      });
    }
  }
  return new Blob(chunks).text();
}
