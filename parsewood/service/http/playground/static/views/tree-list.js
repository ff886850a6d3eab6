// A sentence's trees, of which the service sends as many as are asked for, from the first on.

import { Problem } from "../api.js";
import { howMany } from "../format.js";
import { toast } from "../toast.js";

const GROWTH = 4;
const USUAL_LIMIT = 1000;
const TOO_MUCH = ["too_large_to_show", "budget_exceeded"];

export class TreeList {
  trees;
  /** Null while there may be more, then "all", or "limit" if the service gives no more. */
  end = null;
  #count;
  #page;
  #formats;
  #most;
  #fetching = null;

  /** `request` is what the view asked for. */
  constructor(answer, request, page) {
    this.#count = answer.tree_count;
    this.#page = page;
    this.#formats = request.tree_formats.filter((name) => name !== "latex");
    this.#most = page.limits?.max_trees ?? USUAL_LIMIT;
    this.#take(answer, request.max_trees ?? 10);
  }

  /** How many trees there are, in words. Several derivations may have given one tree. */
  get total() {
    const known = howMany(String(this.trees.length));
    if (this.end === "all") return known;
    return this.#count ? howMany(this.#count) : `${known} or more`;
  }

  /** Why the list is shorter than the count, if it is. */
  get shortfall() {
    const known = howMany(String(this.trees.length));
    if (this.end === "limit") return `The list stops at tree ${known}.`;
    if (this.end === null || [null, String(this.trees.length)].includes(this.#count)) return null;
    return `The count is of derivations, and several of them give the same tree.`;
  }

  /** The highest index that may have a tree. */
  get last() {
    const most = this.end
      ? this.trees.length
      : Math.min(this.#most, Number(this.#count) || Infinity);
    return most - 1;
  }

  /** Fetch until there is a tree at `index`, or no more will come. One request runs at a time. */
  async reach(index) {
    while (index >= this.trees.length && !this.end) {
      this.#fetching ??= this.#fetch(index).finally(() => (this.#fetching = null));
      if (!(await this.#fetching)) return;
    }
  }

  /** A format of a tree, which is fetched if it did not come with it. Null if that fails. */
  async format(index, name) {
    const tree = this.trees[index];
    tree[name] ??= (await this.#ask(index + 1, [name]).catch(report))?.trees[index]?.[name];
    return tree[name] ?? null;
  }

  /** Whether to go on. If so many trees are too much for one answer, the list ends sooner. */
  async #fetch(index) {
    const wanted = Math.min(Math.max(GROWTH * this.trees.length, index + 1), this.#most);
    try {
      this.#take(await this.#ask(wanted, this.#formats), wanted);
    } catch (error) {
      if (!TOO_MUCH.includes(error.code)) return report(error);
      this.#most = Math.floor(wanted / GROWTH);
      if (this.#most <= this.trees.length) this.end = "limit";
    }
    return true;
  }

  #take({ trees, warnings }, wanted) {
    this.trees = trees;
    const wasCut =
      trees.length >= this.#most || warnings.some(({ code }) => code === "trees_left_out");
    if (String(trees.length) === this.#count) this.end = "all";
    else if (wasCut) this.end = "limit";
    else if (trees.length < wanted) this.end = "all";
  }

  #ask(count, formats) {
    return this.#page.ask({ include: ["trees"], max_trees: count, tree_formats: formats });
  }
}

function report(error) {
  if (error instanceof Problem) toast(error.detail);
  else if (error.name !== "AbortError") throw error;
}
