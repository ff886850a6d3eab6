"""What top-down and shift-reduce share: how they show a state, and how they decline a grammar."""

from collections.abc import Iterable
from itertools import islice
from typing import NoReturn

from parsewood.parsers.core.errors import Notice, UnsupportedGrammar
from parsewood.parsers.grammar.writer import rule_text
from parsewood.parsers.parsing.task import Need, Outcome, Task
from parsewood.parsers.parsing.trace import Trace

# Every step shows a stack and an input, so their length would multiply the size of a trace.
MOST_SHOWN = 50


def abridge(texts: Iterable[str]) -> list[str]:
    shown = list(islice(texts, MOST_SHOWN + 1))
    return shown if len(shown) <= MOST_SHOWN else [*shown[:MOST_SHOWN], "…"]


def remaining_input(words: list[str], position: int) -> list[str]:
    return abridge(words[position : position + MOST_SHOWN + 1])


def report(task: Task, outcome: Outcome, trace: Trace, parser: str) -> Outcome:
    trace.report(outcome, trace.steps)
    if Need.CHART in task.needs:
        outcome.views.update(chart=None, chart_truncated=False)
        message = f"{parser} keeps no chart. Ask for its trace, or use cky, earley or chart."
        outcome.warnings.append(Notice("no_chart", message))
    return outcome


def decline(task: Task, parser: str, index: int, fault: str) -> NoReturn:
    rule = task.grammar.rule(index)
    raise UnsupportedGrammar(
        f"The rule {rule_text(rule)} {fault}, so the {parser} search would never end. "
        "Use the parser earley, cky or chart, which take any context-free grammar.",
        **({"line": rule.line} if rule.line else {}),
    )
