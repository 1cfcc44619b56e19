"""The editor shows a file as it is, so the course's own code has to suit a font without symbols."""

from lab.course.lessons.discovery import load_course


def test_every_starter_is_plain_ascii():
    exercises = [page.exercise for lesson in load_course() for page in lesson.pages]
    starters = [each.code_part.task.starter for each in exercises if each and each.code_part]
    assert starters
    assert [starter for starter in starters if not starter.isascii()] == []
