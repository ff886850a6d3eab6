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
from functools import partial

from parsewood.parsers.cfg import earley
from parsewood.parsers.cfg.lr.first_tree import FirstTree
from parsewood.parsers.cfg.lr.outlook import outlook
from parsewood.parsers.cfg.lr.reader import WayChart
from parsewood.parsers.cfg.lr.stacks import Crowded, Stacks
from parsewood.parsers.cfg.lr.table import ActionTable, SharedTable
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
    outcome = try_to_parse(task) or earley.parse(task)
    if task.wants_views:
        outcome.warnings.append(_NO_VIEWS)
    return outcome


def try_to_parse(task: Task) -> Outcome | None:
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
    read: Callable[[ActionTable], Stacks],
    length: int,
    budget: Budget,
) -> WayChart | None:
    """Lend the table to `read`, and give what it made of the tokens. None if the table is full.

    Raises `Crowded` if the tokens are too ambiguous.
    """
    shared = grammar.derived("lr table", lambda: SharedTable(grammar))
    return shared.lend(lambda table: WayChart(read(table), budget), length, budget)


def _chart(task: Task) -> WayChart | None:
    sentence, budget = task.sentence, task.budget
    prunes = not task.needs or _needs_one_tree(task)

    def read(table: ActionTable, looks_ahead: bool = False) -> Stacks:
        endings = outlook(table.automaton, sentence, budget) if looks_ahead else None
        stacks = Stacks(table, len(sentence), budget, bool(task.needs), prunes, endings)
        stacks.recognize(sentence)
        return stacks

    try:
        return run(task.grammar, read, len(sentence), budget)
    except Crowded as crowded:
        if crowded.is_ambiguous:
            return None
    with suppress(Crowded):
        chart = run(task.grammar, partial(read, looks_ahead=True), len(sentence), budget)
        if chart and chart.is_accepted:  # If not, it cannot tell where the sentence went wrong.
            return chart
    return None


def _needs_one_tree(task: Task) -> bool:
    """With weights or cycles, the first tree is not the one with the earliest splits."""
    if task.needs != {Need.BEST_TREES} or task.max_trees > 1 or task.grammar.weighted:
        return False
    return bool(facts_of(task.grammar, task.budget)["scored"][0])
