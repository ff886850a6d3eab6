"""The shape of each answer, for the OpenAPI spec."""

from typing import Any

from marshmallow import INCLUDE, fields, validate

from parsewood.parsers.api.formalisms import FORMALISMS
from parsewood.service.base.problems import KINDS
from parsewood.service.http.schemas.base import AnswerSchema


def about(description: str) -> dict[str, Any]:
    return {"metadata": {"description": description}}


def strings(**options: Any) -> fields.List[str]:
    return fields.List(fields.String(), **options)


def integers(**options: Any) -> fields.List[int]:
    return fields.List(fields.Integer(), **options)


def many(schema: type[AnswerSchema], **options: Any) -> fields.List[Any]:
    return fields.List(fields.Nested(schema), **options)


def one_of(*choices: str, **options: Any) -> fields.String:
    return fields.String(validate=validate.OneOf(choices), **options)


def spans(**options: Any) -> fields.List[Any]:
    return fields.List(integers(), **about("One [from, to] for each component."), **options)


class Mistake(AnswerSchema):
    message = fields.String(required=True)
    line = fields.Integer(required=True)
    column = fields.Integer(required=True)
    excerpt = fields.String()
    field = one_of("lexicon", "start", **about("Where the fault is, if not in the main text."))


class Problem(AnswerSchema):
    type = fields.String(required=True, **about("The code as a URI."))
    status = fields.Integer(required=True)
    title = fields.String(required=True)
    code = one_of(*KINDS, required=True)
    detail = fields.String(required=True, **about("The cause and the cure."))
    line = fields.Integer()
    column = fields.Integer()
    errors = many(Mistake, **about("Every fault that was found in a grammar or treebank."))
    faults = fields.Dict(
        fields.String(), fields.String(), data_key="fields", **about("What is wrong, by field.")
    )
    limit = fields.String(**about("The limit that was passed."))
    value = fields.Integer(**about("That limit's value."))
    names = strings(**about("The first names that point to a grammar in use."))
    grammar_id = fields.String(allow_none=True, **about("Where the name of a 412 points."))


class Notice(AnswerSchema):
    code = fields.String(required=True)
    message = fields.String(required=True)
    line = fields.Integer()


class GrammarUse(AnswerSchema):
    grammar_id = fields.String(required=True)
    cache = one_of("miss", "store", "memory", required=True)
    warnings = many(Notice, required=True)


class LocatedNode(AnswerSchema):
    """A constituent, which has `symbol` and `children`, or else a `token`."""

    symbol = fields.String()
    label = fields.String(**about("Under a feature grammar, the symbol with its features."))
    features = fields.Dict()
    token = fields.String()
    terminal = fields.String(**about("The name of a token's terminal, if it has one."))
    start = fields.Integer(required=True, **about("In code points, or in the tokens sent."))
    end = fields.Integer(required=True)
    spans = spans()
    text = fields.String(**about("If the symbol is in `keep`."))


class TreeNode(LocatedNode):
    children = fields.List(fields.Nested(lambda: TreeNode))


class FlatNode(LocatedNode):
    children = integers(**about("Indices into the list."))


class Tree(AnswerSchema):
    bracketed = fields.String(required=True)
    tokens = strings(**about("Of a lattice or alternatives: the words of this tree's path."))
    log_prob = fields.Float(**about("A natural logarithm, if the grammar or input has weights."))
    features = fields.Dict(**about("The root's, under a feature grammar."))
    svg = fields.String()
    latex = fields.String()
    json = fields.Nested(TreeNode, allow_none=True, **about("Null if the tree is too deep."))
    flat = many(FlatNode, **about("The nodes in preorder."))


class Alternative(AnswerSchema):
    rule = fields.Integer(**about("An index into the forest's rules."))
    log_weight = fields.Float(**about("Of the rule or the lattice's arc, if there are weights."))
    children = integers(required=True)


class Node(AnswerSchema):
    id = fields.Integer(required=True)
    symbol = fields.String()
    token = fields.String()
    is_partial = fields.Boolean(
        data_key="partial", **about("Splice this node's children into its parent.")
    )
    helper = fields.String(**about("The name of the helper that a partial node stands for."))
    spans = spans(required=True)
    alternatives = many(Alternative)


class Forest(AnswerSchema):
    root = fields.Integer(required=True)
    rules = strings(required=True)
    nodes = many(Node, required=True)


class Clash(AnswerSchema):
    rule = fields.String(required=True)
    line = fields.Integer(required=True, allow_none=True, **about("Null for the start category."))
    span = integers(required=True, **about("The tokens that the rule would cover."))
    feature = fields.String(required=True)
    path = strings(required=True, **about("The features that lead down to it, and itself."))
    values = fields.List(
        fields.Raw(allow_none=True), required=True, **about("The rule's and the child's.")
    )


