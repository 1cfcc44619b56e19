"""The app in a workshop's seat: the learner's app, with guards, that also hears the lecturer."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from threading import Thread
from typing import Any, ClassVar

from textual.binding import BindingType
from textual.geometry import Size
from textual.timer import Timer

from lab.course.assignments import open_lessons
from lab.course.invitation import Invitation
from lab.course.lessons.lesson import Lesson
from lab.course.progress.events import Event
from lab.course.progress.learner_progress import Progress
from lab.text.spans import Line
from lab.tui.app import LabApp
from lab.tui.classroom.course_updater import CourseUpdater
from lab.tui.classroom.follower import Follower
from lab.tui.classroom.seat_guards import GuardedApp
from lab.tui.classroom.seat_screen import SeatScreen
from lab.tui.policy import Policy
from lab.tui.screens.base import LabScreen
from lab.tui.screens.help import HelpScreen
from lab.tui.widgets.bindings import priority_bindings

BULLETIN_SECONDS = 60
_PRESENTATION_OVER = "The lecturer has stopped presenting. The page is yours."


class SeatApp(GuardedApp, LabApp):
    """The seat of the learner `name`, whose seat code is `code`.

    On a first visit, `confirm` is called once the learner has seen the code. `orders` are the
    lecturer's, and may block; when they end, so does the app. `largest` caps columns and rows.
    `report_following` is the reply to each invitation among them, and `report_started` is called
    after the first frame.
    """

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("at", "show_seat"), ("g", "follow"))
    EXTRA_HELP_KEYS: ClassVar[dict[str, str]] = {
        "@  g": "your seat code and messages; go where the lecturer invites, or follow"
    }

    def __init__(
        self,
        course: Sequence[Lesson],
        progress: Progress,
        *,
        policy: Policy,
        ascii_only: bool,
        name: str,
        code: str,
        confirm: Callable[[], object] | None,
        orders: Iterable[Mapping[str, Any]],
        largest: tuple[int, int],
        report_following: Callable[[bool], object] = lambda is_following: None,
        report_started: Callable[[], object] = lambda: None,
    ) -> None:
        open_now = open_lessons(course, policy.timetable.assignments, policy.timetable.clock())
        super().__init__(open_now, progress, ascii_only=ascii_only, policy=policy)
        self.max_size = Size(*largest)
        self._learner_name = name
        self._seat_code = code
        self._confirm_code = confirm
        """None once the learner is past the welcome."""
        self._orders = orders
        self._report_started = report_started
        self._lecturer_messages: list[str] = []
        self._follower = Follower(self, report_following)
        self._course_updater = CourseUpdater(
            self,
            course,
            self._show_news,
            on_moved_out=self._follower.leave,
            on_change=self._follower.show_latest_picture,
        )
        self._bulletin_timer: Timer | None = None

    def on_mount(self) -> None:
        """Welcome a newcomer and start to listen. Textual then calls `LabApp.on_mount` too."""
        if self._confirm_code:
            self._open_seat_screen(on_code_noted=self._finish_welcome)
        self._course_updater.start()
        Thread(target=self._receive_orders, daemon=True).start()
        self.screen_change_signal.subscribe(
            self, lambda screen: self._follower.show_latest_picture()
        )

    def on_ready(self) -> None:
        self._report_started()

    def banner(self) -> Line:
        return [] if self._confirm_code else self._follower.banner()

    async def run_action(self, action: Any, *arguments: Any, **options: Any) -> bool:
        """Run the action of a key or a click. One of the learner's own ends the following."""
        if isinstance(action, str):
            self._follower.note_action(action)
        return await super().run_action(action, *arguments, **options)

    def action_show_seat(self) -> None:
        if not isinstance(self.screen, SeatScreen):
            self._show_bulletin("")
            self._open_seat_screen()
        elif not self._confirm_code:
            self.pop_screen()

    def action_follow(self) -> None:
        """Go where the lecturer invites, and follow if they present."""
        follower, screen = self._follower, self.screen
        if self._confirm_code:
            return
        if follower.is_following:
            while isinstance(self.screen, SeatScreen | HelpScreen):
                self.pop_screen()
        elif follower.invited_page:
            follower.accept_invitation()
        elif isinstance(screen, LabScreen) and not follower.banner():
            screen.show_notice("The lecturer is not presenting, and has not invited you anywhere.")

    def _open_seat_screen(self, on_code_noted: Callable[[], object] | None = None) -> None:
        self.push_screen(
            SeatScreen(self._learner_name, self._seat_code, self._lecturer_messages, on_code_noted)
        )

    def _finish_welcome(self) -> None:
        if self._confirm_code:
            self._confirm_code()
        self._confirm_code = None
        # An Enter typed ahead would have swept the welcome away unseen.
        reminder = f"Your seat code is {self._seat_code}. Press @ to see it again."
        self._show_bulletin(self.bulletin or reminder)

    def _receive_orders(self) -> None:
        """Pass each order to the event loop. This runs on a thread of its own."""
        try:
            for order in self._orders:
                self.call_later(self._handle_order, order)
        finally:
            self.call_later(self.exit)

    def _handle_order(self, order: Mapping[str, Any]) -> None:
        match order:
            case {"say": str(text)}:
                self._lecturer_messages.append(text)
                self._show_bulletin(f"Lecturer: {text}")
            case {"imported": list(events)}:
                self.progress.take_in(Event(*fields) for fields in events)
                self._show_bulletin("The work that you handed in is now in your record.")
            case {"invitation": fields}:
                self._receive_invitation(fields)
            case {"course": list(lessons), "policy": Policy() as policy}:
                self._course_updater.take_change(lessons, policy)

    def _show_news(self, news: str) -> None:
        """Show news of the course, and keep it among the messages."""
        self._lecturer_messages.append(news)
        self._show_bulletin(news)

    def _receive_invitation(self, fields: object) -> None:
        """Take the latest invitation. One that is malformed counts as none."""
        try:
            invitation = Invitation.checked(fields)
        except ValueError:
            invitation = None
        was_following = self._follower.is_following
        self._follower.receive(invitation)
        if was_following and not self._follower.is_following:
            self._show_bulletin(_PRESENTATION_OVER)
        elif invitation and self.bulletin == _PRESENTATION_OVER:
            self._show_bulletin("")

    def _show_bulletin(self, text: str) -> None:
        """Show a line for a minute. A learner who is stepping would never see a mere notice."""
        self.bulletin = text
        if self._bulletin_timer:
            self._bulletin_timer.stop()
        if text:
            self._bulletin_timer = self.set_timer(BULLETIN_SECONDS, lambda: self._show_bulletin(""))
        self.redraw_top_screen()
