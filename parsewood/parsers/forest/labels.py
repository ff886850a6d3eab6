"""How a grammar's symbols show in trees."""

from array import array
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.trees.spelling import label_text


class Labels(NamedTuple):
    """Label A is that of nonterminal A, and the aliases follow.

    Each has a name, an opening bracket, and an id that labels which print alike share. A helper has
    None, None and NONE. `of_rule` has each rule's label. It is None if trees are not *shaped*,
    as those of a CFG are by aliases, collapsible symbols, and named or hidden terminals.
    """

    names: list[str | None]
    openings: list[str | None]
    ids: "array[int]"
    of_rule: "array[int] | None"


def labels_of(grammar: CompiledGrammar, budget: Budget) -> Labels:
    return grammar.derived("labels", lambda: _spell_labels(grammar, budget))


def _spell_labels(grammar: CompiledGrammar, budget: Budget) -> Labels:
    names, of_rule = list(grammar.shown_names), None
    if grammar.formalism == "cfg" and (
        grammar.aliases or grammar.collapsible or any(t.name or t.hidden for t in grammar.terminals)
    ):
        of_rule = grammar.lhs[:]
        for rule, alias in grammar.aliases.items():
            budget.tick()
            of_rule[rule] = len(names)
            names.append(alias)
    labels = Labels(names, [], array("i"), of_rule)
    numbers: dict[str | None, int] = {None: NONE}
    for name in names:
        budget.tick()
        opening = name and f" ({label_text(name)}"
        labels.openings.append(opening)
        labels.ids.append(numbers.setdefault(opening, len(numbers)))
    return labels
