"""The class view's two tables: the room by learner, and by page."""

import math
import unicodedata
from collections import Counter

from lab.course.progress.events import Place
from lab.course.progress.learner_record import LearnerRecord
from lab.text.spans import Span
from lab.tui.classroom.course_page import CoursePage
from lab.tui.classroom.survey import Survey, name_and_login, name_of
from lab.tui.classroom.table import Column, Listing
from lab.tui.screens.dialogs import Choice

_TIME_UNITS = (("d", 86_400), ("h", 3600), ("min", 60))


def learner_listing(survey: Survey) -> Listing[LearnerRecord]:
    """A row for each learner. A star marks a score that includes self-reported work."""
    page_order = {place: index for index, place in enumerate(survey.pages)}

    def is_connected(record: LearnerRecord) -> bool:
        return record.learner in survey.connected

    def plain(record: LearnerRecord, text: str) -> Span:
        return Span(text, "" if is_connected(record) else "muted")

    def whereabouts(record: LearnerRecord) -> str:
        page = survey.page_of(record)
        if not record.is_on_roster and not is_connected(record):
            return "not on the roster"
        if not page:
            return ""
        return f"left {page.label}" if record.has_left_page else page.label

    def score(record: LearnerRecord) -> str:
        star = "*" if record.self_reported & record.solved & survey.exercises else ""
        return f"{survey.score(record)}/{len(survey.exercises)}{star}"

    def seen(record: LearnerRecord) -> str:
        if is_connected(record):
            return "follows" if record.learner in survey.followers else "now"
        if record.last_seen:
            return _time_ago(survey.now - record.last_seen)
        return "once" if record.has_come else "never"

    def by_name(record: LearnerRecord) -> str:
        return unicodedata.normalize("NFKD", name_of(record)).casefold()  # So É goes with E.

    def by_trouble(record: LearnerRecord) -> tuple[float, ...]:
        if not (record.place and survey.stuck_reason(record)):
            return (math.inf,)
        return -record.misses.get(record.place, 0), record.arrived

    def by_page(record: LearnerRecord) -> float:
        return page_order.get(record.place, math.inf) if record.place else math.inf

    def by_time(record: LearnerRecord) -> tuple[float, ...]:
        if is_connected(record):
            return -math.inf, record.learner not in survey.followers
        return -record.last_seen, not record.has_come

    columns: list[Column[LearnerRecord]] = [
        Column("", 2, lambda each: Span("●", "good") if is_connected(each) else Span("○", "muted")),
        Column("name", 0.42, lambda each: plain(each, name_and_login(each)), by_name),
        Column("page", 0.58, lambda each: plain(each, whereabouts(each)), by_page),
        Column(
            "solved", 9, lambda each: plain(each, score(each)), lambda each: -survey.score(each)
        ),
        Column("stuck", 9, lambda each: Span(survey.stuck_reason(each), "bad"), by_trouble),
        Column("seen", 8, lambda each: plain(each, seen(each)), by_time),
    ]
    return Listing(
        sorted(survey.records, key=by_name),
        columns,
        key=lambda record: record.learner,
        searched=lambda record: Choice(name_and_login(record), whereabouts(record)),
    )


def page_listing(survey: Survey) -> Listing[CoursePage]:
    """A row for each page, at first in the order of the course."""
    lesson_order = {name: index for index, (name, _) in enumerate(survey.pages)}

    def counted(title: str, counts: Counter[Place], style: str) -> Column[CoursePage]:
        return Column(
            title,
            len(title) + 3,
            lambda page: Span(str(counts[page.place] or ""), style),
            lambda page: -counts[page.place],
        )

    def kind(page: CoursePage) -> str:
        return page.page.exercise.parts[0].kind if page.page.exercise else ""

    columns: list[Column[CoursePage]] = [
        Column(
            "lesson",
            0.4,
            lambda page: Span(page.lesson.title, "" if page.number == 1 else "muted"),
            lambda page: lesson_order[page.lesson.name],
        ),
        Column("page", 0.6, lambda page: Span(f"{page.number} {page.page.title}")),
        Column("exercise", 9, lambda page: Span(kind(page), "muted")),
        counted("here", survey.here, "accent"),
        counted("tried", survey.tried, ""),
        counted("solved", survey.solved, "good"),
        counted("stuck", survey.stuck, "bad"),
    ]
    return Listing(
        list(survey.pages.values()),
        columns,
        key=lambda page: page.place,
        searched=lambda page: Choice(page.label_and_title, kind(page)),
    )


def _time_ago(seconds: float) -> str:
    for unit, length in _TIME_UNITS:
        if seconds >= length:
            return f"{seconds // length:.0f} {unit}"
    return "0 min"
