"""Reading an assignments file. A mistake is raised with its line, its value and the way out."""

import re
import tomllib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date, datetime, tzinfo
from pathlib import Path
from typing import Any

from lab.course.assignments import Assignment, Assignments
from lab.course.assignments_dates import full_date, read_moment, read_time_zone
from lab.course.lessons.toml_fields import FieldError, TomlFields
from lab.errors import LabError, unknown
from lab.problems.readers.decoding import decode

FORMAT = 1
MAX_BYTES = 100_000

_FILE_KEYS = ("format", "time_zone", "solutions_wait", "late_credit", "lesson")
_LESSON_KEYS = ("name", "opens", "due", "solutions_wait", "late_credit")
_HEADER = re.compile(r"\s*\[\[\s*lesson\s*\]\]")
# TOML's own dates need seconds, and its message for a wrong one does not say what to write.
_BARE_DATE = re.compile(
    r"""^([ \t]*(?:(?:opens|due)[ \t]*=|[\w-]+[ \t]*=(?=[ \t]*\d+-\d+-\d))[ \t]*)"""
    r"""(\w[^#"'“”‘’\\\n]*?)(?=[ \t]*(?:#|$))""",
    re.MULTILINE,
)
_CURLY_QUOTES = re.compile("[“”„‘’‚«»]")
_HOW_TO_OFFER = 'give each lesson a line [[lesson]], and under it a line such as name = "chebyshev"'


def read_assignments(path: Path, lessons: Collection[str] | None = None) -> Assignments:
    """Read the file. If the names of the course's `lessons` are given, it may offer only those."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise LabError(f"cannot read {path}: {error.strerror}") from None
    try:
        return parse_assignments(content, lessons)
    except LabError as error:
        raise LabError(f"{path}: {error}") from None


def parse_assignments(content: bytes, lessons: Collection[str] | None = None) -> Assignments:
    """As `read_assignments`, for content that has been read."""
    if len(content) > MAX_BYTES:
        raise LabError("this is larger than 100 kB, so it is no assignments file")
    try:
        text, _ = decode(content)
    except LabError as error:
        if "empty" in str(error):
            raise LabError(f"the file is empty; {_HOW_TO_OFFER}") from None
        raise LabError("this is not TOML; write it in an editor of plain text") from None
    return _Reader(text, lessons).read()


class _Reader:
    def __init__(self, text: str, lessons: Collection[str] | None) -> None:
        self._text = text
        self._lines = text.split("\n")
        self._lessons = lessons
        self._header_lines = [n for n, line in enumerate(self._lines, 1) if _HEADER.match(line)]

    def read(self) -> Assignments:
        top = TomlFields(self._parse())
        with self._placing_mistakes(None):
            _refuse_other_keys(top, _FILE_KEYS, belong_elsewhere=_LESSON_KEYS)
            if (version := top.get("format", float, default=FORMAT)) != FORMAT:
                raise top.error("format", f"this lab reads format {FORMAT}, not {version:g}")
            zone_name = top.get("time_zone", str, default="").strip()
            with _about(top, "time_zone"):
                zone = read_time_zone(zone_name) if zone_name else None
            solutions_wait = top.get("solutions_wait", bool, default=False)
            late_credit = _late_credit(top, 0.0)
            tables = top.data.get("lesson")
            if not (isinstance(tables, list) and tables and all(type(t) is dict for t in tables)):
                raise FieldError(f"no lesson is offered; {_HOW_TO_OFFER}", "lesson")
        entries: list[Assignment] = []
        for index, table in enumerate(map(TomlFields, tables)):
            with self._placing_mistakes(index):
                _refuse_other_keys(table, _LESSON_KEYS, belong_elsewhere=_FILE_KEYS)
                name = self._name(table, entries)
                entries.append(_assignment(name, table, zone, solutions_wait, late_credit))
        return Assignments(tuple(entries), zone_name)

    def _parse(self) -> dict[str, Any]:
        try:
            return tomllib.loads(_BARE_DATE.sub(r'\1"\2"', self._text))
        except (ValueError, RecursionError) as error:
            reason, _, place = str(error).partition(" (at ")
            found = re.match(r"line (\d+)", place)
            number = int(found[1]) if found else len(self._text.rstrip().split("\n"))
            line = self._lines[number - 1].strip()
            advice = _syntax_advice(line, reason)
            raise LabError(f"line {number}: cannot read {line[:60]!r}; {advice}") from None

    def _name(self, table: TomlFields, earlier: list[Assignment]) -> str:
        if "name" not in table.data:
            raise FieldError('this [[lesson]] needs a line such as name = "chebyshev"', "")
        name: str = table.get("name", str).strip().removesuffix(".md")
        if self._lessons is not None and name not in self._lessons:
            raise FieldError(str(unknown("lesson", name, self._lessons)), "name")
        for index, assignment in enumerate(earlier):
            if assignment.lesson == name:
                first = self._line_of("name", index)
                raise FieldError(f"{name!r} is already offered at line {first}; keep one", "name")
        return name

    @contextmanager
    def _placing_mistakes(self, entry: int | None) -> Iterator[None]:
        try:
            yield
        except FieldError as error:
            raise LabError(f"line {self._line_of(error.key, entry)}: {error}") from None

    def _line_of(self, key: str, entry: int | None) -> int:
        """The line that sets `key` in an entry, or anywhere for None, or else the entry's first."""
        first = 1
        if entry is not None and entry < len(self._header_lines):
            first = self._header_lines[entry]
        without_comments = "\n".join(line.partition("#")[0] for line in self._lines[first - 1 :])
        return first + max(FieldError("", key).line_in(without_comments) - 1, 0)


