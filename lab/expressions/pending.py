"""Names whose values are still being worked out."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from lab.errors import LabError


class StillRunning(LabError):
    """A value was asked for that only a finished run can give."""


class PendingNames(Mapping[str, Any]):
    """Names that an expression may hold, though to use one raises `StillRunning`."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = frozenset(names)

    def __getitem__(self, name: str) -> Any:
        if name in self._names:
            raise StillRunning("the run has not finished; try again in a moment")
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
