"""The Lyapunov function that the computer finds, along a run."""

from dataclasses import dataclass, replace

import numpy as np

from lab.algorithms import Run
from lab.algorithms.polynomial import clipped
from lab.charts.chart import Chart, Frames
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Curve, Plot, legend_entry
from lab.charts.scene import Scene, StyledRun, front_run
from lab.charts.series import Series, over_time
from lab.experiment.certificates import check_follows_its_rule, descent_of, lyapunov_function_of
from lab.problems.base import Vector
from lab.theory.measures import measured

_ERROR_PEN = Pen("muted", "○")
_FOOTROOM = 1e8


@dataclass(frozen=True, kw_only=True)
class Certificate(Chart):
    """The computer's Lyapunov function V along a run, between ‖e‖² and the certified rate."""

    name = "certificate"

    def check_run(self, run: Run) -> None:
        check_follows_its_rule(run)
        measured(run, "distance")
        measured(run, "gap")

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        run, pen, label = front_run(runs)
        function = lyapunov_function_of(run)
        if function is None:
            errors = Series(clipped(measured(run, "distance") ** 2), _ERROR_PEN, "‖e‖²")
            return _frames(scene, f"no V of this form: {label}", [errors], [], first_step=0)
        values, squared_errors = descent_of(run)
        # Triple momentum's V bounds its inner point ξ, and not the x that it records.
        error_name = "‖e‖²" if run.method.has_polynomial else "‖ξ − x*‖²"
        series = [Series(squared_errors, _ERROR_PEN, error_name), Series(values, pen, "V")]
        steps = np.arange(len(values))
        promised = values[:1] * function.rate ** (2 * steps)
        guide = Curve(steps + 1, promised, Pen("text"), dashed=True, name="promised")
        title = f"rate {_rate_text(function.rate)}: {label}"
        return _frames(scene, title, series, [guide], first_step=1)


def _rate_text(rate: float) -> str:
    """A rate to four decimals. One that is below 1 is never shown as 1."""
    return f"{rate:.4f}" if rate < 0.99995 else f"1 − {1 - rate:.1g}"


def _frames(
    scene: Scene, title: str, series: list[Series], guides: list[Curve], first_step: int
) -> Frames:
    """The series on a log scale, where each begins at `first_step`."""

    def from_step_zero(values: Vector) -> Vector:
        return np.concatenate([np.full(first_step, np.nan), values])

    legend = [legend_entry(pen.marker, pen.colour, name) for _, pen, name in reversed(series)]
    legend += [guide.legend_entry() for guide in guides]
    y = Axis.around([each.values for each in series], log=True)
    # An error that passes through 0 must not squeeze V, which is the last series.
    least = Axis.around([series[-1].values], log=True).low / _FOOTROOM
    y = replace(y, low=max(y.low, least) / 2, high=2 * y.high)
    shifted = [each._replace(values=from_step_zero(each.values)) for each in series]
    return over_time(Plot(title, scene.time_axis(), y, [*guides], legend), shifted)
