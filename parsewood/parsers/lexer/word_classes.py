"""Classes of words by case, digits and ending, which stand in for words that a grammar lacks.

Endings are the last letters as they are, not a list of English suffixes, so that the classes
serve any language. Induction decides which classes a treebank has evidence for.
"""

from collections.abc import Iterator

EVERY_WORD = "any"
LONGEST_ENDING = 3
SHORTEST_STEM = 2

_HYPHENATED = "-hyphen"
_STEMS = {
    "lower": "wug",
    "capital": "Wug",
    "upper": "WUG",
    "uncased": "文字詞",
    "number": "1234",
    "digits": "7wug",
    "symbol": "§§§",
}


def classes_of(word: str) -> list[str]:
    """The word's classes, each a subset of the next.

    >>> classes_of("Walking")
    ['capital:ing', 'capital:ng', 'capital:g', 'capital', 'any']
    """
    shape = _shape(word)
    classes = [EVERY_WORD, shape]
    if "-" in word[1:-1]:
        shape += _HYPHENATED
        classes.append(shape)
    for length in range(1, min(LONGEST_ENDING, len(word) - SHORTEST_STEM) + 1):
        ending = word[-length:].lower()
        if not ending.isalpha():
            break
        classes.append(f"{shape}:{ending}")
    return classes[::-1]


def made_up_words(name: str) -> Iterator[str]:
    """Nonsense words in the class, varied so that some fall into none of its narrower classes."""
    kind, _, ending = name.partition(":")
    shape = kind.removesuffix(_HYPHENATED)
    for stem in [_STEMS[shape]] if shape in _STEMS else _STEMS.values():
        head = f"{stem}-{stem}" if shape != kind else stem
        for link in ("", *"aeiouxq'", stem[-1], f"{stem}'"):
            tail = link + ending
            word = head + (tail.upper() if stem.isupper() else tail)
            if name in classes_of(word):
                yield word


def _shape(word: str) -> str:
    has_letters = any(map(str.isalpha, word))
    if any(map(str.isdigit, word)):
        return "digits" if has_letters else "number"
    if not has_letters:
        return "symbol"
    if word.isupper():
        return "upper"
    if word[0].isupper():
        return "capital"
    return "uncased" if word.lower() == word.upper() else "lower"
