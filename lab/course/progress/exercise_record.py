"""How a learner has got on with one exercise, as it follows from their history."""

import math
from dataclasses import dataclass, field
from enum import IntEnum

from lab.course.progress.events import Event, EventKind


class Mark(IntEnum):
    """How much help it took to solve an exercise. Each includes those before it."""

    FIRST_TRY = 0
    LATER_TRY = 1
    AFTER_HINTS = 2
    AFTER_SOLUTION = 3

    @property
    def words(self) -> str:
        """The mark as the screen says it."""
        return ("first try", "later try", "after hints", "after the solution")[self]


def help_shown_by(event: Event) -> Mark:
    """The best mark that is still possible after this event."""
    match event.kind:
        case EventKind.SOLUTION:
            return Mark.AFTER_SOLUTION
        case EventKind.HINT:
            return Mark.AFTER_HINTS
        case EventKind.ANSWER if not event.details["correct"]:
            return Mark.LATER_TRY
    return Mark.FIRST_TRY


def solves_exercise(event: Event) -> bool:
    """Whether it is the right answer to the last open part. Format 1 had only one."""
    is_right = event.kind == EventKind.ANSWER and event.details["correct"]
    return bool(is_right and event.details.get("solves", True))


@dataclass
class Standing:
    """The help that an exercise took until it was first solved, and when that was.

    Points follow from these, for the learner and the lecturer alike. A reset forgets neither.
    """

    mark: Mark = Mark.FIRST_TRY
    solved_at: float | None = None
    _answered_at: dict[tuple[int, int], float] = field(default_factory=dict)
    """When each part was first answered rightly, by its review and its index."""

    def is_affected_by(self, event: Event) -> bool:
        """Whether an event came before the exercise was solved, if that has been solved by now.

        Handed-in work arrives late, so it also counts by its date. Otherwise a solution that was
        looked up at home would be forgotten by giving the answer in a seat first.
        """
        return self.solved_at is None or (event.is_self_reported and event.done_at < self.solved_at)

    def apply(self, event: Event) -> None:
        """Take an answer, a hint or a solution into account."""
        if not self.is_affected_by(event):
            return
        self.mark = max(self.mark, help_shown_by(event))
        if not (event.kind == EventKind.ANSWER and event.details["correct"]):
            return
        review, part = event.details.get("review", 0), event.details.get("part", 0)
        earlier = self._answered_at.get((review, part), math.inf)
        self._answered_at[review, part] = min(earlier, event.done_at)
        if solves_exercise(event):
            # The part that arrives last may have been handed in, and be dated before the others.
            times = [at for (each, _), at in self._answered_at.items() if each == review]
            self.solved_at = max(event.done_at, *times)


@dataclass
class Round:
    """One go at an exercise with one set of numbers: the first, or a review."""

    answers: dict[int, str] = field(default_factory=dict)
    """The answer that completed each part, by the part's index."""
    hints: dict[int, int] = field(default_factory=dict)
    """How many hints of each part are open."""
    solutions: set[int] = field(default_factory=set)
    """The parts whose solution was looked up here, and not on another device."""
    is_solved: bool = False
    mark: Mark = Mark.FIRST_TRY

    def apply(self, event: Event) -> None:
        """Take an answer, a hint or a solution into account."""
        part = event.details.get("part", 0)
        if not self.is_solved:
            self.mark = max(self.mark, help_shown_by(event))
        match event.kind:
            case EventKind.ANSWER if event.details["correct"]:
                self.answers[part] = event.details["answer"]
                self.is_solved |= solves_exercise(event)
            case EventKind.HINT:
                self.hints[part] = max(self.hints.get(part, 0), event.details["count"])
            # Or a file could open a solution that waits for the deadline.
            case EventKind.SOLUTION if not event.is_self_reported:
                self.solutions.add(part)


@dataclass
class ExerciseRecord(Standing):
    """All the rounds at one exercise. Round 0 is on its page, and the others are reviews."""

    rounds: dict[int, Round] = field(default_factory=dict)

    @property
    def needs_review(self) -> bool:
        """Whether it was missed or looked up, and no review has since gone without help."""
        reviews = [go for number, go in self.rounds.items() if number]
        mastered = any(go.is_solved and go.mark == Mark.FIRST_TRY for go in reviews)
        return self.mark > Mark.FIRST_TRY and 0 in self.rounds and not mastered

    @property
    def next_review(self) -> int:
        """The round of the review that is unfinished, or else of a new one."""
        latest = max(self.rounds, default=0)
        return latest if latest and not self.rounds[latest].is_solved else latest + 1

    def apply(self, event: Event) -> None:
        """Take an answer, a hint or a solution into account."""
        self.rounds.setdefault(event.details.get("review", 0), Round()).apply(event)
        super().apply(event)

    def reset(self) -> None:
        """Start the page's own round again."""
        self.rounds.pop(0, None)
