"""Labels and words in a picture: which characters can be shown, and how wide they are."""

import re
import unicodedata

# What XML 1.0 or TeX would refuse, swallow or take for the end of a line.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
NARROW = frozenset(" !'(),-./:;I[]`fijlrt|")
BROAD = frozenset("%@MWmw")


def printable(text: str) -> str:
    """Spell out the characters that have no glyph, as in `U+0007`."""
    return UNPRINTABLE.sub(lambda found: f"U+{ord(found[0]):04X}", text)


def width_in_ems(text: str) -> float:
    """A generous estimate, since the reader's machine chooses the font."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if character in NARROW:
        return 0.42
    if character in BROAD:
        return 1.05
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0.0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.25
    if character.isupper():
        return 0.8
    return 0.64 if character.isascii() else 0.8
