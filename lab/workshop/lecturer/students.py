"""Resetting, renaming and removing one student. Each returns what to tell the lecturer."""

import shlex

from lab.errors import LabError
from lab.suggestions import suggestion
from lab.workshop.auth import accounts
from lab.workshop.auth.accounts import learner_of
from lab.workshop.auth.changes import Remove, Rename
from lab.workshop.lecturer.client import WorkshopClient


class Students:
    """The names of a class as they are now: on the roster, with a record, or removed."""

    def __init__(self, client: WorkshopClient) -> None:
        self._client = client
        self._records = {record.learner: record for record in client.records()}
        self._removed = client.removed
        self._roster = client.roster()

    def reset(self, name: str) -> list[str]:
        name = self._known(name)
        lines = [f"{name} has the new seat code {self._client.issue_code(name)}"]
        if learner_of(name) in self._removed:
            lines.append("They are back in the class, with all their work.")
        return lines + self._unless_on_roster(name)

    def remove(self, name: str) -> list[str]:
        name = self._known(name)
        if learner_of(name) in self._removed:
            news = f"{name} was removed already."
        else:
            self._client.commit(Remove(name))
            news = f"{name} is removed: they cannot log in, and are in no table of results."
        return [news, f"Their work is kept. To undo this: {_command('--reset', name)}"]

    def rename(self, old: str, new: str) -> list[str]:
        old, new = self._known(old), self._valid(new)
        if new == old:
            raise LabError(f"{old!r} is called that already")
        self._client.commit(Rename(old, new))
        record = self._records.get(learner_of(old))
        moves_code = record is not None and record.has_code
        kept = "the same work and the same seat code" if moves_code else "the same work"
        lines = [f"{old} is now {new}, with {kept}."]
        if learner_of(old) in self._removed:
            lines.append(f"They are still removed. To undo that: {_command('--reset', new)}")
        elif moves_code and learner_of(new) != learner_of(old) and learner_of(new) in self._records:
            lines.append(f"Any code that {new} had before no longer works.")
        return lines + self._unless_on_roster(new)

    def _known(self, name: str) -> str:
        """Return a name as the class spells it. Raises LabError if the class does not have it."""
        name = name.strip()
        if record := self._records.get(learner_of(name)):
            return record.name
        if learner_of(name) in self._removed:
            return name
        way_out = self._suggestion(name) or "'class --format csv' lists the names"
        raise LabError(f"nobody is called {name!r}; {way_out}")

    def _valid(self, name: str) -> str:
        """Return a new name as it will be stored. Raises LabError if nobody could log in by it."""
        name = name.strip()
        longest = accounts.LONGEST_LOGIN if self._roster else accounts.LONGEST_NAME
        if not accounts.is_valid_name(name, longest):
            raise LabError(f"a name has 1 to {longest} printable characters, unlike {name!r}")
        student = self._roster.students.get(learner_of(name)) if self._roster else None
        return student.login if student else name

    def _unless_on_roster(self, name: str) -> list[str]:
        if self._roster is None or learner_of(name) in self._roster.students:
            return []
        return [f"{name} is not on the roster, and cannot log in until you add them to it."]

    def _suggestion(self, name: str) -> str:
        """Ask whether a similar login was meant, or that of a student with this real name."""
        logins = {each.real_name: each.name for each in self._records.values() if each.real_name}
        logins |= {learner: learner for learner in sorted(self._removed)}
        logins |= {each.name: each.name for each in self._records.values()}
        meant = suggestion(name, logins)
        return f"did you mean {logins[meant]!r}?" if meant else ""


def _command(flag: str, name: str) -> str:
    return f"python -m lab class {flag} {shlex.quote(name)}"
