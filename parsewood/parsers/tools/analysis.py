"""Facts about a grammar, and what a linter would say of it. Linear in the grammar's size.

nullable        A =>* ε
left-recursive  A =>+ A x
cycle           A =>+ A, which gives some sentences infinitely many trees if A is useful
productive      A derives some string of words

For an LCFRS, nullable means that all components can be empty at once. Left recursion is that of
the context-free grammar that has one nonterminal for each component.

A grammar that was rewritten for precedence is described by the user's own symbols and rules, and
a feature grammar by its bare categories.
"""

from collections.abc import Iterable, Iterator, Sequence
from math import exp
from typing import Any

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import Notice
from parsewood.parsers.core.graphs import cycles
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.features.backbone import renaming_rules
from parsewood.parsers.grammar.disambiguation.advice import AMBIGUOUS
from parsewood.parsers.grammar.disambiguation.layers import without_variants
from parsewood.parsers.grammar.emptiness import why_empty
from parsewood.parsers.grammar.model import Grammar, Rule, Terminal
from parsewood.parsers.grammar.properties import (
    all_nonterminals,
    has_words,
    left_corners,
    nonterminals_of,
    nullable_rules,
    productive_rules,
    reachable_symbols,
    unit_children,
)
from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.notations.finishing import (
    improper_weights,
    undefined_nonterminals,
)
from parsewood.parsers.tools.feature_spelling import misspelt_features
from parsewood.parsers.tools.operators import ambiguous_operators

Edges = Iterator[tuple[str, str]]

_MASS_TOLERANCE = 1e-4  # Each rounded weight in a tree adds its own error.


def analyze(loaded: Grammar, budget: Budget, total: float | None = None) -> dict[str, Any]:
    """Lists of symbols are in the grammar's order, and leave out helpers.

    `total` is the log weight of all sentences.
    """
    grammar = without_variants(loaded, budget)
    order = {name: index for index, name in enumerate(all_nonterminals(grammar, budget))}
    has_features = grammar.formalism == "features"
    rules = (*grammar.rules, *renaming_rules(list(order))) if has_features else grammar.rules
    defined = _left_sides(rules, budget)
    nullable = _left_sides(nullable_rules(rules, budget), budget)
    productive = _left_sides(productive_rules(rules, budget), budget)
    reachable = reachable_symbols(grammar.start, rules, budget)

    def ordered(names: Iterable[str]) -> list[str]:
        chosen = list(names)
        allow_for_items(2 * len(chosen), budget)
        return sorted(chosen, key=order.__getitem__)

    def listed(names: Iterable[str]) -> list[str]:
        return ordered(name for name in names if name not in grammar.helpers)

    unit_cycles = map(ordered, cycles(_unit_edges(rules, nullable, budget), budget))
    facts = {
        **_sizes(grammar, len(order), budget),
        "is_cnf": _is_cnf(grammar, budget),
        "empty_language": grammar.start not in productive,
        "nullable": listed(nullable),
        "left_recursive": listed(_left_recursive(rules, budget)),
        "cycles": [listed(c) or c[:1] for c in sorted(unit_cycles, key=lambda c: order[c[0]])],
        "undefined": listed(order.keys() - defined),
        "unreachable": listed(defined - reachable),
        "unproductive": listed(defined - productive),
        "total_log_prob": total,
    }
    notices = [*_warnings(grammar, grammar is not loaded, budget), *_faults(grammar, facts, budget)]
    # Precedence loses mass on purpose. Improper weights and missing rules have their own findings.
    is_explained = facts["undefined"] or any(each.code == "improper_weights" for each in notices)
    if grammar is loaded and not is_explained:
        notices += _lost_mass(grammar, total)
    notices.sort(key=lambda notice: notice.line or 0)
    return {
        "formalism": grammar.formalism,
        "format": grammar.format,
        "start": grammar.start,
        "weighted": grammar.weighted,
        **facts,
        "findings": list(map(_finding, notices)),
    }


def _finding(notice: Notice) -> dict[str, Any]:
    finding: dict[str, Any] = {"code": notice.code, "message": notice.message, "line": notice.line}
    if notice.code == AMBIGUOUS and (lines := notice.message.split("\n")[1:]):
        finding["declarations"] = lines
    return finding


def _left_sides(rules: Sequence[Rule], budget: Budget) -> set[str]:
    allow_for_items(len(rules), budget)
    return {rule.lhs for rule in rules}


