"""The `lr` parser: a table-driven kernel, which leaves to Earley what is too ambiguous for it.

stacks      the parser; start here
table       its actions, cached
automaton   the LR(1) states that those come from
outlook     what the rest of the sentence rules out, for a second try
reader      from what the parser kept to the forest
first_tree  from the same to one tree
"""

from collections.abc import Callable
from contextlib import suppress

from parsewood.parsers.cfg import earley
from parsewood.parsers.cfg.lr.automaton import OutOfRoom
from parsewood.parsers.cfg.lr.first_tree import FirstTree
from parsewood.parsers.cfg.lr.outlook import outlook
from parsewood.parsers.cfg.lr.reader import WayChart
from parsewood.parsers.cfg.lr.stacks import Crowded, Stacks
from parsewood.parsers.cfg.lr.table import SharedTable
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import Notice
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.facts import facts_of
from parsewood.parsers.parsing.task import Need, Outcome, Stop, Task

# Earley parses a shorter input in less time than a request takes, and needs no table.
SHORTEST_WORTHWHILE = 200
_NO_VIEWS = Notice(
    "earley_views",
    "The lr parser keeps no trace and no chart, so these are Earley's. "
    "The parser shift-reduce traces a stack.",
)


def parse(task: Task) -> Outcome:
    outcome = parse_unless_dense(task) or earley.parse(task)
    if task.wants_views:
        outcome.warnings.append(_NO_VIEWS)
    return outcome


def parse_unless_dense(task: Task) -> Outcome | None:
    """None if Earley would do better, or is needed for a lattice or for the views."""
    sentence, chart = task.sentence, task.chart
    if task.wants_views or sentence.graph is not None:
        return None
    if not isinstance(chart, WayChart):
        chart = _chart(task)
    if chart is None:
        return None
    if not chart.is_accepted:
        return Outcome(None, chart.stats, Stop(chart.position, chart.expected))
    forest = chart.forest(task.grammar, sentence.words)
    forest.first_tree = FirstTree(chart, task.grammar, sentence.words)
    return Outcome(forest, chart.stats, whole=not _needs_one_tree(task))


def run(
    grammar: CompiledGrammar,
    feed: Callable[[Stacks], object],
    length: int,
    keeps_ways: bool,
    budget: Budget,
) -> WayChart | None:
    """What the parser makes of the tokens that `feed` has it read. None if the table is full.

    Raises `Crowded` if the tokens are too ambiguous.
    """
    shared = grammar.derived("lr table", lambda: SharedTable(grammar))
    if (table := shared.borrow(length, budget)) is None:
        return None
    try:
        feed(stacks := Stacks(table, length, keeps_ways, budget))
        chart = WayChart(stacks, budget)
    except OutOfRoom:
        chart = None
    except Crowded:
        shared.give_back(table)
        raise
    shared.give_back(table)
    return chart


def _chart(task: Task) -> WayChart | None:
    sentence, keeps_ways = task.sentence, bool(task.needs)

    def first_try(stacks: Stacks) -> None:
        stacks.prunes = not task.needs or _needs_one_tree(task)
        stacks.recognize(sentence)

    def second_try(stacks: Stacks) -> None:
        stacks.outlook = outlook(stacks.table.automaton, sentence)
        first_try(stacks)

    with suppress(Crowded):
        return run(task.grammar, first_try, len(sentence), keeps_ways, task.budget)
    with suppress(Crowded):
        chart = run(task.grammar, second_try, len(sentence), keeps_ways, task.budget)
        if chart and chart.is_accepted:  # If not, it cannot tell where the sentence went wrong.
            return chart
    return None


def _needs_one_tree(task: Task) -> bool:
    """With weights or cycles, the first tree is not the one with the earliest splits."""
    if task.needs != {Need.BEST_TREES} or task.max_trees > 1 or task.grammar.weighted:
        return False
    return bool(facts_of(task.grammar, task.budget)["scored"][0])
