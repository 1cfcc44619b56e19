"""Noticing that the user has saved one of the sandbox's Python files."""

import os
from collections.abc import Callable

from textual.timer import Timer

WATCH_SECONDS = 0.3


class SaveWatcher:
    """Calls `on_save` with each watched file that changes. With no file, it sets no timer."""

    def __init__(
        self,
        set_interval: Callable[[float, Callable[[], None]], Timer],
        on_save: Callable[[str], None],
    ) -> None:
        self._set_interval, self._on_save = set_interval, on_save
        self._stamps: dict[str, object] = {}
        self._timer: Timer | None = None

    def watch(self, paths: list[str]) -> None:
        """Watch these files from now on, and no others."""
        self._stamps = {path: _stamp(path) for path in paths}
        if self._timer:
            self._timer.stop()
        self._timer = self._set_interval(WATCH_SECONDS, self._look) if paths else None

    def _look(self) -> None:
        for path, before in self._stamps.items():
            self._stamps[path] = _stamp(path)
            if self._stamps[path] != before:
                self._on_save(path)


def _stamp(path: str) -> object:
    try:
        status = os.stat(os.path.expanduser(path))
    except OSError:  # Some editors remove the file for a moment as they save it.
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino
