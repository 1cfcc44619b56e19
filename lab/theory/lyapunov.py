"""Energies along a run: the Lyapunov function V of HBr, and the oscillator behind it.

Orvieto, An Accelerated Lyapunov Function for Polyak's Heavy-Ball on Convex Quadratics.
"""

import math
from typing import NamedTuple

import numpy as np

from lab import algorithms
from lab.algorithms.polynomial import clipped
from lab.algorithms.result import Run
from lab.errors import LabError
from lab.problems.base import Vector
from lab.theory.measures import as_quadratic, check_never_restarted, errors


class Energy(NamedTuple):
    """The three parts of an energy at each step, each clipped to ±1e300.

    An energy can overflow a few steps before its run does.
    """

    potential: Vector
    kinetic: Vector
    cross: Vector

    def total(self, weight: float = 1.0) -> Vector:
        """Their sum, with the cross term taken `weight` times."""
        with np.errstate(all="ignore"):
            return clipped(self.potential + self.kinetic + weight * self.cross)


def lyapunov(run: Run) -> Energy:
    """The Lyapunov function V at each step of a run of HBr or AGDr.

        Vₜ = 2(t + r − 2)²sΔₜ + ‖uₜ‖² − s(t + r − 2)⟨gₜ, uₜ⟩

    Here uₜ = (t − 1)(xₜ − xₜ₋₁) + (r − 1)eₜ. Under HBr with sL ≤ 4 it is constant for
    r = 2, and falls for r > 2.
    """
    if not isinstance(run.method, algorithms.HBr | algorithms.AGDr):
        raise LabError(f"V belongs to hbr and agdr, not to {run.method.name}")
    check_never_restarted(run, "V")
    r, s = run.method.r, run.method.base_step(run.problem)
    error, t = errors(run), np.arange(run.steps + 1.0)[:, np.newaxis]
    u = (t - 1) * np.diff(error, axis=0, prepend=error[:1]) + (r - 1) * error
    return _energy(run, math.sqrt(s) * (t + r - 2) * error, u, math.sqrt(s))


def oscillator(run: Run) -> tuple[Vector, Vector, float]:
    """Position u, velocity v and time step h of the Störmer–Verlet scheme inside a run.

    The heavy ball with m = 1 and γ = h² is that scheme, with u = e. So is HB2, with u = t·e.
    """
    method, u = run.method, errors(run)
    if isinstance(method, algorithms.HeavyBall) and method.step:
        h, before = math.sqrt(method.step), u[:1]
    elif isinstance(method, algorithms.HBr):
        h, before = math.sqrt(method.base_step(run.problem)), (method.r - 3) * u[:1]
        u = (np.arange(run.steps + 1.0) + method.r - 2)[:, np.newaxis] * u
    else:
        raise LabError(f"the oscillator is hbr, or heavy-ball with a step given; not {method.name}")
    check_never_restarted(run, "the oscillator")
    return u, np.diff(u, axis=0, prepend=before) / h, h


def oscillator_energy(run: Run) -> Energy:
    """The energy ⟨u, Hu⟩ + ‖v‖² − h⟨v, Hu⟩ of `oscillator`. Without the last term it wobbles."""
    return _energy(run, *oscillator(run))


def _energy(run: Run, u: Vector, v: Vector, h: float) -> Energy:
    """The parts ⟨u, Hu⟩, ‖v‖² and −h⟨v, Hu⟩, for each row of u and v."""
    hessian = as_quadratic(run.problem).hessian
    with np.errstate(all="ignore"):
        force = np.array([hessian @ row for row in u])
        parts = (u * force).sum(1), (v * v).sum(1), -h * (v * force).sum(1)
    return Energy(*map(clipped, parts))
