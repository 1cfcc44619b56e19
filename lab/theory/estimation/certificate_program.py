"""The semidefinite program that asks whether a Lyapunov function with a given rate exists."""

from typing import NamedTuple

import numpy as np

from lab.problems.base import Vector
from lab.theory.estimation.constant_rule import ConstantRule
from lab.theory.estimation.inequalities import (
    MINIMISER,
    Form,
    Points,
    all_pairs,
    inequalities,
    inner,
)
from lab.theory.estimation.solver import Affine, Callback, minimise

_UPPER = np.triu_indices(4)
_WEIGHT_COUNT = len(_UPPER[0]) + 2
_SLOWEST_SHARES = (1e-4, 3e-2)  # Of the progress that the method makes in a step on quadratics.
_EASED_SHARES = (0, 1e-5, 2e-5, 4e-5)  # Of the progress that is certified.
_MAX_ERROR = 1e-7
_FAST_RATE = 0.1  # Below this, V falls so fast that the solver's own error would hide what is left.


class Certificate(NamedTuple):
    """The fields of a `LyapunovFunction` that the program finds."""

    rate: float
    matrix: Vector
    gap_weights: Vector


class CertificateProgram:
    """Two conditions on V, each proved from the inequalities among x* and the points y.

    From two free iterates, V₁ ≥ ‖x₁‖² and rate²·V₁ ≥ V₂. The variables are V's twelve weights, then
    the multipliers of the first condition, and then those of the second.
    """

    def __init__(self, rule: ConstantRule, q: float) -> None:
        self._rule, self._q = rule, q

    def slowest_certificate(self, callback: Callback | None = None) -> Certificate | None:
        """A certificate for a rate just below 1. There is none if a quadratic has no such rate."""
        progress = 1 - self._rule.rate_on_quadratics(self._q)
        if progress < 1e-9:
            return None
        # The solver can miss a V at one rate and find it at a slightly better one.
        rates = (1 - share * progress for share in _SLOWEST_SHARES)
        return next(filter(None, (self.certificate(rate, callback) for rate in rates)), None)

    def smallest_certificate(self, rate: float, callback: Callback | None) -> Certificate | None:
        """A well-scaled V at this rate or, where that leaves no room, a shade above it."""
        rates = (rate + share * (1 - rate) for share in _EASED_SHARES)
        found = (self.certificate(eased, callback, smallest=True) for eased in rates)
        return next(filter(None, found), None)

    def certificate(
        self, rate: float, callback: Callback | None = None, *, smallest: bool = False
    ) -> Certificate | None:
        """A V with this rate, if the solver finds one and it checks.

        Any multiple of a V above 1 is one too, so unless `smallest` is set its weights may be huge.
        """
        scale = rate if rate < _FAST_RATE else 1.0
        bounding, falling = (_FreeSteps(self._rule, self._q, steps, scale) for steps in (1, 2))
        now, after = falling.terms_of_v[1], falling.terms_of_v[2]
        factor = (rate / scale) ** 2
        fall = Form(*(factor * one - other for one, other in zip(now, after, strict=True)))
        first = _remainder(bounding.terms_of_v[1], bounding.Q, _unused(falling.Q, bounding.Q))
        second = _remainder(fall, _unused(bounding.Q, falling.Q), falling.Q)
        matrices = [
            Affine(-inner(bounding.x[1], bounding.x[1]), first.matrix),
            Affine(0 * second.matrix[0], second.matrix),
        ]
        count = len(first.values)
        slopes = np.hstack([first.values, second.values, np.eye(count)[:, _WEIGHT_COUNT:]])
        signs = Affine(0 * slopes[0], slopes)
        costs = np.zeros(count)
        if smallest:
            costs[:_WEIGHT_COUNT] = self._terms_on_quadratics(bounding.terms_of_v[1], scale)
        solution = minimise(costs, nonnegative=signs, semidefinite=matrices, callback=callback)
        if not (solution.is_usable if smallest else solution.is_solved):
            return None
        least = [np.linalg.eigvalsh(matrix.at(solution.x))[0] for matrix in matrices]
        if min([*least, *signs.at(solution.x)]) < -_MAX_ERROR:
            return None
        upper = np.zeros((4, 4))
        upper[_UPPER] = solution.x[: _WEIGHT_COUNT - 2]
        gap_weights = solution.x[_WEIGHT_COUNT - 2 : _WEIGHT_COUNT]
        units = np.array([1, scale, 1, scale])  # Of V's four vectors, and squared, of its two gaps.
        matrix = (upper + upper.T) / 2 * np.outer(units, units)
        return Certificate(rate, matrix, gap_weights * units[:2] ** 2)

    def _terms_on_quadratics(self, terms: Form, scale: float) -> Vector:
        """V₁'s twelve terms from rest at x₀ = 1, summed over the flattest and the steepest f."""
        y = 1 - self._rule.step * (1 + self._rule.look_ahead)  # The second y, on the steepest.
        y /= scale
        flattest, steepest = np.array([1.0, 0, 0, 0]), np.array([1, 0, 1, y])
        quadratic = sum(terms.matrix @ symbols @ symbols for symbols in (flattest, steepest))
        return np.asarray(quadratic + terms.values @ [1 / 2, y**2 / 2])


