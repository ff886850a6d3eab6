# cython: infer_types=True
"""The lexer for `split: text`, which matches terminals on the raw text.

Each terminal has at most one match at a place. The highest priority is offered first, then the
longest match, then a literal before a pattern. One DFA finds all the matches in a single pass, and
the parser turns down those that it cannot take.

Three kinds of match are not offered at all: a pattern's match of a reserved word, a match that
loses to a comment, and a terminal's later matches of white space within one run of ignored text.
"""

from array import array

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar, Mistake
from parsewood.parsers.core.vectors import large_ints
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.expressions import (
    Assertion,
    CharacterSet,
    Expression,
    Sequence,
    extent_of,
)
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.grammar.patterns import expression_of
from parsewood.parsers.grammar.spelling import clip
from parsewood.parsers.grammar.writer import symbol_text
from parsewood.parsers.lexer.automaton import Automaton
from parsewood.parsers.lexer.candidates import RESERVED, SKIP, BrokenToken, Lexer
from parsewood.parsers.lexer.characters import WRITTEN_WITHOUT_SPACES
from parsewood.parsers.lexer.sentence import Offsets, Sentence
from parsewood.parsers.lexer.vocabulary import folded

_WHITE_SPACE = Terminal(r"\s", "python", priority=-(2**62))
_END_OF_WORD = Assertion((CharacterSet(r"\w", "python"),), negated=True)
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
        rows += [(terminal, RESERVED) for terminal in grammar.lexing.reserved]
        keywords = {folded(word.text) for word in grammar.lexing.reserved if _is_spaced(word)}
        expressions = (
            Sequence((_expression(grammar, terminal, ignore_case, budget), _END_OF_WORD))
            if keywords and not terminal.is_pattern and folded(terminal.text) in keywords
            else _expression(grammar, terminal, ignore_case, budget)
            for terminal, _ in rows
        )
        self.automaton = Automaton(expressions, False, budget)
        order = {p: place for place, p in enumerate(sorted({row[0].priority for row in rows}))}
        self.terminal = array("i", [index for _, index in rows])
        self.priority = array("i", [order[terminal.priority] for terminal, _ in rows])
        self.rank = array("i", [2 * (not t.is_pattern) + (index >= 0) for t, index in rows])
        self.is_pattern = array("i", [terminal.is_pattern for terminal, _ in rows])
        self.has_own_ignored = bool(grammar.lexing.ignored)

    @property
    def extra_bytes(self) -> int:
        return self.automaton.extra_bytes


class Scanner(Lexer):
    """Places are offsets in the text."""

    def __init__(
        self, grammar: CompiledGrammar, text: str, ignore_case: bool, budget: Budget
    ) -> None:
        Lexer.__init__(self, text, int(text.startswith("\ufeff")), len(text), budget)
        self._tables = grammar.derived(
            f"scanner {ignore_case}", lambda: ScannerTables(grammar, ignore_case, budget)
        )
        self._matcher = self._tables.automaton.borrow(text, budget)
        self._space_start = self._space_end = 0
        self._offered_at_move = large_ints(len(self._tables.terminal), 0, budget)

    def close(self) -> None:
        self._tables.automaton.give_back(self._matcher)

    def match(self, place: int) -> None:
        matcher, tables = self._matcher, self._tables
        matcher.scan(place)
        patterns, space_end = len(tables.terminal), self._end_of_space(place)
        for index in range(matcher.found.size):
            report = matcher.found.data[index]
            pattern, end = report % patterns, matcher.ends[report]
            terminal, priority = tables.terminal[pattern], tables.priority[pattern]
            if terminal == RESERVED:
                continue
            if report >= patterns:
                self.add_unfinished(place, terminal)
                continue
            if terminal != SKIP:
                if self._is_ruled_out(pattern, space_end == place):
                    continue
                if end <= space_end:
                    if self._offered_at_move[pattern] == self.moves:
                        continue
                    self._offered_at_move[pattern] = self.moves
                elif space_end > place and not tables.has_own_ignored:
                    priority -= patterns  # /.+/ should not take the space before its text.
            self.add(place, end, terminal, priority, tables.rank[pattern])

    def sentence(
        self, starts: "array[int]", ends: "array[int]", at: "array[int]", terminals: "array[int]"
    ) -> Sentence:
        self.budget.reserve(_BYTES_PER_WORD * len(starts) + self.length)
        words = _slices(self.text, starts, ends)
        return Sentence(words, at, terminals, offsets=Offsets(self.text, starts, ends))

    def broken_token(self, start: int, terminals: set[int]) -> BrokenToken | None:
        reached = zip(self._matcher.reach(start), self._tables.terminal, strict=True)
        end, terminal = max((pair for pair in reached if pair[1] in terminals), default=(start, 0))
        return BrokenToken(terminal, end) if end > start else None

    def _is_ruled_out(self, pattern: int, may_be_comment: bool) -> bool:
        """Whether a token's match is a reserved word, or loses to a comment."""
        matcher, tables = self._matcher, self._tables
        end, priority = matcher.ends[pattern], tables.priority[pattern]
        for index in range(matcher.found.size):
            rival = matcher.found.data[index]
            if rival >= len(tables.terminal):
                continue
            if tables.terminal[rival] == RESERVED:
                if tables.is_pattern[pattern] and matcher.ends[rival] == end:
                    return True
            elif tables.terminal[rival] == SKIP and may_be_comment:
                is_longer = matcher.ends[rival] > end
                if tables.priority[rival] > priority or (
                    tables.priority[rival] == priority and is_longer
                ):
                    return True
        return False

    def _end_of_space(self, start: int) -> int:
        if not self._space_start <= start < self._space_end:
            self._space_start = self._space_end = start
            while self._space_end < self.length and self.text[self._space_end].isspace():
                self._space_end += 1
        return self._space_end


def _is_spaced(word: Terminal) -> bool:
    """Whether a letter right after the word would make it a part of a longer word."""
    last = word.text[len(word.text) - 1]
    return (last.isalnum() or last == "_") and not WRITTEN_WITHOUT_SPACES.match(last)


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
