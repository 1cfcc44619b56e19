"""The lecturer's live view of a workshop."""

import asyncio
import time
from collections.abc import Callable, Sequence

from lab.course.lessons.lesson import Lesson
from lab.errors import LabError
from lab.text.spans import Line, Span, printable
from lab.tui.base_app import BaseApp
from lab.tui.classroom.announcer import Announcer
from lab.tui.classroom.lecturer_screen import LecturerScreen
from lab.tui.classroom.poll_screen import PollScreen
from lab.tui.classroom.presenter import Lectern, PresenterScreen
from lab.tui.classroom.projected_screen import ProjectedScreen
from lab.tui.classroom.survey import STUCK_MINUTES, STUCK_MISSES, Survey
from lab.tui.classroom.workshop_protocol import Workshop
from lab.tui.screens.help import HelpScreen, help_table, learner_help

REFRESH_SECONDS = 1
KEYS = {
    "Tab": "the room by learner, or by page",
    "↑ ↓  Enter": "choose a row; see a learner's answers, or how a page's were spread",
    "s  S": "sort by the next column, reverse; or click a column's title",
    "/  Esc": "search the rows, show them all again",
    "p": "present a page, for students to follow",
    "v": "project a page's poll, without names",
    "i  w": "invite everyone to a page, withdraw the invitation",
    "m": "send a line to everyone",
    "r": "give a learner a new seat code",
    "c": "among a learner's answers: their earlier code too",
    "t  u": "light or dark, plain ASCII or Unicode",
    "?  q": "this help, quit; the workshop goes on",
    "stuck": f"connected, not following, and at an unsolved exercise after {STUCK_MISSES} wrong"
    f" answers or {STUCK_MINUTES} minutes",
    "*": "self-reported: it comes from a file that the student handed in",
}
POLL_KEYS = {
    "r": "reveal the right answer, or hide it again",
    "n  N": "next part, previous part",
    "i": "invite everyone to this page, unless you are presenting it",
    "↑ ↓": "scroll, if it does not all fit",
    "t  u": "light or dark, plain ASCII or Unicode",
    "Esc": "go back; it asks before it shows any name",
}
PRESENTER_KEYS = {
    "v": "project this page's poll",
    "/": "present another page of the course",
    "Esc": "end the presentation; it asks before it shows any name",
}


class LecturerApp(BaseApp):
    """Reads the class's records every second, and hands its screen a new survey of them.

    `latest_course` is asked as often, on a thread, for the lessons as they now stand.
    """

    def __init__(
        self,
        course: Sequence[Lesson],
        workshop: Workshop,
        *,
        ascii_only: bool = False,
        clock: Callable[[], float] = time.time,
        latest_course: Callable[[], Sequence[Lesson]] | None = None,
    ) -> None:
        super().__init__(ascii_only=ascii_only)
        self._course = course
        self._latest_course = latest_course
        self._workshop = workshop
        self._clock = clock
        self._announcer = Announcer(workshop, lambda: self.call_later(self.redraw_top_screen))
        self._lectern = Lectern(self, course)
        self._warning = ""

    @property
    def is_projected(self) -> bool:
        """Whether the room may be looking at the screen."""
        return any(isinstance(screen, ProjectedScreen) for screen in self.screen_stack)

    @property
    def save_warning(self) -> str:
        """The workshop's warning. It may hold names, so the room only hears that there is one."""
        if not (self._warning and self.is_projected):
            return self._warning
        return "The class view has a warning."

    def banner(self) -> Line:
        """What has become of the invitation or the presentation."""
        announcer, survey = self._announcer, self._lecturer_screen.survey
        invitation = announcer.invitation
        if not invitation:
            return []
        if announcer.failure:
            return [Span(printable(f" Not sent: {announcer.failure}."), "bad")]
        if invitation.picture:
            count = f"{len(survey.followers)} of {len(survey.connected)} follow."
            return [Span(f" ● Presenting: {count} ", "good"), Span("To follow, press g.", "muted")]
        page = survey.pages.get(invitation.place)
        if announcer.reached is None or not page:
            return []
        line = [Span(printable(f" Invited {announcer.reached} to {page.label}. "), "good")]
        if self.screen is self._lecturer_screen:
            line.append(Span("w withdraws it.", "muted @screen.withdraw"))
        return line

    def get_default_screen(self) -> LecturerScreen:
        self._lecturer_screen = LecturerScreen(
            self._workshop, self._announcer, self._lectern, Survey(self._course)
        )
        return self._lecturer_screen

    def help_screen(self) -> HelpScreen:
        keys = KEYS
        for screen in reversed(self.screen_stack):
            if isinstance(screen, PresenterScreen):
                return learner_help(PRESENTER_KEYS, screen.lesson, {"Presenting": PRESENTER_KEYS})
            if isinstance(screen, PollScreen):
                keys = POLL_KEYS
                break
        return HelpScreen(lambda width: [[], *help_table(keys, width)])

    def on_mount(self) -> None:
        self._lectern.save_monitor.start()
        self._show(self._workshop.connected())
        self.run_worker(self._keep_up_to_date())

    def on_unmount(self) -> None:
        self._announcer.close()

    async def _keep_up_to_date(self) -> None:
        while True:
            await asyncio.sleep(REFRESH_SECONDS)
            if self._latest_course:
                self._course = self._lectern.course = await asyncio.to_thread(self._latest_course)
            self._show(await asyncio.to_thread(self._workshop.connected))  # It may be slow.

    def _show(self, connected: set[str] | None) -> None:
        try:
            records = self._workshop.records()
        except LabError as error:
            self._warning = f"This view is out of date: {error}."
        else:
            self._warning = self._workshop.warning()
            survey = Survey(
                self._course,
                records,
                connected,
                self._clock(),
                followers=self._workshop.followers,
            )
            self._lecturer_screen.set_survey(survey)
        self.redraw_top_screen()
