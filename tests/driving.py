"""Driving the app as a learner does: through Textual's Pilot, or on a real pty."""

import asyncio
import functools
import os
import select
import signal
import struct
import subprocess
import sys
import time
from contextlib import asynccontextmanager
from pathlib import Path

import pyte
from textual import events
from textual.keys import _character_to_key

from lab.course.progress.database import progress_path
from lab.course.progress.self_study import close_progress, open_progress
from lab.tui.app import LabApp

ROOT = Path(__file__).parent.parent
PATIENCE = 60


def in_event_loop(test):
    """Lets pytest call an async test."""

    @functools.wraps(test)
    def call(*arguments, **options):
        asyncio.run(test(*arguments, **options))

    return call


def mouse_drag(*cells):
    """The events of a press at the first cell, a move to each other, and a release at the last."""
    kinds = [events.MouseDown, *[events.MouseMove] * (len(cells) - 1), events.MouseUp]
    return [
        kind(None, x, y, 0, 0, button=1, shift=False, meta=False, ctrl=False)
        for kind, (x, y) in zip(kinds, [*cells, cells[-1]], strict=True)
    ]


def post_keys(app, keys):
    for key in keys:
        name = _character_to_key(key) if len(key) == 1 else key
        character = key if len(key) == 1 else {"space": " "}.get(key)
        app.post_message(events.Key(name, character))


class Learner:
    """Presses keys and reads the screen of an app under Textual's Pilot."""

    def __init__(self, pilot):
        self.pilot, self.app = pilot, pilot.app

    async def settle(self):
        """Wait until the run has finished, the saves are done and the screen shows both."""
        async with asyncio.timeout(PATIENCE):
            await self.pilot.pause(0)
            while getattr(self.app.screen, "controller", None) and self.app.screen.controller.busy:
                await self.pilot.pause(0.01)
            progress = getattr(self.app, "progress", None)  # The lecturer's app has none.
            while progress and progress.saver.unsaved and not progress.warning:
                await asyncio.sleep(0.002)
            await self.pilot.pause(0)  # The app hears of the last save, and then redraws.
            await self.pilot.pause(0)

    async def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"it never came to that:\n{self.screen}"
            await self.pilot.pause(0.01)

    async def sees(self, text):
        await self.wait_until(lambda: text in self.screen)

    async def press(self, *keys):
        """Press keys in one burst, as over a slow line. Pilot's `press` idles after each."""
        post_keys(self.app, keys)
        await self.pilot.pause(0)
        await self.settle()

    async def enter(self, text):
        await self.press(*text, "enter")

    async def click(self, text, offset=0):
        y, line = next((y, line) for y, line in enumerate(self.lines) if text in line)
        await self.pilot.click(offset=(line.index(text) + offset, y))
        await self.settle()

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def screen(self):
        return "\n".join(self.lines)

    @property
    def prose(self):
        """The left column as running text."""
        width = self.app.screen.query_one("#side").size.width
        return " ".join(" ".join(line[:width] for line in self.lines[1:-1]).split())


@asynccontextmanager
async def learner(course, size=(80, 24), **options):
    app = LabApp(course, open_progress(progress_path()), **options)
    try:
        async with app.run_test(size=size) as pilot:
            person = Learner(pilot)
            await pilot.pause()
            await person.settle()
            yield person
    finally:
        close_progress(app.progress)


def _take_the_pty_as_terminal():
    import fcntl
    import termios

    fcntl.ioctl(0, termios.TIOCSCTTY, 0)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # A background job would pass on SIG_IGN.


class Terminal:
    """The real program on a pty, read through a terminal emulator."""

    def __init__(
        self, *arguments, size=(80, 24), command=(sys.executable, "-m", "lab"), **environment
    ):
        import pty

        self.master, slave = pty.openpty()
        self.display = pyte.Screen(*size)
        self.stream, self.raw = pyte.ByteStream(self.display), b""
        self.resize(*size)
        inherited = {
            k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES", "COLORTERM")
        }
        self.process = subprocess.Popen(
            [*command, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            cwd=ROOT,
            env={**inherited, "TERM": "xterm-256color", "PYTHONUTF8": "1", **environment},
            start_new_session=True,
            preexec_fn=_take_the_pty_as_terminal,
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.master)

    @property
    def text(self):
        return "\n".join(self.display.display)

    def resize(self, columns, rows):
        import fcntl
        import termios

        self.display.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))

    def send(self, keys):
        os.write(self.master, keys if isinstance(keys, bytes) else keys.encode())

    def read(self, seconds):
        """What the program wrote within this time; None once it has closed the terminal."""
        if not select.select([self.master], [], [], seconds)[0]:
            return b""
        try:
            data = os.read(self.master, 1 << 16)
        except OSError:
            return None
        self.raw += data
        self.stream.feed(data)
        return data or None

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert self.read(0.05) is not None, f"it ended, showing:\n{self.text}"
            assert time.monotonic() < deadline, f"it never came to that:\n{self.text}"

    def wait_for(self, text):
        self.wait_until(lambda: text in self.text)

    def exit_status(self):
        deadline = time.monotonic() + PATIENCE
        while self.read(0.05) is not None:
            assert time.monotonic() < deadline, f"it did not end:\n{self.text}"
        return self.process.wait(PATIENCE)
