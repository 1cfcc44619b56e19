"""The roster with a score for each lesson, as Moodle and Canvas import it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from lab.course.assignments import Assignment, Assignments
from lab.course.lessons.lesson import Lesson
from lab.course.progress.events import Event, count_with_noun
from lab.course.progress.learner_record import LearnerRecord
from lab.workshop.lecturer.scores import lesson_score, to_hundredths
from lab.workshop.roster.roster import Roster, RosterRow

FULL_SCORE = Fraction(100)
_POINTS_POSSIBLE = "Points Possible"
"""Canvas takes each column's full score from the row that has this in its first cell."""
_EXCUSED = "EX"
_NUMBER = r"\d{1,9}(?:[.,]\d{1,9})?"
_GRADE = re.compile(rf"|-|-?{_NUMBER}|{_EXCUSED}|N/A", re.IGNORECASE)


class _Column(NamedTuple):
    """Where a lesson's scores go."""

    lesson: Lesson
    assignment: Assignment
    position: int
    heading: str
    full_score: Fraction


@dataclass
class Grades:
    """A class's scores at the time `now`, and what the lecturer should know about them."""

    course: Sequence[Lesson]
    assignments: Assignments | None
    roster: Roster | None
    records: Sequence[LearnerRecord]
    now: float

    def rows(self) -> Iterator[list[str]]:
        """The header and every row of the roster, with the lessons' columns filled or added."""
        header = self._with_room(self._header)
        for column in self._columns:
            header[column.position] = column.heading
        yield header
        for row in self._roster_rows:
            cells = self._with_room(row.cells)
            for column in self._columns:
                cells[column.position] = self._cell(row, column, cells[column.position])
            yield cells

    def self_reported_rows(self, attempts_of: Callable[[str], list[Event]]) -> Iterator[list[str]]:
        """By how much handed-in work changes each score. A cell is empty where there is none."""
        yield ["name", *(column.lesson.name for column in self._columns)]
        for row in self._roster_rows:
            record = self._record_of(row)
            if not (row.login and record.handed_in):
                continue
            in_seats = LearnerRecord(record.learner, record.name)
            for event in attempts_of(record.learner):
                if not event.is_self_reported:
                    in_seats.apply(event)
            lessons = {lesson for lesson, _ in record.handed_in}
            changes = [
                to_hundredths(_score(record, column) - _score(in_seats, column))
                if column.lesson.name in lessons
                else ""
                for column in self._columns
            ]
            yield [row.login, *changes]

    def notes(self) -> Iterator[str]:
        """What the table leaves out or replaces."""
        listed = {row.learner for row in self._roster_rows}
        working = [record for record in self.records if record.attempt_count]
        if strangers := [record.name for record in working if record.learner not in listed]:
            yield f"not on the roster, so their work is not in the grades: {', '.join(strangers)}"
        known = {lesson.name for lesson in self.course}
        wanted = {each.lesson for each in self.assignments or ()} or {
            lesson for record in working for lesson, _ in record.marks
        }
        if missing := sorted(wanted - known):
            yield f"not found, so not scored: {', '.join(missing)}; --lessons says where they are"
        for column in self._columns:
            if column.position < len(self._header):
                full_score = to_hundredths(column.full_score)
                yield f"the roster's column {column.heading!r} gets new scores, out of {full_score}"

    @cached_property
    def _roster_rows(self) -> Sequence[RosterRow]:
        if self.roster:
            return self.roster.rows
        return [RosterRow(0, (record.name,), login=record.name) for record in self.records]

    @cached_property
    def _header(self) -> Sequence[str]:
        if not self.roster:
            return ["name"]
        return self.roster.header or [
            "name" if index == self.roster.login_column else f"column {index + 1}"
            for index in range(len(self.roster.rows[0].cells))
        ]

    @cached_property
    def _columns(self) -> list[_Column]:
        columns = []
        width = len(self._header)
        for lesson in self.assignments.offered(self.course) if self.assignments else self.course:
            if not lesson.exercise_places:
                continue
            assignment = self.assignments.of(lesson.name) if self.assignments else None
            index = self._earlier_column(lesson.name)
            if index is None:
                is_taken = lesson.name in self._header
                heading = f"{lesson.name} score" if is_taken else lesson.name
                place = width, heading, FULL_SCORE
                width += 1
            else:
                place = index, self._header[index], self._full_score_of(index)
            columns.append(_Column(lesson, assignment or Assignment(lesson.name), *place))
        return columns

    def _earlier_column(self, lesson: str) -> int | None:
        """The roster's column for a lesson. Canvas adds a number to it, and Moodle "(Real)"."""
        heading = re.compile(rf"{re.escape(lesson)}( score)?( \((\d+|Real)\))?")
        for index, text in enumerate(self._header):
            if (
                self.roster
                and index != self.roster.login_column
                and heading.fullmatch(text.strip())
            ):
                cells = (row.cells[index].strip() for row in self.roster.students.values())
                if all(map(_GRADE.fullmatch, cells)):
                    return index
        return None

    def _full_score_of(self, index: int) -> Fraction:
        """What Canvas says that a column is out of, in case the lecturer has changed it there."""
        for row in filter(_is_points_possible, self._roster_rows):
            if re.fullmatch(_NUMBER, text := row.cells[index].strip()):
                return Fraction(text.replace(",", ".")) or FULL_SCORE
        return FULL_SCORE

    def _with_room(self, cells: Sequence[str]) -> list[str]:
        added = [column for column in self._columns if column.position >= len(self._header)]
        return [*cells, *[""] * len(added)]

    def _cell(self, row: RosterRow, column: _Column, earlier: str) -> str:
        if _is_points_possible(row):
            return to_hundredths(column.full_score)
        if not row.login or earlier.strip().upper() == _EXCUSED:
            return earlier
        score = _score(self._record_of(row), column)
        # A 0 for a lesson that nobody can do yet would pull down the totals that students see.
        return to_hundredths(score) if score or column.assignment.is_open(self.now) else earlier

    def _record_of(self, row: RosterRow) -> LearnerRecord:
        return self._records.get(row.learner) or LearnerRecord(row.learner, row.login)

    @cached_property
    def _records(self) -> dict[str, LearnerRecord]:
        return {record.learner: record for record in self.records}


def self_reported_note(records: Sequence[LearnerRecord]) -> str:
    """A reminder for a table that has no room to mark self-reported work, if there is any."""
    count = sum(bool(record.handed_in) for record in records)
    if not count:
        return ""
    students = count_with_noun(count, "student")
    return f"this includes self-reported work of {students}; --format self-reported shows it"


def _score(record: LearnerRecord, column: _Column) -> Fraction:
    return column.full_score * lesson_score(record, column.lesson, column.assignment)


def _is_points_possible(row: RosterRow) -> bool:
    return not row.login and _POINTS_POSSIBLE in row.cells[0]
