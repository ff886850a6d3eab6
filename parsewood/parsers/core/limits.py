"""How much one request may ask for."""

from dataclasses import dataclass

# Of a symbol or a token, in characters. Any work on one then takes a few milliseconds at most.
LONGEST_SYMBOL = 100_000


@dataclass(frozen=True, slots=True)
class Limits:
    max_rules: int = 1_000_000
    max_tokens: int = 200_000
    max_trees: int = 1_000
    timeout_ms: int = 10_000
    max_memory_bytes: int = 1 << 30
    # Past these three the answer is cut and says so; the request does not fail.
    max_forest_size: int = 1_000_000  # nodes plus alternatives
    max_trace_steps: int = 10_000
    max_chart_entries: int = 50_000
