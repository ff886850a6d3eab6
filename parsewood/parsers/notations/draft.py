"""What a reader has found so far: rules, directives, mistakes and warnings."""

from collections import Counter

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar, Mistake, Notice, TooLarge
from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.core.pacing import allow_for
from parsewood.parsers.grammar.model import Component, Formalism, Rule, Symbol, Terminal
from parsewood.parsers.grammar.patterns import BadPattern, checked_pattern
from parsewood.parsers.grammar.source import GrammarSource
from parsewood.parsers.grammar.spelling import clip, read_exact, visible
from parsewood.parsers.grammar.weights import BadWeight, read_weight
from parsewood.parsers.notations.source_text import SourceText

MOST_MISTAKES = 20
MOST_WARNINGS_OF_A_KIND = 50
IN_THE_LEXICON = "In the lexicon: "


class Draft:
    """Readers note a mistake and go on, so that one error can report several mistakes."""

    def __init__(self, source: GrammarSource, budget: Budget) -> None:
        self.source = source
        self.budget = budget
        self.source_text = SourceText(source.text, budget)
        self.lexicon = (
            SourceText(source.lexicon, budget, IN_THE_LEXICON) if source.lexicon else None
        )
        self.rules: list[Rule] = []
        self.formalism: Formalism = "cfg"
        self.weights_are_counts = False
        self.first_weighted_line = 0
        self.unweighted_lines: list[int] = []
        self.start: str | None = None
        self.start_line = 1
        self.helpers: set[str] = set()
        self.labels: dict[str, str] = {}
        self.declared: set[str] = set()  # Nonterminals, even if they have no rules.
        self.letters = False
        self._mistakes: list[Mistake] = []
        self._warnings: list[Notice] = []
        self._warning_counts: Counter[str] = Counter()
        self._weights: dict[str, float] = {}
        self._patterns: set[str] = set()

    def add(
        self,
        lhs: str,
        rhs: tuple[Symbol, ...],
        log_weight: float | None,
        line: int,
        components: tuple[Component, ...] | None = None,
        written: str = "",
    ) -> None:
        if log_weight is None:
            self.unweighted_lines.append(line)
        elif not self.first_weighted_line:
            self.first_weighted_line = line or 1
        self.rules.append(Rule(lhs, rhs, components, log_weight or 0.0, line, written))
        if len(self.rules) > self.budget.limits.max_rules:
            raise TooLarge("The number of rules", "max_rules", self.budget.limits.max_rules)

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

    def regex(self, pattern: str, line: int, column: int) -> Terminal:
        if pattern not in self._patterns:
            try:
                checked_pattern(pattern, "regex", self.budget)
                self._patterns.add(pattern)
            except BadPattern as error:
                self.fail(str(error), line, column)
        return Terminal(pattern, "regex")

    def exact(self, spelling: str, line: int, column: int) -> Symbol:
        """The symbol that a `spelling.EXACT` form, such as `<"#">`, stands for."""
        try:
            symbol = read_exact(spelling)
        except ValueError:
            message = "needs a JSON string that is not empty. Double any backslash in it."
            self.fail(f"{clip(spelling)} {message}", line, column)
            return spelling
        if isinstance(symbol, Terminal) and symbol.kind == "regex":
            return self.regex(symbol.text, line, column)
        return symbol

    def fail(
        self, message: str, line: int, column: int = 1, source_text: SourceText | None = None
    ) -> None:
        self._mistakes.append((source_text or self.source_text).mistake(message, line, column))
        if len(self._mistakes) >= MOST_MISTAKES:
            self.raise_mistakes()

    def fail_at(self, text: str, message: str, line: int) -> None:
        """Note a mistake whose column is no longer known, by finding `text` on its line."""
        self.fail(message, line, self.source_text.column_of(text, line))

    def raise_mistakes(self) -> None:
        if self._mistakes:
            raise InvalidGrammar(
                sorted(
                    dict.fromkeys(self._mistakes),
                    key=lambda m: (m.message.startswith(IN_THE_LEXICON), m.line, m.column),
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
