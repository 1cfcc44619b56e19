"""A full room on loopback, on Linux: memory, idle load, key to frame, saving, and SIGKILL.

    python tests/benchmarks/load.py [--seats 100] [--seconds 60]

The exit status is 1 if a requirement is missed. docs/workshop.md describes the method.
"""

import argparse
import asyncio
import itertools
import os
import random
import signal
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import AsyncExitStack, closing, suppress
from pathlib import Path

sys.path.extend(map(str, Path(__file__).resolve().parents[1:3]))

from workshop.rig import LESSONS, Server, Terminal, is_running, until

from lab.course.invitation import RENEW_SECONDS, Invitation
from lab.course.lessons.discovery import find_lesson, load_course
from lab.workshop import control

KEY_SECONDS, IDLE_SECONDS, ANSWER_SECONDS, LONE_KEYS = 5, 10, 30, 100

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


class Learner(Terminal):
    """Searches the bytes as they come. A hundred emulated screens would load the machine."""

    def __init__(self, size):
        super().__init__(size)
        self.arrived, self.confirmed, self.t = asyncio.Event(), [], 4
        self.verdict_waits = []

    def data_received(self, data, datatype):
        self.received += data
        self.arrived.set()

    def connection_lost(self, error):
        self.arrived.set()

    async def expect(self, text):
        async with asyncio.timeout(300):
            while text.encode() not in self.received:
                if self.channel.is_closing():
                    raise BrokenPipeError(f"the seat ended before it showed {text!r}")
                self.arrived.clear()
                await self.arrived.wait()

    async def time(self, keys, text):
        self.received.clear()
        start = time.perf_counter()
        self.type(keys)
        await self.expect(text)
        return time.perf_counter() - start

    async def step(self):
        forward = self.t < 200
        self.t += 1 if forward else -1
        return await self.time(" " if forward else "b", f"t = {self.t} / 200")

    async def step_for(self, seconds, phase):
        start, waits = time.monotonic() + phase, []
        for key in range(max(round(seconds / KEY_SECONDS), 1)):
            await asyncio.sleep(start + key * KEY_SECONDS - time.monotonic())
            waits.append(await self.step())
        return waits

    async def answer_until_cut_off(self):
        """Too large and too small in turn, so that each verdict is new on the screen."""
        with suppress(BrokenPipeError):
            for number in itertools.count(1):
                answer, verdict = (number, "large") if number % 2 else (-number, "small")
                keys = f"a{answer}\r" if number == 1 else f"{answer}\r"  # The field stays open.
                self.verdict_waits.append(await self.time(keys, verdict))
                self.confirmed.append((self.name, str(answer)))


async def join(stack, server, name, size):
    connection = await stack.enter_async_context(server.connect(name))
    learner = await Learner.open(connection, size)
    learner.name = name
    await learner.expect("noted")
    await learner.time("\r", "exercises solved")
    return learner


async def invite_and_follow(server, learners, lesson, number):
    """The lecturer invites everyone to a page, and these learners follow at once."""

    async def follow(learner):
        await learner.expect("Press g")
        await learner.time("g", f"page {number + 1} of")

    for learner in learners:
        learner.received.clear()
    invitation = Invitation(time.monotonic_ns(), (lesson.name, lesson.pages[number].id))
    following = asyncio.gather(*map(follow, learners))
    while not following.done():  # An invitation lapses unless it is renewed.
        control.send_request(server.home / "workshop", {"tell": {"invitation": invitation}})
        await asyncio.wait([following], timeout=RENEW_SECONDS)
    await following


async def warm_up(server, learners, tour, rehearsal):
    for number in range(len(tour.pages)):
        await invite_and_follow(server, learners, tour, number)
    await invite_and_follow(server, learners, rehearsal, 2)
    for learner in learners:
        await learner.expect("t = 4 / 200")
        learner.t = 4
        await learner.step()


def memory_mib(server):
    """The proportional set size of the gateway, the fork server and all seats."""
    pids = (server.process.pid, *server.processes())
    texts = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in pids)
    return sum(int(text.split("\nPss:")[1].split()[0]) for text in texts) / 1024


def cpu_seconds(pids):
    fields = (Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in pids)
    return sum(int(own[11]) + int(own[12]) for own in fields) / os.sysconf("SC_CLK_TCK")


def p95_ms(seconds):
    return 1000 * statistics.quantiles(seconds, n=20, method="inclusive")[-1]


