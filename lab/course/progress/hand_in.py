"""The file in which a learner hands in their work: writing it, and reading it without trust."""

import json
import re
import stat
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from lab.course.progress.database import reason_for
from lab.course.progress.events import ATTEMPT_KINDS, Event, EventKind
from lab.errors import LabError

Value = TypeVar("Value")

FORMAT = 1
CONTENT = "Momentum Lab hand-in"
"""Tells the file from other JSON that has a `format`."""

MAX_BYTES = 10_000_000
MAX_ATTEMPTS = 20_000
_MAX_CHARACTERS = 100_000
"""Of one text. No program that the lab judges is longer."""
_MAX_NUMBER = 1000
"""Of a part, a review or a hint."""
_YEARS = range(1970, 3000)


class HandIn(NamedTuple):
    """What a file claims."""

    name: str
    """Whose it is. Empty if it does not say."""
    attempts: list[Event]
    """Answers, hints and solutions in the order given. They belong to no learner yet."""


def export_hand_in(history: Iterable[Event], name: str = "") -> bytes:
    """The hand-in file for a history, from home or from a seat, as JSON in UTF-8.

    It holds only the work on exercises: no place, set-up or seat code.
    """
    attempts = [_as_entry(event) for event in history if event.kind in ATTEMPT_KINDS]
    content = {"content": CONTENT, "format": FORMAT, "name": name, "attempts": attempts}
    text = json.dumps(content, ensure_ascii=False, indent=1) + "\n"
    return text.encode(errors="backslashreplace")  # JSON writes half a character the same way.


def read_hand_in(path: Path) -> HandIn:
    """Read a file. Raises LabError, with a reason that is worded to follow the file's name."""
    try:
        if not stat.S_ISREG(path.stat().st_mode):  # Opening a pipe could wait for ever.
            raise LabError("it is not a file")
        with path.open("rb") as file:
            return parse_hand_in(file.read(MAX_BYTES + 1))
    except OSError as error:
        raise LabError(reason_for(error)) from None


def parse_hand_in(data: bytes) -> HandIn:
    """Take from a file's content what a hand-in may hold, and nothing else. Raises LabError."""
    content = _decode(data)
    if _field(content, "format", int) > FORMAT:
        raise LabError("it was written by a newer version of the lab")
    if content["format"] != FORMAT:
        raise LabError(f"there is no format {content['format']}")
    entries = _field(content, "attempts", list)
    if len(entries) > MAX_ATTEMPTS:
        raise LabError(f"it has more than the {MAX_ATTEMPTS:,} attempts that a hand-in may have")
    attempts: dict[str, Event] = {}
    for number, entry in enumerate(entries, 1):
        try:
            event = _as_event(entry)
            if attempts.setdefault(event.id, event) != event:
                raise LabError("another attempt has the same 'id'")
        except LabError as error:
            raise LabError(f"attempt {number}: {error}") from None
    name = "" if content.get("name") is None else _field(content, "name", str)
    return HandIn(name.strip(), list(attempts.values()))


def iso_time(seconds: float, timespec: str = "milliseconds") -> str:
    """Write a time as in ISO 8601, with this machine's offset from UTC."""
    return datetime.fromtimestamp(seconds).astimezone().isoformat(timespec=timespec)


def _as_entry(event: Event) -> dict[str, object]:
    details = event.details
    entry: dict[str, object] = {
        "id": event.original_id,
        "time": iso_time(event.at, "microseconds"),
        "lesson": event.lesson,
        "page": event.page,
        "part": details.get("part", 0) + 1,
        "review": details.get("review", 0),
        "kind": event.kind,
    }
    if event.kind == EventKind.ANSWER:
        entry["answer"] = details["answer"][:_MAX_CHARACTERS]  # One paste must not bar the rest.
        entry["correct"] = details["correct"]
        entry["solves"] = details.get("solves", details["correct"])
    elif event.kind == EventKind.HINT:
        entry["count"] = details["count"]
    return entry


def _decode(data: bytes) -> dict[str, Any]:
    if len(data) > MAX_BYTES:
        raise LabError(f"it is longer than the {MAX_BYTES:,} bytes that a hand-in may have")
    not_an_export = "it is not a whole file from 'python -m lab progress --export'"
    try:
        content = json.loads(data)
    except (ValueError, RecursionError):
        raise LabError(not_an_export) from None
    if not isinstance(content, dict) or content.get("content") != CONTENT:
        raise LabError(not_an_export)
    return content


def _as_event(entry: object) -> Event:
    if not isinstance(entry, dict):
        raise LabError("it is not a JSON object")
    kind = _field(entry, "kind", str)
    if kind not in ATTEMPT_KINDS:
        raise LabError(f"'kind' must be one of {', '.join(ATTEMPT_KINDS)}")
    event_id = _field(entry, "id", str)
    if not re.fullmatch("[0-9a-f]{32}", event_id):
        raise LabError("'id' must be 32 hexadecimal digits")
    details: dict[str, object] = {
        "part": _number(entry, "part", least=1) - 1,
        "review": _number(entry, "review", least=0),
    }
    if kind == EventKind.ANSWER:
        details["answer"] = _field(entry, "answer", str)
        details["correct"] = _field(entry, "correct", bool)
        details["solves"] = _field(entry, "solves", bool) and entry["correct"]
    elif kind == EventKind.HINT:
        details["count"] = _number(entry, "count", least=0)
    place = _field(entry, "lesson", str), _field(entry, "page", str)
    return Event(event_id, "", kind, _seconds(_field(entry, "time", str)), *place, details)


def _field(entry: dict[str, Any], key: str, wanted: type[Value]) -> Value:
    value = entry.get(key)
    if type(value) is not wanted:  # To `isinstance`, true is a number.
        words = {str: "text", int: "a whole number", bool: "true or false", list: "a list"}
        raise LabError(f"{key!r} must be {words[wanted]}")
    if isinstance(value, str) and len(value) > _MAX_CHARACTERS:
        raise LabError(f"{key!r} is longer than {_MAX_CHARACTERS:,} characters")
    return value


def _number(entry: dict[str, Any], key: str, least: int) -> int:
    number = _field(entry, key, int)
    if not least <= number <= _MAX_NUMBER:
        raise LabError(f"{key!r} must be from {least} to {_MAX_NUMBER}")
    return number


def _seconds(text: str) -> float:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        moment = None
    if moment is None or moment.tzinfo is None or moment.year not in _YEARS:
        raise LabError("'time' must be a date and time with its offset, as 2026-03-02T14:05+01:00")
    return moment.timestamp()
