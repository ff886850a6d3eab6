"""The operations, which the library, routes, batches, jobs and command line all call.

Each operation takes a checked request and a budget, and returns the answer of its route, without
the members that only a service has (`grammar_id` and `cache`). An answer may share parts with later
ones, and its `forest` is JSON already, so write it with orjson and do not change it.
"""

from collections.abc import Iterable
from dataclasses import asdict
from time import perf_counter
from typing import Any

from parsewood.parsers.api.completion import next_tokens
from parsewood.parsers.api.failure import describe_failure
from parsewood.parsers.api.formalisms import FORMALISMS, formalism_of
from parsewood.parsers.api.passes import PASSES, TREE_FORMATS, chosen_passes
from parsewood.parsers.api.registry import AUTO, PARSERS
from parsewood.parsers.api.report import ForestReport
from parsewood.parsers.api.requests import (
    CompleteRequest,
    GenerateRequest,
    InduceRequest,
    ParseRequest,
    TransformRequest,
)
from parsewood.parsers.api.sentences import Input
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, Notice, UnsupportedGrammar
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.lexer.matching import read_input
from parsewood.parsers.lexer.sentence import Sentence
from parsewood.parsers.notations.registry import FORMATS
from parsewood.parsers.parsing.task import Need, Outcome, Task
from parsewood.parsers.tools import analysis, generation
from parsewood.parsers.tools.transforms import TRANSFORMS
from parsewood.parsers.tools.treebank import induce as induction
from parsewood.parsers.trees.tree import Tree

Answer = dict[str, Any]

_MOST_NAMED_GUESSES = 50


def parse(
    grammar: CompiledGrammar, sentence: Input, request: ParseRequest, budget: Budget
) -> Answer:
    started = perf_counter()
    check_parse(grammar, request, budget.limits)
    grammar, words = read_input(grammar, sentence, request.ignore_case, budget)
    passes, needs = chosen_passes(request.include)
    if request.min_posterior:
        needs |= {Need.SUMS}
    task = Task(grammar, words, {}, needs, request.trees_within(budget.limits), budget)
    parser, outcome = _run_parser(task, request)
    parsed = perf_counter()

    answer: Answer = {"parser": parser, "tokens": words.words}
    answer["accepted"] = outcome.forest is not None
    if outcome.forest is None:
        answer |= {each.member: each.if_rejected(task) for each in passes if each.if_rejected}
        answer["failure"] = describe_failure(task, outcome.stop)
    else:
        report = ForestReport(task, outcome, request.tree_formats, request.min_posterior)
        answer |= {each.member: each.if_accepted(report) for each in passes if each.if_accepted}
    answer |= outcome.views
    answer["stats"] = outcome.stats
    answer |= _warnings([*grammar.warnings, *_guesses(words), *outcome.warnings])
    answer["timings_ms"] = {
        "parse": round(1000 * (parsed - started), 3),
        "output": round(1000 * (perf_counter() - parsed), 3),
    }
    return answer


def check_parse(grammar: CompiledGrammar, request: ParseRequest, limits: Limits) -> None:
    """Raise what `parse` would raise whatever the sentence."""
    request.trees_within(limits)
    if request.parser == AUTO:
        if request.options:
            raise InvalidRequest("`options` belong to one parser: name it in `parser`.")
        return
    parser, formalism = PARSERS[request.parser], formalism_of(grammar)
    parser.checked_options(request.options or {})
    if parser.formalism not in formalism.parsed_as:
        able = [name for name, other in PARSERS.items() if other.formalism in formalism.parsed_as]
        raise UnsupportedGrammar(
            f"{parser.name} needs {FORMALISMS[parser.formalism].title}, "
            f"and this is {formalism.title}. Use {' or '.join(able)}."
        )


def complete(
    grammar: CompiledGrammar, prefix: Input, request: CompleteRequest, budget: Budget
) -> Answer:
    formalism = formalism_of(grammar)
    if not formalism.has_completion:
        raise UnsupportedGrammar(
            f"Completion needs a context-free grammar, and this is {formalism.title}."
        )
    grammar, words = read_input(grammar, prefix, request.ignore_case, budget)
    return next_tokens(grammar, words, budget) | _warnings(grammar.warnings)


def analyze(grammar: CompiledGrammar, budget: Budget) -> Answer:
    return analysis.analyze(grammar.model(budget), budget) | _warnings(grammar.warnings)


def generate(grammar: CompiledGrammar, request: GenerateRequest, budget: Budget) -> Answer:
    sentences = generation.generate(grammar, **asdict(request), budget=budget)
    return {"sentences": sentences} | _warnings(grammar.warnings)


def transform(grammar: CompiledGrammar, request: TransformRequest, budget: Budget) -> Answer:
    rewritten = TRANSFORMS[request.to](grammar.model(budget), budget)
    return _written(rewritten, budget) | _warnings(grammar.warnings)


def induce(treebank: str | Iterable[Tree], request: InduceRequest, budget: Budget) -> Answer:
    grammar = induction.induce(treebank, induction.InduceOptions(**asdict(request)), budget)
    return _written(grammar, budget) | _warnings(grammar.warnings)


def capabilities() -> Answer:
    """The names that requests can choose from."""
    parsers = [
        {
            "name": parser.name,
            "formalism": parser.formalism,
            "description": parser.description,
            "options": {name: asdict(option) for name, option in parser.options.items()},
        }
        for parser in PARSERS.values()
    ]
    return {
        "parsers": parsers,
        "formats": list(FORMATS),
        "transforms": list(TRANSFORMS),
        "include": list(PASSES),
        "tree_formats": list(TREE_FORMATS),
    }


def _run_parser(task: Task, request: ParseRequest) -> tuple[str, Outcome]:
    if request.parser == AUTO:
        return formalism_of(task.grammar).parse_fastest(task)
    return request.parser, PARSERS[request.parser].run(task, request.options or {})


def _written(grammar: Grammar, budget: Budget) -> Answer:
    return {
        "grammar": write_grammar(grammar, budget),
        "formalism": grammar.formalism,
        "rules": len(grammar.rules),
    }


def _warnings(notices: Iterable[Notice]) -> Answer:
    return {"warnings": [notice.to_json() for notice in notices]}


def _guesses(sentence: Sentence) -> list[Notice]:
    if not sentence.guessed:
        return []
    words = list(dict.fromkeys(sentence.words[position] for position in sentence.guessed))
    named = ", ".join(words[:_MOST_NAMED_GUESSES])
    others = len(words) - _MOST_NAMED_GUESSES
    more = f" and {others} more" if others > 0 else ""
    message = f"The grammar has no rule for these, so their shape or tag was used: {named}{more}"
    return [Notice("guessed_words", message)]
