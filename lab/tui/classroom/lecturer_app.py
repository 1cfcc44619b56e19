"""The lecturer's live view of a workshop."""

import asyncio
import time
from collections.abc import Callable, Sequence

from lab.course.lessons.lesson import Lesson
from lab.errors import LabError
from lab.text.spans import Line, Span, printable
from lab.tui.base_app import BaseApp
from lab.tui.classroom.announcer import Announcer
from lab.tui.classroom.lectern import Lectern
from lab.tui.classroom.lecturer_help import lecturer_help
from lab.tui.classroom.lecturer_screen import LecturerScreen
from lab.tui.classroom.projected_screen import ProjectedScreen
from lab.tui.classroom.survey import Survey
from lab.tui.classroom.workshop_protocol import Workshop
from lab.tui.screens.help import HelpScreen

REFRESH_SECONDS = 1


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
        return lecturer_help(self.screen_stack)

    def on_mount(self) -> None:
        self._lectern.save_monitor.start()
        self._take_survey(self._workshop.connected())
        self.run_worker(self._keep_up_to_date())

    def on_unmount(self) -> None:
        self._announcer.close()

    async def _keep_up_to_date(self) -> None:
        while True:
            await asyncio.sleep(REFRESH_SECONDS)
            if self._latest_course:
                self._course = self._lectern.course = await asyncio.to_thread(self._latest_course)
            self._take_survey(await asyncio.to_thread(self._workshop.connected))  # It may be slow.

    def _take_survey(self, connected: set[str] | None) -> None:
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
