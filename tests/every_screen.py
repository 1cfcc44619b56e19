"""A way to each screen of the lab, and to each state in which one looks or acts differently."""

import re
from collections.abc import Callable
from contextlib import asynccontextmanager
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from driving import learner, post_keys
from lecturing import COURSE, NOON, REHEARSAL, SAMPLE, Term, lecturer, sample_class
from slow_lesson import LESSON as SLOW_LESSON
from slow_lesson import gate_for_runs
from storming import PASTES

from lab.course.assignments import Assignment
from lab.course.invitation import Invitation, Picture
from lab.course.lessons.discovery import find_lesson, load_course
from lab.course.lessons.lesson_parser import read_lesson
from lab.course.progress.database import progress_path
from lab.course.progress.events import EventKind
from lab.course.progress.self_study import close_progress, open_progress
from lab.experiment.limits import Limits
from lab.tui.policy import Policy
from lab.tui.screens import file_picker

LIMITS = Limits(dimension=1100, steps=5000)
OWN_METHOD = "def method(problem):\n    print('é')\n    while True:\n        yield problem.start\n"
PLACES = [(lesson.name, page_id) for lesson in COURSE for page_id in lesson.page_ids]
PICTURE = Picture({}, 0, 3, ("convergence",), False, None, 1, False)
OPEN = (Assignment("sample"), Assignment("rehearsal"))
CLOSED = (Assignment("sample", opens=NOON), Assignment("rehearsal"))
WAITING = (Assignment("sample", due=NOON, solutions_wait=True, late_credit=0.5), OPEN[1])

whole_course = cache(load_course)


def _shortened(lesson):
    """The lesson as the lecturer has edited it: without its last page."""
    source = lesson.path.read_bytes()
    return read_lesson(lesson.path, source[: source.rindex(b"\n## ")])


EDITIONS = [COURSE, [_shortened(lesson) for lesson in COURSE], [REHEARSAL], [SAMPLE]]

# Each of these opens an app. It gives the person at it, and a function that does at random what
# can happen to that app from outside.


@asynccontextmanager
async def at_home(monkeypatch, course=lambda: [SAMPLE], place=None, missed=False):
    """On one's own machine, in a folder with a method and a problem. The picker lists no other."""
    folder, entries = Path.cwd(), file_picker._title_and_entries
    monkeypatch.setattr(
        file_picker, "_title_and_entries", lambda at: entries(at) if at == folder else (str(at), [])
    )
    Path("mine.py").write_text(OWN_METHOD, "utf-8")
    Path("données.txt").write_text("1\n4\n9\n")
    Path("a.csv").write_text("1\n2\n")

    def save_from_an_editor(chance):
        if chance.random() < 0.05:
            Path("mine.py").write_text(chance.choice([OWN_METHOD, "def method("]), "utf-8")

    lesson = find_lesson(course(), place[0]) if place else None
    page = lesson.page_ids.index(place[1]) if place else None
    async with learner(course(), lesson=lesson, page=page, policy=Policy(LIMITS)) as person:
        for page_id in SAMPLE.page_ids if missed else ():
            person.app.progress.attempt((SAMPLE.name, page_id), "1", False)
        yield person, save_from_an_editor


@asynccontextmanager
async def at_a_part(monkeypatch, kind):
    """At the course's first part of this kind, with the parts before it solved."""
    place, index = next(
        ((lesson.name, page.id), index)
        for lesson in whole_course()
        for page in lesson.pages
        for index, part in enumerate(page.exercise.parts if page.exercise else ())
        if part.kind == kind
    )
    progress = open_progress(progress_path())
    for earlier in range(index):
        progress.record(
            EventKind.ANSWER, place, answer="1", correct=True, part=earlier, solves=False
        )
    close_progress(progress)
    async with at_home(monkeypatch, whole_course, place) as opened:
        yield opened


@asynccontextmanager
async def in_a_slow_run(monkeypatch):
    lesson = read_lesson(Path("slow.md"), SLOW_LESSON.encode())
    with gate_for_runs(monkeypatch) as gate:
        async with learner([lesson], lesson=lesson, policy=Policy(LIMITS, ())) as person:
            gate.clear()
            post_keys(person.app, ["right"])
            yield person, lambda chance: gate.set() if chance.random() < 0.15 else gate.clear()
            gate.set()


