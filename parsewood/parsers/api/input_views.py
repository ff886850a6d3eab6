"""The input as it was read, for callers that draw it or point into it."""

from typing import Any

from parsewood.parsers.core.errors import Notice
from parsewood.parsers.core.pacing import allow_for_items
from parsewood.parsers.parsing.task import Task

_BYTES_PER_TOKEN = 160


def token_offsets(task: Task, warnings: list[Notice]) -> list[tuple[int, int]] | None:
    """Each token's start and end in code points. Only a `sentence` has them."""
    offsets = task.sentence.offsets
    if offsets is None:
        return None
    task.budget.reserve(_BYTES_PER_TOKEN * len(offsets.starts))
    allow_for_items(len(offsets.starts), task.budget)
    return list(zip(offsets.starts, offsets.ends, strict=True))


def lattice_arcs(task: Task, warnings: list[Notice]) -> list[dict[str, Any]] | None:
    """The arcs that lie on a path, between positions."""
    lattice = task.sentence.lattice
    if lattice is None:
        return None
    _, sources, targets, log_weights = lattice.arcs
    allow_for_items(4 * len(sources), task.budget)
    words: list[str | None] = [*lattice.tokens.words]
    words += [None] * (len(sources) - len(words))
    return [
        {"from": source, "to": target, "word": word, "log_weight": log_weight}
        for source, target, word, log_weight in zip(
            sources, targets, words, log_weights, strict=True
        )
    ]
