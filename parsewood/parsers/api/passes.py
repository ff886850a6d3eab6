"""The table behind `include`: each pass, what it needs of the parser, and what it adds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from parsewood.parsers.api.diagnosis import diagnose
from parsewood.parsers.api.formalisms import formalism_of
from parsewood.parsers.api.input_views import lattice_arcs, token_offsets
from parsewood.parsers.api.report import DRAWINGS, ForestReport
from parsewood.parsers.api.surprisal import surprisal
from parsewood.parsers.core.errors import Notice
from parsewood.parsers.parsing.task import Need, Task

TREE_FORMATS = ("bracketed", *DRAWINGS, "json", "flat")


@dataclass(frozen=True, slots=True)
class Pass:
    """`member` is its key in the answer, and the functions give the value, if there is one.

    The parser itself records the trace and the chart, so those two have no function at all.
    """

    member: str
    need: Need | None
    if_accepted: Callable[[ForestReport], Any] | None = None
    if_rejected: Callable[[Task], Any] | None = None
    either_way: Callable[[Task, list[Notice]], Any] | None = None  # It may add to the warnings.


def _diagnosis(task: Task) -> dict[str, Any]:
    find = formalism_of(task.grammar).find_constituents
    return diagnose(task.grammar, task.sentence, find, task.budget)


PASSES = {
    "count": Pass("tree_count", Need.COUNT, ForestReport.count, lambda _: "0"),
    "trees": Pass("trees", Need.BEST_TREES, ForestReport.trees, lambda _: []),
    "forest": Pass("forest", Need.FOREST, ForestReport.packed, lambda _: None),
    "chart": Pass("chart", Need.CHART),
    "trace": Pass("trace", Need.TRACE),
    "derivations": Pass("derivations", Need.BEST_TREES, ForestReport.derivations, lambda _: []),
    "inside": Pass("inside_log_prob", Need.SUMS, ForestReport.inside_log_prob, lambda _: None),
    "marginals": Pass("marginals", Need.SUMS, ForestReport.marginals, lambda _: []),
    "ambiguities": Pass("ambiguities", Need.FOREST, ForestReport.ambiguities, lambda _: []),
    "diagnosis": Pass("diagnosis", None, if_rejected=_diagnosis),
    "surprisal": Pass("surprisal", None, either_way=surprisal),
    "offsets": Pass("offsets", None, either_way=token_offsets),
    "arcs": Pass("arcs", None, either_way=lattice_arcs),
}


@cache
def chosen_passes(include: frozenset[str]) -> tuple[tuple[Pass, ...], frozenset[Need]]:
    """The passes in the table's order, and all that they need."""
    passes = tuple(PASSES[name] for name in PASSES if name in include)
    return passes, frozenset(each.need for each in passes if each.need is not None)