@asynccontextmanager
async def in_a_seat(monkeypatch, entries=OPEN, is_late=False, presented=None, **options):
    monkeypatch.setattr("lab.tui.classroom.course_updater.LONGEST_SLEEP_SECONDS", 0.2)
    term = Term()
    term.now += 7200 * is_late

    def lecture(chance):
        match chance.randrange(12 if presented else 24):
            case 0:
                assignments = chance.choice([OPEN, OPEN[:1], OPEN[1:], CLOSED, WAITING])
                course = chance.choice(EDITIONS)
                names = [lesson.name for lesson in course]
                if offered := [each for each in assignments if each.lesson in names]:
                    term.change(*offered, course=course)
            case 1:
                term.now = NOON.timestamp() + chance.choice([-60, 60])
            case 2:
                term.orders.put({"say": chance.choice(PASTES)[:200]})
            case 3:
                person.send(chance.choice([None, Invitation(2, chance.choice(PLACES))]))
            case 4 | 5 | 6:
                person.send(Invitation(1, chance.choice(PLACES), _any_picture(chance)))
            case 7:
                post_keys(person.app, ["escape", "g"])

    async with term.seat(*entries, **options) as person:
        if presented:
            await person.tell(Invitation(1, presented, PICTURE))
        yield person, lecture


def _any_picture(chance):
    return Picture(
        settings={"gamma": chance.choice([0.02, 0.2, "x"])},
        selected_knob=chance.randint(-1, 2),
        step=chance.randint(-5, 50),
        charts=tuple(chance.sample(["convergence", "polynomial", "loss", "?"], k=2)),
        is_zoomed=chance.random() < 0.3,
        front_run=chance.choice([None, "gd"]),
        lines_shown=chance.randint(0, 5),
        is_deriving=chance.random() < 0.5,
    )


@asynccontextmanager
async def in_the_class_view(monkeypatch):
    monkeypatch.setattr("lab.tui.classroom.lecturer_app.REFRESH_SECONDS", 0.2)
    room, editions = sample_class(), [[SAMPLE]]

    def work(chance):
        name = chance.choice(["s1", "ben", "漢字", "[b]"])
        match chance.randrange(12):
            case 0 | 1 | 2:
                answer, is_right = chance.choice([*PASTES, "1", "2"]), chance.random() < 0.5
                room.answer(name, chance.choice(PLACES), answer, is_right, part=chance.randrange(4))
            case 3:
                room.present ^= {name}
            case 4:
                room.by_learner.pop(name, None)
            case 5:
                room.warning_text = chance.choice(["", "Zoe's answer is not saved."])
                room.refusal = chance.choice(["", "'sample' opens only tomorrow"])
            case 6:
                editions.append(chance.choice(EDITIONS))

    async with lecturer(room, [SAMPLE], latest_course=lambda: editions[-1]) as person:
        yield person, work


class Way(NamedTuple):
    """After `keys` in the app that `start` opens, a `screen` is in sight that `shows` this."""

    start: Callable
    keys: str
    """Bursts of keys, with a space between them. A word such as <enter> names a key."""
    screen: str
    shows: str

    @asynccontextmanager
    async def followed(self, monkeypatch):
        async with self.start(monkeypatch) as (person, meanwhile):
            for burst in self.keys.split():
                keys = re.findall(r"<(.+?)>|(.)", burst)
                await person.press(*(name or character for name, character in keys))
            await person.sees(self.shows)
            assert type(person.app.screen).__name__ == self.screen
            yield person, meanwhile


def on_page(lesson, page_id):
    return partial(at_home, course=whole_course, place=(lesson, page_id))


in_the_course = partial(at_home, course=whole_course)
too_far, balance, code = (partial(at_home, place=("sample", each)) for each in SAMPLE.page_ids)
typed_rule = on_page("design-a-method", "type-a-rule")
following = partial(in_a_seat, presented=("sample", "balance"))
waiting = partial(in_a_seat, entries=WAITING)
SOLVE_LINE = "a(L-mu)/(L+mu)<enter>"
OWN_CODE = "s mpick<enter> mine<enter>"

