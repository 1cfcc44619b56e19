"""The lessons as rows of the course's menu, with as many columns as there is room for."""

from collections.abc import Sequence
from itertools import groupby

from lab.course.lessons.lesson import Lesson
from lab.course.marks import marks_in_words
from lab.course.progress.learner_progress import Progress
from lab.course.timetable import Timetable
from lab.text.spans import Line, Span, fit_to_width, fit_with_ellipsis, printable, width_of
from lab.text.wrap import wrap
from lab.tui.screens.lesson_dates import date_cell, dates_in_full
from lab.tui.widgets.progress_marks import lesson_marks

MAX_PART_WIDTH = 14
MIN_TITLE_WIDTH = 26
"""A column is left out rather than cut a title to less than this."""


class LessonTable:
    """A row has the lesson's part, number, title, length, prerequisites, date, marks and score."""

    def __init__(
        self, course: Sequence[Lesson], progress: Progress, timetable: Timetable, width: int
    ) -> None:
        self._timetable = timetable
        self._course = course
        self._progress = progress
        self._width = width
        self._numbers = {lesson.name: index + 1 for index, lesson in enumerate(course)}
        parts = groupby(range(len(course)), key=lambda index: course[index].part)
        self._parts = [list(indices) for _, indices in parts]
        widest_part = max(width_of([Span(printable(lesson.part))]) for lesson in course)
        self._part_width = min(widest_part, MAX_PART_WIDTH)
        self._columns = self._columns_that_fit()

    @property
    def part_count(self) -> int:
        return len(self._parts)

    def ends_part(self, index: int) -> bool:
        """Whether the lesson is the last of a run of lessons that share a part."""
        return index == self._part_of(index)[-1]

    def row(self, index: int) -> Line:
        """The lesson's own line."""
        left = self._part_and_number(index)
        right = [span for column in self._columns.values() for span in column[index]]
        lesson = self._course[index]
        title = Span(printable(lesson.title), "" if self._is_open(lesson) else "muted")
        return [*left, *fit_with_ellipsis(title, self._width - width_of(left + right)), *right]

    def question(self, index: int) -> list[Line]:
        lesson = self._course[index]
        return self._under_title(index, lesson.question, "muted") if self._is_open(lesson) else []

    def details(self, index: int, *, has_room: bool) -> list[Line]:
        """Dates, the learner's record, and what to take first if there is room or no column."""
        lesson = self._course[index]
        lines = []
        if dates := dates_in_full(self._timetable, lesson.name):
            lines += self._under_title(index, dates, "formula")
        titles = [self._course[number - 1].title for number in self._needed_numbers(lesson)]
        if titles and (has_room or "needs" not in self._columns):
            lines += self._under_title(index, f"Take first: {', '.join(titles)}", "muted")
        if marks := marks_in_words(lesson, self._progress):
            lines += self._under_title(index, marks, "good")
        return lines

    def blank(self, index: int) -> Line:
        """An empty line under the lesson, through which its part's bracket goes on."""
        return self._part_cell("", "│" if self._is_bracketed(index) else " ")

    def _columns_that_fit(self) -> dict[str, list[Line]]:
        """The cells to the right of the titles. The dates and the marks always stay."""
        course = self._course
        columns = {
            "minutes": _column([_minutes(lesson) for lesson in course], align_right=True),
            "needs": _column([self._needs(lesson) for lesson in course]),
            "date": _column([self._date(lesson) for lesson in course]),
            "marks": _column([self._marks(lesson) for lesson in course]),
            "score": _column([self._score(lesson) for lesson in course], align_right=True),
        }
        widest_title = max(width_of([Span(printable(lesson.title))]) for lesson in course)
        room = self._width - width_of(self._part_and_number(0)) - min(widest_title, MIN_TITLE_WIDTH)
        for name in ("score", "needs", "minutes"):
            if sum(width_of(column[0]) for column in columns.values()) > room:
                del columns[name]
        return columns

    def _needed_numbers(self, lesson: Lesson) -> list[int]:
        return sorted({self._numbers[name] for name in lesson.needs if name in self._numbers})

    def _needs(self, lesson: Lesson) -> Line:
        numbers = ",".join(map(str, self._needed_numbers(lesson)))
        return [Span(f"after {numbers}", "muted")] if numbers else []

    def _is_open(self, lesson: Lesson) -> bool:
        return not self._timetable.opening_notice(lesson.name)

    def _date(self, lesson: Lesson) -> Line:
        # Code cannot be solved in a seat, so it is not counted as work that is left.
        left = {entry.id for entry in lesson.entries if entry.has_exercise and not entry.has_code}
        is_finished = all((lesson.name, page) in self._progress.shown_solved for page in left)
        return date_cell(self._timetable, lesson.name, is_finished=is_finished)

    def _marks(self, lesson: Lesson) -> Line:
        return lesson_marks(lesson, self._progress) if self._is_open(lesson) else []

    def _score(self, lesson: Lesson) -> Line:
        if not self._is_open(lesson):
            return []
        solved, total = lesson.score(self._progress.shown_solved)
        return [Span(f"{solved}/{total} solved", "muted")]

    def _part_of(self, index: int) -> list[int]:
        return next(part for part in self._parts if index in part)

    def _is_bracketed(self, index: int) -> bool:
        """Whether the bracket of the lesson's part goes on below its row."""
        return bool(self._course[index].part) and not self.ends_part(index)

    def _part_and_number(self, index: int) -> Line:
        is_first = index == self._part_of(index)[0]
        if self._is_bracketed(index):
            bracket = "╭" if is_first else "│"
        else:
            bracket = "╰" if self._course[index].part and not is_first else " "
        part = self._part_cell(self._course[index].part if is_first else "", bracket)
        return [*part, Span(f"{index + 1:2} ", "muted")]

    def _part_cell(self, name: str, bracket: str) -> Line:
        if not self._part_width:
            return []
        label = fit_with_ellipsis(Span(printable(name), "accent"), self._part_width)
        return [*label, Span(f" {bracket}", "accent")]

    def _under_title(self, index: int, text: str, style: str) -> list[Line]:
        indent = width_of(self._part_and_number(index))
        margin = fit_to_width(self.blank(index), indent)
        return [
            [*margin, *row] for row in wrap([Span(printable(text), style)], self._width - indent)
        ]


def _minutes(lesson: Lesson) -> Line:
    return [Span(f"{lesson.minutes} min", "muted")] if lesson.minutes else []


def _column(cells: list[Line], *, align_right: bool = False) -> list[Line]:
    """Cells of one width, with a gap at the left. A column with nothing in it takes no room."""
    widest = max(map(width_of, cells))
    gap = Span("  " if widest else "")
    padded = [(cell, Span(" " * (widest - width_of(cell)))) for cell in cells]
    return [[gap, pad, *cell] if align_right else [gap, *cell, pad] for cell, pad in padded]
