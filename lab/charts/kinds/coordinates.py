"""The iterate itself: all its coordinates at one step, or one of them over time."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from lab.algorithms import Run
from lab.charts.chart import Chart, Frames
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Curve, Dots, Layer, Plot, Rule, segments
from lab.charts.scene import Scene, StyledRun
from lab.charts.series import MAX_REACH, Series, of_steady_runs, over_time
from lab.errors import check_count
from lab.experiment.cache import cached_flow
from lab.problems.base import Vector
from lab.problems.preconditioning import in_original_variables
from lab.problems.surfaces import Landscape
from lab.text.spans import subscript
from lab.theory.measures import iterates

MAX_STEMS = 60
ROUNDING = 1e-13  # A smaller share of the axis is drawn as zero.


@dataclass(frozen=True, kw_only=True)
class Coordinates(Chart):
    """Each coordinate of the iterate beside that of x*; or one coordinate over time."""

    name = "coordinates"

    index: int | None = None
    """The coordinate to follow over time, from 1. In one dimension there is no choice."""
    guides: tuple[Literal["flow", "none"], ...] = ()
    right: int | None = None
    """The last coordinate to show."""

    @property
    def draws_unfinished_runs(self) -> bool:
        return bool(self.index) and "flow" not in self.guides

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        d = scene.problem.dimension
        check_count("index", self.index, 1, d)
        check_count("right", self.right, 1)
        if self.index or d == 1:
            return self._one_over_time(scene, runs, (self.index or 1) - 1)
        return self._all_at_one_step(scene, runs, min(self.right or d, d))

    def _one_over_time(self, scene: Scene, runs: list[StyledRun], i: int) -> Frames:
        series = [Series(_points(run)[:, i], pen, label) for run, pen, label in runs]
        in_view = of_steady_runs(runs, [each.values for each in series])
        solution = _solution(scene)
        guides: list[Layer] = []
        legend = []
        if solution is not None:
            guides.append(Rule(y=solution[i], label="x*"))
            in_view.append(solution[[i]])
        if "flow" in self.guides:
            flow = in_original_variables(scene.problem, cached_flow(runs[0].run).path)[:, i]
            curve = Curve(np.arange(len(flow)), flow, Pen("text"), dashed=True, name="ODE")
            guides.append(curve)
            legend.append(curve.legend_entry())
            in_view.append(flow)
        title = f"x{subscript(i + 1)} over time"
        y = _value_axis(scene, in_view)
        return over_time(Plot(title, scene.time_axis(), y, guides, legend), series)

    def _all_at_one_step(self, scene: Scene, runs: list[StyledRun], count: int) -> Frames:
        problem = scene.problem
        places = np.arange(1.0, count + 1)
        paths = [_points(run)[:, :count] for run, _, _ in runs]
        in_view = [*of_steady_runs(runs, paths), np.zeros(1)]
        guides = []
        if (solution := _solution(scene)) is not None:
            solution = solution[:count]
            guides.append(Curve(places, solution, Pen("muted"), dashed=True, name="x*"))
            in_view.append(solution)
        x = Axis(0, count + 1, "coordinate", whole=True)
        y = _value_axis(scene, in_view)
        legend = [guide.legend_entry() for guide in guides]
        gains_one_a_step = problem.name == "worst-case" and not problem.start.any()

        def frame(t: int) -> Plot:
            lines: list[Layer] = list(guides)
            dots: list[Layer] = []
            if gains_one_a_step:
                lines.append(Rule(x=t + 0.5, label="out of reach"))
            for (_, pen, label), path in zip(runs, paths, strict=True):
                point = path[min(t, len(path) - 1)]
                if count > MAX_STEMS:
                    lines.append(Curve(places, point, pen, name=label))
                    continue
                if len(runs) == 1:
                    lines.append(segments(places, 0, places, point, Pen(pen.colour)))
                zero = np.abs(point) <= ROUNDING * (y.high - y.low)
                dots.append(Dots(places[zero], point[zero], Pen(pen.colour, "·"), name=label))
                dots.append(Dots(places[~zero], point[~zero], pen, pinned=True, name=label))
            return Plot("coordinates of x", x, y, lines + dots, legend)

        return frame


def _points(run: Run) -> Vector:
    """A run's iterates, in the user's own variables."""
    return in_original_variables(run.problem, iterates(run))


def _solution(scene: Scene) -> Vector | None:
    """x*, in the user's own variables. None where a run may as well go to another."""
    if isinstance(scene.problem, Landscape) and len(scene.problem.minimisers) > 1:
        return None
    solution = scene.problem.solution
    return None if solution is None else in_original_variables(scene.problem, solution)


def _value_axis(scene: Scene, in_view: list[Vector]) -> Axis:
    """The axis that holds these values, as far as they stay within reach of x*."""
    start, solution = in_original_variables(scene.problem, scene.problem.start), _solution(scene)
    if solution is not None:
        reach = MAX_REACH * np.abs(start - solution).max()
        in_view = [
            values.clip(solution.min() - reach, solution.max() + reach) for values in in_view
        ]
    return Axis.around(in_view)
