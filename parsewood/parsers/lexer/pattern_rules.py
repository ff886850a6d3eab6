"""A pattern as left-linear rules over characters, which derive each of its strings once.

The rules are the steps of the pattern's DFA. A state Q derives the non-empty strings that lead to
it, and the pattern P derives those that lead to a final state:

    Q -> c      if c leads from the start to Q          P -> Q   if Q is final
    Q -> R c    if c leads from R to Q                  P -> ε   if the start is final

An assertion such as `^` or `\\b` sees only the pattern's own string.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import UnsupportedGrammar
from parsewood.parsers.grammar.character_sets import Ranges, character_set
from parsewood.parsers.grammar.expressions import Assertion, CharacterSet, Expression
from parsewood.parsers.grammar.model import Rule, Symbol, Terminal
from parsewood.parsers.grammar.names import Names
from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.lexer.dfa import Dfa, Row
from parsewood.parsers.lexer.nfa import Nfa

START_ROW = 1  # of a table, where a match begins


def pattern_rules(
    pattern: Terminal,
    expression: Expression,
    name: str,
    names: Names,
    ranges_of: Callable[[CharacterSet], Ranges],
    budget: Budget,
) -> Iterator[Rule]:
    """The rules of `name`, and of helpers whose names come from `names`."""
    classes, table = table_by_classes([expression], ranges_of, budget)
    if table is None:
        raise UnsupportedGrammar(
            f"/{clip(pattern.text)}/ has too many states to be read by characters. "
            'Write it as rules, or set "split" to "text".'
        )
    states = {row: names.fresh(f"{name}-{row}") for row in range(START_ROW, len(table))}
    is_reentered = any(START_ROW in targets for _, targets in table)
    for row, state in states.items():
        matched, targets = table[row]
        prefixes: list[tuple[Symbol, ...]] = [()] if row == START_ROW else []
        prefixes += [(state,)] if row != START_ROW or is_reentered else []
        steps = steps_by_target(targets, classes, budget)
        for prefix in prefixes:
            for target in filter(states.__contains__, steps):
                yield Rule(states[target], (*prefix, steps[target]._replace(hidden=pattern.hidden)))
            if matched:
                yield Rule(name, prefix)


def table_by_classes(
    patterns: list[Expression], ranges_of: Callable[[CharacterSet], Ranges], budget: Budget
) -> tuple[list[list[tuple[int, int]]], list[Row] | None]:
    """The classes of characters, and the `whole_table` with a column for each."""
    nfa = Nfa(patterns, budget)
    tested = (test.sets if isinstance(test, Assertion) else (test,) for test in nfa.tests)
    sets = dict.fromkeys(each for test in tested for each in test if each.dialect != "marker")
    classes = character_classes(list(map(ranges_of, sets)), budget)
    return classes, Dfa(nfa, True, budget).whole_table([each[0][0] for each in classes], budget)


def steps_by_target(
    targets: list[int], classes: list[list[tuple[int, int]]], budget: Budget
) -> dict[int, Terminal]:
    """From a row of a DFA's table, the characters that lead to each target."""
    steps = defaultdict[int, list[tuple[int, int]]](list)
    for target, ranges in zip(targets, classes, strict=True):
        budget.tick(4 * len(ranges))
        steps[target] += ranges
    return {target: character_set(ranges) for target, ranges in steps.items()}


def character_classes(sets: list[Ranges], budget: Budget) -> list[list[tuple[int, int]]]:
    """The characters in groups that none of the sets tells apart."""
    bounds = sorted({cut for ranges in sets for first, last in ranges for cut in (first, last + 1)})
    owners: list[list[int]] = [[] for _ in bounds[1:]]
    for index, ranges in enumerate(sets):
        for first, last in ranges:
            for piece in range(bisect_left(bounds, first), bisect_left(bounds, last + 1)):
                budget.tick()
                owners[piece].append(index)
    classes = defaultdict(list)
    for (first, end), its_owners in zip(pairwise(bounds), owners, strict=True):
        if its_owners:
            classes[tuple(its_owners)].append((first, end - 1))
    return list(classes.values())
