"""The function on which a method has its worst case, with the method's run on it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lab import algorithms
from lab.algorithms import Run
from lab.charts.chart import MEASURE_NAMES, Frames
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Contours, Curve, Dots, Layer, Plot, legend_entry
from lab.charts.kinds.worst_cases import WorstCaseChart
from lab.charts.scene import Scene, StyledRun, front_run
from lab.charts.series import MAX_REACH
from lab.errors import LabError
from lab.experiment.estimates import cached_worst_case, cached_worst_function, class_of
from lab.experiment.watching import part_of_work, report_progress
from lab.problems import Problem
from lab.problems.base import Vector
from lab.text.spans import Line, format_number
from lab.theory.estimation.trace import check_fixed
from lab.theory.measures import iterates, measured

_CURVE_POINTS = 161
_GRID_COLUMNS, _GRID_ROWS = 15, 21
_LEVELS = (0.04, 0.25, 1.0)  # Of the contours, as shares of the highest f on the run.


class _View(NamedTuple):
    """A picture of the function, and where a run lies in it."""

    x: Axis
    y: Axis
    function: Layer
    places: Callable[[Run], Vector]


@dataclass(frozen=True, kw_only=True)
class WorstFunction(WorstCaseChart):
    """A smooth convex function on which a method does worst in N steps, and its run there."""

    name = "worst-function"
    leaves_a_trail = True

    others: bool = False
    """Run the experiment's other methods on it too."""

    def check_run(self, run: Run) -> None:
        if not self.others:  # An adaptive method can run on another's worst function.
            check_fixed(run.method)

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        owner = front_run([each for each in runs if not each.run.method.adaptive] or runs)
        steps = self.step_count(scene)
        question = (owner.run.method, *class_of(scene.problem), steps, self.measure)
        with part_of_work(0, 0.3):
            is_confirmed = cached_worst_case(*question).value is not None
        with part_of_work(0.3, 1):
            function = cached_worst_function(*question)

        others = [each for each in scene.styled_runs() if self.others and each != owner]
        shown = [_rerun(owner, function, steps)]
        omissions = []
        for other in others:
            try:
                shown.append(_rerun(other, function, steps))
            except LabError:
                omissions.append(legend_entry(other.pen.marker, other.pen.colour, "cannot run"))

        view = (_graph if function.dimension == 1 else _plane)(function, shown)
        paths = [(each, view.places(each.run)) for each in reversed(shown)]
        title = f"worst f for {owner.pen.marker}, N = {steps}"
        remarks = []
        if not is_confirmed:
            title = f"a bad f for {owner.pen.marker}, N = {steps}"
            remarks.append("the worst is at least as bad")
        if function.dimension > 2:
            remarks.append(f"{function.dimension}-D: f sliced, run projected")
        key = [legend_entry("", "", remark) for remark in remarks]
        minimiser = Dots(0, 0, Pen("text", "+"), name="x*")

        def frame(t: int) -> Plot:
            lines: list[Layer] = []
            trails: list[Layer] = []
            heads: list[Layer] = []
            for (_, pen, label), path in paths:
                across, up = path[: t + 1].T
                lines.append(Curve(across, up, Pen(pen.colour), name=label))
                trails.append(Dots(across[:-1], up[:-1], Pen(pen.colour, "×")))
                heads.append(Dots(across[-1], up[-1], pen, pinned=True))
            layers = [view.function, *lines, minimiser, *trails, *heads]
            figures = self._figures_at(min(t, steps), shown)
            legend = [*key, *figures, *omissions, minimiser.legend_entry()]
            return Plot(title, view.x, view.y, layers, legend)

        return frame

    def _figures_at(self, t: int, shown: list[StyledRun]) -> list[Line]:
        """Each run's measure at step t, the first after a heading."""
        first, *rest = (
            legend_entry(
                pen.marker, pen.colour, format_number(measured(run, self.measure)[: t + 1][-1])
            )
            for run, pen, _ in shown
        )
        return [legend_entry("", "", f"{MEASURE_NAMES[self.measure]} at {t}: ") + first, *rest]


def _rerun(styled_run: StyledRun, function: Problem, steps: int) -> StyledRun:
    """The same method, with the same pen, on another function."""
    return styled_run._replace(run=algorithms.run(styled_run.run.method, function, steps, tol=0))


def _points_in_view(shown: list[StyledRun]) -> Vector:
    """x* and the iterates, as far as they stay within reach of the first run's."""
    own = iterates(shown[0].run)
    reach = MAX_REACH * np.abs(own).max()
    return np.vstack([0 * own[0], *(iterates(run) for run, _, _ in shown)]).clip(-reach, reach)


def _graph(function: Problem, shown: list[StyledRun]) -> _View:
    """The graph of a function of one variable."""
    x = Axis.around([_points_in_view(shown)], "x", margin=0.12)
    across = np.linspace(*x.ends, _CURVE_POINTS)
    values = np.empty_like(across)
    for index in range(len(across)):
        report_progress()
        values[index] = function.value(across[index : index + 1])
    return _View(
        x,
        Axis.around([values, 0]),
        Curve(across, values, Pen("muted"), name="f"),
        lambda run: np.column_stack([iterates(run), measured(run, "gap")]),
    )


def _plane(function: Problem, shown: list[StyledRun]) -> _View:
    """Contours in the plane of the first two axes, along which the run spreads most."""
    from scipy.interpolate import RectBivariateSpline

    points = _points_in_view(shown)
    x = Axis.around([points[:, 0]], "axis 1", margin=0.1)
    y = Axis.around([points[:, 1]], margin=0.15)
    # The values are found here, away from the screen, which may widen the y axis to fit its ticks.
    across, up = np.linspace(*x.ends, _GRID_COLUMNS), y.at(np.linspace(-0.5, 1.5, _GRID_ROWS))
    axes = np.eye(2, function.dimension)
    values = []
    for height in up:
        report_progress()
        values.append([function.value(np.array([place, height]) @ axes) for place in across])
    highest = measured(shown[0].run, "gap").max()
    spline = RectBivariateSpline(y.place(up), x.place(across), np.array(values) / highest)
    contours = Contours(
        lambda across, up: np.searchsorted(_LEVELS, spline(y.place(up), x.place(across))), "faint"
    )
    return _View(x, y, contours, lambda run: iterates(run)[:, :2])
