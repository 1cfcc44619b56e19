"""A class in memory, for the lecturer's screens: no server, and a clock that stands still."""

import time

from lab.course.progress.events import ATTEMPT_KINDS, Event, EventKind
from lab.course.progress.learner_record import LearnerRecord
from lab.errors import LabError
from lab.tui.classroom.lecturer_app import LecturerApp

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
