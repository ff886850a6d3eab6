"""`auto`: the parser that is fastest for a grammar and a sentence.

LR looks each step up, and wins on a long input unless most of it is ambiguous. Earley does only the
work that prediction allows, which on sparse grammars is little and on lists is linear. CKY does
each unit of work ten times faster, and wins wherever prediction prunes nothing.
"""

from parsewood.parsers.api.registry import PARSERS
from parsewood.parsers.cfg import earley, lr
from parsewood.parsers.cfg.binary_rules import binary_rules_of
from parsewood.parsers.cfg.lr.reader import WayChart
from parsewood.parsers.parsing.task import Outcome, Task

# Binary productions for each nonterminal: 3 in CommandTalk, 16 in ATIS, 95 in the Penn grammar.
_DENSE_GRAMMAR = 10
_SHORT_SENTENCE = 60
_TRIAL_LINKS = 1_000
# CKY's table has a double for each symbol in each of n²/2 cells, and must leave room for a forest.
_TABLE_BYTES = 4
_TABLE_SHARE_OF_MEMORY = 0.75


def parse_lcfrs(task: Task) -> tuple[str, Outcome]:
    return _run("lcfrs-cyk", task)


def parse_features(task: Task) -> tuple[str, Outcome]:
    return _run("feature-chart", task)


def parse_cfg(task: Task) -> tuple[str, Outcome]:
    length = task.sentence.final
    # If Earley's sets chose the tokens, they are half of the work, or LR has given up already.
    tries_lr = isinstance(task.chart, WayChart) or (
        task.chart is None and length >= lr.SHORTEST_WORTHWHILE
    )
    if tries_lr and (outcome := lr.try_to_parse(task)):
        return "lr", outcome
    rules = binary_rules_of(task.grammar, "left", task.budget)
    largest_table = _TABLE_BYTES * length * length * rules.symbols
    if largest_table > task.budget.limits.max_memory_bytes * _TABLE_SHARE_OF_MEMORY:
        return _run("earley", task)
    if length <= _SHORT_SENTENCE and rules.productions > _DENSE_GRAMMAR * len(task.grammar.names):
        return _run("cky", task)
    # Whether this sentence is very ambiguous shows after a few tokens.
    outcome = earley.parse_unless_dense(task, _TRIAL_LINKS)
    return _run("cky", task) if outcome is None else ("earley", outcome)


def _run(name: str, task: Task) -> tuple[str, Outcome]:
    return name, PARSERS[name].run(task, {})
