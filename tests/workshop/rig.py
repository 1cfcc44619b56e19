"""A workshop on loopback, and terminals that read its screens as a learner would."""

import asyncio
import os
import re
import signal
import sqlite3
import subprocess
import sys
import time
import warnings
from contextlib import asynccontextmanager, closing
from pathlib import Path

import pyte

with warnings.catch_warnings(action="ignore"):  # Of key types that we never use.
    import asyncssh

ROOT = Path(__file__).resolve().parents[2]
LESSONS = Path(__file__).with_name("lessons")
CLASS_CODE = "open-sesame"
PATIENCE = 30

_SERVE_ADJUSTED = """
import sys
from lab.cli import main
from lab.workshop import limits
from lab.workshop.seats import fork_client
vars(limits).update({})
fork_client.PRELOADS = False
sys.exit(main())
"""


async def until(condition, describe=lambda: "", pause=0.01):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited in vain\n{describe()}"
        await asyncio.sleep(pause)
    return result


def run_lab(home, *arguments):
    """Run a command in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "lab", *map(str, arguments)],
        cwd=ROOT,
        env={**os.environ, "LAB_HOME": str(home)},
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )


def children(*pids):
    listing = subprocess.check_output(["ps", "-A", "-o", "pid=,ppid=,stat="], text=True)
    rows = (row.split() for row in listing.splitlines())
    return {int(own) for own, parent, state in rows if int(parent) in pids and state[0] != "Z"}


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


class Server:
    """`python -m lab serve`. Unless it is `unadjusted`, some `limits` can be changed, and it skips
    the import of SciPy, which takes half of its start and which the rehearsal does not need."""

    def __init__(
        self, home, *options, code=CLASS_CODE, env=(), unadjusted=False, stderr=None, **limits
    ):
        self.home = home
        start = ["-m", "lab"] if unadjusted else ["-c", _SERVE_ADJUSTED.format(limits)]
        code_option = ["--code", code] if code else []
        options = ["--port", 0, "--lessons", LESSONS, *code_option, *options]
        self.process = subprocess.Popen(
            [sys.executable, *start, "serve", *map(str, options)],
            cwd=ROOT,
            env={**os.environ, "LAB_HOME": str(home), **dict(env)},
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
        )
        self.greeting = ""
        while "Ctrl+C" not in self.greeting:
            line = self.process.stdout.readline()
            assert line, "the server did not start"
            self.greeting += line
        self.port = int(re.search(r"ssh -p (\d+)", self.greeting)[1])
        self.code = re.search(r"Class code: (.+)", self.greeting)[1]

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        self.process.stdout.close()
        return self.process.wait(PATIENCE)

    @property
    def log(self):
        return (self.home / "workshop" / "log").read_text()

    @property
    def fork_server(self):
        (pid,) = children(self.process.pid)
        return pid

    def seats(self):
        return children(self.fork_server)

    def processes(self):
        """The fork server, the seats, and the child of each that passes on its pty's signals."""
        seats = self.seats()
        return {self.fork_server, *seats, *children(*seats)}

    def query(self, statement, *values):
        with closing(sqlite3.connect(self.home / "progress.sqlite3", timeout=PATIENCE)) as file:
            return file.execute(statement, values).fetchall()

    def connect(self, name, code=None, **options):
        return asyncssh.connect(
            "127.0.0.1",
            self.port,
            username=name,
            password=code or self.code,
            **{
                "known_hosts": None,
                "config": None,
                "client_keys": None,
                "agent_path": None,
                "preferred_auth": "password",
                **options,
            },
        )

    @asynccontextmanager
    async def visit(self, name, code=None, **options):
        async with self.connect(name, code) as connection:
            yield await Terminal.open(connection, **options)

    @asynccontextmanager
    async def learner(self, name, **options):
        """A first visit, as far as the first page of the rehearsal."""
        async with self.visit(name, **options) as terminal:
            await terminal.settle_in()
            yield terminal


