"""The lines above and below a screen, and the cover for a terminal that is too small."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from lab.text.ascii import is_ascii_only
from lab.text.spans import Line, Span, align_left_and_right, printable, width_of
from lab.text.wrap import wrap
from lab.tui.widgets.bindings import KeyHint
from lab.tui.widgets.lines import with_style, wrap_all
from lab.tui.widgets.view import View

MIN_COLUMNS, MIN_ROWS = 80, 24
MAX_NOTICE_ROWS = 3


class Heading(NamedTuple):
    """What a header says: the way from the course to this screen, and a status at the right."""

    titles: Sequence[str]
    status: Sequence[Span] = ()


class Header(View):
    """Where the learner is. The outer titles give way on a narrow screen."""

    def __init__(self, heading: Callable[[], Heading]) -> None:
        super().__init__()
        self._heading = heading

    def draw(self, width: int, height: int) -> list[Line]:
        titles, status = self._heading()
        *parents, here = (printable(title) for title in ("Momentum Lab", *titles))
        right = [Span("  "), *status, Span(" ")]
        while True:
            trail = " " + "".join(f"{title} › " for title in parents)
            left = [Span(trail, "muted @screen.back"), Span(here, "bold")]
            if not parents or width_of(left + right) <= width:
                return [align_left_and_right(left, right, width)]
            parents.pop(0)


class Footer(View):
    """The keys that matter now, below any banner, warning, bulletin and notice."""

    fits_content = True

    def __init__(
        self, key_hints: Callable[[], Sequence[KeyHint]], guidance: Callable[[], str]
    ) -> None:
        super().__init__()
        self._key_hints = key_hints
        self._guidance = guidance
        self.notice = ""

    def draw(self, width: int, height: int) -> list[Line]:
        messages = [
            (self.lab.save_warning, "bad"),
            (self.lab.bulletin, "formula bold"),
            (self.notice or self._guidance(), "accent"),
        ]
        banner = self.lab.banner()
        lines = wrap(banner, width, hanging=1)[:MAX_NOTICE_ROWS] if banner else []
        for text, style in messages:
            if text:
                message = [Span(f" {printable(text)}", style)]
                lines += wrap(message, width, hanging=1)[:MAX_NOTICE_ROWS]
        return [*lines, _keys_that_fit(tuple(self._key_hints()), width, is_ascii_only())]


@lru_cache(maxsize=4)
def _keys_that_fit(all_hints: tuple[KeyHint, ...], width: int, in_ascii: bool) -> Line:
    """The hints, less those that have to give way. Their widths depend on `in_ascii`."""
    hints = list(all_hints)
    while True:
        line = [span for hint in hints for span in _key_spans(hint)]
        if width_of(line) <= width or not any(hint.drop_rank for hint in hints):
            return line
        hints.remove(max(hints, key=lambda hint: hint.drop_rank))


def _key_spans(hint: KeyHint) -> Line:
    spans = [Span(f" {hint.key}", "accent bold"), Span(f" {hint.meaning} ", "muted")]
    return with_style(spans, f"@{hint.action}") if hint.action else spans


class TooSmall(View):
    """Covers the screen while the terminal has too little room."""

    def show_if_needed(self) -> None:
        columns, rows = self.app.size
        self.display = columns < MIN_COLUMNS or rows < MIN_ROWS

    def draw(self, width: int, height: int) -> list[Line]:
        columns, rows = self.app.size
        request = (
            f"Please enlarge the window: the lab needs {MIN_COLUMNS}×{MIN_ROWS},"
            f" and has {columns}×{rows}."
        )
        return wrap_all([[Span(request)], [Span("q quits.", "muted")]], width)
