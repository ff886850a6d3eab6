"""The clauses that generation applies, and the length of the shortest yield of each."""

from array import array
from collections.abc import Sequence

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.hypergraphs import shortest_derivations
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.forest.forest import NONE
from parsewood.parsers.grammar.compiled import START, CompiledGrammar
from parsewood.parsers.lcfrs.clauses import Clause, clauses_of
from parsewood.parsers.tools.generation.example_words import ExampleWords

# A run of tokens is the bytes of their numbers, which join and hash far faster than tuples.
WORD_CODE = "I"
WORD_SIZE = array(WORD_CODE).itemsize
Yield = tuple[bytes, ...]


class GenerationRules:
    """The grammar's clauses, and then for each terminal a clause for each of its example words.

    log_weights  for each clause
    words        for each clause, the example word, or no bytes if the clause is a rule
    by_lhs       for each symbol, its clauses
    shortest     for each symbol with a yield of at most `max_length` tokens, children first

    `by_lhs` has the symbols in the order of their first use. That order breaks ties, so changing
    it would change the sentences that a seed gives.
    """

    def __init__(
        self, grammar: CompiledGrammar, words_per_terminal: int, max_length: int, budget: Budget
    ) -> None:
        self.max_length = max_length
        self._budget = budget
        self.clauses = clauses_of(grammar, budget)
        self.log_weights = list(grammar.log_weights)
        self.words = [b""] * grammar.rule_count
        self.by_lhs: dict[int, list[int]] = {START: []}
        for index, (lhs, children, _, _) in enumerate(self.clauses):
            allow_for_items(len(children), budget)
            for symbol in children:
                if symbol not in self.by_lhs:
                    self.by_lhs[symbol] = []
            self.by_lhs.setdefault(lhs, []).append(index)
        self._vocabulary = self._add_example_words(grammar, words_per_terminal)
        edges = ((clause.lhs, clause.children) for clause in self.clauses)
        found = shortest_derivations(edges, map(bool, self.words), max_length + 1, budget)
        allow_for_items(len(found), budget)
        self.shortest = {key: best for key, best in found.items() if best.length <= max_length}

    def length(self, index: int) -> int:
        """The length of a clause's shortest yield, or `max_length + 1` if that is less."""
        children = self.clauses[index].children
        allow_for_items(len(children), self._budget)
        length = 1 if self.words[index] else 0
        for child in children:
            if child not in self.shortest:
                return self.max_length + 1
            length += self.shortest[child].length
        return min(length, self.max_length + 1)

    def apply(self, index: int, yields: Sequence[Yield]) -> Yield:
        """The yield of a clause, from the yields of its children."""
        if word := self.words[index]:
            return (word,)
        components = self.clauses[index].components
        return tuple([b"".join([yields[child][k] for child, k in part]) for part in components])

    def tokens(self, text: bytes) -> list[str]:
        self._budget.spend(len(text))
        return [self._vocabulary[number] for number in array(WORD_CODE, text)]

    def _add_example_words(self, grammar: CompiledGrammar, most: int) -> list[str]:
        """Add the terminals' clauses, and return the words by number."""
        examples = ExampleWords(grammar, self._budget)
        numbers: dict[str, int] = {}
        for symbol, indices in self.by_lhs.items():
            self._budget.tick()
            for word in examples.of(grammar.terminals[~symbol], most) if symbol < 0 else ():
                self._budget.tick(2)
                indices.append(len(self.clauses))
                self.clauses.append(Clause(symbol, (), (), NONE))
                self.log_weights.append(0.0)
                number = numbers.setdefault(word, len(numbers))
                self.words.append(array(WORD_CODE, [number]).tobytes())
        return list(numbers)
