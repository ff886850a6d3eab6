"""The parsers as a library: one class, whose methods mirror the HTTP routes."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self

import orjson

from parsewood.parsers.api import operations
from parsewood.parsers.api.completion import complete
from parsewood.parsers.api.load import compile_source
from parsewood.parsers.api.requests import DEFAULT_INCLUDE, ParseRequest
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.core.text_files import decode
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.lexer.sentence import TaggedWord, Token
from parsewood.parsers.tools.analysis import analyze
from parsewood.parsers.tools.generation import generate
from parsewood.parsers.tools.transforms import TRANSFORMS
from parsewood.parsers.tools.treebank.induce import InduceOptions, induce

# Text to tokenize, or tokens: each a string or a (word, tag) pair.
Input = str | Iterable[str | tuple[str, str]]
FilePath = str | os.PathLike[str]


class Grammar:
    """A compiled grammar, in any notation. It never changes, and threads may share it.

    `limits` apply to each call on their own. Answers are those of the HTTP routes, as dicts.
    """

    def __init__(
        self,
        text: str | Sequence[Mapping[str, Any]],
        *,
        lexicon: str | None = None,
        format: str | None = None,
        start: str | None = None,
        limits: Limits | None = None,
    ) -> None:
        if not isinstance(text, str | list | tuple):
            raise InvalidRequest("A grammar is text or a list of rules. For a file, use from_file.")
        text = text if isinstance(text, str) else orjson.dumps(text).decode()
        self._source = GrammarSource(text, lexicon, format, start)
        self._limits = limits
        self._compiled = compile_source(self._source, self._budget())

    @classmethod
    def from_file(
        cls,
        path: FilePath,
        *,
        lexicon: FilePath | None = None,
        format: str | None = None,
        start: str | None = None,
        limits: Limits | None = None,
    ) -> Self:
        words = None if lexicon is None else decode(Path(lexicon).read_bytes())
        text = decode(Path(path).read_bytes())
        return cls(text, lexicon=words, format=format, start=start, limits=limits)

    @classmethod
    def induce(
        cls,
        treebank: str,
        *,
        horizontal: int | None = None,
        vertical: int = 1,
        rare_words: int = 0,
        function_tags: bool = False,
        limits: Limits | None = None,
    ) -> Self:
        """The weighted grammar of a treebank in Penn-style brackets or in discbracket."""
        budget = Budget(limits)
        options = InduceOptions(None, horizontal, vertical, rare_words, function_tags)
        return cls(write_grammar(induce(treebank, options, budget), budget), limits=limits)

    @property
    def text(self) -> str:
        return self._source.text

    def parse(
        self,
        sentence: Input,
        *,
        parser: str = "auto",
        options: Mapping[str, Any] | None = None,
        include: Iterable[str] = DEFAULT_INCLUDE,
        max_trees: int = 10,
        ignore_case: bool = False,
        tree_formats: Iterable[str] = (),
        min_posterior: float | None = None,
    ) -> dict[str, Any]:
        """A sentence outside the language is no error: its answer has `accepted` false."""
        request = ParseRequest(
            parser,
            options or {},
            _names(include),
            max_trees,
            ignore_case,
            _names(tree_formats),
            min_posterior,
        )
        return _decoded(
            operations.parse(self._compiled, _tokens(sentence), request, self._budget())
        )

    def complete(self, prefix: Input, *, ignore_case: bool = False) -> dict[str, Any]:
        """The tokens that can follow a prefix, and whether it is a sentence already."""
        return _decoded(complete(self._compiled, _tokens(prefix), ignore_case, self._budget()))

    def analyze(self) -> dict[str, Any]:
        budget = self._budget()
        return _decoded(analyze(self._compiled.model(budget), budget))

    def generate(
        self,
        count: int = 10,
        *,
        max_length: int = 50,
        order: Literal["shortest", "random"] = "shortest",
        seed: int | None = None,
    ) -> list[list[str]]:
        budget = self._budget()
        model = self._compiled.model(budget)
        return generate(
            model, count=count, max_length=max_length, order=order, seed=seed, budget=budget
        )

    def transform(self, to: str) -> Self:
        """An equivalent grammar in another form, such as `cnf`."""
        if to not in TRANSFORMS:
            raise InvalidRequest(f"There is no transform {to!r}. Use: {', '.join(TRANSFORMS)}.")
        budget = self._budget()
        rewritten = TRANSFORMS[to](self._compiled.model(budget), budget)
        return type(self)(write_grammar(rewritten, budget), limits=self._limits)

    def _budget(self) -> Budget:
        return Budget(self._limits)


def _names(given: Iterable[str]) -> frozenset[str]:
    return frozenset([given] if isinstance(given, str) else given)


def _tokens(sentence: Input) -> str | list[Token]:
    if isinstance(sentence, str):
        return sentence
    return [token if isinstance(token, str) else _tagged(token) for token in sentence]


def _tagged(token: object) -> TaggedWord:
    match token:
        case (str(word), str(tag)):
            return TaggedWord(word, tag)
    raise InvalidRequest(f"A token is a string or a (word, tag) pair, not {token!r:.60}.")


def _decoded(answer: dict[str, Any]) -> dict[str, Any]:
    """The caller's own copy. The engine's answers share parts, and hold raw JSON."""
    decoded: dict[str, Any] = orjson.loads(orjson.dumps(answer))
    return decoded
