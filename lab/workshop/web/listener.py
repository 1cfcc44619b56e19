"""The web port, from its checks to its last connection's end."""

import asyncio
import logging
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from aiohttp import web

from lab.workshop import limits
from lab.workshop.seats.course_update import CourseUpdate
from lab.workshop.seats.pending import PendingConnections
from lab.workshop.seats.room import Room
from lab.workshop.storage.options import ServerOptions
from lab.workshop.web.assets import read_assets
from lab.workshop.web.book_shelf import BookShelf
from lab.workshop.web.connection import TlsHandshake, WebConnection
from lab.workshop.web.routes import Routes
from lab.workshop.web.site import Site, plain_http_warning
from lab.workshop.web.tls import tls_context


class WebListener:
    """Reads and checks all that it needs at once, and raises LabError for a mistake."""

    def __init__(self, options: ServerOptions) -> None:
        self.port = 0
        self.url = ""
        """The address to hand out, once it listens."""
        self.warning = ""
        self._options = options
        self._site = Site.of(options)
        self._tls = options.certificate and tls_context(options.certificate, options.private_key)
        self._assets = read_assets()

    @asynccontextmanager
    async def listening(
        self, room: Room, course: Callable[[], CourseUpdate]
    ) -> AsyncIterator[None]:
        """Serve the room meanwhile. Raises OSError if the port cannot be had."""
        # aiohttp logs a malformed request with a traceback and its text, which may hold a code.
        logging.getLogger("aiohttp").setLevel(logging.CRITICAL)
        shelf = BookShelf(course)
        runner = web.AppRunner(
            Routes(room, self._site, self._assets, shelf).application(),
            access_log=None,
            auto_decompress=False,  # A few bytes must not unpack into many.
            keepalive_timeout=limits.KEEPALIVE_SECONDS,
            shutdown_timeout=1,
        )
        await runner.setup()
        pending = PendingConnections(limits.pending_web_connections(room.size))

        def new_connection() -> WebConnection:
            assert runner.server
            return WebConnection(runner.server(), pending)

        def accept() -> asyncio.Protocol:
            return (
                TlsHandshake(self._tls, new_connection, pending) if self._tls else new_connection()
            )

        options = self._options
        server = await asyncio.get_running_loop().create_server(
            accept, options.host, options.web_port or 0, backlog=1024
        )
        addresses = [listener.getsockname() for listener in server.sockets]
        self.port = addresses[0][1]
        self.url = self._site.url(options.public_host, self.port)
        self.warning = plain_http_warning(options, [address[0] for address in addresses])
        try:
            yield
        finally:
            server.close()
            pending.disconnect_all("The workshop has closed.")
            await runner.cleanup()
            await shelf.close()