class _FreeSteps:
    """Some steps from two free iterates, in the symbols x₀, x₀ − x_prev, u₀, u₁, ….

    The vectors of step t are in units of scaleᵗ, and its values in the square of that.
    """

    def __init__(self, rule: ConstantRule, q: float, steps: int, scale: float) -> None:
        x, velocity, *u = np.eye(steps + 3)
        velocity = velocity / scale
        self.x: list[Vector] = []
        y, gradients = [], []
        for slope in u:
            self.x.append(x)
            y.append(x + rule.look_ahead * velocity)
            gradients.append(q * y[-1] + (1 - q) * slope)
            velocity = rule.momentum * velocity - rule.step * gradients[-1]
            x, velocity = (x + velocity) / scale, velocity / scale
        h = np.eye(steps + 1)
        self.Q = _scaled_inequalities(Points(np.array(y), np.array(u), h), scale)
        self.terms_of_v: dict[int, Form] = {}
        """At each step from 1, a form for each of V's weights."""
        for t in range(1, steps + 1):
            state = np.array([self.x[t], self.x[t - 1], gradients[t], gradients[t - 1]])
            products = inner(state[_UPPER[0]], state[_UPPER[1]])
            points = np.array([y[t], y[t - 1]])
            self.terms_of_v[t] = Form(
                np.concatenate([products, q * inner(points, points) / 2]),
                np.vstack([np.zeros((len(products), steps + 1)), (1 - q) * h[[t, t - 1]]]),
            )


def _scaled_inequalities(points: Points, scale: float) -> Form:
    """The inequalities of points in units of scaleᵗ, each in the units of its earlier point."""
    units = scale ** np.arange(len(points.x))[:, np.newaxis]
    pairs = all_pairs(len(units))
    forms = inequalities(Points(points.x * units, points.u * units, points.h * units**2), pairs)
    sizes = np.array([scale ** (2 * min(set(pair) - {MINIMISER})) for pair in pairs])
    return Form(forms.matrix / sizes[:, None, None], forms.values / sizes[:, None])


def _remainder(terms: Form, first: Form, second: Form) -> Form:
    """A form for each variable: V's terms, less the inequalities of the two conditions."""
    return Form(
        np.concatenate([terms.matrix, -first.matrix, -second.matrix]),
        np.concatenate([terms.values, -first.values, -second.values]),
    )


def _unused(group: Form, like: Form) -> Form:
    """Zeros for the multipliers of the other condition, in the symbols of `like`."""
    return Form(*(np.zeros((len(group.values), *part.shape[1:])) for part in like))