def _assignment(
    name: str, table: TomlFields, zone: tzinfo | None, solutions_wait: bool, late_credit: float
) -> Assignment:
    """Read one entry. The last two arguments are the file's own, which the entry may override."""
    opens, due = _moment(table, "opens", zone), _moment(table, "due", zone)
    if opens and due and due <= opens:
        raise FieldError(
            f"{name!r} is due on {full_date(due)}, before it opens on {full_date(opens)};"
            " change one of the dates",
            "due",
        )
    waits = table.get("solutions_wait", bool, default=solutions_wait and due is not None)
    if waits and not due:
        raise table.error("solutions_wait", f"{name!r} has no deadline to wait for; give it a due")
    return Assignment(name, opens, due, waits, _late_credit(table, late_credit))


def _moment(table: TomlFields, key: str, zone: tzinfo | None) -> datetime | None:
    value = table.data.get(key)
    if value is None:
        return None
    text = value.isoformat() if isinstance(value, date) else str(value)
    with _about(table, key):
        return read_moment(text, zone, at_its_end=key == "due")


def _late_credit(table: TomlFields, default: float) -> float:
    share = table.data.get("late_credit", default)
    if isinstance(share, str):
        raise table.error(
            "late_credit", f"write a number such as 0.5 without quotes, not {share!r:.30}"
        )
    if type(share) not in (int, float) or not 0 <= share <= 1:
        raise table.error(
            "late_credit", f"it must be from 0 to 1, such as 0.5 for half, not {share!r:.30}"
        )
    return float(share)


def _refuse_other_keys(
    table: TomlFields, keys: Collection[str], *, belong_elsewhere: Collection[str]
) -> None:
    for key, value in table.data.items():
        if key in keys:
            continue
        if key in belong_elsewhere:
            where = "under a" if key in _LESSON_KEYS else "above the first"
            raise FieldError(f"{key} belongs {where} [[lesson]]; move its line there", key)
        if isinstance(value, dict | list) and "lesson" in keys:
            raise FieldError(f"cannot use {key!r}; {_HOW_TO_OFFER}", key)
        raise FieldError(str(unknown("key", key, keys)), key)


@contextmanager
def _about(table: TomlFields, key: str) -> Iterator[None]:
    """Make a mistake within into one in the value of `key`."""
    try:
        yield
    except LabError as error:
        raise table.error(key, error) from None


def _syntax_advice(line: str, reason: str) -> str:
    """How to mend a line that TOML refuses for `reason`."""
    line = line.partition("#")[0]
    key, equals, value = (part.strip() for part in line.partition("="))
    if _CURLY_QUOTES.search(line):
        return 'its quotes are curly; type " in their place'
    if line.startswith("```"):
        return "remove this line, which is Markdown and not TOML"
    if key.startswith("["):
        return "each lesson starts with [[lesson]], on a line of its own"
    if reason.startswith("Cannot overwrite"):
        return f"{key} is set twice; remove one, or start a new lesson with a line [[lesson]]"
    if not equals or not value:
        return "write key = value, or start a remark with #"
    if key == "solutions_wait":
        return "write true or false, in small letters"
    if key == "late_credit":
        return "write a number from 0 to 1, such as 0.5 for half"
    if key in ("name", "time_zone", "opens", "due"):
        bare = value.strip("\"'")
        return f'put the value in a pair of quotes: {key} = "{bare}"'
    if key not in _FILE_KEYS:
        return str(unknown("key", key, dict.fromkeys(_LESSON_KEYS + _FILE_KEYS)))
    return f"it is not valid TOML: {reason}"
