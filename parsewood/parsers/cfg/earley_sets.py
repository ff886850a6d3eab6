# cython: infer_types=True
"""Earley's recognizer (Earley 1970), for any context-free grammar.

Predict   [A -> α • B β, i, j], B can begin with w[j]    =>  [B -> • γ, j, j]
Scan      [A -> α • w[j] β, i, j]                        =>  [A -> α w[j] • β, i, j+1]
Complete  [A -> α • B β, i, k], [B, k, j]                =>  [A -> α B • β, i, j]
Skip      [A -> α • B β, i, j], B is nullable            =>  [A -> α B • β, i, j]
Goal      [S, 0, n]

Skip is Aycock and Horspool's (2002). A run of completions that has only one way to go is taken in
one step (Leo 1991). Time O(n^3), O(n^2) if the grammar is unambiguous, and O(n) on lists.

Leo's shortcut misses lists such as `L -> A L | B L`, which would end anew at each token. So once a
set has cost more than looking ahead would, Complete also requires that w[j] can follow B.

A *goal* is a nonterminal predicted at a position, with the *entries* that wait for it there. The
token at a position is a goal too, so to scan is to complete it. A *constituent* is a goal that has
been met, and a *link* is a backpointer of an item or a constituent.
"""

from math import inf

from parsewood.parsers.cfg.lookahead import Lookahead
from parsewood.parsers.cfg.trie import Trie
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import Floats, Ints, group_by, ints, large_ints
from parsewood.parsers.forest.forest import NONE, TOKEN
from parsewood.parsers.grammar.compiled import START
from parsewood.parsers.lexer.sentence import Sentence

_IDLE = -2  # a constituent that is not on the agenda
_FIRST_SLOTS = 256
_STIR, _HALF_WORD = 0x61C88647, 0xFFFFFFFF


