"""Help with a rejected sentence: the pieces that do parse, and the words that are not known."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from difflib import SequenceMatcher
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from parsewood.parsers.cfg import cky_forest
from parsewood.parsers.cfg.binary_rules import binary_rules_of
from parsewood.parsers.cfg.cky_table import CkyTable
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.cover import shortest_cover
from parsewood.parsers.core.errors import UnsupportedGrammar
from parsewood.parsers.core.vectors import ints
from parsewood.parsers.forest.forest import Forest
from parsewood.parsers.forest.kbest import best_derivations
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.lattices.edges import best_path
from parsewood.parsers.lexer.sentence import Sentence

# A full chart is cubic, so a longer sentence is cut into windows that no fragment crosses.
_WINDOW = 400
_MOST_CORRECTED = 20  # distinct unknown words that get suggestions
_MOST_SUGGESTIONS = 5
_LONGEST_CORRECTED = 40
_LEAST_SIMILARITY = 0.65


class Constituents(NamedTuple):
    """The spans that have a labelled constituent, as `shortest_cover` takes them; a span's symbols;
    and the forest of a symbol over a span.
    """

    spanned: "array[int]"
    symbols_over: Callable[[int, int], list[int]]
    forest_under: Callable[[int, int, int], Forest]


_Node = tuple[int, int, int]  # a symbol, its start and its end
FindConstituents = Callable[[CompiledGrammar, Sentence, Budget], Constituents]


def diagnose(
    grammar: CompiledGrammar, sentence: Sentence, find: FindConstituents, budget: Budget
) -> dict[str, Any]:
    """Of a lattice, its best path is diagnosed."""
    if sentence.lattice is not None:
        sentence = best_path(sentence.lattice, budget)
    return {
        "fragments": list(_fragments(grammar, sentence, find, budget)),
        "unknown_words": list(_unknown_words(grammar, sentence, budget)),
    }


def _fragments(
    grammar: CompiledGrammar, sentence: Sentence, find: FindConstituents, budget: Budget
) -> Iterator[dict[str, Any]]:
    """The fewest constituents that cover the sentence. A word outside them all is a fragment."""
    for offset in range(0, len(sentence), _WINDOW):
        words = sentence.words[offset : offset + _WINDOW]
        window = Sentence(words, sentence.at[offset : offset + _WINDOW + 1], sentence.terminals)
        spanned, symbols_over, forest_under = find(grammar, window, budget)
        for i, j in shortest_cover(spanned, len(words), budget):
            budget.tick()
            symbols = _highest_first(grammar, symbols_over(i, j), budget)
            labels = list(dict.fromkeys(grammar.shown_names[symbol] for symbol in symbols))
            # Variants of a symbol have one label, and any of them may have the best tree.
            variants = [s for s in symbols if grammar.shown_names[s] == labels[0]]
            yield {
                "symbol": labels[0] if labels else None,
                "symbols": labels,
                "span": [offset + i, offset + j],
                "words": words[i:j],
                "tree": _best_tree(forest_under(symbol, i, j) for symbol in variants),
            }


def _best_tree(forests: Iterable[Forest]) -> dict[str, Any] | None:
    """None for a bare word, and where a cycle gains weight, so that no tree is best."""
    try:
        found = [best_derivations(forest, 1)[0] for forest in forests]
    except UnsupportedGrammar:
        return None
    if not found:
        return None
    best = max(found, key=attrgetter("log_prob"))
    weight = {"log_prob": best.log_prob} if best.tree.grammar.weighted else {}
    return {"bracketed": best.bracketed, **weight}


def cfg_constituents(grammar: CompiledGrammar, sentence: Sentence, budget: Budget) -> Constituents:
    names = enumerate(grammar.shown_names)
    labelled = grammar.derived(
        "labelled", lambda: array("i", (symbol for symbol, name in names if name is not None))
    )
    table = CkyTable(binary_rules_of(grammar, "left", budget), sentence, budget)
    table.fill()
    return Constituents(
        table.spanned(labelled),
        partial(table.symbols_over, labelled),
        partial(cky_forest.forest_under, table, grammar, sentence.words),
    )


def listed_constituents(
    find: Callable[[CompiledGrammar, Sentence, Budget], Mapping[_Node, Callable[[], Forest]]],
    grammar: CompiledGrammar,
    sentence: Sentence,
    budget: Budget,
) -> Constituents:
    """For a parser that can `find` each constituent, with a function that gives its forest."""
    spanned = ints((len(sentence) + 1) ** 2)
    found: dict[tuple[int, int], list[int]] = defaultdict(list)
    forests = find(grammar, sentence, budget)
    for symbol, i, j in forests:
        budget.tick()
        if i < j and grammar.shown_names[symbol] is not None:
            spanned[i * (len(sentence) + 1) + j] = 1
            found[i, j].append(symbol)
    return Constituents(spanned, lambda i, j: found[i, j], lambda *node: forests[node]())


def _highest_first(grammar: CompiledGrammar, symbols: list[int], budget: Budget) -> list[int]:
    """A symbol that is merely the only child of another over the same words comes after it."""
    units = grammar.derived("unit children", lambda: _unit_children(grammar, budget))
    lower = {child for symbol in symbols for child in units.get(symbol, ()) if child != symbol}
    return sorted(symbols, key=lambda symbol: (symbol in lower, symbol))


def _unit_children(grammar: CompiledGrammar, budget: Budget) -> dict[int, list[int]]:
    children: dict[int, list[int]] = {}
    for rule, lhs in enumerate(grammar.lhs):
        budget.tick()
        rhs = grammar.right_side(rule)
        if len(rhs) == 1 and rhs[0] >= 0:
            children.setdefault(lhs, []).append(rhs[0])
    return children


def _unknown_words(
    grammar: CompiledGrammar, sentence: Sentence, budget: Budget
) -> Iterator[dict[str, Any]]:
    suggestions: dict[str, list[str]] = {}
    for position, word in enumerate(sentence.words):
        budget.tick()
        if not sentence.matches(position):
            if word not in suggestions and len(suggestions) < _MOST_CORRECTED:
                suggestions[word] = _near_spellings(grammar, word, budget)
            yield {"position": position, "token": word, "suggestions": suggestions.get(word, [])}


def _near_spellings(grammar: CompiledGrammar, word: str, budget: Budget) -> list[str]:
    if len(word) > _LONGEST_CORRECTED:
        return []
    folded = word.casefold()
    matcher = SequenceMatcher(b=folded)
    near = []
    for known, kind, tag, *_ in grammar.terminals:
        budget.tick(2)
        if kind == "word" and not tag and abs(len(known) - len(word)) <= 1 + len(word) // 3:
            matcher.set_seq1(known.casefold())
            if matcher.quick_ratio() >= _LEAST_SIMILARITY and matcher.ratio() >= _LEAST_SIMILARITY:
                near.append((-matcher.ratio(), known))
    return [known for _, known in sorted(near)[:_MOST_SUGGESTIONS]]