class Failure(AnswerSchema):
    reason = one_of(
        "unknown_token", "unexpected_token", "incomplete", "feature_clash", required=True
    )
    clashes = many(Clash, **about("If the bare categories would parse."))
    undefined = strings(**about("Symbols without rules that the sentence may have needed."))
    grammar_at_fault = fields.Boolean(**about("The grammar is unfinished, whatever the token."))
    position = fields.Integer(required=True, **about("The length of the longest viable prefix."))
    token = fields.String(allow_none=True)
    expected = strings(required=True)
    offset = fields.Integer(**about("In code points, if a sentence was sent."))
    line = fields.Integer()
    column = fields.Integer()
    message = fields.String(required=True)


class OpenAnswerSchema(AnswerSchema):
    """Its other members depend on the parser; see docs/traces.md."""

    class Meta:
        unknown = INCLUDE


class Step(OpenAnswerSchema):
    step = fields.Integer(required=True)
    op = fields.String(required=True)
    item = fields.String(required=True)
    sources = integers(data_key="from", **about("The steps that its antecedents came from."))
    rule = fields.String()


class Chart(OpenAnswerSchema):
    kind = fields.String(required=True, **about("Decides the other members; see docs/traces.md."))


class Derivations(AnswerSchema):
    leftmost = fields.List(strings(), required=True)
    rightmost = fields.List(strings(), required=True)


class Fragment(AnswerSchema):
    symbol = fields.String(required=True, allow_none=True)
    symbols = strings(required=True)
    span = integers(required=True)
    words = strings(required=True)
    tree = fields.Nested(Tree, allow_none=True, **about("The best tree of `symbol`."))


class UnknownWord(AnswerSchema):
    position = fields.Integer(required=True)
    token = fields.String(required=True)
    suggestions = strings(required=True)


class Diagnosis(AnswerSchema):
    fragments = many(Fragment, required=True)
    unknown_words = many(UnknownWord, required=True)


class LabelledSpan(AnswerSchema):
    symbol = fields.String(required=True)
    spans = spans(required=True)


class Marginal(LabelledSpan):
    expected_count = fields.Float(required=True)


class Ambiguity(LabelledSpan):
    rules = strings(required=True, **about("The rules that compete."))
    words = strings(required=True)


class Surprisal(AnswerSchema):
    token = fields.String(required=True)
    prefix_log_prob = fields.Float(required=True, **about("Of all sentences that begin so."))
    bits = fields.Float(required=True)


class Arc(AnswerSchema):
    source = fields.Integer(required=True, data_key="from", **about("An index into `states`."))
    to = fields.Integer(required=True)
    word = fields.String(required=True, allow_none=True)
    log_weight = fields.Float(required=True)


_STATE = {"type": ["integer", "string", "null"]}


class SentenceResult(AnswerSchema):
    parser = fields.String(required=True, **about("The parser that ran."))
    tokens = strings(required=True, allow_none=True, **about("Null for characters or a lattice."))
    accepted = fields.Boolean(required=True)
    tree_count = fields.String(validate=validate.Regexp(r"^([0-9]+|infinite)$"), allow_none=True)
    trees = many(Tree)
    forest = fields.Nested(Forest, allow_none=True)
    failure = fields.Nested(Failure)
    inside_log_prob = fields.Float(allow_none=True)
    marginals = many(Marginal, allow_none=True)
    ambiguities = many(Ambiguity, allow_none=True)
    derivations = many(Derivations)
    diagnosis = fields.Nested(Diagnosis)
    surprisal = many(Surprisal, allow_none=True)
    states = fields.List(fields.Raw(metadata=_STATE), **about("A lattice's states by position."))
    arcs = many(Arc, allow_none=True, **about("Of a lattice or alternatives."))
    offsets = fields.List(integers(), allow_none=True, **about("Each token's [start, end]."))
    trace = many(Step)
    trace_truncated = fields.Boolean()
    chart = fields.Nested(Chart, allow_none=True)
    chart_truncated = fields.Boolean()
    stats = fields.Dict(fields.String(), fields.Integer(), **about("The work that was done."))
    warnings = many(Notice, required=True)
    timings_ms = fields.Dict(fields.String(), fields.Float(), required=True)


class ParseResult(SentenceResult, GrammarUse):
    pass


class NextToken(AnswerSchema):
    token = fields.String(required=True)
    kind = fields.String(required=True)
    terminal = fields.String(**about("If the terminal has a name."))
    start = fields.Integer(**about("The token replaces the prefix from here on."))
    log_prob = fields.Float(allow_none=True, **about("Given the prefix, under weights."))


