"""A few words, wrapped."""

from lab.text.spans import Line, Span, printable
from lab.text.wrap import wrap
from lab.tui.widgets.lines import indented
from lab.tui.widgets.view import View

MAX_ROWS = 6


class Note(View):
    """A short text, which takes no room while it is empty."""

    fits_content = True

    def __init__(self, text: str = "", style: str = "") -> None:
        super().__init__()
        self._span = Span(text, style)

    def set_text(self, text: str) -> None:
        self._span = Span(printable(text), self._span.style)
        self.redraw()

    def draw(self, width: int, height: int) -> list[Line]:
        return indented(wrap([self._span], width - 2)[:MAX_ROWS]) if self._span.text else []
