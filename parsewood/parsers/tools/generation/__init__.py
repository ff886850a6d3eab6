"""Sentences of a CFG or an LCFRS: the shortest ones, or a random sample."""

import random
from itertools import islice
from typing import Literal, get_args

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.compiled import CompiledGrammar, number_grammar
from parsewood.parsers.tools.generation.rules import GenerationRules
from parsewood.parsers.tools.generation.sampling import Sampler
from parsewood.parsers.tools.generation.shortest import ShortestFirst
from parsewood.parsers.tools.transforms.binarization import binarize_left
from parsewood.parsers.tools.transforms.lcfrs_binarization import binarize as binarize_lcfrs

SentenceOrder = Literal["shortest", "random"]
ORDERS: tuple[SentenceOrder, ...] = get_args(SentenceOrder)

# How many words a regex or a class stands for in a random sample.
WORDS_PER_TERMINAL = 8


def generate(
    grammar: CompiledGrammar,
    *,
    count: int,
    max_length: int,
    order: SentenceOrder = "shortest",
    seed: int | None = None,
    budget: Budget,
) -> list[list[str]]:
    """Up to `count` sentences of at most `max_length` tokens.

    The shortest sentences are distinct. Random sentences are drawn independently, and may repeat.
    """
    max_length = min(max_length, budget.limits.max_tokens)
    if order == "random":
        rules = GenerationRules(grammar, WORDS_PER_TERMINAL, max_length, budget)
        texts = Sampler(rules, random.Random(seed), budget).sentences()
    else:
        binarize = binarize_lcfrs if grammar.formalism == "lcfrs" else binarize_left
        binary = number_grammar(binarize(grammar.model(budget), budget), budget)
        rules = GenerationRules(binary, 1, max_length, budget)
        texts = ShortestFirst(rules, count, budget).sentences()
    return [rules.tokens(text) for text in islice(texts, count)]
