"""A plot as lines of text: frame, title, ticks and legend around a canvas."""

from lab.charts.drawing.area import PlotArea
from lab.charts.drawing.axis import Axis, Ticks, on_rows
from lab.charts.drawing.canvas import Canvas
from lab.charts.drawing.plot import Marks, Plot
from lab.charts.drawing.table import table_lines
from lab.text.ascii import for_terminal
from lab.text.spans import Line, Span, as_shown, fit_to_width, merge_spans, width_of
from lab.text.wrap import wrap

CELL_ASPECT = 2  # A character is about twice as tall as it is wide.
_BORDER = Span("─", "faint")


def render(plot: Plot, width: int, height: int, tag: str = "") -> list[Line]:
    """A plot in exactly `height` lines of `width` cells. `tag` goes at the right of the title."""
    label = [Span(plot.x.label, "muted")]
    legend = _legend_that_fits(plot, width, height)
    if plot.table:
        inside = table_lines(plot.table, width - 3, height - 1 - len(legend))
    else:
        inside = _plot_area(plot, width - 2, height - 3 - len(legend))
    inside += [[Span(" "), *line] for line in legend[:-1]]
    return _framed(plot.title, tag, inside, legend[-1], label, width, height)


def locate_canvas(plot: Plot, width: int, height: int) -> PlotArea | None:
    """Where `render` puts a plot's canvas, if it has one."""
    legend = _legend_that_fits(plot, width, height)
    layout = None if plot.table else _lay_out(plot, width - 2, height - 3 - len(legend))
    if layout is None:
        return None
    canvas, _, margin = layout
    return PlotArea(canvas, left=margin + 2, top=1)  # Past the frame, and the y axis.


def render_message(title: str, message: str, width: int, height: int, tag: str = "") -> list[Line]:
    """A frame that says why it holds no chart."""
    text = wrap([Span(message, "muted")], width - 4)
    inside = [[], *([Span(" "), *line] for line in text)]
    return _framed(title, tag, inside, [], [], width, height)


def _legend_that_fits(plot: Plot, width: int, height: int) -> list[Line]:
    legend = _legend_lines(plot.legend, width - 6 - width_of([Span(plot.x.label)]))
    return legend[: max(1, height // 6)]


def _lay_out(plot: Plot, width: int, height: int) -> tuple[Canvas, Ticks, int] | None:
    """An empty canvas, its y ticks, and the width of their labels. None if there is no room."""
    if width < 10 or height < 1:
        return None
    y, ticks = on_rows(_tall_enough(plot, width - 5, height), height)
    margin = min(max([3, *(len(text) for _, text in ticks)]), width - 3)
    x = _scaled_like(plot.x, y, width - margin - 1, height) if plot.same_scale else plot.x
    return Canvas(x, y, width - margin - 1, height), ticks, margin


def _plot_area(plot: Plot, width: int, height: int) -> list[Line]:
    """The canvas with its y labels, then the x axis and its labels."""
    layout = _lay_out(plot, width, height)
    if layout is None:
        return []
    canvas, ticks, margin = layout
    canvas.draw(plot.layers)
    rows = canvas.rows([value for value, _ in ticks]).tolist()
    labels = {row: text for row, (_, text) in zip(rows, ticks, strict=True)}
    lines = [
        [
            Span(labels.get(row, "").rjust(margin), "muted"),
            Span("┤" if row in labels else "│", "faint"),
            *line,
        ]
        for row, line in enumerate(canvas.lines())
    ]
    return lines + _x_axis(plot, canvas, margin)


def _x_axis(plot: Plot, canvas: Canvas, margin: int) -> list[Line]:
    """The line of the x axis with its ticks and marks, and the line of their labels."""
    axis = [("─", "faint")] * canvas.width
    labels = ""
    total = margin + 1 + canvas.width
    ticks = canvas.x.ticks(max(3, min(canvas.width // 6, canvas.width // 16 + 5)))
    columns = canvas.columns([value for value, _ in ticks]).tolist()
    for column, (_, text) in zip(columns, ticks, strict=True):
        left = min(margin + 1 + column - len(text) // 2, total - len(text))
        if 0 <= column < canvas.width and left > len(labels):
            axis[column] = ("┬", "faint")
            labels = labels.ljust(left) + text
    for layer in plot.layers:
        if isinstance(layer, Marks):
            for column in set(canvas.columns(layer.x).tolist()) & set(range(canvas.width)):
                axis[column] = ("▴", layer.style)
            columns_of_marks = canvas.columns(layer.x)
            if (columns_of_marks < 0).any():
                axis[0] = ("‹", layer.style)
            if (columns_of_marks >= canvas.width).any():
                axis[-1] = ("›", layer.style)
    return [[Span(" " * margin + "└", "faint"), *merge_spans(axis)], [Span(labels, "muted")]]


def _tall_enough(plot: Plot, width: int, height: int) -> Axis:
    """The y axis; on a shared scale, widened until the x axis fits too."""
    if not plot.same_scale:
        return plot.y
    return plot.y.widened(plot.x.length * CELL_ASPECT * height / width)


def _scaled_like(x: Axis, y: Axis, width: int, height: int) -> Axis:
    """The x axis, widened to the scale of the y axis."""
    return x.widened(y.length * width / (CELL_ASPECT * height))


def _legend_lines(items: list[Line], width: int) -> list[Line]:
    """The entries side by side, in as many lines as they need."""
    lines: list[Line] = [[]]
    for item in items:
        if lines[-1] and width_of(lines[-1]) + 2 + width_of(item) > width:
            lines.append([])
        lines[-1] += [Span("  "), *item] if lines[-1] else item
    return lines


def _framed(
    title: str,
    tag: str,
    inside: list[Line],
    legend: Line,
    label: Line,
    width: int,
    height: int,
) -> list[Line]:
    """A box around `inside`, with the title in its top edge and the legend in its bottom one."""
    side = Span(for_terminal("│"), "faint")
    room = max(height - 2, 0)
    rows: list[Line] = inside[:room] + [[] for _ in range(room - len(inside))]
    lines = [
        _edge("╭╮", [Span(title, "bold")], [Span(tag, "muted")], width),
        *([side, *fit_to_width(row, width - 2), side] for row in rows),
        _edge("╰╯", legend, label, width),
    ]
    if width < 2 or width_of(lines[0]) + width_of(lines[-1]) > 2 * width:  # Too narrow for it.
        lines = [fit_to_width(line, width) for line in lines]
    return lines[: max(height, 0)]


def _edge(corners: str, left: Line, right: Line, width: int) -> Line:
    """The top or bottom of a box, with a text at each end."""
    left, right = (
        [Span(" "), *part, Span(" ")] if width_of(part) else [] for part in (left, right)
    )
    middle = fit_to_width(left, width - 2 - width_of(right), _BORDER)
    return as_shown([Span(corners[0], "faint"), *middle, *right, Span(corners[1], "faint")])
