// Building elements. Strings only ever become text nodes or attribute values, never markup.

export const byId = (id) => document.getElementById(id);

export const html = (tag, attributes, ...children) =>
  build(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (content, onclick, attributes) =>
  html("button", { type: "button", onclick, ...attributes }, content);

export const note = (...content) => html("p", { class: "note" }, ...content);

/** Replace an element's children. Lists are flattened, and null, undefined and false left out. */
export function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (isPresent(child)) element.append(child);
  }
  return element;
}

/** Draw `items` a batch at a time, so that a list of any length appears at once. */
export function inBatches(container, items, size, draw) {
  let shown = 0;
  const more = button("", () => focusWithin(showBatch()[0]), { class: "more" });

  function showBatch() {
    const batch = items.slice(shown, shown + size).map((item, index) => draw(item, shown + index));
    shown += batch.length;
    more.before(...batch);
    more.textContent = `${(items.length - shown).toLocaleString("en")} more`;
    if (shown === items.length) more.remove();
    return batch;
  }

  container.append(more);
  showBatch();
  return container;
}

const CLEARANCE = 36;

/** Scroll a container, but not the page, to each element in turn. The last ends up in sight. */
export function reveal(container, ...elements) {
  for (const element of elements.filter(Boolean)) {
    const [place, frame] = [element, container].map((each) => each.getBoundingClientRect());
    const beyond = (start, end) => {
      const spare = frame[end] - frame[start] - (place[end] - place[start]);
      const margin = Math.min(Math.max(spare / 2, 0), CLEARANCE);
      return Math.min(
        place[start] - frame[start] - margin,
        Math.max(place[end] - frame[end] + margin, 0),
      );
    };
    container.scrollBy(beyond("left", "right"), beyond("top", "bottom"));
  }
}

/** For a view that is being built: by then it is in the page, and can be measured and scrolled. */
export const onceShown = (callback) => queueMicrotask(callback);

const ARROW_STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/** Make the matching descendants one stop for the Tab key. The arrow keys move among them. */
export function ruleTextKeys(container, selector) {
  const members = () => [...container.querySelectorAll(selector)].filter((each) => !isFolded(each));
  const makeStop = (stop) => {
    for (const member of members()) member.tabIndex = member === stop ? 0 : -1;
  };
  container.addEventListener("focusin", ({ target }) => {
    if (target.matches(selector)) makeStop(target);
  });
  container.addEventListener("keydown", (event) => {
    if (!event.target.matches(selector) || event.altKey || event.metaKey) return;
    if (event.defaultPrevented) return;
    const all = members();
    const ends = { Home: 0, End: all.length - 1 };
    const index = ends[event.key] ?? all.indexOf(event.target) + ARROW_STEPS[event.key];
    if (Number.isNaN(index)) return;
    event.preventDefault();
    all.at(index % all.length).focus();
  });
  makeStop(members()[0]);
  return container;
}

function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

function isFolded(element) {
  return element.closest("details:not([open]) > :not(summary)") !== null;
}

function focusWithin(element) {
  (element.querySelector("button, summary") ?? element).focus();
}

function isPresent(value) {
  return value !== null && value !== undefined && value !== false;
}
