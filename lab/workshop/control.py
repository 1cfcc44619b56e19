"""How `class` reaches `serve`: one line of JSON each way, over a socket in the private folder."""

import asyncio
import json
import os
import socket
import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path
from typing import Any

from lab.workshop.json_lines import json_line

Message = dict[str, Any]
_SOCKET_NAME = "control"
_ADDRESS_BYTES = 100
_LONGEST_REQUEST = 64_000_000
"""In bytes. The largest hand-in fits, even with each of its characters escaped."""
_CHANGING_FOLDER = threading.Lock()


async def listen(
    folder: Path, handle_request: Callable[[Message], Awaitable[Message]]
) -> asyncio.Server:
    """Open the socket, and reply to each request with what `handle_request` returns."""

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(ConnectionError, ValueError):
            request = json.loads(await reader.readline())
            writer.write(json_line(await handle_request(request)))
        writer.close()

    (folder / _SOCKET_NAME).unlink(missing_ok=True)  # A server that was killed has left it behind.
    with _within(folder), socket.socket(socket.AF_UNIX) as listener:
        listener.bind(_SOCKET_NAME)
        (folder / _SOCKET_NAME).chmod(0o600)
        bound_socket = listener.dup()
    return await asyncio.start_unix_server(answer, sock=bound_socket, limit=_LONGEST_REQUEST)


def send_request(folder: Path, request: Message, seconds: float = 5) -> Message | None:
    """Return the server's reply to a request, or None if no server answers."""
    try:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(seconds)
            _connect(connection, folder)
            connection.sendall(json_line(request))
            with connection.makefile("rb") as reply:
                return dict(json.loads(reply.readline()))
    except (OSError, ValueError):
        return None


def _connect(connection: socket.socket, folder: Path) -> None:
    """Change folder only if need be, since other threads may be using relative paths."""
    address = os.fsencode(folder / _SOCKET_NAME)
    if folder.is_absolute() and len(address) < _ADDRESS_BYTES:
        connection.connect(address)
    else:
        with _within(folder):
            connection.connect(_SOCKET_NAME)


@contextmanager
def _within(folder: Path) -> Iterator[None]:
    """Work from within a folder, since a socket's address holds only about 100 bytes."""
    with _CHANGING_FOLDER, chdir(folder):
        yield
