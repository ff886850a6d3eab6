"""The grammar that a transform is writing."""

from collections.abc import Sequence
from dataclasses import replace

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.equations import log_add
from parsewood.parsers.core.errors import TooLarge
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.grammar.model import Grammar, Rule, Symbol
from parsewood.parsers.grammar.names import Names, names_in


class GrammarBuilder:
    """Collects context-free rules.

    A rule that is added twice counts once, with its first alias, and its weights add.
    """

    def __init__(self, source: Grammar, budget: Budget) -> None:
        self._source = source
        self._budget = budget
        self._names = Names(names_in(source, budget))
        self._helpers = set(source.helpers)
        self._labels = dict(source.labels)
        self._rules: dict[str, dict[tuple[Symbol, ...], float]] = {}
        self._collapsible = set(source.collapsible)
        self._aliases: dict[tuple[str, tuple[Symbol, ...]], str] = {}
        self._size = 0

    def helper(self, preferred: str) -> str:
        """A new symbol that trees leave out."""
        name = self._names.fresh(preferred)
        self._helpers.add(name)
        return name

    def twin(self, symbol: str, preferred: str) -> str:
        """A new symbol that trees print as they print `symbol`."""
        name = self._names.fresh(preferred)
        self._labels[name] = self._labels.get(symbol, symbol)
        if symbol in self._collapsible:
            self._collapsible.add(name)
        return name

    def add(
        self, lhs: str, rhs: tuple[Symbol, ...], log_weight: float = 0.0, alias: str = ""
    ) -> None:
        allow_for_items(len(rhs), self._budget)
        alternatives = self._rules.setdefault(lhs, {})
        if rhs not in alternatives:
            alternatives[rhs] = log_weight
            if alias:
                self._aliases[lhs, rhs] = alias
            self._size += 1
            check_size(self._size, self._budget)
        elif self._source.weighted:
            alternatives[rhs] = log_add(alternatives[rhs], log_weight)

    def finish(self, start: str | None = None) -> Grammar:
        """The rules grouped by left side: the start symbol's first, the helpers' last."""
        start = self._source.start if start is None else start
        rules = []
        allow_for_items(2 * len(self._rules), self._budget)
        for lhs in sorted(self._rules, key=lambda name: (name != start, name in self._helpers)):
            for rhs, log_weight in self._rules[lhs].items():
                self._budget.tick()
                alias = self._aliases.get((lhs, rhs), "")
                rules.append(Rule(lhs, rhs, None, log_weight, alias=alias))
        marked = replace(
            self._source,
            start=start,
            helpers=frozenset(self._helpers),
            labels=self._labels,
            collapsible=frozenset(self._collapsible),
        )
        return with_rules(marked, rules, self._budget)


def with_rules(grammar: Grammar, rules: Sequence[Rule], budget: Budget) -> Grammar:
    """The grammar with other rules, and marks only on the symbols that still have rules."""
    allow_for_items(len(rules) + len(grammar.helpers), budget)
    kept = tuple(rules)
    defined = {rule.lhs for rule in kept}
    return replace(
        grammar,
        rules=kept,
        helpers=grammar.helpers & defined,
        collapsible=grammar.collapsible & defined,
        labels={name: label for name, label in grammar.labels.items() if name in defined},
    )


def check_size(rule_count: int, budget: Budget) -> None:
    if rule_count > budget.limits.max_rules:
        raise TooLarge("The resulting grammar", "max_rules", budget.limits.max_rules)
