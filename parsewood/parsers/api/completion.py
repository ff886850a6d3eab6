"""What can follow a prefix, read off the last Earley set."""

from typing import Any

from parsewood.parsers.api.failure import spellings_of
from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.lexer.sentence import Sentence


def next_tokens(grammar: CompiledGrammar, sentence: Sentence, budget: Budget) -> dict[str, Any]:
    """Exactly the terminals after which the prefix still leads to a sentence."""
    sets = recognize(grammar, sentence, budget)
    was_read = sets.position == sets.length
    expected = sets.expected() if was_read else []
    is_sentence = was_read and sets.spans_prefix()
    entries = grammar.derived("completions", lambda: _entries(grammar, budget))
    return {
        "tokens": sentence.words,
        "viable": is_sentence or bool(expected),
        "complete": is_sentence,
        "next": list(filter(None, map(entries.__getitem__, expected))),
    }


def _entries(grammar: CompiledGrammar, budget: Budget) -> list[dict[str, str] | None]:
    entries = []
    for terminal, spelling in zip(grammar.terminals, spellings_of(grammar), strict=True):
        budget.tick()
        entries.append(None if spelling is None else {"token": spelling, "kind": terminal.kind})
    return entries
