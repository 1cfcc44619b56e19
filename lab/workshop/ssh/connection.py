"""One SSH connection, from its first byte to its one session. All else is refused by default."""

import logging
from collections.abc import Awaitable, Sequence

import asyncssh

from lab.workshop import limits
from lab.workshop.auth.authenticator import INVALID_NAME, Login, NotAdmittedError, too_many_guesses
from lab.workshop.seats.pending import PendingConnections
from lab.workshop.seats.room import Room
from lab.workshop.seats.visit import database_failure_message
from lab.workshop.ssh.asyncssh_internals import reword_illegal_name
from lab.workshop.ssh.session import SshSession
from lab.workshop.ssh.traffic_limiter import limit_traffic
from lab.workshop.storage.class_writer import DatabaseFailure

log = logging.getLogger(__name__)

_Challenge = bool | tuple[str, str, str, Sequence[tuple[str, bool]]]
"""A verdict, or a title, an instruction, a language and prompts with whether each is echoed."""

_FREE_NAME_BANNER = (
    "Welcome to Momentum Lab. On your first visit, the password is the class code.\n"
)
_TAKEN_NAME_BANNER = (
    "Momentum Lab knows this name. If it is yours, the password is your seat code;\n"
    "the lecturer can give you a new one. If not, connect with another name.\n"
)
# A name that is not on the roster gets the same words as one that is, and has no code yet.
_ROSTER_BANNER = (
    "Welcome to Momentum Lab. Your name here is your login on the class list.\n"
    "On your first visit, the password is the class code. If you already have a\n"
    "seat code, it is not for this name: check the spelling, and connect again.\n"
)
_ISSUED_CODE_BANNER = (
    "Welcome to Momentum Lab. The password is your own seat code, not the class code.\n"
    "If you have none, or have lost it, the lecturer can give you a new one.\n"
)


class SshConnection(asyncssh.SSHServer):
    """Asks one client for its code, and then allows it a single session."""

    def __init__(self, room: Room, pending: PendingConnections) -> None:
        self._room = room
        self._pending = pending
        self._login: Login | None = None
        self._guesses = 0
        self._has_session = False

    def connection_made(self, conn: asyncssh.SSHServerConnection) -> None:
        self._connection = conn
        peer = conn.get_extra_info("peername")
        self.address = str(peer[0]) if peer else "?"
        limit_traffic(conn)
        reword_illegal_name(conn, INVALID_NAME)
        self._pending.add(self)

    def connection_lost(self, exc: Exception | None) -> None:
        self._pending.discard(self)

    def disconnect(self, reason: str) -> None:
        self._pending.discard(self)
        self._connection.disconnect(asyncssh.DISC_BY_APPLICATION, reason)

    async def begin_auth(self, username: str) -> bool:
        if self._allow_guess(username):
            taken = await self._is_taken(username)
            if self._room.authenticator.roster_logins is None:
                banner = _TAKEN_NAME_BANNER if taken else _FREE_NAME_BANNER
            else:
                banner = _ISSUED_CODE_BANNER if taken else _ROSTER_BANNER
            self._connection.send_auth_banner(banner)
        return True

    def password_auth_supported(self) -> bool:
        return True

    def kbdint_auth_supported(self) -> bool:
        return True

    async def get_kbdint_challenge(self, username: str, lang: str, submethods: str) -> _Challenge:
        if not self._allow_guess(username):
            return False
        taken = await self._is_taken(username)
        wanted = "seat" if taken else "class"
        remark = f"That was not the {wanted} code." if self._guesses else ""
        return "", remark, "", [(f"Password (the {wanted} code): ", False)]

    async def validate_kbdint_response(self, username: str, responses: Sequence[str]) -> _Challenge:
        return len(responses) == 1 and await self.validate_password(username, responses[0])

    async def validate_password(self, username: str, password: str) -> bool:
        if not self._allow_guess(username):
            return False
        self._guesses += 1
        login = Login(username, password, self.address)
        check = self._room.authenticator.check_guess(login)
        try:
            is_right = await self._unless_database_fails(check)
        except NotAdmittedError as refusal:
            self._connection.send_auth_banner(f"{refusal}\n")
            self.disconnect("You cannot log in under this name.")
            return False
        if is_right:
            self._login = login
        return is_right

    def session_requested(self) -> SshSession | bool:
        if self._has_session or not self._login:
            return False
        self._has_session = True
        return SshSession(
            self._room,
            self._login,
            on_seated=lambda: self._pending.discard(self),
            on_ended=self._wait_without_seat,
        )

    async def _is_taken(self, name: str) -> bool:
        check = self._room.authenticator.is_taken(name, self.address)
        return await self._unless_database_fails(check)

    async def _unless_database_fails(self, check: Awaitable[bool]) -> bool:
        """Return the check's result, or else disconnect with the reason and return False."""
        try:
            return await check
        except DatabaseFailure as failure:
            log.error("a login from %s could not be checked: %s", self.address, failure)
            self.disconnect(database_failure_message(failure))
            return False

    def _wait_without_seat(self) -> None:
        if not self._connection.is_closed():
            self._pending.add(self)

    def _allow_guess(self, name: str) -> bool:
        """Return whether a code may be tried for this name. If not, disconnect and say why."""
        seconds = self._room.authenticator.seconds_until_next_guess(name, self.address)
        if not self._room.authenticator.is_valid_name(name):
            self.disconnect(INVALID_NAME)
        elif seconds:
            self.disconnect(too_many_guesses(seconds))
        elif self._guesses >= limits.GUESSES_PER_CONNECTION:
            self.disconnect("Too many wrong codes.")
        else:
            return True
        return False
