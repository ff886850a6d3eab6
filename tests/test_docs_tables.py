"""The examples that stand in the manual's tables, read from the pages and run."""

import json

import pytest

from parsewood import Grammar, UnsupportedGrammar
from parsewood.parsers.lexer.word_classes import classes_of
from tests.support.manual import code_in, table
from tests.support.paths import ROOT

NOTATIONS = [
    (code_in(name)[0], code_in(example)[0])
    for name, example, _ in table("docs/grammars.md", "| `format` | Example |")
]


@pytest.mark.parametrize(("name", "example"), NOTATIONS)
def test_a_notation_is_detected(name, example):
    settings = {"letters": {"format": "letters"}, "discodop": {"lexicon": "she\tNP 1"}}
    text = example.replace(" ", "\t") if name == "discodop" else example
    assert Grammar(text, **settings.get(name, {})).analyze()["format"] == name


SPLITS = [
    *(row[:3] for row in table("docs/text.md", "| Terminals | Sentence | Tokens |")),
    *(row[1:] for row in table("docs/text.md", "| A cut may fall |")),
]


@pytest.mark.parametrize(("terminals", "sentence", "tokens"), SPLITS)
def test_a_sentence_is_split_into_words(terminals, sentence, tokens):
    """The grammar has the row's terminals, and accepts only as many tokens as the row shows."""
    choices = " | ".join(t if t.startswith("/") else f'"{t}"' for t in code_in(terminals))
    grammar = Grammar(f"S -> ({choices}){{{len(code_in(tokens))}}}", format="ebnf")
    assert grammar.parse(*code_in(sentence))["tokens"] == code_in(tokens)


@pytest.mark.parametrize(("text", "reason", "message"), table("docs/text.md", "| text | `reason`"))
def test_a_query_fails(text, reason, message):
    failure = Grammar.from_file(ROOT / "examples/query.lark").parse(*code_in(text)).failure
    assert (f"`{failure['reason']}`", failure["message"]) == (reason, message)


@pytest.mark.parametrize(("directive", "shown"), table("docs/precedence.md", "| with `'+'`"))
def test_operators_of_one_level_group(directive, shown):
    def written(tree):
        parts = [each if isinstance(each, str) else written(each) for each in tree.children]
        return parts[0] if len(parts) == 1 else f"({' '.join(parts)})"

    rules = f"{code_in(directive)[0]} '+'\ne -> e '+' e | /[a-c]/"
    readings = [f"`{written(tree)[1:-1]}`" for tree in Grammar(rules).parse("a + b + c").trees]
    assert shown == ["rejected", *readings[:1], "still ambiguous"][len(readings)]


@pytest.mark.parametrize(("name", "example"), table("docs/treebanks.md", "| `format` |")[:3])
def test_a_bracketed_treebank_is_read(name, example):
    grammar = Grammar.induce("\t".join(code_in(example)), format=code_in(name)[0])
    assert grammar.generate(as_text=True) == ["She runs" if "penn" in name else "Is John rich"]


@pytest.mark.parametrize(("word", "classes"), table("docs/treebanks.md", "| word | classes"))
def test_a_word_has_its_classes(word, classes):
    assert classes_of(*code_in(word)) == code_in(classes)


def test_rules_that_never_finish_are_refused():
    growing, looping, mixed = (code_in(row[1]) for row in table("docs/features.md", "| fault |"))
    for rules in (
        f"S -> A\nA[N=z] -> 'a'\n{growing[0]}",
        f"S[F={looping[0]}] -> 'a'",
        f"%start S\nS[F={mixed[0]}] -> A[F={mixed[1]}]\nA[F={mixed[2]}] -> 'a'",
    ):
        with pytest.raises(UnsupportedGrammar):
            Grammar(rules).parse("a")


@pytest.mark.parametrize("row", range(4))
def test_feature_values_are_given_as_json(row):
    written, _, shown = table("docs/notations/fcfg.md", "| written | is | in JSON |")[row]
    found = [
        value
        for feature in code_in(written)
        for value in Grammar(f"S[{feature}] -> 'a'").parse("a").tree.features.values()
    ]
    assert found == list(map(json.loads, code_in(shown)))
