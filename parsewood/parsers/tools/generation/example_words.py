"""Words that a terminal matches."""

from collections.abc import Iterator, Sequence
from itertools import islice

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.patterns import compile_pattern
from parsewood.parsers.lexer.word_classes import classes_of, made_up_words
from parsewood.parsers.tools.generation.regex_examples import regex_examples


class ExampleWords:
    def __init__(self, terminals: Sequence[Terminal], budget: Budget) -> None:
        self._budget = budget
        self._words = {terminal.text for terminal in terminals if terminal.kind == "word"}
        self._classes = {terminal.text for terminal in terminals if terminal.kind == "class"}
        self._patterns = [terminal.text for terminal in terminals if terminal.kind == "regex"]

    def of(self, terminal: Terminal, most: int) -> list[str]:
        """Up to `most` words, the same on every call, and none if no match can be found."""
        if terminal.kind == "regex":
            return list(islice(regex_examples(terminal.text, self._budget), most))
        if terminal.kind == "class":
            return list(islice(self._unknown_words(terminal.text), most))
        return [terminal.text]

    def _unknown_words(self, name: str) -> Iterator[str]:
        """Words that the grammar lacks, and whose narrowest class in the grammar is `name`."""
        for word in made_up_words(name):
            self._budget.tick(8)
            narrowest = next(kind for kind in classes_of(word) if kind in self._classes)
            if narrowest == name and not self._is_known(word):
                yield word

    def _is_known(self, word: str) -> bool:
        for pattern in self._patterns:
            self._budget.check()
            if compile_pattern(pattern)(word.encode()):
                return True
        return word in self._words
