"""The lecturer's live view of a workshop."""

import time
from collections.abc import Sequence

from lab.course.lessons.lesson import Lesson
from lab.errors import LabError
from lab.text.spans import Line, Span
from lab.tui.base_app import BaseApp
from lab.tui.classroom.announcer import Announcer
from lab.tui.classroom.lecturer_screen import LecturerScreen
from lab.tui.classroom.survey import STUCK_MINUTES, STUCK_MISSES, Survey
from lab.tui.classroom.workshop_protocol import Workshop
from lab.tui.screens.help import HelpScreen, help_table

POLL_SECONDS = 1
KEYS = {
    "Tab": "the room by learner, or by page",
    "↑ ↓  Enter": "choose a row; see a learner's answers, or how a page's were spread",
    "m": "send a line to everyone",
    "i": "invite everyone to a page",
    "r": "give a learner a new seat code",
    "t  u": "light or dark, plain ASCII or Unicode",
    "?  q": "this help, quit; the workshop goes on",
    "stuck": f"connected, and at an unsolved exercise after {STUCK_MISSES} wrong answers"
    f" or {STUCK_MINUTES} minutes",
}


class LecturerApp(BaseApp):
    """Reads the class's records every second, and hands its screen a new survey of them."""

    def __init__(
        self, course: Sequence[Lesson], workshop: Workshop, *, ascii_only: bool = False
    ) -> None:
        super().__init__(ascii_only=ascii_only)
        self._course = course
        self._workshop = workshop
        self._announcer = Announcer(workshop, lambda: self.call_later(self.redraw_top_screen))

    def banner(self) -> Line:
        invitation, reached = self._announcer.invitation, self._announcer.reached
        if not invitation or reached is None:
            return [Span(f" {self._announcer.failure}", "bad")] if self._announcer.failure else []
        page = self._lecturer_screen.survey.pages[invitation.place]
        return [Span(f" Invited {reached} to {page.label}.", "accent")]

    def on_unmount(self) -> None:
        self._announcer.close()

    def get_default_screen(self) -> LecturerScreen:
        self._lecturer_screen = LecturerScreen(
            self._workshop, self._announcer, Survey(self._course)
        )
        return self._lecturer_screen

    def help_screen(self) -> HelpScreen:
        return HelpScreen(lambda width: [[], *help_table(KEYS, width)])

    def on_mount(self) -> None:
        self._poll_workshop()
        self.set_interval(POLL_SECONDS, self._poll_workshop)

    def _poll_workshop(self) -> None:
        try:
            records = self._workshop.records()
            connected = self._workshop.connected()
            self._lecturer_screen.set_survey(Survey(self._course, records, connected, time.time()))
            self.bulletin = self._workshop.warning()
        except LabError as error:
            self.bulletin = f"This view is out of date: {error}."
        self.redraw_top_screen()
