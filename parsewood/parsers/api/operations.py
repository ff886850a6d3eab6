"""The operations, which the library, routes, batches, jobs and command line all call.

Each operation takes a checked request and a budget, and returns the answer of its route, without
the members that only a service has (`grammar_id` and `cache`). An answer may share parts with later
ones, and its `forest` is JSON already, so write it with orjson and do not change it.
"""

from collections.abc import Iterable
from dataclasses import asdict, astuple
from difflib import get_close_matches
from time import perf_counter
from typing import Any

from parsewood.parsers.api import splitting
from parsewood.parsers.api.completion import next_tokens
from parsewood.parsers.api.failure import describe_failure, find_stop
from parsewood.parsers.api.fields import invalid_fields
from parsewood.parsers.api.formalisms import FORMALISMS, formalism_of
from parsewood.parsers.api.lattices import forest_of_paths, read_uncertain
from parsewood.parsers.api.passes import PASSES, TREE_FORMATS, chosen_passes
from parsewood.parsers.api.registry import AUTO, PARSERS
from parsewood.parsers.api.report import ForestReport
from parsewood.parsers.api.requests import (
    CompleteRequest,
    GenerateRequest,
    InduceRequest,
    ParseRequest,
    SentenceRequest,
    TransformRequest,
)
from parsewood.parsers.api.sentences import Input, Uncertain
from parsewood.parsers.api.splitting import Reading
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.clock import milliseconds
from parsewood.parsers.core.errors import (
    MAX_QUOTED,
    InvalidRequest,
    Notice,
    UnsupportedGrammar,
    quoted,
)
from parsewood.parsers.core.limits import Limits
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.grammar.totals import total_log_prob
from parsewood.parsers.grammar.writer import write_grammar
from parsewood.parsers.lexer.character_grammar import character_grammar
from parsewood.parsers.lexer.sentence import Sentence
from parsewood.parsers.notations.doubtful_splits import DOUBTFUL_SPLIT
from parsewood.parsers.notations.registry import FORMATS
from parsewood.parsers.parsing.task import Need, Outcome, Task
from parsewood.parsers.tools import analysis, generation
from parsewood.parsers.tools.conflicts import determinism
from parsewood.parsers.tools.generation.texts import with_texts
from parsewood.parsers.tools.transforms import TRANSFORMS
from parsewood.parsers.tools.treebank import induce as induction
from parsewood.parsers.tools.treebank.marks import unbinarized
from parsewood.parsers.trees.tree import Tree

Answer = dict[str, Any]

_MOST_NAMED_GUESSES = 50
_MOST_NAMES_COMPARED = 1_000


def parse(
    grammar: CompiledGrammar, sentence: Input, request: ParseRequest, budget: Budget
) -> Answer:
    started = perf_counter()
    check_parse(grammar, request, budget.limits)
    if request.unbinarize:
        grammar = unbinarized(grammar, budget)
    passes, needs = chosen_passes(request.include)
    if request.min_posterior:
        needs |= {Need.SUMS}
    if isinstance(sentence, Uncertain):
        reading = read_uncertain(grammar, sentence, request, budget)
    else:
        reading = splitting.read(grammar, sentence, request, budget)
    grammar, words = reading.grammar, reading.sentence
    wanted = request.trees_within(budget.limits)
    task = Task(grammar, words, {}, needs, _trees_that_fit(wanted, words, budget.limits), budget)
    parser, outcome = _run_parser(task, reading, request)
    if outcome.forest is None:
        stop = outcome.stop or find_stop(reading, budget)
        reading = splitting.second_try(reading, stop, request, budget)
        if reading.sentence is not words:
            words = reading.sentence
            parser, outcome = _run_parser(task, reading, request)
            stop = outcome.stop or stop
    parsed = perf_counter()

    answer: Answer = {"parser": parser, "tokens": None if reading.by_characters else words.words}
    if words.lattice is not None:
        answer |= {"tokens": None, "states": words.lattice.states}
    answer["accepted"] = outcome.forest is not None
    if outcome.forest is None:
        answer |= {each.member: each.if_rejected(task) for each in passes if each.if_rejected}
        answer["failure"] = describe_failure(reading, stop, budget)
    else:
        report = ForestReport(task, outcome, request.formats, request.keep, request.min_posterior)
        for each in passes:
            if each.if_accepted:
                answer[each.member] = each.if_accepted(report)
    for each in passes:
        if each.either_way:
            answer[each.member] = each.either_way(task, outcome.warnings)
    if task.max_trees < wanted and answer.get("trees") and answer.get("tree_count") != "1":
        message = f"Of a text this long, the trees after the first {task.max_trees} are left out."
        outcome.warnings.append(Notice("trees_left_out", message))
    answer |= outcome.views
    answer["stats"] = outcome.stats
    notices = (*reading.warnings, *_guesses(words), *outcome.warnings)
    answer["warnings"] = _on_grammar(grammar, request) + _as_json(notices)
    answer["timings_ms"] = {
        "parse": milliseconds(parsed - started),
        "output": milliseconds(perf_counter() - parsed),
    }
    return answer