async def answer_until_killed(server, learners):
    """All answer without pause, while a reader holds a cursor open, until the server is killed.

    Returns the wait for each save, and the counts of answers confirmed, of those lost, and of
    processes left.
    """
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
        await until(lambda: all(learner.confirmed for learner in learners))
        os.kill(min(server.seats()), signal.SIGKILL)
        await asyncio.sleep(ANSWER_SECONDS)
        server.stop(signal.SIGKILL)
        save_waits = list(map(float, watcher.communicate()[0].split()))
    await answering
    with suppress(AssertionError):
        await until(lambda: not any(map(is_running, processes)))
    confirmed = {answer for learner in learners for answer in learner.confirmed}
    lost = confirmed - set(server.query("SELECT learner, answer FROM attempt"))
    return save_waits, len(confirmed), len(lost), sum(map(is_running, processes))


async def measure(server, options):
    course, size = load_course(LESSONS), tuple(map(int, options.size.split("x")))
    lessons = find_lesson(course, options.lesson), find_lesson(course, "rehearsal")
    async with AsyncExitStack() as stack:
        learners = [await join(stack, server, "learner0", size)]
        await warm_up(server, learners, *lessons)
        lone = []
        for _ in range(LONE_KEYS):
            await asyncio.sleep(0.2)
            lone.append(await learners[0].step())
        base, start = memory_mib(server), time.monotonic()
        names = (f"learner{i}" for i in range(1, options.seats))
        learners += await asyncio.gather(*(join(stack, server, name, size) for name in names))
        joining = time.monotonic() - start
        await warm_up(server, learners, *lessons)

        phases = random.Random(0)
        stepping = (
            one.step_for(options.seconds, phases.uniform(0, KEY_SECONDS)) for one in learners
        )
        loaded = list(itertools.chain(*await asyncio.gather(*stepping)))
        further = (memory_mib(server) - base) / (options.seats - 1)

        await asyncio.sleep(2)
        seats = server.seats()
        used, start = cpu_seconds(seats), time.monotonic()
        await asyncio.sleep(IDLE_SECONDS)
        idle = 100 * (cpu_seconds(seats) - used) / (time.monotonic() - start) / len(seats)

        await invite_and_follow(server, learners, lessons[1], 1)
        save_waits, confirmed, lost, survivors = await answer_until_killed(server, learners)
    ((integrity,),) = server.query("PRAGMA integrity_check")
    save_wait = max(save_waits)
    verdict_wait = max(wait for learner in learners for wait in learner.verdict_waits)
    ratio = p95_ms(loaded) / p95_ms(lone)
    return [
        ("server with one seat (PSS)", f"{base:.0f} MiB", True),
        ("each further seat (PSS), at most 50", f"{further:.1f} MiB", further <= 50),
        ("all log in at once", f"{joining:.1f} s", True),
        ("an idle seat, under 0.5% of a core", f"{idle:.2f}%", idle < 0.5),
        (f"key to frame, p95 of {len(lone)}, alone", f"{p95_ms(lone):.0f} ms", True),
        (f"key to frame, p95 of {len(loaded)}, full room", f"{p95_ms(loaded):.0f} ms", True),
        ("their ratio, at most 4", f"{ratio:.2f}", ratio <= 4),
        (f"longest of {len(save_waits)} saves, at most 1 s", f"{save_wait:.2f} s", save_wait <= 1),
        ("longest wait from keys to verdict", f"{verdict_wait:.2f} s", True),
        ("confirmed answers lost to SIGKILL", f"{lost} of {confirmed}", not lost),
        ("the database's integrity", integrity, integrity == "ok"),
        ("processes that outlived the server", str(survivors), not survivors),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seats", type=int, default=100)
    parser.add_argument("--seconds", type=float, default=60, help="of stepping in a full room")
    parser.add_argument("--size", default="80x24", help="of each terminal")
    parser.add_argument("--lesson", default="chebyshev", help="which every seat pages through")
    options = parser.parse_args()
    if options.seats < 2:
        parser.error("--seats must be at least 2")
    print(f"{options.seats} seats at {options.size}, on {len(os.sched_getaffinity(0))} cores")
    with (
        tempfile.TemporaryDirectory() as home,
        Server(Path(home), "--seats", options.seats, unadjusted=True) as server,
    ):
        results = asyncio.run(measure(server, options))
    for what, value, met in results:
        print(f"{what:44}{value:>14}{'' if met else '  MISSED'}")
    return int(not all(met for _, _, met in results))


if __name__ == "__main__":
    sys.exit(main())
