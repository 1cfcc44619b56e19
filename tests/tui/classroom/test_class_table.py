"""Sorting and searching the class view, and reading a student's answers."""

from driving import in_event_loop
from lecturing import SAMPLE, lecturer, sample_class

from lab.tui.classroom.survey import Survey

BALANCE = ("sample", "balance")


def logins(teacher):
    return [record.learner for record in teacher.app.screen.learners.rows]


def selected(teacher):
    return next(line for line in teacher.lines if "▸" in line)


@in_event_loop
async def test_rows_sort_and_filter_and_the_pointer_stays_with_its_student(monkeypatch):
    monkeypatch.setattr("lab.tui.classroom.lecturer_app.REFRESH_SECONDS", 0.05)
    room = sample_class()
    async with lecturer(room, [SAMPLE]) as teacher:
        assert logins(teacher) == ["s3", "ben", "cy", "s2", "s6", "s1"]
        await teacher.press("down")
        for key, order in [
            ("s", "ben s1 s3 cy s2 s6"),  # By page.
            ("s", "s3 s1 ben cy s2 s6"),  # By score.
            ("S", "ben cy s2 s6 s3 s1"),
            ("s", "s1 s3 ben cy s2 s6"),  # The stuck first.
            ("s", "s3 ben s2 s1 cy s6"),  # Last seen.
        ]:
            await teacher.press(key)
            assert (logins(teacher), "ben" in selected(teacher)) == (order.split(), True)
        await teacher.click("name")
        room.answer("abe", BALANCE, "L", False)
        await teacher.sees("abe")
        assert (logins(teacher)[:3], "ben" in selected(teacher)) == (["abe", "s3", "ben"], True)

        await teacher.press("/", *"qui")
        assert logins(teacher) == ["s1"]
        await teacher.press("x", "enter", "enter", "r")
        assert "Nothing matches" in teacher.screen
        await teacher.press("/", "ctrl+u", *"emile", "enter", "escape")
        assert (len(logins(teacher)), "Émile" in selected(teacher)) == (7, True)

        await teacher.click("Zoe")
        assert "step = 2 / (problem.L + problem.mu)  # [b]?[2J" in teacher.screen
        assert "step = 0.1" not in teacher.screen
        room.answer("s1", ("gone", "page"), "[red]42", False)
        await teacher.press("c")
        assert "step = 0.1" in teacher.screen
        await teacher.wait_until(lambda: "[red]42" in str(teacher.app.screen._lines))


@in_event_loop
async def test_the_footer_always_has_room_for_enter():
    async with lecturer(sample_class(), [SAMPLE]) as teacher:
        for keys in ([], ["tab"], ["/", "a", "enter"]):
            await teacher.press(*keys)
            assert ("enter answers" in teacher.lines[-1], "q quit" in teacher.lines[-1]) == (1, 1)


def test_a_follower_is_not_stuck():
    room = sample_class()
    alone = Survey([SAMPLE], room.records(), room.present, room.now)
    following = Survey([SAMPLE], room.records(), room.present, room.now, followers={"s1"})
    assert (alone.stuck.total(), following.stuck.total()) == (1, 0)
