"""Declarations that would settle a grammar's conflicts, in the order that is customary."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Literal

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.disambiguation.decisions import Decisions, Unsettled
from parsewood.parsers.grammar.disambiguation.productions import Production, Token, identity
from parsewood.parsers.grammar.model import Level, Symbol, Terminal

# Loosest first. A word in angle brackets stands for the operators of a kind that are not listed.
# Comparisons are not `%nonassoc`, since a suggestion should lose no sentence.
_CUSTOMARY: tuple[tuple[Literal["left", "right"], str], ...] = (
    ("left", ";"),
    ("right", "<keyword>"),
    ("left", ","),
    ("right", "= := += -= *= /= %= &= |= ^= <<= >>="),
    ("right", "? :"),
    ("left", "<-> <=> ↔ iff"),
    ("right", "-> => → implies"),
    ("left", "|| or ∨"),
    ("left", "xor"),
    ("left", "&& and ∧"),
    ("right", "not ¬"),
    ("left", "|"),
    ("left", "&"),
    ("left", "== != <> === !== ≠"),
    ("left", "< > <= >= ≤ ≥ in is like"),
    ("left", "<infix>"),
    ("left", "<< >>"),
    ("left", "+ - −"),
    ("left", "* / % // × ÷ div mod"),
    ("right", "<prefix>"),
    ("right", "^ **"),
    ("left", "<postfix> ."),
)
_PLACES = {word: at for at, (_, words) in enumerate(_CUSTOMARY) for word in words.split()}


def suggested_levels(
    unsettled: Sequence[Unsettled], decisions: Decisions, budget: Budget
) -> list[Level]:
    """The grammar's own levels, with what is missing from them."""
    levels = list(decisions.levels)
    operators: dict[Hashable, tuple[Symbol, int]] = {}
    tails: dict[Hashable, tuple[Terminal, set[Hashable]]] = {}
    closed = _postfix_operators(decisions, budget)
    for production, lookahead, is_tail in unsettled:
        budget.tick(8)
        symbol = production.precedence_symbol()
        rank = decisions.rank(lookahead)
        if rank is None and not is_tail:
            kind = "<postfix>" if identity(lookahead) in closed else "<infix>"
            operators[identity(lookahead)] = lookahead, _place(lookahead, kind)
        elif rank is None and symbol is not None:
            tails.setdefault(identity(lookahead), (lookahead, set()))[1].add(identity(symbol))
        elif rank is not None and rank == decisions.rank(symbol) and not is_tail:
            levels[rank] = levels[rank]._replace(associativity="left")
        if symbol is not None and decisions.rank(symbol) is None:
            operators.setdefault(identity(symbol), (symbol, _place(symbol, _kind(production))))
    has_equality = (
        identity(Terminal("==")) in operators or decisions.rank(Terminal("==")) is not None
    )
    places = [_place_of_level(level) for level in levels]
    for key, (symbol, place) in operators.items():
        budget.tick(1 + len(levels))
        if key in tails and tails[key][1] - {key}:
            continue
        if key == identity(Terminal("=")) and not has_equality:
            place = _PLACES["=="]
        if place in places and levels[places.index(place)].associativity != "precedence":
            at = places.index(place)
            levels[at] = levels[at]._replace(symbols=(*levels[at].symbols, symbol))
        else:
            at = next((at for at, other in enumerate(places) if other > place), len(places))
            places.insert(at, place)
            levels.insert(at, Level(_CUSTOMARY[place][0], (symbol,)))
    for key, (tail, rules) in tails.items():
        budget.tick(len(levels) + len(operators))
        if rules - {key}:
            below = [at for at, level in enumerate(levels) if rules & _keys(level.symbols)]
            levels.insert(max(below, default=-1) + 1, Level("right", (tail,)))
    return levels


def _postfix_operators(decisions: Decisions, budget: Budget) -> set[Hashable]:
    """The operators whose rules all end in a terminal, as `e '[' e ']'` does."""
    ends: dict[bool, set[Hashable]] = {False: set(), True: set()}
    for indices in decisions.operators.values():
        for index in indices:
            budget.tick()
            rhs = decisions.productions[index].rhs
            ends[isinstance(rhs[-1], Token)] |= _keys(rhs[1:2])
    return ends[True] - ends[False]


def _kind(production: Production) -> str:
    """`-e` binds tightly, while `return e` and `let x = e in e` reach as far right as they can."""
    match production.rhs:
        case (Token(terminal), _) if not terminal.text.isalpha():
            return "<prefix>"
        case (Token(), *_):
            return "<keyword>"
    return "<infix>"


def _place(symbol: Symbol, kind: str) -> int:
    word = symbol.text.lower() if isinstance(symbol, Terminal) else kind
    is_customary = kind == "<infix>" or word in ("not", "¬")
    return _PLACES.get(word, _PLACES[kind]) if is_customary else _PLACES[kind]


def _place_of_level(level: Level) -> int:
    """Of the user's own line, or -1 if it has no customary operator."""
    words = (symbol.text.lower() for symbol in level.symbols if isinstance(symbol, Terminal))
    return next((_PLACES[word] for word in words if word in _PLACES), -1)


def _keys(symbols: Iterable[Symbol | Token]) -> set[Hashable]:
    return set(map(identity, symbols))
