import pytest

from parsewood import Grammar
from parsewood.parsers.core.errors import InvalidGrammar


@pytest.mark.parametrize(
    ("text", "fields", "field", "line"),
    [
        ("S -> 'a'\nS -> 'b", {}, None, 2),
        ("S -> 'a'\n%start Z", {}, None, 2),
        ("S -> 'a'", {"start": "Z"}, "start", 1),
        ("1 S NP VP", {"lexicon": "she NP 1\nruns VP x"}, "lexicon", 2),
        ("S -> 'a'", {"format": "cfg", "lexicon": "a A 1"}, "lexicon", 1),
    ],
)
def test_a_mistake_names_the_field_that_has_it(text, fields, field, line):
    with pytest.raises(InvalidGrammar) as caught:
        Grammar(text, **fields)
    [error] = caught.value.members["errors"]
    assert (error.get("field"), error["line"]) == (field, line)
    assert caught.value.detail.startswith("line") == (field != "start")
