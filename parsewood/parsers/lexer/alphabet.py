"""Characters in classes that pass the same tests, so that a DFA needs a column for each class.

A block of 256 code points is classified when a text first has one of them.
"""

from array import array

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.expressions import EDGE, LAST_NEWLINE, Assertion, CharacterSet
from parsewood.parsers.grammar.patterns import members
from parsewood.parsers.lexer.nfa import Nfa

BLOCK = 256
# Valid text has no surrogates, so two of them mark where a token may end, and where it must.
CUT, BREAK = "\ud800", "\ud801"
EDGE_CLASS, CUT_CLASS, LAST_NEWLINE_CLASS = 0, 1, 2

Sets = frozenset[CharacterSet]


class Alphabet:
    """`passes[c]` are the tests that pass before a character of class c.

    After that character the tests of `contexts[context[c]]` pass. Classes that no lookbehind tells
    apart share a context.
    """

    def __init__(self, nfa: Nfa) -> None:
        self._tests = nfa.tests
        self._assertions = [test for test in nfa.tests if isinstance(test, Assertion)]
        sets = {test for test in nfa.tests if isinstance(test, CharacterSet)}
        sets.update(*(assertion.sets for assertion in self._assertions))
        self._literals = {each.text: each for each in sets if each.dialect == "literal"}
        self._patterns = [each for each in sets if each.dialect in ("regex", "python")]
        self.passes: list[tuple[int, ...]] = []
        self.context: list[int] = []
        self.contexts: list[tuple[int, ...]] = []
        self._classes: dict[Sets, int] = {}
        [newline] = self._sets_of("\n", Budget())
        for special in ({EDGE}, {EDGE}, {LAST_NEWLINE, *newline}):
            self._add_class(frozenset(special))

    def classify(self, block: int, budget: Budget) -> "array[int]":
        if block == ord(CUT) // BLOCK:
            return array("i", [CUT_CLASS] + [EDGE_CLASS] * (BLOCK - 1))
        characters = "".join(map(chr, range(block * BLOCK, (block + 1) * BLOCK)))
        classes = array("i")
        for sets in self._sets_of(characters, budget):
            if sets not in self._classes:
                self._classes[sets] = self._add_class(sets)
            classes.append(self._classes[sets])
        return classes

    def _sets_of(self, characters: str, budget: Budget) -> list[Sets]:
        found = {c: [self._literals[c]] if c in self._literals else [] for c in characters}
        for pattern in self._patterns:
            budget.tick(BLOCK)
            for character in members(pattern, characters):
                found[character].append(pattern)
        return list(map(frozenset, found.values()))

    def _add_class(self, sets: Sets) -> int:
        holding = [each for each in self._assertions if sets.isdisjoint(each.sets) == each.negated]
        ahead = [*(self._tests.keys() & sets), *(each for each in holding if not each.behind)]
        behind = tuple(self._tests[each] for each in holding if each.behind)
        if behind not in self.contexts:
            self.contexts.append(behind)
        self.context.append(self.contexts.index(behind))
        self.passes.append(tuple(map(self._tests.__getitem__, ahead)))
        return len(self.passes) - 1
