"""What is certified of a run's method on all functions with its problem's μ and L."""

from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from lab import theory
from lab.algorithms import Method, Run
from lab.errors import LabError
from lab.experiment.estimates import cached_lyapunov_function, class_of
from lab.experiment.watching import report_progress
from lab.problems import Problem

if TYPE_CHECKING:
    from lab.theory.estimation.certificate import Descent
    from lab.theory.estimation.constant_rule import ConstantRule

_ROUNDING = 1e-13  # Of a gap, as a share of f*.
_SOLUTION_ERROR = 1e-11  # Of x*, as a share of its length.


def strongly_convex_class(problem: Problem) -> tuple[float, float]:
    """A problem's μ and L, or an error unless μ > 0."""
    mu, L = class_of(problem)
    if not mu:
        raise LabError(f"a rate for the distance needs μ > 0, and {problem.name} has μ = 0")
    return mu, L


def rule_of(run: Run) -> "ConstantRule":
    """The constant coefficients of a run's method, or an error that says why it has none."""
    return _cached_rule(*_question(run))


def standing_of(run: Run) -> str:
    """The word for a run's point on the map of step and momentum."""
    from lab.theory.estimation.tuning_map import standing

    mu, L = class_of(run.problem)
    return standing(rule_of(run), mu / L).name.lower()


def lyapunov_function_of(run: Run) -> "theory.LyapunovFunction | None":
    return cached_lyapunov_function(*_question(run))


def cycle_of(run: Run) -> "theory.Cycle | None":
    return _cached_cycle(*_question(run))


def check_follows_its_rule(run: Run) -> None:
    """Refuse a run that is not the one which its method's constant rule gives."""
    rule_of(run)
    if run.noise or run.batch or run.precision != "float64":
        raise LabError("V is followed only along a run in float64 without noise or batches")


@lru_cache(maxsize=4)
def descent_of(run: Run) -> "Descent":
    """The computer's V along a run, until it is lost in the rounding of f* and x*."""
    from lab.theory.estimation.certificate import MAX_STEPS, Descent, descent

    check_follows_its_rule(run)
    function, problem = lyapunov_function_of(run), run.problem
    if function is None:
        raise LabError(f"no V of the computer's form was found for this {run.method.name}")
    whole = descent(function, problem, min(max(run.steps, 1), MAX_STEPS), report_progress)
    gap_error = _ROUNDING * abs(problem.f_star or 0.0) / function.L
    point_error = _SOLUTION_ERROR * float(np.linalg.norm(np.asarray(problem.solution)))
    floor = np.abs(function.gap_weights).sum() * gap_error
    floor += np.abs(function.matrix).sum() * point_error**2
    is_clear = np.logical_and.accumulate(whole.values > floor)
    return Descent(whole.values[is_clear], whole.squared_errors[is_clear])


@lru_cache(maxsize=64)
def _cached_rule(method: Method, mu: float, L: float) -> "ConstantRule":
    from lab.theory.estimation.constant_rule import constant_rule

    return constant_rule(method, mu, L)


@lru_cache(maxsize=16)
def _cached_cycle(method: Method, mu: float, L: float) -> "theory.Cycle | None":
    return theory.find_cycle(method, mu, L)


def _question(run: Run) -> tuple[Method, float, float]:
    return run.method, *strongly_convex_class(run.problem)
