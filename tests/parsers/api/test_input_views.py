import math

import pytest

from parsewood import Grammar


@pytest.mark.parametrize(
    ("grammar", "text", "pieces"),
    [
        ("S -> '🌳' 'é' '!'", " 🌳  e\u0301!", ["🌳", "e\u0301", "!"]),
        ("%ignore /#.*\\n/\nS -> 'a' 'b'", "a# b\nb", ["a", "b"]),
        ("%split characters\nS -> 'a b'", "a b", ["a", " ", "b"]),
        ("S -> 'a' 'b'", "a zz b", ["a", "zz", "b"]),
    ],
)
def test_offsets_cut_the_tokens_out_of_the_text(grammar, text, pieces):
    offsets = Grammar(grammar).parse(text, include=["offsets"])["offsets"]
    assert [text[start:end] for start, end in offsets] == pieces


def test_tokens_have_neither_offsets_nor_arcs():
    answer = Grammar("S -> 'a'").parse(["a"], include=["offsets", "arcs"])
    assert (answer["offsets"], answer["arcs"]) == (None, None)


def test_arcs_run_between_positions():
    answer = Grammar("S -> 'a'").parse(lattice="7 3 <eps> 1\n3 5 a 2\n7 5 b\n5", include=["arcs"])
    states = answer["states"]
    arcs = {
        (states[a["from"]], states[a["to"]], a["word"]): a["log_weight"] for a in answer["arcs"]
    }
    assert arcs == {(7, 3, None): -1, (3, 5, "a"): -2, (7, 5, "b"): math.log(1)}