WAYS = {
    "course": Way(in_the_course, "", "CourseScreen", "exercises solved"),
    "reset": Way(at_home, "r", "ChoiceScreen", "Keep my progress"),
    "closing page": Way(in_the_course, "<end><up><up><enter>", "ComparisonScreen", "needs"),
    "help": Way(too_far, "?", "LearnerHelpScreen", "On this page"),
    "glossary": Way(at_home, "/ residual<enter>", "LearnerHelpScreen", "Found"),
    "search": Way(at_home, "/ step", "SearchScreen", "found"),
    "search again": Way(at_home, "/ proof<enter> <escape> /", "SearchScreen", "proof"),
    "hit": Way(at_home, "/ proof<enter>", "NotesScreen", "Proof"),
    "review": Way(partial(at_home, missed=True), "v", "ReviewScreen", "review 1 of 2"),
    "tour": Way(too_far, "", "LessonScreen", "Tour 1/5"),
    "knob's value": Way(balance, "<enter>", "LessonScreen", "leave the field"),
    "zoom": Way(balance, "fz", "LessonScreen", "Balance"),
    "chart chooser": Way(balance, "c", "FilteredChoiceScreen", "Choose a chart"),
    "notes": Way(too_far, "m", "NotesScreen", "Proof"),
    "results": Way(too_far, "l", "ResultsScreen", "Two ends"),
    "derivation": Way(balance, "dd", "LessonScreen", "next line"),
    "formula": Way(typed_rule, "<enter>", "FormulaScreen", "Type the step"),
    "predict": Way(too_far, "a<down>", "LessonScreen", "Your choice"),
    "compute": Way(too_far, "aA<enter> a7<enter>", "LessonScreen", "Your exact answer"),
    "line": Way(balance, "a1/(<enter>", "LessonScreen", "^"),
    "tune": Way(balance, f"{SOLVE_LINE} a a", "LessonScreen", "Put the root"),
    "choose": Way(partial(at_a_part, kind="choose"), "a", "LessonScreen", "Your choice"),
    "write": Way(partial(at_a_part, kind="write"), "a", "LessonScreen", "Your formula"),
    "code": Way(code, "a <up><shift+right><shift+right>", "CodeScreen", "def method"),
    "verdict": Way(code, "a <ctrl+s>", "CodeScreen", "step 1"),
    "task and verdict": Way(code, "a <ctrl+o>", "TextScreen", "The task and the verdict"),
    "code's solution": Way(code, "hhh", "TextScreen", "The solution"),
    "worst case": Way(on_page("computer-proofs", "one-step"), "", "LessonScreen", "by hand"),
    "training": Way(on_page("training", "mini-batches"), "", "LessonScreen", "Mini-batches"),
    "slow run": Way(in_a_slow_run, "", "LessonScreen", "running"),
    "sandbox": Way(at_home, "s cpath<enter>", "SandboxScreen", "Sandbox"),
    "undo": Way(at_home, "s <down><right> <down><right> U", "SandboxScreen", "Sandbox"),
    "problems": Way(at_home, "s <enter>", "FilteredChoiceScreen", "Choose a problem"),
    "methods": Way(at_home, "s m", "FilteredChoiceScreen", "Choose a method"),
    "file picker": Way(at_home, "s <enter>pick<enter>", "FilteredChoiceScreen", "mine.py"),
    "own code": Way(at_home, OWN_CODE, "SandboxScreen", "mine.py"),
    "details": Way(at_home, "s i", "TextScreen", "Details"),
    "export": Way(at_home, "s ea.csv<enter>", "ChoiceScreen", "a.csv exists"),
    "set-ups": Way(at_home, "s wé<enter> l", "FilteredChoiceScreen", "Open a set-up"),
    "set-up with code": Way(at_home, f"{OWN_CODE} wa<enter> l<enter>", "ChoiceScreen", "rights"),
    "welcome": Way(partial(in_a_seat, confirm=lambda: None), "", "SeatScreen", "maple-otter"),
    "closed lesson": Way(partial(in_a_seat, entries=CLOSED), "1", "CourseScreen", "not open yet"),
    "waiting solution": Way(waiting, "1 n hhh", "LessonScreen", "The solution comes after"),
    "late": Way(partial(waiting, is_late=True), "", "CourseScreen", "Late work"),
    "take home": Way(in_a_seat, "1 nna", "TakeHomeScreen", "Code to take home"),
    "seat's export": Way(in_a_seat, "s e", "ChoiceScreen", "Copy the results"),
    "invited": Way(following, "1", "LessonScreen", "On your own"),
    "following": Way(following, "g", "FollowerScreen", "Following the lecturer"),
    "class": Way(in_the_class_view, "sS", "LecturerScreen", "1 stuck"),
    "class by page": Way(in_the_class_view, "<tab>", "LecturerScreen", "tried"),
    "class searched": Way(in_the_class_view, "/o", "LecturerScreen", "Filter"),
    "class's help": Way(in_the_class_view, "?", "HelpScreen", "self-reported"),
    "message": Way(in_the_class_view, "m<enter>", "LecturerScreen", "a message has"),
    "answers": Way(in_the_class_view, "<end><enter>", "AnswersScreen", "Zoe Quill"),
    "page's answers": Way(in_the_class_view, "<tab><enter>", "TextScreen", "First answers"),
    "page chooser": Way(in_the_class_view, "i", "FilteredChoiceScreen", "Invite everyone"),
    "poll": Way(in_the_class_view, "v<enter> r", "PollScreen", "3 of 5 answered"),
    "presenting": Way(in_the_class_view, "pbalance<enter>", "PresenterScreen", "Presenting"),
    "presenter's help": Way(in_the_class_view, "p<enter> ?", "LearnerHelpScreen", "Presenting"),
}
