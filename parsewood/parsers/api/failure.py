"""Where a rejected sentence stopped, and what could have come next."""

from typing import Any

from parsewood.parsers.cfg.earley import recognize
from parsewood.parsers.core.errors import quoted
from parsewood.parsers.grammar.compiled import CompiledGrammar
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.parsing.task import Stop, Task

_MOST_NAMED = 8


def describe_failure(task: Task, stop: Stop | None) -> dict[str, Any]:
    """Only a context-free parser may leave `stop` out, and Earley's recognizer then finds it."""
    grammar, sentence = task.grammar, task.sentence
    if stop is None:
        sets = recognize(grammar, sentence, task.budget)
        stop = Stop(sets.position, sets.expected())
    position = stop.position
    expected = [
        spelling
        for spelling in map(spellings_of(grammar).__getitem__, stop.expected)
        if spelling is not None
    ]
    token = sentence.words[position] if position < len(sentence) else None
    tag = sentence.tags[position] if token is not None and sentence.tags else ""
    if token is None:
        reason, problem = "incomplete", "The sentence ends too early."
    elif sentence.matches(position):
        tagged = f" tagged {quoted(tag)}" if tag else ""
        reason = "unexpected_token"
        problem = f"{quoted(token)}{tagged} cannot stand at position {position}."
    elif tag:
        reason = "unknown_token"
        problem = (
            f"The tag {quoted(tag)} of {quoted(token)}, at position {position}, "
            "is no part of speech of the grammar."
        )
    else:
        reason = "unknown_token"
        problem = f"{quoted(token)}, at position {position}, is nowhere in the grammar."
    tags = sorted({grammar.terminals[terminal].tag for terminal in stop.expected} - {""})
    if tags and (tag or not expected):
        advice = f"Expected a word tagged {_listed(tags)}."
    else:
        advice = _advice(expected, position)
    return {
        "reason": reason,
        "position": position,
        "token": token,
        "expected": expected,
        "message": f"{problem} {advice}",
    }


def spellings_of(grammar: CompiledGrammar) -> list[str | None]:
    """Each terminal's name for users, or None for a terminal that only tagged tokens match."""
    return grammar.derived("spellings", lambda: list(map(_spelling, grammar.terminals)))


def _spelling(terminal: Terminal) -> str | None:
    if terminal.tag:
        return None
    if terminal.kind == "word":
        return terminal.text
    return f"/{terminal.text}/" if terminal.kind == "regex" else f"<{terminal.text}>"


def _advice(expected: list[str], position: int) -> str:
    if not expected:
        return "The sentence had to end there." if position else "No sentence begins with a word."
    return f"Expected {_listed(expected)}."


def _listed(names: list[str]) -> str:
    named = ", ".join(map(quoted, names[:_MOST_NAMED]))
    others = len(names) - _MOST_NAMED
    return f"{named} or one of {others} more" if others > 0 else named
