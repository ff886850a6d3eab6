"""An HTTP client on a bare socket. `requests` costs more than the server that it would measure."""

import json
import re
import socket

_LENGTH = re.compile(rb"Content-Length: (\d+)")


def post_bytes(path, fields):
    body = json.dumps(fields).encode()
    head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
    return f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body


class Connection:
    """One kept-alive connection to a port on loopback."""

    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()

    def exchange(self, request):
        """The status and the body of the answer."""
        self.socket.sendall(request)
        received = b""
        while b"\r\n\r\n" not in received:
            received += self._receive()
        head, _, body = received.partition(b"\r\n\r\n")
        length = int(_LENGTH.search(head)[1])
        pieces, size = [body], len(body)
        while size < length:
            pieces.append(self._receive())
            size += len(pieces[-1])
        return int(head.split(maxsplit=2)[1]), b"".join(pieces)

    def _receive(self):
        if received := self.socket.recv(1 << 16):
            return received
        raise ConnectionError("The server closed the connection.")
