"""What a workshop knows of each learner, as it follows from the class's history."""

from collections import defaultdict
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lab.course.progress import database
from lab.course.progress.events import ATTEMPT_KINDS, Event, EventKind, Place
from lab.course.progress.exercise_record import Mark, Standing

_ACTS_OF_A_LEARNER = (EventKind.VISIT, EventKind.LEAVE, EventKind.SETUP, *ATTEMPT_KINDS)
_BATCH = 2000
"""Events read at a time, since those of a term would fill much memory."""


class FirstAnswer(NamedTuple):
    text: str
    is_right: bool


@dataclass
class LearnerRecord:
    """A learner's place and results, as the lecturer sees them.

    Resetting a lesson changes nothing here: an answer once given has been given.
    """

    learner: str
    name: str
    place: Place | None = None
    """The page that they opened last."""
    arrived: float = 0.0
    """When the learner came to `place`."""
    has_left_page: bool = False
    """They have gone from `place` to the menu or the sandbox."""
    last_seen: float = 0.0
    """When they last did anything in a seat. It is 0 if they never have."""
    first_answers: dict[tuple[Place, int], FirstAnswer] = field(default_factory=dict)
    """By page and index of the part. Only those given in a seat, and not in a review."""
    misses: dict[Place, int] = field(default_factory=dict)
    """Wrong answers before the exercise was solved."""
    marks: dict[Place, Mark] = field(default_factory=dict)
    """The help taken before the exercise was solved."""
    solved: set[Place] = field(default_factory=set)
    solved_at: dict[Place, float] = field(default_factory=dict)
    """When each was first solved."""
    self_reported: set[Place] = field(default_factory=set)
    """Where the answers or the mark above come from a handed-in file, wholly or in part."""
    handed_in: set[Place] = field(default_factory=set)
    """Where there is any self-reported work, even if it only repeats what a seat saw."""
    attempt_count: int = 0
    """Of answers, hints and solutions. While it stays the same, so does the list of them."""
    has_code: bool = False
    has_come: bool = False
    """They have logged in. A code that was issued in advance does not count until it is used."""
    is_removed: bool = False
    former_names: set[str] = field(default_factory=set)
    """The keys that this history had before a rename."""
    real_name: str = ""
    """From the roster, where there is one that has names."""
    is_on_roster: bool = True
    """False for someone whom the class's roster does not list, or no longer."""
    _standings: defaultdict[Place, Standing] = field(default_factory=lambda: defaultdict(Standing))

    @property
    def open_page(self) -> Place | None:
        return None if self.has_left_page else self.place

    def apply(self, event: Event) -> None:
        """Take in the learner's next event."""
        place = event.place
        if event.kind in _ACTS_OF_A_LEARNER and not event.is_self_reported:
            self.last_seen = event.at
        match event.kind:
            case EventKind.VISIT:
                self.place = place
                self.arrived = event.at
                self.has_left_page = False
            case EventKind.LEAVE:
                self.has_left_page = True
            case EventKind.SEAT_CODE:
                self.has_code = True
                self.has_come = self.has_come or not event.details.get("unused")
                self.is_removed = False
            case EventKind.REMOVED:
                self.is_removed = True
            case EventKind.RENAMED:
                self.former_names.add(event.details["old"])
            case kind if kind in ATTEMPT_KINDS:
                self.attempt_count += 1
                if event.is_self_reported:
                    self.handed_in.add(place)
                elif kind == EventKind.ANSWER and not event.details.get("review"):
                    answer = FirstAnswer(event.details["answer"], event.details["correct"])
                    self.first_answers.setdefault((place, event.details.get("part", 0)), answer)
                if self._standings[place].is_affected_by(event):
                    self._apply_attempt(event)

    def _apply_attempt(self, event: Event) -> None:
        place = event.place
        standing = self._standings[place]
        mark_before = standing.mark
        standing.apply(event)
        self.marks[place] = standing.mark
        if event.is_self_reported and (place not in self.solved or standing.mark > mark_before):
            self.self_reported.add(place)
        if event.kind == EventKind.ANSWER:
            self.misses.setdefault(place, 0)
            if not event.details["correct"]:
                self.misses[place] += 1
        if standing.solved_at is not None:
            self.solved.add(place)
            self.solved_at[place] = standing.solved_at


class RecordReader:
    """Follows a class's file, and reads each of its events only once."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._records: dict[str, LearnerRecord] = {}
        self._identity: tuple[int, int] | None = None
        self._last_number = 0
        self._last_id = ""

    @property
    def removed(self) -> set[str]:
        """The learners that the last `read` left out, because they are removed from the class."""
        return {learner for learner, record in self._records.items() if record.is_removed}

    def read(self) -> list[LearnerRecord]:
        """Return the record of everyone with a seat code or handed-in work, by their names."""
        identity = database.file_identity(self._path)
        with closing(database.open_for_reading(self._path)) as connection:
            connection.execute("BEGIN")  # Both tables as they are at one moment.
            query = "SELECT 1 FROM event WHERE number = ? AND id = ?"
            has_last_read = connection.execute(query, (self._last_number, self._last_id)).fetchone()
            query = "SELECT 1 FROM event WHERE number > ? AND kind = ?"
            rename = connection.execute(query, (self._last_number, EventKind.RENAMED)).fetchone()
            was_repaired_or_restored = identity != self._identity or not has_last_read
            if rename or was_repaired_or_restored:
                self._records = {}
                self._last_number = 0
            seats = connection.execute("SELECT learner, name FROM seat").fetchall()
            self._identity = identity
            while events := database.read_events(connection, after=self._last_number, limit=_BATCH):
                for number, event in events.items():
                    self._record_of(event.learner).apply(event)
                    self._last_number = number
                    self._last_id = event.id
        for learner, name in seats:
            record = self._record_of(learner)
            record.name = name
            if not record.has_code:  # Its event was lost to damage.
                record.has_code = record.has_come = True
        learners = {learner for learner, _ in seats}
        learners |= {learner for learner, record in self._records.items() if record.handed_in}
        return [self._records[learner] for learner in sorted(learners - self.removed)]

    def attempts(self, learner: str) -> list[Event]:
        """Read one learner's answers, hints and solutions, in the order that they were stored."""
        with closing(database.open_for_reading(self._path)) as connection:
            history = database.read_events(connection, learner=learner)
        return [event for event in history.values() if event.kind in ATTEMPT_KINDS]

    def _record_of(self, learner: str) -> LearnerRecord:
        if learner not in self._records:
            self._records[learner] = LearnerRecord(learner, name=learner)
        return self._records[learner]
