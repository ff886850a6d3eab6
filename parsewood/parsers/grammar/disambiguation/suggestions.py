"""Declarations that would settle a grammar's conflicts, in the order that is customary."""

from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Literal

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.disambiguation.decisions import Decisions, Unsettled
from parsewood.parsers.grammar.disambiguation.productions import Production, Token, identity
from parsewood.parsers.grammar.expressions import CharacterSet, Choice, Expression, Repeat, fold
from parsewood.parsers.grammar.model import Level, Symbol, Terminal
from parsewood.parsers.grammar.patterns import expression_of, members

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
_CHARACTERS = "".join(sorted(set("".join(_PLACES))))
_PARTS = {word[i:j] for word in _PLACES for j in range(len(word) + 1) for i in range(j + 1)}


def suggested_levels(
    unsettled: Sequence[Unsettled], decisions: Decisions, budget: Budget
) -> list[Level]:
    """The grammar's own levels, with what is missing from them."""
    levels = list(decisions.levels)
    missing: dict[Hashable, tuple[Symbol, str]] = {}  # with its kind of operator
    tails: dict[tuple[Hashable, Hashable], Terminal] = {}  # by the rule's symbol and its own
    postfix = _postfix_operators(decisions, budget)
    for production, lookahead, is_tail in unsettled:
        budget.tick(8 + len(production.rhs))
        symbol, rank = production.precedence_symbol(), decisions.rank(lookahead)
        if symbol is None:
            continue
        if decisions.rank(symbol) is None:
            missing.setdefault(identity(symbol), (symbol, _kind(production)))
        if is_tail:
            tails[identity(symbol), identity(lookahead)] = lookahead
        elif rank is None:
            kind = "<postfix>" if identity(lookahead) in postfix else "<infix>"
            missing[identity(lookahead)] = lookahead, kind
        elif rank == decisions.rank(symbol):
            levels[rank] = levels[rank]._replace(associativity="left")
    _add_operators(levels, missing.values(), budget)
    for (key, _), tail in tails.items():
        _let_shift(levels, key, tail, budget)
    return [level for level in levels if level.symbols]


def _add_operators(
    levels: list[Level], operators: Collection[tuple[Symbol, str]], budget: Budget
) -> None:
    places = [_place_of_level(level, budget) for level in levels]
    known = _keys([*(s for s, _ in operators), *(s for level in levels for s in level.symbols)])
    for symbol, kind in operators:
        budget.tick(1 + (len(levels) + len(known)) // 16)
        place = _place(symbol, kind, budget)
        if identity(symbol) == identity(Terminal("=")) and identity(Terminal("==")) not in known:
            place = _PLACES["=="]
        if place in places and levels[places.index(place)].associativity != "precedence":
            at = places.index(place)
            levels[at] = levels[at]._replace(symbols=(*levels[at].symbols, symbol))
        else:
            at = next((at for at, other in enumerate(places) if other > place), len(places))
            places.insert(at, place)
            levels.insert(at, Level(_CUSTOMARY[place][0], (symbol,)))


def _let_shift(levels: list[Level], symbol: Hashable, tail: Terminal, budget: Budget) -> None:
    """Make the tail win against the rules that have the symbol's level."""
    ranks = {key: at for at, level in enumerate(levels) for key in _keys(level.symbols)}
    budget.tick(len(ranks))
    rule, own = ranks[symbol], ranks.get(identity(tail), -1)
    if own > rule or (own == rule and levels[rule].associativity == "right"):
        return
    if own >= 0:
        others = tuple(other for other in levels[own].symbols if identity(other) != identity(tail))
        levels[own] = levels[own]._replace(symbols=others)
    levels.insert(rule + 1, Level("right", (tail,)))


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


def _place(symbol: Symbol, kind: str, budget: Budget) -> int:
    words = (
        word for word in _listed_words(symbol, budget) if kind == "<infix>" or word in ("not", "¬")
    )
    return _PLACES[next(words, kind)]


def _place_of_level(level: Level, budget: Budget) -> int:
    """Of the user's own line, or -1 if it has no customary operator."""
    words = (word for symbol in level.symbols for word in _listed_words(symbol, budget))
    return next(map(_PLACES.__getitem__, words), -1)


def _listed_words(symbol: Symbol, budget: Budget) -> list[str]:
    """The customary operators that a word is, or that a pattern such as `/[-+]/` matches."""

    def parts(expression: Expression, below: list[set[str]]) -> set[str]:
        match expression:
            case CharacterSet():
                return set(members(expression, _CHARACTERS))
            case Choice():
                return set().union(*below)
            case Repeat(least=0):
                return {"", *below[0]}
        joined = {""}
        for words in below:
            joined = {one + other for one in joined for other in words} & _PARTS
        return joined

    if not isinstance(symbol, Terminal):
        return []
    matched = {symbol.text.lower()}
    if symbol.is_pattern:
        matched = fold(expression_of(symbol, True, budget), parts, budget)
    return [word for word in _PLACES if word in matched]


def _keys(symbols: Iterable[Symbol | Token]) -> set[Hashable]:
    return set(map(identity, symbols))
