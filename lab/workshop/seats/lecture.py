"""The lecturer's invitation, on its way to the seats."""

import asyncio
from dataclasses import dataclass
from functools import partial

from lab.course.invitation import Invitation
from lab.workshop import limits
from lab.workshop.seats.seat import Seat


@dataclass
class _Listener:
    """What one seat has been sent, and what it has said to that."""

    seat: Seat
    sent: Invitation | None = None
    has_replied: bool = True
    is_following: bool = False

    def lacks(self, invitation: Invitation | None) -> bool:
        """Whether this is news to the seat. One that does not follow needs only the page."""
        if invitation and self.sent and not self.is_following:
            return (invitation.began, invitation.place) != (self.sent.began, self.sent.place)
        return invitation != self.sent


class Lecture:
    """Keeps the current invitation, and brings each seat up to date as fast as that can draw.

    A seat is sent nothing until it has replied to the last message, and then only the latest
    state. So none queues up, however slow the seat or quick the lecturer.
    """

    def __init__(self) -> None:
        self._listeners: dict[str, _Listener] = {}
        self._latest: Invitation | None = None
        self._released: Invitation | None = None
        """What the seats are being sent. It catches up with `_latest` after each pause."""
        self._pause: asyncio.TimerHandle | None = None
        self._expiry: asyncio.TimerHandle | None = None

    @property
    def followers(self) -> list[str]:
        """The learners who follow the presentation."""
        return [
            learner
            for learner, listener in self._listeners.items()
            if listener.is_following and not listener.seat.is_leaving
        ]

    def join(self, learner: str, seat: Seat) -> None:
        """Take in a seat that has started, and send it the current invitation."""
        listener = self._listeners[learner] = _Listener(seat)
        seat.on_lecture_reply = partial(self._note_reply, listener)
        self._update(listener)

    def leave(self, learner: str, seat: Seat) -> None:
        if learner in self._listeners and self._listeners[learner].seat is seat:
            del self._listeners[learner]

    def invite(self, invitation: Invitation) -> bool:
        """Make, change or renew an invitation. False if a newer one holds the room."""
        if self._latest and self._latest.began > invitation.began:
            return False
        if self._expiry:
            self._expiry.cancel()
        self._expiry = asyncio.get_running_loop().call_later(
            limits.INVITATION_SECONDS, self.withdraw, invitation.began
        )
        self._change_to(invitation)
        return True

    def withdraw(self, began: int) -> None:
        """End the invitation that began then, if it is the current one."""
        if self._latest and self._latest.began == began:
            self._change_to(None)

    def _change_to(self, invitation: Invitation | None) -> None:
        self._latest = invitation
        if not self._pause:
            self._release()

    def _release(self) -> None:
        """Send out the latest state, and then pause for longer the more seats follow."""
        self._pause = None
        if self._latest == self._released:
            return
        self._released = self._latest
        for listener in self._listeners.values():
            self._update(listener)
        seconds = len(self.followers) / limits.PICTURES_PER_SECOND
        self._pause = asyncio.get_running_loop().call_later(seconds, self._release)

    def _note_reply(self, listener: _Listener, is_following: bool) -> None:
        listener.has_replied = True
        listener.is_following = is_following
        self._update(listener)

    def _update(self, listener: _Listener) -> None:
        if listener.has_replied and listener.lacks(self._released):
            listener.sent = self._released
            listener.has_replied = False
            listener.seat.send({"invitation": self._released})
