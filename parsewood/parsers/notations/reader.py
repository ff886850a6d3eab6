"""From a grammar's source to its model: choose the notation, read it, check the result."""

import re
from collections.abc import Callable

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.source import FORMATS, GrammarSource
from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.notations import (
    cfg,
    discodop,
    ebnf,
    json_rules,
    lcfrs,
    letters,
    weight_first,
)
from parsewood.parsers.notations.detection import detect
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.finishing import finish

_READERS: dict[str, Callable[[Draft], None]] = {
    "cfg": cfg.read,
    "ebnf": ebnf.read,
    "letters": letters.read,
    "weight-first": weight_first.read,
    "json": json_rules.read,
    "lcfrs": lcfrs.read,
    "discodop": discodop.read,
}
_WITH_LEXICON = ("discodop", "weight-first")
_SURELY_A_RULE = re.compile(r"\w\S{0,80}+ {1,80}+(?:->|→|::=)|[0-9][0-9.]{0,20}+\t\w")
_LINES_PER_CHECK = 1 << 14


def read_grammar(source: GrammarSource, budget: Budget) -> Grammar:
    """Raises `InvalidGrammar`, with all the mistakes found, rather than guess at a meaning."""
    if source.format not in (None, *FORMATS):
        raise InvalidRequest(
            f"There is no format {clip(str(source.format))}. Choose from {', '.join(FORMATS)}."
        )
    draft = Draft(source, budget)
    format = source.format or detect(draft)
    if draft.lexicon and format not in _WITH_LEXICON:
        message = f"The {format} notation has no lexicon file. Put the words into the grammar."
        draft.fail(message, 1)
    _refuse_too_many_rules(draft, format)
    _READERS[format](draft)
    return finish(draft, format)


def _refuse_too_many_rules(draft: Draft, format: str) -> None:
    """Counting the lines that are surely rules takes a fraction of the time of reading them."""
    most, lines = draft.budget.limits.max_rules, draft.page.lines
    if len(lines) <= most or format == "json":
        return
    rules = 0
    for first in range(0, len(lines), _LINES_PER_CHECK):
        draft.budget.check()
        rules += sum(map(bool, map(_SURELY_A_RULE.match, lines[first : first + _LINES_PER_CHECK])))
        if rules > most:
            raise TooLarge("The number of rules", "max_rules", most)
