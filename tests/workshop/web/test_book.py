"""The book that a class downloads: what it leaves out, and when it is made."""

import asyncio
from datetime import UTC, datetime

import pytest
from workshop.rig import until

from lab.book.waiting import without_solutions
from lab.course.assignments import Assignment, Assignments
from lab.course.lessons.discovery import find_lesson, load_course
from lab.errors import LabError
from lab.workshop.seats.course_update import CourseUpdate, assignments_as_json
from lab.workshop.web import book_process, book_shelf


def moment(seconds):
    return datetime.fromtimestamp(seconds, UTC)


def course_with(*assignments):
    return CourseUpdate({}, [], assignments_as_json(Assignments(assignments)))


def test_while_solutions_wait_a_derivation_stops_at_its_gap_and_the_notes_are_left_out():
    lesson = find_lesson(load_course(), "chebyshev")
    pages = without_solutions(lesson, "after Monday").pages
    assert sum(len(page.derivation) for page in pages) < sum(
        len(page.derivation) for page in lesson.pages
    )
    for page, whole in zip(pages, lesson.pages, strict=True):
        assert not any(line.is_missing for line in page.derivation.lines[:-1])
        assert page.notes == (whole.notes if whole.exercise.parts[0].kind == "code" else ())
        assert page.prose.endswith("in a book made after Monday.") == (page != whole)


def test_while_solutions_wait_only_the_first_part_is_asked_and_it_guards_all():
    def guarded(page):
        return {name for part in page.exercise.parts for name in (*part.hide, *part.wait)}

    lesson = find_lesson(load_course(), "chebyshev")
    assert any(len(page.exercise.parts) > 1 for page in lesson.pages)
    for page, whole in zip(without_solutions(lesson, "later").pages, lesson.pages, strict=True):
        assert [part.question for part in page.exercise.parts] == [whole.exercise.parts[0].question]
        assert guarded(page) == guarded(whole)


@pytest.mark.parametrize(
    ("at", "has_notes"),
    [
        (50, {"young": False}),
        (150, {"young": False, "nesterov": True}),
        (250, {"young": True, "nesterov": True}),
    ],
)
def test_the_book_has_the_open_lessons_and_never_the_key(monkeypatch, at, has_notes):
    def outline(lessons, course, with_key, watch):
        return with_key, {lesson.name: bool(lesson.pages[1].notes) for lesson in lessons}

    monkeypatch.setattr(book_process, "book_html", outline)
    course = course_with(
        Assignment("young", due=moment(200), solutions_wait=True),
        Assignment("nesterov", opens=moment(100)),
    )
    assert book_process.class_book(course, at) == (False, has_notes)


async def test_one_book_is_made_at_a_time_and_kept_until_it_is_outdated(monkeypatch, caplog):
    now, course = 0, course_with(Assignment("young", opens=moment(100), due=moment(200)))
    orders = []

    def run_process(order):
        orders.append(asyncio.get_running_loop().create_future())
        return orders[-1]

    async def ask_until_ordered(count):
        await until(lambda: shelf.book() is None and len(orders) == count)

    monkeypatch.setattr(book_shelf, "_run_book_process", run_process)
    monkeypatch.setattr(book_shelf.time, "time", lambda: now)
    shelf = book_shelf.BookShelf(lambda: course)
    with pytest.raises(LabError, match="No lesson has opened"):
        shelf.book()
    now = 150
    await ask_until_ordered(1)
    now = 250  # The deadline passes while the first is being made.
    await ask_until_ordered(1)
    orders[0].set_result(b"outdated")
    await ask_until_ordered(2)
    orders[1].set_result(b"second")
    assert await until(shelf.book) == b"second"
    now = 300
    assert shelf.book() == b"second"
    course = course_with(Assignment("nesterov"))
    await ask_until_ordered(3)
    orders[2].set_exception(LabError("a page fails"))
    with pytest.raises(LabError, match="could not be made"):
        await until(shelf.book)
    assert "a page fails" in caplog.text
    await ask_until_ordered(4)
    await shelf.close()
    assert orders[3].cancelled()
