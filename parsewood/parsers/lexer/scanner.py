# cython: infer_types=True
"""The lexer for `split: text`, which matches terminals on the raw text.

Each terminal has at most one match at a place. The highest priority is offered first, then the
longest match, then a literal before a pattern. One DFA finds all the matches in a single pass, and
the parser turns down those that it cannot take.
"""

from array import array

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar, Mistake
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.expressions import Expression, extent_of
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.patterns import expression_of
from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.grammar.writer import symbol_text
from parsewood.parsers.lexer.automaton import Automaton
from parsewood.parsers.lexer.candidates import SKIP, Lexer
from parsewood.parsers.lexer.sentence import Offsets, Sentence

_RESERVED = -2  # as a terminal
_WHITE_SPACE = Terminal(r"\s", "python", priority=-(2**62))
_BYTES_PER_WORD = 64


class ScannerTables:
    """For each pattern of the automaton: its terminal, its priority from 0 up, and its rank.

    At equal priority and length a literal outranks a pattern, and a token outranks ignored text.
    """

    def __init__(self, grammar: CompiledGrammar, ignore_case: bool, budget: Budget) -> None:
        rows = [
            (terminal, index)
            for index, terminal in enumerate(grammar.terminals)
            if not terminal.tag and (terminal.is_pattern or terminal.kind == "word")
        ]
        rows += [(terminal, SKIP) for terminal in grammar.lexing.ignored or [_WHITE_SPACE]]
        rows += [(terminal, _RESERVED) for terminal in grammar.lexing.reserved]
        expressions = (_expression(grammar, row[0], ignore_case, budget) for row in rows)
        self.automaton = Automaton(expressions, False, budget)
        order = {p: place for place, p in enumerate(sorted({row[0].priority for row in rows}))}
        self.terminal = array("i", [index for _, index in rows])
        self.priority = array("i", [order[terminal.priority] for terminal, _ in rows])
        self.rank = array("i", [2 * (not t.is_pattern) + (index >= 0) for t, index in rows])
        self.has_own_ignored = bool(grammar.lexing.ignored)
        self.has_reserved = bool(grammar.lexing.reserved)

    @property
    def extra_bytes(self) -> int:
        return self.automaton.extra_bytes


class Scanner(Lexer):
    """Places are offsets in the text."""

    def __init__(
        self, grammar: CompiledGrammar, text: str, ignore_case: bool, budget: Budget
    ) -> None:
        Lexer.__init__(self, int(text.startswith("\ufeff")), len(text), budget)
        self.text = text
        self._tables = grammar.derived(
            f"scanner {ignore_case}", lambda: ScannerTables(grammar, ignore_case, budget)
        )
        self._matcher = self._tables.automaton.borrow(text, budget)
        self._space_start = self._space_end = 0

    def close(self) -> None:
        self._tables.automaton.give_back(self._matcher)

    def match(self, place: int) -> None:
        matcher, tables = self._matcher, self._tables
        matcher.scan(place)
        patterns = len(tables.terminal)
        for index in range(matcher.found.size):
            report = matcher.found.data[index]
            pattern, end = report % patterns, matcher.ends[report]
            terminal = tables.terminal[pattern]
            if terminal == _RESERVED:
                continue
            if report >= patterns:
                self.add_unfinished(place, terminal)
            elif not (tables.has_reserved and tables.rank[pattern] == 1 and self._is_reserved(end)):
                priority = tables.priority[pattern]
                # A pattern such as /.+/ should not take the space before its text.
                if not tables.has_own_ignored and self._begins_with_space(place, end):
                    priority -= patterns
                self.add(place, end, terminal, priority, tables.rank[pattern])

    def sentence(
        self, starts: "array[int]", ends: "array[int]", at: "array[int]", terminals: "array[int]"
    ) -> Sentence:
        self.budget.reserve(_BYTES_PER_WORD * len(starts) + sum(ends) - sum(starts))
        words = _slices(self.text, starts, ends)
        return Sentence(words, at, terminals, offsets=Offsets(self.text, starts, ends))

    def broken_token(self, start: int, terminals: set[int]) -> tuple[int, int] | None:
        """Of these terminals, the one that reads farthest from `start`, and where it stops."""
        reached = zip(self._matcher.reach(start), self._tables.terminal, strict=True)
        end, terminal = max((pair for pair in reached if pair[1] in terminals), default=(start, 0))
        return (terminal, end) if end > start else None

    def _is_reserved(self, end: int) -> bool:
        matcher, tables = self._matcher, self._tables
        for index in range(matcher.found.size):
            report = matcher.found.data[index]
            is_match = report < len(tables.terminal) and matcher.ends[report] == end
            if is_match and tables.terminal[report] == _RESERVED:
                return True
        return False

    def _begins_with_space(self, start: int, end: int) -> bool:
        """False for a match that is all white space, such as a newline that ends a statement."""
        if not self._space_start <= start < self._space_end:
            self._space_start = self._space_end = start
            while self._space_end < self.length and self.text[self._space_end].isspace():
                self._space_end += 1
        return start < self._space_end < end


def _slices(text: str, starts: "array[int]", ends: "array[int]") -> list[str]:
    return [text[starts[index] : ends[index]] for index in range(len(starts))]


def _expression(
    grammar: CompiledGrammar, terminal: Terminal, ignore_case: bool, budget: Budget
) -> Expression:
    expression = expression_of(terminal, ignore_case, budget)
    if extent_of(expression).shortest:
        return expression
    rules = grammar.model(budget).rules
    line = next((rule.line for rule in rules if terminal in rule.terminals()), 0)
    message = (
        f"{clip(symbol_text(terminal))} can match the empty string, which is no token of a text. "
        "Make it match a character at least, and make it optional in its rule."
    )
    raise InvalidGrammar([Mistake(message, line or 1)])
