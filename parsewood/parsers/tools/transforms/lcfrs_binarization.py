"""An equivalent LCFRS in which no rule has more than two nonterminals on its right side."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Component, Grammar, Rule, Symbol, Terminal, Variable
from parsewood.parsers.grammar.names import Names, names_in, plain
from parsewood.parsers.lcfrs.clauses import Components, cuts_of, regroup
from parsewood.parsers.lcfrs.ordering import JoinOrder, lowest_fan_out


def binarize(grammar: Grammar, budget: Budget) -> Grammar:
    """Derivations, trees and weights stay as they are. A CFG comes back with fan-out 1.

    Each long rule keeps its weight and gets helpers of its own, whose rules weigh 1.
    """
    names = Names(names_in(grammar, budget))
    helpers = set(grammar.helpers)
    numbers = count(1)
    orders: dict[Components, JoinOrder] = {}

    def new_helper(parent: str) -> str:
        name = names.fresh(f"{plain(parent)}-{next(numbers)}")
        helpers.add(name)
        return name

    rules: list[Rule] = []
    for rule in map(_with_components, grammar.rules):
        budget.tick(1 + len(rule.rhs))
        if len(rule.rhs) <= 2:
            rules.append(rule)
            continue
        skeleton = tuple(
            tuple(part for part in component if isinstance(part, Variable))
            for component in rule.components or ()
        )
        if skeleton not in orders:
            orders[skeleton] = lowest_fan_out(cuts_of(skeleton), budget)
        rules += reversed(list(_split(rule, skeleton, orders[skeleton], new_helper, budget)))
    return replace(
        grammar, rules=tuple(rules), formalism="lcfrs", format="lcfrs", helpers=frozenset(helpers)
    )


def _with_components(rule: Rule) -> Rule:
    if rule.components is not None:
        return rule
    children = count()
    only = tuple(x if isinstance(x, Terminal) else Variable(next(children), 0) for x in rule.rhs)
    rhs = tuple(symbol for symbol in rule.rhs if isinstance(symbol, str))
    return rule._replace(rhs=rhs, components=(only,), written="")


def _split(
    rule: Rule,
    skeleton: Components,
    order: JoinOrder,
    new_helper: Callable[[str], str],
    budget: Budget,
) -> Iterator[Rule]:
    """Terminals go to the rule that joins their neighbours, so they never open a gap."""
    at_cut = _terminals_by_cut(rule)
    symbols: list[Symbol] = list(rule.rhs)
    for left, right in order.joins:
        is_last = len(symbols) == len(order.groups) - 1
        whole = cuts_of(skeleton).lhs if is_last else order.groups[len(symbols)]
        budget.tick(4 + len(whole))
        children = order.groups[left], order.groups[right]
        components: list[Component] = []
        for start, variables in zip(whole[::2], regroup(whole, *children), strict=True):
            parts: list[Variable | Terminal] = [*at_cut[start]] if is_last else []
            for number, variable in enumerate(variables, 1):
                parts.append(variable)
                if is_last or number < len(variables):
                    parts += at_cut[children[variable.child][2 * variable.component + 1]]
            components.append(tuple(parts))
        rhs = symbols[left], symbols[right]
        if is_last:
            yield rule._replace(rhs=rhs, components=tuple(components), written="")
        else:
            helper = new_helper(rule.lhs)
            symbols.append(helper)
            yield Rule(helper, rhs, tuple(components), line=rule.line)


def _terminals_by_cut(rule: Rule) -> list[list[Terminal]]:
    """The terminals that stand before, between and after the variables."""
    at_cut: list[list[Terminal]] = []
    for component in rule.components or ():
        at_cut.append([])
        for part in component:
            if isinstance(part, Terminal):
                at_cut[-1].append(part)
            else:
                at_cut.append([])
    return at_cut
