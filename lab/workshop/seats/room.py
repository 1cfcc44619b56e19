"""The seats that are taken: one a name, and no more than there is room for."""

import asyncio
import logging
from collections.abc import AsyncIterator, Coroutine, Mapping
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from weakref import WeakValueDictionary

from lab.course.invitation import Invitation
from lab.course.progress.events import count_with_noun
from lab.errors import LabError
from lab.workshop.auth.accounts import Account
from lab.workshop.auth.authenticator import Authenticator, Login, NotAdmittedError
from lab.workshop.auth.changes import Change
from lab.workshop.auth.codes import are_equal, as_issued
from lab.workshop.seats.fork_client import ForkClient
from lab.workshop.seats.lecture import Lecture
from lab.workshop.seats.protocol import SeatAssignment
from lab.workshop.seats.save_receiver import SaveReceiver
from lab.workshop.seats.seat import Seat
from lab.workshop.seats.turnstile import Turnstile
from lab.workshop.storage.class_writer import ClassWriter
from lab.workshop.storage.imports import Receipt, Submission, store_submission

log = logging.getLogger(__name__)

LINE_DROPPED = "The line dropped."
_WORKSHOP_CLOSED = "The lecturer has closed the workshop."
_DROPPED_FROM_ROSTER = "Your name is no longer on the class list. Please ask the lecturer."
_JUST_TAKEN = (
    "Someone has just taken this name. Connect with another one.\n"
    "If that was you and the line dropped, try again in a minute."
)


class SeatRefusedError(Exception):
    """Why a learner gets no seat, in words for them."""


