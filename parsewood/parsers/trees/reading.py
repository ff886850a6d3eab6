"""A parse's `bracketed` text as a `Tree` again, with the tokens and offsets of its sentence."""

import re
from collections.abc import Mapping, Sequence

from parsewood.parsers.trees.spelling import word_text
from parsewood.parsers.trees.tree import Leaf, Tree, preorder

Span = tuple[int, int]

_PIECE = re.compile(r"\(?[^ ()]+|\)")


def token_spans(sentence: str, tokens: Sequence[str]) -> list[Span]:
    """Where each token stands in the text that it was cut from, which lost only white space."""
    spans, end = [], 0
    for token in tokens:
        start = sentence.index(token[0], end)
        if sentence.startswith(token, start):
            end = start + len(token)
        else:  # The white space inside the token was spelt in another way.
            for character in "".join(token.split()):
                end = sentence.index(character, end) + 1
        spans.append((start, end))
    return spans


def read_parse(bracketed: str, leaves: Sequence[Leaf], symbols: Mapping[str, str]) -> Tree:
    """Brackets respell some words and labels. `leaves` and `symbols` have the true spellings."""
    top = Tree("")
    path, position, discbracket = [top], 0, None
    pieces = iter(_PIECE.findall(bracketed))
    for piece in pieces:
        if piece == ")":
            path.pop()
        elif piece[0] == "(":
            path[-1].children.append(node := Tree(symbols.get(piece[1:], piece[1:])))
            path.append(node)
        else:
            if discbracket is None:
                discbracket = piece != word_text(leaves[0]).partition(" ")[0]
            leaf = leaves[int(piece.partition("=")[0]) if discbracket else position]
            path[-1].children.append(leaf)
            position += 1
            for _ in range(word_text(leaf).count(" ")):
                next(pieces)
    [root] = top.children
    assert isinstance(root, Tree)
    _set_spans(root, bool(discbracket))
    return root


def _set_spans(root: Tree, discbracket: bool) -> None:
    """A node reaches from its first word to its last. An empty node follows its left sibling."""
    nodes = [node for node in preorder(root) if isinstance(node, Tree)]
    empty = set()
    for node in reversed(nodes):
        node.discbracket = discbracket
        if worded := [child for child in node.children if id(child) not in empty]:
            node.start, node.end = worded[0].start, max(child.end for child in worded)
        else:
            empty.add(id(node))
    if not empty:
        return
    for node in nodes:
        place = node.start
        for child in node.children:
            if id(child) in empty:
                child.start = child.end = place
            place = child.end
