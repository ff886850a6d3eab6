"""Whether a sentence was rejected because its grammar is unfinished."""

from array import array
from dataclasses import replace
from typing import Any, NamedTuple

from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.disambiguation.layers import without_variants
from parsewood.parsers.grammar.emptiness import lacking_rules, missing_below_start, why_empty
from parsewood.parsers.grammar.features import UNNAMED
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.properties import productive_rules
from parsewood.parsers.lexer.sentence import Sentence
from parsewood.parsers.parsing.task import Stop

# The sentence is parsed again with another grammar, which must cost little for the sake of a hint.
_MOST_RULES = 5_000
_MOST_TOKENS = 500


class Gap(NamedTuple):
    """With `is_whole_cause`, nothing is wrong with the sentence at the place where it stopped."""

    undefined: list[str]
    message: str
    is_whole_cause: bool

    def members(self) -> dict[str, Any]:
        return {"undefined": self.undefined, "grammar_at_fault": self.is_whole_cause}


def find_gap(
    grammar: CompiledGrammar, sentence: Sentence, stop: Stop, budget: Budget
) -> Gap | None:
    if stop.position == 0 and not stop.expected and (gap := _empty_language(grammar, budget)):
        return gap
    is_small = grammar.rule_count <= _MOST_RULES and sentence.final <= _MOST_TOKENS
    if grammar.formalism != "cfg" or not is_small:
        return None
    symbols = grammar.derived("undefined", lambda: _without_rules(grammar))
    if not symbols:
        return None
    stubbed = grammar.derived("stubbed", lambda: _with_stubs(grammar, symbols))
    sets, first_stub = recognize(stubbed, sentence, budget), len(grammar.terminals)
    awaited = [symbols[t - first_stub] for t in sets.expected(sets.position) if t >= first_stub]
    names = [grammar.names[symbol] for symbol in sorted(awaited) or symbols]
    if sets.position > stop.position:
        return Gap(names, lacking_rules(names, "so a rule that fits here cannot be used"), True)
    if awaited and sets.position == stop.position:
        return Gap(names, lacking_rules(names, "and could stand where the sentence stops"), False)
    return None


def _empty_language(grammar: CompiledGrammar, budget: Budget) -> Gap | None:
    def find() -> list[Gap]:
        model = without_variants(grammar.model(budget), budget)
        if model.formalism == "features" and UNNAMED in grammar.names:  # It stands for any name.
            return []
        if any(rule.lhs == model.start for rule in productive_rules(model.rules, budget)):
            return []
        return [Gap(missing_below_start(model, budget), why_empty(model, budget), True)]

    return next(iter(grammar.derived("emptiness", find)), None)


def _without_rules(grammar: CompiledGrammar) -> list[int]:
    defined = set(grammar.lhs)
    return [s for s, name in enumerate(grammar.shown_names) if name and s not in defined]


def _with_stubs(grammar: CompiledGrammar, symbols: list[int]) -> CompiledGrammar:
    """Each symbol gets a rule for a new terminal that no token matches. Other ids are kept."""
    count, rules = len(symbols), grammar.forms["rules"]
    added = {
        "lhs": symbols,
        "rhs": [~(len(grammar.terminals) + index) for index in range(count)],
        "rhs_at": [len(grammar.rhs) + index + 1 for index in range(count)],
        "lines": [0] * count,
        "log_weights": [0] * count,
    }
    tables = {name: old + array(old.typecode, added.get(name, ())) for name, old in rules.items()}
    terminals = grammar.terminals + [Terminal(grammar.names[symbol]) for symbol in symbols]
    return replace(grammar, terminals=terminals, forms={"rules": tables}, _derived={}, _growing=[])
