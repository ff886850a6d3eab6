"""Random grammars of operators and statements, against the parsers that Bison makes of them."""

import os
import random

import pytest

from parsewood.parsers.api.load import compile_grammar
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Grammar, Level, Rule, Terminal
from parsewood.parsers.grammar.precedence import apply_precedence
from tests.support.bison import Bison
from tests.support.parsing import answer_of

pytestmark = pytest.mark.slow

SEEDS = range(int(os.environ.get("PARSEWOOD_EXAMPLES", 200)) // 10)
NONTERMINALS = ("s", "e", "rest", "operator", "tail")
ENDINGS = (Terminal("x"), Terminal("go"))


def rule(lhs, text, prec=None):
    parts = [w if w in NONTERMINALS or w.startswith("via") else Terminal(w) for w in text.split()]
    return Rule(lhs, tuple(parts), prec=prec)


def random_grammar(rng):
    """Each of the `symbols` has a conflict, or may have one."""
    infix = rng.sample("+-*/^<&|", rng.randint(1, 6))
    prefix, postfix = rng.sample("~@#", rng.randint(0, 2)), rng.sample("!$", rng.randint(0, 2))
    rules = [rule("e", f"e {word} e") for word in infix]
    rules += [rule("e", f"{word} e") for word in prefix] + [rule("e", f"e {w}") for w in postfix]
    symbols = [*infix, *prefix, *postfix]
    extras = [
        ([rule("e", f"{infix[0]} e", rng.choice([None, "NEG"]))], ["NEG"]),
        ([rule("e", "e ? e : e")], ["?", ":"]),
        ([rule("e", "e [ e ]")], ["["]),
        ([rule("e", "let e in e")], ["in"]),
        ([rule("e", "e rest"), rule("rest", ". e"), rule("rest", "; e")], [".", ";"]),
        (
            [rule("e", "e operator e", "OP"), rule("operator", "p"), rule("operator", "q")],
            ["OP", "p", "q"],
        ),
    ]
    for more, declared in rng.sample(extras, rng.randint(0, 3)):
        rules += more
        symbols += declared
    if not any(r.rhs[0] == Terminal(infix[0]) for r in rules) and rng.random() < 0.3:
        rules.append(rule("e", "e e", "APPLY"))
        symbols += ["APPLY", "x", "{", "let", "if", "while"]
    rules += [rule("e", "{ e }"), rule("e", "x")]
    start, dangles = "e", rng.random() < 0.5
    if dangles:
        start = host = rng.choice("se")
        symbols += ["then", "else", "do"]
        if rng.random() < 0.7:
            rules += [rule(host, f"if e then {host}{tail}") for tail in ("", f" else {host}")]
        elif host == "s":
            rules += [rule("s", "if e then s tail"), rule("tail", "else s")]
            rules.append(rule("tail", "", Terminal("then")))
        rules.append(rule(host, f"while e do {host}"))
        rules += [rule("s", "go e")] if host == "s" else []
    for at in rng.sample(range(len(rules)), rng.choice([0, 0, 2, len(rules) // 2])):
        if rules[at].lhs in ("s", "e") and rules[at].rhs[0] not in ENDINGS:
            rules.append(rule(rules[at].lhs, f"via{at}"))
            rules[at] = rules[at]._replace(lhs=f"via{at}")
    return Grammar(tuple(rules), start), random_levels(rng, symbols)


def random_levels(rng, symbols):
    rng.shuffle(symbols)
    groups = []
    for symbol in sorted(symbols, key=lambda s: s == "else"):
        if not groups or symbol == "else" or rng.random() < 0.7:
            groups.append([])
        groups[-1].append(symbol if symbol.isupper() else Terminal(symbol))
    if "else" in symbols:  # anywhere after `then`
        after = next(at for at, group in enumerate(groups) if Terminal("then") in group)
        tail = groups.pop()
        groups.insert(rng.randint(after + 1, len(groups)), tail)
    kinds = ["left", "left", "right", "right", "nonassoc"]
    return [Level(rng.choice(kinds), tuple(group)) for group in groups]


def random_sentence(rng, grammar):
    words, pending, steps = [], [grammar.start], rng.randint(2, 9)
    while pending:
        symbol = pending.pop()
        if isinstance(symbol, Terminal):
            words.append(symbol.text)
            continue
        choices = [r.rhs for r in grammar.rules if r.lhs == symbol]
        if steps <= 0 or rng.random() < 0.25:
            ends = [rhs for rhs in choices if not rhs or rhs[0] in ENDINGS]
            choices = ends or choices
        steps -= 1
        pending += reversed(rng.choice(choices))
    return words


def trees(compiled, words, parser):
    answer = answer_of(compiled, words, parser, ["count", "trees"], max_trees=1000)
    return int(answer["tree_count"]), [tree["bracketed"] for tree in answer["trees"]]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_tree_that_is_left_is_bisons(seed, tmp_path):
    rng = random.Random(seed)
    grammar, levels = random_grammar(rng)
    bison = Bison(grammar, levels, tmp_path)
    assert not bison.has_conflicts
    rewritten = apply_precedence(grammar, levels, Budget())
    assert "ambiguous_operator" not in [warning.code for warning in rewritten.warnings]
    compiled = compile_grammar(rewritten, Budget())
    sentences = [random_sentence(rng, grammar) for _ in range(60)]
    for words, tree in zip(sentences, bison.trees(sentences), strict=True):
        for parser in ("earley", "cky", "chart")[: 3 if len(words) < 10 else 2]:
            assert trees(compiled, words, parser) == ((1, [tree]) if tree else (0, []))


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_with_some_levels_missing_bisons_tree_is_among_those_left(seed, tmp_path):
    rng = random.Random(seed)
    grammar, levels = random_grammar(rng)
    levels = [
        level._replace(associativity=rng.choice(["left", "right", "precedence"]))
        for level in rng.sample(levels, len(levels))
        if rng.random() < 0.7
    ]
    whole = compile_grammar(grammar, Budget())
    compiled = compile_grammar(apply_precedence(grammar, levels, Budget()), Budget())
    sentences = [random_sentence(rng, grammar) for _ in range(30)]
    for words, tree in zip(
        sentences, Bison(grammar, levels, tmp_path).trees(sentences), strict=True
    ):
        count, left = trees(compiled, words, "earley")
        total, every = trees(whole, words, "earley")
        # Both reject `if c then a + b else d` where `then` binds tighter than `+`.
        assert count > 0 or (tree is None and "else" in words)
        if total <= 1000:
            assert len(set(left)) == count
            assert {tree} - {None} <= set(left) <= set(every)
