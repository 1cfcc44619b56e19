"""What a projected poll shows, and what it keeps from the room."""

from dataclasses import replace

import pytest
from driving import in_event_loop
from lecturing import SAMPLE, START, ClassInMemory, lecturer, sample_class

from lab.course.lessons.exercises.exercise import Exercise
from lab.course.lessons.exercises.parts import Choice, Choose, Compute, Verdict
from lab.course.progress.learner_record import FirstAnswer
from lab.tui.classroom.course_page import CoursePage
from lab.tui.classroom.poll import Poll

TEXTS = {"question": "?", "hints": (), "solution": ""}
NUMBER = Compute(**TEXTS, answer="1/8", names=("L",))
FORMULA = SAMPLE.pages[1].exercise.parts[0]
PRIVATE = ("Zoe", "Émile", "Byron", "Noor", "s1", "ben", "river-stone", "ssh ", "boo")


def poll_of(part, numbers=SAMPLE.pages[0].exercise.numbers):
    page = replace(SAMPLE.pages[0], exercise=Exercise((part,), numbers))
    return Poll(CoursePage(replace(SAMPLE, pages=(page,)), 1), 0, {"L": 8.0})


def bars(part, answers, right=(), revealed=False, public=True):
    given = [FirstAnswer(text, text in right) for text in answers]
    return [tuple(bar) for bar in poll_of(part).bars(given, revealed=revealed, public=public)]


@pytest.mark.parametrize(
    ("part", "answers", "expected"),
    [
        (NUMBER, ["0.125", "1/8", "0,125", "1/8", "1/L", "0.1"], [("0.1", 1), ("1/8", 5)]),
        (NUMBER, ["0.3", "0.1+0.2", "-0", "0", "rude = 0"], [("0", 3), ("0.3", 2)]),
        (NUMBER, ["no number", "no number"], [("other answers", 2)]),
        (FORMULA, ["L + L", "rude = 2*L", "rude = 2*L", "L*L"], [("2*L", 3), ("other answers", 1)]),
        (FORMULA, ['if("rude" == "x", 1, L)'] * 2, [("other answers", 2)]),
    ],
)
def test_equal_answers_share_a_bar_and_free_text_is_not_projected(part, answers, expected):
    assert bars(part, answers) == [(*bar, False) for bar in expected]


def test_the_lecturers_own_view_shows_a_formula_that_only_one_student_gave():
    assert bars(FORMULA, ["L*L"], public=False) == [("L*L", 1, False)]


def test_rare_answers_share_a_bar_that_is_split_only_by_the_reveal():
    answers = [*"123456" * 2, "7", "8", "9"]
    assert bars(NUMBER, answers, right=["8"])[6:] == [("other answers", 3, False)]
    assert bars(NUMBER, answers, right=["8"], revealed=True)[6:] == [
        ("other right answers", 1, True),
        ("other answers", 2, False),
    ]


@pytest.mark.parametrize("right", ["0.1", "0.2", "0.3"])
def test_the_bars_do_not_depend_on_which_value_is_right(right):
    answers = ["0.3", "0.1", "0.3", "0.2"]
    assert bars(NUMBER, answers, [right]) == [
        ("0.1", 1, False),
        ("0.2", 1, False),
        ("0.3", 2, False),
    ]
    assert [text for text, _, is_right in bars(NUMBER, answers, [right], True) if is_right] == [
        right
    ]


def test_shuffled_choices_lose_the_files_order_and_have_no_letters():
    choices = (Choice("yes", Verdict(True)), Choice("no", Verdict(False)))
    part = Choose(**TEXTS, choices=choices)
    assert bars(part, "112") == [("A  yes", 2, False), ("B  no", 1, False)]
    assert bars(replace(part, shuffle=True), "112") == [("no", 1, False), ("yes", 2, False)]


def test_answers_to_different_numbers_are_compared_only_by_their_verdicts():
    part = replace(NUMBER, answer="2 / top")
    assert (poll_of(part).varies, poll_of(NUMBER).varies) == (True, False)
    assert bars(part, ["0.5", "0.1", "7"], ["0.5", "0.1"]) == []
    assert bars(part, ["0.5", "0.1", "7"], ["0.5", "0.1"], revealed=True) == [
        ("right for their numbers", 2, True),
        ("wrong", 1, False),
    ]


def test_only_first_answers_in_a_seat_count():
    room, place = ClassInMemory(), ("sample", "too-far")
    room.answer("twice", place, "1", False)
    room.answer("twice", place, "2", True)
    room.answer("at home", place, "3", False, imported=START)
    room.answer("in review", place, "4", False, review=1)
    room.answer("next part", place, "5", False, part=1)
    assert poll_of(NUMBER).first_answers(room.records()) == {"twice": ("1", False)}


@in_event_loop
async def test_no_name_and_no_verdict_reaches_the_projector(monkeypatch):
    monkeypatch.setattr("lab.tui.classroom.lecturer_app.REFRESH_SECONDS", 0.05)
    room = sample_class()
    room.warning_text = "The roster lists Zoe Quill twice."
    async with lecturer(room, [SAMPLE]) as teacher:
        assert "lists Zoe Quill twice" in teacher.screen
        await teacher.press("v", *"balance", "enter")
        assert "3 of 5 answered" in teacher.screen
        styles = {span.style for line in teacher.app.screen.view.lines for span in line}
        assert not any("good" in style or "bad" in style for style in styles)
        assert "✓" not in teacher.screen
        room.answer("ben", ("sample", "balance"), "boo = mu / L", False)
        await teacher.sees("4 of 5 answered")
        assert "mu/L" in teacher.screen
        for key in ["r", "?", "escape", "i", "tab", "escape", "enter", "escape", "escape", "2"]:
            await teacher.press(key)
            assert not [word for word in PRIVATE if word in teacher.screen], key
        assert "✓ (L-mu)/(L+mu)" in teacher.screen
        await teacher.press("n")
        assert "✓" not in teacher.screen
        await teacher.press("escape", "down", "enter")
        assert "Invited 4 to Two ends, page 2" in teacher.screen
        assert "river-stone" in teacher.screen
        await teacher.click("w withdraws it")
        await teacher.wait_until(lambda: room.invitations[-1] is None)
