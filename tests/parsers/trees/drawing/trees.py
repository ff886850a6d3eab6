"""Trees written in a line, and random ones."""

from parsewood.parsers.trees.tree import Leaf, Tree


def tree(label, *children):
    """A child is a tree or a pair of position and word."""
    return Tree(label, [c if isinstance(c, Tree) else Leaf(*c[::-1]) for c in children])


def chain(depth):
    """A list that branches to the right."""
    node = tree("S", (depth - 1, "a"))
    for position in reversed(range(depth - 1)):
        node = tree("S", (position, "a"), node)
    return node


def random_tree(random, crossing):
    """With empty constituents, unary chains, and labels far wider than their words."""
    positions = list(range(random.randint(1, 9)))
    if crossing:
        random.shuffle(positions)
    parts = [(position, f"w{position}" + "m" * random.randint(0, 3)) for position in positions]
    while len(parts) > 1 or not isinstance(parts[0], Tree):
        start = random.randrange(len(parts))
        end = start + random.randint(0, 3)
        parts[start:end] = [tree("N" * random.choice([1, 2, 14]), *parts[start:end])]
    return parts[0]


SHE_RUNS = tree("S", tree("NP", (0, "she")), (1, "runs"))
CROSSING = tree("S", tree("A", (0, "a"), (2, "c")), tree("B", (1, "b"), (3, "d")))
