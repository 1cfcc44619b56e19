"""The parent's side of the process that runs a learner's code. `child.py` has the protocol."""

import contextlib
import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Collection, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from lab.errors import LabError
from lab.learner_code.confinement import GRACE_SECONDS, CodeLimits
from lab.learner_code.offered_problem import CONSTANT_NAMES
from lab.learner_code.verdict import Fault
from lab.problems import Problem, Quadratic
from lab.problems.base import Vector

_STARTUP_SECONDS = 60.0
_POLL_SECONDS = 0.02
_MAX_MESSAGE_BYTES = 1_000_000
_CHILD_SETTINGS = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "MPLBACKEND": "agg",
    "PYTHONBREAKPOINT": "0",
}

ProblemFunctions = dict[str, Callable[[Vector], Any]]
"""What the code may call on its `problem`, by name."""


class Cancelled(Exception):
    """Whoever asked for the verdict no longer wants it."""


@dataclass
class CodeRun:
    """What a learner's code did on one problem.

    Attributes:
        iterates: x₁, x₂, … as it yielded them.
        arithmetic_errors: By step, the first overflow or the like that NumPy met in that step.
        returned: Whether it ended by itself, with steps to spare.
        fault: The error or the limit that cut it short.
        answer: What a problem's code gave for a request.
    """

    iterates: list[Vector] = field(default_factory=list)
    arithmetic_errors: dict[int, Fault] = field(default_factory=dict)
    returned: bool = False
    fault: Fault | None = None
    answer: Any = None


