"""Python's own values are taken, and a value of a wrong type is one of our errors."""

import enum
import math
import sys
from fractions import Fraction
from types import MappingProxyType

import pytest

from parsewood import Grammar, InvalidRequest, Limits, ParsewoodError
from parsewood.client import Client

PAIRS = "S -> S S | 'a'"
WRONG = [None, 7, -1, 1.5, math.nan, True, b"a", "x", [7], [[]], [None], {"a": 1}, {7: 7}, object()]


class Few(enum.IntEnum):
    """A whole number that is no plain `int`, as NumPy's are not."""

    TWO = 2


def test_any_collection_mapping_or_number_will_do(api):
    def fields():
        return {
            "parser": "lcfrs-earley",
            "options": MappingProxyType({"filters": ("length",)}),
            "include": (name for name in ("count", "trees")),
            "tree_formats": "latex",
            "max_trees": Few.TWO,
            "min_posterior": Fraction(1, 2),
            "ignore_case": 1,
        }

    local = Grammar(PAIRS).parse(iter("AAAA"), **fields())
    remote = api.parse(iter("AAAA"), grammar=PAIRS, **fields())
    assert (local.tree_count, len(local.trees)) == (5, 2)
    assert local["trees"] == remote["trees"]
    assert "latex" in local["trees"][0]


def test_python_has_its_own_words_for_no_limit():
    grammar = Grammar("S -> 'a' | 'b'", limits=Limits(max_trees=10**400))
    assert grammar.generate(sys.maxsize, max_length=math.inf) == [["a"], ["b"]]
    assert len(grammar.parse("a", max_trees=sys.maxsize).trees) == 1
    assert Grammar.induce("(S a b c)", horizontal=math.inf, vertical=1.0).parse("a b c").accepted


def test_names_may_be_members_of_an_enum():
    include = enum.StrEnum("Include", ["COUNT"])
    assert Grammar(PAIRS).parse("a", include=list(include)).tree_count == 1


def test_a_client_may_have_no_timeout_and_sentences_may_be_keys(server):
    with Client(server.url, timeout=math.inf, retries=2.0) as api:
        lines = api.parse_batch({"a": 3, b"a": 1}, grammar=PAIRS)
        assert ["error" in line for line in lines] == [False, True]


def test_limits_may_be_floats():
    limits = Limits(timeout_ms=math.inf, max_tokens=1e3, max_forest_size=1e12, max_memory_bytes=2e9)
    assert Grammar(PAIRS, limits=limits).parse("a a")["forest"]


def test_the_library_generates_past_the_limits_of_a_service():
    grammar = Grammar("S -> 'a'", limits=Limits(max_tokens=5))
    assert len(grammar.generate(10_001, max_length=6, order="random", seed=2**80)) == 10_001


PARSE_FIELDS = [
    "parser", "options", "include", "max_trees", "ignore_case", "tree_formats", "min_posterior"
]  # fmt: skip
INDUCE_FIELDS = ["format", "horizontal", "vertical", "rare_words", "function_tags"]


def library_calls():
    grammar, source = Grammar(PAIRS), ["lexicon", "format", "start", "limits"]
    yield Grammar, {"text": PAIRS}, source
    yield Grammar.induce, {"treebank": "(S a)"}, [*INDUCE_FIELDS, "limits"]
    yield grammar.parse, {"sentence": "a", "parser": "cky"}, PARSE_FIELDS
    yield grammar.complete, {"prefix": "a"}, ["ignore_case"]
    yield grammar.generate, {}, ["count", "max_length", "order", "seed"]
    yield grammar.transform, {"to": "cnf"}, []
    yield Limits, {"timeout_ms": 1, "max_trees": 1}, []


def client_calls(api):
    inline = {"grammar": PAIRS}
    yield Client, {"url": "localhost"}, ["api_key", "timeout", "retries"]
    yield api.parse, {"sentence": "a", **inline}, [*PARSE_FIELDS, "lexicon", "timeout_ms"]
    yield lambda **fields: list(api.parse_batch(**fields)), {"sentences": ["a"], **inline}, []
    yield api.complete, {"prefix": "a", **inline}, ["ignore_case"]
    yield api.induce, {"treebank": "(S a)"}, INDUCE_FIELDS
    yield api.get_grammar, {"grammar_id": "0"}, []
    yield api.wait_for_job, {"job_id": "0"}, ["timeout", "poll_seconds"]


@pytest.mark.parametrize("front_end", ["library", pytest.param("client", marks=pytest.mark.slow)])
def test_no_argument_raises_a_foreign_error(request, front_end):
    calls = (
        library_calls() if front_end == "library" else client_calls(request.getfixturevalue("api"))
    )
    for call, sound, optional in calls:
        for name in {*sound, *optional}:
            refused = []
            for value in WRONG:
                try:
                    call(**sound | {name: value})
                except ParsewoodError:
                    refused.append(value)
            assert WRONG[-1] in refused, (call, name)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Grammar(b"S -> 'a'"), "grammar: Must be the grammar's text"),
        (lambda: Grammar.from_file(None), "path must be a file's path"),
        (lambda: Grammar(PAIRS, limits={"max_trees": 1}), "parsewood.Limits, not dict"),
        (lambda: Grammar(PAIRS).parse(b"a"), "string or a list of tokens"),
        (lambda: Grammar(PAIRS).parse("a", max_trees="3"), "max_trees: Must be a whole number"),
        (lambda: Grammar(PAIRS).parse("a", ignore_case="no"), "ignore_case: Must be true or"),
        (lambda: Grammar(PAIRS).parse("a", max_tree=3), "Did you mean max_trees"),
        (lambda: Grammar(PAIRS, format=0), "format: Must be one of"),
        (lambda: Client("localhost", timeout=0), "timeout must be above 0"),
        (lambda: Limits(timeout_ms="5"), "timeout_ms must be a number"),
    ],
)
def test_the_error_names_the_argument(call, words):
    with pytest.raises(InvalidRequest, match=words):
        call()
