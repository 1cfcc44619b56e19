"""The order of the course, and the reading of a lesson's pages only when they are needed."""

import pytest
from samples import write_lesson

from lab import LabError
from lab.course.lessons import lesson_parser
from lab.course.lessons.check import check_lesson
from lab.course.lessons.discovery import load_course
from lab.course.lessons.lesson_parser import read_lesson_lazily
from lab.course.progress.database import progress_path
from lab.course.progress.self_study import open_progress
from lab.course.review import pages_to_review

COURSE = load_course()


def test_the_first_six_are_the_core_and_each_lesson_needs_only_earlier_ones():
    names = [lesson.name for lesson in COURSE]
    assert [lesson.name for lesson in COURSE if lesson.part == "The core"] == names[:6]
    assert "Lyapunov" in COURSE[5].title
    for index, lesson in enumerate(COURSE):
        assert lesson.part
        assert lesson.minutes
        assert set(lesson.needs) <= set(names[:index])
        assert lesson.needs or index == 0


@pytest.mark.parametrize("lesson", COURSE, ids=lambda lesson: lesson.name)
def test_the_entries_found_by_pattern_are_those_of_the_parsed_pages(lesson):
    assert lesson.entries == tuple(page.entry for page in lesson.pages)


def test_the_menu_s_figures_parse_no_page(monkeypatch, lab):
    monkeypatch.setattr(lesson_parser, "_page", lambda *_: pytest.fail("a page was parsed"))
    assert pages_to_review(load_course(), open_progress(progress_path())) == []
    status, out, _ = lab("lessons")
    assert status == 0
    assert "Take first: polynomial-view." in out


def test_a_mistake_in_a_deferred_page_is_raised_with_its_place_when_it_is_needed(tmp_path):
    lesson = read_lesson_lazily(write_lesson(tmp_path, ("steps = 30", "steps = true")))
    assert len(lesson.pages) == 4
    assert lesson.pages[2].id == lesson.entries[2].id
    with pytest.raises(LabError, match=r"sample.md:\d+: page 'Turning'"):
        list(lesson.pages)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('needs = ["chebychev"]', "did you mean 'chebyshev'"),
        ('needs = ["sample"]', "no lesson 'sample'"),
        ('needs = "young"', "needs must be a list"),
        ("minutes = 0", "from 1 to 999"),
        ("minutes = 7.5", "whole number"),
        ("part = 3", "part must be text"),
    ],
)
def test_a_mistake_in_the_plan_is_reported(tmp_path, line, cause):
    (mistake,) = check_lesson(write_lesson(tmp_path, ("order = 500", line))).mistakes
    assert cause in mistake


def test_a_lesson_may_need_one_in_its_own_folder(tmp_path):
    write_lesson(tmp_path, name="first")
    path = write_lesson(tmp_path, ("order = 500", 'needs = ["first", "young"]'))
    assert check_lesson(path).mistakes == []
