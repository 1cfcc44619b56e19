"""The base of every widget here: it shows lines of styled text, and redraws those that change."""

import re
from itertools import groupby
from typing import NamedTuple, cast

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.color import Color
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from lab.charts.drawing.palette import rich_style
from lab.text.ascii import ascii_only
from lab.text.spans import Line, Span, as_shown, fit_to_width, merge_spans
from lab.tui.app_protocols import AppForViews
from lab.tui.widgets.lines import printable_row

_ACTION = re.compile(r"@\S*")


class _Look(NamedTuple):
    """What a row's picture depends on, besides its line."""

    width: int
    base_style: Style
    background: Color
    light: bool


class View(Widget):
    """A widget of styled lines.

    A subclass gives `draw`. A click on a span runs the `@action` in its style.
    """

    fits_content = False
    """Whether the widget is as tall as what it draws."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self._look: _Look | None = None
        self._painted_rows: dict[int, tuple[Line, Strip]] = {}
        self._painted_styles: dict[str, Style | None] = {}

    @property
    def lab(self) -> AppForViews:
        return cast(AppForViews, self.app)

    def draw(self, width: int, height: int) -> list[Line]:
        """The lines to show in this much room."""
        raise NotImplementedError

    def redraw(self) -> None:
        """Draw again, and have Textual repaint the rows that have changed."""
        width, height = self.size
        if not width and self.fits_content and isinstance(self.parent, Widget):
            width = self.parent.size.width  # An empty widget has not been given its width yet.
        before = self.lines
        with ascii_only(self.lab.ascii_only):
            self.lines = [as_shown(line) for line in self.draw(width, height)] if width else []
        if len(before) != len(self.lines):
            if self.fits_content:
                self.styles.height = len(self.lines)
            self.refresh()
        elif changed := _changed_regions(before, self.lines, width):
            self.refresh(*changed)

    def on_resize(self) -> None:
        self.redraw()

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._look = None

    def render_lines(self, crop: Region) -> list[Strip]:
        """The rows in `crop`. A view has no border or padding, so Textual has nothing to add."""
        width, light, look = self.outer_size.width, self.lab.light, self._look
        if not look or (look.width, look.light) != (width, light):
            look = self._look = _Look(width, self.rich_style, self.background_colors[1], light)
            self._painted_rows, self._painted_styles = {}, {}
        strips = []
        for y in crop.line_range:
            line = self._line_at(y)
            if y not in self._painted_rows or self._painted_rows[y][0] != line:
                self._painted_rows[y] = (line, self._strip_of(line, look))
            strips.append(self._painted_rows[y][1].crop(crop.x, crop.right))
        return strips

    def _strip_of(self, line: Line, look: _Look) -> Strip:
        # Whatever a subclass lets through, no control code may reach the terminal.
        if not "".join([text for text, _ in line]).isprintable():
            line = [Span(printable_row(text), style) for text, style in line]
        # Cells that differ only in their actions, as a slider's do, are sent as one.
        pieces = [
            (text, _ACTION.sub("", style) if "@" in style else style)
            for text, style in fit_to_width(line, look.width)
        ]
        segments = [
            Segment(text, self._painted(style, look)) for text, style in merge_spans(pieces) if text
        ]
        return Strip(segments, look.width)

    def _painted(self, style: str, look: _Look) -> Style | None:
        """A span's style on this view's colours, after the app's filters, such as for NO_COLOR."""
        if style not in self._painted_styles:
            sample = [Segment(" ", look.base_style + rich_style(style, look.light))]
            for line_filter in self.get_line_filters():
                sample = line_filter.apply(sample, look.background)
            self._painted_styles[style] = sample[0].style
        return self._painted_styles[style]

    async def on_click(self, event: events.Click) -> None:
        """Run the action of the span under the mouse."""
        right_edge = 0
        for text, style in self._line_at(event.y):
            right_edge += cell_len(text)
            if event.x < right_edge:
                _, _, action = style.partition("@")
                if action:
                    await self.run_action(action.split()[0])
                return

    def _line_at(self, y: int) -> Line:
        return self.lines[y] if 0 <= y < len(self.lines) else []


def _changed_regions(before: list[Line], after: list[Line], width: int) -> list[Region]:
    """A region for each block of neighbouring rows that differ."""
    blocks = groupby(range(len(after)), key=lambda y: before[y] != after[y])
    changed = [list(rows) for differs, rows in blocks if differs]
    return [Region(0, rows[0], width, len(rows)) for rows in changed]
