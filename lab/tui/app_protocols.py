"""What views and screens need of the app. They depend on these, and never on an app's class."""

from collections.abc import Sequence
from typing import Protocol

from lab.course.code_drafts import CodeDrafts
from lab.course.lessons.lesson import Lesson
from lab.course.page_session import PageMemory
from lab.course.progress.events import Place
from lab.course.progress.learner_progress import Progress
from lab.experiment.experiment import Experiment
from lab.text.spans import Line
from lab.tui.policy import Policy
from lab.tui.save_monitor import SaveMonitor


class AppForViews(Protocol):
    """What any view may read while it draws. `BaseApp` provides it."""

    ascii_only: bool
    bulletin: str

    @property
    def light(self) -> bool: ...
    @property
    def save_warning(self) -> str: ...
    def banner(self) -> Line: ...


class AppForLearnerScreens(Protocol):
    """What the course, a lesson and the sandbox are given. `LabApp` provides it."""

    course: Sequence[Lesson]
    progress: Progress
    policy: Policy
    save_monitor: SaveMonitor
    code_drafts: CodeDrafts
    last_setup: Experiment
    page_memories: dict[Place, PageMemory]

    def open_lesson(self, lesson: Lesson, page: int | None = None) -> None: ...
    async def open_search(self) -> None: ...
    def open_review(self) -> None: ...
    def finish_lesson(self, lesson: Lesson) -> None: ...
    def open_sandbox(self, setup: Experiment | None = None, t: int | None = None) -> None: ...
