"""The lecturer's lesson screen, whose picture goes to those who follow."""

import time
from collections.abc import Callable, Sequence
from typing import ClassVar

from textual.binding import BindingType

from lab.course.invitation import Invitation, Picture
from lab.tui.app_protocols import AppForLearnerScreens
from lab.tui.classroom.announcer import Announcer
from lab.tui.classroom.course_page import CoursePage
from lab.tui.classroom.follower_screen import MAX_CHARTS
from lab.tui.classroom.page_chooser import page_chooser
from lab.tui.classroom.poll_screen import PollScreen
from lab.tui.classroom.projected_screen import ProjectedScreen
from lab.tui.classroom.survey import Survey
from lab.tui.lesson.screen import LessonScreen
from lab.tui.lesson.tour import Tour
from lab.tui.widgets.bindings import QUIT, SEARCH, KeyHint, priority_bindings


class PresenterScreen(LessonScreen, ProjectedScreen):
    """Announces its page and picture with each redraw, until the lecturer leaves it."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("v", "poll"))

    def __init__(
        self,
        lectern: AppForLearnerScreens,
        page: CoursePage,
        announcer: Announcer,
        survey: Callable[[], Survey],
    ) -> None:
        super().__init__(lectern, page.lesson, page.page_index, Tour(wanted=False))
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
        self.action_open_page(page.page_index)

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


def picture_of(screen: LessonScreen) -> Picture:
    """How the open page stands now."""
    controller = screen.controller
    return Picture(
        settings=dict(controller.settings),
        selected_knob=controller.selected,
        step=controller.t if controller.scene else None,
        charts=tuple(controller.charts[:MAX_CHARTS]),
        is_zoomed=screen.charts.zoomed,
        front_run=controller.picked,
        lines_shown=screen.session.lines_shown,
        is_deriving=screen.is_deriving,
    )
