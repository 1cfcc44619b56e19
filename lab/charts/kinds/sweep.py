"""The final error against one option, or against two as a map."""

import math
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lab.charts.chart import FRAMES_DRAFT, Chart, Frames, Scale, not_shown
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.heatmap import colour_scale, swatch
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import (
    NOT_YET,
    Click,
    Curve,
    Dots,
    Heat,
    Plot,
    Quantity,
    dots_with_side_arrows,
    legend_entry,
)
from lab.charts.kinds.convergence import TITLES, Convergence
from lab.charts.scene import Scene, StyledRun, front_run
from lab.errors import LabError, check_count
from lab.experiment.experiment import Experiment
from lab.experiment.outcome import Outcome
from lab.experiment.parameters import Parameter, find_parameter, parameters
from lab.experiment.sweep import ERRORS_DRAFT, Errors, Side, check_work, sweep, work_of
from lab.experiment.watching import part_of_work, portions
from lab.problems.base import Vector
from lab.text.spans import Span, format_number
from lab.theory.measures import Measure, measured

MAX_POINTS = 201
# Unless told otherwise, a side has the first count of points, or fewer to stay within USUAL_WORK.
POINTS_ON_A_LINE, POINTS_ON_A_MAP, FEWEST_POINTS = 41, 19, 7
USUAL_WORK = 40_000
HEADROOM = 10  # The axis ends at this many times the first error.
_BEST = "★"
_GROWS, _DIVERGES = 5, 6  # The last two bands of a map.


class _Swept(NamedTuple):
    """A run, and the parameters that vary for it."""

    key: str
    styled: StyledRun
    varied: list[Parameter]


@dataclass(frozen=True, kw_only=True)
class Sweep(Chart):
    """The final error against an option, or against two as a map. A click takes that value."""

    name = "sweep"
    shows_other_settings = True

    over: tuple[str, ...] = ()
    """One or two knobs or options. By default the first that there is, such as the step."""
    measure: Measure | None = None
    left: float | None = None
    right: float | None = None
    x: Scale | None = None
    y: Scale | None = None
    points: int | None = None
    """How many values to try along each side."""

    def __post_init__(self) -> None:
        check_count("points", self.points, 2, MAX_POINTS)
        if len(self.over) > 2 or len(set(self.over)) < len(self.over):
            raise LabError("over names one option or two different ones, as in over=step,momentum")

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        outcome, experiment = scene.outcome, scene.outcome.experiment
        if not isinstance(experiment, Experiment):
            raise LabError("a sweep makes runs of its own; use python -m lab run --chart sweep")
        measure = Convergence(measure=self.measure).measure_for(scene.problem)
        measured(runs[0].run, measure)  # Refuses a measure that the problem cannot know.
        chosen = self._runs_to_sweep(experiment, scene, runs)
        varied = chosen[0].varied
        axes = [self._axis(varied[0], self.left, self.right, self.x)]
        if len(varied) == 2:
            axes.append(self._axis(varied[1], self.low, self.high, self.y))
        sides = self._sides(chosen, axes, outcome)
        results: list[Errors] = []

        def draft() -> Frames | None:
            latest = ERRORS_DRAFT.take()
            so_far = [*results, latest] if latest else results
            if not any(np.isfinite(errors.first).any() for errors in so_far):
                return None
            plot = self._plot(measure, axes, sides, chosen[: len(so_far)], so_far, is_draft=True)
            return lambda t: plot

        with FRAMES_DRAFT.offered(draft):
            for each, portion in zip(chosen, portions([1] * len(chosen)), strict=True):
                with part_of_work(*portion):
                    results.append(sweep(experiment, outcome, each.key, sides, measure))
        plot = self._plot(measure, axes, sides, chosen, results, is_draft=False)
        drawn = [each.styled.run for each in chosen]
        plot.legend.extend(not_shown(pen for run, pen, _ in runs if run not in drawn))
        return lambda t: plot

    def _plot(
        self,
        measure: Measure,
        axes: list[Axis],
        sides: list[Side],
        chosen: list[_Swept],
        results: list[Errors],
        *,
        is_draft: bool,
    ) -> Plot:
        """The curves or the map. A draft names no best point, and none that cannot run."""
        title = f"final {TITLES[measure]}"
        click = _click(chosen[0].key, sides, axes)
        if len(sides) == 2:
            title = f"{chosen[0].styled.label}: {title}"
            plot = _map(title, axes, sides, results[0], click, is_draft=is_draft)
            if not is_draft:
                _add_best_and_refused(plot, sides, results[0])
            _add_present_point(plot, axes[0], chosen[0])
            return plot
        y = _error_axis(results, log=self.y != "linear").with_limits(self.low, self.high)
        plot = Plot(title, axes[0], y, [], click=click)
        for each, errors in reversed(list(zip(chosen, results, strict=True))):
            _add_curve(plot, sides[0], each, errors, measure)
        if not is_draft:
            _add_best_and_legend(plot, sides, chosen, results)
        return plot

    def _runs_to_sweep(
        self, experiment: Experiment, scene: Scene, runs: list[StyledRun]
    ) -> list[_Swept]:
        """The runs that have the parameters, the front one first. A map has room for only one."""
        front = front_run(runs)
        ordered = [front, *(each for each in runs if each is not front)]
        known = [parameters(experiment, scene.outcome, scene.key_of(each)) for each in ordered]
        names = self.over or [next(name for name, it in known[0].items() if it.usual_range)]
        having = [
            _Swept(scene.key_of(styled), styled, [own[name] for name in names])
            for styled, own in zip(ordered, known, strict=True)
            if all(name in own for name in names)
        ]
        if not having:
            for name in names:
                find_parameter(name, known[0])
        if len(names) == 1:
            # "mu" may be one method's own option, and for another the problem's.
            owner = min((each.varied[0].owner for each in having), key=lambda it: it != "method")
            return [each for each in having if each.varied[0].owner == owner]
        return having[:1]

    def _axis(
        self, parameter: Parameter, low: float | None, high: float | None, scale: Scale | None
    ) -> Axis:
        name, usual = parameter.name, parameter.usual_range
        if usual:
            low, high = usual.low if low is None else low, usual.high if high is None else high
        if low is None or high is None:
            raise LabError(f"{name} has no usual range; give left and right, or low and high")
        if low >= high:
            raise LabError(f"the range of {name} must rise, not go from {low:g} to {high:g}")
        if scale == "log" and low <= 0:
            raise LabError(f"a log scale needs {name} above 0, and its range starts at {low:g}")
        log = scale == "log" if scale else bool(usual and usual.log and low > 0)
        if parameter.whole and log:
            low = max(low, 1)
        return Axis(low, high, name, log, parameter.whole)

    def _sides(self, chosen: list[_Swept], axes: list[Axis], outcome: Outcome) -> list[Side]:
        """The values to try. Raises LabError if they would take too much work."""
        one_point = sum(work_of(each.styled.run, outcome.steps) for each in chosen)
        affordable = int((USUAL_WORK / one_point) ** (1 / len(axes)))
        usual = POINTS_ON_A_LINE if len(axes) == 1 else POINTS_ON_A_MAP
        count = self.points or max(min(usual, affordable), FEWEST_POINTS)
        sides = [
            Side(parameter.owner, parameter.name, _values(parameter, axis, count))
            for parameter, axis in zip(chosen[0].varied, axes, strict=True)
        ]
        work = one_point * math.prod(len(side.values) for side in sides)
        check_work(work, outcome.limits)
        return sides


