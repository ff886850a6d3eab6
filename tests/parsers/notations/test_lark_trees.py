"""Random Lark grammars, parsed by Lark and by us."""

import os
import random
import re

import lark
import orjson
import pytest

from parsewood.parsers.api.load import compile_grammar
from parsewood.parsers.api.operations import parse
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.tools.transforms import TRANSFORMS
from tests.support.grammars import read

MOST_TREES = 30
GRAMMARS = max(20, int(os.environ.get("PARSEWOOD_EXAMPLES", 0)))
TERMINALS = r"""
NAME: /[^\W\d]\w*/
NUMBER: DIGITS ["." DIGITS]
DIGITS: ("0".."9")+
PLUS: "+"
_SEP: ";"
_BANG: "!"
%import common.ESCAPED_STRING -> STRING
%import common.WS
%ignore WS
%ignore /#[^\n]*/
"""
# Each terminal, with some text that it matches.
ANYWHERE = {
    "NAME": ["x", "größe", "iffy"],
    "NUMBER": ["7", "3.25"],
    "STRING": ['"a # b"', r'"\"🦔"'],
    "/@+/": ["@", "@@"],
}
# Lark shares the helper of a repeat between rules, with the filtering of the first of them. So
# rules with ! have terminals of their own.
FILTERED = {'"("': ["("], '")"': [")"], '"+"': ["+"], "_SEP": [";"], '"if"i': ["if", "IF"]}
KEPT = {'"="': ["="], '"let"': ["let"], "_BANG": ["!"]}


class RandomGrammar:
    """A rule uses later rules, or any rule after a token, so that no text has endless trees."""

    def __init__(self, rng):
        self.rng = rng
        self.names = ["start", *(rng.choice(["", "", "_"]) + name for name in "abc")]
        self.samplers = {}
        self.text = "\n".join(map(self.rule, self.names))
        self.text += f"\n_list{{x, sep}}: x (sep x)*\n?pair{{x, y}}: x y{TERMINALS}"

    def rule(self, name):
        is_helper = name.startswith("_")
        marks = self.rng.choice(["", "", "!"] if is_helper else ["", "", "?", "?", "!", "!?"])
        self.terminals = ANYWHERE | (KEPT if "!" in marks else FILTERED)
        self.later = self.names[self.names.index(name) + 1 :]
        alternatives = [self.sequence(2) for _ in range(self.rng.randint(1, 3))]
        if self.rng.random() < 0.4:
            again = self.reference(self.rng.choice(self.names))
            alternatives.append(self.joined([self.token(), again]))
        self.samplers[name] = lambda: self.rng.choice(alternatives)[1]()
        aliases = [""] if is_helper else ["", "", " -> one", " -> two"]
        body = "\n | ".join(text + self.rng.choice(aliases) for text, _ in alternatives)
        return f"{marks}{name}: {body}"

    # Each of these gives an expression's text, and a function that draws its tokens.

    def token(self):
        text, examples = self.rng.choice(list(self.terminals.items()))
        return text, lambda: [self.rng.choice(examples)]

    def reference(self, name):
        return name, lambda: self.samplers[name]()

    def joined(self, items):
        return " ".join(text for text, _ in items), lambda: [t for _, draw in items for t in draw()]

    def sequence(self, depth):
        return self.joined([self.item(depth) for _ in range(self.rng.randint(1, 2))])

    def item(self, depth):
        rng, kind = self.rng, self.rng.random()
        if not depth or kind < 0.35:
            return self.token()
        if self.later and kind < 0.6:
            return self.reference(rng.choice(self.later))
        if kind < 0.7:
            (x, first), (y, second) = self.token(), self.token()
            if rng.random() < 0.5:
                return f"pair{{{x}, {y}}}", lambda: first() + second()
            return f"_list{{{x}, {y}}}", lambda: first() + second() + first()
        choices = [
            self.joined([self.token(), self.item(depth - 1)][: rng.randint(1, 2)])
            for _ in range(rng.randint(1, 2))
        ]
        forms = [("({})", 1, 1), ("[{}]", 0, 1), ("({})?", 0, 1), ("({})*", 0, 2), ("({})+", 1, 2)]
        form, least, most = rng.choice([*forms, ("({})~2", 2, 2), ("({})~1..3", 1, 3)])

        def draw():
            return [t for _ in range(rng.randint(least, most)) for t in rng.choice(choices)[1]()]

        return form.format(" | ".join(text for text, _ in choices)), draw

    def sentence(self):
        tokens = self.samplers["start"]()[:25]
        if tokens and self.rng.random() < 0.3:
            at = self.rng.randrange(len(tokens))
            tokens[at : at + 1] = self.rng.choice([[], [tokens[at]] * 2, ["$"]])
        return "".join(token + self.rng.choice([" ", " ", "\n", " # no\n"]) for token in tokens)


