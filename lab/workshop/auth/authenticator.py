"""Which code is valid for which name, and how often one may guess."""

import asyncio
import logging
import math
import time
from collections.abc import Mapping
from functools import partial
from itertools import takewhile
from typing import NamedTuple

from lab.workshop import limits
from lab.workshop.auth import accounts, codes
from lab.workshop.auth.accounts import Account, NewCode, learner_of
from lab.workshop.storage.class_writer import ClassWriter

log = logging.getLogger(__name__)

INVALID_NAME = f"A name has 1 to {accounts.LONGEST_NAME} printable characters. Try another."
NAME_IS_THE_CODE = "That is the class code. It is the password, and the name is your own."
NOT_ON_ROSTER = (
    "This name is not on the class list. Use your login as your course's list has it,\n"
    "or ask the lecturer to add you."
)
REMOVED = "The lecturer has removed this name from the class."


def too_many_guesses(seconds: int) -> str:
    return f"Too many wrong codes. Try again in {seconds} seconds."


class NotAdmittedError(Exception):
    """The code was right, but the name may not come in. The message is for the learner."""


class Login(NamedTuple):
    """What a client has given as its name and code, and where it connects from."""

    name: str
    code: str
    address: str

    @property
    def learner(self) -> str:
        return learner_of(self.name)


class _SecondChance(NamedTuple):
    """Who may claim a taken name once more with the class code."""

    name: str
    address: str
    until: float


class Authenticator:
    """Checks and issues codes. A name is taken from the moment that its seat code is issued."""

    def __init__(self, writer: ClassWriter, class_code: str) -> None:
        self.roster_logins: Mapping[str, str] | None = None
        """Each learner that the roster lets in, with its spelling there. None lets all in."""
        self._writer = writer
        self._class_code = class_code
        self._failures: dict[tuple[str, str], list[float]] = {}
        """When each name and address failed, the longest ago first."""
        self._second_chances: dict[str, _SecondChance] = {}

    def is_valid_name(self, name: str) -> bool:
        """Whether a code may be tried for this name. A roster's logins may be longer than most."""
        longest = accounts.LONGEST_NAME if self.roster_logins is None else accounts.LONGEST_LOGIN
        return accounts.is_valid_name(name, longest)

    def is_enrolled(self, learner: str) -> bool:
        return self.roster_logins is None or learner in self.roster_logins

    def name_to_claim(self, login: Login) -> str:
        """The roster's spelling of a name, or else the learner's."""
        return (self.roster_logins or {}).get(login.learner, login.name)

    async def is_taken(self, name: str, address: str) -> bool:
        return not self._is_free(await self._find_account(name), name, address)

    async def verify(self, login: Login) -> Account | bool:
        """The account for its seat code; else whether it is the class code for a free name.

        Raises NotAdmittedError, but only for a right code: a stranger must not learn by trying
        names who is in the class.
        """
        verdict = await self._match_code(login)
        if verdict or codes.are_equal(login.code, self._class_code):
            if await self._writer.run(partial(accounts.is_removed, learner=login.learner)):
                raise NotAdmittedError(REMOVED)
            if not self.is_enrolled(login.learner):
                raise NotAdmittedError(NOT_ON_ROSTER)
        is_chosen_name = verdict is True and self.roster_logins is None
        if is_chosen_name and codes.are_equal(login.name, self._class_code):
            raise NotAdmittedError(NAME_IS_THE_CODE)  # Names are logged and shown.
        return verdict

    async def claim(self, login: Login) -> str:
        """Issue a seat code for a name that `verify` has found free."""
        new = await asyncio.to_thread(NewCode.make)
        name = self.name_to_claim(login)
        await self._writer.run(partial(accounts.create_account, name=name, new=new))
        self.end_second_chance(login.learner)
        return new.code

    async def confirm(self, login: Login, account: Account) -> None:
        """Note that the seat code has been used, so that the class code is never valid again."""
        self.end_second_chance(login.learner)
        if account.is_unused or not account.confirmed:
            await self._writer.run(partial(accounts.confirm, account=account))

    def give_second_chance(self, login: Login) -> None:
        """Let someone who may never have seen their code start again, if they come as before."""
        until = time.monotonic() + limits.SECOND_CHANCE_SECONDS
        self._second_chances[login.learner] = _SecondChance(login.name, login.address, until)

    def end_second_chance(self, learner: str) -> None:
        self._second_chances.pop(learner, None)

    def seconds_until_next_guess(self, name: str, address: str) -> int:
        """How long this name must wait at this address. A whole room may share an address."""
        times = self._failures.get((learner_of(name), address), [])
        if len(times) < limits.WRONG_CODES:
            return 0
        return max(math.ceil(times[0] + limits.WRONG_CODE_SECONDS - time.monotonic()), 0)

    async def check_guess(self, login: Login) -> bool:
        """Verify a login, and log it if it fails. Raises NotAdmittedError, which counts as wrong.

        A guess counts as wrong until it is verified, or many could be made at once.
        """
        key = (login.learner, login.address)
        now = time.monotonic()
        earlier = self._failures.pop(key, [])  # Popped, so that the key moves to the end.
        self._failures[key] = [*earlier, now][-limits.WRONG_CODES :]
        self._forget_failures_before(now - limits.WRONG_CODE_SECONDS)
        try:
            is_right = bool(await self.verify(login))
        except NotAdmittedError as refusal:
            who = await self._name_for_log(login)
            log.info("%s was refused, from %s: %r", who, login.address, str(refusal))
            raise
        if is_right:
            self._failures.pop(key, None)
        else:
            log.info(
                "%s gave a wrong code, from %s", await self._name_for_log(login), login.address
            )
        return is_right

    async def _name_for_log(self, login: Login) -> str:
        """A name that the class does not know is left out: it may be a code in the wrong place."""
        is_on_roster = login.learner in (self.roster_logins or ())
        is_known = is_on_roster or await self._find_account(login.name)
        return repr(login.name) if is_known else "a newcomer"

    def _forget_failures_before(self, moment: float) -> None:
        expired = takewhile(lambda key: self._failures[key][-1] < moment, self._failures)
        for key in list(expired):
            del self._failures[key]

    async def _match_code(self, login: Login) -> Account | bool:
        account = await self._find_account(login.name)
        if account is not None:
            is_seat_code: bool = await asyncio.to_thread(account.has_code, login.code)
            if is_seat_code:
                return account
        is_free = self._is_free(account, login.name, login.address)
        return codes.are_equal(login.code, self._class_code) and is_free

    async def _find_account(self, name: str) -> Account | None:
        return await self._writer.run(partial(accounts.find_account, learner=learner_of(name)))

    def _is_free(self, account: Account | None, name: str, address: str) -> bool:
        if account is None:
            return True
        if not account.confirmed:
            return name == account.name
        chance = self._second_chances.get(learner_of(name))
        if chance is None or time.monotonic() > chance.until:
            return False
        return (name, address) == (chance.name, chance.address)