class EarleySets:
    """With `dense`, links are not kept: each item has its best weight, and `relink` finds links
    again for the spans that are read. That needs O(n^2) memory where links would need O(n^3).
    """

    def __init__(self, trie: Trie, sentence: Sentence, dense: bool, budget: Budget) -> None:
        self.trie = trie
        self.budget = budget
        self.dense = dense
        self.linking = not dense
        self.length = len(sentence)
        self.matches_at, self.matches = sentence.at, sentence.terminals
        self.position = 0
        self.completions = 0
        self.goal_symbol, self.goal_origin, self.goal_entries = Ints(), Ints(), Ints()
        self.goal_top = Ints()  # where Leo's chain from this goal ends
        self.goal_met_at, self.goal_met = Ints(), Ints()  # its latest constituent, and its end
        self.entry_state, self.entry_item = Ints(), Ints()
        self.item_state, self.item_goal, self.item_link = Ints(), Ints(), Ints()
        self.item_best = Floats()
        self.constituent_goal, self.constituent_link, self.constituent_next = Ints(), Ints(), Ints()
        self.constituent_best = Floats()
        self.link_state, self.link_item, self.link_child = Ints(), Ints(), Ints()
        self.link_next = Ints()
        self.items_at, self.constituents_at = ints(self.length + 2), ints(self.length + 2)
        self._agenda = ints(self.length + 1 if dense else 1, NONE)
        self._slots, self._slots_used = ints(_FIRST_SLOTS, NONE), 0
        self._next = Lookahead(trie, sentence, budget)
        self._holding, self._held = False, Ints()  # constituents that the token cannot follow
        self._goal_of = ints(self.trie.nonterminals, NONE)
        self._first_goal = 0
        self._new_goal, self._new_state, self._new_item = Ints(), Ints(), Ints()
        self._stack = Ints()
        self.goal_entries.push(0)

    def recognize(self, patience: int) -> bool:
        """Read tokens until one cannot be read; `position` then tells how many were.

        Gives up, returning False, once there are over `patience` links and they far outnumber
        what they link.
        """
        self._goal(START)
        self._look_ahead()
        while self.position < self.length:
            token = self._predict()
            if self.goal_entries.data[token] == self.goal_entries.data[token + 1]:
                self._release_held()
                break
            self.position += 1
            self._first_goal = self.goal_symbol.size
            self._slots_used = 0
            self.items_at[self.position] = self.item_state.size
            self.constituents_at[self.position] = self.constituent_goal.size
            self._complete_token(token)
            linked = self.item_state.size + self.constituent_goal.size
            if self.link_next.size > max(patience, 2 * linked) and not self.dense:
                return False
        self.items_at[self.position + 1] = self.item_state.size
        self.constituents_at[self.position + 1] = self.constituent_goal.size
        return True

    def spans_prefix(self) -> bool:
        """Whether the tokens that were read form a sentence."""
        if self.position == 0:
            return self.trie.is_nullable(START)
        return self.goal_met_at.data[0] == self.position

    def expected(self) -> list[int]:
        """The terminals that can follow the tokens that were read, ascending."""
        trie = self.trie
        seen = ints(len(trie.parent))
        found = ints(len(trie.corners_at) - 1)
        for item in range(self.items_at[self.position], self.items_at[self.position + 1]):
            self._stack.push(self.item_state.data[item])
        while self._stack.size:
            state = self._stack.pop()
            if seen[state]:
                continue
            seen[state] = 1
            self.budget.spend(8)
            for edge in range(trie.calls_at[state], trie.calls_at[state + 1]):
                self._stack.push(trie.callees[edge])
            for edge in range(trie.skips_at[state], trie.skips_at[state + 1]):
                self._stack.push(trie.skips[edge])
            for edge in range(trie.scans_at[state], trie.scans_at[state + 1]):
                found[trie.label[trie.scans[edge]]] = 1
        first = trie.nonterminals
        return [label - first for label in range(first, len(found)) if found[label]]

    def relink(self, origin: int, end: int) -> None:
        """In dense sets, link the items and constituents of one span by completing them again."""
        self.linking = True
        self.position = end
        self._slots, self._slots_used = ints(_FIRST_SLOTS, NONE), 0
        first, last = self.items_at[end], self.items_at[end + 1]
        for item in range(first, last):
            if self.origin(item) == origin:
                self._keep(self._slot(self.item_state.data[item], self.item_goal.data[item]), item)
                self._stack.push(item)
        for child in range(self.constituents_at[end], self.constituents_at[end + 1]):
            self.recall(child, end)
        self._skip_all()
        for child in range(self.constituents_at[end], self.constituents_at[end + 1]):
            goal = self.constituent_goal.data[child]
            entry = self._first_entry(goal, origin)
            while entry < self.goal_entries.data[goal + 1]:
                if self.origin(self.entry_item.data[entry]) != origin:
                    break
                self._advance(
                    self.entry_state.data[entry], self.entry_item.data[entry], child, -inf
                )
                entry += 1
            self.budget.spend(16)
        self.budget.spend(last - first)

    def origin(self, item: int) -> int:
        return self.goal_origin.data[self.item_goal.data[item]]

    def recall(self, constituent: int, end: int) -> None:
        """Make a constituent the latest of its goal, which is how it is looked up."""
        goal = self.constituent_goal.data[constituent]
        self.goal_met_at.data[goal] = end
        self.goal_met.data[goal] = constituent

    def add_constituent(self, goal: int, end: int, best: float) -> int:
        self.constituent_link.push(NONE)
        self.constituent_next.push(_IDLE)
        self.constituent_best.push(best)
        constituent = self.constituent_goal.push(goal)
        self.recall(constituent, end)
        return constituent

    def link(self, heads: Ints, owner: int, state: int, item: int, child: int) -> None:
        """`item` and then `child` lead to `state`. A child of NONE is an empty constituent.

        A state of NONE marks Leo's shortcut from `child` to the top of its chain.
        """
        self.link_state.push(state)
        self.link_item.push(item)
        self.link_child.push(child)
        heads.data[owner] = self.link_next.push(heads.data[owner])

    def _look_ahead(self) -> None:
        """The last set is left whole, since it tells what can come next."""
        self._held.size = 0
        self._holding = self._next.knows_followers and self.position < self.length
        if self.position < self.length:
            self._next.read(self.position)

    def _complete_token(self, token: int) -> None:
        earlier = self.completions
        self._look_ahead()
        self._meet(token, 0.0)
        self._complete_all()
        is_costly = self.completions - earlier > len(self.trie.calls)
        if is_costly and not (self.dense or self._next.knows_followers):
            self._next.learn_followers()

    def _release_held(self) -> None:
        """Finish a set that has turned out to be the last."""
        self._holding = False
        while self._held.size:
            self._complete(self._held.pop())
        self._complete_all()

    def _predict(self) -> int:
        """Make this set's items wait for what can come next. Returns the goal of the token."""
        token = self._add_goal(TOKEN)
        first, found = self.items_at[self.position], self.item_state.size
        if self.dense:
            self._wait_by_origin(first, found)
            first = found
        while first < self.item_state.size:
            self._wait(first, token)
            first += 1
        self._file_entries()
        return token

    def _wait_by_origin(self, first: int, last: int) -> None:
        """Sorted entries let `relink` search them."""
        token = self.goal_symbol.size - 1
        origins = ints(last - first)
        for item in range(first, last):
            origins[item - first] = self.origin(item)
        order = group_by(origins, self.position + 1)[1]
        for place in range(last - first):
            self._wait(first + order[place], token)

    def _wait(self, item: int, token: int) -> None:
        trie = self.trie
        state = self.item_state.data[item]
        self.budget.spend(16 + trie.calls_at[state + 1] - trie.calls_at[state])
        for edge in range(trie.calls_at[state], trie.calls_at[state + 1]):
            if self._next.begins[trie.callees[edge]] == self.position:
                self._add_entry(self._goal(trie.callees[edge]), trie.calls[edge], item)
        if trie.scans_at[state] != trie.scans_at[state + 1]:
            for match in range(self.matches_at[self.position], self.matches_at[self.position + 1]):
                target = trie.scan(state, self.matches[match])
                if target != NONE:
                    self._add_entry(token, target, item)

    def _goal(self, symbol: int) -> int:
        if self._goal_of[symbol] < self._first_goal:
            self._goal_of[symbol] = self._add_goal(symbol)
            root = self._add_item(symbol, self._goal_of[symbol], 0.0)
            if self.trie.skips_at[symbol] != self.trie.skips_at[symbol + 1]:
                self._stack.push(root)
                self._skip_all()
        return self._goal_of[symbol]

    def _add_goal(self, symbol: int) -> int:
        self.goal_origin.push(self.position)
        self.goal_entries.push(0)
        self.goal_top.push(NONE)
        self.goal_met_at.push(NONE)
        self.goal_met.push(NONE)
        return self.goal_symbol.push(symbol)

    def _add_entry(self, goal: int, state: int, item: int) -> None:
        self.goal_entries.data[goal + 1] += 1
        self._new_goal.push(goal)
        self._new_state.push(state)
        self._new_item.push(item)

    def _file_entries(self) -> None:
        """Put each goal's entries side by side, and find where Leo's chains end."""
        at = self.goal_entries
        total = self.entry_state.extend(self._new_goal.size, 0)
        self.entry_item.extend(self._new_goal.size, 0)
        # Slot goal + 1 turns from a count into a cursor, which stops at the next goal's start.
        for goal in range(self._first_goal, self.goal_symbol.size):
            total, at.data[goal + 1] = total + at.data[goal + 1], total
        for new in range(self._new_goal.size):
            entry = at.data[self._new_goal.data[new] + 1]
            at.data[self._new_goal.data[new] + 1] += 1
            self.entry_state.data[entry] = self._new_state.data[new]
            self.entry_item.data[entry] = self._new_item.data[new]
        self._new_goal.size = self._new_state.size = self._new_item.size = 0
        if self.dense:
            return
        # Goal 0 is also waited for by the sentence itself, so no chain runs through it.
        for goal in range(max(self._first_goal, 1), self.goal_symbol.size):
            entry = at.data[goal]
            if at.data[goal + 1] == entry + 1 and self._only_completes(goal, entry):
                parent = self.item_goal.data[self.entry_item.data[entry]]
                top = self.goal_top.data[parent]
                self.goal_top.data[goal] = parent if top == NONE else top

    def _only_completes(self, goal: int, entry: int) -> bool:
        is_token = self.goal_symbol.data[goal] == TOKEN
        return not is_token and not self.trie.is_inner[self.entry_state.data[entry]]

    def _complete_all(self) -> None:
        """Weights need the narrow constituents first, so dense sets have an agenda per origin."""
        for origin in range(self.position - 1 if self.dense else 0, -1, -1):
            while self._agenda[origin] != NONE:
                child = self._agenda[origin]
                self._agenda[origin] = NONE
                while child != NONE:
                    following = self.constituent_next.data[child]
                    self.constituent_next.data[child] = _IDLE
                    self._complete(child)
                    child = following

    def _complete(self, child: int) -> None:
        goal = self.constituent_goal.data[child]
        if self._holding and not self._precedes_token(self.goal_symbol.data[goal]):
            self._held.push(child)
            return
        first, last = self.goal_entries.data[goal], self.goal_entries.data[goal + 1]
        self.completions += last - first
        self.budget.spend(8 * (1 + last - first))
        if self.goal_top.data[goal] != NONE:
            top = self._meet(self.goal_top.data[goal], 0.0)
            self.link(self.constituent_link, top, NONE, NONE, child)
            return
        best = self.constituent_best.data[child]
        for entry in range(first, last):
            item = self.entry_item.data[entry]
            self._advance(
                self.entry_state.data[entry], item, child, self.item_best.data[item] + best
            )
        self._skip_all()

    def _precedes_token(self, symbol: int) -> bool:
        return symbol == TOKEN or self._next.precedes[symbol] == self.position

    def _skip_all(self) -> None:
        trie = self.trie
        while self._stack.size:
            item = self._stack.pop()
            state = self.item_state.data[item]
            self.budget.spend(8 * (1 + trie.skips_at[state + 1] - trie.skips_at[state]))
            for edge in range(trie.skips_at[state], trie.skips_at[state + 1]):
                best = self.item_best.data[item] + trie.empty[trie.label[trie.skips[edge]]]
                self._advance(trie.skips[edge], item, NONE, best)

    def _advance(self, state: int, item: int, child: int, best: float) -> None:
        """Move the dot of `item` over `child`, to `state`."""
        trie = self.trie
        goal = self.item_goal.data[item]
        rule = trie.rule[state]
        if rule != NONE and self.goal_origin.data[goal] != self.position:
            whole = self._meet(goal, best + trie.weights[rule])
            if self.linking:
                self.link(self.constituent_link, whole, state, item, child)
        if trie.is_inner[state]:
            self._move(state, goal, item, child, best)

    def _move(self, state: int, goal: int, item: int, child: int, best: float) -> None:
        trie = self.trie
        slot = self._slot(state, goal)
        moved = self._slots[slot]
        if moved < self.items_at[self.position]:
            moved = self._add_item(state, goal, best)
            self._keep(slot, moved)
            changed = True
        else:
            changed = self.dense and best > self.item_best.data[moved]
            if changed:
                self.item_best.data[moved] = best
        if changed and trie.skips_at[state] != trie.skips_at[state + 1]:
            self._stack.push(moved)
        # After one symbol there is only one link. Keeping it spares `relink` most of its calls.
        if self.linking or (changed and trie.parent[state] < trie.nonterminals):
            self.link(self.item_link, moved, state, item, child)

    def _meet(self, goal: int, best: float) -> int:
        """The constituent of `goal` that ends here. It goes on the agenda if new or improved."""
        if self.goal_met_at.data[goal] != self.position:
            constituent = self.add_constituent(goal, self.position, best)
        else:
            constituent = self.goal_met.data[goal]
            if not self.dense or best <= self.constituent_best.data[constituent]:
                return constituent
            self.constituent_best.data[constituent] = best
        if self.constituent_next.data[constituent] == _IDLE:
            origin = self.goal_origin.data[goal] if self.dense else 0
            self.constituent_next.data[constituent] = self._agenda[origin]
            self._agenda[origin] = constituent
        return constituent

    def _add_item(self, state: int, goal: int, best: float) -> int:
        self.item_goal.push(goal)
        self.item_link.push(NONE)
        self.item_best.push(best)
        return self.item_state.push(state)

    def _slot(self, state: int, goal: int) -> int:
        """Where this set's hash table has an item, or would. Earlier sets' items count as gaps."""
        mask = len(self._slots) - 1
        slot = (((state * _STIR + goal) & _HALF_WORD) * _STIR >> 24) & mask
        while True:
            item = self._slots[slot]
            if item < self.items_at[self.position] or (
                self.item_state.data[item] == state and self.item_goal.data[item] == goal
            ):
                return slot
            slot = (slot + 1) & mask

    def _keep(self, slot: int, item: int) -> None:
        self._slots[slot] = item
        self._slots_used += 1
        if 3 * self._slots_used > len(self._slots):
            self._rehash()

    def _rehash(self) -> None:
        old = self._slots
        self._slots = large_ints(4 * len(old), NONE, self.budget)
        for slot in range(len(old)):
            self.budget.spend(2)
            item = old[slot]
            if item >= self.items_at[self.position]:
                state, goal = self.item_state.data[item], self.item_goal.data[item]
                self._slots[self._slot(state, goal)] = item

    def _first_entry(self, goal: int, origin: int) -> int:
        low, high = self.goal_entries.data[goal], self.goal_entries.data[goal + 1]
        while low < high:
            middle = (low + high) >> 1
            if self.origin(self.entry_item.data[middle]) < origin:
                low = middle + 1
            else:
                high = middle
        return low
