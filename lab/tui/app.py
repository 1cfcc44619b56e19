"""The learner's app: what outlives a screen, and the ways from one screen to another."""

import asyncio
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from textual.await_complete import AwaitComplete

from lab.course.code_drafts import CodeDrafts
from lab.course.lessons.discovery import lesson_named
from lab.course.lessons.lesson import Lesson
from lab.course.lessons.page_terms import page_terms
from lab.course.page_session import PageMemory
from lab.course.progress.events import Place
from lab.course.progress.learner_progress import Progress
from lab.course.review import pages_to_review
from lab.course.search import CourseSearch, Hit, SectionKind
from lab.course.setups import FIRST_SETUP
from lab.experiment.experiment import Experiment
from lab.tui.base_app import BaseApp
from lab.tui.lesson.screen import LessonScreen, ReviewScreen
from lab.tui.lesson.tour import Tour
from lab.tui.policy import Policy
from lab.tui.save_monitor import SaveMonitor
from lab.tui.screens.comparison import ComparisonScreen
from lab.tui.screens.course_menu import CourseScreen
from lab.tui.screens.help import HelpScreen, learner_help
from lab.tui.screens.search import SearchScreen

SECONDS_BEFORE_CHORES = 0.5
SECONDS_BETWEEN_CHORES = 0.001


