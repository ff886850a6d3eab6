import hashlib

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.packing import COMPILED_VERSION, pack, unpack
from tests.support.parsing import answer_of, compile_text

GRAMMARS = {
    "a a b": "S -> A S [0.5] | 'b' [0.5]\nA -> 'a' [0.25] | A A B [0.5] | [0.25]\nB -> [1]",
    "a 7 7": "S -> 'a' /[0-9]/+ Missing?",
    "a a b b": "S(X Y) -> A(X, Y)\nA('a' X, 'b' Y) -> A(X, Y)\nA(ε, ε) -> ε",
}


@pytest.mark.parametrize(("sentence", "text"), GRAMMARS.items())
def test_an_unpacked_grammar_is_the_same_and_has_nothing_left_to_build(sentence, text):
    compiled = compile_text(text)
    loaded = unpack(pack(compiled))
    forms = set(loaded.forms)
    assert loaded.model(Budget()) == compiled.model(Budget())
    ours, theirs = (answer_of(grammar, sentence, "auto") for grammar in (compiled, loaded))
    assert ours["accepted"]
    assert {**ours, "timings_ms": None} == {**theirs, "timings_ms": None}
    assert set(loaded.forms) == forms


def test_any_changed_or_missing_byte_is_a_miss():
    packed = pack(compile_text("S -> 'a' S |"))
    for place in range(len(packed)):
        assert unpack(packed[:place]) is None
        assert unpack(packed[:place] + bytes([packed[place] ^ 1]) + packed[place + 1 :]) is None


def test_tables_do_not_change_without_a_new_version():
    """Kernels index cached tables unchecked. If this fails, raise the version, then the digest."""
    digest = hashlib.sha256()
    for text in GRAMMARS.values():
        for form, tables in sorted(compile_text(text).forms.items()):
            for name, table in sorted(tables.items()):
                values = [round(value, 6) for value in table]
                digest.update(repr((form, name, table.typecode, values)).encode())
    assert (COMPILED_VERSION, digest.hexdigest()[:16]) == (4, "f3b1bd4b0eaaf80d")
