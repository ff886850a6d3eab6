"""The `earley` parser: the compiled kernel, with the textbook's views on request."""

from parsewood.parsers.cfg.earley_forest import read_forest
from parsewood.parsers.cfg.earley_sets import EarleySets
from parsewood.parsers.cfg.textbook.earley import explain
from parsewood.parsers.cfg.trie import trie_of
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.sentence import Sentence
from parsewood.parsers.parsing.task import Need, Outcome, Stop, Task

# 16 bytes each. A sentence that needs more, and is very ambiguous, starts again without them.
_MOST_LINKS = 400_000
# Dense sets also know each item's best weight, so the best trees then need little of the forest.
_MOST_LINKS_FOR_BEST_TREES = 2_000


def parse(task: Task) -> Outcome:
    is_ranking = task.grammar.weighted and Need.SUMS not in task.needs
    most_links = _MOST_LINKS_FOR_BEST_TREES if is_ranking else _MOST_LINKS
    return _outcome(recognize(task.grammar, task.sentence, task.budget, most_links), task)


def parse_unless_dense(task: Task, most_links: int) -> Outcome | None:
    sets = _linked_sets(task.grammar, task.sentence, task.budget, most_links)
    return None if sets is None else _outcome(sets, task)


def recognize(
    grammar: CompiledGrammar, sentence: Sentence, budget: Budget, most_links: int = _MOST_LINKS
) -> EarleySets:
    sets = _linked_sets(grammar, sentence, budget, most_links)
    if sets is None:
        sets = EarleySets(trie_of(grammar, budget), sentence, True, budget)
        sets.recognize(0)
    return sets


def _linked_sets(
    grammar: CompiledGrammar, sentence: Sentence, budget: Budget, most_links: int
) -> EarleySets | None:
    sets = EarleySets(trie_of(grammar, budget), sentence, False, budget)
    # Whatever runs instead is at least quadratic, which a long but only locally ambiguous text
    # must not pay.
    return sets if sets.recognize(most_links + len(sentence) ** 2 // 16) else None


def _outcome(sets: EarleySets, task: Task) -> Outcome:
    stats = {
        "items": sets.item_state.size + sets.constituent_goal.size,
        "rule_lookups": sets.completions,
    }
    if sets.position == sets.length and sets.spans_prefix():
        outcome = Outcome(read_forest(sets, task.grammar, task.sentence.words), stats)
    else:
        outcome = Outcome(None, stats, Stop(sets.position, sets.expected()))
    if task.wants_views:
        explain(task, outcome)
    return outcome
