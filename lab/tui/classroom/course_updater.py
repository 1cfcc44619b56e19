"""Keeping a seat's course up to date, as the lecturer changes it and as time passes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from textual.screen import Screen
from textual.timer import Timer

from lab.course.assignments import open_lessons
from lab.course.lessons.discovery import lesson_named
from lab.course.lessons.lesson import Lesson
from lab.tui.app import LabApp
from lab.tui.classroom.seat_screen import SeatScreen
from lab.tui.lesson.screen import LessonScreen, ReviewScreen
from lab.tui.policy import Policy
from lab.tui.sandbox.screen import SandboxScreen
from lab.tui.screens.search import SearchScreen

LONGEST_SLEEP_SECONDS = 60  # The clock may be set, or the machine suspended, while a timer runs.
MAX_QUOTED = 80


class CourseUpdater:
    """Keeps only open lessons in the app's `course`, through which every way to a page leads.

    `lessons` is the whole course. `tell` gets news for the learner. `on_moved_out` is called when
    their page has been closed, and `on_change` after any change of the open lessons.
    """

    def __init__(
        self,
        app: LabApp,
        lessons: Sequence[Lesson],
        tell: Callable[[str], object],
        *,
        on_moved_out: Callable[[], object],
        on_change: Callable[[], object],
    ) -> None:
        self._lab = app
        self._lessons = lessons
        self._tell = tell
        self._report_moved_out = on_moved_out
        self._report_change = on_change
        self._timer: Timer | None = None
        self._checked_at = app.policy.timetable.clock()
        self._outdated: list[object] = []
        """Searches and reviews that began before a lesson was withdrawn."""

    def start(self) -> None:
        self._lab.screen_change_signal.subscribe(self._lab, lambda screen: self._move_out())
        self._update()

    def take_change(self, lessons: Sequence[Lesson], policy: Policy) -> None:
        """Go on with these lessons, and with the dates and data files of this policy."""
        app = self._lab
        self._lessons = lessons
        with app.course_screen.keeping_the_pointer():
            timetable = app.policy.timetable  # An open page holds this very object.
            timetable.assignments = policy.timetable.assignments
            timetable.offered = policy.timetable.offered
            app.policy = replace(policy, timetable=timetable)
            self._update()

    def _update(self) -> None:
        timetable = self._lab.policy.timetable
        now = timetable.clock()
        self._change_course(open_lessons(self._lessons, timetable.assignments, now))
        self._tell_of_deadlines(since=self._checked_at, now=now)
        self._checked_at = now
        self._lab.redraw_top_screen()
        if self._timer:
            self._timer.stop()
        if timetable.assignments and (change := timetable.assignments.next_change(now)):
            seconds = min(change - now + 0.01, LONGEST_SLEEP_SECONDS)
            # Not directly, since a timer that is stopped from within its own call is cancelled.
            self._timer = self._lab.set_timer(seconds, lambda: self._lab.call_later(self._update))

    def _tell_of_deadlines(self, *, since: float, now: float) -> None:
        for lesson in self._lab.course:
            assignment = self._lab.policy.timetable.assignment(lesson.name)
            if assignment.is_late(now) and not assignment.is_late(since):
                solutions = " Its solutions are now open." if assignment.solutions_wait else ""
                self._tell(f"The deadline of {lesson.title} has passed.{solutions}")

    def _change_course(self, course: Sequence[Lesson]) -> None:
        app = self._lab
        if list(map(id, course)) == list(map(id, app.course)):
            return
        before = {lesson.name: lesson for lesson in app.course}
        app.set_course(course)
        app.course_screen.show_change()  # Its last notice may say that a lesson is not open.
        if opened := [lesson.title for lesson in course if lesson.name not in before]:
            self._tell(f"Now open: {', '.join(opened)}.")
        if before.keys() - {lesson.name for lesson in course}:
            kinds = (SearchScreen, ReviewScreen)
            self._outdated = [screen for screen in app.screen_stack if isinstance(screen, kinds)]
        self._move_out()
        if isinstance(app.screen, LessonScreen):
            app.screen.take_up_edit_of_page()
        self._report_change()

    def _move_out(self) -> None:
        """Close what shows a withdrawn lesson. Work in a sandbox above it may go on first."""
        stack = self._lab.screen_stack
        lowest = next((screen for screen in stack if self._is_withdrawn(screen)), None)
        if lowest is None:
            return
        closing = stack[stack.index(lowest) :]
        if any(isinstance(screen, SandboxScreen | SeatScreen) for screen in closing):
            return
        news = _farewell(lowest)
        for _ in closing:
            self._lab.pop_screen()
        self._outdated.clear()
        self._tell(news)
        if isinstance(lowest, LessonScreen):
            self._report_moved_out()

    def _is_withdrawn(self, screen: Screen[object]) -> bool:
        if isinstance(screen, LessonScreen) and screen not in self._outdated:
            return lesson_named(self._lab.course, screen.lesson.name) is None
        return screen in self._outdated


def _farewell(screen: Screen[object]) -> str:
    """Why a screen has closed, with any answer that was half typed on it."""
    if not isinstance(screen, LessonScreen):
        return "The lecturer has changed the course. Press / to search it again."
    if isinstance(screen, ReviewScreen):
        news = "The lecturer has changed the course. Your answers are kept, and v reviews again."
    else:
        news = f"The lecturer has closed {screen.lesson.title} for now. Your answers are kept."
    typed = screen.prompt.field.value[:MAX_QUOTED] if screen.prompt.display else ""
    return f"{news} You had typed: {typed}" if typed else news
