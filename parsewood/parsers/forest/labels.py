"""The labels that a forest's nonterminals print as."""

from array import array
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.trees.spelling import label_text


class Labels(NamedTuple):
    """For each nonterminal: its opening bracket, and an id that equal labels share.

    A helper has the opening None and the id NONE.
    """

    openings: list[str | None]
    ids: "array[int]"


def labels_of(grammar: CompiledGrammar, budget: Budget) -> Labels:
    return grammar.derived("labels", lambda: _spell_labels(grammar, budget))


def _spell_labels(grammar: CompiledGrammar, budget: Budget) -> Labels:
    labels = Labels([], array("i"))
    numbers: dict[str | None, int] = {None: NONE}
    for name in grammar.shown_names:
        budget.tick()
        opening = name and f" ({label_text(name)}"
        labels.openings.append(opening)
        labels.ids.append(numbers.setdefault(opening, len(numbers)))
    return labels
