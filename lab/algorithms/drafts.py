"""How slow work lets whoever watches it see the part that exists."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, TypeVar

from lab.algorithms.result import Run

T = TypeVar("T")


class Draft(Generic[T]):
    """An unfinished result of one kind. It costs nothing until someone takes it.

    Work offers a function that makes the draft. Its callback or watcher, which runs on the same
    thread and between two of its steps, may then take one.
    """

    def __init__(self, name: str) -> None:
        self._make: ContextVar[Callable[[], T | None] | None] = ContextVar(name, default=None)

    @contextmanager
    def offered(self, make: Callable[[], T | None]) -> Iterator[None]:
        """Within this block, `take` calls `make`."""
        token = self._make.set(make)
        try:
            yield
        finally:
            self._make.reset(token)

    def take(self) -> T | None:
        """The draft of the work under way, or None if there is none."""
        make = self._make.get()
        return make() if make else None


RUN_DRAFT: Draft[Run] = Draft("run")
"""The run up to its latest step."""
