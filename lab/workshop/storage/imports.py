"""Adding handed-in work to a class's file. The server does it, or `class` while none runs."""

import secrets
import sqlite3
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

from lab.course.progress.database import read_events
from lab.course.progress.events import ATTEMPT_KINDS, Event, EventKind, Place
from lab.course.progress.learner_record import LearnerRecord
from lab.course.progress.tables import insert_events


class Submission(NamedTuple):
    """The checked attempts of one file, and the learner whom they are for."""

    learner: str
    attempts: Sequence[Event]
    part_counts: dict[Place, int]
    """Of each exercise that the attempts are at."""

    def as_message(self) -> list[object]:
        return [self.learner, self.attempts, list(self.part_counts.items())]

    @classmethod
    def from_message(cls, message: list[Any]) -> Self:
        learner, attempts, part_counts = message
        counts = {(lesson, page): count for (lesson, page), count in part_counts}
        return cls(learner, [Event.checked(fields) for fields in attempts], counts)


class Receipt(NamedTuple):
    """What an import has changed."""

    added: list[Event]
    shared_with: list[str]
    """The other learners whose history has some of the same work."""
    lowered: list[Place]
    """The exercises that were solved already, and now have a worse mark."""

    @classmethod
    def from_message(cls, message: list[Any]) -> Self:
        added, shared_with, lowered = message
        places = [(lesson, page) for lesson, page in lowered]
        return cls([Event(*fields) for fields in added], shared_with, places)


def store_submission(connection: sqlite3.Connection, submission: Submission) -> Receipt:
    """Add the attempts that the learner's history lacks, as self-reported: all of them or none."""
    learner = submission.learner
    now = time.time()
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        events = read_events(connection, learner=learner).values()
        history = [event for event in events if event.kind in ATTEMPT_KINDS]
        known_ids = {event.original_id for event in history}
        new = [event for event in submission.attempts if event.id not in known_ids]
        shared_with = _holders_of(connection, new)
        added = [_imported_copy(event, learner, now) for event in new]
        _note_last_parts(history, added, submission.part_counts)
        insert_events(connection, added)
    return Receipt(added, shared_with, _lowered_marks(history, added))


def _imported_copy(event: Event, learner: str, now: float) -> Event:
    """Copy an event under an id that no file can choose, so that it stands in nobody's way."""
    return event._replace(
        id=f"{event.id}/{secrets.token_hex(8)}",
        learner=learner,
        details=event.details | {"imported": now},
    )


def _holders_of(connection: sqlite3.Connection, events: Iterable[Event]) -> list[str]:
    """The learners who have any of these events, or an imported copy of one."""
    # "0" is the character after the slash. Unlike LIKE, a range is found through the index.
    query = "SELECT learner FROM event WHERE id >= :id AND id < :id || '0' AND learner != ''"
    rows = (row for event in events for row in connection.execute(query, {"id": event.id}))
    return sorted({learner for (learner,) in rows})


def _note_last_parts(
    history: list[Event], added: list[Event], part_counts: dict[Place, int]
) -> None:
    """Let an answer solve its exercise where the other parts were answered on another device."""
    answered: defaultdict[tuple[Place, int], set[int]] = defaultdict(set)
    for index, event in enumerate([*history, *added]):
        if event.kind == EventKind.ANSWER and event.details["correct"]:
            parts = answered[event.place, event.details.get("review", 0)]
            was_open = event.details.get("part", 0) not in parts
            parts.add(event.details.get("part", 0))
            if index >= len(history) and was_open and parts >= {*range(part_counts[event.place])}:
                event.details["solves"] = True


def _lowered_marks(history: list[Event], added: list[Event]) -> list[Place]:
    record = LearnerRecord("", "")
    for event in history:
        record.apply(event)
    earned = {place: record.marks[place] for place in record.solved}
    for event in added:
        record.apply(event)
    return sorted(place for place, mark in earned.items() if record.marks[place] > mark)
