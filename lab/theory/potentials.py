"""The potentials that prove rates on any smooth convex function.

Bansal and Gupta, Potential-function proofs for gradient methods (2019). Su, Boyd and Candès,
A differential equation for modeling Nesterov's method (2016).
"""

from typing import NamedTuple

import numpy as np

from lab import algorithms
from lab.algorithms import Run
from lab.algorithms.polynomial import HUGE, clipped
from lab.errors import LabError
from lab.problems.base import Vector
from lab.theory.measures import check_never_restarted, iterates, measured


class Potential(NamedTuple):
    """The two terms of a potential at each step, each clipped to 1e300.

    The gap term is NaN at a step whose gap the run did not record, and so is the sum.
    """

    gap_term: Vector
    distance_term: Vector

    def total(self) -> Vector:
        """Their sum."""
        return np.minimum(self.gap_term + self.distance_term, HUGE)


def potential(run: Run) -> Potential:
    """The potential E = weight·Δ + stiffness·‖z − x*‖²/2, with z = x + lead·(x − x_prev).

        method              weight                    stiffness    lead
        gradient descent    t                         1/γ          0
        AGDr                ((t + r − 2)/(r − 1))²    1/γ          (t − 1)/(r − 1)
        Nesterov            1                         1/(γq²)      q − 1

    Here q = (1 + m)/(1 − m). On a smooth convex f with γ ≤ 1/L the first never rises, nor does the
    second for r ≥ 3. The third shrinks by 1 − 1/q a step if also μ ≥ 1/(γq²). By default q = √κ.
    """
    weight, stiffness, lead = _coefficients(run)
    check_never_restarted(run, "the potential")
    measured(run, "distance")  # Refuses a problem that does not know x*.
    with np.errstate(all="ignore"):
        if np.any(lead):
            x = iterates(run)
            z = x + np.reshape(lead, (-1, 1)) * np.diff(x, axis=0, prepend=x[:1])
            distance = np.linalg.norm(z - run.problem.solution, axis=1)
        else:
            distance = measured(run, "distance")
        gap = measured(run, "gap")
        gap_term = np.where(np.isnan(gap), np.nan, clipped(weight * gap))
        return Potential(gap_term, clipped(stiffness * distance**2 / 2))


def _coefficients(run: Run) -> tuple[Vector | float, float, Vector | float]:
    """The weight, the stiffness and the lead of a run's potential."""
    method, t = run.method, np.arange(run.steps + 1.0)
    if not isinstance(method, algorithms.GradientDescent | algorithms.AGDr | algorithms.Nesterov):
        raise LabError(
            f"the potential belongs to gradient-descent, agdr and nesterov, not to {method.name}"
        )
    if not run.steps:
        raise LabError("this run took no step, so it has no potential")
    step, momentum = run.step[0], run.momentum[0]
    if isinstance(method, algorithms.GradientDescent):
        return t, 1 / step, 0.0
    if isinstance(method, algorithms.AGDr):
        return ((t + method.r - 2) / (method.r - 1)) ** 2, 1 / step, (t - 1) / (method.r - 1)
    if not 0 <= momentum < 1:
        raise LabError(f"the potential of nesterov needs 0 ≤ m < 1, not m = {momentum:g}")
    q = (1 + momentum) / (1 - momentum)
    return 1.0, 1 / (step * q**2), q - 1
