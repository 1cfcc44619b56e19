"""The gateway's end of a seat: its pty, and the link to its process."""

import asyncio
import logging
import os
import socket
import termios
import tty
from collections.abc import Callable
from contextlib import ExitStack, suppress

from lab.text.spans import printable
from lab.workshop import limits
from lab.workshop.json_lines import json_line
from lab.workshop.seats.fork_client import ForkClient
from lab.workshop.seats.protocol import (
    CODE_NOTED,
    FINISHED,
    FOLLOWING,
    NOT_FOLLOWING,
    SAVE,
    STARTED,
    SeatAssignment,
)

log = logging.getLogger(__name__)

FAULT_MESSAGE = "Sorry, the lab ran into a fault. Please connect again."
GRACE_SECONDS = 3
"""How long a dismissed seat has to end by itself, before it is hung up on."""
_READ_BYTES = 65_536
_LOGGED_BYTES = 20_000
"""Of the end of a failed seat's standard error."""


class Seat(asyncio.Protocol):
    """Carries keys to one learner's process, its frames to `show` and its events to `save`.

    Closing the pty hangs up on the process, so it ends even if the gateway is killed.
    """

    def __init__(self, show: Callable[[bytes], None], save: Callable[[bytes], None]) -> None:
        self.ended = asyncio.Event()
        self.finished = False
        """The app ended in good order, and has put the learner's terminal back as it was."""
        self.is_login_void = False
        """It was ended because its name and code no longer get in."""
        self.code_noted = False
        """A new learner has gone on from the welcome."""
        self.on_started: Callable[[], object] = lambda: None
        """Called once the process has drawn its first frame."""
        self.on_lecture_reply: Callable[[bool], object] = lambda is_following: None
        self._show = show
        self._save = save
        self._loop = asyncio.get_running_loop()
        self._name = ""
        self._dismissal = ""
        """Why the gateway has ended the seat, if it has."""
        self._size = limits.window_size(0, 0)
        self._pty: int | None = None
        self._link: asyncio.Transport | None = None
        self._unwritten_keys = bytearray()
        self._unfinished_line = b""
        self._error_output = b""

    @property
    def is_leaving(self) -> bool:
        return bool(self._dismissal) or self.ended.is_set()

    @property
    def farewell(self) -> str:
        """Why the seat ended. Empty if the learner quit."""
        if self._dismissal:
            return self._dismissal
        return "" if self.finished else FAULT_MESSAGE

    async def start(self, fork_client: ForkClient, assignment: SeatAssignment) -> None:
        """Make the pty and the link, and have the process forked."""
        self._name = assignment.name
        with ExitStack() as seats_ends:
            self._pty, terminal = os.openpty()
            seats_ends.callback(os.close, terminal)
            _pass_keys_through(terminal)
            os.set_blocking(self._pty, False)
            self.resize(*self._size)
            self._socket, link = socket.socketpair()
            seats_ends.enter_context(link)
            self._link, _ = await self._loop.create_connection(lambda: self, sock=self._socket)
            self.send(assignment)
            await fork_client.fork(terminal, link.fileno())
        self.hold_output(False)
        self._write_keys()
        if self._dismissal:
            self._ask_to_end()

    def send(self, message: object) -> bool:
        """Send a message over the link. False if the seat is not there to get it."""
        if not self._link or self.is_leaving:
            return False
        self._link.write(json_line(message))
        return True

    def type_keys(self, keys: bytes) -> bool:
        """Pass keys on to the pty. False if the seat is too far behind to take more."""
        if len(self._unwritten_keys) > limits.TYPED_BURST_BYTES:
            return False
        self._unwritten_keys += keys
        self._write_keys()
        return True

    def resize(self, columns: int, rows: int) -> None:
        columns, rows = limits.window_size(columns, rows)
        self._size = (columns, rows)
        if self._pty is not None:
            termios.tcsetwinsize(self._pty, (rows, columns))

    def hold_output(self, hold: bool) -> None:
        """Stop or resume reading the pty. The process waits once that is full."""
        if self._pty is None:
            return
        if hold:
            self._loop.remove_reader(self._pty)
        else:
            self._loop.add_reader(self._pty, self._read_output)

    def dismiss(self, reason: str) -> None:
        """Ask the process to end, with a reason for the farewell."""
        if not self.is_leaving:
            self._dismissal = reason
            self._ask_to_end()

    def close(self) -> None:
        self._hang_up()
        if self._link:
            self._link.abort()
        self.ended.set()

    def data_received(self, data: bytes) -> None:
        *lines, self._unfinished_line = (self._unfinished_line + data).split(b"\n")
        self._unfinished_line = self._unfinished_line[: limits.LONGEST_LINE_BYTES]
        for line in lines:
            self._line_received(line)

    def connection_lost(self, exc: Exception | None) -> None:
        """Read what the process left when it ended, and log it if it failed."""
        while self._read_output():
            pass
        # If it was a write that found the seat gone, the seat's last events are still unread.
        with suppress(OSError):
            while data := self._socket.recv(_READ_BYTES):
                self.data_received(data)
        self.data_received(b"\n")
        error_output = self._error_output.decode(errors="replace").strip()
        if error_output or not (self.finished or self._dismissal):
            log.error(
                "the seat of %r failed\n%s", self._name, printable(error_output or "It was killed.")
            )
        self.close()

    def _line_received(self, line: bytes) -> None:
        if line.startswith(SAVE):
            self._save(line.removeprefix(SAVE))
        elif line == STARTED:
            self.on_started()
        elif line == CODE_NOTED:
            self.code_noted = True
        elif line in (FOLLOWING, NOT_FOLLOWING):
            self.on_lecture_reply(line == FOLLOWING)
        elif line == FINISHED:
            self.finished = True
        elif line:
            self._error_output = (self._error_output + line + b"\n")[-_LOGGED_BYTES:]

    def _ask_to_end(self) -> None:
        if self._link:
            with suppress(OSError):  # It may be ending already.
                self._link.write_eof()
            self._loop.call_later(GRACE_SECONDS, self._hang_up)

    def _hang_up(self) -> None:
        if self._pty is not None:
            self._loop.remove_reader(self._pty)
            self._loop.remove_writer(self._pty)
            os.close(self._pty)
            self._pty = None

    def _read_output(self) -> bool:
        """Pass one chunk from the pty to `show`, and return whether there was one."""
        if self._pty is None:
            return False
        try:
            output = os.read(self._pty, _READ_BYTES)
        except BlockingIOError:
            return False
        except OSError:  # How Linux says that the other side is closed.
            output = b""
        if output:
            self._show(output)
        else:
            self._hang_up()
        return bool(output)

    def _write_keys(self) -> None:
        if self._pty is None:
            return
        try:
            written = os.write(self._pty, self._unwritten_keys)
            del self._unwritten_keys[:written]
        except BlockingIOError:
            pass
        except OSError:
            self._unwritten_keys.clear()
        if self._unwritten_keys:
            self._loop.add_writer(self._pty, self._write_keys)
        else:
            self._loop.remove_writer(self._pty)


def _pass_keys_through(terminal: int) -> None:
    """Make the input raw, so that early keys are neither echoed nor taken for signals."""
    output = termios.tcgetattr(terminal)[tty.OFLAG]
    tty.setraw(terminal)
    modes = termios.tcgetattr(terminal)
    modes[tty.OFLAG] = output
    termios.tcsetattr(terminal, termios.TCSANOW, modes)
