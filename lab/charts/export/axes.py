"""One plot on matplotlib's axes.

For a file it lies in the unit square, so that no number can overflow. On axes that a user goes on
working with, it lies in its own coordinates.
"""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lab.charts.drawing.axis import FAR, Axis
from lab.charts.drawing.heatmap import SHADES
from lab.charts.drawing.palette import COLOURS, Pen, rgb
from lab.charts.drawing.plot import (
    Contours,
    Curve,
    Dots,
    Heat,
    Layer,
    Marks,
    Plot,
    Revealed,
    Rule,
    Table,
)
from lab.extras import require_extra
from lab.problems.base import Vector
from lab.text.spans import format_number, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.path import Path

_ARROW = np.array([(0, 1), (0.5, 0.2), (0, 0.7), (0, -1), (0, 0.7), (-0.5, 0.2), (0, 1)])
_MARKERS = {
    **dict(zip("●▲■◆▼★✚+×", "o^sDv*P+x", strict=True)),
    **{"↑": _ARROW, "↓": -_ARROW, "›": _ARROW[:, ::-1], "‹": -_ARROW[:, ::-1]},
}
_MARKER_SIZES = {"★": 7.0, "◆": 4.0, "■": 4.2, "·": 3.0, **dict.fromkeys("+‹›↑↓", 7.0)}
_MANY_DOTS = 40  # From here on they are drawn smaller.
_MARKERS_ON_A_CURVE = 5
_GRID = 400
_SMOOTHING = 1.5  # In cells of that grid.
_MAX_LABEL_IN_MARGIN = 4  # Characters.
_MOST_ROOMY_COLUMNS = 8
_MOST_NUMBERED_COLUMNS = 12
_MOST_NAMED_COLUMNS = 16
_TOP = 1.02  # So that a curve along the top is drawn whole.


class _Direction(NamedTuple):
    """One of a plot's two axes, and how its values become matplotlib's coordinates."""

    axis: Axis
    in_unit_square: bool

    def place(self, values: ArrayLike) -> Vector:
        return self.axis.place(values)

    def coordinates(self, values: ArrayLike) -> Vector:
        """The coordinates of values. Those very far out of view are brought nearer."""
        places = self.place(values)
        if self.in_unit_square:
            return places
        return np.where(np.abs(places) < FAR, values, self.at(places))

    def at(self, places: ArrayLike) -> Vector:
        """The coordinates of places, which go from 0 to 1 along the axis."""
        with np.errstate(all="ignore"):
            return np.asarray(places) if self.in_unit_square else self.axis.at(places)


def require_matplotlib() -> None:
    """Raise a LabError that says how to get matplotlib, if it is missing."""
    require_extra("plot", "a picture", only="matplotlib")


