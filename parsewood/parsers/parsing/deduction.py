"""Parsing as deduction (Shieber, Schabes and Pereira 1995).

An algorithm is its axioms and a list of named inference rules. A new item waits on the agenda. When
its turn comes it is stored in the chart, where later items find it, and every rule that it triggers
is tried. Each pair of items therefore meets once: when the later of the two has its turn.

Time is that of the inferences, with a logarithmic factor for the agenda.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import Any, Generic, NamedTuple, TypeVar

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.forest import NONE

Item = TypeVar("Item", bound=Hashable)

# An item, the premises that it follows from, and the grammar rule that was applied or NONE.
Conclusion = tuple[Item, tuple[Item, ...], int]


class Inference(NamedTuple, Generic[Item]):
    """`op` names the inference rule. With `licensed`, the premises are only side conditions."""

    op: str
    item: Item
    premises: tuple[Item, ...] = ()
    rule: int = NONE
    licensed: bool = False


@dataclass(frozen=True, slots=True)
class InferenceRule(Generic[Item]):
    """`apply` is called with each item of the class `trigger`.

    A rule `licenses` its conclusions if its premises are side conditions and not parts of the new
    item, as in a prediction.
    """

    name: str
    trigger: type
    apply: Callable[[Any], Iterable[Conclusion[Item]]]
    licenses: bool = False


def deduce(
    axioms: Iterable[Inference[Item]],
    rules: Sequence[InferenceRule[Item]],
    store: Callable[[Item], None],
    budget: Budget,
    priority: Callable[[Item], int] = lambda item: 0,
) -> Iterator[Inference[Item]]:
    """Every inference as it is made, including those whose item was already known.

    The agenda is emptied after each axiom, so `axioms` may be a generator that looks at the items
    that `store` was given. Items have their turn by lowest `priority`, then by age.
    """
    triggered: dict[type, list[InferenceRule[Item]]] = defaultdict(list)
    for rule in rules:
        triggered[rule.trigger].append(rule)
    known: set[Item] = set()
    agenda: list[tuple[int, int, Item]] = []

    def consequences(axiom: Inference[Item]) -> Iterator[Inference[Item]]:
        yield axiom
        while agenda:
            trigger = heappop(agenda)[2]
            budget.tick()
            store(trigger)
            for rule in triggered[type(trigger)]:
                for item, premises, applied in rule.apply(trigger):
                    yield Inference(rule.name, item, premises, applied, rule.licenses)

    for axiom in axioms:
        for inference in consequences(axiom):
            budget.tick()
            item = inference.item
            if item not in known:
                known.add(item)
                heappush(agenda, (priority(item), len(known), item))
            yield inference