class CodeProcess:
    """A running child. `start_process` makes one, and `scratch_process` also sees that it ends."""

    def __init__(
        self, child: "subprocess.Popen[bytes]", limits: CodeLimits, cancel: threading.Event
    ) -> None:
        assert child.stdin
        assert child.stdout
        self._child, self._to_child, self._from_child = child, child.stdin, child.stdout
        self._limits, self._cancel = limits, cancel
        self._deadline = time.monotonic() + _STARTUP_SECONDS
        self._printed = bytearray()
        self._closing = threading.Event()
        self._killer = threading.Thread(target=self._kill_when_due, daemon=True)
        self._collector = threading.Thread(target=self._collect_output, daemon=True)
        self._killer.start()
        self._collector.start()

    @property
    def output(self) -> str:
        """The beginning of what the code printed. It is complete once the process is closed."""
        text, most = self._printed.decode(errors="replace"), self._limits.output_characters
        return text if len(text) <= most else f"{text[:most]}\n… and more, which is left out"

    def load(self, source: str, filename: str, defines: str = "method") -> Fault | None:
        """Run the code's top level, and say what is wrong with it, if anything."""
        limits = asdict(self._limits)
        self._send("load", source=source, filename=filename, defines=defines, limits=limits)
        try:
            json.loads(self._from_child.readline(_MAX_MESSAGE_BYTES))
        except ValueError:
            self._raise_if_cancelled()
            self.close()
            cause = self.output.strip().rpartition("\n")[2] or "it gave no reason"
            raise LabError(f"cannot start Python to run the code: {cause}") from None
        return self._follow_afresh({}).fault

    def run(self, problem: Problem, steps: int, withheld: Collection[str]) -> CodeRun:
        """Have the loaded method take up to `steps` steps on `problem`."""
        functions: ProblemFunctions = {"value": problem.value, "gradient": problem.gradient}
        if isinstance(problem, Quadratic):
            functions["hessian_times"] = problem.hessian.__matmul__
        self._send_problem(problem, steps, functions, withheld)
        return self._follow(functions, problem.dimension)

    def begin_stepwise(self, problem: Problem, steps: int, functions: Collection[str]) -> None:
        """Give the loaded method a problem, on which `next_step` will run it."""
        self._send_problem(problem, steps, functions, ())

    def next_step(self, functions: ProblemFunctions, dimension: int) -> CodeRun:
        """Have the method go on to its next yield, and answer its calls with `functions`."""
        self._send("next")
        return self._follow_afresh(functions, dimension)

    def ask(self, kind: str, **fields: Any) -> CodeRun:
        """Have the loaded problem answer one request."""
        self._send(kind, **fields)
        return self._follow_afresh({})

    def close(self) -> None:
        """End the child and all that it started."""
        self._closing.set()
        self._killer.join()
        self._child.wait()
        self._collector.join(GRACE_SECONDS)
        for pipe in (self._to_child, self._from_child):
            with contextlib.suppress(OSError):
                pipe.close()

    def _follow_afresh(self, functions: ProblemFunctions, dimension: int = 0) -> CodeRun:
        """`_follow`, with the whole of the time that the limits allow."""
        self._deadline = time.monotonic() + self._limits.seconds + GRACE_SECONDS
        run = self._follow(functions, dimension)
        if self._limits.stepwise:
            self._deadline = math.inf
        return run

    def _send_problem(
        self, problem: Problem, steps: int, functions: Collection[str], withheld: Collection[str]
    ) -> None:
        constants = {
            name: float(value)
            for name in CONSTANT_NAMES
            if name not in withheld and (value := getattr(problem, name)) is not None
        }
        self._send(
            "run",
            start=problem.start.tolist(),
            steps=steps,
            functions=list(functions),
            constants=constants,
            withheld=list(withheld),
        )

    def _follow(self, functions: ProblemFunctions, dimension: int = 0) -> CodeRun:
        """Answer the child's calls and gather its iterates, until it has no more to say."""
        run = CodeRun()
        while True:
            match self._receive():
                case {"kind": "call", "name": str(name), "x": list(x)} if (
                    name in functions and len(x) == dimension
                ):
                    with np.errstate(all="ignore"):
                        result = functions[name](np.array(x, dtype=float))
                    self._send("answer", result=np.asarray(result).tolist())
                case {"kind": "iterate", "x": list(x), "error": error} if len(x) == dimension:
                    run.iterates.append(np.array(x, dtype=float))
                    if error:
                        run.arithmetic_errors[len(run.iterates)] = Fault(*error)
                case {"kind": "finished" | "returned" as kind}:
                    run.returned = kind == "returned"
                    return run
                case {"kind": "answer", "answer": dict(answer)}:
                    run.answer = answer
                    return run
                case {"kind": "fault", "message": str(message), "line": int() | None as line}:
                    run.fault = Fault(message, line)
                    return run
                case _:
                    run.fault = self._why_silent()
                    return run

    def _why_silent(self) -> Fault:
        self._raise_if_cancelled()
        if time.monotonic() >= self._deadline:
            return Fault(self._limits.out_of_time)
        return Fault("the code ended Python itself, or crashed it; to end the run, use return")

    def _raise_if_cancelled(self) -> None:
        if self._cancel.is_set():
            raise Cancelled

    def _send(self, kind: str, **fields: Any) -> None:
        with contextlib.suppress(OSError, ValueError):  # If it has gone, the next read shows why.
            self._to_child.write(json.dumps({"kind": kind, **fields}).encode() + b"\n")
            self._to_child.flush()

    def _receive(self) -> Any:
        try:
            return json.loads(self._from_child.readline(_MAX_MESSAGE_BYTES))
        except ValueError:
            return None

    def _collect_output(self) -> None:
        """Keep the start of the output, and drain the rest so that `print` never blocks."""
        assert self._child.stderr
        most_bytes = 4 * (self._limits.output_characters + 1)
        with self._child.stderr as pipe:
            while chunk := os.read(pipe.fileno(), 65536):
                self._printed += chunk[: most_bytes - len(self._printed)]

    def _kill_when_due(self) -> None:
        """Kill the child at the close, the deadline or a cancel. That also ends a blocked read."""
        while not self._closing.wait(_POLL_SECONDS):
            if self._cancel.is_set() or time.monotonic() >= self._deadline:
                break
        with contextlib.suppress(OSError):
            if sys.platform == "win32":
                self._child.kill()
            else:
                os.killpg(self._child.pid, signal.SIGKILL)


def start_process(
    limits: CodeLimits, folder: str | None = None, cancel: threading.Event | None = None
) -> CodeProcess:
    """A child that is ready to load code, and works in `folder` or else where the lab does.

    The caller must close it.
    """
    package_folder = str(Path(__file__).resolve().parents[2])
    search_path = os.pathsep.join(filter(None, [package_folder, os.environ.get("PYTHONPATH")]))
    try:
        child = subprocess.Popen(
            # -P: a file in the folder must not stand in for a module. -B: leave nothing there.
            [sys.executable, "-u", "-P", "-B", "-X", "utf8", "-m", "lab.learner_code.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=folder,
            env={**os.environ, **_CHILD_SETTINGS, "PYTHONPATH": search_path},
            start_new_session=True,  # Away from the terminal, in a group of its own.
        )
    except OSError as error:
        raise _cannot_start(error) from None
    return CodeProcess(child, limits, cancel or threading.Event())


@contextlib.contextmanager
def scratch_process(limits: CodeLimits, cancel: threading.Event) -> Iterator[CodeProcess]:
    """A child that is ready to load code. It works in a folder that is removed afterwards."""
    try:
        scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    except OSError as error:
        raise _cannot_start(error) from None
    with scratch as folder, contextlib.closing(start_process(limits, folder, cancel)) as process:
        yield process


def _cannot_start(error: OSError) -> LabError:
    return LabError(f"cannot start Python to run the code: {error.strerror}")
