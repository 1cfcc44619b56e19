"""A class list, as its file has it."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from lab.course.progress.events import count_with_noun
from lab.workshop.auth.accounts import learner_of


@dataclass(frozen=True)
class RosterRow:
    """One row below the header."""

    line: int
    cells: tuple[str, ...]
    """The text that the file has, with one cell for each column."""
    login: str = ""
    """Empty in a row that is no student's, such as Canvas's "Points Possible"."""
    name: str = ""
    """The student's real name, or else their login."""
    email: str = ""

    @property
    def learner(self) -> str:
        return learner_of(self.login)


@dataclass(frozen=True)
class Roster:
    """The file's own header and rows, in order, without its titles and blank rows."""

    header: tuple[str, ...]
    """Empty if the file has none."""
    rows: tuple[RosterRow, ...]
    login_column: int
    """Counted from 0."""
    notes: tuple[str, ...] = ()
    """What was guessed or skipped, in sentences for the lecturer."""

    @cached_property
    def students(self) -> dict[str, RosterRow]:
        """The rows that have a login, by learner."""
        return {row.learner: row for row in self.rows if row.login}

    @property
    def logins(self) -> dict[str, str]:
        """Each learner's login, as the file spells it."""
        return {learner: row.login for learner, row in self.students.items()}

    @property
    def logins_are_emails(self) -> bool:
        return all(row.login == row.email for row in self.students.values())

    @property
    def login_source(self) -> str:
        """The column of logins, as a message names it."""
        return column_label(self.header, self.login_column)

    def description(self) -> list[str]:
        """Say how the file was understood, so that a wrong guess is seen at once."""
        count = count_with_noun(len(self.students), "student")
        return [f"{count}; logins from {self.login_source}", *self.notes]

    def without(self, learners: Collection[str]) -> Self:
        return replace(self, rows=tuple(row for row in self.rows if row.learner not in learners))


def column_label(header: tuple[str, ...], column: int) -> str:
    """Name a column by its heading, or else by its number from 1."""
    heading = header[column].strip() if header else ""
    return f"column {heading!r}" if heading else f"column {column + 1}"
