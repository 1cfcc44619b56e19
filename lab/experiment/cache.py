"""Recent runs, so that turning a knob repeats only the work that it changes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from threading import Lock
from typing import Any, ParamSpec, TypeVar

import numpy as np

from lab import algorithms, theory
from lab.algorithms import Method, Run, State
from lab.problems import Problem

MAX_BYTES = 16_000_000
MAX_RUNS = 64
MAX_PROBLEMS = 4

P = ParamSpec("P")
T = TypeVar("T")

_runs: dict[tuple[object, ...], tuple[Run, int]] = {}
"""Each run with its size, the least recently used first."""
_lock = Lock()
_SCRATCH: ContextVar[dict[object, Any] | None] = ContextVar("scratch", default=None)
"""Within `leaving_caches_alone`, what stands in for each function's cache."""


@contextmanager
def leaving_caches_alone() -> Iterator[None]:
    """Keep what this thread builds and runs meanwhile from pushing out what the screen needs."""
    token = _SCRATCH.set({})
    try:
        yield
    finally:
        _SCRATCH.reset(token)


def keeping_recent(build: Callable[P, T]) -> Callable[P, T]:
    """Keep the last few problems that a function builds."""
    shared: Any = lru_cache(MAX_PROBLEMS)(build)

    @wraps(build)
    def cached(*arguments: P.args, **options: P.kwargs) -> T:
        scratch = _SCRATCH.get()
        chosen = shared if scratch is None else scratch.setdefault(build, lru_cache(1)(build))
        problem: T = chosen(*arguments, **options)
        return problem

    return cached


def cached_run(
    method: Method, problem: Problem, callback: Callable[[State], None], **options: Any
) -> Run:
    """`algorithms.run` with these options, or its result from an earlier call."""
    if _SCRATCH.get() is not None:
        return algorithms.run(method, problem, callback=callback, **options)
    key = (method, problem, *options.items())
    with _lock:
        if entry := _runs.pop(key, None):
            _runs[key] = entry
            return entry[0]
    run = algorithms.run(method, problem, callback=callback, **options)
    with _lock:
        _runs[key] = (run, _size(run))
        while len(_runs) > MAX_RUNS or sum(size for _, size in _runs.values()) > MAX_BYTES:
            del _runs[next(iter(_runs))]
    return run


@lru_cache(maxsize=4)
def cached_flow(run: Run) -> "theory.Flow":
    """The solution of a run's differential equation, worked out once."""
    return theory.flow_of(run)


def _size(run: Run) -> int:
    """About how many bytes a run holds."""
    kept = 0 if run.iterates is None else run.iterates.nbytes
    kept += sum(note.nbytes for note in run.notes if isinstance(note, np.ndarray))
    return kept + 7 * (run.x.nbytes + run.gradient_norm.nbytes)