def _values(parameter: Parameter, axis: Axis, count: int) -> tuple[float, ...]:
    """About `count` values spread along an axis. They are short, since a click takes one."""
    even = axis.at(np.linspace(0, 1, count))
    if parameter.stops:
        values = [stop for stop in parameter.stops if axis.low <= stop <= axis.high]
        if len(values) > count:
            values = [values[index] for index in _nearest(axis, values, even)]
    elif parameter.whole:
        values = [float(round(value)) for value in even if axis.low <= round(value) <= axis.high]
    else:
        # Enough digits to stay within a hundredth of the gap to the next value.
        digits = np.ceil(np.log10(100 * np.abs(even) / np.gradient(even) + 1)).clip(3, 17)
        values = [float(f"{v:.{int(n)}g}") for v, n in zip(even, digits, strict=True)]
        values = [min(max(value, axis.low), axis.high) for value in values]
    if not values:
        raise LabError(f"{parameter.name} has no value from {axis.low:g} to {axis.high:g}")
    return tuple(sorted(set(values)))


def _nearest(axis: Axis, values: Sequence[float], wanted: ArrayLike) -> NDArray[np.intp]:
    """For each wanted number, the index of the rising value that lies nearest on the axis."""
    places = axis.place(values)
    return np.searchsorted((places[1:] + places[:-1]) / 2, axis.place(wanted))


def _click(key: str, sides: list[Side], axes: list[Axis]) -> Click:
    """The click that takes the nearest values tried, and so can take the best exactly."""
    borders = []
    for side, axis in zip(sides, axes, strict=True):
        places = axis.place(side.values)
        borders.append(axis.at((places[1:] + places[:-1]) / 2).tolist())

    def click(x: float, y: float) -> str:
        taken = [
            (side.owner, side.name, side.values[bisect(between, at)])
            for side, between, at in zip(sides, borders, (x, y), strict=False)
        ]
        if all(owner == "knob" for owner, _, _ in taken):
            (_, x_knob, across), (_, y_knob, up) = taken[0], taken[-1]  # A lone knob is both.
            return f"@screen.set_knobs({x_knob!r},{across!r},{y_knob!r},{up!r})"
        return f"@screen.set_options({key!r},{taken!r})"

    return click


def _error_axis(results: list[Errors], log: bool) -> Axis:
    """An axis for the last errors. Runs that grow must not flatten the rest."""
    headroom = HEADROOM if log else 2
    in_view = [np.minimum(errors.last, headroom * errors.first) for errors in results]
    return Axis.around(in_view, log=log)


