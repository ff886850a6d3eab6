import codecs
import hashlib

import pytest

from parsewood import Grammar, InvalidGrammar
from parsewood.parsers.core.text_files import decode
from parsewood.parsers.grammar.source import GrammarSource
from tests.support.grammars import meaning, read

TEXT = "S -> 'café' N\nN -> 'a'\n"


def test_the_id_never_changes():
    recipe = b'["discodop", "S"]\n3\n\xc3\xa9\n\n1\nx'
    assert GrammarSource("é\n", "x", "discodop", "S").id == hashlib.sha256(recipe).hexdigest()
    assert (
        GrammarSource("S -> 'a'").id
        == "723def95b3e5cb21572e33c30fb3b9b0903d4a95920a9e90c0cd13ea85138ca5"
    )


def test_each_field_is_part_of_the_id():
    sources = [("ab",), ("a", "b"), ("ab", None, "cfg"), ("ab", None, None, "cfg"), ("\ud800",)]
    assert len({GrammarSource(*fields).id for fields in sources}) == len(sources)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "latin-1"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_a_file_saved_another_way_has_the_same_id(mark, encoding, line_end):
    raw = mark + TEXT.replace("\n", line_end).encode(encoding)
    assert GrammarSource(decode(raw)).id == GrammarSource(TEXT).id


def test_a_mark_that_came_through_json_is_dropped():
    assert GrammarSource("\ufeff" + TEXT).id == GrammarSource(TEXT).id


def test_windows_quotes_and_dashes_are_read():
    assert meaning(read(decode("S –> ‘café’".encode("cp1252")))) == meaning(read("S -> 'café'"))


def test_a_colour_code_is_named_but_a_word_may_hold_one():
    with pytest.raises(InvalidGrammar, match=r"line 2, column 6: .*colour code"):
        Grammar("S -> A\nA -> \x1b[31m'a'\x1b[0m")
    red = Grammar([{"lhs": "\x1b[1m", "rhs": [{"token": "\x1b[31m"}]}])
    assert red.transform("reduced").parse(["\x1b[31m"])["accepted"]
