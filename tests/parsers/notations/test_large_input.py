"""Input that is large in one odd way."""

import random
import unicodedata

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import BudgetExceeded, InvalidGrammar, InvalidRequest, TooLarge
from parsewood.parsers.core.limits import LONGEST_SYMBOL, Limits
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.grammar.spelling import nfc
from parsewood.parsers.notations.reader import read_grammar
from parsewood.parsers.notations.source_text import SourceText
from parsewood.parsers.tools.treebank.induce import InduceOptions, induce
from tests.support.grammars import answer, mistakes, read

HUGE = "x" * (LONGEST_SYMBOL + 1)


@pytest.mark.parametrize(
    ("text", "lexicon", "place"),
    [
        ("S -> a\nS -> @", None, (2, 6)),
        ("S -> a\n@ -> b", None, (2, 1)),
        ("S -> 'a'* '@'", None, (1, 11)),
        ("%start @\nS -> a", None, (1, 8)),
        ("S(a @) ->", None, (1, 5)),
        ("1 S @", None, (1, 5)),
        ('[{"lhs": "S", "rhs": [{"token": "@"}]}]', None, (1, 2)),
        ("S\tA\t0\t1\nA\t@\t0\t1", "a\tA 1", (2, 1)),
        ("S\tA\t0\t1", "a\tA 1\n@\tA 1", (2, 1)),
    ],
)
def test_a_huge_symbol_is_a_located_error(text, lexicon, place):
    (mistake,) = mistakes(text.replace("@", HUGE), lexicon=lexicon and lexicon.replace("@", HUGE))
    assert (mistake.line, mistake.column) == place
    assert "100,000 characters" in mistake.message


def test_the_longest_symbol_and_longer_comments_load():
    word = HUGE[1:]
    assert answer(read(f"S -> {word} # {HUGE}"), word)["accepted"]


@pytest.mark.parametrize("sentence", [HUGE, [HUGE], f"{HUGE}!"], ids=["text", "tokens", "segments"])
def test_a_huge_token_is_refused(sentence):
    with pytest.raises(InvalidRequest, match="100,000 characters"):
        answer(read("S -> a"), sentence)


def test_a_treebank_may_have_long_gaps_but_no_huge_word():
    gap = "\n" * 3 * LONGEST_SYMBOL
    assert len(induce(f"{gap}(S (A a){gap}(B b)){gap}", InduceOptions(), Budget()).rules) == 3
    with pytest.raises(InvalidGrammar, match=r"line 2, column 2: .*100,000 characters"):
        induce(f"(S\n (A {HUGE}))", InduceOptions(), Budget())


def test_a_line_is_not_searched_if_that_could_outlast_the_deadline():
    with pytest.raises(BudgetExceeded):
        read_grammar(GrammarSource("S -> " + "x" * 2_000_000), Budget(timeout_ms=300))


def test_too_many_lines_of_rules_are_refused_before_any_is_read():
    text = "S -> NP[F=1]\n" * 3
    with pytest.raises(TooLarge, match="max_rules"):
        read_grammar(GrammarSource(text), Budget(Limits(max_rules=2)))
    spaced = GrammarSource("S -> a\n\n# S -> c\n\nS -> b\n")
    assert len(read_grammar(spaced, Budget(Limits(max_rules=2))).rules) == 2


@pytest.mark.parametrize("line", ["", "ab", "e\u0301"])
def test_lines_are_the_same_across_blocks(line):
    text = f"{line}\n" * 70_000
    source_text = SourceText(text, Budget())
    assert source_text.text == unicodedata.normalize("NFC", text)
    assert source_text.lines == source_text.text.split("\n")
    (mistake,) = mistakes(f"{text}S -> \0")
    assert (mistake.line, mistake.column) == (70_001, 6)


def test_normalizing_in_slices_changes_nothing():
    characters = "ae \u0301\u0323\u1100\u1161\u11a8\u09c7\u09be\u212b"
    text = "".join(random.Random(0).choices(characters, k=50_000))
    assert nfc(text) == unicodedata.normalize("NFC", text)