class Room:
    """Gives out seats and takes them back, and carries the lecturer's messages to them."""

    def __init__(
        self,
        authenticator: Authenticator,
        writer: ClassWriter,
        fork_client: ForkClient,
        size: int,
        idle_minutes: float,
    ) -> None:
        self.authenticator = authenticator
        self.writer = writer
        self.size = size
        self.idle_minutes = idle_minutes
        self.seats: dict[str, Seat] = {}
        self.lecture = Lecture()
        self._fork_client = fork_client
        self._turnstile = Turnstile()
        self._locks: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        self._tasks: set[asyncio.Task[None]] = set()
        self._is_closed = False

    def start_session(self, session: Coroutine[None, None, None]) -> None:
        """Run a session's task, which `close` will wait for."""
        task = asyncio.create_task(session)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    @asynccontextmanager
    async def seated(
        self, login: Login, seat: Seat, saves: SaveReceiver, environment: dict[str, str]
    ) -> AsyncIterator[SeatAssignment]:
        """Start a seat for a login, and free it afterwards. Raises SeatRefusedError."""
        assignment = None
        has_started = False
        seat.on_started = end_turn = await self._turnstile.take_turn()
        try:
            if seat.is_leaving:  # They gave up waiting.
                raise SeatRefusedError(seat.farewell)
            async with self._lock_for(login.learner):
                assignment = await self._admit(login, seat, saves, environment)
                await seat.start(self._fork_client, assignment)
                saves.start()
                self.lecture.join(login.learner, seat)
            has_started = True
            assignment = assignment._replace(history=(), unsaved=())  # Only the process needs them.
            log.info("%r sat down, from %s", assignment.name, login.address)
            yield assignment
            log.info("%r left: %s", assignment.name, seat.farewell or "They quit.")
        finally:
            end_turn()
            seat.close()
            self.lecture.leave(login.learner, seat)
            if self.seats.get(login.learner) is seat:
                del self.seats[login.learner]
                gets_farewell = has_started and seat.farewell != LINE_DROPPED  # It has the code.
                has_new_code = assignment and not are_equal(assignment.code, login.code)
                if has_new_code and not (seat.code_noted or gets_farewell):
                    self.authenticator.give_second_chance(login)

    async def commit(self, change: Change) -> list[str]:
        """Make a lecturer's change, and end the seats whose login it voids."""
        async with AsyncExitStack() as locks:
            for learner in sorted(change.farewells):  # In one order, so that none deadlocks.
                await locks.enter_async_context(self._lock_for(learner))
            if change.moves_history:
                await self.writer.run(change.check)
                await self.writer.wait_until_saved(change.farewells)  # Before any seat is lost.
                await self._end_logins(change.farewells)
                await self.writer.wait_until_saved(change.farewells)
            passed_over = await self.writer.run(change.commit)
            await self._end_logins(change.farewells)
        self.writer.back_up_soon()
        log.info("%s: %r", type(change).__name__, list(change.farewells))
        return passed_over

    async def admit_only(self, roster_logins: Mapping[str, str]) -> None:
        """Put a roster in force, and end the seats of those who are not on it."""
        self.authenticator.roster_logins = roster_logins
        for learner in self.seats.keys() - roster_logins.keys():
            async with self._lock_for(learner):
                await self._end_logins({learner: _DROPPED_FROM_ROSTER})

    async def take_in(self, submission: Submission) -> Receipt:
        """Store handed-in work, and show it in the learner's seat if they are in one."""
        async with self._lock_for(submission.learner):
            receipt = await self.writer.run(partial(store_submission, submission=submission))
            if receipt.added:
                attempts = count_with_noun(len(receipt.added), "attempt")
                log.info("imported %s for %r", attempts, submission.learner)
                if seat := self.seats.get(submission.learner):
                    seat.send({"imported": receipt.added})
        return receipt

    def say(self, text: str) -> int:
        """Send a line to everyone, and return the number of seats that got it."""
        return self.send_to_all({"say": text})

    def send_to_all(self, message: object) -> int:
        """Send a message over every seat's link, and return the number of seats that got it."""
        return sum(seat.send(message) for seat in self.seats.values())

    def invite(self, invitation: Invitation) -> int:
        """Make, change or renew an invitation, and return how many seats it reaches."""
        if not self.lecture.invite(invitation):
            raise LabError("another class view has made a newer invitation")
        return sum(not seat.is_leaving for seat in self.seats.values())

    async def close(self) -> None:
        """Dismiss every seat, and wait for the farewells."""
        self._is_closed = True
        for seat in self.seats.values():
            seat.dismiss(_WORKSHOP_CLOSED)
        if self._tasks:
            await asyncio.wait(self._tasks)

    def _lock_for(self, learner: str) -> asyncio.Lock:
        """The lock that is held by whatever changes who sits under a name."""
        return self._locks.setdefault(learner, asyncio.Lock())

    async def _end_logins(self, farewells: Mapping[str, str]) -> None:
        """End the seat of each learner who has a farewell. The caller holds their locks."""
        for learner in filter(farewells.get, farewells):
            self.authenticator.end_second_chance(learner)
            if seat := self.seats.pop(learner, None):
                seat.is_login_void = True
                seat.dismiss(farewells[learner])
                await seat.ended.wait()

    async def _admit(
        self, login: Login, seat: Seat, saves: SaveReceiver, environment: dict[str, str]
    ) -> SeatAssignment:
        """Put the seat in the room in place of any previous one, and issue a code if need be."""
        previous = self.seats.get(login.learner)
        if previous and previous.is_leaving:
            await previous.ended.wait()
        # The code is verified again: the name may have been claimed or reset since the login.
        try:
            account = await self.authenticator.verify(login)
        except NotAdmittedError as refusal:
            raise SeatRefusedError(str(refusal)) from None
        previous = self.seats.get(login.learner)
        if not account or (
            previous and not previous.is_leaving and not isinstance(account, Account)
        ):
            raise SeatRefusedError(_JUST_TAKEN)
        if self._is_closed:
            raise SeatRefusedError(_WORKSHOP_CLOSED)
        if not previous and len(self.seats) >= self.size:
            raise SeatRefusedError(
                "The room is full. Tell the lecturer, or try again when someone leaves."
            )
        self.seats[login.learner] = seat
        if previous:
            previous.dismiss("You have logged in from somewhere else, and carry on there.")
            await previous.ended.wait()  # So that the new seat reads all that the old one saved.
        history, unsaved = await saves.load_history()
        if isinstance(account, Account):
            await self.authenticator.confirm(login, account)
            name = account.name
            code = as_issued(login.code)
        else:
            name = self.authenticator.name_to_claim(login)
            code = await self.authenticator.claim(login)
        is_new = not isinstance(account, Account) or account.is_unused
        return SeatAssignment(name, code, is_new, environment, history, unsaved)