class Completion(GrammarUse):
    tokens = strings(required=True, allow_none=True, **about("Null under `split: characters`."))
    viable = fields.Boolean(required=True, **about("Some sentence starts with the prefix."))
    complete = fields.Boolean(required=True, **about("The prefix is a sentence already."))
    next = many(NextToken, required=True)
    end_log_prob = fields.Float(allow_none=True, **about("Of stopping here, under weights."))


class Finding(Notice):
    line = fields.Integer(allow_none=True)
    declarations = strings(**about("For `ambiguous_operator`: lines to paste in, loosest first."))


class Conflict(AnswerSchema):
    kind = one_of("shift/reduce", "reduce/reduce", required=True)
    after = strings(required=True, **about("The fewest symbols that lead to the conflict."))
    on = fields.String(required=True, allow_none=True, **about("The next token. null is the end."))
    rules = strings(required=True, **about("Those that compete, each with a dot at this place."))
    lines = fields.List(fields.Integer(allow_none=True), required=True)


class GrammarOutline(AnswerSchema):
    formalism = one_of(*FORMALISMS, required=True)
    format = fields.String(required=True)
    start = fields.String(required=True)
    weighted = fields.Boolean(required=True)
    rules = fields.Integer(required=True)
    nonterminals = fields.Integer(required=True)
    terminals = fields.Integer(required=True)


class Analysis(GrammarOutline, GrammarUse):
    size = fields.Integer(required=True)
    longest_right_side = fields.Integer(required=True)
    fan_out = fields.Integer(required=True)
    is_cnf = fields.Boolean(required=True)
    empty_language = fields.Boolean(required=True)
    nullable = strings(required=True)
    left_recursive = strings(required=True)
    cycles = fields.List(strings(), required=True)
    undefined = strings(required=True)
    unreachable = strings(required=True)
    unproductive = strings(required=True)
    total_log_prob = fields.Float(allow_none=True, **about("Of all sentences, under weights."))
    findings = many(Finding, required=True)
    deterministic = fields.Boolean(
        required=True,
        allow_none=True,
        **about("Whether it is LR(1). null if it is not context-free, or too large to tell."),
    )
    conflicts = many(Conflict, required=True)


_TOKENS_OR_TEXT = {"type": ["array", "string"], "items": {"type": "string"}}


class Sentences(GrammarUse):
    sentences = fields.List(fields.Raw(metadata=_TOKENS_OR_TEXT), required=True)


class WrittenGrammar(AnswerSchema):
    grammar_id = fields.String(**about("Of the grammar that was transformed."))
    cache = one_of("miss", "store", "memory")
    grammar = fields.String(required=True, **about("Text that loads again."))
    formalism = one_of(*FORMALISMS, required=True)
    rules = fields.Integer(required=True)
    warnings = many(Notice, required=True)


class HasId(AnswerSchema):
    id = fields.String(required=True)


# The last base's fields come first, and generated clients may take them by position.
class GrammarFacts(GrammarOutline, HasId):
    created = fields.DateTime(required=True)


class GrammarSummary(GrammarFacts):
    warnings = many(Notice, required=True)


class GrammarDetails(GrammarSummary):
    grammar = fields.String(required=True)
    lexicon = fields.String(required=True, allow_none=True)


class GrammarPage(AnswerSchema):
    grammars = many(GrammarFacts, required=True)
    total = fields.Integer(required=True)
    next = fields.String(required=True, allow_none=True, **about("Send it as `after`."))


class GrammarName(AnswerSchema):
    name = fields.String(required=True)
    grammar_id = fields.String(required=True)
    updated = fields.DateTime(required=True, **about("When the name last moved."))


class NamePage(AnswerSchema):
    names = many(GrammarName, required=True)
    total = fields.Integer(required=True)
    next = fields.String(required=True, allow_none=True, **about("Send it as `after`."))


class ParserOption(AnswerSchema):
    description = fields.String(required=True)
    choices = fields.List(fields.Raw(), required=True)
    default = fields.Raw(required=True, allow_none=True)
    is_list = fields.Boolean(required=True, data_key="many", **about("It takes a list."))


class Parser(AnswerSchema):
    name = fields.String(required=True)
    formalism = one_of(*FORMALISMS, required=True)
    description = fields.String(required=True)
    options = fields.Dict(fields.String(), fields.Nested(ParserOption), required=True)


class Capabilities(AnswerSchema):
    parsers = many(Parser, required=True)
    formats = strings(required=True)
    transforms = strings(required=True)
    include = strings(required=True)
    tree_formats = strings(required=True)
    limits = fields.Dict(fields.String(), fields.Integer(), required=True)


class Health(AnswerSchema):
    status = fields.String(required=True)
    version = fields.String(required=True)
    compiled = fields.Boolean(required=True, **about("The kernels run as machine code."))


class Readiness(AnswerSchema):
    status = fields.String(required=True)
    store = one_of("redis", "sqlite", required=True)
