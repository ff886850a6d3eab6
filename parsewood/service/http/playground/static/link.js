// The page's state as the fragment of its address, which a browser sends to no server.
//
// A state has the `fields` of a request, and a `look`: the view, and the place in each view.

const TEXT_FIELDS = [
  "sentence",
  "lattice",
  "grammar",
  "lexicon",
  "format",
  "start",
  "split",
  "parser",
];
const LOOK = ["view", "tree", "shape", "node", "picks", "min_posterior", "entry", "step"];
// Firefox takes addresses of up to 1 MiB, and Chromium of up to 2.
const LONGEST_FRAGMENT = 1_000_000;

/** The address that restores a state, or null if no address could hold it. */
export function linkTo({ fields, look }) {
  const pairs = [...pairsOf(fields, TEXT_FIELDS), ...pairsOf(look, LOOK)];
  if (fields.ignore_case) pairs.push(["ignore_case", "true"]);
  if (fields.options) pairs.push(["options", JSON.stringify(fields.options)]);
  if (pairs.some(([, value]) => value.length > LONGEST_FRAGMENT)) return null;
  const fragment = new URLSearchParams(pairs).toString();
  return fragment.length > LONGEST_FRAGMENT ? null : new URL(`#${fragment}`, location.href).href;
}

/** The state that this page's address holds, or null if it holds no grammar. */
export function linkedState() {
  const given = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  if (!("grammar" in given)) return null;
  const fields = {
    ...Object.fromEntries(pairsOf(given, TEXT_FIELDS)),
    ignore_case: given.ignore_case === "true",
    options: parsedOptions(given.options),
  };
  return { fields, look: Object.fromEntries(pairsOf(given, LOOK)) };
}

/** A number out of a look, which a link may have garbled. */
export function wholeNumber(value, otherwise) {
  return /^\d{1,9}$/.test(value) ? Number(value) : otherwise;
}

function pairsOf(object, names) {
  return names.filter((name) => object[name] !== undefined).map((name) => [name, object[name]]);
}

function parsedOptions(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null; // Options never change the trees, so a link that was cut short can do without.
  }
}
