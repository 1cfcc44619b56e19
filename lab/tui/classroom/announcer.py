"""Keeps the server told of the lecturer's invitation, without ever holding up the screen."""

import time
from collections.abc import Callable
from contextlib import suppress
from threading import Event, Thread

from lab.course.invitation import RENEW_SECONDS, Invitation
from lab.errors import LabError
from lab.tui.classroom.workshop_protocol import Workshop

PAUSE_SECONDS = 0.05
"""Between two messages. Of the changes within it, only the last is sent."""
_CLOSING_SECONDS = 1


class Announcer:
    """Sends the latest invitation from a thread of its own, and repeats it while it stands.

    The server drops an invitation that is not repeated, and one that has restarted learns it anew.
    `on_news` is called on that thread, when `reached` or `failure` has changed.
    """

    def __init__(self, workshop: Workshop, on_news: Callable[[], object]) -> None:
        self.invitation: Invitation | None = None
        self.reached: int | None = None
        """How many seats have the invitation's page, once the server has said."""
        self.failure = ""
        """Why the room does not get the invitation."""
        self._workshop = workshop
        self._report_news = on_news
        self._changed = Event()
        self._is_closed = False
        self._thread = Thread(target=self._send_until_closed, daemon=True)

    def announce(self, invitation: Invitation | None) -> None:
        """Replace the invitation, or with None withdraw it. This returns at once."""
        if invitation == self.invitation or self._is_closed:
            return
        if not (invitation and self.invitation and invitation.began == self.invitation.began):
            self.reached, self.failure = None, ""
        self.invitation = invitation
        self._changed.set()
        if not self._thread.is_alive():
            self._thread.start()

    def close(self) -> None:
        """Withdraw the invitation, and wait a moment for the server to hear that."""
        self.announce(None)
        self._is_closed = True
        self._changed.set()
        if self._thread.is_alive():
            self._thread.join(_CLOSING_SECONDS)

    def _send_until_closed(self) -> None:
        standing: Invitation | None = None
        while standing or not self._is_closed:
            self._changed.wait(RENEW_SECONDS if standing else None)
            self._changed.clear()
            invitation = self.invitation
            if invitation:
                self._send(invitation)
            elif standing:
                with suppress(LabError):  # It then lapses by itself.
                    self._workshop.withdraw(standing)
            standing = invitation
            time.sleep(PAUSE_SECONDS)

    def _send(self, invitation: Invitation) -> None:
        try:
            reached, failure = self._workshop.invite(invitation), ""
        except LabError as error:
            reached, failure = None, str(error)
        if (reached, failure) != (self.reached, self.failure):
            self.reached, self.failure = reached, failure
            self._report_news()
