"""Who holds which name. Seat codes are stored only as salted hashes."""

import hmac
import secrets
import sqlite3
import unicodedata
from typing import Any, NamedTuple, Self

from lab.course.progress.database import read_events
from lab.course.progress.events import NOWHERE, Event, EventKind
from lab.course.progress.tables import insert_events, seat_code_details
from lab.workshop.auth import codes

LONGEST_NAME = 40
LONGEST_LOGIN = 254
"""Of a name on a roster: as long as an e-mail address can be."""


def is_valid_name(name: str, longest: int = LONGEST_NAME) -> bool:
    return 0 < len(name) <= longest and name.isprintable() and name == name.strip()


def learner_of(name: str) -> str:
    """The key that a name's progress is saved under, which ignores letter case."""
    return unicodedata.normalize("NFKC", name.casefold())


class Account(NamedTuple):
    """A name that is taken, and the hash of its seat code: a row of the table `seat`."""

    name: str
    salt: bytes
    digest: bytes
    confirmed: bool
    """False only where format 1 left a name open, because its owner never passed the welcome."""
    is_unused: bool = False
    """The code was issued in advance, and nobody has logged in under the name yet."""

    def has_code(self, code: str) -> bool:
        return hmac.compare_digest(codes.salted_hash(code, self.salt), self.digest)


class NewCode(NamedTuple):
    """A seat code and its hash, before they are stored."""

    code: str
    salt: bytes
    digest: bytes

    @classmethod
    def make(cls) -> Self:
        """Draw and hash a code. That is slow on purpose, so keep it off the database's thread."""
        code = codes.new_code()
        salt = secrets.token_bytes(16)
        return cls(code, salt, codes.salted_hash(code, salt))

    @property
    def hex_hash(self) -> tuple[str, str]:
        return self.salt.hex(), self.digest.hex()


def find_account(connection: sqlite3.Connection, learner: str) -> Account | None:
    query = "SELECT name, salt, digest, confirmed FROM seat WHERE learner = ?"
    row = connection.execute(query, (learner,)).fetchone()
    if row is None:
        return None
    name, salt, digest, confirmed = row
    details = _last_details(connection, learner, EventKind.SEAT_CODE)
    return Account(name, salt, digest, confirmed, is_unused=bool(details.get("unused")))


def is_removed(connection: sqlite3.Connection, learner: str) -> bool:
    """Whether the lecturer has removed the name, and given it no code since."""
    query = "SELECT kind, max(number) FROM event WHERE learner = ? AND kind IN (?, ?)"
    values = (learner, EventKind.SEAT_CODE, EventKind.REMOVED)
    last_kind, _ = connection.execute(query, values).fetchone()
    return bool(last_kind == EventKind.REMOVED)


def create_account(connection: sqlite3.Connection, name: str, new: NewCode) -> None:
    """Give a name its seat code. The caller has made sure that the name is free."""
    with connection:
        store_code(connection, name, new.salt, new.digest)


def confirm(connection: sqlite3.Connection, account: Account) -> None:
    """Note that a code has been used. That also closes a name which format 1 left open."""
    with connection:
        store_code(connection, account.name, account.salt, account.digest)


def store_code(
    connection: sqlite3.Connection, name: str, salt: bytes, digest: bytes, is_unused: bool = False
) -> None:
    """Write a name's row, and the event that repeats it, within the caller's transaction."""
    learner = learner_of(name)
    details = seat_code_details(name, salt, digest) | ({"unused": True} if is_unused else {})
    connection.execute(
        "INSERT OR REPLACE INTO seat VALUES (?, ?, ?, ?, 1)", (learner, name, salt, digest)
    )
    insert_events(connection, [Event.now(learner, EventKind.SEAT_CODE, NOWHERE, **details)])


def _last_details(connection: sqlite3.Connection, learner: str, kind: EventKind) -> dict[str, Any]:
    query = "SELECT number FROM event WHERE learner = ? AND kind = ? ORDER BY number DESC LIMIT 1"
    last = connection.execute(query, (learner, kind)).fetchone()
    if last is None:
        return {}
    (event,) = read_events(connection, after=last[0] - 1, limit=1).values()
    return event.details
