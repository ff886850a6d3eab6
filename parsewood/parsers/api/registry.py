"""Every parser, with its formalism and options. Validation, the API's listing and tests read it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from parsewood.parsers import features
from parsewood.parsers.cfg import chart, cky, earley, lr, shift_reduce, top_down
from parsewood.parsers.core.errors import InvalidRequest
from parsewood.parsers.grammar.model import Formalism
from parsewood.parsers.lcfrs import cyk as lcfrs_cyk
from parsewood.parsers.lcfrs import earley as lcfrs_earley
from parsewood.parsers.parsing.task import Outcome, Task

AUTO = "auto"


@dataclass(frozen=True, slots=True)
class Option:
    """One of `choices`, or with `many` a list of them. With no default, the parser picks."""

    description: str
    choices: tuple[Any, ...]
    default: Any
    many: bool = False

    def allows(self, value: Any) -> bool:
        if self.many != isinstance(value, list | tuple):
            return False
        # Types are compared too, because True == 1 == 1.0.
        known = [(type(choice), choice) for choice in self.choices]
        return all((type(one), one) in known for one in (value if self.many else [value]))


@dataclass(frozen=True, slots=True)
class Parser:
    """`formalism` is the most general kind of grammar that the parser takes."""

    name: str
    formalism: Formalism
    description: str
    parse: Callable[[Task], Outcome]
    options: Mapping[str, Option] = field(default_factory=dict)

    def run(self, task: Task, options: Mapping[str, Any]) -> Outcome:
        task.options = self.checked_options(options)
        return self.parse(task)

    def checked_options(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The given options, checked, with defaults for the rest."""
        for name, value in given.items():
            option = self.options.get(name)
            if option is None:
                known = ", ".join(self.options) or "none"
                raise InvalidRequest(f"{self.name} has no option {name!r}. Its options: {known}.")
            if not option.allows(value):
                choices = ", ".join(str(choice).lower() for choice in option.choices)
                shape = "a list out of" if option.many else "one of"
                raise InvalidRequest(f"options.{name} must be {shape}: {choices}.")
        return {name: given.get(name, option.default) for name, option in self.options.items()}


PARSERS = {
    parser.name: parser
    for parser in (
        Parser(
            "cky",
            "cfg",
            "Bottom-up over spans, binarizing inside. The fastest on dense, ambiguous grammars.",
            cky.parse,
            {
                "binarization": Option("The side long rules group on.", ("left", "right"), "left"),
                "method": Option(
                    "The inner loop: 1 all rules, 2 by left child, 3 by right child, 4 by pairs. "
                    "With neither method nor order, a tuned loop runs.",
                    (1, 2, 3, 4),
                    None,
                ),
                "order": Option("The order of filling cells.", ("length", "left-to-right"), None),
            },
        ),
        Parser(
            "earley",
            "cfg",
            "Left to right with prediction. Linear on lists, and the fastest on sparse grammars.",
            earley.parse,
        ),
        Parser(
            "lr",
            "cfg",
            "Shift-reduce by a table, forking at conflicts. The fastest on long, clear input.",
            lr.parse,
        ),
        Parser(
            "chart",
            "cfg",
            "The bottom-up chart parser, with nodes and edges.",
            chart.parse,
            {"top_down_filter": Option("Enter only edges that are wanted.", (False, True), False)},
        ),
        Parser("top-down", "cfg", "Depth-first search with backtracking.", top_down.parse),
        Parser("shift-reduce", "cfg", "Agenda search over stack and input.", shift_reduce.parse),
        Parser(
            "lcfrs-cyk",
            "lcfrs",
            "Bottom-up over range vectors.",
            lcfrs_cyk.parse,
            {"binarize": Option("Run the compiled kernel on binary rules.", (False, True), True)},
        ),
        Parser(
            "lcfrs-earley",
            "lcfrs",
            "Incremental Earley, which suspends and resumes a rule between its components.",
            lcfrs_earley.parse,
            {
                "filters": Option(
                    "Drop items that the rest of the input cannot finish.",
                    ("length", "preterminal"),
                    (),
                    many=True,
                )
            },
        ),
        Parser("feature-chart", "features", "Bottom-up with unification.", features.parse),
    )
}
OPTIONS = {name: option for parser in PARSERS.values() for name, option in parser.options.items()}