def shape_of_larks(node, with_spans):
    if isinstance(node, lark.Token):
        name = node.type if f"\n{node.type}:" in TERMINALS or node.type == "STRING" else None
        return str(node), name, node.start_pos, node.end_pos
    span = (node.meta.start_pos, node.meta.end_pos) if with_spans and not node.meta.empty else None
    return str(node.data), span, [shape_of_larks(child, with_spans) for child in node.children]


def shape_of_ours(node, with_spans):
    if "token" in node:
        return node["token"], node.get("terminal"), node["start"], node["end"]
    span = (node["start"], node["end"]) if with_spans and node["start"] < node["end"] else None
    return node["symbol"], span, [shape_of_ours(child, with_spans) for child in node["children"]]


def parsed(compiled, sentence):
    request = ParseRequest(tree_formats=frozenset({"json"}), max_trees=MOST_TREES)
    return orjson.loads(orjson.dumps(parse(compiled, sentence, request, Budget())))


def with_larks_parser(rng, **options):
    """Lark refuses a grammar in which two alternatives expand alike, or that LALR cannot take."""
    while True:
        grammar = RandomGrammar(rng)
        try:
            parser = lark.Lark(
                grammar.text, maybe_placeholders=False, propagate_positions=True, **options
            )
        except lark.GrammarError:
            continue
        return grammar, parser


@pytest.mark.parametrize("algorithm", ["earley", "lalr"])
@pytest.mark.parametrize("seed", range(GRAMMARS))
@pytest.mark.slow
def test_the_tree_of_lark_is_among_ours(seed, algorithm):
    grammar, parser = with_larks_parser(random.Random(f"{algorithm}{seed}"), parser=algorithm)
    compiled = compile_grammar(read(grammar.text), Budget())
    # Where a ?rule gives way to a token, Lark's spans lose the tokens that were filtered beside it.
    with_spans = not any(rule.options.expand1 for rule in parser.rules)
    for _ in range(8):
        sentence = grammar.sentence()
        ours = parsed(compiled, sentence)
        try:
            theirs = shape_of_larks(parser.parse(sentence), with_spans)
        except lark.UnexpectedInput:
            # LALR rejects some sentences of the language, since it settles conflicts by shifting.
            assert algorithm == "lalr" or not ours["accepted"], f"{grammar.text}\n{sentence!r}"
            continue
        assert ours["accepted"], f"{grammar.text}\n{sentence!r}"
        if len(theirs) == 4:  # A ?start gave way to a token. The root of our trees is a node.
            theirs = ("start", None, [theirs])
        # Lark's Earley may take a keyword for a name, even where the keyword would parse.
        is_comparable = algorithm == "lalr" or not re.search(r"(?i)\b(if|let)", sentence)
        if is_comparable and int(ours["tree_count"]) <= MOST_TREES:
            shapes = [shape_of_ours(tree["json"], with_spans) for tree in ours["trees"]]
            assert theirs in shapes, f"{grammar.text}\n{sentence!r}"


@pytest.mark.parametrize("seed", range(GRAMMARS // 3))
def test_transforms_keep_the_language_and_binarizing_keeps_the_trees(seed):
    grammar = RandomGrammar(random.Random(seed))
    model = read(grammar.text)
    original = compile_grammar(model, Budget())
    answers = {text: parsed(original, text) for text in (grammar.sentence() for _ in range(6))}
    for to in TRANSFORMS.keys() - {"lcfrs-binarized"}:
        written = write_grammar(TRANSFORMS[to](model, Budget()), Budget())
        compiled = compile_grammar(read(written), Budget())
        for sentence, before in answers.items():
            after = parsed(compiled, sentence)
            assert after["accepted"] == before["accepted"], f"{to}\n{grammar.text}\n{sentence!r}"
            if before["tree_count"] == "1" and (to == "reduced" or to.endswith("binarized")):
                assert after["trees"] == before["trees"], f"{to}\n{grammar.text}\n{sentence!r}"
