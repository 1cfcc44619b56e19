"""The course: every lesson, with the learner's progress."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import BindingType

from lab.course.lessons.discovery import lesson_named
from lab.course.lessons.lesson import Lesson
from lab.course.review import pages_to_review
from lab.text.spans import Line, Span
from lab.tui.app_protocols import AppForLearnerScreens
from lab.tui.screens import comparison
from lab.tui.screens.base import LabScreen
from lab.tui.screens.dialogs import Choice, confirmation
from lab.tui.screens.lesson_table import LessonTable
from lab.tui.widgets.bars import Heading
from lab.tui.widgets.bindings import HELP, QUIT, SEARCH, KeyHint, priority_bindings
from lab.tui.widgets.menu import Menu
from lab.tui.widgets.note import Note
from lab.tui.widgets.progress_marks import MarkLegend

WELCOME = "Why does momentum work? Turn the knobs, step through the iterations, and see."
MAX_WIDTH = 100
ROWS_OF_THE_SELECTED_LESSON = 3  # Its question, what to take first, and the record.
# The bars, the legend, the welcome with its margins, and the three rows after the lessons.
ROWS_BESIDE_THE_LESSONS = 9 + ROWS_OF_THE_SELECTED_LESSON


class _Row(NamedTuple):
    """A row of the menu that is not a lesson."""

    key: str
    title: str
    description: str
    open: Callable[[], object]


class CourseScreen(LabScreen):
    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("s", "sandbox"), ("v", "review"), ("r", "reset"), ("slash", "search")
    )

    def __init__(self, lab: AppForLearnerScreens, *, starts_empty: bool = False) -> None:
        """Make the menu.

        One that starts under another screen may stay empty until `fill`, and read no lesson.
        """
        super().__init__()
        self._is_empty = starts_empty
        self.lab = lab
        self.menu = Menu(self._menu_items, self._open_item)
        self.focused = None if starts_empty else self.menu
        self._welcome = Note(WELCOME, "muted")
        self._due_before_review = 0
        """Not 0 while a review is open."""

    @property
    def lessons(self) -> Sequence[Lesson]:
        """Those that the menu lists. With assignments, some of them may have yet to open."""
        timetable = self.lab.policy.timetable
        return timetable.offered if timetable.assignments else self.lab.course

    def point_at(self, lesson_name: str) -> None:
        """Move the pointer to a lesson, if the menu lists it."""
        names = [lesson.name for lesson in self.lessons]
        if lesson_name in names:
            self.menu.index = names.index(lesson_name)

    @contextmanager
    def keeping_the_pointer(self) -> Iterator[None]:
        """While the lessons change, keep the pointer on its row, or near where that was."""
        index, before = self.menu.index, self.lessons
        yield
        if index >= len(before):
            self.menu.index += len(self.lessons) - len(before)
        else:
            self.menu.index = min(index, len(self.lessons) - 1)
            self.point_at(before[index].name)

    def compose(self) -> ComposeResult:
        return [] if self._is_empty else super().compose()

    def fill(self) -> None:
        """Add the widgets, if they were left out."""
        if self._is_empty:
            self._is_empty = False
            self.mount_all(list(self.compose()))
            self.focused = self.menu

    def heading(self) -> Heading:
        scores = [lesson.score(self.lab.progress.shown_solved) for lesson in self.lab.course]
        solved = sum(solved for solved, _ in scores)
        total = sum(total for _, total in scores)
        return Heading([], [Span(f"{solved} of {total} exercises solved", "muted")])

    def body(self) -> ComposeResult:
        yield from (self._welcome, self.menu, MarkLegend())

    def key_hints(self) -> Sequence[KeyHint]:
        due = self._due_count()
        return [
            KeyHint("↑↓", "choose", drop_rank=2),
            KeyHint("enter", "open", "focused.choose"),
            SEARCH,
            KeyHint("v", f"review ({due})" if due else "review", "screen.review"),
            KeyHint("s", "sandbox", "screen.sandbox"),
            KeyHint("r", "reset", "screen.reset", drop_rank=1),
            HELP,
            QUIT,
        ]

    def on_screen_resume(self) -> None:
        if self.is_active:
            self.lab.progress.leave_page()
            if self._due_before_review:
                self.show_notice(_review_summary(self._due_before_review, self._due_count()))
        self._due_before_review = 0

    def on_resize(self) -> None:
        rows_needed = len(self.lessons) + ROWS_BESIDE_THE_LESSONS
        self._welcome.display = self.app.size.height >= rows_needed

    def action_back(self) -> None:
        """Do nothing: there is no screen behind the course."""

    def action_sandbox(self) -> None:
        self.lab.open_sandbox()

    def action_review(self) -> None:
        self._due_before_review = self._due_count()
        self.lab.open_review()

    async def action_search(self) -> None:
        await self.lab.open_search()

    def action_reset(self) -> None:
        lesson = self._open_lesson_at(self.menu.index)
        if not lesson:
            return
        dialog = confirmation(
            f"Reset {lesson.title}?",
            no=Choice("Keep my progress"),
            yes=Choice("Reset it", "Start it afresh. My earlier answers stay on record."),
            on_yes=lambda: self.lab.progress.reset(lesson.name),
        )
        self.app.push_screen(dialog)

    def _due_count(self) -> int:
        return len(pages_to_review(self.lab.course, self.lab.progress))

    def _open_item(self, index: int) -> None:
        if index >= len(self.lessons):
            self._rows_after_the_lessons()[index - len(self.lessons)].open()
        elif lesson := self._open_lesson_at(index):
            self.lab.open_lesson(lesson)

    def _open_lesson_at(self, index: int) -> Lesson | None:
        """The lesson of a row, if it is open. If it has yet to open, the footer says so."""
        if index >= len(self.lessons):
            return None
        listed = self.lessons[index]
        lesson = lesson_named(self.lab.course, listed.name)
        if not lesson:
            when = self.lab.policy.timetable.opening_notice(listed.name)
            self.show_notice(f"{listed.title} is not open yet. {when}")
        return lesson

    def _rows_after_the_lessons(self) -> list[_Row]:
        due = self._due_count()
        review = f"{due} due" if due else "none due"
        return [
            _Row("", comparison.TITLE, "what each needs, and what it promises", self._compare),
            _Row(
                "v",
                "Review",
                f"{review}, of the exercises that you missed or took help on",
                self.action_review,
            ),
            _Row("s", "Sandbox", "your own problem, your own method", self.action_sandbox),
        ]

    def _compare(self) -> None:
        self.app.push_screen(comparison.ComparisonScreen())

    def _menu_items(self, width: int) -> list[list[Line]]:
        rows = self._rows_after_the_lessons()
        table = LessonTable(
            self.lessons, self.lab.progress, self.lab.policy.timetable, min(width, MAX_WIDTH)
        )
        items = self._lesson_items(table, self.menu.size.height - len(rows))
        for key, title, description, _ in rows:
            line = [Span(f"{key:>2} ", "muted"), Span(title), Span(f": {description}", "muted")]
            items.append([line])
        return items

    def _lesson_items(self, table: LessonTable, height: int) -> list[list[Line]]:
        """A row a lesson. Spare rows go to the selected one, then gaps, then every question."""
        lesson_count = len(self.lessons)
        spare_rows = height - lesson_count - ROWS_OF_THE_SELECTED_LESSON
        has_gaps = spare_rows >= table.part_count
        extra_rows_each = (spare_rows - table.part_count) // lesson_count
        items = []
        for index in range(lesson_count):
            lines = [table.row(index)]
            if extra_rows_each >= 1 or index == self.menu.index:
                lines += table.question(index)
            if index == self.menu.index:
                lines += table.details(index, has_room=spare_rows >= 0)
            if extra_rows_each >= 2 or (has_gaps and table.ends_part(index)):
                lines.append(table.blank(index))
            items.append(lines)
        return items


def _review_summary(due_before: int, due_now: int) -> str:
    solved = f"{due_before - due_now} of {due_before} solved at the first try"
    return f"The review is over: {solved}, and {due_now or 'none'} still due."
