"""Parsing for CFG, PCFG and LCFRS grammars.

>>> Grammar("S -> NP 'runs'\\nNP -> 'she'").parse("she runs")["trees"]
[{'bracketed': '(S (NP she) runs)'}]

The names in `__all__` here and in `parsewood.client` are the public interface. All else is private.
"""

from parsewood.library import Grammar
from parsewood.parsers.core.errors import (
    BudgetExceeded,
    InvalidGrammar,
    InvalidRequest,
    ParsewoodError,
    TooLarge,
    UnsupportedGrammar,
)
from parsewood.parsers.core.limits import Limits

__all__ = [
    "BudgetExceeded",
    "Grammar",
    "InvalidGrammar",
    "InvalidRequest",
    "Limits",
    "ParsewoodError",
    "TooLarge",
    "UnsupportedGrammar",
]
