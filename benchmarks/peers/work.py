"""The rows of the comparison."""

import json
import re
from dataclasses import dataclass

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.core.text_files import decode
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.notations.reader import read_grammar

UNHURRIED = Limits(timeout_ms=600_000, max_memory_bytes=8 << 30)


@dataclass(frozen=True)
class Work:
    """`goal` is "count" (forest and count), "forest", "best" (tree) or "ready" (compiling)."""

    name: str
    goal: str
    source: GrammarSource
    sentences: list
    peers: list

    def model(self):
        return read_grammar(self.source, Budget(UNHURRIED))


def text_of(path):
    return decode(path.read_bytes())


def large_grammar(data, name):
    """The grammar's source, and its test sentences."""
    folder = data / "large_grammars"
    lines = re.findall(r"(?m)^\d+ : (.*)$", text_of(folder / f"{name}_sentences.txt"))
    return GrammarSource(text_of(folder / f"{name}.cfg")), [line.split() for line in lines]


def penn_grammar(data):
    return GrammarSource(text_of(data / "penn" / "penn.pcfg"))


def treebank_sentences(data, name, length):
    rows = map(json.loads, text_of(data / name / f"{name}_best.jsonl").splitlines())
    return [row["tokens"] for row in rows if len(row["tokens"]) == length]


def all_work(data):
    atis, commandtalk = large_grammar(data, "atis"), large_grammar(data, "commandtalk")
    yield Work("ATIS", "count", *atis, ["Marpa", "NLTK", "Lark"])
    yield Work("CommandTalk", "count", *commandtalk, ["Marpa", "NLTK"])
    for length in (10, 20, 40):
        peers = ["disco-dop", "NLTK"] if length == 10 else ["disco-dop"]
        sentences = treebank_sentences(data, "penn", length)
        yield Work(f"Penn, {length} words", "best", penn_grammar(data), sentences, peers)
    rules, lexicon = (text_of(data / "alpino" / f"alpino.{part}") for part in ("rules", "lex"))
    alpino = GrammarSource(rules, lexicon, start="ROOT")
    for length in (10, 15, 20):
        sentences = treebank_sentences(data, "alpino", length)
        yield Work(f"Alpino, {length} words", "best", alpino, sentences, ["disco-dop"])
    catalan, right_list = GrammarSource("S -> S S | 'a'"), GrammarSource("S -> 'a' S | 'a'")
    yield Work("Catalan, 100 tokens", "forest", catalan, [["a"] * 100], ["Marpa", "Lark"])
    yield Work("Right list, 10,000 tokens", "forest", right_list, [["a"] * 10_000], ["Marpa"])
    yield Work("CommandTalk from text", "ready", commandtalk[0], [], ["NLTK", "Marpa"])
