"""A learner at one exercise: their numbers, the part that is open, and what they have seen."""

import copy
from collections.abc import Iterator
from string import ascii_uppercase
from typing import NamedTuple

from lab.course.lessons.exercises.exercise import Exercise
from lab.course.lessons.exercises.parts import (
    Choice,
    Choose,
    Code,
    Part,
    Predict,
    SupplyLine,
    Tune,
    Verdict,
)
from lab.course.lessons.prose import fill, unmarked
from lab.course.lessons.variables import with_numbers
from lab.course.progress.events import EventKind, Place
from lab.course.progress.exercise_record import Round
from lab.course.progress.learner_progress import Progress
from lab.course.timetable import Timetable
from lab.errors import LabError
from lab.expressions.evaluate import Scope


class Passage(NamedTuple):
    """A piece of a page's text. `role` says how to set it."""

    role: str
    text: str
    letter: str = ""
    """Of a choice."""


class ExerciseSession:
    """One visit to an exercise.

    Everything done here is recorded in `progress`, and is there again on the next visit.

    `review` counts the reviews from 1, and is 0 on the exercise's own page. With `afresh` the
    exercise starts as if it had never been seen, though the record keeps what it knows.
    A `timetable` may keep the solutions back, and say that the work is late.
    """

    def __init__(
        self,
        exercise: Exercise,
        place: Place,
        progress: Progress,
        *,
        review: int = 0,
        afresh: bool = False,
        timetable: Timetable | None = None,
    ) -> None:
        self._timetable = timetable or Timetable()
        self.exercise, self.place, self.progress, self.review = exercise, place, progress, review
        self.draw = exercise.draw("/".join([progress.name_for_draws, *place]), review)
        self.last_verdict: Verdict | None = None
        self._last_judged = 0
        self._predicted: set[int] = set()
        self._round = Round() if afresh else copy.deepcopy(progress.round_of(place, review))

    @property
    def is_solved(self) -> bool:
        """Whether no part is open."""
        return self.index is None

    @property
    def index(self) -> int | None:
        """The index of the first part that is still open."""
        return next(iter(self._open_indices()), None)

    @property
    def part(self) -> Part | None:
        """The part to answer now."""
        return None if self.index is None else self.exercise.parts[self.index]

    @property
    def shows_solution(self) -> bool:
        """Whether the open part's solution has been looked up."""
        return self.index in self._round.solutions

    @property
    def has_more_help(self) -> bool:
        """Whether a hint or the solution of the open part is still unseen."""
        if self.index is None or self.shows_solution:
            return False
        part = self.exercise.parts[self.index]
        has_solution = part.is_graded and not self.solutions_come
        return has_solution or self._round.hints.get(self.index, 0) < len(part.hints)

    @property
    def solutions_come(self) -> str:
        """When, in words, if the solutions wait for a deadline. Otherwise it is empty."""
        return self._timetable.solutions_come(self.place[0])

    @property
    def must_not_be_given_away(self) -> bool:
        """Whether the solutions wait while a part is unsolved. Code is set by the notes."""
        is_open = self.part is not None and not isinstance(self.part, Code)
        return is_open and bool(self.solutions_come) and self.place not in self.progress.solved

    @property
    def hidden_runs(self) -> tuple[str, ...]:
        """The runs that would give an open part away."""
        return tuple(key for part in self._guarded_parts() for key in part.hide)

    @property
    def waiting(self) -> set[str]:
        """The knobs that would give an open part away, and "steps" and "derivation" if they do."""
        return {name for part in self._guarded_parts() for name in part.wait}

    @property
    def missing_line(self) -> int | None:
        """The index of the derivation's first line that the learner has yet to supply."""
        lines = (part.line_index for part in self._guarded_parts() if isinstance(part, SupplyLine))
        return next(lines, None)

    def scope(self, page_scope: Scope) -> Scope:
        """The page's values, with this learner's numbers."""
        return with_numbers(page_scope, self.draw.numbers)

    def lettered_choices(self) -> dict[str, int]:
        """The open part's choices in the order shown: each letter, and the index of its choice."""
        order = self.draw.choice_orders.get(-1 if self.index is None else self.index, ())
        return dict(zip(ascii_uppercase, order, strict=False))

    def answer(self, text: str, page_scope: Scope) -> Verdict:
        """Judge and record an answer to the open part: a letter, a number or a formula.

        Raises LabError for what is no answer at all.
        """
        assert self.index is not None
        part, scope = self.exercise.parts[self.index], self.scope(page_scope)
        if self._last_judged == self.index:
            self.last_verdict = None  # Or it would seem to be the verdict on this text.
        if isinstance(part, Choose):
            text = str(self._chosen(part, text, scope) + 1)
        verdict = part.judge(text, scope)
        # The reply speaks of what was judged, however the knobs move on.
        judged = verdict._replace(reply=fill(verdict.reply, scope, strict=False))
        self.record_answer(self.index, text, judged)
        return verdict

    def record_answer(self, index: int, text: str, verdict: Verdict) -> None:
        """Record a verdict on one part. Code is judged elsewhere, and comes here directly."""
        part = self.exercise.parts[index]
        self.last_verdict, self._last_judged = verdict, index
        if isinstance(part, Predict):
            self._predicted.add(index)
        completes = verdict.correct or not part.is_graded
        solves = completes and not set(self._open_indices()) - {index}
        self._record(EventKind.ANSWER, index, answer=text, correct=completes, solves=solves)

    def show_more_help(self) -> None:
        """Open the next hint, or after the last one the solution."""
        if self.part is None or self.index is None or not self.has_more_help:
            return
        count = self._round.hints.get(self.index, 0) + 1
        if count <= len(self.part.hints):
            self._record(EventKind.HINT, self.index, count=count)
        else:
            self._record(EventKind.SOLUTION, self.index)

    def record_reading_notes(self) -> None:
        """Record help on each line still to supply. A count of 0 opens none of its hints."""
        for index in self._open_indices():
            was_helped = index in self._round.hints or index in self._round.solutions
            if isinstance(self.exercise.parts[index], SupplyLine) and not was_helped:
                self._record(EventKind.HINT, index, count=0)

    def passages(self) -> Iterator[Passage]:
        """The exercise's text so far. Passages hold live values, still to be filled in."""
        for index in range(len(self.exercise.parts)):
            yield from self.passages_of(index)
            if index == self.index or self._is_being_saved(index):
                return
        yield Passage("cue", self._how_it_was_solved())

    def passages_of(self, index: int) -> Iterator[Passage]:
        """The text of one part."""
        if self._is_being_saved(index):
            yield from (
                self._question(index, is_done=False),
                Passage("cue", "Saving your answer..."),
            )
        elif index == self.index:
            yield from self._open_part(index)
        elif index in self._open_indices():
            yield Passage(
                "cue", "This line is yours, after the exercise's earlier part. Press `a`."
            )
        else:
            yield from self._finished_part(index)

    def _how_it_was_solved(self) -> str:
        record = self.progress.exercises[self.place]
        if self.review:
            words = f"This review: {self._round.mark.words}."
        else:
            words = f"Your record: {record.mark.words}."
        is_due = record.needs_review and not self.exercise.code_part
        return f"{words} It is due for review." if is_due else words

    def _is_being_saved(self, index: int) -> bool:
        """Whether a part's verdict still waits for the disk. It says that the answer is safe."""
        was_judged = self.last_verdict is not None and index == self._last_judged
        return was_judged and self.place in self.progress.being_saved

    def _open_indices(self) -> list[int]:
        if self._round.is_solved:
            return []
        indices = range(len(self.exercise.parts))
        # Two labs at once may each have answered a part without knowing it to be the last.
        return [i for i in indices if i not in self._round.answers] or [indices[-1]]

    def _guarded_parts(self) -> list[Part]:
        """The parts whose answer can still be given away."""
        uncovered = self._round.solutions | self._predicted
        return [self.exercise.parts[i] for i in self._open_indices() if i not in uncovered]

    def _chosen(self, part: Choose, text: str, scope: Scope) -> int:
        """The index of the choice that is named by its letter, or typed out."""
        letters, typed = self.lettered_choices(), text.strip()
        if typed.upper() in letters:
            return letters[typed.upper()]
        for index, choice in enumerate(part.choices):
            if unmarked(fill(choice.text, scope, strict=False)).lower() == typed.lower():
                return index
        raise LabError(f"type a letter from A to {max(letters)}, or choose one with ↑ ↓")

    def _record(self, kind: EventKind, index: int, **details: object) -> None:
        event = self.progress.record(kind, self.place, part=index, review=self.review, **details)
        self._round.apply(event)

    def _question(self, index: int, *, is_done: bool) -> Passage:
        part, count = self.exercise.parts[index], len(self.exercise.parts)
        if is_done and not self._earns_a_tick(index):
            lead = "Prediction" if count == 1 else f"Part {index + 1}"
        elif count == 1:
            lead = "✓ Solved" if is_done else "Your turn"
        else:
            lead = f"✓ Part {index + 1}" if is_done else f"Your turn, {index + 1} of {count}"
        return Passage("question", f"**{lead}.** {part.question}")

    def _earns_a_tick(self, index: int) -> bool:
        """Whether a finished part was answered rightly. Any choice finishes a prediction."""
        part = self.exercise.parts[index]
        if not isinstance(part, Predict) or part.is_graded:
            return True
        predicted = self._predicted_choice(part, index)
        return predicted is not None and predicted.verdict.correct

    def _predicted_choice(self, part: Predict, index: int) -> Choice | None:
        """What was predicted. None if the lesson has changed, and has no such choice any more."""
        choices = {str(number): choice for number, choice in enumerate(part.choices, 1)}
        return choices.get(self._round.answers.get(index, ""))

    def _open_part(self, index: int) -> Iterator[Passage]:
        part, hints = self.exercise.parts[index], self._round.hints.get(index, 0)
        yield self._question(index, is_done=False)
        if isinstance(part, Choose):
            for letter, choice_index in self.lettered_choices().items():
                yield Passage("choice", part.choices[choice_index].text, letter)
        late = self._timetable.late_notice(self.place[0])
        if late and not self.review and self.place not in self.progress.solved:
            yield Passage("cue", f"**Late.** {late}")
        if index not in self._round.solutions:
            for number, hint in enumerate(part.hints[:hints], 1):
                yield Passage("hint", f"**Hint {number}.** {hint}")
        if self.last_verdict and self._last_judged == index and not isinstance(part, Code):
            yield Passage("wrong", f"**✗ Not yet.** {self.last_verdict.reply}")
        if index in self._round.solutions:
            yield Passage("solution", f"**Solution.** {part.solution}")
            if isinstance(part, Code):
                yield Passage("code", part.answer)
            yield Passage("cue", _still_to_do(part))
        elif part.is_graded and hints >= len(part.hints):
            when = self.solutions_come
            yield Passage(
                "cue", f"The solution comes {when}." if when else "`h` shows the solution."
            )

    def _finished_part(self, index: int) -> Iterator[Passage]:
        part = self.exercise.parts[index]
        yield self._question(index, is_done=True)
        verdict = self.last_verdict if self._last_judged == index else None
        if isinstance(part, Predict) and not part.is_graded:
            yield from self._prediction(part, self._predicted_choice(part, index))
        elif verdict:
            reply = "" if isinstance(part, Code) else verdict.reply
            yield Passage("right", f"**✓ Right.** {reply}")
        is_unseen = part.is_graded and index not in self._round.solutions
        if part.solution and is_unseen and self.solutions_come:
            yield Passage("cue", f"The worked solution comes {self.solutions_come}.")
        elif part.solution:
            lead = "**Solution.** " if index in self._round.solutions and not verdict else ""
            yield Passage("solution", lead + part.solution)

    @staticmethod
    def _prediction(part: Predict, predicted: Choice | None) -> Iterator[Passage]:
        """What was predicted, the reply to it, and what happens. None of them says "wrong"."""
        if predicted is None:
            return
        yield Passage("predicted", f"**You predicted:** {predicted.text}")
        if predicted.verdict.correct:
            yield Passage("solution", f"That is what happens. {predicted.verdict.reply}")
            return
        yield Passage("solution", predicted.verdict.reply)
        for text, verdict in part.choices:
            if verdict.correct:
                yield Passage("solution", f"**What happens:** {text}")


def _still_to_do(part: Part) -> str:
    """What finishes a part whose solution has been shown."""
    match part:
        case Tune():
            return "To go on, set the knobs and press `a`."
        case Code():
            return "`h` shows the program. To go on, press `a` and write it."
        case Choose():
            return "To go on, press `a` and choose the answer."
    return "To go on, press `a` and type the answer."
