"""One connection to the web port, held to the limits on time and traffic that aiohttp lacks."""

import asyncio
import logging
import socket
import ssl
from collections.abc import Callable
from contextlib import suppress
from typing import Self, cast

from aiohttp import web

from lab.workshop import limits
from lab.workshop.seats.pending import PendingConnections

log = logging.getLogger(__name__)

_FIRST_BYTE_OF_TLS = b"\x16"


class WebConnection(asyncio.Protocol):
    """Stands between a transport and aiohttp's own protocol."""

    def __init__(self, http: asyncio.Protocol, pending: PendingConnections) -> None:
        self._http = http
        self._pending = pending
        self._allowance = limits.TokenBucket(
            limits.RECEIVED_BYTES_PER_SECOND, limits.RECEIVED_BURST_BYTES
        )

    @classmethod
    def of(cls, request: web.Request) -> Self:
        """The connection that carries a request. Raises ConnectionError if it has ended."""
        protocol = request.transport.get_protocol() if request.transport else None
        if not isinstance(protocol, cls):
            raise ConnectionResetError
        return protocol

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self.address = _address_of(transport)
        self.port: int = transport.get_extra_info("sockname")[1]
        """The server's own."""
        with suppress(OSError):  # It may have ended already.
            transport.get_extra_info("socket").setsockopt(
                socket.SOL_SOCKET, socket.SO_SNDBUF, limits.UNSENT_BYTES_TO_PAUSE
            )
        self._http.connection_made(transport)
        self._pending.add(self)

    def data_received(self, data: bytes) -> None:
        if self._allowance.take(len(data)):
            self._http.data_received(data)
        else:
            log.info("dropped %s, which sends too much", self.address)
            self.disconnect()

    def pause_writing(self) -> None:
        self._http.pause_writing()

    def resume_writing(self) -> None:
        self._http.resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self._pending.discard(self)
        self._http.connection_lost(exc)

    def disconnect(self, reason: str = "") -> None:
        """Drop the connection. HTTP has no way to give the reason unasked."""
        self._pending.discard(self)
        self._transport.abort()

    def stop_clock(self) -> None:
        """Let the connection stay, since it has a seat."""
        self._pending.discard(self)

    def restart_clock(self) -> None:
        """Give the connection its full time without a seat."""
        if not self._transport.is_closing():
            self._pending.add(self)


class TlsHandshake(asyncio.Protocol):
    """A connection to a port with a certificate, until `then` takes it over.

    asyncio's own TLS would hide it from the limits until the handshake is done. It would also hang
    up on a student who leaves out https://, whom this lets through to be redirected.
    """

    def __init__(
        self,
        context: ssl.SSLContext,
        then: Callable[[], WebConnection],
        pending: PendingConnections,
    ) -> None:
        self._context = context
        self._then = then
        self._pending = pending

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.address = _address_of(transport)
        try:
            self._socket: socket.socket = transport.get_extra_info("socket").dup()
        except OSError:
            return
        finally:
            transport.close()  # Before it reads anything. The copy keeps the connection open.
        self._task = asyncio.create_task(self._hand_over())
        self._task.add_done_callback(self._finish)
        self._pending.add(self)

    def disconnect(self, reason: str) -> None:
        self._pending.discard(self)
        self._task.cancel()

    async def _hand_over(self) -> None:
        context = self._context if await self._first_byte() == _FIRST_BYTE_OF_TLS else None
        loop = asyncio.get_running_loop()
        await loop.connect_accepted_socket(self._then, self._socket.dup(), ssl=context)

    async def _first_byte(self) -> bytes:
        """Wait for a byte, and leave it unread."""
        loop = asyncio.get_running_loop()
        is_readable = asyncio.Event()
        loop.add_reader(self._socket, is_readable.set)
        try:
            await is_readable.wait()
        finally:
            loop.remove_reader(self._socket)
        return self._socket.recv(1, socket.MSG_PEEK)

    def _finish(self, task: asyncio.Task[None]) -> None:
        self._pending.discard(self)
        self._socket.close()
        if not task.cancelled() and isinstance(error := task.exception(), ssl.SSLError):
            log.info("TLS with %s failed: %s", self.address, error.reason)


def _address_of(transport: asyncio.BaseTransport) -> str:
    peer = transport.get_extra_info("peername")
    return str(peer[0]) if peer else "?"
