"""The kernel's `trace` and `chart`, from a separate chart that is filled without filters."""

from collections.abc import Iterator
from functools import partial
from math import inf

from parsewood.parsers.forest.forest import NONE, PARTIAL, TOKEN
from parsewood.parsers.lcfrs.kernel.items import Items
from parsewood.parsers.lcfrs.kernel.search import rules_of
from parsewood.parsers.lcfrs.views import cyk_chart, describe_constituent
from parsewood.parsers.parsing.deduction import Inference
from parsewood.parsers.parsing.task import Outcome, Task
from parsewood.parsers.parsing.trace import Json, Recorder

# A chart that is nearly all failed attempts is cut before it has filled the views.
_WORK_PER_ENTRY = 200
_WORK_PER_RUN = 10_000


def explain(task: Task, outcome: Outcome) -> None:
    limits = task.budget.limits
    most_entries = max(limits.max_trace_steps, limits.max_chart_entries)
    items = Items(
        rules_of(task.grammar, task.budget), task.sentence, task.budget, useful_only=False
    )
    finished = False
    while (
        not finished
        and items.step_rule.size <= most_entries
        and items.work < _WORK_PER_ENTRY * most_entries
    ):
        finished = items.run(items.work + _WORK_PER_RUN, inf)
    recorder = Recorder(task, partial(_describe, task, items))
    recorder.record_while_open(_inferences(task, items))
    if not finished:
        recorder.truncate()
    recorder.report(outcome, [items.goal], cyk_chart)


def _inferences(task: Task, items: Items) -> Iterator[Inference[int]]:
    made = [NONE] * items.step_rule.size
    for item in range(items.label.size):
        step = items.last_step.data[item]
        while step != NONE:
            task.budget.tick()
            made[step], step = item, items.earlier_step.data[step]
    for step, item in enumerate(made):
        rule = items.step_rule.data[step]
        children = items.step_left.data[step], items.step_right.data[step]
        if items.rules.right[rule] == NONE:
            op = "empty" if children[1] == NONE else "scan"
            yield Inference(op, item, (), items.rules.rule[rule])
        elif children[0] == NONE:
            yield Inference("unary", item, children[1:], items.rules.rule[rule])
        else:
            yield Inference("binary", item, children, items.rules.rule[rule])


def _describe(task: Task, items: Items, item: int) -> Json:
    label, spans = items.label.data[item], items.spans(item)
    symbol = items.rules.symbol[label]
    if symbol == TOKEN:
        word = task.sentence.words[items.bounds.data[items.bounds_at.data[item]]]
        return describe_constituent(repr(word), spans) | {"token": word}
    if symbol == PARTIAL:
        return describe_constituent(f"@{label}", spans) | {"partial": True}
    name = task.grammar.names[symbol]
    return describe_constituent(name, spans) | {"symbol": name}
