"""The screen's rows: from a key to the last byte, through a real pty at 120×36."""

import compileall
import os
import re
import shutil
import sys
import tempfile
import time
from itertools import cycle
from pathlib import Path
from statistics import median

from driving import Terminal

from lab.course.lessons.discovery import load_course

QUIET = 0.15  # Longer than any pause within one frame.
QUIET_WHILE_RUNNING = 1.5  # Longer than any between two frames of an unfinished run.
BRAILLE = re.compile(rb"\xe2[\xa0-\xa3]")
LEFT, RIGHT = "\x1b[D", "\x1b[C"


class Stopwatch(Terminal):
    """Reads bytes without emulating them, which would take longer than making them."""

    def __init__(self, *arguments, **options):
        began = time.perf_counter()
        super().__init__(*arguments, size=(120, 36), COLORTERM="truecolor", **options)
        self.stream.feed = len
        self.wait_until(lambda: BRAILLE.search(self.raw))
        self.start = time.perf_counter() - began
        self.drain(1)

    def drain(self, quiet=QUIET):
        """When the last byte came."""
        last = time.perf_counter()
        while self.read(quiet):
            last = time.perf_counter()
        return last

    def time(self, key):
        """From a key to the end of the finished picture."""
        return self.times(key)[1]

    def times(self, key):
        """From a key to the end of the first frame that changes a chart, and of the last frame."""
        began, self.raw, arrivals = time.perf_counter(), b"", []
        self.send(key)
        quiet = 2
        while self.read(quiet):
            arrivals.append((len(self.raw), time.perf_counter() - began))
            quiet = QUIET_WHILE_RUNNING if b"running" in self.raw else QUIET
        if not arrivals:
            return quiet, quiet
        end = end_of_first_chart_frame(self.raw)
        return next(seconds for size, seconds in arrivals if size >= end), arrivals[-1][1]

    def turn_pages(self, count):
        if count:
            self.send("n" * count)
            self.drain(0.5)

    def processor_seconds(self):
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def end_of_first_chart_frame(raw):
    """Where the first frame with a row of a chart ends. Textual ends each by parking the cursor."""
    parking = re.escape(raw[raw.rfind(b"\x1b[") :])
    # A row may start at that place too, but then its colours follow.
    frame = re.search("(│|╮).*?".encode() + parking + rb"(?!\x1b\[[\d;]*m)", raw, re.DOTALL)
    return frame.end() if frame else len(raw)


def baseline():
    return Stopwatch(command=(sys.executable, str(Path(__file__).with_name("baseline.py"))))


def lesson(name, page=1):
    return Stopwatch("lesson", name, "--page", page)


def keys(every=1):
    """Steps and knobs on all pages, or on one in `every`."""
    steps, first_frames, knobs, plain = {}, {}, {}, []
    is_sampled = cycle([True] + [False] * (every - 1))
    with baseline() as yardstick:
        for each in load_course():
            plain += [yardstick.time(" ") for _ in range(4)]
            with lesson(each.name) as lab:
                open_number = 1
                for number, page in enumerate(each.pages, 1):
                    if not next(is_sampled):
                        continue
                    lab.turn_pages(number - open_number)
                    open_number, place = number, f"{each.name} {number}"
                    parts = page.exercise.parts if page.exercise else ()
                    waiting = {name for part in parts for name in part.wait}
                    if "steps" not in waiting:
                        lab.time("b")  # A page may open at its end.
                        steps[place] = median(lab.time(key) for key in " b ")
                    if page.experiment.knobs and page.experiment.knobs[0].name not in waiting:
                        first_frames[place], knobs[place] = turn(lab, page.experiment.knobs[0])
    key, slowest = median(plain), max(steps, key=steps.get)
    yield "one step, median over all pages", median(steps.values()), key, 0.2
    yield f"one step, slowest page ({slowest})", steps[slowest], key, 0.8
    yield "turning a knob, median over all pages", median(knobs.values()), key, 0.5
    slowest = max(first_frames, key=first_frames.get)
    yield f"a knob's first frame, slowest ({slowest})", first_frames[slowest], key, 2
    slowest = max(knobs, key=knobs.get)
    yield f"a knob's last frame, slowest ({slowest})", knobs[slowest], key, None


def turn(lab, knob):
    """The times to a knob's first frame and to its last."""
    # Away from the nearer end, to values that no cache has seen.
    key, sign = (LEFT, -1) if knob.fraction(knob.value) > 0.5 else (RIGHT, 1)
    once = knob.turned(knob.value, sign)
    turns = 1 + (knob.turned(once, sign) != once)
    return map(median, zip(*(lab.times(key) for _ in range(turns)), strict=True))


def start():
    # As pip does on installing. A checkout may have no bytecode, while the baseline's libraries do.
    compileall.compile_dir(Path(__file__).resolve().parents[2] / "lab", quiet=1)
    ours, plain = [], []
    for _ in range(21):
        with lesson("polynomial-view") as lab, baseline() as yardstick:
            ours.append(lab.start)
            plain.append(yardstick.start)
    yield "start to a lesson's first chart", median(ours), median(plain), 1.15
    ours, plain = [], []
    with tempfile.TemporaryDirectory() as folder:
        copy_with_long_course(Path(folder))
        copy = {"command": (sys.executable, "-P", "-m", "lab"), "PYTHONPATH": folder}
        for _ in range(21):
            with (
                Stopwatch("lesson", "polynomial-view", "--page", 1, **copy) as lab,
                baseline() as yardstick,
            ):
                ours.append(lab.start)
                plain.append(yardstick.start)
    yield "the same, with ten times the lessons", median(ours), median(plain), 1.15


def copy_with_long_course(folder):
    """Copy the lab with its bytecode, and give it each lesson ten times."""
    for name in ("lab", "lessons"):
        shutil.copytree(Path(__file__).resolve().parents[2] / name, folder / name)
    for path in list((folder / "lessons").glob("*.md")):
        for number in range(2, 11):
            shutil.copy(path, path.with_stem(f"{path.stem}-{number}"))


def holding():
    """A key repeats 60 times a second for two seconds. How long does the screen go on?"""
    with baseline() as yardstick:
        key = median(yardstick.time(" ") for _ in range(9))
    with lesson("lyapunov") as lab:
        for name, pressed in (("Space", " " * 120), ("an arrow", ([LEFT] * 6 + [RIGHT] * 6) * 10)):
            for each in pressed:
                due = time.perf_counter() + 1 / 60
                while (left := due - time.perf_counter()) > 0:
                    lab.read(left)
                lab.send(each)
            released = time.perf_counter()
            yield f"screen still after {name} is let go", lab.drain() - released, key, None
        lab.drain(1)
        before = lab.processor_seconds()
        time.sleep(10)
        yield "processor time of an idle lab", lab.processor_seconds() - before, 10, 0.001
