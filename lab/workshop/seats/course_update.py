"""How the gateway tells the fork server and the seats of the course, which they do not read."""

from dataclasses import astuple
from datetime import datetime, timezone
from typing import Any, NamedTuple

from lab.course.assignments import Assignment, Assignments


class CourseUpdate(NamedTuple):
    """All its values are JSON's. To apply one twice changes nothing."""

    lessons: dict[str, str | None]
    """For each of the lecturer's files that has changed: its bytes in Latin-1, or None if gone."""
    data_files: list[str]
    assignments: list[list[Any]] | None

    def then(self, later: "CourseUpdate") -> "CourseUpdate":
        """One update that does what this one and a later one do."""
        return later._replace(lessons=self.lessons | later.lessons)


def assignments_as_json(assignments: Assignments | None) -> list[list[Any]] | None:
    if assignments is None:
        return None
    return [
        [
            [value.isoformat(), value.tzname()] if isinstance(value, datetime) else value
            for value in astuple(assignment)
        ]
        for assignment in assignments
    ]


def assignments_from_json(entries: list[list[Any]] | None) -> Assignments | None:
    if entries is None:
        return None
    return Assignments(
        tuple(
            Assignment(lesson, _moment(opens), _moment(due), *rules)
            for lesson, opens, due, *rules in entries
        )
    )


def _moment(text_and_zone: list[str] | None) -> datetime | None:
    if text_and_zone is None:
        return None
    text, zone_name = text_and_zone
    moment = datetime.fromisoformat(text)
    offset = moment.utcoffset()
    assert offset is not None
    return moment.replace(tzinfo=timezone(offset, zone_name))
