"""The fields of each route: those of its operation's request, and those that only HTTP has."""

import re
from typing import Any, ClassVar

from parsewood.parsers.api import requests
from parsewood.parsers.api.fields import BadValue, Flag, Integer, JsonSchema, Text
from parsewood.parsers.api.sentences import Sentences, Tokens
from parsewood.service.http.schemas.base import Checked, Pairs, RequestSchema, fields_of
from parsewood.service.stores.grammars import GrammarReference, StoredGrammar

DEFAULT_PAGE_SIZE = 100
_COMPILE_FIELDS = requests.CompileRequest.fields()
_OPTIONAL_GRAMMAR = Checked(_COMPILE_FIELDS["grammar"].field_type)


class NoFields(RequestSchema):
    pass


class Timed(RequestSchema):
    timeout_ms = Checked(Integer("A shorter deadline than the server's.", 1))


class SourceFields(Timed):
    class Meta:
        include = fields_of(requests.CompileRequest)

    raw_field = "grammar"


class GrammarFields(SourceFields):
    class Meta:
        include = fields_of(requests.CompileRequest) | {"grammar": _OPTIONAL_GRAMMAR}

    either: ClassVar[Pairs] = (("grammar", "grammar_id"),)

    grammar_id = Checked(Text("The id of a stored grammar, instead of grammar."))


class SentenceFields(GrammarFields):
    either: ClassVar[Pairs] = (*GrammarFields.either, ("sentence", "tokens"))

    sentence = Checked(Text("Text to split into tokens."))
    tokens = Checked(Tokens("Tokens taken exactly, instead of sentence. Each may carry its tag."))


class CompleteFields(SentenceFields):
    class Meta:
        include = fields_of(requests.CompleteRequest)


class ParseFields(SentenceFields):
    class Meta:
        include = fields_of(requests.ParseRequest)


class BatchFields(GrammarFields):
    class Meta:
        include = fields_of(requests.ParseRequest)

    raw_field = "sentences"

    sentences = Checked(
        Sentences("Strings or token lists; or a text with a sentence on each line."), required=True
    )


class TransformFields(GrammarFields):
    class Meta:
        include = fields_of(requests.TransformRequest)


class GenerateFields(GrammarFields):
    class Meta:
        include = fields_of(requests.GenerateRequest)


class InduceFields(Timed):
    class Meta:
        include = fields_of(requests.InduceRequest)

    raw_field = "treebank"

    treebank = Checked(Text("Trees in Penn brackets or discbracket."), required=True)


class ResultsFields(RequestSchema):
    unfinished = Checked(
        Flag("Give the lines that are ready, though the job has not finished."), default=False
    )


class Cursor(Text):
    PATTERN = "^[0-9a-f]{0,64}$"

    def check(self, value: Any) -> str:
        if not re.fullmatch(self.PATTERN, cursor := super().check(value)):
            raise BadValue("Must be the `next` value of the previous page.")
        return cursor

    def json_schema(self) -> JsonSchema:
        return {"type": "string", "pattern": self.PATTERN}


class PageFields(RequestSchema):
    limit = Checked(Integer("How many grammars at most.", 1, 1000), default=DEFAULT_PAGE_SIZE)
    after = Checked(Cursor("The `next` of the page before."))


def grammar_reference(fields: dict[str, Any]) -> GrammarReference:
    if "grammar" in fields:
        return requests.CompileRequest.from_checked(fields).source
    changes = {name: fields[name] for name in _COMPILE_FIELDS if name in fields}
    return StoredGrammar(fields["grammar_id"], changes)
