"""The `lr` parser: a table-driven kernel, which leaves to Earley what is too ambiguous for it.

stacks      the parser; start here
table       its actions, cached
automaton   the LR(1) states that those come from
reader      from what the parser kept to the forest
first_tree  from the same to one tree
"""

from collections.abc import Callable

from parsewood.parsers.cfg import earley
from parsewood.parsers.cfg.lr.automaton import OutOfRoom
from parsewood.parsers.cfg.lr.first_tree import FirstTree
from parsewood.parsers.cfg.lr.reader import WayChart
from parsewood.parsers.cfg.lr.stacks import Stacks
from parsewood.parsers.cfg.lr.table import SharedTable
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import Notice
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.parsing.task import Outcome, Stop, Task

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
        chart = run(
            task.grammar,
            lambda stacks: stacks.recognize(sentence),
            len(sentence),
            bool(task.needs),
            task.budget,
        )
    if chart is None:
        return None
    if not chart.is_accepted:
        return Outcome(None, chart.stats, Stop(chart.position, chart.expected))
    forest = chart.forest(task.grammar, sentence.words)
    forest.first_tree = FirstTree(chart, task.grammar, sentence.words)
    return Outcome(forest, chart.stats)


def run(
    grammar: CompiledGrammar,
    feed: Callable[[Stacks], object],
    length: int,
    keeps_ways: bool,
    budget: Budget,
) -> WayChart | None:
    """What the parser makes of the tokens that `feed` has it read. None if it ran out of room."""
    shared = grammar.derived("lr table", lambda: SharedTable(grammar))
    if (table := shared.borrow(length, budget)) is None:
        return None
    try:
        feed(stacks := Stacks(table, length, keeps_ways, budget))
        chart = WayChart(stacks, budget)
    except OutOfRoom:
        chart = None
    shared.give_back(table)
    return chart
