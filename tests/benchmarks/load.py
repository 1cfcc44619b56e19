"""A full room on loopback, on Linux: memory, idle load, key to frame, a lecture, and SIGKILL.

    python tests/benchmarks/load.py [--seats 300] [--seconds 60] [--history 500000]

The exit status is 1 if a requirement is missed. docs/workshop.md describes the method.
"""

import argparse
import asyncio
import gc
import itertools
import os
import random
import resource
import signal
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import AsyncExitStack, closing, contextmanager, suppress
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from load_clients import KEY_SECONDS, PATIENCE_SECONDS, SshLearner, WebLearner, inviting
from term import random_events
from workshop.rig import LESSONS, Server, until

from lab.course.invitation import Invitation, Picture
from lab.course.lessons.discovery import find_lesson, load_course
from lab.course.progress import database
from lab.tui.classroom.announcer import PAUSE_SECONDS
from lab.tui.classroom.seat_app import BULLETIN_SECONDS
from lab.workshop.auth.accounts import NewCode, create_account

IDLE_SECONDS = 10
ANSWER_SECONDS = 30
LONE_KEYS = 100
LONE_PAUSE_SECONDS = 0.2
PRESENTED_STEPS = 5
PLAYED_STEPS = 100
SEAT_MIB = 33
KINDS = (SshLearner, WebLearner)

# Times each answer from the moment that its seat made it until another process can read it.
WATCHER = """
import select, sqlite3, sys, time
file = sqlite3.connect(sys.argv[1])
(last,) = file.execute("SELECT max(number) FROM event").fetchone()
print(flush=True)
waits = []
while not select.select([sys.stdin], [], [], 0.01)[0]:
    rows = file.execute("SELECT number, at FROM event WHERE number > ?", (last,)).fetchall()
    waits += [time.time() - at for _, at in rows]
    last = rows[-1][0] if rows else last
print(*waits)
"""


class Report:
    """Prints each row once it is known, so that a run that fails still shows its first part."""

    def __init__(self):
        self.is_met = True

    def add(self, what, value, is_met=True):
        self.is_met &= is_met
        print(f"{what:56}{value:>14}{'' if is_met else '  MISSED'}", flush=True)


def memory_mib(server):
    """The proportional set size of the gateway, the fork server and all seats."""
    pids = (server.process.pid, *server.processes())
    texts = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in pids)
    return sum(int(text.split("\nPss:")[1].split()[0]) for text in texts) / 1024


