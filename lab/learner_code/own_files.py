"""The Python files that a user has asked to run, and the processes that run them."""

import threading
import weakref
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from pathlib import Path

from lab.algorithms import Method
from lab.errors import LabError
from lab.experiment.own_code import not_asked_for
from lab.learner_code.confinement import CodeLimits
from lab.learner_code.file_method import FileMethod
from lab.learner_code.file_problem import FileProblem
from lab.learner_code.process import CodeProcess, start_process
from lab.learner_code.program import Program
from lab.problems import Problem

# Libraries such as PyTorch reserve many gigabytes of addresses as they are imported.
LIMITS = CodeLimits(megabytes=2000, spare_address_megabytes=1_000_000, stepwise=True)

_CLEAN_UP: ContextVar[ExitStack | None] = ContextVar("clean_up", default=None)


class OwnFiles:
    """The `OwnCode` of an experiment, which documents each member.

    A method has a new process for each run. The latest problem keeps one until its file changes.
    """

    def __init__(self) -> None:
        self._allowed: set[str] = set()
        self._latest_processes: dict[tuple[Path, str], CodeProcess] = {}
        self._problem: FileProblem | None = None
        self._latest_request: object = None
        self._lock = threading.Lock()

    def allow(self, paths: Iterable[str]) -> None:
        self._allowed.update(paths)

    def method(self, path: str) -> Method:
        return FileMethod(self._read(path), self._start_for_this_run)

    @contextmanager
    def running(self) -> Iterator[None]:
        with ExitStack() as clean_up:
            clean_up.callback(_CLEAN_UP.reset, _CLEAN_UP.set(clean_up))
            yield

    def problem(self, path: str) -> Problem:
        program = self._read(path)
        with self._lock:
            request = self._latest_request = object()
            if self._problem and self._problem.program == program and self._problem.is_working:
                return self._problem.problem
        with ExitStack() as on_failure:
            process = self._latest_processes[program.path, "problem"] = start_process(LIMITS)
            on_failure.callback(process.close)
            loaded = FileProblem(program, process)
            with self._lock:
                if request is not self._latest_request:
                    raise LabError(f"{path} was asked for again while it was loading")
                self.close()
                self._problem = loaded
            weakref.finalize(loaded, process.close)
            on_failure.pop_all()
        return loaded.problem

    def printed(self) -> dict[str, str]:
        outputs: dict[str, str] = {}
        for (path, _), process in list(self._latest_processes.items()):
            if process.output:  # One file may hold both a problem and a method.
                outputs[path.name] = outputs.get(path.name, "") + process.output
        return outputs

    def close(self) -> None:
        if self._problem:
            self._problem.close()

    def _read(self, path: str) -> Program:
        if path not in self._allowed:
            raise not_asked_for(path)
        return Program.read(path)

    def _start_for_this_run(self, program: Program) -> CodeProcess:
        clean_up = _CLEAN_UP.get()
        if clean_up is None:
            raise LabError("your code runs only on the experiment's own problem")
        process = self._latest_processes[program.path, "method"] = start_process(LIMITS)
        clean_up.callback(process.close)
        return process
