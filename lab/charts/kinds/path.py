"""The path of the iterates over the contours of f."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lab.charts.chart import Chart, Frames
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import (
    Click,
    Contours,
    Curve,
    Dots,
    Layer,
    Plot,
    legend_entry,
)
from lab.charts.kinds.graph import graph_frames
from lab.charts.sampling import interpolated, nodes_for, value_or_nan
from lab.charts.scene import Scene, StyledRun
from lab.charts.series import MAX_REACH, of_steady_runs
from lab.errors import LabError
from lab.experiment.cache import cached_flow
from lab.problems import Preconditioned, Problem, Quadratic
from lab.problems.base import Vector
from lab.problems.surfaces import Landscape
from lab.theory.measures import extreme_eigenvectors, flies_off, iterates, spectrum

LEVELS = (0.1, 1.0, 4.0)  # Of a smooth function's contours, as shares of the gap at the start.
SHARES_BELOW = (0.02, 0.1, 0.25, 0.5, 0.75)  # Of the picture, below each contour of a landscape.


class _Projection(NamedTuple):
    """The plane that a path is seen in."""

    title: str
    label: str
    project: Callable[[Vector], Vector]
    centre: Vector
    contours: Layer
    minimisers: Vector | None = None
    """All that there are, as rows, where the centre need not be the only one."""


@dataclass(frozen=True, kw_only=True)
class Path(Chart):
    """The iterates over the contours of f; past two dimensions, in the plane of μ and L."""

    name = "path"
    leaves_a_trail = True

    same_scale: bool = True
    guides: tuple[Literal["flow", "none"], ...] = ()

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        problem = scene.problem
        if problem.dimension == 1:
            return graph_frames(problem, runs)
        if isinstance(problem, Quadratic):
            view = _project_quadratic(problem)
        elif isinstance(problem, Landscape):
            view = _project_landscape(problem, runs)
        else:
            view = _project_smooth(problem, runs)
        paths = [view.project(iterates(run)) for run, _, _ in runs]
        flows = [view.project(cached_flow(runs[0].run).path)] if "flow" in self.guides else []
        start = paths[0][0]
        x, y = _axes(view, start, [*of_steady_runs(runs, paths), *flows])

        landmarks = [Dots(start[0], start[1], Pen("text", "○"), name="start")]
        if problem.solution is not None:
            across, up = view.centre if view.minimisers is None else view.minimisers.T
            landmarks.insert(0, Dots(across, up, Pen("text", "+"), name="x*"))
        guides = [_curve(flow, Pen("text"), dashed=True, name="ODE") for flow in flows]
        legend = [dots.legend_entry() for dots in landmarks]
        legend += [guide.legend_entry() for guide in guides]

        drawn = list(zip(runs, paths, strict=True))
        steady = [(each, path) for each, path in drawn if not flies_off(each.run)]
        if steady:
            # Those that fly off go underneath, and end as they leave: they would scribble over all.
            flying = [
                (each, _until_gone(path, x, y)) for each, path in drawn if flies_off(each.run)
            ]
            drawn = flying + steady
            legend += [
                legend_entry(pen.marker, pen.colour, "flies off") for (_, pen, _), _ in flying
            ]
        same_scale = self.same_scale and problem.dimension == 2

        def frame(t: int) -> Plot:
            lines: list[Layer] = [view.contours, *guides]
            heads: list[Layer] = [*landmarks]
            for (run, pen, label), path in drawn:
                so_far = path[: t + 1]
                lines.append(_curve(so_far, pen, name=label))
                was_cut_short = len(path) <= run.steps
                if t < len(path) or not was_cut_short:
                    heads.append(Dots(so_far[-1, 0], so_far[-1, 1], pen))
            return Plot(view.title, x, y, lines + heads, legend, same_scale, _move_start(x, y))

        return frame


def _move_start(x: Axis, y: Axis) -> Click:
    """The click that puts the start at a point, rounded to what the picture can tell apart."""
    x_places, y_places = (2 - math.floor(math.log10(axis.length)) for axis in (x, y))
    return lambda across, up: f"@screen.move_start({round(across, x_places)},{round(up, y_places)})"


def _axes(view: _Projection, start: Vector, paths: list[Vector]) -> tuple[Axis, Axis]:
    """The axes that hold the centre, and the paths as far as they stay within reach of it."""
    reach = MAX_REACH * float(np.linalg.norm(start - view.centre))
    points = np.vstack([view.centre, *paths])
    if view.minimisers is not None:
        reach = max(reach, MAX_REACH)  # From beside a hilltop, a run goes much further than that.
    points = points.clip(view.centre - reach, view.centre + reach)
    across, up = (points if view.minimisers is None else np.vstack([points, view.minimisers])).T
    return Axis.around([across], view.label, margin=0.1), Axis.around([up], margin=0.15)


def _until_gone(path: Vector, x: Axis, y: Axis) -> Vector:
    """A path up to the step that takes it out of view for good."""
    inside = np.all((path >= (x.low, y.low)) & (path <= (x.high, y.high)), axis=1)
    return path[: np.flatnonzero(inside).max(initial=0) + 2]


def _project_quadratic(problem: Quadratic) -> _Projection:
    """Its own plane in two dimensions, or else that of the eigenvectors of μ and L."""
    eigenvalues, solution = spectrum(problem), problem.solution
    basis = extreme_eigenvectors(problem)
    rings = _ellipses(np.sort(eigenvalues)[[0, -1]], basis @ (problem.start - solution))
    if problem.dimension == 2:
        plane = _own_plane(solution, _curve(rings @ basis + solution, Pen("faint")))
        if isinstance(problem, Preconditioned):
            return plane._replace(title="path in the plane of y")
        return plane
    return _Projection(
        "path, e along L against μ",
        "along μ",
        lambda points: (points - solution) @ basis.T,
        np.zeros(2),
        _curve(rings, Pen("faint")),
    )


def _project_smooth(problem: Problem, runs: list[StyledRun]) -> _Projection:
    """The own plane of a function of two variables, with contours from its values."""
    if problem.dimension > 2:
        raise LabError(f"a path needs a quadratic or two dimensions; give {problem.name} d=2")
    nodes = nodes_for(problem)
    # Where x* is unknown, the best end of a run stands in, to frame the picture.
    best = min((run for run, _, _ in runs), key=lambda run: run.reading.value).x
    centre = best if problem.solution is None else problem.solution
    least = problem.value(centre)
    levels = abs(problem.value(problem.start) - least) * np.array(LEVELS)
    gap_at = np.vectorize(lambda a, b: value_or_nan(problem, a, b) - least, otypes=[float])
    gap = interpolated(gap_at, nodes)
    return _own_plane(centre, Contours(lambda x, y: np.searchsorted(levels, gap(x, y)), "faint"))


def _project_landscape(problem: Landscape, runs: list[StyledRun]) -> _Projection:
    """The own plane, with contours that are spread over whatever part of it is in view."""
    if problem.dimension > 2:
        raise LabError(f"a path needs a quadratic or two variables, not {problem.dimension}")
    ends = [run.x for run, _, _ in runs if not flies_off(run)]
    centre = max(ends, key=lambda x: math.dist(x, problem.start), default=problem.start)

    def bands(x: Vector, y: Vector) -> NDArray[np.intp]:
        heights = problem.heights(np.array(np.meshgrid(x, y)))
        finite = heights[np.isfinite(heights)]
        levels = np.quantile(finite, SHARES_BELOW) if finite.size else finite
        # NaN sorts after infinity, so the edge of f's domain is drawn too.
        return np.searchsorted([*levels, np.inf], heights)

    minimisers = np.reshape(problem.minimisers, (-1, 2))
    plane = _own_plane(centre, Contours(bands, "faint"))
    return plane._replace(label=problem.variables[0], minimisers=minimisers)


def _own_plane(centre: Vector, contours: Layer) -> _Projection:
    return _Projection(
        "path in the plane", "1st coordinate", lambda points: points, centre, contours
    )


def _curve(points: Vector, pen: Pen, *, dashed: bool = False, name: str = "") -> Curve:
    return Curve(points[:, 0], points[:, 1], pen, dashed, name)


def _ellipses(curvatures: Vector, start: Vector) -> Vector:
    """Contours in eigen-coordinates, one of them through the start."""
    # A flat direction has straight contours: a very long ellipse looks the same.
    radii = np.sqrt(curvatures @ start**2 / np.maximum(curvatures, 1e-10 * curvatures.max()))
    angle = np.append(np.linspace(0, 2 * np.pi, 121), np.nan)
    ring = np.column_stack([np.cos(angle), np.sin(angle)]) * radii
    return np.vstack([size * ring for size in (1 / 3, 2 / 3, 1)])
