"""Rules for unseen words, estimated from a treebank's rare words, which are the most similar.

Each occurrence of a rare word counts once more, for the narrowest of its classes that has enough
evidence. Each class also borrows a little from the next wider class:

    count(tag -> class) = occurrences(tag, class) + BORROWED · P(tag | wider class)

So every class can take every open tag, and the widest class takes any word at all.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.grammar.model import Terminal
from parsewood.parsers.lexer.word_classes import EVERY_WORD, classes_of
from parsewood.parsers.tools.treebank.markovization import Category
from parsewood.parsers.tools.treebank.productions import Production

LEAST_EVIDENCE = 10
BORROWED = 1.0


def class_counts(
    counts: Mapping[Production, float], threshold: int, budget: Budget
) -> dict[Production, float]:
    """Counts for the rules `tag -> class`, from words seen at most `threshold` times."""
    rare = list(_rare_entries(counts, threshold, budget))
    evidence: defaultdict[str, Counter[Category]] = defaultdict(Counter)
    wider: dict[str, str] = {}
    for tag, classes, count in rare:
        budget.tick(len(classes))
        wider.update(pairwise(classes))
        for name in classes:
            evidence[name][tag] += count
    own: dict[str, Counter[Category]] = {EVERY_WORD: Counter()}
    for name, tags in evidence.items():
        budget.tick(len(tags))
        if tags.total() >= LEAST_EVIDENCE:
            own[name] = Counter()
    for tag, classes, count in rare:
        budget.tick(len(classes))
        own[next(name for name in classes if name in own)][tag] += count
    is_lcfrs = next(iter(counts)).components is not None
    result = {}
    for name in sorted(own):
        terminal = (Terminal(name, "class"),)
        for tag, share in _tag_shares(wider.get(name, name), evidence, wider).items():
            budget.tick(4)
            rule = Production(tag, (), (terminal,)) if is_lcfrs else Production(tag, terminal)
            result[rule] = own[name][tag] + BORROWED * share
    return result


def _rare_entries(
    counts: Mapping[Production, float], threshold: int, budget: Budget
) -> Iterator[tuple[Category, list[str], int]]:
    """Tag, classes and count of the rare words, or of the rarest, if no word is that rare."""
    entries = []
    frequency: Counter[str] = Counter()
    for production, count in counts.items():
        budget.tick(2 + len(production.rhs))
        match production.symbols:
            case [Terminal(text=word)]:
                entries.append((production.lhs, word, int(count)))
                frequency[word] += int(count)
    threshold = max(threshold, min(frequency.values(), default=0))
    for tag, word, count in entries:
        budget.tick(4)
        if frequency[word] <= threshold:
            yield tag, classes_of(word), count


def _tag_shares(
    name: str, evidence: Mapping[str, Counter[Category]], wider: Mapping[str, str]
) -> dict[Category, float]:
    """P(tag | class), smoothed from the widest class down to the class `name`."""
    chain = [name]
    while chain[-1] in wider:
        chain.append(wider[chain[-1]])
    widest = evidence[chain.pop()]
    shares = {tag: count / widest.total() for tag, count in widest.items()}
    for tags in (evidence[name] for name in reversed(chain)):
        total = tags.total() + BORROWED
        shares = {tag: (tags[tag] + BORROWED * share) / total for tag, share in shares.items()}
    return shares
