"""Inside a seat's process: its end of the link, over which it saves and hears the lecturer."""

import json
import socket
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from lab.course.progress.events import Event
from lab.course.progress.saver import Saver
from lab.workshop.json_lines import json_line
from lab.workshop.seats.protocol import (
    CODE_NOTED,
    FOLLOWING,
    NOT_FOLLOWING,
    SAVE,
    STARTED,
    SeatAssignment,
)


class GatewayLink(Saver):
    """A saver that leaves the writing to the gateway, and hears what it has committed."""

    def __init__(self, link: socket.socket) -> None:
        super().__init__()
        self._link = link
        self._lines = link.makefile("rb")

    def read_assignment(self) -> SeatAssignment | None:
        """Wait for the gateway's first line. None if it has hung up."""
        line = self._lines.readline()
        if not line:
            return None
        assignment = SeatAssignment.from_line(line)
        for event in assignment.unsaved:
            self.mark_unsaved(event)
        return assignment

    def lecturer_messages(self) -> Iterator[dict[str, Any]]:
        """Yield the lecturer's messages until the gateway hangs up, and note what it has saved."""
        with suppress(ConnectionError):
            for line in self._lines:
                match json.loads(line):
                    case {"saved": list(event_ids), "failure": str(failure)}:
                        self.confirm(event_ids, failure)
                    case message:
                        yield message

    def report_started(self) -> None:
        self._send(STARTED + b"\n")

    def report_code_noted(self) -> None:
        self._send(CODE_NOTED + b"\n")

    def report_following(self, is_following: bool) -> None:
        self._send((FOLLOWING if is_following else NOT_FOLLOWING) + b"\n")

    def _dispatch(self, event: Event) -> None:
        # Sent before the screen can show it, so the gateway knows of all that the learner has seen.
        self._send(SAVE + json_line(event))

    def _send(self, line: bytes) -> None:
        try:
            self._link.sendall(b"\n" + line)  # Standard error may have left a line unfinished.
        except OSError:
            self.confirm([], failure="the server has gone")
