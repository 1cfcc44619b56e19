"""What a presented lesson has in place of a learner's app."""

from collections.abc import Sequence
from typing import Any

from textual.app import App

from lab.course.code_drafts import CodeDrafts
from lab.course.lessons.lesson import Lesson
from lab.course.page_session import PageMemory
from lab.course.progress.events import Event, Place
from lab.course.progress.learner_progress import Progress
from lab.course.progress.saver import Saver
from lab.course.setups import FIRST_SETUP
from lab.experiment.experiment import Experiment
from lab.tui.classroom.course_page import CoursePage
from lab.tui.classroom.poll import LECTURER
from lab.tui.classroom.presenter_screen import PresenterScreen
from lab.tui.policy import Policy
from lab.tui.save_monitor import SaveMonitor


class _ForgetfulSaver(Saver):
    """Writes nothing, so that what the lecturer answers is in no file and no gradebook."""

    def _dispatch(self, event: Event) -> None:
        self.confirm([event.id])


class Lectern:
    """Stands in for the learner's app under a presented lesson. Like a seat, it opens no file."""

    def __init__(self, app: App[Any], course: Sequence[Lesson]) -> None:
        self.course = course
        self.progress = Progress([], _ForgetfulSaver(), LECTURER)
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
    def _presenter(self) -> PresenterScreen:
        return next(each for each in self._lab.screen_stack if isinstance(each, PresenterScreen))