def status_fields(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()


def cpu_seconds(pids):
    ticks = sum(int(own[11]) + int(own[12]) for own in map(status_fields, pids))
    return ticks / os.sysconf("SC_CLK_TCK")


def is_running(pid):
    with suppress(FileNotFoundError, ProcessLookupError):
        return status_fields(pid)[0] != "Z"
    return False


@contextmanager
def processor_time(server):
    """Yields a dict that afterwards has the seconds used by the seats, gateway and clients."""

    def used():
        pids = {"seats": server.seats(), "gateway": [server.process.pid], "clients": [os.getpid()]}
        return {who: cpu_seconds(own) for who, own in pids.items()}

    before, seconds = used(), {}
    yield seconds
    seconds.update({who: after - before[who] for who, after in used().items()})


def report_cost(report, what, seconds, count):
    shares = " + ".join(f"{1000 * each / count:.1f}" for each in seconds.values())
    report.add(f"processor for {what}: {' + '.join(seconds)}", f"{shares} ms")


def p95_ms(seconds):
    if len(seconds) == 1:
        return 1000 * seconds[0]
    return 1000 * statistics.quantiles(seconds, n=20, method="inclusive")[-1]


async def invite_and_follow(server, learners, lesson, number):
    """The lecturer invites everyone to a page, and these learners follow at once."""

    async def follow(learner):
        await learner.expect("Press g")
        await learner.time("g", f"page {number + 1} of")

    for learner in learners:
        learner.received.clear()
    invitation = Invitation(time.monotonic_ns(), (lesson.name, lesson.pages[number].id))
    async with inviting(server, invitation):
        await asyncio.gather(*map(follow, learners))


async def warm_up(server, learners, tour, rehearsal):
    for number in range(len(tour.pages)):
        await invite_and_follow(server, learners, tour, number)
    await invite_and_follow(server, learners, rehearsal, 2)
    for learner in learners:
        await learner.expect("t = 4 / 200")
        learner.t = 4
        await learner.step()


async def step_alone(learner):
    waits = []
    for _ in range(LONE_KEYS):
        await asyncio.sleep(LONE_PAUSE_SECONDS)
        waits.append(await learner.step())
    return waits


async def log_in_at_once(stack, server, report, newcomers, seated):
    """All newcomers log in, while the learner who is seated keeps stepping."""
    with processor_time(server) as seconds:
        start, waits = time.monotonic(), []
        joining = asyncio.gather(*(learner.join(stack, server) for learner in newcomers))
        while not joining.done():
            waits.append(await seated.step())
            await asyncio.wait([joining], timeout=LONE_PAUSE_SECONDS)
        await joining
        report.add("all log in at once", f"{time.monotonic() - start:.1f} s")
    report.add(f"key to frame meanwhile, p95 of {len(waits)}", f"{p95_ms(waits):.0f} ms")
    report_cost(report, "a login", seconds, len(newcomers))


async def step_together(server, report, learners, lone_waits, duration):
    phases = random.Random(0)
    with processor_time(server) as seconds:
        waits = await asyncio.gather(
            *(learner.step_for(duration, phases.uniform(0, KEY_SECONDS)) for learner in learners)
        )
    for kind in KINDS:
        own = (each for learner, each in zip(learners, waits, strict=True) if type(learner) is kind)
        lone, loaded = lone_waits[kind], list(itertools.chain(*own))
        what, ratio = f"{kind.WAY_IN}: key to frame, p95 of", p95_ms(loaded) / p95_ms(lone)
        report.add(f"{what} {len(lone)}, alone", f"{p95_ms(lone):.0f} ms")
        report.add(f"{what} {len(loaded)}, full room", f"{p95_ms(loaded):.0f} ms")
        report.add(f"{kind.WAY_IN}: their ratio, at most 4", f"{ratio:.2f}", ratio <= 4)
    report_cost(report, "a key", seconds, sum(map(len, waits)))


async def stay_idle(server, report):
    seats, start = server.seats(), time.monotonic()
    with processor_time(server) as seconds:
        await asyncio.sleep(IDLE_SECONDS)
    percent = {who: 100 * used / (time.monotonic() - start) for who, used in seconds.items()}
    seat = percent["seats"] / len(seats)
    report.add("an idle seat, under 0.5% of a core", f"{seat:.2f}%", seat < 0.5)
    report.add("the gateway of an idle room", f"{percent['gateway']:.2f}%")


async def follow_lecturer(server, report, learners, rehearsal):
    """All follow a lecturer, who takes single steps and then plays the run."""
    began, place = time.monotonic_ns(), (rehearsal.name, rehearsal.pages[2].id)

    def at_step(t):
        return Invitation(began, place, Picture({}, 0, t, (), False, None, 0, False))

    async def follow(learner):
        await learner.expect("to follow the lecturer")
        await learner.time("g", "t = 10 / 200")

    async def show(t):
        """Send a step, and return how long each follower waits for it."""

        async def wait_of(learner):
            await learner.expect(f"t = {t} / 200")
            return time.perf_counter() - start

        for learner in learners:
            learner.received.clear()
        start = time.perf_counter()
        replace(at_step(t))
        return await asyncio.gather(*map(wait_of, learners))

    for learner in learners:
        learner.received.clear()
    async with inviting(server, at_step(10)) as replace:
        await asyncio.gather(*map(follow, learners))
        waits = []
        with processor_time(server) as seconds:
            for t in range(11, 11 + PRESENTED_STEPS):
                await asyncio.sleep(1)
                waits += await show(t)
        for t in range(20, 20 + PLAYED_STEPS):
            replace(at_step(t))
            await asyncio.sleep(PAUSE_SECONDS)
        lag = max(await show(20 + PLAYED_STEPS))
    report.add(f"a lecturer's step to a follower, p95 of {len(waits)}", f"{p95_ms(waits):.0f} ms")
    report_cost(report, "a follower", seconds, len(waits))
    report.add("the end of a played run to the last follower", f"{lag:.2f} s")


async def answer_until_killed(server, report, learners):
    """All answer without pause, while a reader holds a cursor open, until the server is killed."""
    processes, path = server.processes(), server.home / "progress.sqlite3"
    command, pipe = [sys.executable, "-c", WATCHER, path], subprocess.PIPE
    with (
        closing(sqlite3.connect(path)) as reader,
        subprocess.Popen(command, stdin=pipe, stdout=pipe) as watcher,
    ):
        cursor = reader.execute("SELECT * FROM event")
        cursor.fetchone()
        watcher.stdout.readline()
        answering = asyncio.gather(*(learner.answer_until_cut_off() for learner in learners))
        async with asyncio.timeout(PATIENCE_SECONDS):
            while not all(learner.confirmed for learner in learners):
                await asyncio.sleep(0.1)
        os.kill(min(server.seats()), signal.SIGKILL)
        await asyncio.sleep(ANSWER_SECONDS)
        server.stop(signal.SIGKILL)
        saves = list(map(float, watcher.communicate()[0].split()))
    await answering
    with suppress(AssertionError):
        await until(lambda: not any(map(is_running, processes)), pause=0.1)
    survivors = sum(map(is_running, processes))
    confirmed = {answer for learner in learners for answer in learner.confirmed}
    lost = len(confirmed - set(server.query("SELECT learner, answer FROM attempt")))
    ((integrity,),) = server.query("PRAGMA integrity_check")
    save = max(saves)
    verdict = max(wait for learner in learners for wait in learner.verdict_waits)
    report.add(f"longest of {len(saves)} saves, at most 1 s", f"{save:.2f} s", save <= 1)
    report.add("longest wait from keys to verdict", f"{verdict:.2f} s")
    report.add("confirmed answers lost to SIGKILL", f"{lost} of {len(confirmed)}", not lost)
    report.add("the database's integrity", integrity, integrity == "ok")
    report.add("processes that outlived the server", str(survivors), not survivors)


async def measure(server, report, learners, lessons, duration):
    async with AsyncExitStack() as stack:
        lone_waits = {}
        for learner in learners[: len(KINDS)]:
            await learner.join(stack, server)
            await warm_up(server, [learner], *lessons)
            lone_waits[type(learner)] = await step_alone(learner)
            if learner is learners[0]:
                base = memory_mib(server)
                report.add("server with one seat (PSS)", f"{base:.0f} MiB")
        await log_in_at_once(stack, server, report, learners[len(KINDS) :], seated=learners[1])
        quiet_at = time.monotonic() + BULLETIN_SECONDS  # Each then clears its code's reminder.
        await warm_up(server, learners, *lessons)
        gc.freeze()  # A full collection in the clients would count as the server's delay.
        await step_together(server, report, learners, lone_waits, duration)
        further = (memory_mib(server) - base) / (len(learners) - 1)
        what = f"each further seat (PSS), at most {SEAT_MIB}"
        report.add(what, f"{further:.1f} MiB", further <= SEAT_MIB)
        await asyncio.sleep(max(quiet_at - time.monotonic(), 0) + 2)
        await stay_idle(server, report)
        await follow_lecturer(server, report, learners, lessons[1])
        await invite_and_follow(server, learners, lessons[1], 1)
        await answer_until_killed(server, report, learners)


def write_history(home, learners, lessons, count):
    """Give the learners seat codes and a past, in all lessons but those to come."""
    others = (each for each in load_course() if each.name not in {own.name for own in lessons})
    places = sorted(place for lesson in others for place in lesson.exercise_places)
    names = [learner.name for learner in learners]
    random.seed(0)
    with closing(database.open_for_writing(home / "progress.sqlite3")) as connection:
        for learner in learners:
            new = NewCode.make()
            create_account(connection, learner.name, new)
            learner.seat_code = new.code
        database.append_events(connection, random_events(count, names, places))


@contextmanager
def serving(home, seats, faults):
    """A server of which no process is left afterwards, however the run ends."""
    options = ("--seats", seats, "--web-port", 0)
    server = Server(home, *options, unadjusted=True, stderr=faults)
    fork_server = server.fork_server
    try:
        yield server
    finally:
        server.stop(signal.SIGKILL)
        # The fork server leads the group of all seats, and each seat's child ends with its pty.
        with suppress(ProcessLookupError):
            os.killpg(fork_server, signal.SIGKILL)


def parse_options():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seats", type=int, default=300, help="half by SSH, half on the web port")
    parser.add_argument("--seconds", type=float, default=60, help="of stepping in a full room")
    parser.add_argument("--size", default="80x24", help="of each terminal")
    parser.add_argument("--lesson", default="chebyshev", help="which every seat pages through")
    parser.add_argument("--history", type=int, default=0, help="events that the class starts with")
    options = parser.parse_args()
    if options.seats <= len(KINDS):
        parser.error(f"--seats must be at least {len(KINDS) + 1}")
    return options


def main():
    options, report, start = parse_options(), Report(), time.monotonic()
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    course, size = load_course(LESSONS), tuple(map(int, options.size.split("x")))
    lessons = find_lesson(course, options.lesson), find_lesson(course, "rehearsal")
    learners = [KINDS[i % len(KINDS)](f"learner{i}", size) for i in range(options.seats)]
    print(f"{options.seats} seats at {options.size}, on {len(os.sched_getaffinity(0))} cores")
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile("w+") as faults:
        if options.history:
            write_history(Path(home), learners, lessons, options.history)
        try:
            with serving(Path(home), options.seats, faults) as server:
                asyncio.run(measure(server, report, learners, lessons, options.seconds))
        finally:
            faults.seek(0)
            lines = faults.readlines()
            is_expected = len(lines) == 1 and "the seat of" in lines[0]
            if not is_expected:
                sys.stderr.writelines(lines)
    report.add("faults reported: only the killed seat", str(len(lines)), is_expected)
    report.add("this run", f"{time.monotonic() - start:.0f} s")
    return int(not report.is_met)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("interrupted")
