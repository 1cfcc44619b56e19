"""Lesson files: Markdown in which each `##` heading is a page with one block of TOML."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lab.charts.readout import COLUMNS
from lab.course.lessons.claims import read_claims
from lab.course.lessons.derivation import Derivation, read_derivation
from lab.course.lessons.exercises.schema import ExerciseReader
from lab.course.lessons.lesson import DeferredPages, Lesson, Page, PageEntry
from lab.course.lessons.notes import NoteSection, read_notes
from lab.course.lessons.schema import read_experiment
from lab.course.lessons.toml_fields import FieldError, TomlFields
from lab.course.lessons.variables import Variables, read_variables
from lab.errors import LabError, unknown
from lab.experiment.experiment import Experiment

FORMATS = (1, 2)
MAX_BYTES = 1_000_000
MAX_MINUTES = 999

_FENCE = re.compile(r"^```(\w*)[ \t]*\n(.*?)^```[ \t]*$", re.MULTILINE | re.DOTALL)
_ID = re.compile(r'\nid = "([\w-]+)"')
_EXERCISE = re.compile(r"\n\[\[?exercise\b")
_MARK_AND_NO_BREAK_SPACE = re.compile("^(#+)\N{NO-BREAK SPACE}")
_NOTES = re.compile(r"^### +Notes *$", re.MULTILINE | re.IGNORECASE)


class LessonError(LabError):
    """A mistake in a lesson file, with its place."""

    def __init__(self, path: Path, line: int, page: str, reason: object) -> None:
        on_page = f"page {page!r}: " if page else ""
        super().__init__(f"{path}:{line}: {on_page}{reason}")


class _Section(NamedTuple):
    path: Path
    line: int
    title: str
    source: str

    def error(self, reason: object, line: int = 0) -> LessonError:
        page = self.title if self.source.startswith("## ") else ""
        return LessonError(self.path, self.line + line, page, reason)

    def line_quoted_in(self, error: LabError) -> int:
        """The line below the heading of the text that a message starts by quoting, or else 0."""
        quoted = re.match(r"""(['"])(.+?)\1""", str(error))
        position = self.source.find(quoted[2]) if quoted else 0
        return self.source[: max(position, 0)].count("\n")

    @property
    def prose(self) -> str:
        return _FENCE.sub("", self.source).partition("\n")[2].strip("\n")

    def block(self, language: str) -> tuple[str, int] | None:
        """A fenced block's text, and the line of its fence below the heading."""
        blocks = [
            (match[1], match[2], self.source[: match.start()].count("\n"))
            for match in _FENCE.finditer(self.source)
        ]
        for i, (name, _, line) in enumerate(blocks):
            if name not in ("toml", "derivation") or name in [block[0] for block in blocks[:i]]:
                raise self.error(
                    "only one ```toml block and one ```derivation may stand here", line
                )
        return next(((text, line) for name, text, line in blocks if name == language), None)

    @contextmanager
    def table(self) -> Iterator[TomlFields]:
        """The section's TOML. Mistakes made while reading it get their line."""
        if not (block := self.block("toml")):
            raise self.error("a ```toml block is missing, or is not closed by ```")
        text, fence = block
        try:
            table = TomlFields(tomllib.loads(text))
        except (ValueError, RecursionError) as error:  # Also for a number of too many digits.
            reason, _, place = str(error).partition(" (at line ")
            line = int(place.partition(",")[0] or text.count("\n"))
            raise self.error(f"this is not valid TOML: {reason}", fence + line) from None
        try:
            yield table
            table.close()
        except FieldError as error:
            raise self.error(error, fence + error.line_in(text)) from None


def read_lesson(path: Path, content: bytes | None = None) -> Lesson:
    """The lesson in a file, or in `content` that came from it. Its first mistake is raised."""
    lesson, mistakes = read_lesson_leniently(path, content)
    if mistakes:
        raise mistakes[0]
    return lesson


def read_lesson_leniently(
    path: Path, content: bytes | None = None
) -> tuple[Lesson, list[LessonError]]:
    """A lesson with the pages that can be read, and what is wrong with the others."""
    head, *sections = _sections(path, content)
    lesson = _lesson_without_pages(head)
    pages, mistakes = _pages(head, sections, lesson.version)
    return replace(lesson, pages=pages), mistakes


def read_lesson_lazily(path: Path) -> Lesson:
    """A lesson in which each page is parsed, and its mistake raised, when it is needed.

    This is for the built-in lessons: the tests show that their entries can be found by pattern.
    """
    head, *sections = _sections(path)
    lesson = _lesson_without_pages(head)
    entries = tuple(filter(None, map(_entry_by_pattern, sections)))
    if not sections or len(entries) < len(sections):
        return read_lesson(path)
    parse = cache(lambda index: _page(sections[index], lesson.version))
    return replace(lesson, pages=DeferredPages(entries, parse))


def _entry_by_pattern(section: _Section) -> PageEntry | None:
    """A page's entry, found without parsing its TOML. None if no line gives its id."""
    source = section.source
    found = _ID.search(source)
    has_exercise = _EXERCISE.search(source) is not None
    has_code = '\nkind = "code"' in source
    return PageEntry(found[1], section.title, has_exercise, has_code) if found else None


def _lesson_without_pages(head: _Section) -> Lesson:
    with head.table() as table:
        version = table.get("format", float)
        if version not in FORMATS:
            raise table.error("format", f"this lab reads formats 1 and 2, not {version:g}")
        return Lesson(
            name=head.path.stem,
            title=head.title,
            question=" ".join(head.prose.split()),
            order=table.get("order", float, default=1000.0),
            path=head.path,
            pages=(),
            version=int(version),
            terms=table.table("terms").values(str) if version > 1 else {},
            part=" ".join(table.get("part", str, default="").split()),
            needs=table.items("needs", str),
            minutes=_minutes(table),
        )


def _pages(
    head: _Section, sections: list[_Section], version: int
) -> tuple[tuple[Page, ...], list[LessonError]]:
    """The pages that can be read, and what is wrong with the others."""
    pages: dict[str, Page] = {}
    mistakes = [] if sections else [head.error("a lesson needs a page: a heading that starts ##")]
    for section in sections:
        try:
            page = _page(section, version)
            if pages.setdefault(page.id, page) is not page:
                raise section.error(f"another page already has the id {page.id!r}")
        except LessonError as mistake:
            mistakes.append(mistake)
    return tuple(pages.values()), mistakes


def _minutes(table: TomlFields) -> int | None:
    minutes = table.get("minutes", float, default=None)
    if minutes is None:
        return None
    if minutes % 1 or not 1 <= minutes <= MAX_MINUTES:
        raise table.error("minutes", f"it must be a whole number from 1 to {MAX_MINUTES}")
    return int(minutes)


def _sections(path: Path, content: bytes | None = None) -> list[_Section]:
    try:
        if (path.stat().st_size if content is None else len(content)) > MAX_BYTES:
            raise LessonError(path, 1, "", "a lesson file may hold at most 1 MB")
        data = path.read_bytes() if content is None else content
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise LessonError(path, 1, "", f"cannot be read: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise LessonError(path, line, "", "this is not UTF-8; save the file as UTF-8") from None
    lines = [_with_plain_spaces(line) for line in re.split(r"\r\n?|\n", text)]
    fenced = False
    starts: list[int] = []
    for i, source in enumerate(lines):
        if source.startswith("```"):
            fenced = not fenced
        if not fenced and source.startswith("## " if starts else "# "):
            starts.append(i)
    if not starts:
        raise LessonError(path, 1, "", "a lesson starts with its title, as in # Chebyshev")
    return [
        _Section(path, start + 1, lines[start].lstrip("#").strip(), "\n".join(lines[start:end]))
        for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)
    ]


def _with_plain_spaces(line: str) -> str:
    """A heading or a fence without the no-break spaces that some keyboards slip in after # or `."""
    if line.startswith("```"):
        return line.rstrip()
    return _MARK_AND_NO_BREAK_SPACE.sub(r"\1 ", line) if line.startswith("#") else line


def _page(section: _Section, version: int) -> Page:
    prose, notes = (section.prose, ()) if version == 1 else _prose_and_notes(section)
    with section.table() as table:
        experiment = read_experiment(table)
        derivation = _derivation(section, experiment, version)
        symbols = read_variables(table.table("symbols")) if version > 1 else Variables()
        exercise = table.table("exercise")
        if derivation.missing and not exercise.data:
            raise section.error('a @missing line needs an exercise, with a part of kind = "line"')
        reader = ExerciseReader(version, experiment, derivation, symbols)
        return Page(
            id=table.get("id", str, default="-".join(re.findall(r"\w+", section.title.lower()))),
            title=section.title,
            line=section.line,
            source=section.source,
            prose=prose,
            derivation=derivation,
            experiment=experiment,
            opens_at=table.expression("opens_at", None),
            claims=read_claims(table, experiment),
            exercise=reader.read(exercise) if exercise.data else None,
            notes=notes,
            symbols=symbols,
            terms=table.items("terms", str) if version > 1 else (),
            readout=_readout_columns(table) if version > 1 else COLUMNS,
        )


def _readout_columns(table: TomlFields) -> tuple[str, ...]:
    columns = table.items("readout", str, default=list(COLUMNS))
    for column in columns:
        if column not in COLUMNS:
            raise table.error("readout", unknown("column", column, COLUMNS))
    return columns


def _prose_and_notes(section: _Section) -> tuple[str, tuple[NoteSection, ...]]:
    prose, *notes = _NOTES.split(section.prose, maxsplit=1)
    try:
        return prose.strip("\n"), read_notes("".join(notes))
    except LabError as error:
        raise section.error(error, section.line_quoted_in(error)) from None


def _derivation(section: _Section, experiment: Experiment, version: int) -> Derivation:
    text, fence = section.block("derivation") or ("", 0)
    try:
        return read_derivation(text, experiment, directives=version > 1)
    except LabError as error:
        raise section.error(error, section.line_quoted_in(error) or fence) from None
