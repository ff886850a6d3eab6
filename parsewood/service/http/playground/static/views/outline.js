// A tree as an outline that folds. A node's children are drawn when it is first opened.

import { html, inBatches, ruleTextKeys } from "../dom.js";
import { clipped } from "../format.js";

const ROWS_AT_FIRST = 60;
const BATCH = 100;
const LONGEST_EXCERPT = 120;
// A list is a chain of nodes of one symbol. One this long is shown flat, and not as stairs.
const LONG_CHAIN = 12;

export function drawOutline({ flat, tokens }, input) {
  const opened = openAtFirst(flat);
  const nodes = new WeakMap();

  function textOf({ start, end }) {
    const last = Math.min(end, start + LONGEST_EXCERPT + 1);
    return clipped(
      tokens?.slice(start, last).join(" ") ?? input.slice(start, last),
      LONGEST_EXCERPT,
    );
  }

  function row(tag, node, remark) {
    const name = node.label ?? node.symbol ?? node.terminal;
    const text = node.spans?.length > 1 ? piecesOf(node) : textOf(node) || "ε";
    const content = [name && html("b", null, name), remark, html("span", null, text)];
    const element = html(tag, { class: "row", tabindex: -1 }, content);
    nodes.set(element, node);
    return element;
  }

  function piecesOf(node) {
    return input
      .rangesOfNode(node)
      .map(([start, end]) => textOf({ start, end }))
      .join(" … ");
  }

  function draw(node) {
    if (isLeaf(node, flat)) return row("div", node);
    const { children, depth } = unchained(node, flat);
    const remark = depth > 1 && html("small", null, `nested ${depth.toLocaleString("en")} deep`);
    const details = html("details", { open: opened.has(node) }, row("summary", node, remark));
    const unfold = () => {
      if (!details.open || details.children.length > 1) return;
      details.append(inBatches(html("div"), children, BATCH, draw));
    };
    details.addEventListener("toggle", unfold);
    unfold();
    return details;
  }

  const outline = html("div", { class: "canvas outline", onkeydown: foldByKey }, draw(flat[0]));
  return input.followPointer(ruleTextKeys(outline, ".row"), (element) =>
    nodes.has(element) ? input.rangesOfNode(nodes.get(element)) : null,
  );
}

function foldByKey(event) {
  if (!event.target.matches("summary") || !["ArrowLeft", "ArrowRight"].includes(event.key)) return;
  const details = event.target.parentElement;
  if (details.open === (event.key === "ArrowRight")) return;
  details.open = !details.open;
  event.preventDefault();
}

/** A token, or a node that has no more than one token and no name for it. */
function isLeaf({ children = [] }, flat) {
  const [only] = children.map((index) => flat[index]);
  return !only || (children.length === 1 && "token" in only && !only.terminal);
}

/** Level by level, each node whose children still fit. */
function openAtFirst(flat) {
  const opened = new Set();
  const rows = [flat[0]];
  for (const node of rows) {
    if (isLeaf(node, flat)) continue;
    const { children } = unchained(node, flat);
    const fits = rows.length + children.length <= ROWS_AT_FIRST;
    if (fits || rows.length === opened.size + 1) opened.add(node);
    if (fits) rows.push(...children);
  }
  return opened;
}

/** A node's children, or those of the whole chain that it begins. */
function unchained(node, flat) {
  const childrenOf = (parent) => parent.children.map((index) => flat[index]);
  const [before, after] = [[], []];
  let link = node;
  for (;;) {
    const children = childrenOf(link);
    const same = children.filter((child) => child.symbol === node.symbol);
    if (same.length !== 1 || node.features) break;
    link = same[0];
    before.push(children.slice(0, children.indexOf(link)));
    after.push(children.slice(children.indexOf(link) + 1));
  }
  if (before.length + 1 < LONG_CHAIN) return { children: childrenOf(node), depth: 1 };
  const children = [before, childrenOf(link), after.reverse()].flat(2);
  return { children, depth: before.length + 1 };
}
