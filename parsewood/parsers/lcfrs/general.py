"""CYK for an LCFRS of any rank (Seki, Matsumura, Fujii and Kasami 1991).

Scan      A(ρ) -> ε is an instantiated rule                              =>  [A, ρ]
Complete  A(ρ) -> B1(ρ1) … Bm(ρm) is one, and [B1, ρ1], …, [Bm, ρm]      =>  [A, ρ]
Goal      [S, ⟨0, n⟩]

With fan-out k and rank m, time is O(|G| n^((m+1)k)) and there are O(|N| n^2k) items.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from parsewood.parsers.lcfrs.clauses import Bounds
from parsewood.parsers.lcfrs.monotone import (
    Backpointers,
    MonotoneGrammar,
    Passive,
    grammar_for,
    occurrences,
)
from parsewood.parsers.lcfrs.normal import GOAL
from parsewood.parsers.lcfrs.views import cyk_chart, describe_passive
from parsewood.parsers.parsing.deduction import Conclusion, Inference, InferenceRule, deduce
from parsewood.parsers.parsing.task import Outcome, Task
from parsewood.parsers.parsing.trace import Json, Recorder

# A position for each cut of a clause.
Positions = list[int]
FREE = -1


def parse(task: Task) -> Outcome:
    grammar = grammar_for(task)
    parser = _Parser(task, grammar)

    def describe(item: Passive) -> Json:
        variant = grammar.variants[item.variant]
        return describe_passive(task.grammar.names[variant.symbol], variant.restore(item.bounds))

    recorder = Recorder(task, describe)
    inferences = 0
    complete = InferenceRule("complete", Passive, parser.complete)
    for inference in deduce(parser.scan(), [complete], parser.file, task.budget):
        inferences += 1
        recorder.record(inference)
    outcome = Outcome(
        parser.backpointers.forest(), {"items": parser.size, "inferences": inferences}
    )
    recorder.report(outcome, [Passive(GOAL, (0, len(task.sentence)))], cyk_chart)
    return outcome


class _Parser:
    def __init__(self, task: Task, grammar: MonotoneGrammar) -> None:
        self.backpointers = Backpointers(task, grammar)
        self.size = 0
        self._grammar = grammar
        self._budget = task.budget
        self._length = len(task.sentence)
        self._by_symbol: dict[int, list[Bounds]] = defaultdict(list)
        # By symbol, by the index of a boundary, and by the position of that boundary.
        self._by_boundary: dict[tuple[int, int, int], list[Bounds]] = defaultdict(list)
        for terminal, positions in occurrences(task.sentence, task.budget).items():
            for position in positions:
                self._index(terminal, (position, position + 1))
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

    def file(self, item: Passive) -> None:
        self.size += 1
        self._index(*item)

    def scan(self) -> Iterator[Inference[Passive]]:
        for index in self._lexical:
            rule = self._grammar.clauses[index].rule
            for positions in self._instantiate(index, [FREE] * self._grammar.cuts[index].size):
                yield Inference("scan", self.backpointers.add(index, positions), rule=rule)

    def complete(self, item: Passive) -> Iterator[Conclusion[Passive]]:
        for index, slot in self._uses[item.variant]:
            clause, cuts = self._grammar.clauses[index], self._grammar.cuts[index]
            for seed in self._bind([FREE] * cuts.size, cuts.children[slot], [item.bounds]):
                for positions in self._instantiate(index, seed, slot):
                    children = [
                        Passive(child, tuple(positions[cut] for cut in own))
                        for child, own in zip(clause.children, cuts.children, strict=True)
                    ]
                    # An empty constituent can fill several slots. The first of them counts.
                    if children.index(item) == slot:
                        premises = tuple(child for child in children if child.variant >= 0)
                        yield self.backpointers.add(index, positions), premises, clause.rule

    def _index(self, symbol: int, bounds: Bounds) -> None:
        self._by_symbol[symbol].append(bounds)
        for boundary, position in enumerate(bounds):
            self._by_boundary[symbol, boundary, position].append(bounds)

    def _instantiate(self, index: int, seed: Positions, filled: int = -1) -> list[Positions]:
        """Every way to fill the other slots of a clause from the chart."""
        clause, cuts = self._grammar.clauses[index], self._grammar.cuts[index]
        slots = [slot for slot in range(len(clause.children)) if slot != filled]
        found = [seed]
        while slots and found:
            slot, boundary = self._next_slot(slots, cuts.children, found[0])
            slots.remove(slot)
            symbol, own = clause.children[slot], cuts.children[slot]
            found = [
                longer
                for positions in found
                for longer in self._bind(
                    positions,
                    own,
                    self._by_symbol.get(symbol, ())
                    if boundary is None
                    else self._by_boundary.get((symbol, boundary, positions[own[boundary]]), ()),
                )
            ]
        # What is still free is an empty component, which can lie anywhere between its neighbours.
        for cut in cuts.lhs[::2]:
            if found and found[0][cut] == FREE:
                anywhere = [(position,) for position in range(self._length + 1)]
                found = [each for known in found for each in self._bind(known, (cut,), anywhere)]
        return found

    def _next_slot(
        self, slots: list[int], children: tuple[Bounds, ...], positions: Positions
    ) -> tuple[int, int | None]:
        """A slot with one of its boundaries that is known already, if there is such a slot."""
        for slot in slots:
            self._budget.tick()
            for boundary, cut in enumerate(children[slot]):
                if positions[cut] != FREE:
                    return slot, boundary
        return slots[0], None

    def _bind(
        self, positions: Positions, cuts: Bounds, candidates: Iterable[Bounds]
    ) -> Iterator[Positions]:
        """`positions` with each candidate that agrees with them and keeps them in order."""
        for bounds in candidates:
            self._budget.tick(1 + len(positions) // 8)
            bound = positions.copy()
            for cut, position in zip(cuts, bounds, strict=True):
                if bound[cut] not in (FREE, position):
                    break
                bound[cut] = position
            else:
                if all(a <= b for a, b in pairwise(known for known in bound if known != FREE)):
                    yield bound