def _sizes(grammar: Grammar, nonterminals: int, budget: Budget) -> dict[str, int]:
    terminals: set[Terminal] = set()
    size = longest = 0
    fan_out = 1
    for rule in grammar.rules:
        length = sum(map(len, rule.components or (rule.rhs,)))
        allow_for_items(length, budget)
        terminals.update(t._replace(hidden=False) if t.hidden else t for t in rule.terminals())
        size += 1 + length
        longest = max(longest, len(rule.rhs))
        fan_out = max(fan_out, len(rule.components or ()))
    return {
        "rules": len(grammar.rules),
        "nonterminals": nonterminals,
        "terminals": len(terminals),
        "size": size,
        "longest_right_side": longest,
        "fan_out": fan_out,
    }


def _unit_edges(rules: Sequence[Rule], nullable: set[str], budget: Budget) -> Edges:
    for rule in rules:
        allow_for_items(len(rule.rhs), budget)
        children = unit_children(nonterminals_of(rule), nullable)
        if children and not has_words(rule):
            yield from ((rule.lhs, child) for child in children)


def _left_corner_edges(rules: Sequence[Rule], budget: Budget) -> Edges:
    nullable = _left_sides(nullable_rules(rules, budget), budget)
    for rule in rules:
        budget.tick()
        for corner in left_corners(rule.rhs, nullable):
            if isinstance(corner, str):
                yield rule.lhs, corner


def _left_recursive(rules: Sequence[Rule], budget: Budget) -> set[str]:
    context_free = []
    original_name = {}
    for rule in rules:
        for part in rule.context_free_rules():
            allow_for_items(len(part.rhs), budget)
            context_free.append(part)
            original_name[part.lhs] = rule.lhs
    found = cycles(_left_corner_edges(context_free, budget), budget)
    return {original_name[name] for cycle in found for name in cycle}


def _is_cnf(grammar: Grammar, budget: Budget) -> bool:
    """Each rule is A -> B C or A -> 'a', or S -> ε for a start symbol on no right side."""
    start_is_empty = start_recurs = False
    for rule in grammar.rules:
        budget.tick()
        match rule.rhs:
            case () if rule.lhs == grammar.start:
                start_is_empty = True
            case (str(), str()):
                start_recurs = start_recurs or grammar.start in rule.rhs
            case (Terminal(),):
                pass
            case _:
                return False
    return grammar.formalism == "cfg" and not (start_is_empty and start_recurs)


def _warnings(grammar: Grammar, was_rewritten: bool, budget: Budget) -> Iterator[Notice]:
    # The reader's warnings have only the first few of a kind, so two kinds are found again.
    found_again = {"undefined_nonterminal"}
    yield from undefined_nonterminals(grammar.rules, budget)
    if grammar.weighted and not was_rewritten:  # An inlined helper repeats its rule's weight.
        found_again.add("improper_weights")
        yield from improper_weights(grammar.rules, grammar.helpers, budget)
    yield from (warning for warning in grammar.warnings if warning.code not in found_again)
    # Where there are declarations, the reader has reported the conflicts that they leave.
    if grammar.formalism == "features":
        yield from misspelt_features(grammar, budget)
    elif not was_rewritten and all(warning.code != AMBIGUOUS for warning in grammar.warnings):
        yield from ambiguous_operators(grammar, budget)


def _lost_mass(grammar: Grammar, total: float | None) -> Iterator[Notice]:
    if total is not None and total < -_MASS_TOLERANCE:
        message = (
            f"The probabilities of all sentences sum to {exp(total):.4g}, not 1. The rest goes to "
            "derivations that never end. Give more weight to the rules that end a recursion."
        )
        line = next(rule.line for rule in grammar.rules if rule.lhs == grammar.start)
        yield Notice("lost_mass", message, line or None)


def _faults(grammar: Grammar, facts: dict[str, Any], budget: Budget) -> Iterator[Notice]:
    lines: dict[str, int] = {}
    for rule in grammar.rules:
        budget.tick()
        lines.setdefault(rule.lhs, rule.line)

    def about(name: str, code: str, message: str) -> Notice:
        budget.tick(2)
        return Notice(code, f"{clip(name)} {message}", lines.get(name) or None)

    if facts["empty_language"]:
        yield Notice("empty_language", why_empty(grammar, budget), lines.get(grammar.start) or None)
    for name in facts["unreachable"]:
        message = f"cannot be reached from {clip(grammar.start)}. Use it in a rule, or remove it."
        yield about(name, "unreachable_nonterminal", message)
    for name in facts["unproductive"]:
        message = "derives no string of words. Give it a rule whose symbols all do."
        yield about(name, "unproductive_nonterminal", message)
    # Features mostly keep such a rule from applying twice.
    for first, *others in facts["cycles"] if grammar.formalism != "features" else ():
        via = f" by way of {clip(', '.join(others))}" if others else ""
        message = f"derives itself{via}, so a sentence that uses it has infinitely many trees."
        yield about(first, "cycle", message)
