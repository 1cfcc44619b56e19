"""What the gateway and a seat say to each other, a line at a time over a socket pair.

The gateway sends JSON: an assignment, then the lecturer's messages and which events are on disk.
It closes its side to end the seat. The seat's side is also its standard error: a line is for the
log, unless it is `SAVE` and an event, `STARTED`, `CODE_NOTED` or `FINISHED`, or else `FOLLOWING` or
`NOT_FOLLOWING`, with which it replies to each invitation and reports each change.
"""

import json
from collections.abc import Sequence
from typing import NamedTuple, Self

from lab.course.progress.events import Event

SAVE = b"\x1esave "
STARTED = b"\x1estarted"
CODE_NOTED = b"\x1ecode noted"
FINISHED = b"\x1efinished"
FOLLOWING = b"\x1efollowing"
NOT_FOLLOWING = b"\x1enot following"


class SeatAssignment(NamedTuple):
    """Whom a new seat's process serves: the first thing that the gateway sends it."""

    name: str
    code: str
    is_new: bool
    """The code has just been issued, so the learner is shown the welcome."""
    environment: dict[str, str]
    history: Sequence[Event] = ()
    unsaved: Sequence[Event] = ()
    """The part of `history` that the gateway is still trying to save."""

    @classmethod
    def from_line(cls, line: bytes) -> Self:
        name, code, is_new, environment, *event_lists = json.loads(line)
        history, unsaved = ([Event(*fields) for fields in events] for events in event_lists)
        return cls(name, code, is_new, environment, history, unsaved)
