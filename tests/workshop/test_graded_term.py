"""One graded term, from the class list to the grades, through a killed server and a dead disk.

It uses real ssh and real Chromium. The marks in the comments add up to `GRADES`.
"""

import asyncio
import csv
import re
import shlex
import shutil
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import date, timedelta
from pathlib import Path

import pytest
from workshop.rig import LESSONS, PATIENCE, ROOT, Program, openssh
from workshop.web.chromium import Student, launched
from workshop.web_rig import Browser

pytestmark = pytest.mark.end_to_end

ADA, BO, DEV, EVE, ZOE = (f"{name}@example.edu" for name in ("ada", "bo", "dev", "eve", "zoe"))
ZOE_RENAMED = "zoe.ibanez@example.edu"
ROSTER = f"""\
First name,Last name,Email address
Ada,King,{ADA}
Bo,Chen,{BO}
Dev,Rao,{DEV}
Eve,Absent,{EVE}
Zoë,Ibáñez,{ZOE}
"""
ASSIGNMENTS = f"""\
solutions_wait = true
late_credit = 0.5

[[lesson]]
name = "rehearsal"
due = {date.today() + timedelta(days=30)}
"""
OVERDUE_HOMEWORK = f"""
[[lesson]]
name = "homework"
due = {date.today() - timedelta(days=2)}
"""
PROGRAM = """\
def method(problem):
    x = problem.start
    while True:
        x = x - problem.gradient(x) / problem.L
        yield x
"""
# The rehearsal has two exercises. The homework has one, and code as a bonus.
GRADES = [
    "First name,Last name,Email address,rehearsal,homework",
    f"Ada,King,{ADA},50,50",  # 1 of 2; ½ of 1
    f"Bo,Chen,{BO},87.5,0",  # ¾ + 1 of 2
    f"Dev,Rao,{DEV},50,50",  # 1 of 2; ½ of 1
    f"Eve,Absent,{EVE},0,0",
    f"Zoë,Ibáñez,{ZOE_RENAMED},75,0",  # ½ + 1 of 2
]
ATTEMPT_COLUMNS = ("name", "page", "kind", "verdict", "late", "self_reported", "answer")
ATTEMPTS = [
    (ADA, "sum", "answer", "right", "no", "no", "1/5"),
    (ADA, "limit", "answer", "right", "yes", "no", "0.5"),
    (BO, "sum", "answer", "wrong", "no", "no", "7"),
    (BO, "sum", "answer", "right", "no", "no", "0.2"),
    (BO, "guess", "answer", "right", "no", "no", "2"),
    (DEV, "guess", "answer", "right", "no", "no", "2"),
    (DEV, "code", "answer", "right", "yes", "yes", PROGRAM),
    (ZOE_RENAMED, "sum", "hint", "", "no", "no", ""),
    (ZOE_RENAMED, "sum", "answer", "right", "no", "no", "0,2"),
    (ZOE_RENAMED, "guess", "answer", "right", "no", "no", "2"),
]


class Term:
    """The class's server and its students' clients, all of which end with `stack`."""

    def __init__(self, stack, home, laptops):
        self._stack = stack
        self._home = home
        self._laptops = laptops
        with (
            socket.create_server(("127.0.0.1", 0)) as one,
            socket.create_server(("127.0.0.1", 0)) as another,
        ):
            self.port, self.web_port = one.getsockname()[1], another.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.web_port}/"
        # Playwright's blocking calls cannot share a thread with a running event loop.
        self._browser_thread = stack.enter_context(ThreadPoolExecutor(max_workers=1))
        launch = launched()
        self._chromium = self._browser_thread.submit(launch.__enter__)
        stack.callback(self._browser_thread.submit, launch.__exit__, None, None, None)

    def start(self, *arguments):
        command = [sys.executable, "-m", "lab", *arguments]
        return self._stack.enter_context(Program(*command, env={"LAB_HOME": str(self._home)}))

    async def serve(self, *options):
        self.server = self.start("serve", *options)
        self.server.resize(120, 60)
        self.class_code = (await self.server.sees(r"(?s)Class code: (\S+).*Ctrl\+C"))[1]

    def stop(self, how):
        self.server.process.send_signal(how)
        self.server.process.wait(PATIENCE)

    async def over_ssh(self, name, code):
        terminal = self._stack.enter_context(openssh(self.port, self._laptops, name))
        await terminal.sees("Password")
        terminal.type(f"{code}\r")
        return terminal

    async def in_chromium(self, name, code):
        def log_in():
            student = Student(self._chromium.result().new_context())
            student.log_in(self.url, name, code)
            return student

        student = await asyncio.wrap_future(self._browser_thread.submit(log_in))
        return ChromiumSeat(student, self._browser_thread)

    async def lets_in(self, name, code):
        async with Browser(self.url) as browser:
            return (await browser.log_in(name, code)).status == 303


class ChromiumSeat:
    """A `Student` on the browser's thread, with the methods of the rig's `Display`."""

    def __init__(self, student, thread):
        self._student = student
        self._call = lambda *call: asyncio.wrap_future(thread.submit(*call))

    async def sees(self, pattern):
        return await self._call(self._student.sees, pattern)

    async def press(self, keys, pattern):
        await self._call(self._student.page.keyboard.type, keys)
        return await self.sees(pattern)

    async def is_told(self, text):
        await self._call(self._student.is_told, text)


def from_the_manual(flag):
    """The arguments of the command that the manual's page on workshops gives for a flag."""
    manual = (ROOT / "docs" / "workshop.md").read_text("utf-8")
    return shlex.split(re.search(rf"(?m)^ +python -m lab (class.* {flag}[^>\n]*)", manual)[1])