def _add_curve(plot: Plot, side: Side, swept: _Swept, errors: Errors, measure: Measure) -> None:
    """Add a run's curve, an arrow at the top wherever it diverges, and its present point."""
    run, pen, label = swept.styled
    x, diverged = np.array(side.values), np.isinf(errors.last)
    y = np.where(diverged, np.nan, np.maximum(errors.last, 0))
    plot.layers.append(Curve(x, y, Pen(pen.colour), name=label))  # The marker means the present.
    plot.layers.append(Dots(x[diverged], np.full(diverged.sum(), np.inf), pen, pinned=True))
    if (present := swept.varied[0].present) is not None:
        error = np.inf if run.status == "diverged" else measured(run, measure)[-1]
        plot.layers.extend(
            dots_with_side_arrows(np.array([present]), np.array([error]), plot.x, pen, "")
        )


def _add_best_and_legend(
    plot: Plot, sides: list[Side], chosen: list[_Swept], results: list[Errors]
) -> None:
    """Mark the best point of the front run, and explain the arrows and the gaps."""
    if best := _best(sides, results[0]):
        (x,), error = best
        whose = f" for {chosen[0].styled.label}" if len(chosen) > 1 else ""
        _mark_best(plot, x, error, f"best{whose} {x:.6g}: {format_number(error)}", "good")
    if any(np.isinf(errors.last).any() for errors in results):
        plot.legend.append(legend_entry("↑", "text", "diverges"))
    if any(np.isnan(errors.last).any() for errors in results):
        plot.legend.append(legend_entry("", "muted", "gap: cannot run"))


def _best(sides: list[Side], errors: Errors) -> tuple[list[float], float] | None:
    """The values with the least last error, and that error. None if no run ended."""
    if not np.isfinite(errors.last).any():
        return None
    indices = np.unravel_index(np.nanargmin(errors.last), errors.last.shape)
    values = [side.values[index] for side, index in zip(sides, indices, strict=True)]
    return values, float(errors.last[indices])


def _mark_best(plot: Plot, x: float, y: float, meaning: str, style: str) -> None:
    """Add the star, below the present points, which must stay in sight."""
    at = max((i + 1 for i, it in enumerate(plot.layers) if not isinstance(it, Dots)), default=0)
    plot.layers.insert(at, Dots(x, y, Pen(style, _BEST), pinned=True, name="best"))
    plot.legend.append(legend_entry(_BEST, style, meaning))


def _map(
    title: str, axes: list[Axis], sides: list[Side], errors: Errors, click: Click, *, is_draft: bool
) -> Plot:
    """A heat map with a tile for each run."""
    x, y = axes
    edges = _edges(errors)
    tiles = np.searchsorted(edges[:-1], errors.last)
    tiles[errors.last > errors.first] = _GROWS
    tiles[~np.isfinite(errors.last)] = _DIVERGES
    if is_draft:
        tiles[np.isnan(errors.last)] = NOT_YET

    def tiles_at(across: Vector, up: Vector) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        rows = _nearest(y, sides[1].values, up)[:, np.newaxis]
        return _nearest(x, sides[0].values, across), rows

    quantity = Quantity("error", x.label, y.label, lambda *at: errors.last[tiles_at(*at)])
    heat = Heat(lambda *at: tiles[tiles_at(*at)], quantity)
    plot = Plot(title, replace(x, label=f"{y.label} ↑  {x.label} →"), y, [heat], click=click)
    plot.legend.append(colour_scale([format_number(edge, 2) for edge in edges]))
    for band, meaning in ((_DIVERGES, " diverges"), (_GROWS, " grows")):  # The last may be cut.
        if (tiles[~np.isnan(errors.last)] == band).any():
            plot.legend.append([swatch(band), Span(meaning, "muted")])
    return plot


def _add_best_and_refused(plot: Plot, sides: list[Side], errors: Errors) -> None:
    """Mark a map's best point, and those that cannot run."""
    if best := _best(sides, errors):
        (across, up), error = best
        meaning = f"best {across:.6g}, {up:.6g}: {format_number(error)}"
        _mark_best(plot, across, up, meaning, "text bold")
    columns, rows = np.nonzero(np.isnan(errors.last))
    if len(columns):
        places = np.take(sides[0].values, columns), np.take(sides[1].values, rows)
        refused = Dots(*places, Pen("text", "×"), name="cannot run")
        plot.layers.append(refused)
        plot.legend.append(refused.legend_entry())


def _add_present_point(plot: Plot, x: Axis, swept: _Swept) -> None:
    present = np.array([[each.present] for each in swept.varied], dtype=float)
    if not np.isnan(present).any():
        pen = Pen("text bold", swept.styled.pen.marker)
        plot.layers.extend(dots_with_side_arrows(present[0], present[1], x, pen, "present"))


def _edges(errors: Errors) -> list[float]:
    """The upper edges of the five bands in which the error falls, even on a log scale."""
    start = max(float(np.nanmax(errors.first)), 1e-300)
    least = float(errors.last[errors.last > 0].min(initial=start))
    inner = np.geomspace(least, start, _GROWS + 1)[1:-1]
    digits = 0 if start > 1e3 * least else 1
    return [*(min(float(f"{edge:.{digits}e}"), start) for edge in inner), start]
