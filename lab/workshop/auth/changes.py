"""What a lecturer can do to names. The server applies a change, or `class` does if none runs."""

import sqlite3
from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from lab.course.progress.events import ATTEMPT_KINDS, Event, EventKind
from lab.course.progress.tables import insert_events
from lab.errors import LabError
from lab.workshop.auth import accounts
from lab.workshop.auth.accounts import learner_of

HexHash = tuple[str, str]
"""A code's salt and digest. The code itself stays with the lecturer."""


@dataclass(frozen=True)
class Change(ABC):
    """One transaction on the class's file. Its fields survive JSON, for the way to the server."""

    moves_history: ClassVar[bool] = False
    """If so, the learners' seats must have ended, and all their events be on disk."""

    @property
    @abstractmethod
    def farewells(self) -> dict[str, str]:
        """The learners concerned, each with the reason why their seat ends; empty if it stays."""

    def check(self, connection: sqlite3.Connection) -> None:  # noqa: B027
        """Raise LabError if the change cannot be made."""

    def commit(self, connection: sqlite3.Connection) -> list[str]:
        """Make the change, wholly or not at all. Returns the names that it had to pass over."""
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            self.check(connection)
            return self._write(connection) or []

    def as_message(self) -> dict[str, Any]:
        return {type(self).__name__: asdict(self)}

    @staticmethod
    def from_message(message: dict[str, Any]) -> "Change":
        ((kind, values),) = message.items()
        kinds: dict[str, type[Change]] = {each.__name__: each for each in Change.__subclasses__()}
        return kinds[kind](**values)

    @abstractmethod
    def _write(self, connection: sqlite3.Connection) -> list[str] | None: ...


@dataclass(frozen=True)
class IssueCodes(Change):
    """Give names their codes in advance. One whose student has come meanwhile is passed over."""

    hashes: dict[str, HexHash]

    @property
    def farewells(self) -> dict[str, str]:
        return {learner_of(name): "" for name in self.hashes}

    def _write(self, connection: sqlite3.Connection) -> list[str]:
        passed_over = []
        for name, code_hash in self.hashes.items():
            learner = learner_of(name)
            account = accounts.find_account(connection, learner)
            if accounts.is_removed(connection, learner) or (account and not account.is_unused):
                passed_over.append(name)
            else:
                salt, digest = map(bytes.fromhex, code_hash)
                accounts.store_code(connection, name, salt, digest, is_unused=True)
        return passed_over


@dataclass(frozen=True)
class Reset(Change):
    """Give a name a new code, without its ever falling free. This also undoes a removal."""

    name: str
    code_hash: HexHash

    @property
    def farewells(self) -> dict[str, str]:
        farewell = "The lecturer has reset your seat code, and can tell you the new one."
        return {learner_of(self.name): farewell}

    def _write(self, connection: sqlite3.Connection) -> None:
        account = accounts.find_account(connection, learner_of(self.name))
        salt, digest = map(bytes.fromhex, self.code_hash)
        is_unused = account is None or account.is_unused
        name = account.name if account else self.name
        accounts.store_code(connection, name, salt, digest, is_unused=is_unused)


@dataclass(frozen=True)
class Remove(Change):
    """Bar a name. Its history stays, and so does its row, which keeps the name taken."""

    name: str

    @property
    def farewells(self) -> dict[str, str]:
        return {learner_of(self.name): "The lecturer has removed you from the class."}

    def _write(self, connection: sqlite3.Connection) -> None:
        insert_events(connection, [Event.now(learner_of(self.name), EventKind.REMOVED)])


@dataclass(frozen=True)
class Rename(Change):
    """Move a history and its code to another name, which must have no work of its own."""

    old: str
    new: str
    moves_history = True

    @property
    def farewells(self) -> dict[str, str]:
        return {
            learner_of(self.new): "The lecturer has given this name the work and code of another.",
            learner_of(self.old): f"The lecturer has changed your name to {self.new}.\n"
            "Log in under that name, with the same seat code.",
        }

    def check(self, connection: sqlite3.Connection) -> None:
        old, new = learner_of(self.old), learner_of(self.new)
        if not _event_numbers(connection, old):
            raise LabError(f"{self.old!r} has neither work nor a code, so there is nothing to move")
        kinds = connection.execute("SELECT DISTINCT kind FROM event WHERE learner = ?", (new,))
        if new != old and {*ATTEMPT_KINDS, EventKind.SETUP} & {kind for (kind,) in kinds}:
            raise LabError(
                f"{self.new!r} has work of its own, and two histories are never mixed; to set"
                " that work aside, first rename it to a name that is not in use"
            )

    def _write(self, connection: sqlite3.Connection) -> None:
        old, new = learner_of(self.old), learner_of(self.new)
        account = accounts.find_account(connection, old)
        was_removed = accounts.is_removed(connection, old)
        moved = _event_numbers(connection, old)
        connection.execute("UPDATE event SET learner = ? WHERE learner = ?", (new, old))
        connection.execute("DELETE FROM seat WHERE learner = ?", (old,))
        insert_events(connection, [Event.now(new, EventKind.RENAMED, old=old, numbers=moved)])
        # The last code or removal in a history decides, and the new name may have had its own.
        if account:
            accounts.store_code(
                connection, self.new, account.salt, account.digest, is_unused=account.is_unused
            )
        if was_removed:
            insert_events(connection, [Event.now(new, EventKind.REMOVED)])


def _event_numbers(connection: sqlite3.Connection, learner: str) -> list[int]:
    query = "SELECT number FROM event WHERE learner = ? ORDER BY number"
    return [number for (number,) in connection.execute(query, (learner,))]
