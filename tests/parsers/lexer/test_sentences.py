import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, TooLarge
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.compiled import number_grammar
from parsewood.parsers.grammar.writer import symbol_text
from parsewood.parsers.lexer.matching import read_sentence
from parsewood.parsers.lexer.sentence import TaggedWord
from parsewood.parsers.lexer.tagging import tagged_grammar
from tests.support.grammars import answer, read


def compiled(terminals):
    return number_grammar(read(f"S -> {terminals}", format="ebnf"), Budget())


def matches(terminals, tokens, ignore_case=False):
    grammar = compiled(terminals)
    sentence = read_sentence(grammar, tokens, ignore_case, Budget())
    assert sentence.words == tokens
    return [
        {symbol_text(grammar.terminals[t]) for t in sentence.matches(position)}
        for position in range(len(tokens))
    ]


@pytest.mark.parametrize(
    ("terminals", "text", "tokens"),
    [
        ("'a'", "", ""),
        ("'a'", "\ufeff a\u00a0\ta\n", "a|a"),
        ("'Mr.' 'Li' '!'", "Mr. Li!", "Mr.|Li|!"),
        ("'Mr.' 'Li' '.'", '("Mr.Li.")', '(|"|Mr.|Li|.|"|)'),
        ("'id' '+'", "(id+id)*x", "(|id|+|id|)|*|x"),
        ("'a' '<' '<=' '='", "a<=a<a", "a|<=|a|<|a"),
        ("'a' '.' '...'", "a....", "a|...|."),
        ("'e-mail' 'e' '-'", "e-mail, e-e", "e-mail|,|e|-|e"),
        ("'well' 'known'", "well-known 3.5 o'clock.", "well-known|3.5|o'clock|."),
        ("'John' \"'s\"", "John's", "John|'s"),
        ("'in' 'to'", "into", "into"),
        ("'New' 'York' 'New York'", "New  York New", "New York|New"),
        (
            "'New York' 'New York City'",
            "(New York City), New York!",
            "(|New York City|)|,|New York|!",
        ),
        ("'a b c' 'b d' 'a'", "a b d", "a|b d"),
        ("'St. Louis' '.'", "St. Louis.", "St. Louis|."),
        ("'New\u00a0York'", "New York", "New York"),
        ("'café' '!'", "cafe\u0301!", "cafe\u0301|!"),
        ("'हिन्दी'", "हिन्दी। नमस्ते", "हिन्दी|।|नमस्ते"),
        (r"/\d+(\.\d+)?/ '+' '.'", "(3.5+12).", "(|3.5|+|12|)|."),
        ("'a' '.' ',' '5' '-' <class \"any\">", "3.5 1,000 a-a a,a.", "3.5|1,000|a-a|a|,|a|."),
    ],
)
def test_the_grammar_guides_the_tokenizer(terminals, text, tokens):
    assert "|".join(read_sentence(compiled(terminals), text, False, Budget()).words) == tokens


def test_tokenizing_can_ignore_case():
    sentence = read_sentence(compiled("'Mr.' 'New York'"), "MR. new YORK!", True, Budget())
    assert sentence.words == ["MR.", "new YORK", "!"]


@given(st.text("ab1 .,-'!\u0301ß\n") | st.text(st.characters(codec="utf-8")), st.booleans())
def test_tokenizing_loses_only_white_space(text, ignore_case):
    grammar = compiled("'a b' 'a.' '.' \"'a\" 'b-b' ' ' /1+(,1)?/")
    words = read_sentence(grammar, text, ignore_case, Budget()).words
    assert all(word and word == word.strip() for word in words)
    assert "".join(words).replace(" ", "") == "".join(text.lstrip("\ufeff").split())


def test_tokens_are_taken_as_they_are():
    assert matches("'a' 'a b'", ["a b", "a!", "", "A"]) == [{"'a b'"}, set(), set(), set()]


def test_words_compare_under_nfc():
    assert matches("'café' /n.e/", ["cafe\u0301", "ne\u0301e"]) == [{"'café'"}, {"/n.e/"}]


def test_a_word_matches_every_terminal_that_fits():
    assert matches("'if' /[a-z]+/", ["if", "x"]) == [{"'if'", "/[a-z]+/"}, {"/[a-z]+/"}]
    assert matches("'us' 'US' 'Straße' /x/", ["us", "STRASSE", "X"], ignore_case=True) == [
        {"'us'", "'US'"},
        {"'Straße'"},
        {"/x/"},
    ]


