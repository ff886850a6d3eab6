"""How a request's text becomes tokens: on the raw text, or by words with a second try."""

import re
from array import array
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from parsewood.parsers.api.formalisms import formalism_of
from parsewood.parsers.api.requests import SentenceRequest
from parsewood.parsers.api.sentences import Input
from parsewood.parsers.cfg.splits import Splits
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar, Notice, TooLarge
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.candidates import Lexer, TooManySplits
from parsewood.parsers.lexer.matching import check_text, read_input
from parsewood.parsers.lexer.scanner import Scanner
from parsewood.parsers.lexer.sentence import Offsets, Sentence
from parsewood.parsers.lexer.vocabulary import vocabularies
from parsewood.parsers.lexer.word_lexer import WordLexer
from parsewood.parsers.parsing.task import Stop, Task

_MOST_SPLITS_PARSED = 200  # one by one, where a context-free grammar cannot decide among them
_LONGEST_TRIED_AS_TEXT = 20_000  # characters, for the sake of a hint
_STRAY = re.compile(r"\w{1,60}|.", re.DOTALL)
TOO_MANY_SPLITS = Notice(
    "too_many_splits",
    "The text can be split into tokens in too many ways, and not all were tried. "
    "Put spaces between the tokens, or send `tokens`.",
)


@dataclass(slots=True)
class Reading:
    """A sentence, and the grammar to parse it with. From `stop` on, it is about a rejection.

    chart       The Earley sets that chose the tokens, if a parser can use them.
    stop        Where the farthest split ended, which a parser of `sentence` alone cannot know.
    unfinished  The terminals that the text ends inside of. None if it does not, and empty if it
                ends inside ignored text.
    broken      A terminal that begins where the text was stopped, and the offset where it fails.
    """

    grammar: CompiledGrammar
    sentence: Sentence
    chart: object = None
    stop: Stop | None = None
    unfinished: list[int] | None = None
    broken: tuple[int, int] | None = None
    parses_as_text: bool = False
    warnings: tuple[Notice, ...] = ()


def is_raw_text(grammar: CompiledGrammar, request: SentenceRequest) -> bool:
    return (request.split or grammar.lexing.split) == "text"


def read(
    grammar: CompiledGrammar, given: Input, request: SentenceRequest, budget: Budget
) -> Reading:
    if not (isinstance(given, str) and is_raw_text(grammar, request)):
        return Reading(*read_input(grammar, given, request.ignore_case, budget))
    scanner = scanner_for(grammar, given, request, budget)
    splits = splits_of(grammar, scanner, budget)
    try:
        sentence = _best(grammar, splits, budget)
        reading = Reading(grammar, sentence, splits.sets) if sentence is not None else None
    except TooManySplits:
        reading = Reading(grammar, next(splits.paths()), warnings=(TOO_MANY_SPLITS,))
    reading = reading or dead_end(grammar, splits, scanner)
    scanner.close()
    return reading


def second_try(first: Reading, stop: Stop, request: SentenceRequest, budget: Budget) -> Reading:
    """After a rejection: another sentence that parses, or the same with what was found out."""
    grammar, sentence = first.grammar, first.sentence
    if sentence.offsets is None or grammar.letters or is_raw_text(grammar, request):
        return first
    lexer = word_lexer_for(grammar, sentence, request, False, budget)
    read = stop.position
    try:
        if offers_more(lexer, sentence, read, unfinished=True):
            splits = splits_of(grammar, lexer, budget)
            if (best := _best(grammar, splits, budget)) is not None:
                if len(best) > budget.limits.max_tokens:
                    raise TooLarge("The number of tokens", "max_tokens", budget.limits.max_tokens)
                first = Reading(grammar, best, splits.sets)
            elif not splits.all.at_end and (ending := next(splits.unfinished(), None)):
                first = replace(first, unfinished=ending.terminals)
    except TooManySplits:
        return replace(first, warnings=(TOO_MANY_SPLITS,))
    lexer.close()
    if first.sentence is sentence and _parses_as_text(grammar, sentence, read, request, budget):
        return replace(first, parses_as_text=True)
    return first


