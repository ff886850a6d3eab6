"""The fields of each route, and how they become the library's arguments."""

from typing import Any, ClassVar

from marshmallow import validate

from parsewood.parsers.api.registry import AUTO, PARSERS
from parsewood.parsers.api.requests import (
    DEFAULT_INCLUDE,
    INCLUDES,
    TREE_FORMATS,
    ParseRequest,
    read_tokens,
)
from parsewood.parsers.core.errors import TooLarge
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.source import FORMATS, GrammarSource
from parsewood.parsers.lexer.sentence import Token
from parsewood.parsers.tools.generation import ORDERS
from parsewood.parsers.tools.transforms import TRANSFORMS
from parsewood.parsers.tools.treebank.induce import TREEBANK_FORMATS
from parsewood.service.http.schemas.base import Pairs, RequestSchema
from parsewood.service.http.schemas.fields import (
    LARGEST_INTEGER,
    Choices,
    Flag,
    GrammarText,
    Options,
    Probability,
    Tokens,
    choice,
    integer,
    text,
)
from parsewood.service.stores.grammars import GrammarReference, StoredGrammar

DEFAULT_TREES = ParseRequest().max_trees
DEFAULT_SENTENCES = 10
DEFAULT_LENGTH = 50
_SOURCE_FIELDS = ("lexicon", "format", "start")
_GRAMMAR = "The grammar's text in any notation, or a JSON list of rules."


class NoFields(RequestSchema):
    pass


class Timed(RequestSchema):
    timeout_ms = integer("A shorter deadline than the server's.", 1)


class SourceFields(Timed):
    raw_field = "grammar"

    grammar = GrammarText(_GRAMMAR, required=True)
    lexicon = text("The second file of a two-file format.")
    format = choice("The grammar's notation. Detected unless given.", FORMATS)
    start = text("The start symbol, if not the grammar's own.")


class GrammarFields(SourceFields):
    either: ClassVar[Pairs] = (("grammar", "grammar_id"),)

    grammar = GrammarText(_GRAMMAR)
    grammar_id = text("The id of a stored grammar, instead of grammar.")


class ParsingFields(GrammarFields):
    """All that a parse takes but its input, so batches and jobs take it too."""

    parser = choice("No choice changes the trees.", (AUTO, *PARSERS), load_default=AUTO)
    options = Options("The chosen parser's own settings; see GET /v1/parsers.")
    include = Choices("What to compute. An empty list only recognizes.", INCLUDES, DEFAULT_INCLUDE)
    max_trees = integer(f"How many trees at most. {DEFAULT_TREES} unless given.", 0)
    ignore_case = Flag("Match tokens without regard to case.")
    tree_formats = Choices("Drawings to add to each tree.", TREE_FORMATS, ())
    min_posterior = Probability("Cut the forest down to nodes that are at least this likely.")


class SentenceFields(GrammarFields):
    either: ClassVar[Pairs] = (*GrammarFields.either, ("sentence", "tokens"))

    sentence = text("Text to split into tokens.")
    tokens = Tokens("Tokens taken exactly, instead of sentence. Each may carry its tag.")


class ParseFields(SentenceFields, ParsingFields):
    pass


class CompleteFields(SentenceFields):
    ignore_case = Flag("Match tokens without regard to case.")


class TransformFields(GrammarFields):
    to = choice("The form to rewrite the grammar into.", TRANSFORMS, required=True)


class GenerateFields(GrammarFields):
    count = integer(f"How many sentences at most. {DEFAULT_SENTENCES} unless given.", 0)
    max_length = integer(f"The most tokens in a sentence. {DEFAULT_LENGTH} unless given.", 0)
    order = choice("Shortest first, or drawn by the weights.", ORDERS, load_default="shortest")
    seed = integer("Makes a random order repeatable.", -LARGEST_INTEGER)


class InduceFields(Timed):
    raw_field = "treebank"

    treebank = text("Trees in Penn brackets or discbracket.", required=True)
    format = choice("The treebank's notation. Detected unless given.", TREEBANK_FORMATS)
    horizontal = integer("Binarize, remembering this many siblings.", 0)
    vertical = integer("Label each node with its ancestors: 2 adds the parent.", 1)
    rare_words = integer("Words seen at most this often train the classes for unseen words.", 0)
    function_tags = Flag("Keep labels such as NP-SBJ whole.")


class PageFields(RequestSchema):
    limit = integer("How many grammars at most.", 1, 1000, load_default=100)
    after = text(
        "The `next` of the page before.",
        load_default="",
        validate=validate.Regexp(r"^[0-9a-f]{0,64}$", error="Must be the next of the page before."),
    )


def grammar_source(fields: dict[str, Any]) -> GrammarSource:
    return GrammarSource(fields["grammar"], *map(fields.get, _SOURCE_FIELDS))


def grammar_reference(fields: dict[str, Any]) -> GrammarReference:
    if "grammar" in fields:
        return grammar_source(fields)
    changes = {name: fields[name] for name in _SOURCE_FIELDS if name in fields}
    return StoredGrammar(fields["grammar_id"], changes)


def parse_request(fields: dict[str, Any], limits: Limits) -> ParseRequest:
    max_trees = fields.get("max_trees", min(DEFAULT_TREES, limits.max_trees))
    if max_trees > limits.max_trees:
        raise TooLarge("The number of trees asked for", "max_trees", limits.max_trees)
    return ParseRequest(
        parser=fields["parser"],
        options=fields.get("options", {}),
        include=fields["include"],
        max_trees=max_trees,
        ignore_case=fields["ignore_case"],
        tree_formats=fields["tree_formats"],
        min_posterior=fields.get("min_posterior"),
    )


def sentence_of(fields: dict[str, Any], limits: Limits) -> str | list[Token]:
    if "sentence" in fields:
        return str(fields["sentence"])
    return read_tokens(fields["tokens"], limits)
