"""A plot as data: what to draw, with no thought of terminals.

A layer that has a `name` holds data, which `figure` prints under that name. The rest is decoration.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import DIMMED, Pen
from lab.problems.base import Vector
from lab.text.spans import Line, Span

Bands = Callable[[Vector, Vector], NDArray[np.intp]]
"""From rising x and y to the band that a function lies in, with a row for each y."""
NOT_YET = -1
"""The band of a place that is still to be worked out. It is left blank."""
Click = Callable[[float, float], str]
"""From a point to its action, written as in a style: `@screen.name(…)`."""


@dataclass(frozen=True, eq=False)
class Curve:
    """A line through points. NaN breaks it. If `marked`, a few of its cells show its marker."""

    x: ArrayLike
    y: ArrayLike
    pen: Pen
    dashed: bool = False
    name: str = ""
    marked: bool = False

    @property
    def marker(self) -> str:
        """The pen's marker.

        A dashed curve's is hollow, so that a bound is not taken for its run.
        """
        return self.pen.dimmed().marker if self.dashed else self.pen.marker

    def legend_entry(self) -> Line:
        stroke = "╌" if self.dashed else "⠒"
        symbol = stroke + (self.marker if self.marked else stroke)
        return legend_entry(symbol, self.pen.colour, self.name)


@dataclass(frozen=True)
class Revealed:
    """A curve shown only up to an x. It is drawn once, whole, and uncovered by columns."""

    curve: Curve
    until: float


@dataclass(frozen=True, eq=False)
class Dots:
    """The pen's marker at each point. With `pinned`, a point above or below shows as an arrow."""

    x: ArrayLike
    y: ArrayLike
    pen: Pen
    pinned: bool = False
    name: str = ""

    def legend_entry(self) -> Line:
        return legend_entry(self.pen.marker, self.pen.colour, self.name)


@dataclass(frozen=True)
class Rule:
    """A guide line across the plot, at an x or at a y, behind everything else."""

    x: float | None = None
    y: float | None = None
    label: str = ""
    style: str = "faint"


@dataclass(frozen=True, eq=False)
class Marks:
    """Small arrows on the x axis. One that lies beyond an end points that way."""

    x: ArrayLike
    style: str
    name: str = ""


@dataclass(frozen=True)
class Quantity:
    """The function of x and y that a heat map shows."""

    name: str
    x_name: str
    y_name: str
    values: Callable[[Vector, Vector], Vector]
    """From rising x and y to its values, with a row for each y."""
    cap: float = math.inf
    """A value above this is reported as this."""


@dataclass(frozen=True, eq=False)
class Heat:
    """A heat map under all other layers, in seven bands. The last stands for too high."""

    bands: Bands
    quantity: Quantity | None = None
    whole_cells: bool = False
    """Never split a cell between two bands: without colour, its half would pass for the first."""


@dataclass(frozen=True, eq=False)
class Contours:
    """The borders between bands."""

    bands: Bands
    style: str


@dataclass(frozen=True, eq=False)
class Table:
    """A square of numbers, none negative, whose rows i and columns j have the same names.

    It takes the place of its plot's axes and other layers. As data, the names count from −1.
    """

    names: tuple[str, ...]
    values: Vector
    style: str
    name: str


Layer = Curve | Revealed | Dots | Rule | Marks | Heat | Contours | Table


@dataclass(frozen=True, eq=False)
class Handles:
    """Places along x that the mouse can drag: anywhere above the x axis, or else `on_axis`."""

    x: ArrayLike
    drag: Callable[[int, float], str]
    """From a handle's index and its new x to an action, as a `Click` gives it."""
    on_axis: bool = False
    is_fixed: bool = False
    """The action only says why they stay, so others in the same column come first."""


@dataclass(frozen=True)
class Plot:
    """One picture. Later layers cover earlier ones, and the legend stands below them."""

    title: str
    x: Axis
    y: Axis
    layers: list[Layer]
    legend: list[Line] = field(default_factory=list)
    same_scale: bool = False
    """Widen one axis until circles look round."""
    click: Click | None = None
    handles: list[Handles] = field(default_factory=list)

    @property
    def table(self) -> Table | None:
        return next((layer for layer in self.layers if isinstance(layer, Table)), None)


def with_dimmed_behind(layers: list[Layer], front_colour: str) -> list[Layer]:
    """The layers, with every dimmed one moved under all that are drawn in `front_colour`."""
    colours = [_colour_of(layer) for layer in layers]
    if DIMMED not in colours or front_colour not in colours:
        return layers
    start = colours.index(front_colour)
    return [*layers[:start], *sorted(layers[start:], key=lambda each: _colour_of(each) != DIMMED)]


def _colour_of(layer: Layer) -> str:
    match layer:
        case Curve() | Dots():
            return layer.pen.colour
        case Revealed():
            return layer.curve.pen.colour
        case Marks():
            return layer.style
    return ""


def legend_entry(symbol: str, style: str, meaning: str) -> Line:
    return [Span(symbol, style), Span(f" {meaning}" if symbol else meaning, "muted")]


def segments(x0: ArrayLike, y0: ArrayLike, x1: ArrayLike, y1: ArrayLike, pen: Pen) -> Curve:
    """Separate straight strokes, each from (x0, y0) to (x1, y1), as one curve."""
    ends = np.broadcast_arrays(x0, x1, np.nan, y0, y1, np.nan)
    return Curve(np.stack(ends[:3], axis=-1).ravel(), np.stack(ends[3:], axis=-1).ravel(), pen)


def circle(radius: float, pen: Pen, name: str = "") -> Curve:
    """A circle around the origin."""
    angle = np.linspace(0, 2 * np.pi, 100)
    return Curve(radius * np.cos(angle), radius * np.sin(angle), pen, name=name)


def dots_with_side_arrows(x: Vector, y: Vector, axis: Axis, pen: Pen, name: str) -> list[Dots]:
    """Pinned dots, where a point to the left or right of `axis` shows as an arrow at its end."""
    shown = x.clip(axis.low, axis.high)
    left, right, inside = x < shown, x > shown, x == shown
    return [
        Dots(shown[left], y[left], Pen(pen.colour, "‹"), pinned=True),
        Dots(shown[right], y[right], Pen(pen.colour, "›"), pinned=True),
        Dots(x[inside], y[inside], pen, pinned=True, name=name),
    ]
