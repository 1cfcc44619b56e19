"""The lecturer's lesson screen, whose picture goes to those who follow."""

import time
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from textual.app import App
from textual.binding import BindingType

from lab.course.code_drafts import CodeDrafts
from lab.course.invitation import Invitation
from lab.course.lessons.lesson import Lesson
from lab.course.page_session import PageMemory
from lab.course.progress.events import Event, Place
from lab.course.progress.learner_progress import Progress
from lab.course.progress.saver import Saver
from lab.course.setups import FIRST_SETUP
from lab.experiment.experiment import Experiment
from lab.tui.classroom.announcer import Announcer
from lab.tui.classroom.page_chooser import page_chooser
from lab.tui.classroom.pictures import picture_of
from lab.tui.classroom.poll import LECTURER
from lab.tui.classroom.poll_screen import PollScreen
from lab.tui.classroom.projected_screen import ProjectedScreen
from lab.tui.classroom.survey import CoursePage, Survey
from lab.tui.lesson.screen import LessonScreen
from lab.tui.lesson.tour import Tour
from lab.tui.policy import Policy
from lab.tui.save_monitor import SaveMonitor
from lab.tui.widgets.bindings import QUIT, SEARCH, KeyHint, priority_bindings


class _Forgetful(Saver):
    """Writes nothing, so that what the lecturer answers is in no file and no gradebook."""

    def _dispatch(self, event: Event) -> None:
        self.confirm([event.id])


class Lectern:
    """Stands in for the learner's app under a presented lesson. Like a seat, it opens no file."""

    def __init__(self, app: App[Any], course: Sequence[Lesson]) -> None:
        self.course = course
        self.progress = Progress([], _Forgetful(), LECTURER)
        self.policy = Policy(only_files=())
        self.save_monitor = SaveMonitor(app, self.progress, lambda: None)
        self.code_drafts = CodeDrafts()
        self.last_setup = FIRST_SETUP
        self.page_memories: dict[Place, PageMemory] = {}
        self._lab = app

    def open_lesson(self, lesson: Lesson, page: int | None = None) -> None:
        self._presenter.present(CoursePage(lesson, (page or 0) + 1))

    async def open_search(self) -> None:
        self._presenter.choose_page()

    def open_review(self) -> None:
        """Do nothing: only the course's menu offers a review."""

    def finish_lesson(self, lesson: Lesson) -> None:
        self._presenter.show_notice(f"That was the last page of {lesson.title}. / opens another.")

    def open_sandbox(self, setup: Experiment | None = None, t: int | None = None) -> None:
        from lab.tui.sandbox.screen import SandboxScreen

        self._lab.push_screen(SandboxScreen(self, setup or self.last_setup, t))

    @property
    def _presenter(self) -> "PresenterScreen":
        return next(each for each in self._lab.screen_stack if isinstance(each, PresenterScreen))


class PresenterScreen(LessonScreen, ProjectedScreen):
    """Announces its page and picture with each redraw, until the lecturer leaves it."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("v", "poll"))

    def __init__(
        self, lectern: Lectern, page: CoursePage, announcer: Announcer, survey: Callable[[], Survey]
    ) -> None:
        super().__init__(lectern, page.lesson, page.number - 1, Tour(wanted=False))
        self._announcer = announcer
        self._survey = survey
        self._began: int | None = time.monotonic_ns()
        """None once the presentation is over."""

    def key_hints(self) -> Sequence[KeyHint]:
        hints = list(super().key_hints())
        if self.is_typing or self.is_deriving:
            return hints
        replaced = (QUIT.key, SEARCH.key, "esc")
        poll = [KeyHint("v", "poll", "screen.poll")] if self.session.exercise else []
        return [
            *(hint for hint in hints if hint.key not in replaced),
            *poll,
            KeyHint("/", "pages", "screen.search", drop_rank=2),
            KeyHint("esc", "end", "screen.back"),
        ]

    def redraw(self) -> None:
        super().redraw()
        if self._began is not None:
            self._announcer.announce(Invitation(self._began, self.session.place, picture_of(self)))

    def leave(self) -> None:
        self._began = None
        self._announcer.announce(None)
        super().leave()

    def present(self, page: CoursePage) -> None:
        """Go on at any page of the course."""
        self.lesson = page.lesson
        self.action_open_page(page.number - 1)

    def choose_page(self) -> None:
        pages = self._survey().pages.values()
        self.app.push_screen(page_chooser("Present", pages, self.session.place, self.present))

    def action_poll(self) -> None:
        """Project the poll of the part that is open here."""
        if not self.session.exercise:
            self.show_notice("This page has no exercise.")
            return
        page = CoursePage(self.lesson, self.open_page.index + 1)
        self.app.push_screen(PollScreen(page, self._survey, None, self.session.exercise.index or 0))
