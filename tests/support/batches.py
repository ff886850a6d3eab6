"""Grammars and sentences whose answers are known."""

import json
from math import comb

TOY = "S -> NP VP\nNP -> 'she' | 'café'\nVP -> 'runs' | 'sees' NP"
PAIRS = "S -> S S | 'a'"
# With this parser the sentence takes minutes, so its deadline sets how long it runs.
SLOW = " ".join(["a"] * 1500)
SLOWLY = {"grammar": PAIRS, "parser": "chart", "include": ["count"]}


def catalan(words):
    """The number of trees that PAIRS gives to so many words."""
    return str(comb(2 * words - 2, words - 1) // words)


def lines_of(body):
    assert body.endswith(b"\n") or not body
    return [json.loads(line) for line in body.split(b"\n")[:-1]]


def outcomes(lines):
    """Each line's tree count or error code. The lines must be numbered in order."""
    assert [line["index"] for line in lines] == list(range(len(lines)))
    return [line["error"]["code"] if "error" in line else line["tree_count"] for line in lines]
