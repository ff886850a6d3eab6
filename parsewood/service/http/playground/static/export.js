// Taking things out of the page: the clipboard, a file, a shell command.

import { byId, html } from "./dom.js";
import { toast } from "./toast.js";

// JSON leaves these as they are, but a terminal acts on them or hides them.
const UNSAFE_IN_A_TERMINAL = /[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g;

/** Browsers offer no clipboard over plain HTTP, except on localhost. Then the user copies. */
export async function copy(text, what) {
  try {
    await navigator.clipboard.writeText(text);
    toast(`Copied ${what}`);
  } catch {
    byId("copy-text").value = text;
    byId("copy-dialog").showModal();
    byId("copy-text").select();
  }
}

export function download(text, name, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * The body is a quoted here-document, in which a shell expands nothing. The user's text cannot end
 * it, because JSON keeps each string on one line and within quotes.
 */
export function curlCommand(path, body, needsKey) {
  const address = new URL(path, location.href);
  const json = JSON.stringify(body, null, 2).replace(
    UNSAFE_IN_A_TERMINAL,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const parts = [
    `curl '${(address.origin + address.pathname).replaceAll("'", "%27")}'`,
    "-H 'Content-Type: application/json'",
    ...(needsKey ? ['-H "Authorization: Bearer $PARSEWOOD_API_KEY"'] : []),
    "--data-binary @- <<'JSON'",
  ];
  return `${parts.join(" \\\n  ")}\n${json}\nJSON\n`;
}
