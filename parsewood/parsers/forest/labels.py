"""How a grammar's symbols show in trees."""

from array import array
from typing import NamedTuple

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.vectors import ints
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.trees.spelling import label_text


class Labels(NamedTuple):
    """Label A is that of nonterminal A, and the aliases follow.

    Each has a name, an opening bracket, an id that labels which print alike share, and a flag
    for `collapsible`. A helper's name is None and its id NONE. `of_rule` has each rule's label.

    The trees of a CFG may be *shaped*: by aliases, collapsible symbols, and terminals that are
    named or `hidden`.
    """

    names: list[str | None]
    openings: list[bytes]
    ids: "array[int]"
    collapsible: "array[int]"
    of_rule: "array[int]"
    hidden: "array[int]"
    is_shaped: bool


def labels_of(grammar: CompiledGrammar, budget: Budget) -> Labels:
    return grammar.derived("labels", lambda: _spell_labels(grammar, budget))


def _spell_labels(grammar: CompiledGrammar, budget: Budget) -> Labels:
    names, of_rule = list(grammar.shown_names), grammar.lhs
    collapsible, hidden = ints(len(names) + len(grammar.aliases)), ints(len(grammar.terminals))
    is_shaped = grammar.formalism == "cfg" and any(
        (grammar.aliases, grammar.collapsible, any(t.name or t.hidden for t in grammar.terminals))
    )
    if is_shaped:
        of_rule = of_rule[:]
        hidden = array("i", [terminal.hidden for terminal in grammar.terminals])
        collapsible[: len(names)] = array("i", map(grammar.collapsible.__contains__, grammar.names))
        for rule, alias in grammar.aliases.items():
            budget.tick()
            of_rule[rule] = len(names)
            names.append(alias)
    openings, ids, numbers = [], array("i"), {b"": NONE}
    for name in names:
        budget.tick()
        openings.append(f"({label_text(name)}".encode() if name else b"")
        ids.append(NONE if name is None else numbers.setdefault(openings[-1], len(numbers)))
    return Labels(names, openings, ids, collapsible, of_rule, hidden, is_shaped)
