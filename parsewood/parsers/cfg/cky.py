"""The `cky` parser: the compiled kernel, with the textbook's views on request."""

from parsewood.parsers.cfg.binary_rules import binary_rules_of
from parsewood.parsers.cfg.cky_forest import read_forest
from parsewood.parsers.cfg.cky_methods import CellFiller
from parsewood.parsers.cfg.cky_table import CkyTable
from parsewood.parsers.cfg.textbook.cky import explain
from parsewood.parsers.parsing.task import Need, Outcome, Task


def parse(task: Task) -> Outcome:
    method, order = task.options["method"], task.options["order"]
    rules = binary_rules_of(task.grammar, task.options["binarization"], task.budget)
    table = CkyTable(rules, task.sentence, task.budget)
    if method is None and order is None:
        table.fill()
    elif order == "left-to-right":
        CellFiller(table, method or 2).fill_left_to_right()
    else:
        CellFiller(table, method or 2).fill_by_length()
    stats = {"items": table.items, "rule_lookups": table.rule_lookups}
    wants_one_tree = task.needs == {Need.BEST_TREES} and task.max_trees == 1
    only_best = wants_one_tree and task.grammar.weighted and task.sentence.graph is None
    forest = read_forest(table, task.grammar, task.sentence.words, only_best)
    outcome = Outcome(forest, stats, whole=not only_best)
    if task.wants_views:
        explain(task, outcome)
    return outcome
