"""The iterates on the graph of a function of one variable. The chart `path` draws it."""

import numpy as np

from lab.charts.chart import Frames
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Curve, Dots, Layer, Plot
from lab.charts.sampling import value_or_nan
from lab.charts.scene import StyledRun
from lab.charts.series import MAX_REACH, of_steady_runs
from lab.problems import Preconditioned, Problem
from lab.problems.base import Vector
from lab.problems.surfaces import Landscape
from lab.theory.measures import flies_off, iterates, loss

SAMPLES = 161


def graph_frames(problem: Problem, runs: list[StyledRun]) -> Frames:
    """The graph of f, with each run's points up to step t on it."""
    paths = [iterates(run)[:, 0] for run, _, _ in runs]
    start = paths[0][:1]
    landmarks = [Dots(start, loss(runs[0].run)[:1], Pen("text", "○"), name="start")]
    in_view = [start, *of_steady_runs(runs, paths)]
    if (solution := problem.solution) is not None:
        landmarks.insert(0, Dots(solution, _values(problem, solution), Pen("text", "+"), name="x*"))
        in_view.append(solution)
    if all(flies_off(run) for run, _, _ in runs):
        centre = start if solution is None else solution
        reach = MAX_REACH * (float(abs(start - centre)[0]) or 1)
        in_view = [points.clip(centre - reach, centre + reach) for points in in_view]

    x = Axis.around(in_view, _variable(problem), margin=0.25)
    across = np.linspace(*x.ends, SAMPLES)
    values = _values(problem, across)
    graph = Curve(across, values, Pen("faint"), name="f")
    y = Axis.around([values], margin=0.05)
    # A long table's record skips some steps, and reading f there would take a pass for each.
    heights = [
        np.where(np.isnan(loss(run)), np.interp(path, across, values, np.nan, np.nan), loss(run))
        for (run, _, _), path in zip(runs, paths, strict=True)
    ]
    legend = [dots.legend_entry() for dots in landmarks]

    def frame(t: int) -> Plot:
        lines: list[Layer] = [graph]
        heads: list[Layer] = [*landmarks]
        for (_, pen, label), path, height in zip(runs, paths, heights, strict=True):
            now = min(t, len(path) - 1)
            lines.append(Curve(path[: now + 1], height[: now + 1], pen, name=label))
            heads.append(Dots(path[now], height[now], pen))
        return Plot("path on the graph of f", x, y, lines + heads, legend)

    return frame


def _variable(problem: Problem) -> str:
    if isinstance(problem, Landscape):
        return problem.variables[0]
    return "y" if isinstance(problem, Preconditioned) else "x"


def _values(problem: Problem, points: Vector) -> Vector:
    """f at each point, and NaN outside its domain."""
    return np.array([value_or_nan(problem, point) for point in points])
