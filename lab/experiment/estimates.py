"""Recent worst cases and Lyapunov functions, so that charts and live values share one solve."""

from functools import lru_cache

from lab import theory
from lab.algorithms import Method
from lab.errors import LabError
from lab.experiment.watching import report_progress
from lab.problems import Problem
from lab.theory.measures import Measure

QUICK_STEPS = 10
"""Up to this many steps, a worst case takes some hundredths of a second."""


def class_of(problem: Problem) -> tuple[float, float]:
    """The μ and L of the smooth convex functions among which a problem is one."""
    if problem.mu is None or problem.L is None:
        raise LabError(
            f"this is about all convex functions with the problem's μ and L, which {problem.name}"
            " does not have"
        )
    return problem.mu, problem.L


@lru_cache(maxsize=256)
def cached_worst_case(
    method: Method, mu: float, L: float, steps: int, measure: Measure
) -> "theory.WorstCase":
    """`theory.worst_case`, worked out once."""
    report_progress(0)
    return theory.worst_case(method, mu, L, steps, measure, callback=report_progress)


@lru_cache(maxsize=32)
def cached_proof(
    method: Method, mu: float, L: float, steps: int, measure: Measure
) -> "theory.Proof":
    """`theory.worst_case_proof`, worked out once."""
    case = cached_worst_case(method, mu, L, steps, measure)
    return theory.worst_case_proof(case, callback=report_progress)


@lru_cache(maxsize=32)
def cached_worst_function(
    method: Method, mu: float, L: float, steps: int, measure: Measure
) -> Problem:
    """`theory.simplest_worst_function`, worked out once."""
    case = cached_worst_case(method, mu, L, steps, measure)
    return theory.simplest_worst_function(case, callback=report_progress)


@lru_cache(maxsize=64)
def cached_lyapunov_function(
    method: Method, mu: float, L: float
) -> "theory.LyapunovFunction | None":
    """`theory.lyapunov_function`, worked out once."""
    return theory.lyapunov_function(method, mu, L, callback=report_progress)