def test_an_unknown_word_takes_its_narrowest_class():
    terminals = '\'king\' <class "lower:ing"> <class "lower">'
    tokens = ["king", "walking", "walk", "Walk"]
    expected = [{"'king'"}, {'<class "lower:ing">'}, {'<class "lower">'}, set()]
    assert matches(terminals, tokens) == expected
    assert read_sentence(compiled(terminals), tokens, False, Budget()).guessed == (1, 2)


@pytest.mark.parametrize("sentence", [["a"] * 4, "a a a a", "a!a!"])
def test_too_many_tokens(sentence):
    assert len(read_sentence(compiled("'a'"), sentence, False, Budget(Limits(max_tokens=4)))) == 4
    with pytest.raises(TooLarge, match="max_tokens"):
        read_sentence(compiled("'a'"), sentence, False, Budget(Limits(max_tokens=3)))


@pytest.mark.parametrize("sentence", ["a\ud800", ["\ud800"], [TaggedWord("a", "\ud800")]])
def test_half_a_surrogate_pair_is_refused(sentence):
    with pytest.raises(InvalidRequest, match="Unicode"):
        read_sentence(compiled("/.*/"), sentence, False, Budget())


CFG = """
    #%label N^S N
    S -> N^S V [1]
    N^S -> 'fish' [0.5] | <class "capital"> [0.3] | <regex "[0-9]+"> [0.2]
    V -> 'fish' [0.25] | 'swim' [0.75]
"""
LCFRS = """
    #%label N^S N
    S(X Y) -> N^S(X) V(Y) [1]
    N^S('fish') -> ε [0.5]
    N^S(<class "capital">) -> ε [0.3]
    N^S(<regex "[0-9]+">) -> ε [0.2]
    V('fish') -> ε [0.25]
    V('swim') -> ε [0.75]
"""


@pytest.mark.parametrize("text", [CFG, LCFRS], ids=["cfg", "lcfrs"])
class TestTags:
    @pytest.mark.parametrize(
        ("word", "weight", "guessed"),
        [("fish", 0.5, False), ("12", 0.2, False), ("Nemo", 0.3, True), ("swim", 1, True)],
    )
    def test_word_then_class_then_any_word(self, text, word, weight, guessed):
        found = answer(read(text), [TaggedWord(word, "N"), "swim"])
        (tree,) = found["trees"]
        assert tree["bracketed"].replace("0=", "").startswith(f"(S (N {word}) (V")
        assert tree["log_prob"] == pytest.approx(math.log(weight * 0.75))
        assert found["tree_count"] == "1"
        assert bool(found["warnings"]) == guessed

    @pytest.mark.parametrize("tag", ["V", "N^S", "Adj"])
    def test_another_tag_rules_the_word_out(self, text, tag):
        assert not answer(read(text), [TaggedWord("fish", tag), "swim"])["accepted"]

    def test_a_failure_names_the_tag(self, text):
        misplaced = answer(read(text), [TaggedWord("fish", "V"), "swim"])["failure"]
        assert misplaced["reason"] == "unexpected_token"
        assert "'fish' tagged 'V' cannot stand" in misplaced["message"]
        unknown = answer(read(text), ["fish", TaggedWord("swim", "Verb")])["failure"]
        assert (unknown["reason"], unknown["position"]) == ("unknown_token", 1)
        assert "The tag 'Verb' of 'swim'" in unknown["message"]
        assert "Expected a word tagged 'V'." in unknown["message"]

    def test_the_tagged_grammar_keeps_the_numbers_and_is_built_once(self, text):
        grammar = number_grammar(read(text), Budget())
        tagged = tagged_grammar(grammar, Budget())
        assert tagged.names == grammar.names
        assert tagged.lhs[: grammar.rule_count] == grammar.lhs
        assert tagged_grammar(grammar, Budget()) is tagged


def test_a_tagger_can_stand_in_for_the_lexicon():
    grammar = read("S -> DT NN 'runs'")
    found = answer(grammar, [TaggedWord("the", "DT"), TaggedWord("dog", "NN"), "runs"])
    assert found["trees"] == [{"bracketed": "(S (DT the) (NN dog) runs)"}]
    assert not answer(grammar, [TaggedWord("the", "DT"), "dog", "runs"])["accepted"]


def test_a_bracket_is_guessed_to_be_its_treebank_escape():
    grammar = read("S -> L N R\nL -> '-LRB-'\nR -> '-RRB-'\nN -> <class \"any\">")
    assert answer(grammar, "(sic)")["trees"] == [{"bracketed": "(S (L -LRB-) (N sic) (R -RRB-))"}]


def test_phrases_count_as_one_token_towards_the_limit():
    sentence = read_sentence(compiled("'a b c'"), "a b c " * 2, False, Budget(Limits(max_tokens=2)))
    assert sentence.words == ["a b c"] * 2