class LabApp(BaseApp):
    """Opens the sandbox on `setup`, or `lesson` at `page` from 0, or where the learner was."""

    EXTRA_HELP_KEYS: ClassVar[dict[str, str]] = {}
    """What a subclass adds to the keys in the help."""

    def __init__(
        self,
        course: Sequence[Lesson],
        progress: Progress,
        *,
        lesson: Lesson | None = None,
        page: int | None = None,
        setup: Experiment | None = None,
        ascii_only: bool = False,
        policy: Policy | None = None,
    ) -> None:
        super().__init__(ascii_only=ascii_only)
        self.course = course
        self.progress = progress
        self.policy = policy or Policy()
        self.save_monitor = SaveMonitor(self, progress, self.redraw_top_screen)
        self.code_drafts = CodeDrafts()
        self.last_setup = FIRST_SETUP
        self.page_memories: dict[Place, PageMemory] = {}
        self.chores: Iterator[object] | None = None
        """Work for after the start. Each item takes a few milliseconds, and keys go between."""
        self._search = CourseSearch(course)
        self._last_search_text = ""
        self._tour = Tour(wanted=not progress.visits)
        self._opening_lesson = lesson or self._last_visited_lesson()
        self._opening_page = page
        self._opening_setup = setup

    @property
    def save_warning(self) -> str:
        return self.progress.warning

    def get_default_screen(self) -> CourseScreen:
        is_covered = bool(self._opening_setup or self._opening_lesson)
        self.course_screen = CourseScreen(self, starts_empty=is_covered)
        return self.course_screen

    def help_screen(self) -> HelpScreen:
        from lab.tui.sandbox.screen import SandboxScreen

        for screen in reversed(self.screen_stack):  # A page may lie under its notes.
            if isinstance(screen, SandboxScreen):
                return learner_help(self.EXTRA_HELP_KEYS, sandbox_first=True)
            if isinstance(screen, LessonScreen):
                terms = page_terms(screen.lesson, screen.open_page.page)
                return learner_help(self.EXTRA_HELP_KEYS, screen.lesson, {"On this page": terms})
        return learner_help(self.EXTRA_HELP_KEYS)

    def on_mount(self) -> None:
        self.save_monitor.start()
        if self._opening_setup:
            self.open_sandbox(self._opening_setup)
        elif self._opening_lesson:
            self.open_lesson(self._opening_lesson, self._opening_page)
        if self.chores:
            self.run_worker(self._do_chores(self.chores))

    def on_unmount(self) -> None:
        self.save_monitor.stop()

    async def run_action(self, action: Any, *arguments: Any, **options: Any) -> bool:
        """Run the action of a key or a click, and tell the tour of those on a lesson's page."""
        on_page = isinstance(self.screen, LessonScreen)
        handled = await super().run_action(action, *arguments, **options)
        if handled and on_page and isinstance(action, str):
            self._tour.note_action(action)
        return handled

    def set_course(self, course: Sequence[Lesson]) -> None:
        """Go on with other lessons, and forget how the pages that were edited had been left."""
        for name, page_id in list(self.page_memories):
            old, new = lesson_named(self.course, name), lesson_named(course, name)
            if old is not new and _source_of(old, page_id) != _source_of(new, page_id):
                del self.page_memories[name, page_id]
        self.course = course
        self._search = CourseSearch(course)

    def open_lesson(self, lesson: Lesson, page: int | None = None) -> None:
        """Open a lesson at `page`, counted from 0, or at the page where it was left."""
        if page is None:
            page_ids = lesson.page_ids
            last_id = self.progress.last_page(lesson.name)
            page = page_ids.index(last_id) if last_id in page_ids else 0
        self.push_screen(LessonScreen(self, lesson, page, self._tour))

    def pop_screen(self) -> AwaitComplete:
        """Close the screen in sight, and have the menu ready for the very next key."""
        self.course_screen.fill()
        if type(self.screen) is LessonScreen:
            self.course_screen.point_at(self.screen.lesson.name)
        return super().pop_screen()

    def return_to_course(self) -> None:
        """Close every screen above the menu."""
        while len(self.screen_stack) > 1:
            self.pop_screen()

    async def open_search(self) -> None:
        """Open the search. Waiting for its field keeps the next keys from acting as hotkeys."""
        screen = SearchScreen(
            self._search,
            self.progress,
            self.policy.timetable,
            self._last_search_text,
            self._open_hit,
        )
        await self.push_screen(screen)

    def open_review(self) -> None:
        """Offer again the exercises that were missed or looked up, if there are any."""
        if pages := pages_to_review(self.course, self.progress):
            self.push_screen(ReviewScreen(self, pages))
        else:
            self.course_screen.show_notice("Nothing to review: no exercise is waiting for you.")

    def finish_lesson(self, lesson: Lesson) -> None:
        """Go back to the course and point at the next lesson, or show the closing page."""
        self.progress.leave_page()
        self.pop_screen()
        self.course_screen.menu.action_move(1)
        self.course_screen.show_notice(f"That was the last page of {lesson.title}.")
        if lesson.name == self.course_screen.lessons[-1].name:
            self.push_screen(ComparisonScreen())

    def open_sandbox(self, setup: Experiment | None = None, t: int | None = None) -> None:
        """Open the sandbox at step `t` of `setup`, or of the set-up that it was left with."""
        from lab.tui.sandbox.screen import SandboxScreen

        self.progress.leave_page()
        self.push_screen(SandboxScreen(self, setup or self.last_setup, t))

    def _open_hit(self, search_text: str, hit: Hit) -> None:
        """Show a term over the screen in sight, or open a page in place of any that is open."""
        self._last_search_text = search_text
        section = hit.section
        if section.kind == SectionKind.GLOSSARY or not section.lesson:
            found = {"Found": {section.heading: section.paragraphs[0]}}
            self.push_screen(learner_help(self.EXTRA_HELP_KEYS, section.lesson, found))
            return
        self.return_to_course()
        self.open_lesson(section.lesson, section.page_index)
        assert isinstance(self.screen, LessonScreen)
        self.screen.show_hit(hit)

    def _last_visited_lesson(self) -> Lesson | None:
        latest_first = reversed(list(self.progress.visits))
        visited = (lesson_named(self.course, name) for name, _ in latest_first)
        return next(filter(None, visited), None)

    async def _do_chores(self, chores: Iterator[object]) -> None:
        await asyncio.sleep(SECONDS_BEFORE_CHORES)
        for _ in chores:
            await asyncio.sleep(SECONDS_BETWEEN_CHORES)
        self.course_screen.fill()


def _source_of(lesson: Lesson | None, page_id: str) -> str:
    pages = lesson.pages if lesson else ()
    return next((page.source for page in pages if page.id == page_id), "")
