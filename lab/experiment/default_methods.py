"""The methods that run when none is asked for."""

import math

import numpy as np

from lab.errors import LabError
from lab.experiment.experiment import MethodEntry, numbered
from lab.experiment.spec import format_value
from lab.problems import Problem

USUAL_METHODS = numbered(["gradient-descent", "adaptive-heavy-ball"])
BATCH_METHODS = numbered(["gradient-descent", "heavy-ball:step=0.5/L,momentum=0.5"])
"""They need only gradients. At a steady speed the ball moves by g/L a step."""
SELF_TUNING_METHOD = "plane-search"
TRIAL_LENGTH = 30
_TRIAL_STEPS = [1.0, *(float(f"{digit}e-{power}") for power in range(1, 13) for digit in (5, 2, 1))]
_ROUNDING_SHARE = 1e-12


def default_methods(problem: Problem) -> tuple[MethodEntry, ...]:
    """The usual two, where the problem knows the L and f* that they need.

    Otherwise: a step without momentum and with it, and a method that finds both for itself.
    """
    if problem.L is not None and problem.f_star is not None:
        return USUAL_METHODS
    with np.errstate(all="ignore"):
        steps = (step for step in _TRIAL_STEPS if _descends(problem, step))
        step = 1 / problem.L if problem.L else next(steps, None)
    if step is None:
        return numbered([SELF_TUNING_METHOD])
    option = f"step={format_value(step)}"
    specs = [f"gradient-descent:{option}", f"heavy-ball:{option},momentum=0.5", SELF_TUNING_METHOD]
    return numbered(specs)


def _descends(problem: Problem, step: float) -> bool:
    """Whether each of the first steps of gradient descent gains half of what its slope promises.

    Any step up to 1/L does.
    """
    x = problem.start
    try:
        value = first_value = problem.value(x)
        for _ in range(TRIAL_LENGTH):
            gradient = problem.gradient(x)
            rounding = _ROUNDING_SHARE * (abs(first_value) + abs(value))
            goal = value - step * (gradient @ gradient) / 2 + rounding
            x = x - step * gradient
            value = problem.value(x)
            if not (math.isfinite(value) and value <= goal):
                return False
    except LabError:  # A user's own f may refuse a point outside its domain.
        return False
    return True
