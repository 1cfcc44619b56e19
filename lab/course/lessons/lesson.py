"""A lesson as data."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from lab.charts.panel import read_chart
from lab.course.lessons.claims import Claim
from lab.course.lessons.derivation import Derivation
from lab.course.lessons.exercises.exercise import Exercise
from lab.course.lessons.notes import NoteSection
from lab.course.lessons.variables import Variables
from lab.errors import LabError
from lab.experiment.experiment import Experiment
from lab.experiment.outcome import Outcome
from lab.expressions.evaluate import Scope, number


class PageEntry(NamedTuple):
    """What the menu and the learner's record need to know of a page."""

    id: str
    title: str
    has_exercise: bool
    has_code: bool


@dataclass(frozen=True)
class Page:
    """One page: its text, its experiment, and what it claims and asks."""

    id: str
    """What progress is saved under, so that pages can be renamed and reordered."""
    title: str
    line: int
    source: str
    """The page as written, to find the line of a mistake in."""
    prose: str
    derivation: Derivation
    experiment: Experiment
    opens_at: str | None
    claims: tuple[Claim, ...]
    exercise: Exercise | None
    notes: tuple[NoteSection, ...]
    symbols: Variables
    """The random values at which its derivation and its typed formulas are tried."""
    terms: tuple[str, ...]
    """The glossary's entries that it uses, if it lists them."""
    readout: tuple[str, ...]
    """The columns that the table under the charts may show."""

    @property
    def entry(self) -> PageEntry:
        has_code = self.exercise is not None and self.exercise.code_part is not None
        return PageEntry(self.id, self.title, self.exercise is not None, has_code)

    def opening_step(self, outcome: Outcome) -> int:
        """The step of `opens_at`, or else that of a held chart, or else the one half way."""
        if self.opens_at is not None:
            wanted = int(number(self.opens_at, outcome.scope(0)))
        elif (held := self.held_step(outcome)) is not None:
            wanted = held
        else:
            wanted = outcome.last // 2
        return min(max(wanted, 0), outcome.last)

    def opening_scope(self) -> Scope:
        """The values that its text shows on opening. There are none if it cannot run."""
        try:
            outcome = self.experiment.run()
            return outcome.scope(self.opening_step(outcome))
        except LabError:
            return {}

    def held_step(self, outcome: Outcome) -> int | None:
        """The step that the first chart with `at=` shows."""
        held = (read_chart(spec, outcome).at for spec in self.experiment.charts)
        return next((min(at, outcome.last) for at in held if at is not None), None)

    def texts(self) -> Iterator[str]:
        """All its prose but the exercise's. Each may hold live values."""
        yield from (self.prose, *self.derivation.given)
        for line in self.derivation.lines:
            yield from (line.formula, line.reason)
        yield from (section.text for section in self.notes)

    def line_of(self, text: str) -> int:
        """The line in the file where `text` stands, or else that of the heading."""
        return self.line + self.source[: max(self.source.find(text), 0)].count("\n")


@dataclass(frozen=True)
class DeferredPages(Sequence[Page]):
    """Pages that are each parsed when first needed. Their entries are known before."""

    entries: tuple[PageEntry, ...]
    parse: Callable[[int], Page] = field(compare=False, repr=False)
    """Gives the page at an index, and the same one each time."""

    def __len__(self) -> int:
        return len(self.entries)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        return self.parse(chosen) if isinstance(chosen, int) else tuple(map(self.parse, chosen))


@dataclass(frozen=True)
class Lesson:
    """A lesson file's title, question and pages."""

    name: str
    title: str
    question: str
    order: float
    path: Path
    pages: Sequence[Page]
    version: int
    """The format of its file."""
    terms: Mapping[str, str]
    """Its own symbols and terms, which come before the glossary's."""
    part: str
    """The part of the course that it belongs to, if it says."""
    needs: tuple[str, ...]
    """The names of the lessons to take first."""
    minutes: int | None
    """About how long it takes, if it says."""

    @property
    def entries(self) -> tuple[PageEntry, ...]:
        """An entry for each page. This parses no page."""
        if isinstance(self.pages, DeferredPages):
            return self.pages.entries
        return tuple(page.entry for page in self.pages)

    @property
    def page_ids(self) -> list[str]:
        return [entry.id for entry in self.entries]

    @property
    def exercise_places(self) -> set[tuple[str, str]]:
        """The lesson's name with the id of each page that has an exercise."""
        return {(self.name, entry.id) for entry in self.entries if entry.has_exercise}

    def score(self, solved: Set[tuple[str, str]]) -> tuple[int, int]:
        """How many exercises are among `solved`, and how many there are."""
        places = self.exercise_places
        return len(places & solved), len(places)
