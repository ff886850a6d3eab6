"""Yacc's precedence declarations, as a rewriting of the grammar, so that no parser knows of them.

The steps are the modules of `disambiguation/`:

inlining    brings operators out of EBNF's helpers
conflicts   finds where an LR parser could both reduce a rule and shift a token
decisions   settles each conflict as Bison does, which bans rules from the edge of a subtree
spines      makes the variants of nonterminals that obey the bans
layers      lets the variants share their rules

With n levels and m operators, that takes O(m^2) steps and makes O(n + m) rules. Each level of
prefix or postfix operators below infix ones multiplies the variants, since `a * not b + c` has
a loose operator deep inside a tight one.
"""

from collections.abc import Sequence
from dataclasses import replace

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.disambiguation.advice import (
    conflict_notices,
    unused_notices,
)
from parsewood.parsers.grammar.disambiguation.decisions import Decisions
from parsewood.parsers.grammar.disambiguation.layers import Layering, useful
from parsewood.parsers.grammar.disambiguation.spines import Spines
from parsewood.parsers.grammar.model import Grammar, Level


def apply_precedence(grammar: Grammar, levels: Sequence[Level], budget: Budget) -> Grammar:
    """A CFG that has only the trees that the `levels` leave. Later levels bind tighter."""
    if not levels:
        return grammar
    decisions = Decisions(grammar, levels, budget.limits.max_rules, budget)
    warnings = (
        *grammar.warnings,
        *unused_notices(grammar, decisions, budget),
        *conflict_notices(grammar, decisions, budget),
    )
    if decisions.used:
        spines = Spines(decisions.productions, decisions.bans, decisions.corners, budget)
        roots = [spines.variant(name) for name in decisions.roots]
        expansions = useful(spines.expand(roots), roots, decisions.corners.dead_ends, budget)
        grammar = Layering(grammar, decisions.productions, expansions, budget).grammar()
    return replace(grammar, warnings=warnings)
