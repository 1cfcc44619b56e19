"""The gateway's end of the fork server.

That is a new interpreter, so no seat inherits the host key, the class code, another learner's
connection or the lecturer's environment.
"""

import asyncio
import json
import os
import socket
import sys
from typing import Any

from lab.course.progress.events import Place
from lab.errors import LabError
from lab.workshop.json_lines import json_line
from lab.workshop.seats.course_update import CourseUpdate

FORK, UPDATE = b"f", b"u"
"""The requests to the fork server."""

PRELOADS = True
"""Whether the fork server first loads all that seats may use. Tests save its seconds."""

_READ_BYTES = 65_536
_INHERITED_VARIABLES = (
    "LD_LIBRARY_PATH",
    "PYTHONHOME",
    "PYTHONDONTWRITEBYTECODE",
    "PYTHONWARNINGS",
    "TMPDIR",
)
_THREAD_COUNT_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


class ForkClient:
    """Starts the fork server, and asks it for a process for each seat."""

    def __init__(self, ascii_only: bool) -> None:
        self._argument = json.dumps([ascii_only, PRELOADS])
        self.pages: frozenset[Place] = frozenset()
        """What the course holds, whether it is offered or not."""
        self.exercises: tuple[Place, ...] = ()
        self.course = CourseUpdate({}, [], None)
        """All updates so far, for the book and for a fork server that has to be started again."""
        self._process: asyncio.subprocess.Process | None = None
        self._lock = asyncio.Lock()

    async def start(self) -> None:
        """Start the fork server, and wait until it has imported the app and read the course."""
        self._socket, servers_end = socket.socketpair()
        self._socket.setblocking(False)
        with servers_end:
            self._process = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", "lab.workshop.seats.fork_server", self._argument),
                stdin=servers_end.fileno(),
                stdout=asyncio.subprocess.PIPE,
                cwd="/",
                env=seat_environment(),
                start_new_session=True,  # Out of reach of the lecturer's Ctrl+C.
            )
        assert self._process.stdout
        reply = _last_json_line(await self._process.stdout.read())
        if "ready" not in reply or not await self._send_update(self.course):
            await self.stop()
            raise LabError(reply.get("error", "the seats could not start; see the lines above"))

    async def update(self, update: CourseUpdate) -> None:
        """Change the course that new seats start with."""
        async with self._lock:
            self.course = self.course.then(update)
            if not await self._send_update(update):
                await self._start_again()

    async def fork(self, terminal: int, link: int) -> None:
        """Have a seat's process started on these descriptors."""
        async with self._lock:
            if not await self._request(terminal, link):
                await self._start_again()
                await self._request(terminal, link)

    async def stop(self) -> None:
        if self._process:
            self._socket.close()
            await self._process.wait()

    async def _start_again(self) -> None:
        """Replace a fork server that has been killed."""
        self._socket.close()
        await self.start()

    async def _send_update(self, update: CourseUpdate) -> bool:
        """Send an update and note the pages that it leaves. False if there is no reply."""
        loop, reply = asyncio.get_running_loop(), b""
        try:
            await loop.sock_sendall(self._socket, UPDATE + json_line(update))
            while not reply.endswith(b"\n"):
                if not (chunk := await loop.sock_recv(self._socket, _READ_BYTES)):
                    return False
                reply += chunk
        except OSError:
            return False
        pages = json.loads(reply)
        self.pages = frozenset((lesson, page) for lesson, page, _ in pages)
        self.exercises = tuple((lesson, page) for lesson, page, is_asked in pages if is_asked)
        return True

    async def _request(self, *descriptors: int) -> bool:
        """Send a seat's descriptors, and return whether the fork server has replied."""
        try:
            socket.send_fds(self._socket, [FORK], descriptors)
            return bool(await asyncio.get_running_loop().sock_recv(self._socket, 1))
        except OSError:
            return False


def _last_json_line(output: bytes) -> dict[str, Any]:
    try:
        return dict(json.loads(output.splitlines()[-1]))
    except (IndexError, ValueError, TypeError):
        return {}


def seat_environment() -> dict[str, str]:
    """The variables of a process that runs lessons. They hold none of the lecturer's secrets."""
    return {
        **{name: os.environ[name] for name in _INHERITED_VARIABLES if name in os.environ},
        **dict.fromkeys(_THREAD_COUNT_VARIABLES, "1"),
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        "PYTHONUTF8": "1",
        "MALLOC_ARENA_MAX": "1",  # Or each of a seat's threads gets a heap of its own.
    }
