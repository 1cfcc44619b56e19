"""What a learner may reach from inside the app."""

from dataclasses import dataclass, field
from pathlib import Path

from lab.course.timetable import Timetable
from lab.experiment.limits import UNLIMITED, Limits


@dataclass(frozen=True)
class Policy:
    """The limits on a run, the files that may be opened, and the dates. The default allows all."""

    limits: Limits = UNLIMITED
    only_files: tuple[Path, ...] | None = None
    """If set, the only problem files on offer. No other file can be opened, and none saved."""
    timetable: Timetable = field(default_factory=Timetable)

    @property
    def own_machine(self) -> bool:
        """Whether the learner may open and save any file."""
        return self.only_files is None
