"""Each parser doing one row's work, in the quickest way that its own interface offers.

A contestant yields once when it is set up, once when the timed part is over, and then a `Result`.
An answer is a tree count, a best log probability, or whether the sentence was accepted.
"""

import json
import math
import shutil
import subprocess
import tempfile
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import orjson

from benchmarks.measure import fastest, peak_megabytes
from benchmarks.peers.work import UNHURRIED
from parsewood.parsers.api import operations
from parsewood.parsers.api.formalisms import formalism_of
from parsewood.parsers.api.load import compile_source
from parsewood.parsers.api.requests import ParseRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import number_grammar
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.lexer.matching import read_sentence
from parsewood.parsers.parsing.task import Need, Task
from parsewood.parsers.tools.transforms import TRANSFORMS


class Result(NamedTuple):
    seconds: float
    megabytes: float
    answers: list


def timed(work, parse, answer):
    yield
    seconds, parses = fastest(lambda: list(map(parse, work.sentences)))
    megabytes = peak_megabytes()
    yield
    yield Result(seconds, megabytes, list(map(answer, parses)))


def timed_setup(get_ready):
    yield
    seconds, _ = fastest(get_ready)
    yield Result(seconds, peak_megabytes(), [])


def parsewood(work):
    def get_ready():
        return compile_source(work.source, Budget(UNHURRIED))

    def ask(request, tokens):
        return orjson.dumps(operations.parse(grammar, tokens, request, Budget(UNHURRIED)))

    def whole_forest(tokens):
        budget = Budget(UNHURRIED)
        sentence = read_sentence(grammar, tokens, False, budget)
        task = Task(grammar, sentence, {}, frozenset({Need.FOREST}), 0, budget)
        _, outcome = formalism_of(grammar).parse_fastest(task)
        return outcome.forest.open_all()

    if work.goal == "ready":
        return timed_setup(get_ready)
    grammar = get_ready()
    if work.goal == "forest":
        return timed(work, whole_forest, bool)
    if work.goal == "count":
        counting = ParseRequest(include=frozenset({"count"}))
        return timed(work, partial(ask, counting), lambda text: int(json.loads(text)["tree_count"]))
    best = ParseRequest(include=frozenset({"trees"}), max_trees=1)
    return timed(work, partial(ask, best), lambda text: json.loads(text)["trees"][0]["log_prob"])


def nltk(work):
    import nltk

    def get_ready():
        return nltk.LeftCornerChartParser(nltk.CFG.fromstring(work.source.text))

    def fill_chart(tokens):
        try:
            return parser.chart_parse(tokens)
        except ValueError:  # a word that the grammar lacks
            return None

    def count(chart):
        @cache
        def trees(edge):
            return sum(math.prod(map(trees, way)) for way in chart.child_pointer_lists(edge))

        if chart is None:
            return 0
        start = parser.grammar().start()
        roots = chart.select(start=0, end=chart.num_leaves(), lhs=start, is_complete=True)
        return sum(map(trees, roots))

    if work.goal == "ready":
        return timed_setup(get_ready)
    if work.goal == "count":
        parser = get_ready()
        return timed(work, fill_chart, count)
    viterbi = nltk.ViterbiParser(nltk.PCFG.fromstring(work.source.text), max_time=None)
    return timed(work, viterbi.parse_one, lambda tree: math.log(tree.prob()))


def lark(work):
    import lark

    grammar = number_grammar(work.model(), Budget(UNHURRIED))
    kinds = {terminal.text: f"T{index}" for index, terminal in enumerate(grammar.terminals)}
    bodies = {}
    for rule, lhs in enumerate(grammar.lhs):
        body = (f"n{code}" if code >= 0 else f"T{~code}" for code in grammar.right_side(rule))
        bodies.setdefault(f"n{lhs}", []).append(" ".join(body))
    lines = [f"{lhs}: {' | '.join(options)}" for lhs, options in bodies.items()]

    class Tokens(lark.lexer.Lexer):
        def __init__(self, _):
            pass

        def lex(self, text):
            return (lark.Token(kinds.get(word, "UNKNOWN"), word) for word in text.split())

    def parse(tokens):
        try:
            return parser.parse(" ".join(tokens)) is not None
        except lark.UnexpectedInput:
            return False

    text = "\n".join([*lines, "%declare " + " ".join(kinds.values())])
    parser = lark.Lark(text, start="n0", parser="earley", ambiguity="forest", lexer=Tokens)
    return timed(work, parse, bool)


def marpa(work):
    perl = shutil.which("perl")
    if not perl or subprocess.run([perl, "-MMarpa::R2", "-e1"], capture_output=True).returncode:
        raise ImportError("Marpa::R2")
    grammar = number_grammar(work.model(), Budget(UNHURRIED))
    first_word = len(grammar.names)
    job = {
        "goal": work.goal,
        "nonterminals": first_word,
        "words": [terminal.text for terminal in grammar.terminals],
        "rules": [
            [lhs, *(code if code >= 0 else first_word + ~code for code in grammar.right_side(rule))]
            for rule, lhs in enumerate(grammar.lhs)
        ],
        "sentences": work.sentences,
    }
    yield
    script = Path(__file__).with_name("marpa.pl")
    output = subprocess.check_output([perl, script], input=json.dumps(job).encode())
    yield Result(**json.loads(output))


def disco_dop(work):
    from discodop import pcfg, plcfrs
    from discodop.containers import Grammar
    from discodop.kbest import lazykbest

    def parse(tokens):
        chart, _ = fill_chart(tokens, grammar)
        return -lazykbest(chart, 1)[0][1]

    is_lcfrs = work.source.lexicon is not None
    fill_chart = partial(plcfrs.parse, exhaustive=False) if is_lcfrs else pcfg.parse
    texts = (work.source.text, work.source.lexicon) if is_lcfrs else _as_discodop(work.model())
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("rules", "lexicon")]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, "utf-8")
        grammar = Grammar(*map(str, paths), start="ROOT")
    return timed(work, parse, float)


def _as_discodop(model):
    """Left-binarized with shared prefixes, as parsewood's own CKY has it."""
    rules, tags = [], {}
    for rule in TRANSFORMS["left-binarized"](model, Budget(UNHURRIED)).rules:
        weight = math.exp(rule.log_weight)
        if isinstance(rule.rhs[0], Terminal):
            tags.setdefault(rule.rhs[0].text, []).append(f"{rule.lhs} {weight!r}")
        else:
            rules.append([rule.lhs, *rule.rhs, "01"[: len(rule.rhs)], repr(weight)])
    lexicon = [[word, *fields] for word, fields in tags.items()]
    return ["".join("\t".join(row) + "\n" for row in rows) for rows in (rules, lexicon)]


PEERS = {"NLTK": nltk, "Lark": lark, "Marpa": marpa, "disco-dop": disco_dop}
