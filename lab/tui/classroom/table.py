"""A table that sorts and filters, and whose pointer stays with its row while the rows move."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from textual.binding import BindingType

from lab.text.spans import Line, Span, fit_to_width, fit_with_ellipsis
from lab.tui.screens.dialogs import Choice
from lab.tui.screens.filtered_choices import matching_indices
from lab.tui.widgets.bindings import priority_bindings
from lab.tui.widgets.lines import pointer, printable_row, top_to_show, with_style
from lab.tui.widgets.menu import MENU_MARGINS, Menu

Row = TypeVar("Row")

MAX_WIDTH = 140


class Column(NamedTuple, Generic[Row]):
    """`order` sorts the rows, with those of most interest first."""

    title: str
    width: int | float
    """In cells, or as a float the share of what those columns leave."""
    cell: Callable[[Row], Span]
    order: Callable[[Row], Any] | None = None


class Listing(NamedTuple, Generic[Row]):
    """What a table shows. Of rows that sort alike, the one that comes first here stays first."""

    rows: Sequence[Row]
    columns: Sequence[Column[Row]]
    key: Callable[[Row], Hashable]
    """Names a row from one listing to the next."""
    searched: Callable[[Row], Choice]


class Table(Menu, Generic[Row]):
    """Draws only the rows in sight, under a line of titles. A click on a title sorts by it."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("pagedown", "move_by_page(1)"), ("pageup", "move_by_page(-1)")
    )

    def __init__(self, listing: Listing[Row], on_choice: Callable[[Row], object]) -> None:
        super().__init__(lambda width: [], lambda index: on_choice(self.rows[index]))
        self.listing = listing
        self.rows: list[Row] = []
        """Those that pass the filter, in order."""
        self._filter_text = ""
        self._sorted_by = self._sortable_columns()[0]
        self._is_reversed = False
        self._arrange()

    @property
    def item_count(self) -> int:
        return len(self.rows)

    @property
    def selected(self) -> Row | None:
        return self.rows[self.index] if 0 <= self.index < len(self.rows) else None

    def show(self, listing: Listing[Row]) -> None:
        """Take newer rows."""
        self.listing = listing
        self._arrange()

    def filter_by(self, text: str) -> None:
        self._filter_text = text
        self._arrange()

    def point_at(self, key: Hashable) -> None:
        """Move the pointer to the row with this key, or to the first if there is none."""
        keys = [self.listing.key(row) for row in self.rows]
        self.index = keys.index(key) if key in keys else 0

    def sort_by_next_column(self) -> None:
        sortable = self._sortable_columns()
        self.action_sort_by(sortable[(sortable.index(self._sorted_by) + 1) % len(sortable)])

    def reverse(self) -> None:
        self.action_sort_by(self._sorted_by)

    def action_sort_by(self, column: int) -> None:
        """Sort by a column, or the other way round if the rows are sorted by it already."""
        self._is_reversed = column == self._sorted_by and not self._is_reversed
        self._sorted_by = column
        self._arrange()
        self.redraw()

    def action_move_by_page(self, direction: int) -> None:
        self.action_move(direction * max(self.size.height - 2, 1))

    def draw(self, width: int, height: int) -> list[Line]:
        columns, room = self.listing.columns, max(height - 1, 1)
        widths = self._column_widths(min(width - MENU_MARGINS, MAX_WIDTH))
        selected = range(self.index, self.index + 1)
        self._top = top_to_show(selected, top=self._top, height=room, line_count=len(self.rows))
        titles = [self._title(number) for number in range(len(columns))]
        lines = [[pointer(is_selected=False), *_row_of_cells(titles, widths)]]
        for index, row in enumerate(self.rows[self._top : self._top + room], self._top):
            is_selected = index == self.index
            cells = _row_of_cells([column.cell(row) for column in columns], widths)
            style = f"bold @choose({index})" if is_selected else f"@choose({index})"
            lines.append(with_style(fit_to_width([pointer(is_selected), *cells], width), style))
        return lines

    def _title(self, number: int) -> Span:
        column = self.listing.columns[number]
        if number == self._sorted_by:
            arrow = "▴" if self._is_reversed else "▾"
            return Span(f"{column.title} {arrow}", f"accent @sort_by({number})")
        return Span(column.title, f"muted @sort_by({number})" if column.order else "muted")

    def _sortable_columns(self) -> list[int]:
        return [number for number, column in enumerate(self.listing.columns) if column.order]

    def _column_widths(self, width: int) -> list[int]:
        wanted = [column.width for column in self.listing.columns]
        rest = max(width - sum(cells for cells in wanted if isinstance(cells, int)), 0)
        return [each if isinstance(each, int) else int(each * rest) for each in wanted]

    def _arrange(self) -> None:
        """Filter and sort the rows anew, and find the selected one again."""
        listing, selected = self.listing, self.selected
        rows = list(listing.rows)
        if self._filter_text:
            matches = matching_indices([listing.searched(row) for row in rows], self._filter_text)
            rows = [rows[index] for index in sorted(matches)]
        order = listing.columns[self._sorted_by].order
        assert order
        self.rows = sorted(rows, key=order, reverse=self._is_reversed)
        self.point_at(None if selected is None else listing.key(selected))


def _row_of_cells(cells: Line, widths: Sequence[int]) -> Line:
    """The cells side by side. Each is cut to its width, less a space, and kept to one line."""
    line: Line = []
    for (text, style), width in zip(cells, widths, strict=True):
        line += [*fit_with_ellipsis(Span(printable_row(text), style), width - 1), Span(" ")]
    return line
