"""Sentences of a CFG or an LCFRS: the shortest ones, or a random sample."""

import random
from itertools import islice
from typing import Literal, get_args

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest
from parsewood.parsers.grammar.model import Grammar
from parsewood.parsers.tools.generation.recipes import Cookbook
from parsewood.parsers.tools.generation.sampling import Sampler
from parsewood.parsers.tools.generation.shortest import ShortestFirst
from parsewood.parsers.tools.transforms.binarization import binarize_left
from parsewood.parsers.tools.transforms.lcfrs_binarization import binarize as binarize_lcfrs

Order = Literal["shortest", "random"]
ORDERS: tuple[Order, ...] = get_args(Order)

# How many words a regex or a class stands for in a random sample.
SPELLINGS = 8


def generate(
    grammar: Grammar,
    *,
    count: int,
    max_length: int,
    order: Order = "shortest",
    seed: int | None = None,
    budget: Budget,
) -> list[list[str]]:
    """Up to `count` sentences of at most `max_length` tokens.

    Shortest first they are distinct. Random ones are drawn independently, and so may repeat.
    """
    if order not in ORDERS:
        raise InvalidRequest(f"order must be one of {', '.join(ORDERS)}.")
    if count < 0 or max_length < 0:
        raise InvalidRequest("count and max_length must be 0 or more.")
    max_length = min(max_length, budget.limits.max_tokens)
    if order == "random":
        book = Cookbook(grammar, SPELLINGS, max_length, budget)
        texts = Sampler(book, random.Random(seed), budget).sentences()
    else:
        binarize = binarize_lcfrs if grammar.formalism == "lcfrs" else binarize_left
        book = Cookbook(binarize(grammar, budget), 1, max_length, budget)
        texts = ShortestFirst(book, count, budget).sentences()
    return [book.tokens(text) for text in islice(texts, count)]
