"""From the bytes that a client sent to their text: gzip, then the charset."""

import codecs
import encodings
import io
import pkgutil
from encodings.aliases import aliases
from functools import cache

from parsewood.parsers.core.budget import Budget
from parsewood.parsers.core.errors import InvalidRequest, TooLarge, quoted
from parsewood.parsers.core.text_files import BYTE_ORDER_MARKS, decode, is_gzip, open_gzip
from parsewood.service.base.errors import MalformedRequest
from parsewood.service.base.settings import Settings

# The bytes, their text, and what is made of that.
COPIES_OF_BODY = 4
PIECE_BYTES = 1 << 18
SMALL_BYTES = 1 << 16

# What `file --mime` says when it cannot tell.
_NO_CHARSET = ("", "binary", "unknown-8bit")
# HTTP libraries put these labels on any bytes, so valid UTF-8 is still read as UTF-8.
_DEFAULT_LABELS = ("ascii", "iso8859-1")
# Python's codecs that are no charsets, or that can make a lone surrogate.
_NOT_CHARSETS = {"aliases", "charmap", "idna", "mbcs", "oem", "punycode", "undefined", "utf_7"}
# Names in use that Python lacks.
_MORE_ALIASES = {
    "utf8mb3": "utf_8",
    "utf8mb4": "utf_8",
    "windows_31j": "cp932",
    "iso_8859_8_i": "iso8859_8",
}
_NOT_CHARSET_ENDINGS = ("_codec", "_escape", "rot_13")


class Unpacker:
    """Keeps a body within the limit on its size, with all its files unpacked.

    A route that takes no file decodes its body in the web worker, so that body must be small.
    """

    def __init__(self, size: int, takes_files: bool, settings: Settings, budget: Budget) -> None:
        self._size = 0
        self._takes_files = takes_files
        self._max_bytes = settings.max_body_bytes
        self._budget = budget
        self._count(size)

    def file(self, raw: bytes, what: str) -> bytes:
        """A file is told from text by its first bytes, whatever it is called."""
        if is_gzip(raw) and is_gzip(raw := self.gunzip(raw, what)):
            raise MalformedRequest(f"{what} is gzipped twice. Send it gzipped once, or plain.")
        return raw

    def gunzip(self, packed: bytes, what: str) -> bytes:
        self._size -= len(packed)
        pieces = []
        try:
            with open_gzip(_Metered(packed, self._budget), what) as file:
                while piece := file.read(PIECE_BYTES):
                    self._count(len(piece))
                    pieces.append(piece)
                    self._budget.check()
        except InvalidRequest as error:
            raise MalformedRequest(error.detail) from None
        self._budget.reserve(COPIES_OF_BODY * self._size)
        return b"".join(pieces)

    def _count(self, size: int) -> None:
        self._size += size
        if self._size > self._max_bytes:
            raise TooLarge("The unpacked body", "max_body_bytes", self._max_bytes)
        if self._size > SMALL_BYTES and not self._takes_files:
            raise MalformedRequest("This route takes a few short fields, and no body over 64 KB.")


class _Metered(io.BytesIO):
    """Padding and empty members take time to read, and unpack to nothing."""

    def __init__(self, content: bytes, budget: Budget) -> None:
        super().__init__(content)
        self._budget = budget

    def read(self, size: int | None = -1) -> bytes:
        self._budget.tick()
        return super().read(size)


def codec_for(charset: str) -> str | None:
    """Python's name for the `charset` of a Content-Type. None if that says nothing."""
    if charset.lower() in _NO_CHARSET:
        return None
    # Checked against a list first, since Python remembers every name that it is asked for.
    name = encodings.normalize_encoding(charset.lower()).removeprefix("x_")
    name = _MORE_ALIASES.get(name) or aliases.get(name, name.replace("windows_", "cp"))
    if name not in _charsets():
        raise MalformedRequest(
            f"The charset {quoted(charset)} is unknown. Send UTF-8, or name another in "
            "Content-Type, such as iso-8859-2, windows-1251 or shift_jis."
        )
    return codecs.lookup(name).name


def text_of(raw: bytes, codec: str | None, what: str) -> str:
    """A byte order mark overrules the charset, as it does in a browser."""
    if codec is None or codec in _DEFAULT_LABELS or raw.startswith(BYTE_ORDER_MARKS):
        return decode(raw)
    try:
        return raw.decode(codec)
    except UnicodeDecodeError as error:
        raise MalformedRequest(
            f"{what} is not {codec} throughout: see byte {error.start + 1:,}, "
            f"0x{raw[error.start]:02X}. Name the right charset, or send UTF-8."
        ) from None


@cache
def _charsets() -> set[str]:
    names = {module.name for module in pkgutil.iter_modules(encodings.__path__)}
    return {name for name in names - _NOT_CHARSETS if not name.endswith(_NOT_CHARSET_ENDINGS)}
