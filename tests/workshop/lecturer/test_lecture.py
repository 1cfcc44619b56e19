"""An invitation's way from the class view, through the gateway, to the seats."""

import asyncio
import json
import math
import sys
import threading

import pytest
from lecturing import ClassInMemory
from workshop.rig import Program, Server, until

from lab.course.invitation import Invitation, Picture
from lab.tui.classroom.announcer import Announcer
from lab.workshop import limits
from lab.workshop.seats.lecture import Lecture

RUN, SUM = ("rehearsal", "run"), ("rehearsal", "sum")
PICTURE = Picture({"gamma": 0.1, "rule": "1/L"}, 0, 0, ("convergence",), False, "gd", 1, False)


def at_step(step, place=RUN, began=1):
    return Invitation(began, place, PICTURE._replace(step=step))


class StubSeat:
    """Replies at once with `follows`, unless that is None."""

    is_leaving = False

    def __init__(self, lecture, name, follows):
        self.got, self.follows = [], follows
        lecture.join(name, self)

    def send(self, message):
        self.got.append(message["invitation"])
        if self.follows is not None:
            self.on_lecture_reply(self.follows)


async def test_a_held_key_reaches_300_followers_as_a_few_pictures():
    lecture = Lecture()
    seats = [StubSeat(lecture, f"s{number}", True) for number in range(300)]
    apart = StubSeat(lecture, "apart", False)
    for step in range(200):
        lecture.invite(at_step(step))
    await until(lambda: seats[-1].got[-1] == at_step(199))
    assert all(seat.got == [at_step(0), at_step(199)] for seat in seats)
    assert (len(lecture.followers), apart.got) == (300, [at_step(0)])
    apart.follows = True
    apart.on_lecture_reply(True)
    assert apart.got == [at_step(0), at_step(199)]


async def test_a_slow_seat_skips_to_the_latest_picture():
    lecture = Lecture()
    slow, quick = StubSeat(lecture, "slow", None), StubSeat(lecture, "quick", True)
    slow.on_lecture_reply(True)
    for step in range(5):
        lecture.invite(at_step(step))
        await until(lambda step=step: quick.got[-1] == at_step(step))
    assert slow.got == [at_step(0)]
    slow.on_lecture_reply(True)
    assert slow.got == [at_step(0), at_step(4)]


async def test_the_newest_invitation_stands_until_it_is_withdrawn_or_lapses(monkeypatch):
    lecture = Lecture()
    assert lecture.invite(Invitation(5, SUM))
    assert not lecture.invite(Invitation(4, RUN))
    lecture.withdraw(4)
    late = StubSeat(lecture, "late", False)
    assert late.got == [Invitation(5, SUM)]
    lecture.withdraw(5)
    await until(lambda: late.got[-1] is None)
    monkeypatch.setattr(limits, "INVITATION_SECONDS", 0.05)
    assert lecture.invite(Invitation(4, RUN))
    await until(lambda: late.got[2:] == [Invitation(4, RUN), None])


async def test_the_lecturer_does_not_wait_for_a_server_that_hangs(monkeypatch):
    monkeypatch.setattr("lab.tui.classroom.announcer.RENEW_SECONDS", 0.01)
    room, server_answers = ClassInMemory(), threading.Event()
    room.invite = lambda each: room.invitations.append(each) or server_answers.wait()
    announcer = Announcer(room, lambda: None)
    announcer.announce(at_step(0))
    await until(lambda: room.invitations)
    for step in range(100):
        announcer.announce(at_step(step))
    server_answers.set()
    await until(lambda: len(room.invitations) >= 3)
    assert room.invitations[:3] == [at_step(0), at_step(99), at_step(99)]
    del room.invite
    room.refusal = "that lesson is not open"
    await until(lambda: announcer.failure == room.refusal)
    announcer.close()
    await until(lambda: room.invitations[-1] is None)


def test_an_invitation_survives_json():
    for invitation in (at_step(3), Invitation(1, SUM)):
        assert Invitation.checked(json.loads(json.dumps(invitation))) == invitation


@pytest.mark.parametrize(
    "fields",
    [
        None,
        [1, "ab", None],
        ["1", list(RUN), None],
        [1, list(RUN), []],
        *(
            json.loads(json.dumps(Invitation(1, RUN, PICTURE._replace(**change))))
            for change in [
                {"settings": {"gamma": math.nan}},
                {"settings": {"gamma": 10**400}},
                {"settings": {"gamma": [1]}},
                {"step": 1.5},
                {"charts": [7]},
                {"front_run": 0},
            ]
        ),
    ],
)
def test_a_malformed_invitation_is_refused(fields):
    with pytest.raises(ValueError, match="malformed"):
        Invitation.checked(fields)


@pytest.mark.end_to_end
async def test_a_latecomer_follows_until_the_class_view_dies(lab_home):
    with (
        Server(lab_home, INVITATION_SECONDS=3) as server,
        Program(sys.executable, "-m", "lab", "class", env={"LAB_HOME": str(lab_home)}) as view,
    ):
        await view.sees("Nobody has come")
        await view.press("prehearsal long\r", r"(?s)t = 4 / 200.*0 of 0 follow")
        async with server.learner("late") as late:
            await late.sees("Press g to follow the lecturer: Rehearsal, page 3")
            await late.press("g", r"(?s)t = 4 / 200.*Following")
            await view.press(" " * 40, r"(?s)t = 44 / 200.*1 of 1 follow")
            await late.sees("t = 44 / 200")
            await view.press("N", "page 2 of 3")
            await late.sees("page 2 of 3")
            await view.press("a0.2\r", "Right")
        async with server.visit("late", late.code) as again:
            await again.sees("On your own")
            await again.press("g", "Following")
            await asyncio.sleep(4)  # Longer than an invitation lasts that is not renewed.
            assert "Following" in again.text
            view.process.kill()
            await again.sees("stopped presenting")
        assert server.query("SELECT * FROM attempt") == []
