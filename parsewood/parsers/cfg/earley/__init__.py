"""The `earley` parser: the compiled kernel, with the textbook's views on request.

sets       the deduction rules; start here
linked     sets that keep links, which every sentence tries first
dense      sets that keep best weights instead, for very ambiguous sentences
tables     how the sets are stored
lookahead  what can begin with the next token, or stand before it
reader     from the sets to the forest
"""

from parsewood.parsers.cfg.earley.dense import DenseSets
from parsewood.parsers.cfg.earley.linked import LinkedSets
from parsewood.parsers.cfg.earley.reader import read_forest
from parsewood.parsers.cfg.earley.sets import EarleySets
from parsewood.parsers.cfg.textbook.earley import explain
from parsewood.parsers.cfg.trie import trie_of
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.sentence import Sentence
from parsewood.parsers.parsing.task import Need, Outcome, Stop, Task

# A link takes 16 bytes. A very ambiguous sentence that needs more starts again in dense sets.
_MOST_LINKS = 400_000
# Dense sets also know each item's best weight, so the best trees then need little of the forest.
_MOST_LINKS_FOR_BEST_TREES = 2_000


def parse(task: Task) -> Outcome:
    if isinstance(task.chart, EarleySets):
        return _outcome(task.chart, task)
    has_weights = task.grammar.weighted or task.sentence.graph is not None
    is_ranking = has_weights and Need.SUMS not in task.needs
    most_links = _MOST_LINKS_FOR_BEST_TREES if is_ranking else _MOST_LINKS
    return _outcome(recognize(task.grammar, task.sentence, task.budget, most_links), task)


def parse_unless_dense(task: Task, most_links: int) -> Outcome | None:
    """None if the sentence is too ambiguous for linked sets."""
    if isinstance(task.chart, EarleySets):
        return _outcome(task.chart, task)
    sets = _linked_sets(task.grammar, task.sentence, task.budget, most_links)
    return None if sets is None else _outcome(sets, task)


def recognize(
    grammar: CompiledGrammar, sentence: Sentence, budget: Budget, most_links: int = _MOST_LINKS
) -> EarleySets:
    linked = _linked_sets(grammar, sentence, budget, most_links)
    if linked is not None:
        return linked
    dense = DenseSets(trie_of(grammar, budget), sentence.final + 1, budget)
    dense.recognize(sentence)
    return dense


def _linked_sets(
    grammar: CompiledGrammar, sentence: Sentence, budget: Budget, most_links: int
) -> LinkedSets | None:
    # Dense sets and CKY are at least quadratic. The limit grows with the square of the length so
    # that a long text which is only locally ambiguous never falls back on them.
    sets = LinkedSets(trie_of(grammar, budget), most_links + sentence.final**2 // 16, budget)
    return sets if sets.recognize(sentence) else None


def _outcome(sets: EarleySets, task: Task) -> Outcome:
    stats = {
        "items": sets.items.size + sets.constituents.size,
        "rule_lookups": sets.completions,
    }
    if sets.position == task.sentence.final and sets.spans_prefix():
        outcome = Outcome(read_forest(sets, task.grammar, task.sentence.words), stats)
    else:
        outcome = Outcome(None, stats, Stop(sets.position, sets.expected(sets.position)))
    if task.wants_views:
        explain(task, outcome)
    return outcome
