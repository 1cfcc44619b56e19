"""The course as it was last served, so that `class` knows it while no server runs."""

import json
from pathlib import Path
from typing import NamedTuple, Self

from lab.course.progress.events import Place
from lab.workshop.storage.folder import write_private_file

FORMAT = 1
_FILE_NAME = "course.json"


class ServedCourse(NamedTuple):
    lessons: Path | None = None
    """The lecturer's own folder."""
    exercises: tuple[Place, ...] = ()

    @classmethod
    def read(cls, workshop_folder: Path) -> Self:
        """Read the record. It is empty if there is none that this version can read."""
        try:
            stored = json.loads((workshop_folder / _FILE_NAME).read_bytes())
            if stored["format"] != FORMAT:
                return cls()
            lessons = Path(stored["lessons"]) if stored["lessons"] else None
            return cls(lessons, tuple((lesson, page) for lesson, page in stored["exercises"]))
        except (OSError, ValueError, LookupError, TypeError):
            return cls()

    def write(self, workshop_folder: Path) -> None:
        lessons = str(self.lessons) if self.lessons else None
        text = json.dumps({"format": FORMAT, "lessons": lessons, "exercises": self.exercises})
        write_private_file(workshop_folder / _FILE_NAME, text.encode())
