"""Text in notations near ours is read as meant, warned of or refused."""

from random import Random

import nltk
import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar
from parsewood.parsers.grammar.writer import write_grammar
from tests.support.grammars import meaning, mistakes, read, trees, warnings


@pytest.mark.parametrize(
    ("text", "sentence", "tree"),
    [
        ('stmt: ("a" ":=")+', "a := a :=", "(stmt a := a :=)"),
        ("S -> 'a' ( 'b' | C )\nC -> 'c'", "a c", "(S a (C c))"),
        ("S -> N'*\nN' -> 'a'", "a a", "(S (N' a) (N' a))"),
    ],
)
def test_ebnf_is_detected(text, sentence, tree):
    grammar = read(text)
    assert (grammar.format, trees(grammar, sentence)) == ("ebnf", [tree])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("<e> -> <t> {(+ | -) <t>}\n<t> -> x", "suspicious_symbol"),
        ("<s> ::= <a>*\n<a> ::= a", "suspicious_symbol"),
        ("<s> ::= a [<s>]", "suspicious_symbol"),
        ("Top -> (a b)+", "suspicious_symbol"),
        ("S → a S b ｜ ε", "suspicious_symbol"),
        ("S(X Z) -> A(X)\nA(a) -> ε", "suspicious_symbol"),
        ("1\tS\t# CD\n1\tS\ta", "suspicious_comment"),
    ],
)
def test_a_likely_misreading_is_warned_of(text, code):
    assert set(warnings(read(text))) == {(code, 1)}


@pytest.mark.parametrize(
    "text",
    ["<e> ::= <e>*<e> | { <e> } | x[<e>] | (<e>)  # <e>*", "S -> ( S | S ) | a", "S -> ( | ) | a"],
)
def test_signs_that_are_words_are_not_warned_of(text):
    grammar = read(text)
    assert (grammar.format, warnings(grammar)) == ("cfg", [])


@pytest.mark.parametrize("text", ["s :- np, vp.", "S :: a b", "S(X) :- A(X)"])
def test_a_foreign_arrow_is_not_taken_for_a_colon(text):
    assert mistakes(text)[0].line == 1


def test_a_word_with_a_joiner_is_written_so_that_nltk_reads_it():
    word = "می\u200cرود"
    grammar = read(f"S -> '{word}' 'a\u00a0b'")
    text = write_grammar(grammar, Budget())
    assert meaning(read(text)) == meaning(grammar)
    assert nltk.CFG.fromstring(text).productions()[0].rhs() == (word, "a\u00a0b")


def test_the_quick_path_for_plain_lines_agrees_with_the_scanner():
    def outcome(text):
        try:
            grammar = read(text)
        except InvalidGrammar as error:
            return [(mistake.line, mistake.column, mistake.message) for mistake in error.mistakes]
        return grammar.rules, grammar.warnings

    pieces = ["S", "a", "'b'", "'c | d'", "|", "|", "[0.5]", "[-1]", "ε", "\n |", "\nS ->", "#"]
    random = Random(0)
    for _ in range(1000):
        text = " ".join(["S ->", *random.choices(pieces, k=random.randrange(8))])
        assert outcome(text) == outcome(text.replace(" ->", "\t->")), text
