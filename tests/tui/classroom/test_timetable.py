"""A seat under assignments, with a clock that the test sets."""

from driving import in_event_loop
from lecturing import NOON, REHEARSAL, SAMPLE, SaverInMemory, Term

from lab.course.assignments import Assignment, Assignments
from lab.course.exercise_session import ExerciseSession
from lab.course.invitation import Invitation
from lab.course.lessons.lesson_parser import read_lesson
from lab.course.progress.events import Event, EventKind
from lab.course.progress.learner_progress import Progress
from lab.course.timetable import Timetable
from lab.tui.classroom import course_updater

WAITING = Assignment("sample", due=NOON, solutions_wait=True, late_credit=0.5)


def visit(*place):
    return Event.now("ada", EventKind.VISIT, place)


def words(person):
    return " ".join(person.screen.split())


@in_event_loop
async def test_no_way_leads_to_a_lesson_until_it_opens_by_itself(monkeypatch):
    monkeypatch.setattr(course_updater, "LONGEST_SLEEP_SECONDS", 0.05)
    miss = Event.now("ada", EventKind.ANSWER, ("sample", "too-far"), answer="1", correct=False)
    history = [visit("rehearsal", "run"), visit("sample", "balance"), miss]
    term = Term()
    entries = (Assignment("rehearsal"), Assignment("sample", opens=NOON))
    async with term.seat(*entries, history=history) as ada:
        assert "page 3 of 3" in ada.screen
        await ada.press("n")  # The last open page is not the end of the course.
        assert "opens 18 Jan" in ada.screen
        await ada.press("enter")
        assert "Two ends is not open yet. Opens on Mon 18 Jan 2027, 12:00 UTC." in ada.screen
        await ada.press("v")
        assert "Nothing to review" in ada.screen
        term.orders.put({"invitation": list(Invitation(1, ("sample", "balance")))})
        await ada.wait_until(lambda: ada.app._follower.invitation)
        await ada.press("g")
        assert len(ada.app.screen_stack) == 1
        await ada.press("/", *"treats both ends alike")
        await ada.sees("Nothing has all of these words")
        await ada.press("escape")
        term.now = NOON.timestamp()
        await ada.sees("Now open: Two ends.")
        assert "review (1)" in ada.screen
        await ada.press("/", *"treats both ends alike", "enter")
        await ada.sees("page 2 of 3")


@in_event_loop
async def test_nothing_gives_a_solution_away_until_the_deadline(monkeypatch):
    monkeypatch.setattr(course_updater, "LONGEST_SLEEP_SECONDS", 0.05)
    term = Term()
    async with term.seat(WAITING, history=[visit("sample", "balance")]) as ada:
        await ada.press(*"hhhdd")
        assert "Hint 1." in ada.screen
        assert "The solution comes after Mon 18 Jan 2027, 12:00 UTC." in ada.screen
        assert "(L − μ)" not in ada.screen
        await ada.press("m")
        assert "The notes open once you solve the exercise" in ada.screen
        await ada.press("l")
        assert ada.screen.count("still closed") == 4
        assert "2g/(L + μ)" not in ada.screen
        await ada.press("escape", "/", *"same rate holds")
        await ada.sees("Nothing has all of these words")
        await ada.press("escape")
        assert not ada.app.progress.round_of(("sample", "balance")).solutions
        term.now = NOON.timestamp() + 1
        await ada.sees("The deadline of Two ends has passed. Its solutions are now open.")
        await ada.press("h")
        assert "It is (L − μ)/(L + μ)." in ada.screen
        assert "Late work earns 50% of the credit." in words(ada)


def test_a_right_answer_and_a_program_also_wait_for_their_solutions():
    timetable = Timetable(Assignments((WAITING,)), clock=lambda: 0)
    progress = Progress([], SaverInMemory(), "ada")
    line, code = (
        ExerciseSession(page.exercise, ("sample", page.id), progress, timetable=timetable)
        for page in SAMPLE.pages[1:]
    )
    assert line.answer("(L - mu)/(L + mu)", {}).correct
    for _ in range(3):
        code.show_more_help()

    def roles():
        return {passage.role for session in (line, code) for passage in session.passages()}

    assert not roles() & {"solution", "code"}
    assert line.must_not_be_given_away  # Two more parts are open.
    assert not code.must_not_be_given_away
    timetable.clock = lambda: NOON.timestamp() + 1
    code.show_more_help()
    assert roles() >= {"solution", "code"}


@in_event_loop
async def test_a_student_is_moved_out_of_a_withdrawn_lesson_with_nothing_lost():
    term = Term()
    both = (Assignment("sample"), Assignment("rehearsal"))
    async with term.seat(*both, history=[visit("rehearsal", "sum")]) as ada:
        await ada.press("a", *"0.2")
        term.change(Assignment("sample"))
        await ada.sees("The lecturer has closed Rehearsal")
        assert "You had typed: 0.2" in words(ada)
        assert len(ada.app.screen_stack) == 1
        term.change(*reversed(both))
        await ada.sees("Now open: Rehearsal.")
        await ada.press("1")
        assert "page 2 of 3" in ada.screen
        await ada.press("s")
        term.change(Assignment("sample"))
        await ada.wait_until(lambda: len(ada.app.course) == 1)
        assert "Sandbox" in ada.lines[0]
        await ada.press("escape")
        await ada.sees("exercises solved")


@in_event_loop
async def test_an_edit_reaches_the_open_page_and_the_next():
    def edited(old, new):
        return [read_lesson(REHEARSAL.path, REHEARSAL.path.read_bytes().replace(old, new))]

    term = Term()
    async with term.seat(Assignment("rehearsal"), history=[visit("rehearsal", "guess")]) as ada:
        await ada.press("right")
        term.change(Assignment("rehearsal"), course=edited(b"value = 0.1,", b"value = 0.05,"))
        await ada.sees("with a step of")
        await ada.sees("has just edited this page")
        await ada.wait_until(lambda: "with a step of 0.05" in ada.prose)
        course = edited(b"balances", b"weighs")
        term.change(Assignment("rehearsal"), course=course)
        await ada.wait_until(lambda: ada.app.course[0] is course[0])
        await ada.press("n")
        assert "The best step weighs" in ada.prose
