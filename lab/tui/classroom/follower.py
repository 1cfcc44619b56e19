"""A seat's side of a lecture: taking up an invitation, following, leaving and coming back."""

from collections.abc import Callable

from lab.course.invitation import Invitation
from lab.course.lessons.discovery import lesson_named
from lab.text.spans import Line, Span, printable
from lab.tui.app import LabApp
from lab.tui.classroom.course_page import CoursePage
from lab.tui.classroom.follower_screen import FollowerScreen
from lab.tui.screens.base import LabScreen
from lab.tui.widgets.bindings import without_namespace

# These only change how the screen is read, so they do not end the following.
_READING_ACTIONS = ("help", "switch_", "show_seat", "follow", "scroll_", "quit")


class Follower:
    """Knows the current invitation, and moves the app's screen while the learner follows.

    `reply` tells the gateway whether they do, and that the seat is ready for the next picture.
    """

    def __init__(self, app: LabApp, reply: Callable[[bool], object]) -> None:
        self.invitation: Invitation | None = None
        self.is_following = False
        self._lab = app
        self._reply = reply
        self._accepted: int | None = None
        """The last invitation for which the learner has pressed `g`, by when it began."""
        self._screen: FollowerScreen | None = None

    @property
    def invited_page(self) -> CoursePage | None:
        """The invitation's page, if the learner may open that."""
        if not self.invitation:
            return None
        lesson_name, page_id = self.invitation.place
        lesson = lesson_named(self._lab.course, lesson_name)
        if not lesson or page_id not in lesson.page_ids:
            return None
        return CoursePage(lesson, lesson.page_ids.index(page_id) + 1)

    def banner(self) -> Line:
        """The line that says on every screen how the learner stands to the lecture."""
        invitation, page = self.invitation, self.invited_page
        if not invitation:
            return []
        if not page:
            state = "● Following, but the" if self.is_following else "○ The"
            text = f" {state} lecturer is at a page that is not open to you."
            return [Span(text, "muted")] if invitation.picture else []
        if self.is_following:
            waits = self._screen and self._screen.session.holds_something_back
            advice = "Some of it waits for your answer." if waits else "Try anything to leave."
            return [Span(" ● Following the lecturer. ", "good bold"), Span(advice, "muted")]
        if not invitation.picture and self._accepted == invitation.began:
            return []
        where = printable(page.label)
        is_typing = isinstance(self._lab.screen, LabScreen) and self._lab.screen.is_typing
        # While an answer is typed, the field takes a g, and no click may throw the answer away.
        press = "Esc, then g" if is_typing else "Press g"
        if invitation.picture:
            text = f" ○ On your own. {press} to follow the lecturer: {where}."
        else:
            text = f" Lecturer: Come to {where}. {press} to go."
        return [Span(text, "formula bold" if is_typing else "formula bold @app.follow")]

    def receive(self, invitation: Invitation | None) -> None:
        """Take the gateway's latest invitation. The reply goes once the screen has drawn it."""
        self.invitation = invitation
        if not (invitation and invitation.picture):
            self._let_go()
        self.show_latest_picture()
        self._lab.redraw_top_screen()
        self._lab.call_later(lambda: self._reply(self.is_following))

    def accept_invitation(self) -> None:
        """Go to the invitation's page, and follow if the lecturer presents it."""
        invitation, page = self.invitation, self.invited_page
        if not (invitation and page):
            return
        self._accepted = invitation.began
        self.is_following = invitation.picture is not None
        screen = self._screen
        if self.is_following and screen and screen.is_active and not screen.prompt.display:
            self.show_latest_picture()
        else:
            self._open(page)
        self._lab.redraw_top_screen()
        self._reply(self.is_following)

    def leave(self) -> None:
        """Stop following. The page stays as it is."""
        self._let_go()
        self._reply(False)
        self._lab.redraw_top_screen()

    def show_latest_picture(self) -> None:
        """Show the latest picture, unless the learner is reading the help or their seat's code."""
        screen, page = self._screen, self.invited_page
        picture = self.invitation.picture if self.invitation else None
        if not (self.is_following and screen and screen.is_active and page and picture):
            return
        if page.lesson is screen.lesson:
            screen.show_picture(page.page_index, picture)
        else:
            self._open(page)

    def note_action(self, action: str) -> None:
        """Stop following, if this action is something of the learner's own on the page."""
        only_reads = without_namespace(action).startswith(_READING_ACTIONS)
        is_on_page = self._screen is not None and self._screen.is_active
        if self.is_following and is_on_page and not only_reads:
            self.leave()

    def _let_go(self) -> None:
        self.is_following = False
        if self._screen:
            self._screen.let_go()

    def _open(self, page: CoursePage) -> None:
        """Open a page in place of all that is open."""
        self._lab.return_to_course()
        self._screen = FollowerScreen(self._lab, page.lesson, page.page_index)
        self._lab.push_screen(self._screen)
        self.show_latest_picture()
