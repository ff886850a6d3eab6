"""How a request's text becomes tokens: by characters, on the raw text, or by words."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import islice

from parsewood.parsers.api.characters import is_by_characters, read_characters
from parsewood.parsers.api.formalisms import formalism_of
from parsewood.parsers.api.load import as_written
from parsewood.parsers.api.requests import SentenceRequest
from parsewood.parsers.cfg.splits import DeadEnd, Splits
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar, Notice, TooLarge
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.candidates import Lexer, TooManySplits
from parsewood.parsers.lexer.character_grammar import has_character_terminals
from parsewood.parsers.lexer.matching import check_length, check_raw_text, read_input
from parsewood.parsers.lexer.scanner import Scanner
from parsewood.parsers.lexer.sentence import Sentence, Token
from parsewood.parsers.lexer.vocabulary import vocabularies
from parsewood.parsers.lexer.word_lexer import WordLexer, is_only_split
from parsewood.parsers.parsing.task import Stop, Task

_MOST_SPLITS_PARSED = 200  # one by one, where a context-free grammar cannot decide among them
_LONGEST_TRIED_AS_TEXT = 20_000  # characters, for the sake of a hint
TOO_MANY_SPLITS = Notice(
    "too_many_splits",
    "The text can be split into tokens in too many ways, and not all were tried. "
    "Put spaces between the tokens, or send `tokens`.",
)


@dataclass(slots=True)
class Reading:
    """A sentence, and the grammar to parse it with.

    `chart` is what chose the tokens, if a parser can use it. `dead_end` is where the farthest split
    ended if none parses, which a parser of `sentence` alone cannot know.
    """

    grammar: CompiledGrammar
    sentence: Sentence
    chart: object = None
    dead_end: DeadEnd | None = None
    parses_as_text: bool = False
    warnings: tuple[Notice, ...] = ()

    @property
    def by_characters(self) -> bool:
        return has_character_terminals(self.grammar)


def is_raw_text(grammar: CompiledGrammar, request: SentenceRequest) -> bool:
    return (request.split or grammar.lexing.split) == "text"


def read(
    grammar: CompiledGrammar, given: str | list[Token], request: SentenceRequest, budget: Budget
) -> Reading:
    if is_by_characters(grammar, request):
        return Reading(*read_characters(grammar, given, request, budget))
    if not (isinstance(given, str) and is_raw_text(grammar, request)):
        return Reading(*read_input(grammar, given, request.ignore_case, budget))
    grammar = as_written(grammar, budget)
    with scanner_for(grammar, given, request, budget) as scanner:
        splits = _splits(grammar, scanner, budget)
        try:
            if (sentence := _best(grammar, splits, budget)) is not None:
                return Reading(grammar, sentence, splits.chart)
        except TooManySplits:
            return Reading(grammar, next(splits.paths()), warnings=(TOO_MANY_SPLITS,))
        sentence, dead_end = splits.dead_end()
    is_exact = formalism_of(grammar).approximate is None  # If not, the parser may stop sooner.
    return Reading(grammar, sentence, dead_end=dead_end if is_exact else None)


def second_try(first: Reading, stop: Stop, request: SentenceRequest, budget: Budget) -> Reading:
    """After a rejection: another sentence that parses or clashes, or the same with more known."""
    grammar, sentence, dead_end = first.grammar, first.sentence, None
    if sentence.offsets is None or grammar.letters or is_raw_text(grammar, request):
        return first
    try:
        with other_splits(grammar, sentence, stop.position, request, False, budget) as lexer:
            if lexer is not None:
                splits = _splits(grammar, lexer, budget)
                if (best := _best(grammar, splits, budget)) is not None:
                    check_length(best.words, budget)
                    return Reading(grammar, best, splits.chart)
                may_clash = formalism_of(grammar).names_clashes and not stop.disagreement
                if may_clash and (bare := splits.best()) is not None:
                    check_length(bare.words, budget)
                    return Reading(grammar, bare)
                if not splits.end_states() and (phrase := next(splits.unfinished(), None)):
                    dead_end = DeadEnd(Stop(len(sentence), phrase.terminals))
    except TooManySplits:
        return replace(first, warnings=(TOO_MANY_SPLITS,))
    parses_as_text = _parses_as_text(grammar, sentence, stop, request, budget)
    return replace(first, dead_end=dead_end, parses_as_text=parses_as_text)


def scanner_for(
    grammar: CompiledGrammar, text: str, request: SentenceRequest, budget: Budget
) -> Scanner:
    check_raw_text(text, budget)
    return Scanner(grammar, text, request.ignore_case, budget)


@contextmanager
def other_splits(
    grammar: CompiledGrammar,
    first_try: Sentence,
    last: int,
    request: SentenceRequest,
    partial: bool,
    budget: Budget,
) -> Iterator[WordLexer | None]:
    """A lexer for the second try, or None if it has nothing new up to the token `last`."""
    vocabulary = vocabularies(grammar, request.ignore_case, budget)[""]
    if not partial and is_only_split(first_try, last, vocabulary):
        yield None
        return
    with WordLexer(first_try, vocabulary, partial, budget) as lexer:
        yield lexer if partial or _offers_more(lexer, first_try, last, unfinished=True) else None


def _splits(grammar: CompiledGrammar, lexer: Lexer, budget: Budget) -> Splits:
    approximate = formalism_of(grammar).approximate
    return Splits(approximate(grammar, budget) if approximate else grammar, lexer, budget)


def _offers_more(lexer: Lexer, sentence: Sentence, last: int, *, unfinished: bool) -> bool:
    """Whether the lexer offers any other token than the sentence has, up to the position `last`.

    If it does not, no other split can parse, and a very ambiguous sentence is not parsed twice.
    """
    assert sentence.offsets is not None
    _, starts, ends = sentence.offsets
    place = lexer.first
    for position in range(last + 1):
        lexer.budget.tick(2)
        lexer.move_to(place)
        while lexer.next_token():
            if lexer.is_unfinished():
                if unfinished:
                    return True
            elif not lexer.is_at_end():
                if position == len(sentence):
                    return True
                is_same = lexer.span(lexer.start, lexer.end) == (starts[position], ends[position])
                if not (is_same and {*lexer.terminals.to_array()} <= {*sentence.matches(position)}):
                    return True
                place = lexer.end
    return False


def _best(grammar: CompiledGrammar, splits: Splits, budget: Budget) -> Sentence | None:
    formalism = formalism_of(grammar)
    if formalism.approximate is None:
        return splits.best()
    paths = splits.paths()
    for sentence in islice(paths, _MOST_SPLITS_PARSED):
        if formalism.parse_fastest(Task(grammar, sentence, {}, frozenset(), 0, budget))[1].forest:
            return sentence
    if next(paths, None) is not None:
        raise TooManySplits
    return None


def _parses_as_text(
    grammar: CompiledGrammar, words: Sentence, stop: Stop, request: SentenceRequest, budget: Budget
) -> bool:
    assert words.offsets is not None
    text = words.offsets.text
    has_patterns = vocabularies(grammar, request.ignore_case, budget)[""].patterns
    if not (has_patterns or grammar.lexing.ignored) or len(text) > _LONGEST_TRIED_AS_TEXT:
        return False
    with (
        suppress(InvalidGrammar, TooLarge, TooManySplits),
        scanner_for(grammar, text, request, budget) as scanner,
    ):
        if grammar.lexing.ignored or _offers_more(scanner, words, stop.position, unfinished=False):
            return _best(grammar, _splits(grammar, scanner, budget), budget) is not None
    return False
