"""One sentence through one parser: tokens, parse, passes, answer."""

from collections.abc import Sequence
from time import perf_counter
from typing import Any

from parsewood.parsers.api.auto import run_fastest
from parsewood.parsers.api.diagnosis import diagnose
from parsewood.parsers.api.failure import describe_failure
from parsewood.parsers.api.passes import ForestReport, rejected_fields
from parsewood.parsers.api.registry import AUTO, PARSERS
from parsewood.parsers.api.requests import INCLUDES, TREE_FORMATS, ParseRequest
from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, Notice, TooLarge, UnsupportedGrammar
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.input import read_input
from parsewood.parsers.lexer.sentence import Sentence, Token
from parsewood.parsers.parsing.task import Need, Outcome, Stop, Task

_MOST_NAMED_GUESSES = 50
NEEDS = {
    "count": Need.COUNT,
    "trees": Need.BEST_TREES,
    "derivations": Need.BEST_TREES,
    "forest": Need.FOREST,
    "ambiguities": Need.FOREST,
    "inside": Need.SUMS,
    "marginals": Need.SUMS,
    "chart": Need.CHART,
    "trace": Need.TRACE,
}


def parse(
    grammar: CompiledGrammar, sentence: str | Sequence[Token], request: ParseRequest, budget: Budget
) -> dict[str, Any]:
    """The answer of `POST /v1/parse`. Its `forest` is JSON already, so write it with orjson."""
    started = perf_counter()
    check_request(grammar, request, budget.limits)
    grammar, words = read_input(grammar, sentence, request.ignore_case, budget)
    include = request.include | {"inside"} if request.min_posterior else request.include
    needs = frozenset(NEEDS[name] for name in include if name in NEEDS)
    task = Task(grammar, words, {}, needs, request.max_trees, budget)
    if request.parser == AUTO:
        name, outcome = run_fastest(task)
    else:
        name, outcome = request.parser, PARSERS[request.parser].run(task, request.options)
    parsed = perf_counter()

    answer = {"parser": name, "tokens": words.words, "accepted": outcome.forest is not None}
    warnings = [*grammar.warnings, *_guesses(words), *outcome.warnings]
    if outcome.forest is None:
        answer |= rejected_fields(request.include) | _explain_rejection(task, outcome, include)
    else:
        answer |= ForestReport(outcome.forest, outcome.whole, request, warnings).fields()
    answer |= outcome.views
    answer["stats"] = outcome.stats
    answer["warnings"] = [warning.to_json() for warning in warnings]
    answer["timings_ms"] = {
        "parse": round(1000 * (parsed - started), 3),
        "output": round(1000 * (perf_counter() - parsed), 3),
    }
    return answer


def check_request(grammar: CompiledGrammar, request: ParseRequest, limits: Limits) -> None:
    """Raise what would be raised whatever the sentence."""
    _check_choices("include", request.include, INCLUDES)
    _check_choices("tree_formats", request.tree_formats, TREE_FORMATS)
    if request.max_trees < 0:
        raise InvalidRequest("max_trees must be 0 or more.")
    if request.max_trees > limits.max_trees:
        raise TooLarge("The number of trees asked for", "max_trees", limits.max_trees)
    if not 0 <= (request.min_posterior or 0) <= 1:
        raise InvalidRequest("min_posterior must be between 0 and 1.")
    if request.parser == AUTO:
        if request.options:
            raise InvalidRequest("`options` belong to one parser: name it in `parser`.")
        return
    _check_choices("parser", frozenset([request.parser]), (AUTO, *PARSERS))
    parser = PARSERS[request.parser]
    parser.settle(request.options)
    if grammar.formalism == "lcfrs" and parser.formalism == "cfg":
        able = [name for name, other in PARSERS.items() if other.formalism == "lcfrs"]
        raise UnsupportedGrammar(
            f"{parser.name} takes only context-free grammars, and this is an LCFRS. "
            f"Use {' or '.join(able)}."
        )


def _check_choices(field: str, given: frozenset[str], known: tuple[str, ...]) -> None:
    if unknown := given.difference(known):
        raise InvalidRequest(f"{field} has no {min(unknown)!r}. Choose from: {', '.join(known)}.")


def _explain_rejection(task: Task, outcome: Outcome, include: frozenset[str]) -> dict[str, Any]:
    stop = outcome.stop
    if stop is None:
        sets = recognize(task.grammar, task.sentence, task.budget)
        stop = Stop(sets.position, sets.expected())
    fields = {"failure": describe_failure(task.grammar, task.sentence, stop)}
    if "diagnosis" in include:
        fields["diagnosis"] = diagnose(task.grammar, task.sentence, task.budget)
    return fields


def _guesses(sentence: Sentence) -> list[Notice]:
    if not sentence.guessed:
        return []
    words = list(dict.fromkeys(sentence.words[position] for position in sentence.guessed))
    named = ", ".join(words[:_MOST_NAMED_GUESSES])
    more = f" and {len(words) - _MOST_NAMED_GUESSES} more" * (len(words) > _MOST_NAMED_GUESSES)
    message = f"The grammar has no rule for these, so their shape or tag was used: {named}{more}"
    return [Notice("guessed_words", message)]
