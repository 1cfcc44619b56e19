"""All that the tests of pictures take from inside the lab, so that a rename changes one file."""

import queue
from contextlib import contextmanager

from lecturing import ClassInMemory

from lab.charts.catalogue import CHARTS
from lab.cli import report
from lab.course.lessons import discovery
from lab.course.lessons.lesson_parser import read_lesson
from lab.course.progress.database import progress_path
from lab.course.progress.self_study import close_progress, open_progress
from lab.tui.classroom.seat_app import SeatApp
from lab.tui.policy import Policy

CHART_NAMES = sorted(CHARTS)


def course_of(*paths):
    """The lessons in these files, as a course of their own."""
    return [read_lesson(path) for path in paths]


def replace_built_in_lessons(monkeypatch, folder):
    """Make the commands take the lessons in `folder` for the whole course."""
    monkeypatch.setattr(discovery, "BUILT_IN", folder)


def set_chart_height(monkeypatch, rows):
    """Make `run` print its charts this tall."""
    monkeypatch.setattr(report, "CHART_HEIGHT", rows)


def class_view(course, answers, connected):
    """The lecturer's app, for a room in which each learner gave these (place, answer, correct)."""
    room = ClassInMemory()
    room.present = connected
    for name, given in answers.items():
        for place, answer, correct in given:
            room.answer(name, place, answer, correct)
    return room.app(course)


@contextmanager
def seat(course, name, code):
    """The app of a learner's first visit to a workshop whose lecturer says nothing."""
    orders, progress = queue.SimpleQueue(), open_progress(progress_path())
    try:
        yield SeatApp(
            course,
            progress,
            policy=Policy(),
            ascii_only=False,
            name=name,
            code=code,
            confirm=lambda: None,
            orders=iter(orders.get, None),
            largest=(200, 60),
        )
    finally:
        orders.put(None)
        close_progress(progress)
