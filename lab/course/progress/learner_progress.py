"""One learner's place, answers and set-ups, as they follow from their history."""

import getpass
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from lab.course.progress.events import NOWHERE, Event, EventKind, Place, describe_events
from lab.course.progress.exercise_record import ExerciseRecord, Round, solves_exercise
from lab.course.progress.saver import Saver

OVERDUE_SECONDS = 3.0
"""After this long the learner is told that a save has not happened yet."""


class Progress:
    """One learner's progress. A change shows here at once, and `saver` takes it to the disk."""

    def __init__(self, history: Iterable[Event], saver: Saver, learner: str = "") -> None:
        self.saver = saver
        self.learner = learner
        self.visits: list[Place] = []
        """Oldest first."""
        self.attempted: set[Place] = set()
        self.solved: set[Place] = set()
        self.exercises: defaultdict[Place, ExerciseRecord] = defaultdict(ExerciseRecord)
        self.setups: dict[str, str] = {}
        """The sandbox's set-ups by name, as JSON."""
        self.open_page: Place | None = None
        """None in the menu and the sandbox."""
        self._solved_by: dict[Place, Event] = {}
        self._first_name = ""
        """Empty unless the learner has been renamed."""
        for event in history:
            self._apply(event)

    @property
    def warning(self) -> str:
        """What the learner has to be told about saving, if anything."""
        unsaved = self.saver.unsaved
        failure = self.saver.failure
        if not (unsaved and self._is_failing_or_overdue):
            return self.saver.notice
        cause = f"Cannot save your progress: {failure}" if failure else "Saving is slow"
        return f"{cause}. Not saved yet: {describe_events(unsaved)}. The lab keeps trying."

    @property
    def being_saved(self) -> set[Place]:
        """The pages whose verdict is held back: their answer is unsaved, and no warning says so."""
        if self._is_failing_or_overdue:
            return set()
        return {event.place for event in self.saver.unsaved if event.kind == EventKind.ANSWER}

    @property
    def shown_solved(self) -> set[Place]:
        """`solved`, without what only an answer that is held back has solved."""
        if self._is_failing_or_overdue:
            return self.solved
        held_back = {
            place for place, event in self._solved_by.items() if not self.saver.is_saved(event)
        }
        return self.solved - held_back

    @property
    def name_for_draws(self) -> str:
        """The name that this learner's numbers follow from: their first, or their account's."""
        with suppress(OSError, KeyError, ImportError):  # An account may have no name.
            return self._first_name or self.learner or getpass.getuser()
        return ""

    def round_of(self, place: Place, review: int = 0) -> Round:
        """What has been answered and opened in one go at an exercise."""
        return self.exercises[place].rounds.get(review, Round())

    def has_started(self, place: Place) -> bool:
        """Whether an exercise has had an answer or a hint since its lesson was last reset."""
        return 0 in self.exercises[place].rounds

    def last_page(self, lesson: str) -> str | None:
        """The id of the page of this lesson that was visited last, if any was."""
        return next((page for name, page in reversed(self.visits) if name == lesson), None)

    def visit(self, place: Place) -> None:
        self.open_page = place
        self.record(EventKind.VISIT, place)

    def leave_page(self) -> None:
        """Note that the learner has gone to the menu or the sandbox."""
        place = self.open_page
        if place:
            self.open_page = None
            self.record(EventKind.LEAVE, place)

    def attempt(self, place: Place, answer: str, correct: bool) -> None:
        """Record an answer to the exercise at `place`."""
        self.record(EventKind.ANSWER, place, answer=answer, correct=bool(correct))

    def keep_setup(self, name: str, json: str) -> Event:
        """Store a set-up. Returns the event, for asking `saver` whether it is on disk."""
        return self.record(EventKind.SETUP, NOWHERE, name=name, json=json)

    def reset(self, lesson: str) -> None:
        """Start a lesson afresh. Its answers stay in the history."""
        self.record(EventKind.RESET, (lesson, ""))

    @property
    def _is_failing_or_overdue(self) -> bool:
        return bool(self.saver.failure) or self.saver.seconds_waited >= OVERDUE_SECONDS

    def record(self, kind: EventKind, place: Place, **details: object) -> Event:
        """Add an event to the history."""
        event = Event.now(self.learner, kind, place, **details)
        self._apply(event)
        self.saver.submit(event)
        return event

    def take_in(self, events: Iterable[Event]) -> None:
        """Add events that someone else has stored, as the lecturer does with handed-in work."""
        for event in events:
            self._apply(event)

    def _apply(self, event: Event) -> None:
        match event.kind:
            case EventKind.VISIT:
                if event.place in self.visits:
                    self.visits.remove(event.place)
                self.visits.append(event.place)
            case EventKind.ANSWER:
                self.attempted.add(event.place)
                self.exercises[event.place].apply(event)
                if solves_exercise(event) and event.place not in self.solved:
                    self.solved.add(event.place)
                    self._solved_by[event.place] = event
            case EventKind.HINT | EventKind.SOLUTION:
                self.exercises[event.place].apply(event)
            case EventKind.SETUP:
                self.setups[event.details["name"]] = event.details["json"]
            case EventKind.RESET:
                self._forget(event.lesson)
            case EventKind.RENAMED:
                self._first_name = self._first_name or event.details["old"]

    def _forget(self, lesson: str) -> None:
        self.visits = [(name, page) for name, page in self.visits if name != lesson]
        self.attempted = {(name, page) for name, page in self.attempted if name != lesson}
        self.solved &= self.attempted
        for (name, _), exercise in self.exercises.items():
            if name == lesson:
                exercise.reset()
