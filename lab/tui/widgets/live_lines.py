"""A few lines that are worked out anew for each frame."""

from collections.abc import Callable

from lab.text.spans import Line
from lab.tui.widgets.view import View


class LiveLines(View):
    """As tall as what `current_lines` returns."""

    fits_content = True

    def __init__(self, current_lines: Callable[[], list[Line]]) -> None:
        super().__init__()
        self._current_lines = current_lines

    def draw(self, width: int, height: int) -> list[Line]:
        return self._current_lines()
