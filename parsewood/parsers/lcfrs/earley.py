"""`lcfrs-earley`: runs the deduction of `incremental`, and shows its items."""

from dataclasses import replace
from functools import partial

from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Variable
from parsewood.parsers.grammar.writer import symbol_text
from parsewood.parsers.lcfrs.filters import Filters
from parsewood.parsers.lcfrs.incremental import Active, Item, Parser, position_of
from parsewood.parsers.lcfrs.monotone import MonotoneGrammar, Passive, grammar_for
from parsewood.parsers.lcfrs.normal import GOAL
from parsewood.parsers.lcfrs.ranges import Range
from parsewood.parsers.lcfrs.stop import find_stop
from parsewood.parsers.lcfrs.views import (
    Span,
    describe_passive,
    earley_chart,
    spans_json,
    spans_text,
)
from parsewood.parsers.parsing.deduction import Inference
from parsewood.parsers.parsing.task import Need, Outcome, Task
from parsewood.parsers.parsing.trace import Json, Recorder


def parse(task: Task) -> Outcome:
    grammar = grammar_for(task)
    names = task.options["filters"]
    parser = Parser(task, grammar, Filters(task, grammar, names) if names else None)
    describe = partial(_describe, task.grammar, grammar)
    trace = Recorder[Item](replace(task, needs=task.needs - {Need.CHART}), describe)
    chart = Recorder[Item](replace(task, needs=task.needs - {Need.TRACE}), describe)
    inferences = 0
    for inference in parser.run():
        inferences += 1
        trace.record(inference)
        if chart.open:
            chart.record(_as_backpointer(inference))
    outcome = Outcome(parser.backpointers.forest(), parser.stats | {"inferences": inferences})
    if outcome.forest is None:
        outcome.stop = find_stop(task) if names else parser.stop()
    for recorder in trace, chart:
        recorder.report(outcome, [Passive(GOAL, (Range(0, len(task.sentence)),))], earley_chart)
    return outcome


def _as_backpointer(inference: Inference[Item]) -> Inference[Item]:
    """The second premise of Suspend and Resume only agrees on ranges, and may lead to no parse."""
    if inference.op in ("suspend", "resume"):
        return inference._replace(premises=inference.premises[:1])
    return inference


def _describe(compiled: CompiledGrammar, grammar: MonotoneGrammar, item: Item) -> Json:
    if isinstance(item, Passive):
        variant = grammar.variants[item.variant]
        fields = describe_passive(compiled.names[variant.symbol], variant.restore(item.ranges))
    else:
        fields = _describe_active(compiled, grammar, item)
    return fields | {"position": position_of(item)}


def _describe_active(compiled: CompiledGrammar, grammar: MonotoneGrammar, item: Active) -> Json:
    """The item in terms of the user's rule, whose components may be written in another order."""
    origin = grammar.origins[item.clause]
    variant = grammar.variants[grammar.clauses[item.clause].lhs]
    first_cuts = dict(zip(variant.order, grammar.cuts[item.clause].lhs[::2], strict=True))
    nonterminals = [slot for slot, child in enumerate(origin.children) if child >= 0]
    variables = sorted(x for part in origin.components for x in part if origin.children[x[0]] >= 0)
    names = {variable: f"X{number}" for number, variable in enumerate(variables, 1)}

    def text(variable: Variable) -> str:
        return names.get(variable) or symbol_text(compiled.symbol(origin.children[variable.child]))

    arguments, dot = [], []
    bindings: list[Span] = []
    for index, component in enumerate(origin.components):
        parts = list(map(text, component))
        known = item.positions[first_cuts[index] :]
        bindings += [
            (known[k], known[k + 1]) if k + 1 < len(known) else None for k in range(len(parts))
        ]
        if 0 < len(known) <= len(parts) + 1:
            dot = [index, len(known) - 1]
            parts.insert(len(known) - 1, "•")
        arguments.append(" ".join(parts) or "ε")
    calls: dict[int, list[str]] = {slot: [] for slot in nonterminals}
    for variable in variables:
        calls[variable.child].append(names[variable])
    rhs = [f"{compiled.names[origin.children[slot]]}({', '.join(calls[slot])})" for slot in calls]
    symbol = compiled.names[origin.lhs]
    label = f"{symbol}({', '.join(arguments)}) -> {' '.join(rhs) or 'ε'}"
    return {
        "item": f"{label} [{position_of(item)}: {spans_text(bindings, '?')}]",
        "label": label,
        "symbol": symbol,
        "dot": dot,
        "bindings": spans_json(bindings),
    }
