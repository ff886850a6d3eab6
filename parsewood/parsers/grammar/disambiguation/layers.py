"""From variants to a grammar in layers, as one would write it by hand, and back.

Each level's variant has the rules of all tighter levels. Were those copied, n levels would make
n^2 rules, and as many Earley items for each token. So rules that belong to the same variants form
a *layer*, which has the user's label, and a variant is a helper that chooses among layers:

    e^^2 -> e^^3 | e^^4          e^^3 -> e^^2 '+' e^^4
"""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.equations import log_sum
from parsewood.parsers.core.graphs import reachable
from parsewood.parsers.core.hypergraphs import derivable
from parsewood.parsers.grammar.disambiguation.inlining import check_rule_count
from parsewood.parsers.grammar.disambiguation.productions import Production, bits
from parsewood.parsers.grammar.disambiguation.spines import Expansion, Variant
from parsewood.parsers.grammar.model import Grammar, Rule, Symbol
from parsewood.parsers.grammar.properties import all_nonterminals
from parsewood.parsers.grammar.writer import rule_text

Expansions = dict[Variant, list[Expansion]]

_VARIANT = re.compile(r"(.+)\^\^[0-9]+", re.DOTALL)
# Up to this many variants, copies are cheaper than the unit rules between layers.
_MOST_COPIES = 3


def useful(
    expansions: Expansions, roots: Sequence[Variant], dead_ends: Container[str], budget: Budget
) -> Expansions:
    """Without the rules that bans have made useless. The user's own dead ends stay."""
    rules = [(variant, expansion) for variant, own in expansions.items() for expansion in own]
    edges = [
        (variant, [c for c in _children(expansion) if c.name not in dead_ends])
        for variant, expansion in rules
    ]
    kept: Expansions = {variant: [] for variant in expansions}
    children: defaultdict[Variant, list[Variant]] = defaultdict(list)
    for index in sorted(derivable(edges, budget)):
        variant, expansion = rules[index]
        budget.tick(1 + len(expansion.rhs))
        kept[variant].append(expansion)
        children[variant] += _children(expansion)
    used = reachable(roots, children, budget)
    return {variant: own for variant, own in kept.items() if variant in used}


def _children(expansion: Expansion) -> list[Variant]:
    return [child for child in expansion.rhs if isinstance(child, Variant)]


