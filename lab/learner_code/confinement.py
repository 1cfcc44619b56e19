"""The limits that the child process sets on itself.

They guard against accidents, not malice: the code is the learner's own, and has their rights.
"""

import contextlib
import faulthandler
import math
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from lab.errors import LabError

GRACE_SECONDS = 1.0  # For the child to say where it was, before it is killed.
OUT_OF_MEMORY = "the code asks for more memory than it may use"
_POLL_SECONDS = 0.05
_PROCESS_EVENTS = frozenset(
    {"os.exec", "os.fork", "os.forkpty", "os.posix_spawn", "os.spawn", "os.system"}
    | {"subprocess.Popen", "_winapi.CreateProcess"}
)


@dataclass(frozen=True)
class CodeLimits:
    """The most that a learner's code may use, on all of a task's problems together.

    With `stepwise`, the seconds count afresh for each step or call that the code is asked for.
    """

    seconds: float = 10.0
    megabytes: int = 1000
    output_characters: int = 10_000
    spare_address_megabytes: int = 1000  # Libraries reserve far more addresses than they fill.
    stepwise: bool = False

    @property
    def out_of_time(self) -> str:
        """What to tell a learner whose code met the limit on time."""
        loop = "without end" if self.stepwise else "that never reaches a yield"
        return (
            f"the code was still running after {self.seconds:g} seconds, and was stopped. "
            f"Is there a loop {loop}?"
        )


class ProcessRefused(LabError, PermissionError):
    """Also an `OSError`, which a library that merely tries a program will expect."""


class Countdown:
    """The time that the code has left."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._nowhere = os.open(os.devnull, os.O_WRONLY)
        self.restart()

    @property
    def has_run_out(self) -> bool:
        return time.monotonic() >= self._deadline

    def restart(self) -> None:
        self._deadline = time.monotonic() + self._seconds
        # This timer needs no interpreter lock, so it ends even an orphan that is stuck in 9**9**9.
        seconds = self._seconds + 2 * GRACE_SECONDS
        faulthandler.dump_traceback_later(seconds, exit=True, file=self._nowhere)

    def stop(self) -> None:
        self._deadline = math.inf
        faulthandler.cancel_dump_traceback_later()


def confine(limits: CodeLimits, report: Callable[[str], None]) -> Countdown:
    """Limit this process. On meeting a limit it calls `report` with the reason, and ends."""
    countdown = Countdown(limits.seconds)
    arguments = (limits, countdown, report, _peak_megabytes())
    threading.Thread(target=_watch, args=arguments, daemon=True).start()
    if sys.platform != "win32":
        import resource

        # macOS refuses this limit.
        addresses = (limits.megabytes + limits.spare_address_megabytes) * 10**6
        for kind, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, addresses)):
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(kind, (most, most))
    sys.addaudithook(_refuse_processes)
    return countdown


def end_now() -> NoReturn:
    """End this process, and any that it has started, without running the learner's clean-up."""
    if sys.platform != "win32" and os.getpgrp() == os.getpid():
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def _watch(
    limits: CodeLimits, countdown: Countdown, report: Callable[[str], None], megabytes_before: float
) -> None:
    while not countdown.has_run_out:
        time.sleep(_POLL_SECONDS)
        if _peak_megabytes() - megabytes_before > limits.megabytes:
            report(OUT_OF_MEMORY)
            end_now()
    report(limits.out_of_time)
    end_now()


def _peak_megabytes() -> float:
    """The most memory that this process has held; 0 on Windows, which has no such call."""
    if sys.platform == "win32":
        return 0.0
    import resource

    bytes_in_unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * bytes_in_unit / 1e6


def _refuse_processes(event: str, arguments: object) -> None:
    if event in _PROCESS_EVENTS:
        raise ProcessRefused("the code may not start other processes")
