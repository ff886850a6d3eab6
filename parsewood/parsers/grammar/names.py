"""Names for made-up symbols: readable, legal in NLTK's notation, and not yet taken."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Grammar, Symbol
from parsewood.parsers.grammar.properties import all_nonterminals

LONGEST_PART = 24
MOST_PARTS = 5


class Names:
    """Hands out each name once."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._clashes: Counter[str] = Counter()

    def fresh(self, preferred: str) -> str:
        name = preferred
        while name in self._taken:
            self._clashes[preferred] += 1
            name = f"{preferred}-{self._clashes[preferred] + 1}"
        self._taken.add(name)
        return name


def names_in(grammar: Grammar, budget: Budget) -> set[str]:
    """The names of the nonterminals and the terminals, and the labels."""
    names = {*all_nonterminals(grammar, budget), *grammar.labels.values()}
    names.update(terminal.name for terminal in grammar.lexing.ignored)
    for rule in grammar.rules:
        budget.tick(1 + len(rule.rhs) // 4)
        names.update([terminal.name for terminal in rule.terminals()])
    return names


def plain(symbol: Symbol) -> str:
    """The symbol's letters and digits, or for punctuation its Unicode name, such as `COMMA`."""
    text = (symbol if isinstance(symbol, str) else symbol.name or symbol.text)[:LONGEST_PART]
    kept = "".join(char for char in text if char.isalpha() or char.isdecimal() or char == "_")
    if kept:
        return unicodedata.normalize("NFC", kept)
    return unicodedata.name(text[:1] or " ", "X").replace(" ", "_").replace("-", "_")


def sequence_name(symbols: Sequence[Symbol], begin: int, end: int) -> str:
    """A name for `symbols[begin:end]`, such as `Det-Adj`. A long run is named by its two ends."""
    if end - begin > MOST_PARTS:
        return f"{plain(symbols[begin])}-{end - begin - 2}more-{plain(symbols[end - 1])}"
    return "-".join(map(plain, symbols[begin:end]))
