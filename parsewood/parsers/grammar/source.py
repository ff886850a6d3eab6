"""A grammar as the user sent it, and the id under which it is known."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True)
class GrammarSource:
    """A grammar's text and how to read it. A byte order mark is dropped, and lines end in LF."""

    text: str
    lexicon: str | None = None
    format: str | None = None
    start: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", _plain(self.text))
        object.__setattr__(self, "lexicon", _plain(self.lexicon or "") or None)
        object.__setattr__(self, "format", self.format or None)
        object.__setattr__(self, "start", self.start or None)

    @cached_property
    def id(self) -> str:
        """A SHA-256 of all four fields. Clients keep these ids, so the hash must never change."""
        digest = hashlib.sha256(json.dumps([self.format, self.start]).encode())
        for text in (self.text, self.lexicon or ""):
            encoded = text.encode("utf-8", "surrogatepass")
            digest.update(b"\n%d\n" % len(encoded))
            digest.update(encoded)
        return digest.hexdigest()


def _plain(text: str) -> str:
    text = text.lstrip("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
