"""A tab's websocket: it carries keys to a seat and frames back, and nothing else.

Binary messages are the seat's output. Text messages are JSON lists, whose first item is their kind:

    from the page   ["stdin", text], ["resize", {"width", "height"}], ["ping"], ["code kept"]
    to the page     ["seated", {"name", "code", "is_new"}], ["pong"],
                    ["farewell", {"text", "is_logged_in"}]

A socket that closes without a farewell is a line that has dropped.
"""

import asyncio
import json
import time
from contextlib import suppress

from aiohttp import WSMsgType, web

from lab.tui.terminal.downloads import BROWSER_ENVIRONMENT
from lab.workshop import limits
from lab.workshop.seats.protocol import SeatAssignment
from lab.workshop.seats.room import LINE_DROPPED, Room
from lab.workshop.seats.visit import Visit
from lab.workshop.storage.class_writer import DatabaseFailure
from lab.workshop.web.connection import WebConnection
from lab.workshop.web.logins import BrowserLogin, BrowserLogins

_ENVIRONMENT = {"TERM": "xterm-256color", "COLORTERM": "truecolor", **BROWSER_ENVIRONMENT}
_SEATED_ELSEWHERE = "You have logged in from somewhere else since the line dropped."
_NOT_UNDERSTOOD = "The lab did not understand your browser. Please reload the page."
_FAREWELL_SECONDS = 2
"""How long a page has to take its farewell."""


class SeatSocket:
    """Joins a websocket to a seat, and sends the farewell when the seat has ended."""

    def __init__(
        self,
        request: web.Request,
        room: Room,
        logins: BrowserLogins,
        browser: BrowserLogin,
        address: str,
    ) -> None:
        self._request = request
        self._connection = WebConnection.of(request)
        self._room = room
        self._logins = logins
        self._browser = browser
        self._tab = request.query.get("tab", "")
        self._visit = Visit(room, browser.login._replace(address=address), self._send)
        self._seat = self._visit.seat
        self._socket = web.WebSocketResponse(
            heartbeat=limits.KEEPALIVE_SECONDS * limits.KEEPALIVES_MISSED,
            max_msg_size=limits.RECEIVED_BURST_BYTES,
            compress=False,  # A few bytes must not unpack into many.
        )
        self._unsent: asyncio.Queue[bytes | str | None] = asyncio.Queue()
        self._unsent_bytes = 0
        self._is_holding_output = False

    async def serve(self) -> web.WebSocketResponse:
        """Answer the request, and return once the socket has closed."""
        query = self._request.query
        try:
            self._resize(int(query.get("width", 0)), int(query.get("height", 0)))
        except ValueError:
            raise web.HTTPBadRequest(text="The width and height must be whole numbers.") from None
        await self._socket.prepare(self._request)
        has_ended = asyncio.Event()
        self._room.start_session(self._run(has_ended))
        await has_ended.wait()
        return self._socket

    async def _run(self, has_ended: asyncio.Event) -> None:
        receiving = asyncio.create_task(self._receive())
        sending = asyncio.create_task(self._send_in_order())
        try:
            farewell = await self._occupy_seat()
            self._connection.restart_clock()
            if self._seat.is_login_void:
                self._logins.end(self._browser.token)
            if self._seat.farewell != LINE_DROPPED:
                is_logged_in = await self._is_logged_in()
                self._send_message("farewell", {"text": farewell, "is_logged_in": is_logged_in})
            self._unsent.put_nowait(None)
            _, unfinished = await asyncio.wait([sending], timeout=_FAREWELL_SECONDS)
            if unfinished:
                self._connection.disconnect()
        finally:
            receiving.cancel()
            sending.cancel()
            has_ended.set()

    async def _occupy_seat(self) -> str:
        """Take a seat, wait until it ends, and return the farewell."""
        if "resume" in self._request.query and self._is_seated_elsewhere():
            return _SEATED_ELSEWHERE  # A tab that reconnects by itself takes no seat away.
        self._browser.tabs[self._seat] = self._tab
        try:
            return await self._visit.run(_ENVIRONMENT, self._on_seated)
        finally:
            del self._browser.tabs[self._seat]
            self._browser.used_at = time.monotonic()

    def _is_seated_elsewhere(self) -> bool:
        seat = self._room.seats.get(self._browser.login.learner)
        return bool(seat and not seat.is_leaving and self._browser.tabs.get(seat) != self._tab)

    def _on_seated(self, assignment: SeatAssignment) -> None:
        self._connection.stop_clock()
        browser = self._browser
        browser.login = browser.login._replace(code=assignment.code)
        browser.has_account = True
        browser.has_new_code |= assignment.is_new
        details = {"name": assignment.name, "code": assignment.code, "is_new": browser.has_new_code}
        self._send_message("seated", details)

    async def _is_logged_in(self) -> bool:
        try:
            return await self._logins.find(self._browser.token) is not None
        except DatabaseFailure:
            return True

    async def _receive(self) -> None:
        try:
            with suppress(ConnectionError):
                async for message in self._socket:
                    if message.type is WSMsgType.ERROR:
                        break
                    if not (message.type is WSMsgType.TEXT and self._obey(message.data)):
                        self._seat.dismiss(_NOT_UNDERSTOOD)
        finally:
            self._seat.dismiss(LINE_DROPPED)

    def _obey(self, text: str) -> bool:
        """Do what the page asks. False if that is nothing that a page would ask."""
        try:
            message = json.loads(text)
        except (ValueError, RecursionError):
            return False
        match message:
            case ["stdin", str(keys)]:
                self._visit.type_keys(keys.encode(errors="replace"))
            case ["resize", {"width": int(columns), "height": int(rows)}]:
                self._resize(columns, rows)
            case ["ping"]:
                self._send_message("pong")
            case ["code kept"]:
                self._browser.has_new_code = False
            case _:
                return False
        return True

    def _resize(self, columns: int, rows: int) -> None:
        self._seat.resize(max(columns, 80), max(rows, 24))

    def _send_message(self, *message: object) -> None:
        self._send(json.dumps(message))

    def _send(self, message: bytes | str) -> None:
        """Queue a message. The seat waits while the page is far behind."""
        self._unsent.put_nowait(message)
        self._unsent_bytes += len(message)
        if self._unsent_bytes > limits.UNSENT_BYTES_TO_DROP:
            self._connection.disconnect()
        elif self._unsent_bytes > limits.UNSENT_BYTES_TO_PAUSE:
            self._is_holding_output = True
            self._seat.hold_output(True)

    async def _send_in_order(self) -> None:
        """Send what is queued, up to a None, and then close the socket."""
        while (message := await self._unsent.get()) is not None:
            with suppress(ConnectionError):  # The rest is discarded, so that the seat can end.
                if isinstance(message, str):
                    await self._socket.send_str(message)
                else:
                    await self._socket.send_bytes(message)
            self._unsent_bytes -= len(message)
            if self._is_holding_output and not self._unsent_bytes:
                self._is_holding_output = False
                self._seat.hold_output(False)
        await self._socket.close()
