"""The lecturer presents, and a student follows, leaves and comes back."""

from datetime import UTC, datetime

from driving import in_event_loop
from lecturing import COURSE, NOON, ClassInMemory, Term, lecturer, student

from lab.course.assignments import Assignment, Assignments
from lab.course.invitation import Invitation, Picture
from lab.course.progress.database import progress_path
from lab.course.timetable import Timetable
from lab.tui.classroom.presenter_screen import picture_of

RUN, SUM = ("rehearsal", "run"), ("rehearsal", "sum")
TOO_FAR, BALANCE = ("sample", "too-far"), ("sample", "balance")
PLAIN = Picture({}, 0, 3, ("convergence",), False, None, 1, False)
FOLLOWING, ALONE = "● Following the lecturer", "○ On your own"


def presenting(place, **changes):
    return Invitation(1, place, PLAIN._replace(**changes))


@in_event_loop
async def test_a_follower_sees_the_lecturers_screen_and_nothing_is_recorded():
    room, shown = ClassInMemory(), []
    room.present = {"ada"}
    async with lecturer(room, COURSE) as teacher:
        for keys in [
            ["p", *"long run", "enter"],
            ["space", "space", "f", "f", "c", *"loss", "enter"],
            ["z", "end"],
            ["/", *"balance", "enter"],
            ["right", "right", "tab", "b"],
            ["d", "d"],
        ]:
            await teacher.press(*keys)
            picture = picture_of(teacher.app.screen)
            await teacher.wait_until(
                lambda now=picture: room.invitations and room.invitations[-1].picture == now
            )
            shown.append((room.invitations[-1], teacher.lines[:-2]))
        await teacher.press("d", "h", "h", "a", *"1/L", "enter", "escape")
        assert "Not yet" in teacher.screen
        await teacher.press("escape", "escape")
        assert "Leave this screen?" in teacher.screen
        await teacher.press("2")
        await teacher.wait_until(lambda: room.invitations[-1] is None)
    assert not progress_path().exists()
    assert len({tuple(lines) for _, lines in shown}) == len(shown)
    async with student(COURSE) as ada:
        await ada.tell(shown[0][0])
        assert ALONE in ada.screen
        await ada.press("g")
        for invitation, lines in shown:
            await ada.tell(invitation)
            assert ada.lines[:-2] == lines
            assert FOLLOWING in ada.lines[-2]
        assert set(ada.recorded) == {"visit"}


@in_event_loop
async def test_a_student_leaves_by_trying_something_and_comes_back():
    async with student(COURSE) as ada:
        await ada.press("g")
        assert "is not presenting" in ada.screen
        await ada.tell(presenting(RUN, step=30))
        await ada.click("Press g")
        await ada.press("t", "pagedown", "?")
        await ada.tell(presenting(RUN, step=40))
        assert "Help and glossary" in ada.screen
        await ada.press("escape")
        await ada.sees("t = 40 /")
        assert ada.replies[-1] is True

        await ada.press("space")
        await ada.tell(presenting(RUN, step=50))
        assert ("t = 41 /" in ada.screen, ALONE in ada.screen) == (True, True)
        assert ada.replies[-1] is False
        await ada.press("g")
        assert "t = 50 /" in ada.screen

        await ada.tell(presenting(SUM))
        await ada.press("a", *"1/")
        await ada.tell(presenting(RUN))
        await ada.press("g")
        assert ada.app.screen.prompt.field.value == "1/g"
        assert "Esc, then g to follow" in ada.screen
        await ada.press("escape", "g")
        await ada.tell(None)
        assert "stopped presenting" in ada.screen
        assert ("page 3 of 3" in ada.screen, ada.replies[-1]) == (True, False)

        await ada.tell(Invitation(2, SUM))
        assert "Come to Rehearsal, page 2" in ada.screen
        await ada.press("g")
        assert ("page 2 of 3" in ada.screen, "Come to" in ada.screen) == (True, False)
        assert set(ada.recorded) == {"visit"}


@in_event_loop
async def test_following_gives_nothing_away_and_costs_no_mark():
    async with student(COURSE) as ada:
        await ada.tell(presenting(TOO_FAR, settings={"gamma": 0.25}, step=30, charts=("loss",)))
        await ada.press("g")
        controller = ada.app.screen.controller
        assert (controller.settings, controller.t) == ({"gamma": 0.05}, 5)
        assert "loss" not in controller.charts
        assert "Some of it waits for your answer" in ada.screen

        await ada.tell(presenting(BALANCE, lines_shown=4, is_deriving=True))
        assert "1 − γμ = ?" in ada.screen
        await ada.press("a", *"(L-mu)/(L+mu)", "enter", "g")
        assert "(κ − 1)/(κ + 1)" in ada.screen

        await ada.tell(presenting(BALANCE, settings={"gamma": 0.24}))
        await ada.press("space", "a")
        assert "These are the lecturer's knobs" in ada.screen
        assert ada.recorded.count("answer") == 1
        await ada.press("a")
        assert ada.recorded.count("answer") == 2


@in_event_loop
async def test_a_seat_takes_only_what_it_may_open_and_its_page_offers():
    later = Assignment("rehearsal", opens=datetime(2999, 1, 1, tzinfo=UTC))
    timetable = Timetable(Assignments((Assignment("sample"), later)), COURSE)
    async with student(COURSE, timetable=timetable) as ada:
        await ada.tell(presenting(RUN))
        await ada.press("g")
        assert "not open to you" in ada.screen
        assert not ada.recorded

        odd = Picture({"gamma": 99, "x": "y"}, 7, 10**9, ("no:such", ""), False, "no", -3, False)
        await ada.tell(Invitation(1, BALANCE, odd))
        await ada.press("g")
        expected = Picture(
            {"gamma": 0.05}, 0, 30, ("convergence", "polynomial"), False, None, 1, False
        )
        assert picture_of(ada.app.screen) == expected
        await ada.tell(presenting(RUN))
        assert ("Balance" in ada.screen, "Following, but" in ada.screen) == (True, True)
        await ada.tell([1, "nowhere", {}])
        assert "stopped presenting" in ada.screen


@in_event_loop
async def test_a_follower_who_waits_at_a_closed_lesson_goes_on_when_it_opens(monkeypatch):
    monkeypatch.setattr("lab.tui.classroom.course_updater.LONGEST_SLEEP_SECONDS", 0.05)
    term = Term()
    async with term.seat(Assignment("sample"), Assignment("rehearsal", opens=NOON)) as ada:
        await ada.tell(presenting(BALANCE))
        await ada.press("g")
        await ada.tell(presenting(RUN))
        assert "Following, but" in ada.screen
        term.now = NOON.timestamp()
        await ada.sees("A long run")
        assert FOLLOWING in ada.screen
