"""A list to choose from, by arrows, digits or the mouse."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from textual.binding import BindingType

from lab.text.spans import Line, fit_to_width
from lab.tui.widgets.bars import MIN_COLUMNS
from lab.tui.widgets.bindings import priority_bindings
from lab.tui.widgets.lines import pointer, top_to_show, with_style
from lab.tui.widgets.view import View

MenuItems = Callable[[int], Sequence[list[Line]]]
"""The lines of each item, for a width."""

MENU_MARGINS = 4  # The pointer at the left, and a space at the right.


class Menu(View, can_focus=True):
    """A list with a pointer.

    `index` is the item pointed at. `on_choice` is called with the index that is chosen.
    """

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("up", "move(-1)"),
        ("down", "move(1)"),
        ("home", "move_to_first"),
        ("end", "move_to_last"),
        ("enter", "choose"),
        *((str(digit), f"choose({digit - 1})") for digit in range(1, 10)),
    )

    def __init__(
        self, items: MenuItems, on_choice: Callable[[int], object], index: int = 0
    ) -> None:
        super().__init__()
        self._items = items
        self._report_choice = on_choice
        self.index = index
        self._top = 0

    @property
    def item_count(self) -> int:
        return len(self._items(MIN_COLUMNS))  # It is the same at any width.

    def draw(self, width: int, height: int) -> list[Line]:
        lines: list[Line] = []
        selected_rows = range(0)
        for index, item in enumerate(self._items(width - MENU_MARGINS)):
            if index == self.index:
                selected_rows = range(len(lines), len(lines) + len(item))
            for row, line in enumerate(item):
                has_pointer = index == self.index and row == 0
                style = f"bold @choose({index})" if has_pointer else f"@choose({index})"
                lines.append(with_style(fit_to_width([pointer(has_pointer), *line], width), style))
        if self.fits_content:
            return lines
        self._top = top_to_show(selected_rows, top=self._top, height=height, line_count=len(lines))
        return lines[self._top : self._top + height]

    def action_move(self, count: int) -> None:
        self.index = min(max(self.index + count, 0), self.item_count - 1)
        self.redraw()

    def action_move_to_first(self) -> None:
        self.action_move(-self.item_count)

    def action_move_to_last(self) -> None:
        self.action_move(self.item_count)

    def action_choose(self, index: int | None = None) -> None:
        """Choose the item at `index`, or the one pointed at."""
        index = self.index if index is None else index
        if 0 <= index < self.item_count:
            self.index = index
            self._report_choice(index)

    def on_mouse_scroll_down(self) -> None:
        self.action_move(1)

    def on_mouse_scroll_up(self) -> None:
        self.action_move(-1)