@contextmanager
def matplotlib_settings(settings: Mapping[Any, Any] | None = None) -> Iterator[None]:
    """Draw within this block. With `settings`, the user's own matplotlibrc is set aside."""
    require_matplotlib()
    import matplotlib

    with matplotlib.rc_context(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of glyphs that the font lacks.
        if settings is not None:
            matplotlib.rcdefaults()
            matplotlib.rcParams.update(settings)
        # Names come from users' files, and a $ in one is no mathematics.
        matplotlib.rcParams["text.parse_math"] = False
        yield


def draw_plot(axes: "Axes", plot: Plot, most_ticks: int) -> None:
    """Draw a plot's layers and axes. Its title and legend are left to the caller."""
    if plot.table:
        _draw_table(axes, plot.table)
        return
    _draw_layers(axes, plot, _Direction(plot.x, True), _Direction(plot.y, True))
    for axis, side in ((plot.x, axes.xaxis), (plot.y, axes.yaxis)):
        ticks = axis.ticks(most_ticks)
        labels = [text.replace("-", "−") for _, text in ticks]
        side.set_ticks(axis.place([value for value, _ in ticks]), labels)


def draw_plot_in_own_coordinates(axes: "Axes", plot: Plot) -> None:
    """Like `draw_plot`, with matplotlib's scales and ticks. What the axes held stays in view."""
    from matplotlib.ticker import MaxNLocator

    if plot.table:
        _draw_table(axes, plot.table)
        return
    earlier = (axes.get_xlim(), axes.get_ylim()) if axes.has_data() else None
    axes.set_xscale("log" if plot.x.log else "linear")
    axes.set_yscale("log" if plot.y.log else "linear")
    _draw_layers(axes, plot, _Direction(plot.x, False), _Direction(plot.y, False))
    if earlier:
        axes.set_xlim(_spanning(axes.get_xlim(), earlier[0], plot.x.log))
        axes.set_ylim(_spanning(axes.get_ylim(), earlier[1], plot.y.log))
    if plot.x.whole and not plot.x.log:
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def fitted_to_box(plot: Plot, width: float, height: float) -> Plot:
    """The plot, with an axis widened if both have to share one scale in a box of this shape."""
    if not plot.same_scale:
        return plot
    y = plot.y.widened(plot.x.length * height / width)
    return replace(plot, x=plot.x.widened(y.length * width / height), y=y)


def marker_options(pen: Pen, scale: float = 1.0) -> dict[str, Any]:
    """A pen as matplotlib's options."""
    options = {
        "color": paper_colour(pen.colour),
        "marker": _MARKERS.get(pen.marker, "."),
        "ms": _MARKER_SIZES.get(pen.marker, 5.0) * scale,
    }
    if pen.marker == "○":
        options.update(marker="o", fillstyle="none")
    return options


def paper_colour(style: str) -> str:
    """A style's colour on white paper."""
    return rgb(style if style in COLOURS else "text", light=True)


def _spanning(first: Iterable[float], second: Iterable[float], log: bool) -> tuple[float, float]:
    """The limits that hold two pairs of limits."""
    ends = [end for end in (*first, *second) if end > 0 or not log]
    return min(ends), max(ends)


def _draw_layers(axes: "Axes", plot: Plot, x: _Direction, y: _Direction) -> None:
    has_bands = any(isinstance(layer, Heat | Contours) for layer in plot.layers)
    axes.set(xlim=x.at([0, 1]), ylim=y.at([0, 1 if has_bands else _TOP]), xlabel=plot.x.label)
    for index, layer in enumerate(plot.layers):
        _draw_layer(axes, layer, x, y, index)


def _draw_layer(axes: "Axes", layer: Layer, x: _Direction, y: _Direction, index: int) -> None:
    match layer:
        case Curve():
            _draw_curve(axes, layer, x, y, index)
        case Revealed(curve=curve):
            so_far = np.where(np.asarray(curve.x) <= layer.until, curve.x, np.nan)
            _draw_curve(axes, replace(curve, x=so_far), x, y, index)
        case Dots():
            _draw_dots(axes, layer, x, y)
        case Marks():
            _draw_marks(axes, layer, x, y)
        case Rule():
            _draw_rule(axes, layer, x, y)
        case Heat() | Contours():
            _draw_bands(axes, layer, x, y)


def _draw_table(axes: "Axes", table: Table) -> None:
    """Shade each entry by its size, and write it out where the columns are wide enough."""
    from matplotlib.patches import Rectangle

    count, colour = len(table.names), paper_colour(table.style)
    for (row, column), value in np.ndenumerate(table.values):
        if not value:
            continue
        opacity = 0.1 + 0.4 * value / table.values.max()
        corner = (column / count, 1 - (row + 1) / count)
        axes.add_artist(Rectangle(corner, 1 / count, 1 / count, fc=colour, alpha=opacity, lw=0))
        if count <= _MOST_NUMBERED_COLUMNS:
            is_roomy = count <= _MOST_ROOMY_COLUMNS
            text, size = format_number(value, 3 if is_roomy else 2), 8 if is_roomy else 5
            middle = (corner[0] + 0.5 / count, corner[1] + 0.5 / count)
            axes.annotate(text, middle, ha="center", va="center", fontsize=size)
    named = slice(None, None, 1 if count <= _MOST_NAMED_COLUMNS else 3)
    middles = (np.arange(count) + 0.5) / count
    axes.set(xlim=(0, 1), ylim=(0, 1), xlabel="j", ylabel="i")
    axes.set_xticks(middles[named], table.names[named])
    axes.set_yticks(1 - middles[named], table.names[named])


def _draw_curve(axes: "Axes", curve: Curve, x: _Direction, y: _Direction, index: int) -> None:
    """Draw a line, with its pen's marker at a few of its points, to tell it apart in grey."""
    colour = paper_colour(curve.pen.colour)
    is_guide = curve.dashed or curve.pen.colour == "faint"
    xs, ys = x.coordinates(curve.x), y.coordinates(curve.y)
    axes.plot(xs, ys, "--" if curve.dashed else "-", color=colour, lw=0.9 if is_guide else 1.3)
    across, up = x.place(curve.x), y.place(curve.y)
    visible = np.flatnonzero(_is_in_view(across) & _is_in_view(up))
    if not curve.pen.marker or len(visible) < 2:
        return
    travelled = np.append(0, np.hypot(np.diff(across[visible]), np.diff(up[visible])).cumsum())
    stagger = 0.15 + 0.6 * (index * 0.382 % 1)  # Curves that coincide still show their markers.
    stops = (np.arange(_MARKERS_ON_A_CURVE) + stagger) / _MARKERS_ON_A_CURVE * travelled[-1]
    marked = visible[np.unique(np.searchsorted(travelled, stops))]
    options = marker_options(curve.pen, 0.95)
    if curve.dashed:
        options.update(markerfacecolor="white", markeredgewidth=0.7)
    axes.plot(xs[marked], ys[marked], ls="", **options)


def _draw_dots(axes: "Axes", dots: Dots, x: _Direction, y: _Direction) -> None:
    """Draw the dots in view, and an arrow at the edge for a pinned one above or below."""
    across, up = np.broadcast_arrays(x.place(dots.x), y.place(dots.y))
    groups = [(dots.pen, _is_in_view(up))]
    if dots.pinned:
        beyond = ~_is_in_view(up)
        groups.append((Pen(dots.pen.colour, "↑"), beyond & (up > 1)))
        groups.append((Pen(dots.pen.colour, "↓"), beyond & (up < 0)))
    scale = 0.6 if len(across) > _MANY_DOTS else 1.0
    for pen, chosen in groups:
        shown = chosen & _is_in_view(across)
        if shown.any():
            options = marker_options(pen, scale)
            xs, ys = x.at(across[shown]), y.at(up[shown].clip(0, 1))
            # Unclipped, a dot on the edge is whole. But a user may go on to narrow the limits.
            axes.plot(xs, ys, ls="", clip_on=not x.in_unit_square, **options)


def _draw_marks(axes: "Axes", marks: Marks, x: _Direction, y: _Direction) -> None:
    across, bottom = x.place(marks.x), y.at(0)
    shown, beyond = x.at(across[_is_in_view(across)]), across[~_is_in_view(across)]
    colour = paper_colour(marks.style)
    if len(shown):  # An empty line that is not clipped would stretch a tight layout.
        axes.plot(shown, np.full(len(shown), bottom), "^", color=colour, ms=4, clip_on=False)
    for end, arrow, is_passed in ((0, "‹", beyond < 0), (1, "›", beyond > 1)):
        if is_passed.any():
            axes.plot(x.at(end), bottom, clip_on=False, **marker_options(Pen(marks.style, arrow)))


def _draw_rule(axes: "Axes", rule: Rule, x: _Direction, y: _Direction) -> None:
    line: dict[str, Any] = {"color": paper_colour("dimmed"), "ls": ":", "lw": 0.8, "zorder": 1.5}
    text: dict[str, Any] = {"textcoords": "offset points", "color": paper_colour("muted")}
    text["annotation_clip"] = False
    label = printable(rule.label)
    if rule.x is not None and _is_in_view(x.place(rule.x)[0]):
        at = x.coordinates(rule.x)[0]
        axes.axvline(at, **line)
        axes.annotate(label, (at, 1), (0, 5), ("data", "axes fraction"), ha="center", **text)
    if rule.y is not None and _is_in_view(y.place(rule.y)[0]):
        at = y.coordinates(rule.y)[0]
        axes.axhline(at, **line)
        if len(label) <= _MAX_LABEL_IN_MARGIN:
            axes.annotate(label, (1, at), (4, -3), ("axes fraction", "data"), **text)
        else:
            axes.annotate(label, (1, at), (-2, 2), ("axes fraction", "data"), ha="right", **text)


def _draw_bands(axes: "Axes", layer: Heat | Contours, x: _Direction, y: _Direction) -> None:
    """Draw each band together with those above it, so that no seam shows between two."""
    from matplotlib.patches import PathPatch, Rectangle
    from matplotlib.path import Path

    unit = np.linspace(0, 1, _GRID)
    with np.errstate(all="ignore"):
        bands = layer.bands(x.axis.at(unit), y.axis.at(unit))
    lowest, *higher = np.unique(bands)
    (left, right), (bottom, top) = x.at([0, 1]), y.at([0, 1])
    whole = Rectangle((left, bottom), right - left, top - bottom, transform=axes.transData, lw=0)
    style: dict[str, Any]
    if isinstance(layer, Heat):
        whole.set_facecolor(paper_colour(f"heat{lowest}"))
        axes.add_artist(whole)
    for band in higher:
        if isinstance(layer, Contours):
            style = {"fill": False, "ec": paper_colour(layer.style), "lw": 0.6}
        else:
            # In grey, only this edge tells the band of what is too high from the palest others.
            edge = 0.6 if band == len(SHADES) - 1 else 0
            style = {"fc": paper_colour(f"heat{band}"), "ec": paper_colour("dimmed"), "lw": edge}
        outline = _outline(bands >= band)
        across, up = np.asarray(outline.vertices).T
        patch = PathPatch(Path(np.column_stack([x.at(across), y.at(up)]), outline.codes), **style)
        axes.add_artist(patch)
        if not x.in_unit_square:  # Wider limits must not show where the outline closes.
            patch.set_clip_path(whole.get_path(), whole.get_transform())


def _outline(inside: NDArray[np.bool_]) -> "Path":
    """The smoothed edge of a region of the grid. At the grid's border it closes out of view."""
    from contourpy import contour_generator
    from matplotlib.path import Path
    from scipy.ndimage import gaussian_filter

    margin = 12
    smooth = gaussian_filter(np.pad(inside, margin, mode="edge").astype(float), _SMOOTHING)
    loops = contour_generator(z=np.pad(smooth, 1), line_type="Separate").lines(0.5)
    paths = [Path(np.asarray(loop) - margin - 1) for loop in loops]
    outline = Path.make_compound_path(*paths).cleaned(simplify=True) if paths else Path([(0, 0)])
    return Path(np.asarray(outline.vertices) / (_GRID - 1), outline.codes)


def _is_in_view(places: Vector) -> Any:
    """Which places lie on an axis, allowing for rounding at its ends."""
    return (places >= -1e-6) & (places <= 1 + 1e-6)
