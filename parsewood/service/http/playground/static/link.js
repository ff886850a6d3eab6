// The page's state as the fragment of its address, which a browser sends to no server.

const TEXT_FIELDS = ["sentence", "grammar", "lexicon", "format", "start", "parser", "view"];
// Firefox takes addresses of up to 1 MiB, and Chromium of up to 2.
const LONGEST_FRAGMENT = 1_000_000;

/** The address that restores `state`, or null if no address could hold it. */
export function linkTo(state) {
  const pairs = TEXT_FIELDS.filter((name) => name in state).map((name) => [name, state[name]]);
  if (state.ignore_case) pairs.push(["ignore_case", "true"]);
  if (state.options) pairs.push(["options", JSON.stringify(state.options)]);
  const fragment = new URLSearchParams(pairs).toString();
  return fragment.length > LONGEST_FRAGMENT ? null : new URL(`#${fragment}`, location.href).href;
}

/** The state that this page's address holds, or null if it holds no grammar. */
export function linkedState() {
  const given = new URLSearchParams(location.hash.slice(1));
  if (!given.has("grammar")) return null;
  return {
    ...Object.fromEntries(TEXT_FIELDS.map((name) => [name, given.get(name)])),
    ignore_case: given.get("ignore_case") === "true",
    options: parsedOptions(given.get("options")),
  };
}

function parsedOptions(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null; // Options never change the trees, so a link that was cut short can do without.
  }
}
