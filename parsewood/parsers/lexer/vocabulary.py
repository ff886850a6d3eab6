"""A grammar's terminals, indexed by the words that match them."""

from collections import defaultdict
from collections.abc import Callable

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.patterns import compile_pattern
from parsewood.parsers.grammar.spelling import nfc
from parsewood.parsers.lexer.word_classes import classes_of

Ids = tuple[int, ...]

_TREEBANK_BRACKETS = {"(": "-LRB-", ")": "-RRB-", "{": "-LCB-", "}": "-RCB-"}


class Vocabulary:
    """The terminals that carry a given tag, or the terminals without a tag."""

    def __init__(self, ignore_case: bool) -> None:
        self.key: Callable[[str], str] = _folded if ignore_case else nfc
        self.words: dict[str, Ids] = {}
        self.patterns: list[tuple[Callable[[bytes], object], int]] = []
        self.classes: dict[str, Ids] = {}
        self.any: Ids = ()
        self.only_match: dict[str, int] = {}  # A fast path for words that match just one terminal.

    def add_word(self, word: str, terminal: int) -> None:
        key = self.key(word)
        # A pasted `'New York'` may hold a no-break space, which no tokenized sentence does.
        for spelling in {key, key.replace("\u00a0", " ")}:
            self.words[spelling] = (*self.words.get(spelling, ()), terminal)

    def matches(self, word: str, budget: Budget) -> Ids:
        """The ids of the literal terminals and patterns that match the word."""
        found = self.words.get(self.key(word), ())
        if self.patterns:
            encoded = nfc(word).encode()
            for test, terminal in self.patterns:
                budget.tick(1 + len(encoded))
                if test(encoded):
                    found += (terminal,)
        return found

    def guesses(self, word: str) -> Ids:
        """For a word without matches: its narrowest class, else the terminal for any word."""
        if self.classes and word:
            # A treebank cannot hold a bracket as a word, so its grammar knows the escape instead.
            if found := self.words.get(self.key(_TREEBANK_BRACKETS.get(word, ""))):
                return found
            for name in classes_of(nfc(word)):
                if name in self.classes:
                    return self.classes[name]
        return self.any


def vocabularies(
    grammar: CompiledGrammar, ignore_case: bool, budget: Budget
) -> dict[str, Vocabulary]:
    """A vocabulary for each tag. The vocabulary of plain tokens is under the empty tag."""

    def build() -> dict[str, Vocabulary]:
        by_tag: dict[str, Vocabulary] = defaultdict(lambda: Vocabulary(ignore_case))
        for index, (text, kind, tag, *_) in enumerate(grammar.terminals):
            budget.tick()
            vocabulary = by_tag[tag]
            if kind == "word":
                vocabulary.add_word(text, index)
            elif kind == "regex":
                budget.check()
                vocabulary.patterns.append((compile_pattern(text, ignore_case), index))
            elif kind == "class":
                vocabulary.classes[text] = (index,)
            else:
                vocabulary.any = (index,)
        if not (plain := by_tag[""]).patterns:
            for word, ids in plain.words.items():
                budget.tick()
                if len(ids) == 1:
                    plain.only_match[word] = ids[0]
        return dict(by_tag)

    return grammar.derived("folded vocabularies" if ignore_case else "vocabularies", build)


def _folded(word: str) -> str:
    return word.lower() if word.isascii() else nfc(nfc(word).casefold())
