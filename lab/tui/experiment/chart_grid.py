"""An experiment's charts, in as many rows and columns as there is room for."""

import math
from collections.abc import Callable
from time import monotonic
from typing import NamedTuple, cast

from textual import events
from textual.geometry import Offset, Region

from lab.charts.drawing.area import PlotArea
from lab.charts.drawing.plot import Click, Plot
from lab.charts.drawing.render import locate_canvas, render_message
from lab.charts.panel import Panel
from lab.text.spans import Line, printable
from lab.tui.experiment.controller import ExperimentController
from lab.tui.experiment.view import ActionAt, ExperimentView
from lab.tui.screens.base import LabScreen
from lab.tui.widgets.lines import with_style

MIN_CHART_ROWS, MIN_CHART_COLUMNS = 12, 56  # The least at which a further chart is worth its room.
REFIT_SECONDS = 0.2  # Between the refits of an axis, each of which lengthens it by a few per cent.


class PlacedChart(NamedTuple):
    """A chart as it stands in the grid, with its frame's first cell at `corner`."""

    spec: str
    plot: Plot
    area: PlotArea
    corner: Offset

    def click_at(self, cell: Offset) -> Click | None:
        return self.plot.click if self.area.holds(*(cell - self.corner)) else None

    def action(self, click: Click, cell: Offset) -> str:
        return click(*self.area.point_at(*(cell - self.corner))).removeprefix("@")


class ChartGrid(ExperimentView):
    """As many of the charts as fit, or the first alone when zoomed."""

    zoomed = False

    def __init__(self, get_controller: Callable[[], ExperimentController]) -> None:
        super().__init__(get_controller)
        self._regions: dict[str, Region] = {}
        """Where each chart was last drawn, by its spec."""
        self._held: PlacedChart | None = None
        """The chart that is being dragged in, as the drag found it."""

    def draw(self, width: int, height: int) -> list[Line]:
        self._regions = {}
        if self.controller.error:
            return render_message("cannot run", printable(self.controller.error), width, height)
        if self.controller.display is None:
            return render_message("running", "", width, height)
        panels = self.controller.panels
        rows = [panels[:1]] if self.zoomed else _arrange_in_rows(panels, width, height)
        hidden_count = len(panels) - sum(map(len, rows))
        lines: list[Line] = []
        for index, row in enumerate(rows):
            row_height = math.ceil((height - len(lines)) / (len(rows) - index))
            more_label = f"tab: {hidden_count} more" if hidden_count and index == 0 else ""
            lines += self._side_by_side(
                row, Region(0, len(lines), width, max(row_height, 1)), more_label
            )
        return lines

    def _side_by_side(self, panels: list[Panel], room: Region, more_label: str) -> list[Line]:
        """One row of charts. A click on a title zooms it, or brings the next if it has a label."""
        charts = []
        left = 0
        for column, panel in enumerate(panels):
            chart_width = (room.width + column) // len(panels)  # These add up to the whole width.
            region = Region(left, room.y, chart_width, room.height)
            left += chart_width
            title, *rest = self._draw_panel(panel, region, more_label)
            index = self.controller.charts.index(panel.spec)
            click = "@screen.next_chart" if more_label else f"@screen.zoom({index})"
            charts.append([with_style(title, click), *rest])
        return [[span for part in parts for span in part] for parts in zip(*charts, strict=True)]

    def _draw_panel(self, panel: Panel, region: Region, more_label: str) -> list[Line]:
        self._regions[panel.spec] = region
        if self._held and self._held.spec == panel.spec:
            panel = panel.on_axes(self._held.plot.x, self._held.plot.y)
        return panel.draw(self.controller.t, *region.size, more_label)

    async def on_click(self, event: events.Click) -> None:
        chart = self._chart_at(event.offset)
        if chart and (click := chart.click_at(event.offset)):
            await self.run_action(chart.action(click, event.offset))

    def grab(self, cell: Offset) -> ActionAt | None:
        """Take a chart's handle, or else its point. The axes then hold still under the mouse."""
        chart = self._chart_at(cell)
        if chart is None:
            return None
        handle = chart.area.grab_handle(chart.plot, *(cell - chart.corner))
        click = handle or chart.click_at(cell)
        if click is None:
            return None
        self._held = chart
        next_refit = 0.0

        def action_at(mouse: Offset) -> str:
            nonlocal next_refit
            held = self._held or chart
            is_past_an_end = not held.area.spans(mouse.x - held.corner.x)
            if handle and is_past_an_end and monotonic() >= next_refit:
                next_refit = monotonic() + REFIT_SECONDS
                # The axis is fitted anew, so that it grows with the handle.
                held = self._held = self._placed_chart(chart.spec) or held
            return held.action(click, mouse)

        return action_at

    def let_go(self) -> None:
        self._held = None
        cast(LabScreen, self.screen).request_redraw()

    def _chart_at(self, cell: Offset) -> PlacedChart | None:
        specs = [spec for spec, region in self._regions.items() if region.contains(*cell)]
        return self._placed_chart(specs[0]) if specs else None

    def _placed_chart(self, spec: str) -> PlacedChart | None:
        panel = next((each for each in self.controller.panels if each.spec == spec), None)
        if not (panel and panel.frames and spec in self._regions):
            return None
        plot, region = panel.frames(self.controller.t), self._regions[spec]
        area = locate_canvas(plot, *region.size)
        return PlacedChart(spec, plot, area, region.offset) if area else None


def _arrange_in_rows(panels: list[Panel], width: int, height: int) -> list[list[Panel]]:
    """The panels that fit, one or two to a row. The first rows are those that have only one."""
    column_count = 2 if width >= 2 * MIN_CHART_COLUMNS else 1
    row_count = max(min(height // MIN_CHART_ROWS, len(panels)), 1)
    if len(panels) > 2:
        row_count = min(row_count, math.ceil(len(panels) / column_count))
    remaining = panels[: row_count * column_count]
    rows = []
    for rows_left in range(row_count, 0, -1):
        count = len(remaining) // rows_left
        rows.append(remaining[:count])
        remaining = remaining[count:]
    return rows
