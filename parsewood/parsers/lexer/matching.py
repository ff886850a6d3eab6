"""From a user's sentence to the terminals that each of its words matches."""

from array import array
from collections.abc import Sequence
from itertools import accumulate, chain, islice
from typing import Any

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.core.pacing import allow_for_one_pass
from parsewood.parsers.core.vectors import count_up, ints, look_up
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.spelling import is_unicode, nfc
from parsewood.parsers.lexer.segments import letters_of, offsets_of
from parsewood.parsers.lexer.sentence import Offsets, Sentence, Token
from parsewood.parsers.lexer.tagging import tagged_grammar
from parsewood.parsers.lexer.tokenizer import check_token, tokenize
from parsewood.parsers.lexer.vocabulary import Ids, Vocabulary, vocabularies


def read_input(
    grammar: CompiledGrammar, sentence: str | Sequence[Token], ignore_case: bool, budget: Budget
) -> tuple[CompiledGrammar, Sentence]:
    """The sentence, and the grammar to parse it with: tagged tokens need further rules."""
    if not isinstance(sentence, str) and any(
        issubclass(kind, tuple) for kind in set(map(type, sentence))
    ):
        grammar = tagged_grammar(grammar, budget, sentence)
    return grammar, read_sentence(grammar, sentence, ignore_case, budget)


def read_sentence(
    grammar: CompiledGrammar, sentence: str | Sequence[Token], ignore_case: bool, budget: Budget
) -> Sentence:
    """Text is tokenized by the grammar's own terminals; a list of tokens is taken as it is.

    Tagged tokens match only in a grammar from `tagging.tagged_grammar`.
    """
    by_tag = vocabularies(grammar, ignore_case, budget)
    tokens: Sequence[Token] = sentence
    offsets = None
    if isinstance(sentence, str):
        check_text(sentence, budget)
        text = sentence.lstrip("\ufeff")
        if grammar.letters:
            words = list(islice(letters_of(text, budget), budget.limits.max_tokens + 1))
        else:
            words = tokenize(text, by_tag[""], budget)
        tokens = words
        offsets = Offsets(sentence, *offsets_of(words, sentence, len(sentence) - len(text)))
    check_length(tokens, budget)
    known = _of_known_words(tokens, offsets, by_tag[""])
    return known or _of_any_tokens(tokens, offsets, by_tag, budget)


def check_length(tokens: Sequence[Token], budget: Budget) -> None:
    if len(tokens) > budget.limits.max_tokens:
        raise TooLarge("The number of tokens", "max_tokens", budget.limits.max_tokens)


def check_raw_text(text: str, budget: Budget) -> None:
    if len(text) > budget.limits.max_text_length:
        raise TooLarge("The length of the text", "max_text_length", budget.limits.max_text_length)
    check_text(text, budget)


def check_text(text: str, budget: Budget) -> None:
    allow_for_one_pass(len(text), budget)
    _check_unicode(text)


def _of_known_words(
    tokens: Sequence[Any], offsets: Offsets | None, vocabulary: Vocabulary
) -> Sentence | None:
    """The usual case, in which each token is exactly one terminal, with no loop in Python."""
    words = list(tokens)
    if (terminals := look_up(vocabulary.only_match, words)) is None:
        return None
    count_up(at := ints(len(words) + 1), 0)
    return Sentence(words, at, terminals, (), (), offsets)


def _of_any_tokens(
    tokens: Sequence[Token], offsets: Offsets | None, by_tag: dict[str, Vocabulary], budget: Budget
) -> Sentence:
    words = [token if isinstance(token, str) else token[0] for token in tokens]
    tags = tuple("" if isinstance(token, str) else token[1] for token in tokens)
    matches, guessed = _match(tokens, by_tag, budget)
    found = list(map(matches.__getitem__, tokens))
    at = array("i", [0, *accumulate(map(len, found))])
    budget.reserve(12 * at[-1])
    return Sentence(
        words,
        at,
        array("i", list(chain.from_iterable(found))),
        tuple(i for i, token in enumerate(tokens) if token in guessed) if guessed else (),
        tags if any(tags) else (),
        offsets,
    )


def _match(
    tokens: Sequence[Token], by_tag: dict[str, Vocabulary], budget: Budget
) -> tuple[dict[Token, Ids], set[Token]]:
    """The terminals of each distinct token, and the tokens whose terminals are a guess."""
    matches: dict[Token, Ids] = dict.fromkeys(tokens, ())
    guessed = set()
    for token in matches:
        word, tag = (token, "") if isinstance(token, str) else token
        for text in (word, tag):
            check_token(text, budget)
            _check_unicode(text)
        vocabulary = by_tag.get(nfc(tag))
        if not vocabulary:
            continue
        if found := vocabulary.matches(word, budget):
            matches[token] = found
        elif found := vocabulary.guesses(word):
            matches[token] = found
            guessed.add(token)
    return matches, guessed


def _check_unicode(text: str) -> None:
    if not is_unicode(text):
        raise InvalidRequest("The sentence holds half of a surrogate pair. Send valid Unicode.")
