"""Time the lecturer's tables on a term's history: python tests/benchmarks/term.py"""

import os
import random
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT))

from lab.course.lessons.discovery import load_course  # noqa: E402
from lab.course.progress import database  # noqa: E402
from lab.course.progress.events import Event, EventKind  # noqa: E402
from lab.course.progress.hand_in import export_hand_in  # noqa: E402
from lab.course.progress.learner_record import RecordReader  # noqa: E402
from lab.workshop.auth.accounts import NewCode, create_account  # noqa: E402

STUDENTS = 300
EVENTS = 500_000
HANDED_IN = 100
"""Events behind each student's file."""


def random_events(count, learners, places):
    for _ in range(count):
        kind, details = random.choice(
            [
                (EventKind.VISIT, {}),
                (EventKind.HINT, {"count": 1}),
                (EventKind.ANSWER, {"answer": "1/8", "correct": False, "solves": False}),
                (EventKind.ANSWER, {"answer": "2/(L+mu)", "correct": True, "solves": True}),
            ]
        )
        yield Event.now(random.choice(learners), kind, random.choice(places), **details)


def fill(home):
    """Write the class's file, and return a hand-in for each student."""
    places = sorted(place for lesson in load_course() for place in lesson.exercise_places)
    learners = [f"student{number}" for number in range(STUDENTS)]
    (home / "workshop").mkdir()
    with closing(database.open_for_writing(database.progress_path())) as connection:
        for learner in learners:
            create_account(connection, learner, NewCode("", b"", b""))
        database.append_events(connection, random_events(EVENTS, learners, places))
    files = [home / f"{learner}.json" for learner in learners]
    for path in files:
        path.write_bytes(export_hand_in(random_events(HANDED_IN, [""], places)))
    return files


def time_command(label, *arguments):
    command = [sys.executable, "-m", "lab", "class", *arguments]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"{label}: {seconds:.1f} s of processor; most memory so far {after.ru_maxrss >> 10} MiB")


def time_class_view():
    reader = RecordReader(database.progress_path())
    for label in ("the class view's first read", "each later read"):
        start = time.process_time()
        reader.read()
        print(f"{label}: {time.process_time() - start:.3f} s of processor")


def main():
    random.seed(0)
    with tempfile.TemporaryDirectory() as home:
        os.environ["LAB_HOME"] = home
        files = fill(Path(home))
        time_command("grades", "--format", "grades")
        time_command("attempts", "--format", "attempts")
        time_command(f"importing {STUDENTS} files", "--import", *files)
        time_class_view()


if __name__ == "__main__":
    main()