class Layering:
    """Names the variants and writes their rules. The first variant is the start symbol's."""

    def __init__(
        self,
        grammar: Grammar,
        productions: Sequence[Production],
        expansions: Expansions,
        budget: Budget,
    ) -> None:
        self._grammar = grammar
        self._productions = productions
        self._budget = budget
        self._order = {name: at for at, name in enumerate(all_nonterminals(grammar, budget))}
        self._names: dict[Variant, str] = {}
        self._layers: dict[str, list[Expansion]] = {}
        self._choices: dict[str, list[str]] = {}
        self._origins: dict[str, str] = {}
        families: defaultdict[str, Expansions] = defaultdict(dict)
        for variant, own in expansions.items():
            budget.tick()
            families[variant.name][variant] = own
        for name, family in families.items():
            if len(family) > _MOST_COPIES:
                self._share(name, family)
            else:
                self._copy(name, family)

    def grammar(self) -> Grammar:
        old, origins = self._grammar, self._origins
        rules = [rule for name, own in self._layers.items() for rule in self._rules(name, own)]
        lines = {origins[rule.lhs]: rule.line for rule in reversed(rules)}
        for name, choices in self._choices.items():
            rules += [Rule(name, (choice,), line=lines[origins[name]]) for choice in choices]
        check_rule_count(len(rules), self._budget.limits.max_rules)
        self._budget.tick(len(rules) + len(origins))
        rules.sort(key=lambda rule: self._order[origins[rule.lhs]])
        hidden = old.helpers - {old.start}
        helpers = {n for n, origin in origins.items() if origin in hidden} | self._choices.keys()
        labels = {n: old.labels.get(origins[n], origins[n]) for n in origins if n not in helpers}
        return replace(
            old,
            rules=tuple(rules),
            helpers=frozenset(helpers),
            labels={name: label for name, label in labels.items() if name != label},
            collapsible=frozenset(n for n in self._layers if origins[n] in old.collapsible),
        )

    def _copy(self, name: str, family: Expansions) -> None:
        fresh = self._namer(name)
        for variant, own in family.items():
            self._names[variant] = fresh()
            self._layers[self._names[variant]] = own

    def _share(self, name: str, family: Expansions) -> None:
        fresh = self._namer(name)
        if name == self._grammar.start:  # It cannot be a helper.
            self._layers[fresh()] = next(iter(family.values()))
        owners: defaultdict[Expansion, list[Variant]] = defaultdict(list)
        for variant, own in family.items():
            for expansion in own:
                self._budget.tick(1 + len(expansion.rhs))
                owners[expansion].append(variant)
        layers: defaultdict[tuple[Variant, ...], list[Expansion]] = defaultdict(list)
        for expansion, variants in owners.items():
            self._budget.tick(len(variants))
            layers[tuple(variants)].append(expansion)
        names: dict[int, str] = {}  # by the set of layers
        sets = dict.fromkeys(family, 0)
        for number, (sharers, own) in enumerate(layers.items()):
            names[1 << number] = fresh()
            self._layers[names[1 << number]] = own
            for variant in sharers:
                self._budget.tick()
                sets[variant] |= 1 << number
        for variant in sorted(family, key=lambda variant: sets[variant].bit_count()):
            wanted = sets[variant]
            if wanted not in names:
                self._budget.tick(1 + len(names) // 4)
                largest = next((known for known in reversed(names) if not known & ~wanted), 0)
                parts = [part for part in (*bits(wanted & ~largest), largest) if part]
                names[wanted] = fresh()
                self._choices[names[wanted]] = [names[part] for part in parts]
            self._names[variant] = names[wanted]

    def _namer(self, origin: str) -> Callable[[], str]:
        """The user's own name comes first."""
        made_up = (f"{origin}^^{number}" for number in count(2))
        names = chain([origin], (name for name in made_up if name not in self._order))

        def fresh() -> str:
            name = next(names)
            self._origins[name] = origin
            return name

        return fresh

    def _rules(self, lhs: str, expansions: Sequence[Expansion]) -> Iterator[Rule]:
        rules: dict[tuple[Symbol, ...], Rule] = {}
        for index, children in expansions:
            self._budget.tick(8 + 2 * len(children))
            _, _, rule, log_weight, _ = self._productions[index]
            rhs = tuple(self._names[c] if isinstance(c, Variant) else c for c in children)
            if rhs not in rules:
                written = rule.written if (lhs, rhs) == rule[:2] else rule_text(rule)
                rules[rhs] = Rule(lhs, rhs, None, log_weight, rule.line, written, rule.alias)
            elif self._grammar.weighted:  # Inlining made two rules alike.
                total = log_sum([rules[rhs].log_weight, log_weight])
                rules[rhs] = rules[rhs]._replace(log_weight=total)
        yield from rules.values()


def origin_of(name: str) -> str:
    """The user's name for a symbol that may be a variant."""
    return found[1] if (found := _VARIANT.fullmatch(name)) else name


def without_variants(grammar: Grammar, budget: Budget) -> Grammar:
    """The user's rules again, but with some helpers inlined. Any other grammar stays as it is."""
    origins: dict[Symbol, str] = {}
    for name in chain(grammar.labels, grammar.helpers):
        budget.tick()
        if (origin := origin_of(name)) != name:
            origins[name] = origin
    if not origins:
        return grammar
    rules: dict[object, Rule] = {}
    for rule in grammar.rules:
        budget.tick(4 + len(rule.rhs))
        lhs = origins.get(rule.lhs, rule.lhs)
        rhs = tuple(origins.get(symbol, symbol) for symbol in rule.rhs)
        if not (rule.lhs in origins and rule.lhs in grammar.helpers and rhs == (lhs,)):
            rules.setdefault((lhs, rhs, rule.components), rule._replace(lhs=lhs, rhs=rhs))
    return replace(
        grammar,
        rules=tuple(rules.values()),
        helpers=grammar.helpers - origins.keys(),
        labels={name: label for name, label in grammar.labels.items() if name not in origins},
    )
