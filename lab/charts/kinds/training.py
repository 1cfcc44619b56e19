"""What people watch while they train: the loss, and the sharpness against its limit."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lab.algorithms import Run
from lab.charts.chart import Chart, Frames, Scale
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.plot import Curve, Plot, legend_entry
from lab.charts.sampling import work_per_value
from lab.charts.scene import Scene, StyledRun
from lab.charts.series import Series, of_steady_runs, over_time
from lab.errors import LabError
from lab.experiment.watching import report_progress
from lab.problems import Quadratic
from lab.problems.base import Vector
from lab.theory.measures import loss
from lab.theory.sharpness import MAX_PRODUCTS, is_rescaled, sharpness, sharpness_limits

Clock = Literal["steps", "epochs"]

# Work is counted as in `sampling`. A gradient of any size has some overhead.
WORK_PER_CURVE = 300_000_000
WORK_PER_CALL = 30_000
MOST_WORK = 5_000_000_000
FEWEST_POINTS, MOST_POINTS = 5, 500
HEADROOM = 10  # A limit sets the axis only up to this many times its own least value.


@dataclass(frozen=True, kw_only=True)
class Loss(Chart):
    """The value of f at each step or epoch. It needs no f*."""

    name = "loss"

    scale: Scale | None = None
    """By default log, if the values are all above 0 and span more than a factor of ten."""
    x: Clock = "steps"

    @property
    def draws_unfinished_runs(self) -> bool:
        return True

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        series = [Series(loss(run), pen, label) for run, pen, label in runs]
        in_view = np.concatenate(of_steady_runs(runs, [each.values for each in series]))
        least, most = np.nanmin(in_view), np.nanmax(in_view)
        if self.scale == "log" and least < 0:
            raise LabError("f falls below 0, which a log scale cannot show; use scale=linear")
        is_log = self.scale == "log" if self.scale else bool(0 < 10 * least < most)
        y = Axis.around([in_view, self.level or []], log=is_log, margin=0.03)
        axis, places = _clock(self.x, scene, runs)
        title = "loss f, log scale" if is_log else "loss f"
        return over_time(Plot(title, axis, y, []), series, places)


@dataclass(frozen=True, kw_only=True)
class Sharpness(Chart):
    """The greatest curvature at each iterate, and dashed the most that the step there can bear."""

    name = "sharpness"

    scale: Scale = "log"
    x: Clock = "steps"

    def check_run(self, run: Run) -> None:
        if not run.steps:
            raise LabError(f"{run.method.title} took no step")
        sharpness_limits(run)

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        series = [Series(_sampled_sharpness(run), pen, label) for run, pen, label in runs]
        limits = [sharpness_limits(run) for run, _, _ in runs]
        axis, places = _clock(self.x, scene, runs)
        guides = []
        for index, (limit, (_, pen, label)) in enumerate(zip(limits, runs, strict=True)):
            across = np.arange(len(limit)) if places is None else places[index][:-1]
            name = "limit" if len(runs) == 1 else f"limit of {label}"
            guides.append(Curve(across, limit, pen, dashed=True, name=name))
        in_view = of_steady_runs(runs, [each.values for each in series])
        # A learning rate near 0 has a limit that would flatten all else.
        in_view += [limit[limit <= HEADROOM * limit.min()] for limit in limits]
        y = Axis.around(in_view, log=self.scale == "log", margin=0.05)
        title = "sharpness"
        if any(is_rescaled(run) for run, _, _ in runs):
            title = "sharpness, rescaled"
        if y.log:
            title += ", log scale"
            y = replace(y, low=y.low / 1.3, high=y.high * 1.3)
        colour = runs[0].pen.colour if len(runs) == 1 else "text"
        base = Plot(title, axis, y, [*guides], [legend_entry("╌╌", colour, "limit")])
        return over_time(base, series, places)


def _clock(x: Clock, scene: Scene, runs: list[StyledRun]) -> tuple[Axis, list[Vector] | None]:
    """The x axis, and each run's places on it unless they are its steps."""
    if x == "steps":
        return scene.time_axis(), None
    places = [run.epochs for run, _, _ in runs]
    return Axis(0, max(float(own[-1]) for own in places) or 1, "epochs"), places


def _sampled_sharpness(run: Run) -> Vector:
    """The sharpness at as many evenly spread steps as the problem's size allows; NaN between."""
    problem = run.problem
    if isinstance(problem, Quadratic) and not is_rescaled(run):
        return np.full(run.steps, sharpness(run, 0))
    per_gradient = work_per_value(problem) + WORK_PER_CALL
    work = 2 * min(problem.dimension, MAX_PRODUCTS) * per_gradient
    if FEWEST_POINTS * work > MOST_WORK:
        raise LabError("the curvature of f is too costly to follow; choose a smaller problem")
    count = min(max(WORK_PER_CURVE // work, FEWEST_POINTS), MOST_POINTS, run.steps)
    values = np.full(run.steps, np.nan)
    for t in np.linspace(0, run.steps - 1, count).round().astype(int):
        report_progress(t / run.steps)
        values[t] = sharpness(run, t)
    return values
