"""Importing one handed-in file, and saying what came of it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from lab.course.progress.events import ATTEMPT_KINDS, Event, count_with_noun
from lab.course.progress.hand_in import read_hand_in
from lab.errors import LabError
from lab.problems.readers.text import listed
from lab.workshop.lecturer.client import WorkshopClient
from lab.workshop.lecturer.exercise_parts import ExerciseParts
from lab.workshop.lecturer.owners import Owners
from lab.workshop.storage.imports import Receipt, Submission

_MOST_NAMED = 5


class ImportReport(NamedTuple):
    """Sentences for the lecturer, each worded to follow the file's name."""

    summary: str
    warnings: list[str]


class Importer:
    """Takes handed-in files into a class."""

    def __init__(self, client: WorkshopClient, parts: ExerciseParts, owners: Owners) -> None:
        self._client = client
        self._parts = parts
        self._owners = owners

    def import_file(self, path: Path, name: str | None = None) -> ImportReport:
        """Import a file, as `name`'s if that is given. Raises LabError, and then adds nothing."""
        hand_in = read_hand_in(path)
        owners = self._owners
        learner = owners.of_file(path, hand_in.name) if name is None else owners.named(name)
        if learner in self._client.removed:
            raise LabError(f"{learner} is removed from the class; 'class --reset' brings them back")
        in_course = [event for event in hand_in.attempts if self._parts.of(event)]
        part_counts = {event.place: len(self._parts.at(event.place)) for event in in_course}
        receipt = self._client.store(Submission(learner, in_course, part_counts))
        login = owners.logins.get(learner, f"{learner} (new to the class)")
        news = f"added {_describe(receipt.added)}" if receipt.added else "nothing new"
        warnings = list(self._warnings(receipt))
        if left_out := [event for event in hand_in.attempts if not self._parts.of(event)]:
            places = _first_few(repr("/".join(event.place)[:60]) for event in left_out)
            warnings.append(f"left out {_describe(left_out)} at what the course lacks: {places}")
        return ImportReport(f"{news} for {login}", warnings)

    def _warnings(self, receipt: Receipt) -> Iterator[str]:
        if receipt.shared_with:
            others = _first_few(self._owners.logins.get(key, key) for key in receipt.shared_with)
            yield f"it holds the very same work as the record of {others}, so one is a copy"
        if receipt.lowered:
            places = _first_few(map("/".join, receipt.lowered))
            yield f"its earlier misses or help lower the mark at {places}"


def _describe(attempts: list[Event]) -> str:
    counts = Counter(event.kind for event in attempts)
    return ", ".join(count_with_noun(counts[kind], kind) for kind in ATTEMPT_KINDS if counts[kind])


def _first_few(names: Iterable[str]) -> str:
    return listed(list(dict.fromkeys(names)), _MOST_NAMED, show=str)
