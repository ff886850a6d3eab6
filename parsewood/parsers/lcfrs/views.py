"""How LCFRS items appear in `trace` and `chart`."""

from collections.abc import Sequence

from parsewood.parsers.lcfrs.ranges import RangeVector
from parsewood.parsers.parsing.trace import Json

Span = tuple[int, int] | None


def spans_json(spans: Sequence[Span]) -> list[list[int] | None]:
    return [list(span) if span else None for span in spans]


def spans_text(spans: Sequence[Span], unknown: str) -> str:
    return ", ".join(f"⟨{span[0]}, {span[1]}⟩" if span else unknown for span in spans)


def describe_constituent(label: str, spans: Sequence[Span]) -> Json:
    """A component without a span is empty, and has no position yet."""
    return {
        "item": f"{label}({spans_text(spans, 'ε')})",
        "label": label,
        "spans": spans_json(spans),
    }


def describe_passive(name: str, ranges: RangeVector) -> Json:
    return describe_constituent(name, ranges) | {"symbol": name}


def cyk_chart(entries: list[Json]) -> Json:
    cells: dict[str, Json] = {}
    for entry in entries:
        cell = cells.setdefault(repr(entry["spans"]), {"spans": entry["spans"], "entries": []})
        cell["entries"].append(entry)
    return {"kind": "lcfrs-cyk", "cells": list(cells.values())}


def earley_chart(entries: list[Json]) -> Json:
    sets: dict[int, list[Json]] = {}
    for entry in entries:
        sets.setdefault(entry["position"], []).append(entry)
    return {
        "kind": "lcfrs-earley",
        "sets": [{"position": position, "entries": sets[position]} for position in sorted(sets)],
    }
