"""The `trace` and `chart` views of a parse: capped, and built only if they were asked for."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, Generic

from parsewood.parsers.core.errors import Notice
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.writer import rule_text
from parsewood.parsers.parsing.deduction import Inference, Item
from parsewood.parsers.parsing.task import Need, Outcome, Task

Json = dict[str, Any]


class View:
    """A field of the answer with a limit on its entries. It is `cut` once it refuses an entry."""

    def __init__(self, task: Task, name: Need, limit: str) -> None:
        self.wanted = self.open = name in task.needs
        self._name = name
        self._limit = limit
        self._capacity: int = getattr(task.budget.limits, limit)
        self._size = 0

    @property
    def cut(self) -> bool:
        return self.wanted and not self.open

    def admit(self, size: int = 1) -> bool:
        """Count new entries, and return whether they fit. Call this before building them."""
        if self.open:
            self._size += size
            self.open = self._size <= self._capacity
        return self.open

    def report(self, outcome: Outcome, content: Any) -> None:
        if not self.wanted:
            return
        flag = f"{self._name}_truncated"
        outcome.views.update({self._name.value: content, flag: self.cut})
        if self.cut:
            message = (
                f"The {self._name} shows only the start of the work, because of the limit "
                f"{self._limit} = {self._capacity:,}. The rest of the answer is whole. "
                "Send a shorter sentence, or raise the limit."
            )
            outcome.warnings.append(Notice(flag, message))


class Trace(View):
    """Steps in the order in which they happened. A step's number is its index."""

    def __init__(self, task: Task) -> None:
        super().__init__(task, Need.TRACE, "max_trace_steps")
        self.steps: list[Json] = []

    def add(self, op: str, item: str, sources: Iterable[int], **facts: Any) -> int:
        """Record a step that `admit` has counted, and return its number."""
        number = len(self.steps)
        self.steps.append({"step": number, "op": op, "item": item, "from": [*sources], **facts})
        return number


class Recorder(Generic[Item]):
    """Turns the inferences of a deduction into both views.

    `describe` gives the fields that show an item, among them its text as `item`. Both views keep
    a prefix of the inferences, so neither refers to anything that was cut from it.
    """

    def __init__(self, task: Task, describe: Callable[[Item], Json]) -> None:
        self._trace = Trace(task)
        self._chart = View(task, Need.CHART, "max_chart_entries")
        self._budget = task.budget
        self._describe = cache(describe)
        self._rule_text = cache(lambda rule: rule_text(task.grammar.rule(rule)))
        self._ids: dict[Item, int] = {}
        self._first_steps: dict[Item, int] = {}
        self._entries: list[Json] = []

    @property
    def open(self) -> bool:
        """Whether either view would still take an inference."""
        return self._trace.open or self._chart.open

    def record(self, inference: Inference[Item]) -> None:
        if not self.open:
            return
        self._budget.tick(4)
        is_new = inference.item not in self._ids
        self._ids.setdefault(inference.item, len(self._ids))
        if self._trace.admit():
            self._add_step(inference, is_new)
        if self._chart.admit():
            self._add_backpointer(inference, is_new)

    def record_while_open(self, inferences: Iterable[Inference[Item]]) -> None:
        """For a deduction that is run only to be shown."""
        for inference in inferences:
            self.record(inference)
            if not self.open:
                return

    def truncate(self) -> None:
        """Mark both views as cut where they now stand."""
        self._trace.open = self._chart.open = False

    def report(
        self, outcome: Outcome, goals: Iterable[Item], arrange: Callable[[list[Json]], Json]
    ) -> None:
        """Add the wanted views to `outcome`. `arrange` makes the chart out of its entries."""
        self._trace.report(outcome, self._trace.steps)
        if self._chart.open:
            self._mark_used([self._ids[goal] for goal in goals if goal in self._ids])
        self._chart.report(outcome, arrange(self._entries) if self._chart.wanted else None)

    def _add_step(self, inference: Inference[Item], is_new: bool) -> None:
        item = inference.item
        number = self._trace.add(
            inference.op,
            sources=(self._first_steps[premise] for premise in inference.premises),
            id=self._ids[item],
            new=is_new,
            **self._describe(item) | self._applied(inference),
        )
        self._first_steps.setdefault(item, number)

    def _add_backpointer(self, inference: Inference[Item], is_new: bool) -> None:
        index = self._ids[inference.item]
        if is_new:
            fields = self._describe(inference.item)
            self._entries.append({"id": index, **fields, "used": None, "backpointers": []})
        parts = () if inference.licensed else inference.premises
        self._entries[index]["backpointers"].append(
            {"op": inference.op, "from": [self._ids[part] for part in parts]}
            | self._applied(inference)
        )

    def _applied(self, inference: Inference[Item]) -> Json:
        return {} if inference.rule == NONE else {"rule": self._rule_text(inference.rule)}

    def _mark_used(self, pending: list[int]) -> None:
        for entry in self._entries:
            entry["used"] = False
        while pending:
            self._budget.tick()
            entry = self._entries[pending.pop()]
            if not entry["used"]:
                entry["used"] = True
                for backpointer in entry["backpointers"]:
                    pending += backpointer["from"]
