"""Accounting for steps that cannot be interrupted, such as a regex over a very long line.

Call these functions before the step. They raise if the step could end after the deadline.
"""

from parsewood.parsers.core.budget import Budget

# A step over this many characters or items is too short to be worth reading the clock for.
_FEW = 1 << 13
# For each character or item. The slowest run of searches over a line takes under half of this.
_SECONDS_EACH = 3e-7


def allow_for(characters: int, budget: Budget) -> None:
    """Account for several searches over this much text."""
    if characters > _FEW:
        budget.require_time(characters * _SECONDS_EACH)
    budget.tick(1 + (characters >> 4))


def allow_for_one_pass(characters: int, budget: Budget) -> None:
    """Account for a single pass in C, such as `split` or JSON's decoder."""
    allow_for(characters // 4, budget)


def allow_for_items(items: int, budget: Budget) -> None:
    """Account for a comprehension or two over this many symbols or rules."""
    if items > _FEW:
        budget.require_time(items * _SECONDS_EACH)
    budget.tick(1 + items)
