"""A reader for bracketed trees.

penn         ( (S (NP (DT The) (NN dog)) (VP (VBZ barks))) )     on any number of lines
discbracket  (S (VP (V 0=Is) (A 2=rich)) (NP 1=John))            each word after its position
             (S (VP (V 0) (A 2)) (NP 1)) TAB Is John rich        or the words after the tree
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidGrammar
from parsewood.parsers.core.limits import LONGEST_SYMBOL
from parsewood.parsers.core.pacing import allow_for_one_pass
from parsewood.parsers.notations.source_text import SourceText

TreebankFormat = Literal["penn", "discbracket"]

ROOT = "ROOT"

_SPACE = rf"\s{{0,{LONGEST_SYMBOL + 1}}}+"
_NAME = rf"[^\s()]{{1,{LONGEST_SYMBOL + 1}}}+"
# An opening bracket with its label, a word and a closing bracket: as many of them as come in turn.
# Each run is bounded, so that no one match takes long.
_TOKEN = re.compile(rf"{_SPACE}()(?:\({_SPACE}({_NAME}|){_SPACE})?+(?:({_NAME}){_SPACE})?+(\))?")
# Between trees: comments, the Penn files' copyright box and SGML tags.
_FILLER = re.compile(r"\s{1,10000}+|(?:[#%;]|//|\*x\*).*|<[^<>\n]{0,10000}+>")
_AFTER_TAB = re.compile(r" *\t(?!\s*[()])(.*)")
_NUMBERED = re.compile(r"([0-9]{1,9})(?:=(.+))?")


@dataclass(slots=True)
class Word:
    text: str
    position: int
    offset: int


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """`offset` is its place in the text, and `position` that of its first word, once sorted."""

    label: str
    offset: int
    children: "list[Node | Word]"
    position: int = 0

    def walk(self, budget: Budget) -> "list[Node]":
        """This node and all below it, parents before their children."""
        nodes = [self]
        for node in nodes:
            budget.tick(len(node.children))
            for child in node.children:
                if isinstance(child, Node):
                    nodes.append(child)
        return nodes


class Treebank:
    """The trees of a text, read one at a time. Without a format, the first tree decides."""

    def __init__(self, text: str, format: TreebankFormat | None, budget: Budget) -> None:
        allow_for_one_pass(len(text), budget)
        # Files that were joined into one can each have had a byte order mark.
        text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")
        self._page = SourceText(text, budget)
        self.text = self._page.text
        self._budget = budget
        self.format = format or self._detect_format()

    def __iter__(self) -> Iterator[Node]:
        at = self._skip_filler(0)
        while at < len(self.text):
            tree, words, at = self._read_tree(at)
            if self.format == "discbracket":
                sentence, at = self._read_sentence(at)
                self._place(words, sentence)
            yield tree
            at = self._skip_filler(at)

    def error(self, offset: int, message: str) -> InvalidGrammar:
        return InvalidGrammar([self._page.mistake(message, *self._page.place(offset))])

    def _detect_format(self) -> TreebankFormat:
        _, words, end = self._read_tree(self._skip_filler(0))
        sentence, _ = self._read_sentence(end)
        marks = [_NUMBERED.fullmatch(word.text) for word in words]
        # A majority, so that a slip in the first tree is reported and does not change the format.
        numbered = sum(1 for mark in marks if mark and (mark[2] or sentence))
        return "discbracket" if numbered and 2 * numbered >= len(words) else "penn"

    def _read_tree(self, begin: int) -> tuple[Node, list[Word], int]:
        """The tree that opens at `begin`, its words as they are written, and where it ends."""
        if not self.text.startswith("(", begin):
            raise self._not_a_tree(begin)
        stack: list[Node] = []
        words: list[Word] = []
        for token in _TOKEN.finditer(self.text, begin):
            _, label, word, close = token.groups()
            at, end = token.start(1), token.end()
            self._budget.tick(1 + (end - token.start()) // 16)
            if end - at > LONGEST_SYMBOL:
                message = f"This node has over {LONGEST_SYMBOL:,} characters. Shorten it."
                raise self.error(at, message)
            if label is not None:
                if stack and not label:
                    raise self._unlabelled(at, begin)
                stack.append(Node(label or ROOT, at, []))
            if word:
                words.append(Word(word, len(words), token.start(3)))
                stack[-1].children.append(words[-1])
            if close:
                node = stack.pop()
                if not stack:
                    return node, words, end
                stack[-1].children.append(node)
        raise self._unclosed(begin)

    def _read_sentence(self, at: int) -> tuple[list[str], int]:
        """What follows a tree after a tab: its words, or a comment."""
        rest = _AFTER_TAB.match(self.text, at)
        if not rest:
            return [], at
        allow_for_one_pass(rest.end() - at, self._budget)
        return rest[1].split(), rest.end()

    def _place(self, words: list[Word], sentence: list[str]) -> None:
        """Split each `position=word`, and check that the positions leave no gap."""
        for word in words:
            self._budget.tick()
            mark = _NUMBERED.fullmatch(word.text)
            if not mark or not (mark[2] or int(mark[1]) < len(sentence)):
                message = "A discbracket leaf needs a position and a word. Write it like 0=dog."
                raise self.error(word.offset, message)
            word.position = int(mark[1])
            word.text = mark[2] or sentence[word.position]
        ordered = sorted(words, key=lambda word: word.position)
        first = 1 if ordered and ordered[0].position == 1 else 0
        for expected, word in enumerate(ordered, first):
            if word.position != expected:
                fault = (
                    f"Two words have position {word.position}."
                    if word.position < expected
                    else f"No word has position {expected}."
                )
                raise self.error(word.offset, f"{fault} Number a tree's words 0, 1, 2 and so on.")

    def _skip_filler(self, at: int) -> int:
        while filler := _FILLER.match(self.text, at):
            self._budget.tick(1 + (filler.end() - at) // 64)
            at = filler.end()
        return at

    def _not_a_tree(self, at: int) -> InvalidGrammar:
        if at == len(self.text):
            return self.error(0, "There is no tree. Send trees like (S (NP she) (VP runs)).")
        if self.text[at] == ")":
            return self.error(at, "This ')' closes nothing. Remove it, or add the missing '('.")
        return self.error(at, "This text is outside any tree. Check the brackets before it.")

    def _unlabelled(self, at: int, tree: int) -> InvalidGrammar:
        # In a Penn file, such a bracket at the start of a line is the next tree.
        if self.text[at - 1] == "\n":
            return self._unclosed(tree)
        return self.error(at, "This bracket has no label. Only a tree's outermost may lack one.")

    def _unclosed(self, tree: int) -> InvalidGrammar:
        return self.error(tree, "The tree that opens here is never closed. Add the missing ')'.")