class Display:
    """A terminal's screen. Subclasses give `type`."""

    def __init__(self, size=(80, 24)):
        self.screen = pyte.Screen(*size)
        self.received = bytearray()
        self._stream = pyte.ByteStream(self.screen)
        self._fed_bytes = 0
        self._text = ""

    @property
    def text(self):
        fresh = bytes(self.received[self._fed_bytes :])
        self._fed_bytes = len(self.received)
        self._stream.feed(re.sub(rb"\x1b\[[<>]\d*u", b"", fresh))  # pyte would print these.
        if self.screen.dirty:  # pyte is slow at this, and `sees` asks a hundred times a second.
            self._text = "\n".join(self.screen.display)
            self.screen.dirty.clear()
        return self._text

    async def sees(self, pattern):
        return await until(lambda: re.search(pattern, self.text), lambda: f"{pattern}\n{self.text}")

    async def press(self, keys, pattern):
        self.type(keys)
        return await self.sees(pattern)

    async def read_code(self):
        self.code = (await self.sees(r"(?s)Your seat code is.*?(\w{4}-\w{4}).*noted"))[1]
        return self.code

    async def settle_in(self):
        await self.read_code()
        await self.press("\r", "exercises solved")
        await self.press("\r", r"(?s)page 1 of 3.*t = 4 / 20")


class Terminal(Display, asyncssh.SSHClientSession):
    @classmethod
    async def open(cls, connection, size=(80, 24), **options):
        terminal = cls(size)
        terminal.connection = connection
        options = {"term_type": "xterm", "term_size": size, "encoding": None, **options}
        terminal.channel, _ = await connection.create_session(lambda: terminal, **options)
        return terminal

    def data_received(self, data, datatype):
        self.received += data

    def type(self, keys):
        self.channel.write(keys.encode() if isinstance(keys, str) else keys)

    async def farewell(self):
        """What stays on the terminal once the session has ended."""
        await asyncio.wait_for(self.channel.wait_closed(), PATIENCE)
        return self.received.rpartition(b"\x1b[?1049l")[2].decode()


class Program(Display):
    """A program on a pty of its own."""

    def __init__(self, *command, env, cwd=ROOT):
        super().__init__()
        self._pty, terminal = os.openpty()
        self.resize(80, 24)
        take_over = "import os, sys; os.login_tty(0); os.execvp(sys.argv[1], sys.argv[1:])"
        self.process = subprocess.Popen(
            [sys.executable, "-c", take_over, *map(str, command)],
            stdin=terminal,
            cwd=cwd,
            env={"PATH": os.environ["PATH"], "TERM": "xterm-256color", "PYTHONUTF8": "1", **env},
        )
        self._terminal = terminal  # Kept open, so that the last output can still be read.
        asyncio.get_running_loop().add_reader(
            self._pty, lambda: self.received.extend(os.read(self._pty, 65536))
        )

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.process.kill()
        asyncio.get_running_loop().remove_reader(self._pty)
        os.close(self._terminal)
        os.close(self._pty)
        self.process.wait()

    def type(self, keys):
        os.write(self._pty, keys.encode())

    def resize(self, columns, rows):
        import termios

        self.screen.resize(rows, columns)
        termios.tcsetwinsize(self._pty, (rows, columns))


def openssh(port, folder, name):
    """The real client. It keeps the host key in `folder`, and refuses another one later."""
    options = {
        "StrictHostKeyChecking": "accept-new",
        "UserKnownHostsFile": folder / "known",
        "GlobalKnownHostsFile": os.devnull,
        "IdentityFile": "none",
        "IdentityAgent": "none",
    }
    flags = [f"-o{key}={value}" for key, value in options.items()]
    return Program("ssh", "-F", os.devnull, *flags, "-p", port, "-l", name, "127.0.0.1", env={})
