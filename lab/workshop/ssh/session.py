"""A learner's SSH session: it carries keys to a seat and frames back, and nothing else."""

import logging
from collections.abc import Callable

import asyncssh

from lab.text.terminal_types import can_move_cursor
from lab.workshop import limits
from lab.workshop.auth.authenticator import Login
from lab.workshop.seats.room import LINE_DROPPED, Room
from lab.workshop.seats.visit import Visit

log = logging.getLogger(__name__)

# What the app turns off when it ends by itself: synchronised output, mouse, paste, focus and size
# reports and the keyboard protocol. Then colours, wrapping, the main screen and the cursor.
_RESTORE_TERMINAL = (
    "".join(f"\x1b[?{mode}l" for mode in (2026, 1000, 1003, 1006, 1015, 1016, 2004, 1004, 2048))
    + "\x1b[<u\x1b[0m\x1b[?7h\x1b[?1049l\x1b[?25h"
).encode()
_NEEDS_A_TERMINAL = "The lab needs a terminal. Connect with ssh -t, and a TERM other than dumb."


class SshSession(asyncssh.SSHServerSession[bytes]):
    """Joins an SSH channel to a seat, and writes the farewell when the seat has ended."""

    def __init__(
        self, room: Room, login: Login, on_seated: Callable[[], None], on_ended: Callable[[], None]
    ) -> None:
        self._room = room
        self._login = login
        self._on_seated = on_seated
        self._on_ended = on_ended
        self._visit = Visit(room, login, self._write)
        self._seat = self._visit.seat

    def connection_made(self, chan: asyncssh.SSHServerChannel[bytes]) -> None:
        self._channel = chan
        chan.set_write_buffer_limits(limits.UNSENT_BYTES_TO_PAUSE)

    def shell_requested(self) -> bool:
        return True

    def session_started(self) -> None:
        self._room.start_session(self._run())

    def data_received(self, data: bytes, datatype: int | None) -> None:
        self._visit.type_keys(data)

    def eof_received(self) -> bool:
        return True  # The client still reads.

    def terminal_size_changed(self, width: int, height: int, pixwidth: int, pixheight: int) -> None:
        self._seat.resize(width, height)

    def pause_writing(self) -> None:
        self._seat.hold_output(True)

    def resume_writing(self) -> None:
        self._seat.hold_output(False)

    def connection_lost(self, exc: Exception | None) -> None:
        self._seat.dismiss(LINE_DROPPED)

    async def _run(self) -> None:
        """Serve the session, and end it with a farewell whatever happens."""
        terminal_type = self._channel.get_terminal_type()
        if terminal_type is None or not can_move_cursor(terminal_type):
            farewell = _NEEDS_A_TERMINAL
            log.info("%r was refused: %s", self._login.name, farewell)
        else:
            farewell = await self._occupy_seat()
        self._write(f"{farewell}\n".replace("\n", "\r\n").encode())
        self._channel.exit(0 if self._seat.finished else 1)

    async def _occupy_seat(self) -> str:
        """Take a seat, wait until it ends, and return the farewell."""
        columns, rows, _, _ = self._channel.get_terminal_size()
        self._seat.resize(columns, rows)
        farewell = await self._visit.run(self._environment(), lambda _: self._on_seated())
        assignment = self._visit.assignment
        if not assignment:
            return farewell
        self._on_ended()
        if not self._seat.finished:
            self._write(_RESTORE_TERMINAL)
        if not self._seat.is_login_void:
            farewell += (
                f"\nTo come back as {assignment.name}, use your seat code: {assignment.code}"
            )
        return farewell

    def _environment(self) -> dict[str, str]:
        """Choose the seat's variables by the client's, none of whose own text gets in."""
        sent = self._channel.get_environment_bytes()
        is_linux_console = self._channel.get_terminal_type() == "linux"
        chosen = {"TERM": "linux" if is_linux_console else "xterm-256color"}
        if sent.get(b"COLORTERM") in (b"truecolor", b"24bit"):
            chosen["COLORTERM"] = "truecolor"
        if sent.get(b"NO_COLOR"):
            chosen["NO_COLOR"] = "1"
        return chosen

    def _write(self, data: bytes) -> None:
        if not self._channel.is_closing():
            self._channel.write(data)
