"""The three numbers of a method with constant coefficients."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from lab.algorithms.method import Method
from lab.errors import LabError
from lab.problems.base import Vector, check_curvatures
from lab.theory.estimation.trace import check_fixed, trace

_TRACED_STEPS = 6
_ROUNDING = 1e-11


class RulePoint(NamedTuple):
    """Where a constant rule is at one step."""

    x: Vector
    y: Vector
    gradient: Vector
    """At y, and divided by L."""


class ConstantRule(NamedTuple):
    """x ← x + m(x − x_prev) − γ∇f(y), with y = x + c(x − x_prev). Steps are in units of 1/L."""

    step: float
    momentum: float
    look_ahead: float
    first_step: float

    def points(
        self, start: Vector, gradient: Callable[[Vector], Vector], velocity: Vector | None = None
    ) -> Iterator[RulePoint]:
        """Its endless run, from rest or after the move `velocity`. `gradient` is that of f/L."""
        x, step = start, self.step
        if velocity is None:
            velocity, step = 0 * start, self.first_step
        while True:
            y = x + self.look_ahead * velocity
            point = RulePoint(x, y, gradient(y))
            yield point
            velocity = self.momentum * velocity - step * point.gradient
            x, step = x + velocity, self.step

    def rate_on_quadratics(self, q: float) -> float:
        """The largest spectral radius for a curvature in [q, 1]. One of the two ends has it."""
        m, c = self.momentum, self.look_ahead
        ends = (self.step * q, self.step)
        return max(float(np.abs(np.roots([1, a * (1 + c) - 1 - m, m - a * c])).max()) for a in ends)


def constant_rule(method: Method, mu: float, L: float) -> ConstantRule:
    """Read a method's rule off its trace, or refuse it with the reason."""
    check_fixed(method)
    check_curvatures(mu, L)
    if not method.has_constant_coefficients:
        raise LabError(
            f"{method.name} changes its coefficients from step to step, and a rate can be"
            " certified only for constant ones"
        )
    points = trace(method, mu, L, _TRACED_STEPS).points
    if len(points) < _TRACED_STEPS:
        raise LabError(f"{method.name} does not move to a new point at each step")
    rule = _fitted(points)
    gradients = iter(np.eye(points.shape[1])[1:])
    replayed = islice(rule.points(points[0], lambda _: next(gradients)), len(points))
    if not np.allclose([y for _, y, _ in replayed], points, 1e-9, 1e-9 * np.abs(points).max()):
        raise LabError(
            f"{method.name} is not of the form x ← x + m(x − x_prev) − γ∇f(x + c(x − x_prev))"
        )
    return rule


def _fitted(points: Vector) -> ConstantRule:
    """The rule, from how the last move of y weighs the last three gradients.

    Their weights are γ(1 + c), then mγ(1 + c) − γc, and then m times that.
    """
    third, second, latest = (points[-2] - points[-1])[-4:-1]
    has_memory = abs(second) > _ROUNDING * abs(latest)
    momentum = third / second if has_memory else 0.0
    ahead = momentum * latest - second if has_memory else 0.0
    if abs(ahead) <= _ROUNDING * abs(latest):
        ahead = 0.0
    step = latest - ahead
    if not step or not latest:
        raise LabError("a step of 0 has no rate")
    first_step = -points[1, 1] * step / latest
    return ConstantRule(*map(float, (step, momentum, ahead / step, first_step)))
