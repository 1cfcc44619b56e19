"""How the error falls."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lab.algorithms import Run
from lab.charts.chart import Chart, Frames
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Curve, Plot, legend_entry
from lab.charts.scene import Scene, StyledRun
from lab.charts.series import Series, of_steady_runs, over_time
from lab.errors import LabError
from lab.experiment.cache import cached_flow
from lab.problems import Problem
from lab.problems.base import Vector
from lab.theory.guarantees import guarantee
from lab.theory.lower_bounds import lower_bound
from lab.theory.measures import Measure, measured

TITLES: dict[Measure, str] = {
    "distance": "distance to x*",
    "gap": "gap f − f*",
    "gradient_norm": "gradient norm",
}
_SCALE_NOTES = {"log": ", log scale", "loglog": ", log-log", "linear": ""}
HEADROOM = 1e12  # A run that overflows must not flatten all the others.
FOOTROOM = 100  # Nor must a guide that falls far below them.


@dataclass(frozen=True, kw_only=True)
class Convergence(Chart):
    """The error at each step, with the theory's bound."""

    name = "convergence"
    compares_problems = True

    measure: Measure | None = None
    scale: Literal["log", "loglog", "linear"] = "log"
    bound: tuple[str, ...] | None = None
    """The runs whose bound to draw, or `none`. By default, that of a lone run."""
    x: Literal["steps", "values", "gradients", "epochs"] = "steps"
    guides: tuple[Literal["lower", "flow", "none"], ...] = ()
    """The lower bound on the worst-case quadratic, and the first run's ODE."""
    right: float | None = None

    @property
    def draws_unfinished_runs(self) -> bool:
        return "flow" not in self.guides

    def measure_for(self, problem: Problem) -> Measure:
        """The measure asked for, or else the most telling one that the problem knows."""
        if self.measure is None and problem.solution is None:
            return "gradient_norm" if problem.f_star is None else "gap"
        return self.measure or "distance"

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        measure = self.measure_for(scene.problem)
        x = self._x_axis(scene, runs)
        series = [Series(measured(run, measure), pen, label) for run, pen, label in runs]
        bounds = self._bounds(scene, runs, measure)
        guides = self._guides(scene.problem, runs[0].run, measure, x)
        y = self._y_axis(runs, series, guides)
        if self.scale == "loglog":
            x = replace(x, low=1, log=True)
        base = Plot(TITLES[measure] + _SCALE_NOTES[self.scale], x, y, [*bounds, *guides])
        if len(bounds) == 1:
            base.legend.append(legend_entry("╌╌", bounds[0].pen.colour, "bound"))
        base.legend.extend(guide.legend_entry() for guide in guides)
        if len(bounds) > 1:  # They come last, since a long legend is cut short.
            base.legend.extend(bound.legend_entry() for bound in bounds)
        if self.x == "steps":
            return over_time(base, series)
        return over_time(base, series, [self._x_of(run) for run, _, _ in runs])

    def _x_axis(self, scene: Scene, runs: list[StyledRun]) -> Axis:
        axis = scene.time_axis()
        if self.x != "steps":
            most = max(self._x_of(run)[-1] for run, _, _ in runs)
            if not most and runs[0].run.steps:
                raise LabError(f"{runs[0].label} uses no {self.x}; use x=steps")
            axis = Axis(0, max(float(most), 1), self.x, whole=True)
        return replace(axis, high=self.right or axis.high)

    def _y_axis(self, runs: list[StyledRun], series: list[Series], guides: list[Curve]) -> Axis:
        in_view = [
            np.minimum(values, HEADROOM * values[0]) if run.status == "diverged" else values
            for (run, _, _), (values, _, _) in zip(runs, series, strict=True)
        ]
        if self.scale == "linear":
            in_view = of_steady_runs(runs, in_view)
        least = Axis.around(in_view, log=True).low / FOOTROOM
        in_view += [np.maximum(np.asarray(guide.y), least) for guide in guides]
        axis = Axis.around([*in_view, self.level or []], log=self.scale != "linear")
        return _down_to_a_decade(axis) if axis.log else replace(axis, low=0)

    def _x_of(self, run: Run, length: int | None = None) -> Vector:
        """Where the iterates of a run lie on the x axis: all of them, or the first `length`."""
        if self.x == "steps":
            return np.arange(run.steps + 1 if length is None else length, dtype=float)
        counts = getattr(run, self.x)
        return np.asarray(counts[:length], dtype=float)

    def _guides(self, problem: Problem, first: Run, measure: Measure, x: Axis) -> list[Curve]:
        guides = []
        if "lower" in self.guides:
            if self.x == "values":
                raise LabError("the lower bound counts gradients; use x=steps or x=gradients")
            floor = lower_bound(problem, measure, int(np.clip(x.high, 0, problem.dimension)))
            if floor is None:
                raise LabError("the lower bound belongs to the problem worst-case, from zero")
            guides.append(Curve(np.arange(len(floor)), floor, Pen("muted"), name="lower bound"))
        if "flow" in self.guides:
            error = getattr(cached_flow(first), measure)  # A `Measure` is an attribute's name.
            across = self._x_of(first, len(error))
            guides.append(Curve(across, error, Pen("text"), dashed=True, name="ODE"))
        return guides

    def _bounds(self, scene: Scene, runs: list[StyledRun], measure: Measure) -> list[Curve]:
        """The theory's bound of each run that `bound` chooses, if it has one."""
        if self.bound == ("none",) or (self.bound is None and len(runs) > 1):
            return []
        if self.bound is not None and self.bound != ("all",):
            runs = scene.styled_runs(self.bound)
        curves = []
        for run, pen, label in runs:
            bound = guarantee(run, measure)
            if bound is not None:
                name = "bound" if len(runs) == 1 else f"bound of {label}"
                across = self._x_of(run, len(bound))
                curves.append(Curve(across, bound, pen, dashed=True, name=name))
        return [replace(curve, marked=len(curves) > 1) for curve in curves]


def _down_to_a_decade(axis: Axis) -> Axis:
    """Extend a long log axis to a power of ten, so that the lowest curve has a tick below it."""
    if axis.low < 1e-300 or axis.high < 30 * axis.low:
        return axis
    return replace(axis, low=10.0 ** math.floor(math.log10(axis.low)))
