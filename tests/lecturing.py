"""A lecturer and a student without a server: a class in memory, whose clock stands still."""

import json
import queue
import time
from contextlib import asynccontextmanager
from datetime import UTC, datetime

from driving import ROOT, Learner

from lab.course.assignments import Assignments
from lab.course.lessons.lesson_parser import read_lesson
from lab.course.progress.events import ATTEMPT_KINDS, Event, EventKind
from lab.course.progress.learner_progress import Progress
from lab.course.progress.learner_record import LearnerRecord
from lab.course.progress.saver import Saver
from lab.course.timetable import Timetable
from lab.errors import LabError
from lab.tui.classroom.lecturer_app import LecturerApp
from lab.tui.classroom.seat_app import SeatApp
from lab.tui.policy import Policy

SAMPLE = read_lesson(ROOT / "tests" / "course" / "format-2" / "sample.md")
REHEARSAL = read_lesson(ROOT / "tests" / "workshop" / "lessons" / "rehearsal.md")
COURSE = [REHEARSAL, SAMPLE]
NOON = datetime(2027, 1, 18, 12, tzinfo=UTC)
START = time.mktime((2027, 1, 18, 10, 0, 0, 0, 0, -1))  # By the local clock, wherever that is.


class ClassInMemory:
    """Stands in for `WorkshopClient`. Each event comes a second after the one before."""

    def __init__(self):
        self.facts = {"Hand out": "ssh -p 2222 NAME@127.0.0.1", "Class code": "river-stone"}
        self.now = START
        self.present, self.followers = set(), set()
        self.by_learner, self.events = {}, []
        self.invitations = []
        """All that were sent, and None for each withdrawal."""
        self.warning_text = self.refusal = ""

    def app(self, course, **options):
        return LecturerApp(course, self, clock=lambda: self.now, **options)

    def enrol(self, name, **fields):
        return self.by_learner.setdefault(name, LearnerRecord(name, name, **fields))

    def add(self, name, kind, place, **details):
        self.now += 1
        event = Event.now(name, kind, place, **details)._replace(at=self.now)
        self.events.append(event)
        self.enrol(name).apply(event)

    def answer(self, name, place, answer, correct, **details):
        self.add(name, EventKind.VISIT, place)
        self.add(name, EventKind.ANSWER, place, answer=answer, correct=correct, **details)

    def connected(self):
        return set(self.present)

    def warning(self):
        return self.warning_text

    def records(self):
        return list(self.by_learner.values())

    def attempts(self, learner):
        return [e for e in self.events if e.learner == learner and e.kind in ATTEMPT_KINDS]

    def reset(self, learner):
        return "new-code"

    def say(self, text):
        return len(self.present)

    def invite(self, invitation):
        if self.refusal:
            raise LabError(self.refusal)
        self.invitations.append(invitation)
        return len(self.present)

    def withdraw(self, invitation):
        self.invitations.append(None)


class SeatInLecture(Learner):
    """A student whose seat hears what `tell` is given, as it would come from the gateway."""

    def send(self, invitation):
        self.orders.put(json.loads(json.dumps({"invitation": invitation})))

    async def tell(self, invitation):
        """Deliver an invitation or its JSON, and wait for the seat's reply."""
        count = len(self.replies)
        self.send(invitation)
        await self.wait_until(lambda: len(self.replies) > count)
        await self.settle()

    @property
    def recorded(self):
        """The kinds of all events of this student, in order."""
        return [event.kind for event in self.app.progress.saver.events]


class SaverInMemory(Saver):
    def __init__(self):
        super().__init__()
        self.events = []

    def _dispatch(self, event):
        self.events.append(event)
        self.confirm([event.id])


@asynccontextmanager
async def student(course, name="ada", size=(80, 24), *, history=(), confirm=None, **policy):
    orders, replies = queue.SimpleQueue(), []
    app = SeatApp(
        course,
        Progress(history, SaverInMemory(), name),
        policy=Policy(only_files=(), **policy),
        ascii_only=False,
        name=name,
        code="maple-otter",
        confirm=confirm,
        orders=iter(orders.get, None),
        largest=(320, 120),
        report_following=replies.append,
    )
    try:
        async with app.run_test(size=size) as pilot:
            person = SeatInLecture(pilot)
            person.orders, person.replies = orders, replies
            await person.settle()
            yield person
    finally:
        orders.put(None)


class Term:
    """The assignments of one seat, and the time, which starts an hour before noon."""

    def __init__(self):
        self.now = NOON.timestamp() - 3600

    @asynccontextmanager
    async def seat(self, *entries, **options):
        async with student(COURSE, timetable=self._timetable(COURSE, entries), **options) as person:
            self.orders = person.orders
            yield person

    def change(self, *entries, course=COURSE):
        policy = Policy(only_files=(), timetable=self._timetable(course, entries))
        self.orders.put({"course": course, "policy": policy})

    def _timetable(self, course, entries):
        assignments = Assignments(entries)
        return Timetable(assignments, assignments.offered(course), lambda: self.now)


@asynccontextmanager
async def lecturer(room, course, size=(80, 24), **options):
    async with room.app(course, **options).run_test(size=size) as pilot:
        person = Learner(pilot)
        await person.settle()
        yield person


def sample_class():
    """Six students at the sample lesson of format 2. One has handed in code, and one never came."""
    room = ClassInMemory()
    too_far, balance, code = (("sample", page) for page in ("too-far", "balance", "code"))
    for login, name in [("s1", "Zoe Quill"), ("s2", "Émile Roy"), ("s3", "Ada Byron")]:
        room.enrol(login, real_name=name)
    room.enrol("s6", real_name="Noor Haddad")
    for login, choice in [("s1", "2"), ("s2", "1"), ("s3", "2"), ("ben", "2"), ("cy", "3")]:
        room.answer(login, too_far, choice, True, part=0, solves=False)
    for wrong in ("1/8", "0.3"):
        room.answer("s1", too_far, wrong, False, part=1)
    room.add("s1", EventKind.HINT, too_far, part=1, count=1)
    room.add("s1", EventKind.SOLUTION, too_far, part=1)
    room.answer("s3", too_far, "0.25", True, part=1, solves=False)
    room.answer("s3", too_far, "0.2", True, part=2)
    for login, formula in [("s2", "(L-mu)/(L+mu)"), ("s3", "1 - 2mu/(L+mu)"), ("cy", "boo = mu/L")]:
        room.answer(login, balance, formula, login != "cy", part=0, solves=False)
    for step, correct in [("0.1", False), ("2 / (problem.L + problem.mu)", True)]:
        program = f"def method(problem):\n\tstep = {step}  # [b]\x1b[2J\n\tyield from ()\n"
        room.add("s1", EventKind.ANSWER, code, answer=program, correct=correct, imported=START + 99)
    room.present = {"s1", "s2", "s3", "ben"}
    room.now += 120
    return room
