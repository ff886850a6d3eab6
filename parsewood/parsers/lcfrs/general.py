"""CYK for an LCFRS of any rank (Seki, Matsumura, Fujii and Kasami 1991).

Scan      A(ρ) -> ε is an instantiated rule                              =>  [A, ρ]
Complete  A(ρ) -> B1(ρ1) … Bm(ρm) is too, [B1, ρ1], …, [Bm, ρm]          =>  [A, ρ]
Goal      [S, ⟨0, n⟩]

Each ρ is a range vector. A rule is instantiated from the chart, one child at a time.

With fan-out k and rank m, time is O(|G| n^((m+1)k)) and there are O(|N| n^2k) items.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import cast

from parsewood.parsers.lcfrs.clauses import Clause, Components
from parsewood.parsers.lcfrs.monotone import (
    Backpointers,
    MonotoneGrammar,
    Passive,
    grammar_for,
    occurrences,
)
from parsewood.parsers.lcfrs.normal import GOAL
from parsewood.parsers.lcfrs.ranges import Instantiation, Range, RangeVector
from parsewood.parsers.lcfrs.views import cyk_chart, describe_passive
from parsewood.parsers.parsing.deduction import Conclusion, Inference, InferenceRule, deduce
from parsewood.parsers.parsing.task import Outcome, Task
from parsewood.parsers.parsing.trace import Json, Recorder

# The range vector of each child of a clause, or None where the child is still to be found.
Bindings = tuple[RangeVector | None, ...]
# The two ends of a range.
LEFT, RIGHT = 0, 1


def parse(task: Task) -> Outcome:
    grammar = grammar_for(task)
    parser = _Parser(task, grammar)

    def describe(item: Passive) -> Json:
        variant = grammar.variants[item.variant]
        return describe_passive(task.grammar.names[variant.symbol], variant.restore(item.ranges))

    recorder = Recorder(task, describe)
    inferences = 0
    complete = InferenceRule("complete", Passive, parser.complete)
    for inference in deduce(parser.scan(), [complete], parser.store, task.budget):
        inferences += 1
        recorder.record(inference)
    outcome = Outcome(
        parser.backpointers.forest(), {"items": parser.size, "inferences": inferences}
    )
    recorder.report(outcome, [Passive(GOAL, (Range(0, len(task.sentence)),))], cyk_chart)
    return outcome


class _Parser:
    def __init__(self, task: Task, grammar: MonotoneGrammar) -> None:
        self.backpointers = Backpointers(task, grammar)
        self.size = 0
        self._grammar = grammar
        self._budget = task.budget
        self._length = len(task.sentence)
        self._by_symbol: dict[int, list[RangeVector]] = defaultdict(list)
        # By a symbol, a component, an end of its range, and the position of that end.
        self._by_end: dict[tuple[int, int, int, int], list[RangeVector]] = defaultdict(list)
        for terminal, positions in occurrences(task.sentence, task.budget).items():
            for position in positions:
                self._index(terminal, (Range(position, position + 1),))
        self._lexical: list[int] = []
        self._uses: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for index, clause in enumerate(grammar.clauses):
            task.budget.tick(1 + len(clause.children))
            if all(child >= 0 or child in self._by_symbol for child in clause.children):
                slots = [slot for slot, child in enumerate(clause.children) if child >= 0]
                for slot in slots:
                    self._uses[clause.children[slot]].append((index, slot))
                if not slots:
                    self._lexical.append(index)

    def store(self, item: Passive) -> None:
        self.size += 1
        self._index(*item)

    def scan(self) -> Iterator[Inference[Passive]]:
        for index in self._lexical:
            clause = self._grammar.clauses[index]
            for found in self._instantiate(clause, (None,) * len(clause.children)):
                yield Inference("scan", self.backpointers.add(index, found), rule=clause.rule)

    def complete(self, item: Passive) -> Iterator[Conclusion[Passive]]:
        for index, slot in self._uses[item.variant]:
            clause = self._grammar.clauses[index]
            for seed in self._bind(clause, (None,) * len(clause.children), slot, [item.ranges]):
                for found in self._instantiate(clause, seed):
                    children = list(map(Passive, clause.children, found.rhs))
                    # An empty constituent can fill several slots. Only the first slot counts.
                    if children.index(item) == slot:
                        premises = tuple(child for child in children if child.variant >= 0)
                        yield self.backpointers.add(index, found), premises, clause.rule

    def _index(self, symbol: int, vector: RangeVector) -> None:
        self._by_symbol[symbol].append(vector)
        for component, (left, right) in enumerate(vector):
            self._by_end[symbol, component, LEFT, left].append(vector)
            self._by_end[symbol, component, RIGHT, right].append(vector)

    def _instantiate(self, clause: Clause, seed: Bindings) -> Iterator[Instantiation]:
        """Every instantiation of a clause whose other children are in the chart."""
        found = [seed]
        while found and None in found[0]:
            found = [
                longer
                for known in found
                for longer in self._bind(clause, known, *self._next_child(clause, known))
            ]
        for rhs in cast(list[tuple[RangeVector, ...]], found):
            for lhs in self._left_sides(clause.components, rhs):
                yield Instantiation(lhs, rhs)

    def _next_child(self, clause: Clause, known: Bindings) -> tuple[int, Sequence[RangeVector]]:
        """An open slot and its candidates. A slot that touches a known range has far fewer."""
        touching = []
        for component in clause.components:
            self._budget.tick(1 + len(component) // 4)
            for before, after in pairwise(component):
                left, right = known[before.child], known[after.child]
                if left and not right:
                    touching.append((*after, LEFT, left[before.component].right))
                elif right and not left:
                    touching.append((*before, RIGHT, right[after.component].left))
        if not touching:
            slot = known.index(None)
            return slot, self._by_symbol.get(clause.children[slot], ())
        slot, number, end, position = min(touching)
        return slot, self._by_end.get((clause.children[slot], number, end, position), ())

    def _bind(
        self, clause: Clause, known: Bindings, slot: int, candidates: Sequence[RangeVector]
    ) -> Iterator[Bindings]:
        """`known` with each candidate that fits into the slot."""
        before, after = known[:slot], known[slot + 1 :]
        size = sum(map(len, clause.components))
        for vector in candidates:
            self._budget.tick(1 + size // 4)
            bindings = (*before, vector, *after)
            if _is_consistent(clause.components, bindings):
                yield bindings

    def _left_sides(
        self, components: Components, rhs: tuple[RangeVector, ...]
    ) -> list[RangeVector]:
        """Usually just one, but an empty component can lie anywhere between its neighbours."""
        vectors: list[RangeVector] = [()]
        for number, component in enumerate(components):
            self._budget.tick(len(vectors))
            if component:
                first, last = component[0], component[-1]
                whole = Range(
                    rhs[first.child][first.component].left, rhs[last.child][last.component].right
                )
                vectors = [(*vector, whole) for vector in vectors]
                continue
            later = (rhs[child][k].left for part in components[number:] for child, k in part)
            latest = next(later, self._length)
            shorter, vectors = vectors, []
            for vector in shorter:
                positions = range(vector[-1].right if vector else 0, latest + 1)
                self._budget.tick(len(positions) * (1 + number // 8))
                vectors += [(*vector, Range(position, position)) for position in positions]
        return vectors


def _is_consistent(components: Components, bindings: Bindings) -> bool:
    """Whether the known ranges are in the clause's order, and neighbours among them concatenate."""
    last = Range(0, 0)
    for component in components:
        neighbour = None
        for child, number in component:
            vector = bindings[child]
            current = vector[number] if vector else None
            if current:
                if not (neighbour.concatenate(current) if neighbour else last.precedes(current)):
                    return False
                last = current
            neighbour = current
    return True
