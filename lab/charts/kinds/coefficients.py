"""A method's own numbers over time: its steps, its momenta, and what they do to rounding."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lab.algorithms import Run
from lab.charts.chart import Chart, Frames, Scale
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Layer, Plot, Rule, legend_entry
from lab.charts.scene import Scene, StyledRun, front_run
from lab.charts.series import Series, over_time
from lab.errors import LabError
from lab.problems import Problem
from lab.problems.base import Vector
from lab.theory.guarantees import amplification
from lab.theory.measures import as_quadratic, natural_step

_STEPS: dict[str, tuple[str, Callable[[Run], Vector]]] = {
    "step": ("step γ", lambda run: run.step),
    "natural": ("natural step h = γ/(1+m)", natural_step),
    "inverse": ("inverse step 1/γ", lambda run: 1 / run.step),
}


@dataclass(frozen=True, kw_only=True)
class Steps(Chart):
    """The step γ at each t; or the natural step h = γ/(1 + m), or the root 1/γ."""

    name = "steps"

    show: Literal["step", "natural", "inverse"] = "step"
    scale: Scale = "log"

    @property
    def draws_unfinished_runs(self) -> bool:
        return True

    def check_run(self, run: Run) -> None:
        check_reports_steps(run)

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        title, steps_of = _STEPS[self.show]
        series = [Series(steps_of(run), pen, label) for run, pen, label in runs]
        levels = self._guide_levels(scene.problem)
        guides: list[Layer] = [Rule(y=level, label=label) for label, level in levels.items()]
        y = Axis.around(
            [*(each.values for each in series), *levels.values()], log=self.scale == "log"
        )
        if y.log:
            title += ", log scale"
            y = replace(y, low=y.low / 1.3, high=y.high * 1.3)
        else:
            y = replace(y, low=float(np.minimum(y.low, 0)), high=1.1 * y.high)
        return over_time(Plot(title, scene.time_axis(), y, guides), series)

    def _guide_levels(self, problem: Problem) -> dict[str, float]:
        """The heights of the guide lines that the problem knows, by their labels."""
        if self.show == "inverse":
            ends = {"μ": problem.mu, "L": problem.L}
            return {label: end for label, end in ends.items() if end}
        return {"2/L": 2 / problem.L} if problem.L else {}


@dataclass(frozen=True, kw_only=True)
class Momentum(Chart):
    """The momentum m at each t."""

    name = "momentum"
    compares_problems = True

    @property
    def draws_unfinished_runs(self) -> bool:
        return True

    def check_run(self, run: Run) -> None:
        check_reports_steps(run)

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        series = [Series(_momenta_to_draw(run), pen, label) for run, pen, label in runs]
        y = Axis.around([*(each.values for each in series), [0, 1]])
        return over_time(Plot("momentum m", scene.time_axis(), y, []), series)


@dataclass(frozen=True, kw_only=True)
class Growth(Chart):
    """How far the steps before t, and those after it, can magnify an error."""

    name = "growth"

    def check_run(self, run: Run) -> None:
        if run.polynomial().momentum[1:].any():
            raise LabError("partial products belong to a method without momentum, such as young")

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        run, pen, _ = front_run(runs)
        before, after = amplification(run, as_quadratic(scene.problem))
        series = [Series(before, pen, "steps before t"), Series(after, Pen("sky", "▲"), "after t")]
        legend = [legend_entry(pen.marker, pen.colour, name) for _, pen, name in series]
        y = Axis.around([before, after], log=True)
        title = "max ∏|1 − γλ|, log scale"
        base = Plot(title, scene.time_axis(), y, [Rule(y=1)], legend)
        return over_time(base, series)


def _momenta_to_draw(run: Run) -> Vector:
    """A run's momenta. m₀ multiplies no move, so it is left out if it would stretch the axis."""
    momenta = np.array(run.momentum, dtype=float)
    if len(momenta) > 1 and momenta[0] < min(0, momenta[1:].min()):
        momenta[0] = np.nan
    return momenta


def check_reports_steps(run: Run) -> None:
    """Refuse a run of a solver that has no γ and m."""
    if len(run.step) < run.steps:
        raise LabError(f"{run.method.title} does not report a step and a momentum")
