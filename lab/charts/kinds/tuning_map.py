"""The map of what a fixed step and momentum do on all smooth, strongly convex functions."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lab import theory
from lab.algorithms import Run
from lab.charts.chart import FRAMES_DRAFT, Chart, Frames, Scale, not_shown
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.heatmap import swatch
from lab.charts.drawing.plot import NOT_YET, Heat, Layer, Plot, Quantity, legend_entry
from lab.charts.kinds.fixed_step import Family, family_name, step_axis
from lab.charts.kinds.step_maps import click_on_map, longest_stable_step, points_over_heat
from lab.charts.scene import Scene, StyledRun, front_run
from lab.errors import LabError
from lab.experiment.certificates import rule_of, standing_of, strongly_convex_class
from lab.experiment.watching import report_progress
from lab.problems.base import Vector
from lab.text.spans import Line, Span
from lab.theory.estimation.constant_rule import ConstantRule
from lab.theory.estimation.tuning_map import Standing, standing

COLUMNS, ROWS = 40, 24  # With these no cell's centre lies on the edge of stability.
MAX_KAPPA = 1e6  # Beyond it the rates are too near 1 for the solver.
_MAX_COEFFICIENT = 1000
_ROUNDING = 1e-9
_BANDS = {Standing.CERTIFIED: 0, Standing.UNKNOWN: 2, Standing.CYCLES: 4, Standing.UNSTABLE: 6}


@dataclass(frozen=True, kw_only=True)
class TuningMap(Chart):
    """Which steps and momenta are certified, cycle or are unstable, beyond quadratics."""

    name = "tuning-map"

    method: Family | None = None
    left: float | None = None
    right: float | None = None
    x: Scale = "linear"
    knobs: tuple[str, ...] = ()
    """The knobs of the step and of the momentum, which a click sets."""

    def check_run(self, run: Run) -> None:
        rule = rule_of(run)
        if not (_lies_on_map(rule, False) or _lies_on_map(rule, True)):
            raise LabError(f"{run.method.name} is neither a heavy ball nor Nesterov's method")

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        mu, L = strongly_convex_class(scene.problem)
        if MAX_KAPPA * mu < L:
            raise LabError(f"this map needs κ ≤ {MAX_KAPPA:,.0f}")
        looks_ahead = front_run(runs).run.form.looks_ahead
        if self.method:
            looks_ahead = self.method == "nesterov"
        right = self.right or longest_stable_step(looks_ahead) / L
        x = step_axis(self.left, right, self.x, "m ↑  γ →")
        y = Axis(0, 1).with_limits(self.low, self.high)
        points: list[Layer] = []
        on_map = [each for each in runs if _lies_on_map(rule_of(each.run), looks_ahead)]
        for each in sorted(on_map, key=lambda each: not each.pen.is_dimmed):
            rule = rule_of(each.run)
            points += points_over_heat(np.array([rule.step / L]), rule.momentum, x, each)
        # A cell shows only its centre, so each run's own point is judged too.
        verdicts = [
            legend_entry(pen.marker, pen.colour, standing_of(run)) for run, pen, _ in on_map
        ]
        drawn = [each.run for each in on_map]
        verdicts += not_shown(pen for run, pen, _ in runs if run not in drawn)
        title = f"{family_name(looks_ahead)} at κ = {L / mu:.4g}"
        click = click_on_map(scene, self.knobs, on_map)
        grid = np.full((ROWS, COLUMNS), NOT_YET)

        def map_so_far() -> Frames:
            heat = _heat(grid.copy(), x, y, mu, L, looks_ahead)
            plot = Plot(title, x, y, [heat, *points], [*_swatches(grid), *verdicts], click=click)
            return lambda t: plot

        with FRAMES_DRAFT.offered(map_so_far):
            _fill_in(grid, x, y, mu, L, looks_ahead)
        return map_so_far()


def _swatches(grid: NDArray[np.intp]) -> list[Line]:
    """The legend's entry for each standing that the grid holds."""
    return [
        [swatch(band), Span(f" {kind.name.lower()}", "muted")]
        for kind, band in _BANDS.items()
        if kind in grid
    ]


def _lies_on_map(rule: ConstantRule, looks_ahead: bool) -> bool:
    """Whether a rule is of this family. Without momentum it is of both."""
    return math.isclose(rule.look_ahead, rule.momentum if looks_ahead else 0, abs_tol=1e-7)


def _fill_in(
    grid: NDArray[np.intp], x: Axis, y: Axis, mu: float, L: float, looks_ahead: bool
) -> None:
    """Give each cell of a grid over the two axes the standing at its centre."""
    steps = L * x.at((np.arange(COLUMNS) + 0.5) / COLUMNS)
    momenta = y.at((np.arange(ROWS) + 0.5) / ROWS)
    if np.abs([*steps, *momenta]).max() > _MAX_COEFFICIENT:
        raise LabError(f"the axes of this map must keep γL and m within ±{_MAX_COEFFICIENT}")
    # Rounded, so that problems with the same κ share their rows.
    q, *row_steps = (float(f"{number:.12g}") for number in (mu / L, *steps))
    for index, momentum in enumerate(momenta.tolist()):
        report_progress(index / ROWS)
        grid[index] = _row(q, tuple(row_steps), momentum, looks_ahead)


def _heat(grid: NDArray[np.intp], x: Axis, y: Axis, mu: float, L: float, looks_ahead: bool) -> Heat:
    """The grid as a layer. What is unstable needs no grid, also where an axis is drawn longer."""

    def standings(across: Vector, up: Vector) -> NDArray[np.intp]:
        radii = theory.asymptotic_rate(across, up[:, np.newaxis], mu, L, looks_ahead=looks_ahead)
        of_cells = grid[np.ix_(_cells(y, up, ROWS), _cells(x, across, COLUMNS))]
        return np.where(radii > 1 + _ROUNDING, Standing.UNSTABLE, of_cells)

    bands = np.array([*(_BANDS[kind] for kind in Standing), NOT_YET])  # That is −1, the last.
    quantity = Quantity("standing", "γ", "m", lambda *point: standings(*point).astype(float))
    return Heat(lambda across, up: bands[standings(across, up)], quantity, whole_cells=True)


@lru_cache(maxsize=32 * ROWS)  # By rows, so that a map that was dropped goes on where it stopped.
def _row(q: float, steps: tuple[float, ...], momentum: float, looks_ahead: bool) -> list[Standing]:
    look_ahead = momentum if looks_ahead else 0.0
    return [standing(ConstantRule(step, momentum, look_ahead, step), q) for step in steps]


def _cells(axis: Axis, values: Vector, count: int) -> NDArray[np.intp]:
    """The cell of each value, on an axis that is cut into so many."""
    return (axis.place(values) * count).astype(np.intp).clip(0, count - 1)
