"""Lyapunov functions for a method with constant coefficients, found by a semidefinite program.

Taylor, Van Scoy and Lessard, Lyapunov functions for first-order methods: tight automated
convergence guarantees (2018).
"""

from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from lab.algorithms.method import Method
from lab.errors import LabError, check_callback, check_count, check_given
from lab.problems.base import Problem, Vector, check_problem
from lab.theory.estimation.certificate_program import Certificate, CertificateProgram
from lab.theory.estimation.constant_rule import ConstantRule, constant_rule
from lab.theory.estimation.solver import Callback

MAX_STEPS = 100_000
_RATE_PRECISION = 2e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class LyapunovFunction:
    """A V with ‖eₜ‖² ≤ Vₜ and Vₜ₊₁ ≤ rate²·Vₜ for t ≥ 1, on every function of the class.

    The method is x ← x + m(x − x_prev) − γg, with g and the gap Δ taken at y = x + c(x − x_prev).
    For triple momentum this x is its ξ. V is a quadratic form in (eₜ, eₜ₋₁, gₜ/L, gₜ₋₁/L) plus a
    linear one in (Δₜ/L, Δₜ₋₁/L).

    Attributes:
        rate: The factor by which the bound on the distance shrinks at each step.
        matrix: The 4 × 4 matrix of the quadratic form.
        gap_weights: The two weights of the linear form.
        mu, L: The class of functions.
        _rule: Private: the method, for `along`.

    Example:
        >>> from lab import algorithms, theory
        >>> theory.lyapunov_function(algorithms.Nesterov(), mu=1, L=100)
        <LyapunovFunction: rate 0.9279>
    """

    rate: float
    matrix: Vector
    gap_weights: Vector
    mu: float
    L: float
    _rule: ConstantRule = field(repr=False)

    def __repr__(self) -> str:
        return f"<LyapunovFunction: rate {self.rate:.4f}>"

    def along(self, problem: Problem, steps: int) -> Vector:
        """V₁, V₂, … for so many steps of the method from the problem's start.

        The method keeps its tuning to this class, and V need not fall on a problem outside it.

        Raises:
            LabError: If the problem does not know x* and f*.
        """
        check_problem(problem)
        check_given(steps=steps)
        check_count("steps", steps, 1, MAX_STEPS)
        return descent(self, problem, steps).values


class Descent(NamedTuple):
    """V, and the ‖e‖² that it bounds, at the steps 1, 2, … of a run."""

    values: Vector
    squared_errors: Vector


def descent(
    function: LyapunovFunction, problem: Problem, steps: int, callback: Callback | None = None
) -> Descent:
    """Run a V's method from the problem's start. `callback` is called at each step."""
    if problem.solution is None or problem.f_star is None:
        raise LabError(f"V needs x* and f*, which {problem.name} does not know")
    values, squared_errors, last = [], [], None
    points = function._rule.points(problem.start, lambda y: problem.gradient(y) / function.L)
    with np.errstate(all="ignore"):
        for x, y, gradient in islice(points, steps + 1):
            if callback:
                callback()
            error, gap = x - problem.solution, (problem.read(y).gap or 0.0) / function.L
            if last:
                state = np.array([error, last[0], gradient, last[1]])
                linear = function.gap_weights @ [gap, last[2]]
                values.append(np.sum(function.matrix * (state @ state.T)) + linear)
                squared_errors.append(error @ error)
            last = error, gradient, gap
    return Descent(np.array(values), np.array(squared_errors))


def lyapunov_function(
    method: Method, mu: float, L: float, *, callback: Callback | None = None
) -> LyapunovFunction | None:
    """The Lyapunov function with the best rate, on all smooth, strongly convex functions.

    The rate is found by bisection, and is good to four decimals. A V counts only if its two
    inequalities check, whatever the solver says. Many have the best rate, and one is sought that
    starts low on quadratics.

    Reference: Taylor, Van Scoy and Lessard, Lyapunov functions for first-order methods: tight
    automated convergence guarantees (2018).

    Args:
        method: One with constant coefficients. It tunes itself to `mu` and `L`.
        mu: The least curvature of the functions.
        L: Their greatest curvature.
        callback: Called without arguments while the solver works. It may raise, to abandon it.

    Returns:
        A `LyapunovFunction`, or None if none of its form has a rate below 1. That alone does not
        prove that the method fails.

    Raises:
        LabError: If an argument is wrong, or the coefficients are not constant.

    Example:
        >>> from lab import algorithms, theory
        >>> print(f"{theory.lyapunov_function(algorithms.HeavyBall(), mu=1, L=9).rate:.4f}")
        0.8323
        >>> print(theory.lyapunov_function(algorithms.HeavyBall(), mu=1, L=25))
        None
    """
    rule = constant_rule(method, mu, L)
    check_callback(callback)
    program = CertificateProgram(rule, mu / L)
    best = program.slowest_certificate(callback)
    if best is None:
        return None
    best = _bisect(program, rule.rate_on_quadratics(mu / L), best, callback)
    best = program.smallest_certificate(best.rate, callback) or best
    return LyapunovFunction(**best._asdict(), mu=float(mu), L=float(L), _rule=rule)


def _bisect(
    program: CertificateProgram, too_fast: float, best: Certificate, callback: Callback | None
) -> Certificate:
    """Close in on the least rate. Near 1 the precision is a share of what is left to 1."""
    while best.rate - too_fast > min(_RATE_PRECISION, 1e-3 * (1 - too_fast)):
        rate = (too_fast + best.rate) / 2
        if found := program.certificate(rate, callback):
            best = found
        else:
            too_fast = rate
    return best
