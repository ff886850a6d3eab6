"""The parsers as a library: one class, whose methods are the operations of the HTTP routes."""

import os
from collections.abc import Iterable
from dataclasses import asdict, replace
from typing import Any, Literal, Self, TypeVar, Unpack, overload

import orjson

from parsewood.arguments import (
    CompleteFields,
    FilePath,
    GenerateFields,
    GrammarArgument,
    InduceFields,
    LatticeArgument,
    ParseFields,
    SentenceArgument,
    plain_fields,
    plain_sentence,
    read_file,
    require_type,
)
from parsewood.from_nltk import trees_of
from parsewood.parsers.api import operations, requests
from parsewood.parsers.api.load import compile_source
from parsewood.parsers.api.report import DEFERRED
from parsewood.parsers.api.sentences import Input, checked_sentence
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, Notice
from parsewood.parsers.core.limits import DEFAULT_LIMITS, NO_LIMITS, Limits
from parsewood.parsers.grammar.packing import pack, unpack
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.trees.tree import Tree
from parsewood.results import ParseResult

R = TypeVar("R", bound=requests.Request)


class Grammar:
    """A compiled grammar. It never changes, so threads may share it, and it can be pickled.

    `text` is in any notation, or is a list of rules, or one of NLTK's grammars. `limits`
    apply to each call on its own. Keyword arguments and answers are those of the HTTP routes.
    """

    def __init__(
        self,
        text: GrammarArgument,
        *,
        lexicon: str | None = None,
        format: str | None = None,
        start: str | None = None,
        limits: Limits | None = None,
    ) -> None:
        if isinstance(text, os.PathLike) or isinstance(lexicon, os.PathLike):
            raise InvalidRequest("A grammar is text or a list of rules. For a file, use from_file.")
        fields = {"grammar": text, "lexicon": lexicon, "format": format, "start": start}
        if format == "":
            del fields["format"]
        self._source = _request(requests.CompileRequest, **fields).source
        self._limits = _checked_limits(limits)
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
        words = None if lexicon is None else read_file(lexicon, "lexicon")
        text = read_file(path, "path")
        return cls(text, lexicon=words, format=format, start=start, limits=limits)

    @classmethod
    def induce(
        cls,
        treebank: str | os.PathLike[str] | Tree | Iterable[Any],
        *,
        limits: Limits | None = None,
        **fields: Unpack[InduceFields],
    ) -> Self:
        """The weighted grammar of a treebank: its text, a `Path`, or NLTK's trees or ours."""
        request = _request(requests.InduceRequest, **fields)
        if isinstance(treebank, os.PathLike):
            treebank = read_file(treebank, "treebank")
        trees = treebank if isinstance(treebank, str) else trees_of(treebank, request.format)
        answer = operations.induce(trees, request, Budget(_checked_limits(limits)))
        grammar = cls(answer["grammar"], limits=limits)
        grammar._compiled.warnings += tuple(Notice(**warning) for warning in answer["warnings"])
        return grammar

    @property
    def text(self) -> str:
        return self._source.text

    def parse(
        self,
        sentence: SentenceArgument | None = None,
        *,
        lattice: LatticeArgument | None = None,
        **fields: Unpack[ParseFields],
    ) -> ParseResult:
        """Parse text, a list of tokens, or a lattice. A sentence outside the language is no error.

        The fields are `parser`, `options`, `include`, `max_trees`, `split`, `ignore_case`,
        `tree_formats`, `keep`, `min_posterior` and `unbinarize`.
        """
        request = _request(requests.ParseRequest, **fields)
        words = self._sentence(sentence, lattice)
        if "flat" in request.tree_formats:
            answer = operations.parse(self._compiled, words, request, self._budget())
            return ParseResult(_decoded(answer))
        request = replace(request, tree_formats=request.formats | {DEFERRED})
        answer = operations.parse(self._compiled, words, request, self._budget())
        flat_trees = [entry.pop(DEFERRED) for entry in answer.get("trees", ())]
        return ParseResult(_decoded(answer), flat_trees)

    def complete(
        self, prefix: SentenceArgument, **fields: Unpack[CompleteFields]
    ) -> dict[str, Any]:
        """The tokens that can follow a prefix, and whether it is a sentence already."""
        request, words = _request(requests.CompleteRequest, **fields), self._sentence(prefix)
        return _decoded(operations.complete(self._compiled, words, request, self._budget()))

    def analyze(self) -> dict[str, Any]:
        return _decoded(operations.analyze(self._compiled, self._budget()))

    @overload
    def generate(
        self,
        count: int | None = None,
        *,
        as_text: Literal[False] = False,
        **fields: Unpack[GenerateFields],
    ) -> list[list[str]]: ...

    @overload
    def generate(
        self, count: int | None = None, *, as_text: Literal[True], **fields: Unpack[GenerateFields]
    ) -> list[str]: ...

    def generate(self, count: int | None = None, **fields: Any) -> list[Any]:
        """Sentences as tokens or `as_text`: by default the 10 shortest, of at most 50 tokens.

        The other fields are `max_length`, `order` and `seed`.
        """
        request = _request(requests.GenerateRequest, count=count, **fields)
        return list(operations.generate(self._compiled, request, self._budget())["sentences"])

    def transform(self, to: str) -> Self:
        """An equivalent grammar in another form, such as `cnf`."""
        request = _request(requests.TransformRequest, to=to)
        answer = operations.transform(self._compiled, request, self._budget())
        return type(self)(answer["grammar"], limits=self._limits)

    def __repr__(self) -> str:
        return f"<Grammar of {self._compiled.rule_count:,} rules from {self._compiled.start!r}>"

    def __getstate__(self) -> dict[str, Any]:
        """Plain values, which later releases can read. A subclass's attributes go along."""
        ours = ("_source", "_limits", "_compiled")
        return {
            "source": asdict(self._source),
            "limits": asdict(self._limits),
            "packed": pack(self._compiled),
            "attributes": {name: value for name, value in vars(self).items() if name not in ours},
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The packed form is only a cache: another release compiles the source again."""
        vars(self).update(state["attributes"])
        self._source = GrammarSource(**state["source"])
        self._limits = Limits(**state["limits"])
        self._compiled = unpack(state["packed"]) or compile_source(self._source, Budget(NO_LIMITS))

    def _sentence(self, sentence: Any, lattice: Any = None) -> Input:
        return checked_sentence(plain_sentence(sentence, lattice), self._limits)

    def _budget(self) -> Budget:
        return Budget(self._limits)


def _request(request: type[R], /, **fields: Any) -> R:
    return request.load(plain_fields(fields, request))


def _checked_limits(limits: Limits | None) -> Limits:
    require_type("limits", limits, Limits | None, "a parsewood.Limits")
    return limits or DEFAULT_LIMITS


def _decoded(answer: operations.Answer) -> dict[str, Any]:
    """The caller's own copy, with the forest as objects."""
    tokens = answer.get("tokens")  # These may be a million, and they are plain strings already.
    decoded: dict[str, Any] = orjson.loads(
        orjson.dumps(answer | {"tokens": None} if tokens else answer)
    )
    return decoded | {"tokens": tokens[:]} if tokens else decoded
