"""A miss that the lesson foresaw is told why, and only a built-in lesson's programs are run."""

import subprocess
import threading

import pytest
from code_lesson import write_lesson
from code_samples import BALL
from driving import in_event_loop, learner

from lab.cli import main
from lab.course.code_exercise import pages_with_code
from lab.course.lessons.discovery import find_lesson, load_course
from lab.course.lessons.lesson_parser import read_lesson

LESSON = find_lesson(load_course(), "adaptive-heavy-ball")
((NUMBER, PAGE),) = pages_with_code(LESSON).items()
MISTAKE = PAGE.exercise.code_part.mistakes[1]
WHY = "It stops after d steps"
REWORDED = MISTAKE.answer.replace("2 * gap / (g @ g)", "gap / sum(g * g / 2)")


@pytest.fixture
def starts(monkeypatch):
    """The thread that started each child process."""
    threads, start = [], subprocess.Popen

    def noted(*arguments, **options):
        threads.append(threading.current_thread())
        return start(*arguments, **options)

    monkeypatch.setattr(subprocess, "Popen", noted)
    return threads


@pytest.fixture
def judged(tmp_path, capsys):
    def judge(source, *arguments):
        (tmp_path / "mine.py").write_text(source)
        assert main(["code", arguments[0], str(tmp_path / "mine.py"), *arguments[1:]]) == 1
        return " ".join(capsys.readouterr().out.split())

    return judge


@in_event_loop
async def test_the_editor_says_why_and_starts_nothing_on_the_event_loop(starts):
    async with learner([LESSON], lesson=LESSON, page=NUMBER - 1) as person:
        person.app.screen._open_code(person.app.screen.session.exercise)
        await person.settle()
        person.app.screen.editor.replace_all(REWORDED)
        await person.press("ctrl+s")
        await person.sees("Not yet")
        await person.sees(WHY)  # The verdict's view grows to hold it in the next layout.
    assert starts
    assert threading.current_thread() not in starts


def test_the_command_says_why_only_for_the_same_miss_and_runs_the_mistakes_once(judged, starts):
    assert MISTAKE.answer != REWORDED
    reply = judged(REWORDED, LESSON.name)
    assert reply.index("Not yet") < reply.index(WHY)
    starts.clear()
    assert WHY not in judged(REWORDED.replace("len(x)", "len(x) - 1"), LESSON.name)
    assert len(starts) == 1


def test_the_mistakes_of_a_lesson_from_elsewhere_are_never_run(tmp_path, judged, starts):
    folder = tmp_path / "own"
    folder.mkdir()
    (folder / "copied.md").write_bytes(LESSON.path.read_bytes())
    reply = judged(REWORDED + "\n", "copied", "--lessons", str(folder))
    assert "Not yet" in reply
    assert WHY not in reply
    assert len(starts) == 1


@in_event_loop
async def test_the_solution_is_shown_at_full_width(tmp_path):
    lesson = read_lesson(write_lesson(tmp_path / "lessons") / "rolling.md")
    async with learner([lesson], lesson=lesson) as person:
        await person.press(*"h" * (len(lesson.pages[0].exercise.code_part.hints) + 1))
        for _ in range(2):
            assert all(line in person.screen for line in BALL.splitlines())
            await person.press("escape")
            assert "yield x" not in person.screen
            await person.click("h solution")