def check_parse(grammar: CompiledGrammar, request: ParseRequest, limits: Limits) -> None:
    """Raise what `parse` would raise whatever the sentence."""
    request.trees_within(limits)
    if request.keep:
        shown = unbinarized(grammar, Budget(limits)) if request.unbinarize else grammar
        _check_kept(shown, request.keep)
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
    answer = next_tokens(grammar, prefix, request, budget)
    warnings = _on_grammar(grammar, request) + _as_json(answer.get("warnings", ()))
    return answer | {"warnings": warnings}


def analyze(grammar: CompiledGrammar, budget: Budget) -> Answer:
    facts = analysis.analyze(grammar.model(budget), budget, total_log_prob(grammar, budget))
    is_by_characters = grammar.lexing.split == "characters"
    parsed = character_grammar(grammar, False, budget) if is_by_characters else grammar
    return facts | determinism(parsed, budget) | _warnings(grammar.warnings)


def generate(grammar: CompiledGrammar, request: GenerateRequest, budget: Budget) -> Answer:
    count, max_length, order, seed, as_text = astuple(request)
    is_by_characters = grammar.lexing.split == "characters"
    drawn = generation.generate(
        character_grammar(grammar, False, budget) if is_by_characters else grammar,
        count=count,
        max_length=max_length,
        order=order,
        seed=seed,
        budget=budget,
    )
    if as_text and is_by_characters:
        return {"sentences": list(map("".join, drawn))} | _warnings(grammar.warnings)
    if not as_text and grammar.lexing.split != "text":
        return {"sentences": drawn} | _warnings(grammar.warnings)

    def parses(text: str) -> bool:
        return bool(parse(grammar, text, ParseRequest(include=frozenset()), budget)["accepted"])

    pairs = list(with_texts(grammar, drawn, parses, budget))
    message = (
        f"{len(drawn) - len(pairs):,} sentences are left out: their tokens run together as text."
    )
    dropped = [Notice("sentences_left_out", message)] if len(pairs) < len(drawn) else []
    sentences = [text if as_text else tokens for tokens, text in pairs]
    return {"sentences": sentences} | _warnings([*grammar.warnings, *dropped])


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


def _check_kept(grammar: CompiledGrammar, keep: frozenset[str]) -> None:
    def names() -> list[str]:
        named = (terminal.name for terminal in grammar.terminals if not terminal.hidden)
        return sorted(filter(None, {*grammar.shown_names, *grammar.aliases.values(), *named}))

    if unknown := keep.difference(shown := grammar.derived("names in trees", names)):
        name = min(unknown)
        near = get_close_matches(name[:MAX_QUOTED], shown[:_MOST_NAMES_COMPARED], n=1)
        cure = f"Did you mean {quoted(near[0])}?" if near else "Name a symbol that trees show."
        raise invalid_fields({"keep": f"keep: No tree of this grammar has {quoted(name)}. {cure}"})


def _trees_that_fit(wanted: int, sentence: Sentence, limits: Limits) -> int:
    """Ten trees of a megabyte of text would take all of the time and the memory."""
    if len(sentence) <= limits.max_tokens:
        return wanted
    return min(wanted, max(1, limits.max_forest_size // len(sentence)))


def _run_parser(task: Task, reading: Reading, request: ParseRequest) -> tuple[str, Outcome]:
    """Afterwards only the forest holds the chart, and frees it before the answer is written."""
    task.sentence, task.chart, reading.chart = reading.sentence, reading.chart, None
    if request.parser == AUTO:
        name, outcome = formalism_of(task.grammar).parse_fastest(task)
    else:
        name, outcome = request.parser, PARSERS[request.parser].run(task, request.options or {})
    task.chart = None
    if task.sentence.lattice is not None:
        outcome.forest = forest_of_paths(task, task.sentence.lattice, outcome.forest)
    return name, outcome


def _written(grammar: Grammar, budget: Budget) -> Answer:
    return {
        "grammar": write_grammar(grammar, budget),
        "formalism": grammar.formalism,
        "rules": len(grammar.rules),
    }


def _on_grammar(grammar: CompiledGrammar, request: SentenceRequest) -> list[Answer]:
    """The grammar's warnings, but for the one that a request settles by choosing its split."""
    warnings = grammar.derived("warnings as JSON", lambda: _as_json(grammar.warnings))
    if request.split:
        return [each for each in warnings if each["code"] != DOUBTFUL_SPLIT]
    return warnings


def _warnings(notices: Iterable[Notice]) -> Answer:
    return {"warnings": _as_json(notices)}


def _as_json(notices: Iterable[Notice]) -> list[Answer]:
    return list(map(Notice.to_json, notices))


def _guesses(sentence: Sentence) -> list[Notice]:
    if not sentence.guessed:
        return []
    words = list(dict.fromkeys(sentence.words[position] for position in sentence.guessed))
    named = ", ".join(words[:_MOST_NAMED_GUESSES])
    others = len(words) - _MOST_NAMED_GUESSES
    more = f" and {others} more" if others > 0 else ""
    message = f"The grammar has no rule for these, so their shape or tag was used: {named}{more}"
    return [Notice("guessed_words", message)]