def scanner_for(
    grammar: CompiledGrammar, text: str, request: SentenceRequest, budget: Budget
) -> Scanner:
    if len(text) > budget.limits.max_text_length:
        raise TooLarge("The length of the text", "max_text_length", budget.limits.max_text_length)
    check_text(text, budget)
    return Scanner(grammar, text, request.ignore_case, budget)


def word_lexer_for(
    grammar: CompiledGrammar,
    first_try: Sentence,
    request: SentenceRequest,
    partial: bool,
    budget: Budget,
) -> WordLexer:
    vocabulary = vocabularies(grammar, request.ignore_case, budget)[""]
    return WordLexer(first_try, vocabulary, partial, budget)


def splits_of(grammar: CompiledGrammar, lexer: Lexer, budget: Budget) -> Splits:
    approximate = formalism_of(grammar).approximate
    return Splits(approximate(grammar, budget) if approximate else grammar, lexer, budget)


def offers_more(lexer: Lexer, sentence: Sentence, read: int, *, unfinished: bool) -> bool:
    """Whether the lexer offers any other token than the sentence has, up to the position `read`.

    If it does not, no other split can parse, and a very ambiguous sentence is not parsed twice.
    """
    assert sentence.offsets is not None
    _, starts, ends = sentence.offsets
    place = lexer.first
    for position in range(read + 1):
        lexer.budget.tick(2)
        lexer.move_to(place)
        while lexer.next_token():
            if lexer.end > lexer.length:
                if unfinished:
                    return True
            elif lexer.start < lexer.length:
                if position == len(sentence):
                    return True
                is_same = lexer.span(lexer.start, lexer.end) == (starts[position], ends[position])
                if not (is_same and {*lexer.terminals.to_array()} <= {*sentence.matches(position)}):
                    return True
                place = lexer.end
    return False


def with_stray_token(sentence: Sentence, start: int, end: int) -> Sentence:
    """The sentence, and then a token that matches nothing."""
    assert sentence.offsets is not None
    text, starts, ends = sentence.offsets
    return replace(
        sentence,
        words=[*sentence.words, text[start:end]],
        at=sentence.at + sentence.at[-1:],
        offsets=Offsets(text, starts + array("i", [start]), ends + array("i", [end])),
    )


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


def dead_end(grammar: CompiledGrammar, splits: Splits, scanner: Scanner) -> Reading:
    """The split that gets farthest, and what stops it."""
    found, unfinished, broken = splits.all, None, None
    if found.at_end:
        states, sentence = found.at_end, splits.path_to(found.at_end[0])
        position = len(sentence)
    else:
        if ending := next(splits.unfinished(), None):
            states, unfinished = [ending.state], ending.terminals
            sentence = with_stray_token(splits.path_to(ending.state), ending.start, scanner.length)
        else:
            states, sentence = found.stuck, splits.path_to(found.stuck[0], found.reach)
            assert sentence.offsets is not None
            if sentence.offsets.starts[-1:] != array("i", [found.reach]):
                stray = _STRAY.match(scanner.text, found.reach)
                assert stray is not None
                sentence = with_stray_token(sentence, *stray.span())
                broken = scanner.broken_token(found.reach, set(splits.expected(states)))
        position = len(sentence) - 1
    if formalism_of(grammar).approximate is not None:  # The real parser may stop sooner.
        return Reading(grammar, sentence)
    return Reading(
        grammar, sentence, None, Stop(position, splits.expected(states)), unfinished, broken
    )


def _parses_as_text(
    grammar: CompiledGrammar, words: Sentence, read: int, request: SentenceRequest, budget: Budget
) -> bool:
    assert words.offsets is not None
    text = words.offsets.text
    has_patterns = vocabularies(grammar, request.ignore_case, budget)[""].patterns
    if not (has_patterns or grammar.lexing.ignored) or len(text) > _LONGEST_TRIED_AS_TEXT:
        return False
    with suppress(InvalidGrammar, TooLarge, TooManySplits):
        scanner = scanner_for(grammar, text, request, budget)
        differs = grammar.lexing.ignored or offers_more(scanner, words, read, unfinished=False)
        best = _best(grammar, splits_of(grammar, scanner, budget), budget) if differs else None
        scanner.close()
        return best is not None
    return False
