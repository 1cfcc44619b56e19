"""Where on a landscape a run has ended: in a minimum, on a saddle, or on its way."""

import numpy as np

from lab.algorithms import Run
from lab.problems.surfaces import Landscape
from lab.text.spans import format_number

MAX_LISTED_VARIABLES = 6
NEAR = 1e-6  # To a point with no slope, in x's own units or as a share of its size.
FLAT_SHARE = 1e-8  # Of the greatest curvature.


def place_remarks(run: Run) -> list[str]:
    """The last point of a run on a landscape, f there, and what kind of place that is."""
    problem = run.problem
    if not isinstance(problem, Landscape) or run.status == "diverged":
        return []
    from lab.experiment.typed_problem import point_in_words

    remark = f"it ends with f = {format_number(run.reading.value, 6)}"
    if problem.dimension <= MAX_LISTED_VARIABLES:
        remark += f" at {point_in_words(problem.variables, run.x)}"
    kind = _kind_of_place(problem, run)
    return [f"{remark}, {kind}" if kind else remark]


def _kind_of_place(problem: Landscape, run: Run) -> str:
    """What the second derivatives say of the run's end, or "" if they cannot tell."""
    curvatures = problem.curvatures_at(run.x)
    least, greatest = np.abs(curvatures).min(), np.abs(curvatures).max()
    near = NEAR * max(1.0, float(np.abs(run.x).max()))
    # ‖g‖/least bounds Newton's step, which says how far it is to a point with no slope.
    if not (least > FLAT_SHARE * greatest and run.gradient_norm[-1] <= near * least):
        return ""
    # Where f is flat to second order, as x³ is at 0, the curvature changes as x moves that far.
    with np.errstate(all="ignore"):
        newton = np.linalg.solve(problem.hessian_at(run.x), run.reading.gradient)
    if not np.allclose(problem.curvatures_at(run.x - newton), curvatures, rtol=0.01, atol=0):
        return ""
    if curvatures[0] < 0:
        return "a local maximum" if curvatures[-1] < 0 else "a saddle"
    if run.distance is not None and run.distance[-1] <= 2 * near:
        return "a global minimum"
    return "a local minimum"
