"""The entries of a learner's history. Progress is whatever follows from them, in their order."""

import math
import time
import uuid
from collections import Counter
from collections.abc import Iterable
from enum import StrEnum
from typing import Any, NamedTuple, Self

Place = tuple[str, str]
"""A lesson's name and a page's id."""
NOWHERE: Place = ("", "")


class EventKind(StrEnum):
    """What happened. The values are stored, and a reader skips any that it does not know."""

    VISIT = "visit"
    LEAVE = "leave"
    """From a page to the menu or the sandbox."""
    ANSWER = "answer"
    """To the `part` of an exercise. `solves` is false while another part is still open."""
    HINT = "hint"
    """`count` of the part's hints are open. It is 0 where the help came from the page's notes."""
    SOLUTION = "solution"
    """Looked up. These three have a `review` above 0 when they belong to one."""
    RESET = "reset"
    """Of a whole lesson, so the page is empty."""
    SETUP = "setup"
    SEAT_CODE = "seat-code"
    """A workshop issued one. It repeats the row of the table `seat`, in case that is damaged.

    It is `unused` if it was issued in advance, and is then repeated at the first login.
    """
    REMOVED = "removed"
    """From a class, until the next seat code."""
    RENAMED = "renamed"
    """The events with these `numbers` belonged to the learner `old`."""


ATTEMPT_KINDS = (EventKind.ANSWER, EventKind.HINT, EventKind.SOLUTION)
"""The work on exercises: all that a mark follows from, and all that can be handed in."""
ACCOUNT_KINDS = (EventKind.SEAT_CODE, EventKind.REMOVED, EventKind.RENAMED)
"""What a workshop records about a name. A seat may send none of these."""

_OPTIONAL_DETAILS: dict[str, type] = {"part": int, "review": int, "imported": float}
_REQUIRED_DETAILS: dict[str, dict[str, type]] = {
    EventKind.ANSWER: {"answer": str, "correct": bool},
    EventKind.HINT: {"count": int},
    EventKind.SETUP: {"name": str, "json": str},
    EventKind.SEAT_CODE: {"name": str, "salt": str, "digest": str},
    EventKind.RENAMED: {"old": str, "numbers": list},
}


class Event(NamedTuple):
    """One thing that a learner did. Once stored, only a rename changes it."""

    id: str
    """Unique in the world, so that storing an event twice changes nothing."""
    learner: str
    """Empty in self-study."""
    kind: str
    at: float
    """Seconds since 1970. It does not order events, since a clock can be set back."""
    lesson: str
    page: str
    details: dict[str, Any]

    @classmethod
    def now(cls, learner: str, kind: EventKind, place: Place = NOWHERE, **details: object) -> Self:
        """Make a new event, with an id of its own and the present time."""
        return cls(uuid.uuid4().hex, learner, kind, time.time(), *place, details)

    @classmethod
    def checked(cls, fields: Iterable[Any]) -> Self:
        """Make an event of fields from a file or a socket. Raises ValueError if they are none."""
        values = tuple(fields)
        if tuple(map(type, values)) == (str, str, str, float, str, str, dict):
            event = cls._make(values)
            # Either of these would make SQLite refuse the whole group that the event is in.
            f"{event.id}{event.learner}{event.kind}{event.lesson}{event.page}".encode()
            if math.isfinite(event.at) and event._has_required_details():
                return event
        raise ValueError("malformed event")

    @property
    def place(self) -> Place:
        return self.lesson, self.page

    @property
    def is_self_reported(self) -> bool:
        """Whether it came in a handed-in file, so that its verdict and time are the learner's."""
        return "imported" in self.details

    @property
    def imported_at(self) -> float | None:
        """When a self-reported event reached the class, by the lecturer's clock."""
        return self.details.get("imported")

    @property
    def done_at(self) -> float:
        """The time that decides lateness: `at`, but never after the event was imported."""
        return self.at if self.imported_at is None else min(self.at, self.imported_at)

    @property
    def original_id(self) -> str:
        """Its id where it happened. An imported copy has that, a slash and a suffix of its own."""
        return self.id.partition("/")[0]

    def _has_required_details(self) -> bool:
        details = self.details  # Plain loops, since a term has 500,000 events to check.
        for key, type_ in _REQUIRED_DETAILS.get(self.kind, {}).items():
            if not isinstance(details.get(key), type_):
                return False
        for key, type_ in _OPTIONAL_DETAILS.items():
            if key in details and not isinstance(details[key], type_):
                return False
        return True


def describe_events(events: Iterable[Event]) -> str:
    """Say to a learner what these hold, as in "2 answers and your place"."""
    counts = Counter(event.kind for event in events)
    nouns = {EventKind.ANSWER: "answer", EventKind.SETUP: "set-up", EventKind.RESET: "reset"}
    parts = [count_with_noun(counts[kind], noun) for kind, noun in nouns.items() if kind in counts]
    if counts.keys() - nouns.keys():
        parts.append("your place")
    return " and ".join(parts)


def count_with_noun(count: int, noun: str) -> str:
    """Word a count, as in "1 answer" and "2 answers"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
