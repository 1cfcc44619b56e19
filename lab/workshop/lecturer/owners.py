"""Deciding whose a handed-in file is."""

import re
from collections.abc import Sequence
from pathlib import Path

from lab.course.progress.learner_record import LearnerRecord
from lab.errors import LabError
from lab.workshop.auth.accounts import is_valid_name, learner_of
from lab.workshop.roster.roster import Roster

_MOODLE_LABEL = re.compile(r"(.+?)_\d+_assignsubmission_file")
"""What Moodle puts before a downloaded submission, or names its folder: the student's name."""
_CANVAS_LABEL = re.compile(r"[^_]*(?:_late)?_(\d+)_\d+_", re.IGNORECASE)
"""What Canvas puts before one. Its first number is the roster's ID."""
_WAY_OUT = "import it alone, with --name LOGIN"


class Owners:
    """Finds the learner whom a file is for, among those on the roster or else in the class."""

    def __init__(self, roster: Roster | None, records: Sequence[LearnerRecord]) -> None:
        self._roster = roster
        self.logins = {record.learner: record.name for record in records}
        """By learner."""
        if roster:
            self.logins = roster.logins
        self._records = [record for record in records if record.learner in self.logins]

    def named(self, name: str) -> str:
        """The learner with this login. Without a roster, that may be a newcomer."""
        if learner := self._find(name):
            return learner
        if self._roster:
            raise LabError(f"{name[:80]!r} is not on the roster; {_WAY_OUT}")
        if not is_valid_name(name):
            raise LabError(f"{name[:80]!r} cannot be a student's name; {_WAY_OUT}")
        return learner_of(name)

    def of_file(self, path: Path, stated_name: str) -> str:
        """The learner whom the path or the file's content names. They must not contradict.

        A student can write anyone's name into a file, but not into the label that it is given.
        """
        senders = self._labelled_senders(path) or self._named_by(path)
        stated = self._find(stated_name)
        if stated in senders:
            return stated
        if senders and stated:
            sender = " or ".join(self.logins[each] for each in senders)
            raise LabError(
                f"it says that it is {self.logins[stated]}'s, but its path says {sender};"
                f" if you know which is right, {_WAY_OUT}"
            )
        if len(senders) == 1:
            return senders[0]
        if not stated_name:
            raise LabError(
                f"it does not say whose it is, and its path names no one student; {_WAY_OUT}"
            )
        return self.named(stated_name)

    def _find(self, name: str) -> str:
        """The known learner with this login, e-mail address or former name, or else no text."""
        key = learner_of(name.strip())
        if not key or key in self.logins:
            return key
        rows = self._roster.students.values() if self._roster else ()
        matches = [row.learner for row in rows if learner_of(row.email) == key]
        # A student's lab remembers the name for their next export, and hears of no rename.
        matches = matches or [each.learner for each in self._records if key in each.former_names]
        return matches[0] if len(matches) == 1 else ""

    def _named_by(self, path: Path) -> list[str]:
        return [learner] if (learner := self._find(path.stem)) else []

    def _labelled_senders(self, path: Path) -> list[str]:
        """The students whom the label of Moodle or Canvas fits. Two may have the same name."""
        if not self._roster:
            return []
        rows = self._roster.students.values()
        # The student chooses the end of the file's name, so the outermost label counts.
        label = _MOODLE_LABEL.match(path.absolute().parent.name)
        if not label and "ID" in self._roster.header and (ids := _CANVAS_LABEL.match(path.name)):
            column = self._roster.header.index("ID")
            return [row.learner for row in rows if row.cells[column].strip() == ids[1]]
        label = label or _MOODLE_LABEL.match(path.name)
        return [row.learner for row in rows if label and _words(row.name) == _words(label[1])]


def _words(name: str) -> list[str]:
    """A name without its order and its marks, some of which no file's name can hold."""
    return sorted(re.findall(r"[^\W_]+", re.sub("['\u2019]", "", learner_of(name))))
