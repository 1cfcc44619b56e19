"""Starting, stopping, crashing and being killed."""

import asyncio
import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress

import pytest
from workshop.rig import LESSONS, ROOT, Server, children, is_running, run_lab, until

from lab.course.invitation import Invitation
from lab.workshop.lecturer.client import WorkshopClient

FAULT = """
import os, sys
if "lab.workshop.seats.fork_server" in sys.orig_argv:
    from lab.tui.lesson.screen import LessonScreen
    LessonScreen.action_hint = lambda self: {}["a planted fault"]
    LessonScreen.action_reset = lambda self: os.abort()
"""


async def test_a_stop_tells_everyone_and_a_restart_keeps_all_and_adds_lessons(tmp_path, lab_home):
    lessons = shutil.copytree(LESSONS, tmp_path / "lessons")
    with Server(lab_home, "--lessons", lessons, code=None) as first:
        async with first.learner("ada") as ada:
            await ada.press("ab\r", "Right")
            await ada.press("n", "page 2 of 3")
            shutil.copy(lessons / "rehearsal.md", lessons / "late.md")
            processes = first.processes()
            first.process.send_signal(signal.SIGINT)
            assert "closed the workshop" in await ada.farewell()
        assert first.process.wait() == 0
        await until(lambda: not any(map(is_running, processes)))
    for name, mode in [("", 0o700), ("host-key", 0o600), ("class-code", 0o600)]:
        assert (lab_home / "workshop" / name).stat().st_mode & 0o777 == mode
    with Server(lab_home, "--lessons", lessons, code=None) as second:
        assert second.greeting.replace(str(second.port), str(first.port)) == first.greeting
        async with second.visit("ada", ada.code) as again:
            await again.sees("page 2 of 3  ●")
            assert WorkshopClient().invite(Invitation(1, ("late", "run"))) == 1
            await again.sees("Press g")
            await again.press("g", "page 3 of 3")
            second.process.terminate()
            assert "closed the workshop" in await again.farewell()
        assert second.process.wait() == 0


async def test_a_crash_touches_no_other_seat(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(FAULT)
    with Server(tmp_path, env={"PYTHONPATH": str(tmp_path)}) as server:
        async with server.learner("bystander") as bystander:
            for key, trace in [("h", "KeyError: 'a planted fault'"), ("r", "Aborted")]:
                async with server.learner(f"presses {key}") as unlucky:
                    unlucky.type(key)
                    assert "Sorry" in await unlucky.farewell()
                    assert b".py" not in unlucky.received
                    assert unlucky.channel.get_exit_status() == 1
                assert trace in server.log
            assert "sitecustomize.py" in server.log
            await bystander.press(" ", "t = 5 / 20")


async def test_sigkill_loses_no_confirmed_answer_and_leaves_no_seat(tmp_path):
    async def answer_on(terminal):
        await terminal.press("n", "page 2 of 3")
        await terminal.press("a1\r", "too large")
        await terminal.press("0\r", "too small")

    async def keep_answering(terminal, name):
        terminal.type("7\r" * 50)
        await until(
            lambda: server.query("SELECT 1 FROM attempt WHERE learner = ? AND answer = '7'", name)
        )

    with Server(tmp_path) as server:
        async with server.learner("first") as first:
            (seat,) = server.seats()
            await answer_on(first)
            await keep_answering(first, "first")
            os.kill(seat, signal.SIGKILL)
            assert "Sorry" in await first.farewell()
        async with server.learner("second") as second:
            orphans = server.processes()
            os.kill(server.fork_server, signal.SIGKILL)
            async with server.learner("third") as third:
                orphans |= server.processes()
                await asyncio.gather(answer_on(second), answer_on(third))
                await keep_answering(third, "third")
                server.stop(signal.SIGKILL)
        await until(lambda: not any(map(is_running, orphans)))
    assert server.query("PRAGMA integrity_check") == [("ok",)]
    saved = set(server.query("SELECT learner, answer FROM attempt"))
    assert saved >= {(name, answer) for name in ("first", "second", "third") for answer in "10"}
    with Server(tmp_path) as server:
        async with server.visit("third", third.code) as again:
            await again.sees("page 2 of 3")


async def test_seats_share_a_session_and_a_stuck_one_is_hung_up_on(server):
    """Linux would give a hundred sessions a hundred times the gateway's share of the processor."""
    before = server.seats()
    async with server.learner("stuck") as stuck:
        (seat,) = server.seats() - before
        (child,) = children(seat)
        assert os.getsid(seat) == os.getsid(server.fork_server) != os.getsid(server.process.pid)
        os.kill(seat, signal.SIGSTOP)
        stuck.connection.abort()
        await until(lambda: not is_running(child))
        with suppress(ProcessLookupError):
            os.kill(seat, signal.SIGCONT)
        await until(lambda: not is_running(seat))


def test_a_port_in_use(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run_lab(tmp_path, "serve", "--port", port := taken.getsockname()[1])
    assert result.returncode == 2
    assert result.stderr == f"lab: port {port} is in use; choose another with --port\n"


def test_a_second_server_on_one_home(server):
    result = run_lab(server.home, "serve", "--port", 0, "--code", "another")
    assert result.returncode == 2
    assert "already running" in result.stderr
    assert (server.home / "workshop" / "class-code").read_text() == server.code


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("serve --port 70000", "--port must be from 0 to 65535"),
        ("serve --port 0 --seats 0", "--seats must be from 1"),
        ("serve --port 0 --idle nan", "--idle must be a finite number"),
        ("serve --port 0 --code -", "--code needs letters"),
        ("serve --port 0 --code דנה2", "--code needs letters"),
        ("serve --port 0 --lessons nowhere", "there is no folder"),
        ("class", "no workshop has been held"),
    ],
)
def test_bad_options(tmp_path, arguments, complaint):
    result = run_lab(tmp_path, *arguments.split())
    assert result.returncode == 2
    assert complaint in result.stderr
    assert len(result.stderr.splitlines()) == 1


def test_without_fork_the_rest_of_the_lab_works(tmp_path):
    script = """if True:
        import os, sys
        del os.fork, os.openpty
        sys.modules.update(dict.fromkeys(["termios", "fcntl", "resource", "pty", "asyncssh"]))
        import lab.tui.app
        from lab.cli import main
        print([main(c.split()) for c in ("run --format json", "serve --port 0", "class")])
    """
    result = subprocess.run(
        [sys.executable, "-c", script],
        cwd=ROOT,
        env={**os.environ, "LAB_HOME": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert result.stdout.endswith("[0, 2, 2]\n")
    assert result.stderr.count("needs fork and ptys") == 2
