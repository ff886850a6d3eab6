"""What a reader has found so far: rules, directives, mistakes and warnings."""

import re
from collections import Counter
from functools import cached_property
from typing import Literal

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar, Mistake, Notice, TooLarge
from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.core.pacing import allow_for
from parsewood.parsers.grammar.expressions import extent_of
from parsewood.parsers.grammar.features import Structure
from parsewood.parsers.grammar.model import (
    Component,
    Formalism,
    Level,
    Rule,
    Split,
    Symbol,
    Terminal,
)
from parsewood.parsers.grammar.pattern_syntax import Dialect
from parsewood.parsers.grammar.patterns import BadPattern, checked_pattern, in_re2_syntax
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.grammar.spelling import ANGLED, ARROW, EXACT, clip, nfc, read_exact, visible
from parsewood.parsers.grammar.weights import BadWeight, read_weight
from parsewood.parsers.notations.source_text import SourceText

MOST_MISTAKES = 20
MOST_WARNINGS_OF_A_KIND = 50
_RULE_FOR_I = re.compile(rf"(?:^|;|\*/)\s*+(?:i|<i>|<\"i\">)\s*+(?:{ARROW}|:|$|#|//)")


class Draft:
    """Readers note a mistake and go on, so that one error can report several mistakes.

    The words of a draft that `is_exact` keep their code points, where others are put in NFC.
    """

    def __init__(
        self,
        source: GrammarSource,
        budget: Budget,
        is_exact: bool = False,
        most_mistakes: int = MOST_MISTAKES,
    ) -> None:
        self.source = source
        self.budget = budget
        self.source_text = SourceText(source.text, budget, is_exact=is_exact)
        self.is_exact = is_exact
        self.lexicon = (
            SourceText(source.lexicon, budget, is_lexicon=True) if source.lexicon else None
        )
        self.rules: list[Rule] = []
        self.formalism: Formalism = "cfg"
        self.weights_are_counts = False
        self.first_weighted_line = 0
        self.unweighted_lines: list[int] = []
        self.start: str | None = None
        self.start_line = 1
        self.start_category: Structure | None = None
        self.helpers: set[str] = set()
        self.labels: dict[str, str] = {}
        self.declared: set[str] = set()  # Nonterminals, even if they have no rules.
        self.letters = False
        self.collapsible: set[str] = set()
        self.terminals: dict[str, Terminal] = {}  # by name
        self.terminal_lines: dict[str, int] = {}  # of each `%terminal`
        self.ignored: list[tuple[int, Symbol]] = []  # each with its line
        self.reserved: list[tuple[int, Symbol]] = []
        self.levels: list[Level] = []
        self.declared_split: Split | None = None
        self.split_line = 0
        # The line and column of each pattern that can match the empty string, by text and kind.
        self.empty_patterns: dict[tuple[str, str], tuple[int, int]] = {}
        self._most_mistakes = most_mistakes
        self._mistakes: list[Mistake] = []
        self._warnings: list[Notice] = []
        self._warning_counts: Counter[str] = Counter()
        self._weights: dict[str, float] = {}
        self._patterns: set[Terminal] = set()

    @property
    def split(self) -> Split:
        return self.declared_split or ("text" if self.ignored else "words")

    @property
    def has_declarations(self) -> bool:
        return any((self.declared_split, self.ignored, self.reserved, self.levels, self.terminals))

    @cached_property
    def has_symbol_i(self) -> bool:
        """Whether `"a"i` is a word and then a symbol, rather than a word in any case."""
        lines = self.source_text.numbered()
        return self.letters or any("i" in text and _RULE_FOR_I.search(text) for _, text in lines)

    def add(
        self,
        lhs: str,
        rhs: tuple[Symbol, ...],
        log_weight: float | None,
        line: int,
        components: tuple[Component, ...] | None = None,
        written: str = "",
        alias: str = "",
        categories: tuple[Structure, ...] = (),
    ) -> None:
        if log_weight is None:
            self.unweighted_lines.append(line)
        elif not self.first_weighted_line:
            self.first_weighted_line = line or 1
        self.rules.append(
            Rule(lhs, rhs, components, log_weight or 0.0, line, written, alias, None, categories)
        )
        if len(self.rules) > self.budget.limits.max_rules:
            raise TooLarge("The number of rules", "max_rules", self.budget.limits.max_rules)

    def used_terminals(self) -> set[Terminal]:
        symbols: set[object] = set()
        for rule in self.rules:
            self.budget.tick(1 + len(rule.rhs))
            symbols.update(*rule.components or (rule.rhs,))
        return {symbol for symbol in symbols if isinstance(symbol, Terminal)}

    def check_symbol(
        self, text: str, line: int, column: int, source_text: SourceText | None = None
    ) -> None:
        """Raise at once for a symbol that is too long to handle within any deadline."""
        if len(text) > LONGEST_SYMBOL:
            message = f"This symbol has over {LONGEST_SYMBOL:,} characters. Shorten or split it."
            self.fail(message, line, column, source_text)
            self.raise_mistakes()
        allow_for(len(text), self.budget)

    def weight(
        self, number: str, line: int, column: int, source_text: SourceText | None = None
    ) -> float:
        """The log of a weight that has the form of `weights.NUMBER`."""
        if number not in self._weights:
            self.budget.tick(len(number))
            try:
                self._weights[number] = read_weight(number)
            except BadWeight as error:
                self.fail(str(error), line, column, source_text)
                return 0.0
        return self._weights[number]

    def regex(self, pattern: str, line: int, column: int, dialect: Dialect = "regex") -> Terminal:
        pattern = in_re2_syntax(pattern) if dialect == "regex" else pattern
        terminal = Terminal(pattern, dialect)
        if terminal not in self._patterns:
            try:
                if not extent_of(checked_pattern(pattern, dialect, self.budget)).shortest:
                    self.empty_patterns[pattern, dialect] = line, column
                self._patterns.add(terminal)
            except BadPattern as error:
                self.fail(str(error), line, column)
        return terminal

    def name(self, spelling: str, line: int, column: int = 1) -> str:
        """The nonterminal that is spelt `NP`, `<NP>` or `<"NP">`."""
        if not spelling.startswith("<") or not re.fullmatch(EXACT, spelling):
            is_angled = spelling.startswith("<") and re.fullmatch(ANGLED, spelling)
            name = spelling[1:-1].strip() if is_angled else spelling
            return nfc(name) if self.is_exact else name
        symbol = self.exact(spelling, line, column)
        if isinstance(symbol, str):
            return symbol
        self.fail(f"{clip(spelling)} is a terminal. Put a nonterminal here.", line, column)
        return spelling

    def exact(self, spelling: str, line: int, column: int) -> Symbol:
        """The symbol that a `spelling.EXACT` form, such as `<"#">`, stands for."""
        try:
            symbol = read_exact(spelling)
        except ValueError:
            message = "needs a JSON string that is not empty. Double any backslash in it."
            self.fail(f"{clip(spelling)} {message}", line, column)
            return spelling
        if isinstance(symbol, str):
            return symbol
        if symbol.kind == "regex" or symbol.kind == "python":
            return self.regex(symbol.text, line, column, symbol.kind)
        is_normalized = symbol.kind == "word" and not self.is_exact
        return symbol._replace(text=nfc(symbol.text)) if is_normalized else symbol

    def fail(
        self, message: str, line: int, column: int = 1, source_text: SourceText | None = None
    ) -> None:
        self._mistakes.append((source_text or self.source_text).mistake(message, line, column))
        if len(self._mistakes) >= self._most_mistakes:
            self.raise_mistakes()

    def fail_at(self, text: str, message: str, line: int) -> None:
        """Note a mistake whose column is no longer known, by finding `text` on its line."""
        self.fail(message, line, self.source_text.column_of(text, line))

    def fail_in(self, field: Literal["lexicon", "start"], message: str) -> None:
        """Note a mistake that is on no line of the grammar."""
        self._mistakes.append(Mistake(visible(message), field=field))

    def raise_mistakes(self) -> None:
        if self._mistakes:
            raise InvalidGrammar(
                sorted(
                    dict.fromkeys(self._mistakes),
                    key=lambda m: (m.field == "lexicon", m.line, m.column),
                )
            )

    def warn(self, code: str, message: str, line: int) -> None:
        self._warning_counts[code] += 1
        if self._warning_counts[code] <= MOST_WARNINGS_OF_A_KIND:
            self._warnings.append(Notice(code, visible(message), line or None))

    def warnings(self) -> tuple[Notice, ...]:
        left_out = [
            Notice(code, f"{count - MOST_WARNINGS_OF_A_KIND:,} more of this kind are not listed.")
            for code, count in self._warning_counts.items()
            if count > MOST_WARNINGS_OF_A_KIND
        ]
        return (*self._warnings, *left_out)
