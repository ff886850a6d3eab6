# cython: infer_types=True
"""Each node's derivations, best first and on demand (Huang and Chiang 2005, algorithm 3).

A derivation is an alternative with one derivation for each child. A node's next best is among its
candidates: the alternatives not yet used, and the used derivations with one child stepped on to
that child's next. A derivation that prints like an earlier one of its node is passed over, but is
stepped on all the same.

Cycles need no care, since a derivation's parts are older than it. The exception is a passed-over
derivation that waits for its own node's next: that step is put off until there is one.
"""

from parsewood.parsers.core.vectors import Floats, IntMap, Ints
from parsewood.parsers.forest.fingerprints import Fingerprints
from parsewood.parsers.forest.forest import NONE, ROOT, TOKEN, Forest
from parsewood.parsers.forest.labels import labels_of
from parsewood.parsers.forest.viterbi import Viterbi

_BEST = -2  # as a candidate's child: the child's best derivation, which may not be built yet
_UNBUILT = -2  # as a heap
_BUSY = -2  # as `stuck_at`
_FOR_GOOD = 2**31 - 1  # as `stuck_at`


class Ranking:
    """Derivation d is of `node[d]`, takes `way[d]`, and has the children `left[d]`, `right[d]`.

    Candidates are derivations too, linked into a skew heap for each node. Step 2d moves on the left
    child of derivation d, and step 2d + 1 its right child.
    """

    def __init__(self, forest: Forest) -> None:
        self.forest = forest
        self.viterbi = Viterbi(forest)
        self.node, self.way, self.left, self.right = Ints(), Ints(), Ints(), Ints()
        self.score = Floats()
        self.size = Floats()  # in nodes, which can be exponential in the size of the grammar
        self._following, self._links, self._next_step = Ints(), Ints(), Ints()
        self._best, self._latest, self._heap = Ints(), Ints(), Ints()
        self._steps, self._put_off, self._stuck_at = Ints(), Ints(), Ints()
        self._label_ids = labels_of(forest.grammar, forest.budget).ids
        self._prints, self._seen = Fingerprints(forest.bounds is None), IntMap(forest.budget)
        self._building, self._waiting = Ints(), Ints()
        self._progress = 0

    def first(self) -> int:
        return self._best_of(ROOT)

    def after(self, derivation: int) -> int:
        """The root's next derivation, or NONE."""
        if self._following.data[derivation] == NONE and self._can_try(ROOT):
            self._enter(ROOT)
            while self._waiting.size:
                self._work_on(self._waiting.data[self._waiting.size - 1])
        return self._following.data[derivation]

    def _best_of(self, top: int) -> int:
        forest, building = self.forest, self._building
        self._make_room()
        building.push(top)
        building.push(NONE)
        while building.size:
            forest.budget.spend(32)
            way, node = building.pop(), building.pop()
            if self._best.data[node] != NONE:
                continue
            if way == NONE and forest.symbol.data[node] != TOKEN:
                way = self.viterbi.choice(node)
                self._make_room()
                building.push(node)
                building.push(way)
                self._plan(forest.right.data[way])
                self._plan(forest.left.data[way])
                continue
            derivation = (
                self._unused(node, way) if way != NONE else self._add(node, way, NONE, NONE)
            )
            self._complete(derivation)
            self._best.data[node] = self._latest.data[node] = derivation
        return self._best.data[top]

    def _plan(self, child: int) -> None:
        if child != NONE:
            self._building.push(child)
            self._building.push(NONE)

    def _make_room(self) -> None:
        more = self.forest.symbol.size - self._best.size
        if more:
            self._best.extend(more, NONE)
            self._latest.extend(more, NONE)
            self._heap.extend(more, _UNBUILT)
            self._steps.extend(more, NONE)
            self._put_off.extend(more, NONE)
            self._stuck_at.extend(more, NONE)

    def _add(self, node: int, way: int, left: int, right: int) -> int:
        self.way.push(way)
        self.left.push(left)
        self.right.push(right)
        self.score.push(0.0)
        self.size.push(1.0)
        self._following.push(NONE)
        self._links.extend(2, NONE)
        self._next_step.extend(2, NONE)
        return self.node.push(node)

    def _unused(self, node: int, way: int) -> int:
        """An alternative's best derivation, without building its children."""
        left = NONE if self.forest.left.data[way] == NONE else _BEST
        right = NONE if self.forest.right.data[way] == NONE else _BEST
        derivation = self._add(node, way, left, right)
        self.score.data[derivation] = self.viterbi.best_through(way)
        return derivation

    def _complete(self, derivation: int) -> None:
        """Give a derivation its children, which must be built, and its score, size and print."""
        forest = self.forest
        node, way = self.node.data[derivation], self.way.data[derivation]
        if self.left.data[derivation] == _BEST:
            self.left.data[derivation] = self._best.data[forest.left.data[way]]
        if self.right.data[derivation] == _BEST:
            self.right.data[derivation] = self._best.data[forest.right.data[way]]
        left, right = self.left.data[derivation], self.right.data[derivation]
        self._prints.join(derivation, left, right)
        symbol = forest.symbol.data[node]
        if symbol == TOKEN:
            self._prints.wrap(derivation, forest.start.data[node], True)
            return
        self._total(derivation)
        if symbol >= 0 and self._label_ids[symbol] != NONE:
            self._prints.wrap(derivation, self._label_ids[symbol], False)

    def _total(self, derivation: int) -> None:
        score, size = 0.0, 1.0
        left, right = self.left.data[derivation], self.right.data[derivation]
        if left != NONE:
            score, size = self.score.data[left], size + self.size.data[left]
        if right != NONE:
            score, size = score + self.score.data[right], size + self.size.data[right]
        self.score.data[derivation] = score + self.viterbi.weight(self.way.data[derivation])
        self.size.data[derivation] = size

    def _can_try(self, node: int) -> bool:
        """A node that found nothing is not asked again until some other node has."""
        stuck_at = self._stuck_at.data[node]
        is_token = self.forest.symbol.data[node] == TOKEN
        return stuck_at != _BUSY and stuck_at < self._progress and not is_token

    def _enter(self, node: int) -> None:
        self._waiting.push(node)
        self._stuck_at.data[node] = _BUSY
        while self._put_off.data[node] != NONE:
            self._push_step(self._steps, node, self._pop_step(self._put_off, node))
        if self._heap.data[node] != _UNBUILT:
            return
        best = self._best.data[node]
        self._heap.data[node] = NONE
        self._is_new(best)
        self._add_steps(best)
        for way in range(self.forest.first.data[node], self.forest.last.data[node]):
            if way != self.way.data[best]:
                self.forest.budget.spend(32)
                self._offer(self._unused(node, way))

    def _work_on(self, node: int) -> None:
        """One move towards the next derivation of the node on top of the stack."""
        self.forest.budget.spend(32)
        if self._needs_step(node):
            self._take_step(node)
        elif self._heap.data[node] == NONE:
            is_done = self._put_off.data[node] == NONE
            self._stuck_at.data[self._waiting.pop()] = _FOR_GOOD if is_done else self._progress
        else:
            derivation = self._pop_candidate(node)
            if self._is_new(derivation):
                self._following.data[self._latest.data[node]] = derivation
                self._latest.data[node] = derivation
                self._stuck_at.data[self._waiting.pop()] = NONE
                self._progress += 1

    def _needs_step(self, node: int) -> bool:
        """No step gains, so it can wait while a candidate ties. Without weights, all of them do."""
        step, top = self._steps.data[node], self._heap.data[node]
        return step != NONE and (top == NONE or self.score.data[top] < self.score.data[step >> 1])

    def _take_step(self, node: int) -> None:
        step = self._steps.data[node]
        source = step >> 1
        left, right = self.left.data[source], self.right.data[source]
        child = right if step & 1 else left
        following = self._following.data[child]
        if following == NONE and self._can_try(self.node.data[child]):
            self._enter(self.node.data[child])
            return
        self._pop_step(self._steps, node)
        if following != NONE:
            left, right = (left, following) if step & 1 else (following, right)
            candidate = self._add(node, self.way.data[source], left, right)
            self._total(candidate)
            self._offer(candidate)
        elif self._stuck_at.data[self.node.data[child]] != _FOR_GOOD:
            self._push_step(self._put_off, node, step)

    def _add_steps(self, derivation: int) -> None:
        """The left child moves only while the right is at its best, so no pair comes up twice."""
        node = self.node.data[derivation]
        left, right = self.left.data[derivation], self.right.data[derivation]
        if right == NONE:
            return
        is_at_best = right == self._best.data[self.node.data[right]]
        moves_left = is_at_best and left != NONE and self.way.data[left] != NONE
        # The step on top may spare the other, so it should be the one into the narrower child.
        is_left_on_top = moves_left and self._width(left) < self._width(right)
        if moves_left and not is_left_on_top:
            self._push_step(self._steps, node, 2 * derivation)
        if self.way.data[right] != NONE:
            self._push_step(self._steps, node, 2 * derivation + 1)
        if is_left_on_top:
            self._push_step(self._steps, node, 2 * derivation)

    def _width(self, derivation: int) -> int:
        node = self.node.data[derivation]
        return self.forest.end.data[node] - self.forest.start.data[node]

    def _push_step(self, heads: Ints, node: int, step: int) -> None:
        self._next_step.data[step] = heads.data[node]
        heads.data[node] = step

    def _pop_step(self, heads: Ints, node: int) -> int:
        step = heads.data[node]
        heads.data[node] = self._next_step.data[step]
        return step

    def _is_new(self, derivation: int) -> bool:
        key = self._prints.key(derivation, self.node.data[derivation])
        return self._seen.setdefault(key, derivation) == derivation

    def _offer(self, candidate: int) -> None:
        node = self.node.data[candidate]
        self._heap.data[node] = self._merge(self._heap.data[node], candidate)

    def _pop_candidate(self, node: int) -> int:
        top = self._heap.data[node]
        self._heap.data[node] = self._merge(
            self._links.data[2 * top], self._links.data[2 * top + 1]
        )
        if self.left.data[top] == _BEST:
            self._best_of(self.forest.left.data[self.way.data[top]])
        if self.right.data[top] == _BEST:
            self._best_of(self.forest.right.data[self.way.data[top]])
        self._complete(top)
        self._add_steps(top)
        return top

    def _merge(self, one: int, other: int) -> int:
        """Merge two skew heaps (Sleator and Tarjan 1986). Of equal scores the older wins."""
        links = self._links
        top = hole = NONE
        while one != NONE and other != NONE:
            gap = self.score.data[other] - self.score.data[one]
            if gap > 0 or (gap == 0 and other < one):
                one, other = other, one
            if hole == NONE:
                top = one
            else:
                links.data[hole] = one
            hole = 2 * one
            one, links.data[hole + 1] = links.data[hole + 1], links.data[hole]
        rest = other if one == NONE else one
        if hole == NONE:
            return rest
        links.data[hole] = rest
        return top
