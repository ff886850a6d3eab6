"""From a grammar's source to its model: choose the notation, read it, check the result."""

import re
from contextlib import suppress
from dataclasses import replace

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import (
    InvalidGrammar,
    InvalidRequest,
    Notice,
    TooLarge,
    UnsupportedGrammar,
)
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.grammar.spelling import BLANKS, clip
from parsewood.parsers.notations.detection import detect
from parsewood.parsers.notations.detection.foreign import foreign_notation
from parsewood.parsers.notations.draft import Draft
from parsewood.parsers.notations.finishing import finish
from parsewood.parsers.notations.registry import FORMATS, NOTATIONS

# The beginning of `NP -> Det N`, or of a weight-first rule such as `0.5 TAB NP TAB N`.
_SURELY_A_RULE = re.compile(r"\w\S{0,80}+ {1,80}+(?:->|→|::=)|[0-9][0-9.]{0,20}+\t\w")
_TEXT_DIRECTIVE = re.compile(
    rf"(?:^|\*/)[{BLANKS}]*+%\s*+(?:ignore|split\s++(?:text|characters))\b"
)
_LINES_PER_CHECK = 1 << 14


def read_grammar(source: GrammarSource, budget: Budget, is_exact: bool = False) -> Grammar:
    """Raises `InvalidGrammar`, with all the mistakes found, rather than guess at a meaning.

    With `is_exact`, no word is put in NFC, even if the grammar reads sentences by words.
    """
    if source.format not in (None, *FORMATS):
        raise InvalidRequest(
            f"There is no format {clip(str(source.format))}. Choose from {', '.join(FORMATS)}."
        )
    draft = Draft(source, budget)
    try:
        grammar = _read_first(draft, [source.format] if source.format else detect(draft), is_exact)
    except InvalidGrammar as error:
        if foreign := foreign_notation(draft.source_text):
            raise InvalidGrammar([foreign, *(error.mistakes if source.format else ())]) from None
        raise
    # Arrow rules take almost any symbol, so such a notation may read without a mistake.
    is_guessed = not source.format and grammar.format in ("cfg", "ebnf") and grammar.warnings
    if is_guessed and (foreign := foreign_notation(draft.source_text)):
        # Advice on single symbols would be wrong for that notation.
        others = tuple(each for each in grammar.warnings if each.code != "suspicious_symbol")
        return _with_doubt(replace(grammar, warnings=others), foreign.message, foreign.line)
    return grammar


def _read_first(draft: Draft, formats: list[str], is_exact: bool) -> Grammar:
    """A stored grammar must go on loading, so the formats after the first are fall-backs."""
    format, *fallbacks = formats
    try:
        return _read_as(draft, format, is_exact)
    except (InvalidGrammar, UnsupportedGrammar) as error:
        cause = error.detail.partition("\n")[0]
        for fallback in fallbacks:
            message = f"This is read as {fallback}. It looks like {format}, which fails at {cause}"
            with suppress(InvalidGrammar, UnsupportedGrammar):
                grammar = _read_as(Draft(draft.source, draft.budget), fallback, is_exact)
                return _with_doubt(grammar, message, error.members.get("line"))
        raise


def _read_as(draft: Draft, format: str, is_exact: bool) -> Grammar:
    notation = NOTATIONS[format]
    if is_exact or notation.is_exact or _may_be_text(draft):
        draft = Draft(draft.source, draft.budget, is_exact=True)
    if draft.lexicon and not notation.takes_lexicon:
        message = f"The {format} notation has no lexicon file. Put the words into the grammar."
        draft.fail_in("lexicon", message)
    _refuse_too_many_rules(draft, format)
    notation.read(draft)
    if draft.is_exact and draft.split == "words" and not is_exact:
        draft = Draft(draft.source, draft.budget)
        notation.read(draft)
    return finish(draft, format)


def _with_doubt(grammar: Grammar, message: str, line: int | None) -> Grammar:
    notice = Notice("suspicious_format", message, line)
    return replace(grammar, warnings=(notice, *grammar.warnings))


def _may_be_text(draft: Draft) -> bool:
    """Whether a directive asks for raw text, unless it is in a comment or is overruled."""
    return any(map(_TEXT_DIRECTIVE.search, draft.source_text.lines_with("%")))


def _refuse_too_many_rules(draft: Draft, format: str) -> None:
    """Counting the lines that are surely rules takes far less time than reading them."""
    most, lines = draft.budget.limits.max_rules, draft.source_text.lines
    if len(lines) <= most or format == "json":
        return
    rules = 0
    for first in range(0, len(lines), _LINES_PER_CHECK):
        draft.budget.check()
        rules += sum(map(bool, map(_SURELY_A_RULE.match, lines[first : first + _LINES_PER_CHECK])))
        if rules > most:
            raise TooLarge("The number of rules", "max_rules", most)
