"""Transforms of grammars that have a lexer, aliases and hidden tokens."""

import pytest

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import UnsupportedGrammar
from parsewood.parsers.grammar.model import Grammar, Rule, Terminal
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.tools.transforms import TRANSFORMS
from tests.support.grammars import meaning, read

CALCULATOR = r"""
?start: sum | "let"i NAME "=" sum _END? -> bind | -> nothing
?sum: product | sum "+" product -> add
?product: atom | product "*" atom
?atom: NUMBER -> number | call | "(" start ")"
call: NAME "(" _list{sum} ")"
_list{x}: x ("," x)*
NAME.-1: /[a-z]+/
_END: ";"
%import common (NUMBER, WS)
%ignore WS
%ignore /#.*/
%reserve "let"i
"""
CFG_TRANSFORMS = [name for name in TRANSFORMS if name != "lcfrs-binarized"]


def written(text, to):
    return write_grammar(TRANSFORMS[to](read(text), Budget()), Budget())


def terminals(grammar):
    return {terminal for rule in grammar.rules for terminal in rule.terminals()}


@pytest.mark.parametrize("to", CFG_TRANSFORMS)
def test_the_result_reads_back_with_its_lexer_and_aliases(to):
    original, result = read(CALCULATOR), read(written(CALCULATOR, to))
    assert meaning(result) == meaning(TRANSFORMS[to](original, Budget()))
    assert (result.lexing, terminals(result)) == (original.lexing, terminals(original))
    assert {"bind", "nothing", "add", "number"} <= {rule.alias for rule in result.rules}
    assert result.warnings == ()


def test_an_lcfrs_keeps_the_lexer():
    text = "%ignore ' '\n%terminal X1.2 /a/\nS -> A X1 A 'b'i A\nA -> 'c'"
    result = read(written(text, "lcfrs-binarized"))
    assert (result.lexing, terminals(result)) == (read(text).lexing, terminals(read(text)))


def test_an_lcfrs_cannot_hide_tokens():
    with pytest.raises(UnsupportedGrammar, match="cannot hide tokens"):
        written(CALCULATOR, "lcfrs-binarized")


def test_a_new_symbol_never_takes_the_name_of_a_terminal():
    result = read(written("%terminal T_a /x/\nS -> 'a' T_a", "cnf"))
    assert result.helpers == {"T_a-2", "T_T_a"}


def test_a_name_of_both_kinds_is_not_written():
    with pytest.raises(UnsupportedGrammar, match="S names both"):
        write_grammar(Grammar((Rule("S", (Terminal("a", name="S"),)),), "S"), Budget())
