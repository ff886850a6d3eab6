"""Where a rejected sentence went wrong.

The Earley parser knows exactly, but may need far longer than the CYK kernel took to reject the
sentence. Past a fixed amount of work, the answer comes from a context-free grammar that derives
each component on its own. That language is larger, so the stop may be later and expect more.
"""

from itertools import islice

from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar, number_grammar
from parsewood.parsers.grammar.model import Grammar, Rule
from parsewood.parsers.lcfrs.incremental import Parser
from parsewood.parsers.lcfrs.monotone import monotone_grammar
from parsewood.parsers.parsing.task import Stop, Task

_INFERENCES_PER_MS = 4
# The Earley parser would spend its allowance on the first word of a larger grammar.
_MOST_RULES = 5_000


def find_stop(task: Task) -> Stop | None:
    """None for a CFG, whose stop the caller finds with the context-free Earley parser."""
    grammar, budget = task.grammar, task.budget
    if grammar.formalism == "cfg":
        return None
    if grammar.rule_count <= _MOST_RULES:
        parser = Parser(task, monotone_grammar(grammar, True, budget), None)
        if next(islice(parser.run(), _INFERENCES_PER_MS * budget.timeout_ms, None), None) is None:
            return parser.stop()
    sets = recognize(component_grammar(grammar, budget), task.sentence, budget)
    return Stop(sets.position, sets.expected(sets.position))


def component_grammar(grammar: CompiledGrammar, budget: Budget) -> CompiledGrammar:
    """The result has the terminals of `grammar`, and so the same numbers for them."""
    return grammar.derived("lcfrs-components", lambda: _number_components(grammar, budget))


def _number_components(grammar: CompiledGrammar, budget: Budget) -> CompiledGrammar:
    rules: dict[Rule, None] = {}
    for index in range(grammar.rule_count):
        for rule in grammar.rule(index).context_free_rules():
            budget.tick(2 + len(rule.rhs))
            rules[rule] = None
    return number_grammar(Grammar(tuple(rules), f"0 {grammar.start}"), budget)
