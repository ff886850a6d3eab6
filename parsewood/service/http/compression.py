"""Gzip for the answers of clients that ask for it."""

import zlib
from collections.abc import Iterable, Iterator

from flask import Flask, Response
from werkzeug.wsgi import ClosingIterator

from parsewood.service.http.context import current_request

# A smaller answer goes out in one burst of packets anyway, so packing it only adds time.
SMALLEST_BYTES = 4096
PIECE_BYTES = 1 << 16
# On a forest, the default level takes over four times as long, for 6% fewer bytes.
LEVEL = 1
_GZIP_FORMAT = 16 + zlib.MAX_WBITS
_TEXT_ENDINGS = ("json", "javascript", "xml")


def install(app: Flask) -> None:
    app.after_request(_compress)


def _compress(response: Response) -> Response:
    size = response.content_length
    if (size is not None and size < SMALLEST_BYTES) or not _is_plain_text(response):
        return response
    response.vary.add("Accept-Encoding")
    accepted = current_request().accept_encodings
    if not accepted["gzip"] or accepted["gzip"] < accepted["identity"]:
        return response

    response.content_encoding = "gzip"
    del response.accept_ranges
    if tag := response.get_etag()[0]:
        response.set_etag(tag, weak=True)
    # A stream of unknown length is made as it goes, and its reader waits for each piece.
    pieces = _gzip(response.iter_encoded(), flush_each=size is None)
    if response.is_sequence and size is not None and size <= PIECE_BYTES:
        response.set_data(b"".join(pieces))
    else:
        response.response = ClosingIterator(pieces, getattr(response.response, "close", None))
        del response.content_length
    return response


def _is_plain_text(response: Response) -> bool:
    kind = response.mimetype or ""
    return (
        response.status_code not in (204, 206, 304)
        and "Content-Encoding" not in response.headers
        and (kind.startswith("text/") or kind.endswith(_TEXT_ENDINGS))
    )


def _gzip(pieces: Iterable[bytes], flush_each: bool) -> Iterator[bytes]:
    """Packs only as fast as the client reads. Other threads run while zlib works."""
    packer = zlib.compressobj(LEVEL, wbits=_GZIP_FORMAT)
    for piece in pieces:
        for start in range(0, len(piece), PIECE_BYTES):
            if packed := packer.compress(memoryview(piece)[start : start + PIECE_BYTES]):
                yield packed
        if flush_each:
            yield packer.flush(zlib.Z_SYNC_FLUSH)
    yield packer.flush()
