"""What the web port serves, and to whom."""

import asyncio
import re
from collections.abc import Mapping
from urllib.parse import quote

from aiohttp import web

from lab.course.progress.hand_in import export_hand_in
from lab.errors import LabError
from lab.workshop import limits
from lab.workshop.seats.room import Room
from lab.workshop.web.assets import Asset
from lab.workshop.web.book_shelf import BookShelf
from lab.workshop.web.connection import WebConnection
from lab.workshop.web.door import Door
from lab.workshop.web.guard import guard
from lab.workshop.web.logins import BrowserLogin, BrowserLogins
from lab.workshop.web.seat_socket import SeatSocket
from lab.workshop.web.site import Site

_LONGEST_FORM_BYTES = 8_000
_PIECE_BYTES = 65_536


class Routes:
    """Anyone gets the login and the assets. All else takes a login."""

    def __init__(
        self, room: Room, site: Site, assets: Mapping[str, Asset], shelf: BookShelf
    ) -> None:
        self._room = room
        self._site = site
        self._assets = assets
        self._shelf = shelf
        self._logins = BrowserLogins(room.authenticator, room.size + limits.SPARE_CONNECTIONS)
        self._door = Door(room.authenticator, self._logins, site)

    def application(self) -> web.Application:
        application = web.Application(client_max_size=_LONGEST_FORM_BYTES)
        guard(application, self._site)
        if self._site.prefix:
            application.router.add_get(self._site.prefix, self._door.front_page)
        for prefix in {"", self._site.prefix}:  # A proxy may strip the prefix or pass it on.
            application.add_routes(
                [
                    web.get(f"{prefix}/", self._door.front_page),
                    web.get(f"{prefix}/static/{{name}}", self._asset),
                    web.get(f"{prefix}/status", self._door.status),
                    web.get(f"{prefix}/login", self._door.front_page),
                    web.post(f"{prefix}/login", self._door.log_in),
                    web.post(f"{prefix}/logout", self._door.log_out),
                    web.get(f"{prefix}/seat", self._seat, allow_head=False),
                    web.get(f"{prefix}/progress", self._progress, allow_head=False),
                    web.get(f"{prefix}/book", self._book, allow_head=False),
                ]
            )
        return application

    async def _asset(self, request: web.Request) -> web.Response:
        if asset := self._assets.get(request.match_info["name"]):
            return asset.response_to(request)
        raise web.HTTPNotFound

    async def _seat(self, request: web.Request) -> web.WebSocketResponse:
        browser = await self._door.require_login(request)
        address = self._site.client_address(request)
        return await SeatSocket(request, self._room, self._logins, browser, address).serve()

    async def _book(self, request: web.Request) -> web.StreamResponse:
        await self._require_account(request)
        try:
            book = self._shelf.book()
        except LabError as error:
            raise web.HTTPNotFound(text=str(error)) from None
        if book is None:
            return web.Response(status=202, text="The book is being made. Carry on meanwhile.")
        return await _send_file(request, "momentum-lab.html", book)

    async def _progress(self, request: web.Request) -> web.StreamResponse:
        login = (await self._require_account(request)).login
        history = await self._room.writer.history(login.learner)
        stem = re.sub(r"\W+", "-", login.learner).strip("-") or "my"
        content = await asyncio.to_thread(export_hand_in, history, login.name)
        return await _send_file(request, f"{stem}-progress.json", content)

    async def _require_account(self, request: web.Request) -> BrowserLogin:
        """Refuse a browser that has only the class code, since the name is not yet its own."""
        browser = await self._door.require_login(request)
        if not browser.has_account:
            raise web.HTTPForbidden(text="Take your seat first.")
        return browser


async def _send_file(request: web.Request, name: str, content: bytes) -> web.StreamResponse:
    """Send a download in pieces, so that a slow client holds no copy of it."""
    disposition = f"attachment; filename*=UTF-8''{quote(name)}"
    response = web.StreamResponse(headers={"Content-Disposition": disposition})
    response.content_length = len(content)
    await response.prepare(request)
    connection = WebConnection.of(request)
    for start in range(0, len(content), _PIECE_BYTES):
        connection.restart_clock()  # A download may take as long as it keeps going.
        await response.write(content[start : start + _PIECE_BYTES])
    return response
