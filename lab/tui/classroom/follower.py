"""A seat's side of a lecture: taking up an invitation, following, leaving and coming back."""

from collections.abc import Callable

from lab.course.invitation import Invitation
from lab.course.lessons.lesson import Lesson
from lab.text.spans import Line, Span, printable
from lab.tui.app import LabApp
from lab.tui.classroom.pictures import FollowerScreen
from lab.tui.screens.base import LabScreen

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
        self._taken_up: int | None = None
        """The last invitation for which the learner has pressed `g`, by when it began."""
        self._screen: FollowerScreen | None = None

    @property
    def invited_page(self) -> tuple[Lesson, int] | None:
        """The invitation's lesson and the index of its page, if the learner may open that."""
        if self.invitation:
            lesson_name, page_id = self.invitation.place
            for lesson in self._lab.course:
                if lesson.name == lesson_name and page_id in lesson.page_ids:
                    return lesson, lesson.page_ids.index(page_id)
        return None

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
        if not invitation.picture and self._taken_up == invitation.began:
            return []
        where = printable(f"{page[0].title}, page {page[1] + 1}")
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
        self.catch_up()
        self._lab.redraw_top_screen()
        self._lab.call_later(lambda: self._reply(self.is_following))

    def take_up(self) -> None:
        """Go to the invitation's page, and follow if the lecturer presents it."""
        invitation, page = self.invitation, self.invited_page
        if not (invitation and page):
            return
        self._taken_up = invitation.began
        self.is_following = invitation.picture is not None
        screen = self._screen
        if self.is_following and screen and screen.is_active and not screen.prompt.display:
            self.catch_up()
        else:
            self._open(*page)
        self._lab.redraw_top_screen()
        self._reply(self.is_following)

    def leave(self) -> None:
        """Stop following. The page stays as it is."""
        self._let_go()
        self._reply(False)
        self._lab.redraw_top_screen()

    def catch_up(self) -> None:
        """Show the latest picture, unless the learner is reading the help or their seat's code."""
        screen, page = self._screen, self.invited_page
        picture = self.invitation.picture if self.invitation else None
        if not (self.is_following and screen and screen.is_active and page and picture):
            return
        lesson, index = page
        if lesson is screen.lesson:
            screen.show_picture(index, picture)
        else:
            self._open(lesson, index)

    def note_action(self, action: str) -> None:
        """Stop following, if this action is something of the learner's own on the page."""
        name = action.partition("(")[0].rpartition(".")[2]  # Without its `screen.` or `app.`.
        is_on_page = self._screen is not None and self._screen.is_active
        if self.is_following and is_on_page and not name.startswith(_READING_ACTIONS):
            self.leave()

    def _let_go(self) -> None:
        self.is_following = False
        if self._screen:
            self._screen.let_go()

    def _open(self, lesson: Lesson, index: int) -> None:
        """Open a page in place of all that is open."""
        while len(self._lab.screen_stack) > 1:
            self._lab.pop_screen()
        self._screen = FollowerScreen(self._lab, lesson, index)
        self._lab.push_screen(self._screen)
        self.catch_up()