async def test_a_graded_term_loses_nothing_and_lets_no_stranger_in(
    lab, lab_home, tmp_path, monkeypatch
):
    def run(*arguments):
        printed = lab(*arguments)
        assert printed.status == 0, printed.err
        return printed.out

    desk, safe = tmp_path / "desk", tmp_path / "another disk"
    roster, assignments, lessons = desk / "class.csv", desk / "term.toml", desk / "lessons"
    shutil.copytree(LESSONS, lessons)
    safe.mkdir()
    roster.write_text(ROSTER, "utf-8")
    assignments.write_text(ASSIGNMENTS)
    monkeypatch.chdir(desk)
    mail_merge = csv.DictReader(run(*from_the_manual("--issue-codes")).splitlines())
    codes = {row["login"]: row["code"] for row in mail_merge}

    with ExitStack() as stack:
        term = Term(stack, lab_home, tmp_path)
        ports = ["--port", term.port, "--web-port", term.web_port]
        await term.serve(*ports, "--assignments", assignments, "--lessons", lessons)
        view = term.start("class")
        ada, bo = [await term.over_ssh(name, codes[name]) for name in (ADA, BO)]
        dev, zoe = [await term.in_chromium(name, codes[name]) for name in (DEV, ZOE)]
        for student in (ada, bo, dev, zoe):
            await student.sees("I have noted it")
            await student.press("\r", "0 of 2 exercises solved")

        # A lecture, with a poll.
        await view.sees("4 of 5 connected")
        await view.press("prehearsal sum\r", "0 of 4 follow")
        for student in (ada, bo, zoe):
            await student.sees("Press g to follow")
            await student.press("g", r"(?s)page 2 of 3.*Following")
        await ada.press("a1/5\r", "Right")  # 1
        await bo.press("a7\r", "too large")
        await bo.press("0.2\r", "Right")  # ¾
        await zoe.press("hh", "The solution comes after")
        await zoe.press("a0,2\r", "Right")  # ½
        await view.press("v", "3 of 4 answered")
        await view.press("r", r"(?s)✓ 0\.2.* 2 +67%")
        view.process.kill()
        await dev.press("\r", "page 1 of 3")
        await dev.press("ab\r", "Right")  # 1
        run("class", "--backup", safe / "week-1.sqlite3")

        # A lesson is added, and Dev hands in its code from home.
        shutil.copy(Path(__file__).parent / "web" / "homework.md", lessons)
        await term.server.sees("homework.md is served")
        assignments.write_text(ASSIGNMENTS + OVERDUE_HOMEWORK)
        await ada.sees("Now open: Homework")
        Path("descent.py").write_text(PROGRAM)
        with monkeypatch.context() as at_home:
            at_home.setenv("LAB_HOME", str(tmp_path / "laptop"))
            run("code", "homework", "descent.py", "--lessons", lessons)
            run("progress", "--export", "work.json", "--name", DEV)
        run(*from_the_manual("--import"))  # 1, late

        # Two students are changed while they sit in a browser.
        run("class", "--rename", ZOE, ZOE_RENAMED)
        await zoe.is_told(f"changed your name to {ZOE_RENAMED}")
        roster.write_text(ROSTER.replace(ZOE, ZOE_RENAMED), "utf-8")
        run("class", "--remove", DEV)
        await dev.is_told("removed you from the class")
        voided_code = codes[DEV]
        codes[DEV] = re.search(r"seat code (\S+)", run("class", "--reset", DEV))[1]

        # The server is killed right after a verdict, and Ada changes to a browser.
        await bo.press("N", "page 1 of 3")
        await bo.press("ab\r", "Right")  # 1
        term.stop(signal.SIGKILL)
        await term.serve()
        zoe = await term.in_chromium(ZOE_RENAMED, codes[ZOE])
        await zoe.sees("page 2 of 3")
        await zoe.press("N", "page 1 of 3")
        await zoe.press("ab\r", "Right")  # 1
        ada = await term.in_chromium(ADA, codes[ADA])
        await ada.sees("page 2 of 3")
        await ada.press("/a limit", r"a limit(?s:.*)▸ A limit")
        await ada.press("\r", "page 1 of 2")
        await ada.press("a0.5\r", "Right")  # 1, late
        term.stop(signal.SIGTERM)

        # The class's file is lost. An old backup takes none of the later work away.
        (lab_home / "progress.sqlite3").unlink()
        monkeypatch.chdir(safe)
        run("class", "--restore", "week-1.sqlite3")
        assert run(*from_the_manual("--format grades")).splitlines() == GRADES

        # The disk dies, with the class list, the assignments and the lessons on it.
        run(*from_the_manual("--backup"))
        shutil.rmtree(lab_home)
        shutil.rmtree(desk)
        run(*from_the_manual("--restore"))
        await term.serve()
        for name in ("stranger", EVE, ZOE):
            assert not await term.lets_in(name, term.class_code)
        assert not await term.lets_in(ZOE, codes[ZOE])
        assert not await term.lets_in(DEV, voided_code)
        assert await term.lets_in(DEV, codes[DEV])
        bo = await term.over_ssh(BO, codes[BO])  # His ssh would refuse another host key.
        await bo.sees("page 1 of 3  ●2○")
        await bo.sees("solution comes after")
        term.stop(signal.SIGTERM)

    assert run(*from_the_manual("--format grades")).splitlines() == GRADES
    attempts = csv.DictReader(run("class", "--format", "attempts").splitlines(keepends=True))
    assert [tuple(row[column] for column in ATTEMPT_COLUMNS) for row in attempts] == ATTEMPTS
