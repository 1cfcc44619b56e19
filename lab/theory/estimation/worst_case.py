"""The exact worst case of a method on smooth convex functions, confirmed by a run."""

from dataclasses import dataclass, field
from typing import NamedTuple, get_args

import numpy as np

from lab.algorithms.method import Method
from lab.errors import LabError, check_callback, check_choice, check_count, check_given
from lab.problems.base import Problem, check_curvatures
from lab.theory.estimation.probes import probe
from lab.theory.estimation.program import Bound, Program
from lab.theory.estimation.question import Question
from lab.theory.estimation.solver import Callback
from lab.theory.estimation.trace import check_fixed, trace
from lab.theory.measures import Measure

MAX_STEPS = 30
MAX_PROOF_ERROR = 1e-5
_MOST_SOLVES = 3
_LEAST_SCALE = 1e-14
_LARGEST_SCALE = 1e50


class Solved(NamedTuple):
    """The program behind a confirmed worst case, and its solution."""

    program: Program
    bound: Bound


@dataclass(frozen=True, eq=False, kw_only=True)
class WorstCase:
    """The largest error that a method can have after some steps, from a start with ‖e₀‖ ≤ 1.

    Figures are in the measure's own units, so a distance is ‖e‖ and not its square.

    Attributes:
        value: The worst case. None if it could not be confirmed; it is then at least `reached`.
        reached: The error of the method's own run on `function`.
        estimate: The solver's figure, which is `value` if that was confirmed. None if it failed.
        on_quadratics: The worst case among the quadratics of the class.
        function: The worst function that was found, with its start. Any method can run on it.
        _question, _solved: Private: what the proof and a simpler function are found from.

    Example:
        >>> from lab import algorithms, theory
        >>> case = theory.worst_case(algorithms.GradientDescent(), 0, 1, steps=5, measure="gap")
        >>> case
        <WorstCase: gap 0.04545 after 5 steps of gradient-descent>
        >>> print(f"{1 / case.value:.2f}, {1 / case.on_quadratics:.2f}")
        22.00, 57.06
    """

    value: float | None
    reached: float
    estimate: float | None
    on_quadratics: float
    function: Problem
    _question: Question = field(repr=False)
    _solved: Solved | None = field(repr=False)

    def __repr__(self) -> str:
        question = self._question
        figure = f"at least {self.reached:.4g}" if self.value is None else f"{self.value:.4g}"
        steps = "1 step" if question.steps == 1 else f"{question.steps} steps"
        return f"<WorstCase: {question.measure} {figure} after {steps} of {question.method.name}>"


def worst_case(
    method: Method,
    mu: float,
    L: float,
    steps: int,
    measure: Measure = "distance",
    *,
    callback: Callback | None = None,
) -> WorstCase:
    """The exact worst case of a method on all smooth convex functions, in any dimension.

    A semidefinite program gives a bound with its proof, and a function that meets the bound. The
    figure counts as confirmed only if the proof checks, and the method's own run on that function
    comes within 0.1% of it.

    Reference: Taylor, Hendrickx and Glineur, Smooth strongly convex interpolation and exact
    worst-case performance of first-order methods (2017).

    Args:
        method: Any whose coefficients are fixed in advance. It tunes itself to `mu` and `L`.
        mu: The least curvature of the functions. It may be 0.
        L: Their greatest curvature.
        steps: The number of steps, from 1 to 30.
        measure: "distance", "gap" or "gradient_norm", at the last iterate.
        callback: Called without arguments while the solver works. It may raise, to abandon it.

    Returns:
        A `WorstCase`.

    Raises:
        LabError: If an argument is wrong, or the method is adaptive or cannot run on the class.

    Example:
        >>> from lab import algorithms, theory
        >>> case = theory.worst_case(algorithms.HeavyBall(), mu=1, L=25, steps=10)
        >>> print(f"{case.value:.3f} against {case.on_quadratics:.3f} on quadratics")
        5.018 against 0.306 on quadratics
        >>> print(f"{algorithms.run(algorithms.HeavyBall(), case.function, 10).distance[10]:.2f}")
        5.02
    """
    check_fixed(method)
    check_curvatures(mu, L)
    check_steps(steps)
    check_choice("measure", measure, get_args(Measure))
    check_callback(callback)
    question = Question(method, float(mu), float(L), steps, measure)
    return _solve(question, callback)


def check_steps(steps: int) -> None:
    """Refuse a number of steps for which no worst case is computed."""
    check_given(steps=steps)
    check_count("steps", steps, 1)
    if steps > MAX_STEPS:
        raise LabError(
            f"a worst case can be computed for at most {MAX_STEPS} steps, not {steps}:"
            " each doubling of them makes the work more than ten times as long"
        )


def _solve(question: Question, callback: Callback | None) -> WorstCase:
    """Solve, and solve again at the scale of the last answer until a run confirms it."""
    q, measure = question.mu / question.L, question.measure
    needs_output = measure != "distance"
    traced = trace(
        question.method, question.mu, question.L, question.steps, with_output=needs_output
    )
    with np.errstate(all="ignore"):
        probed = probe(traced, q, measure)
    if not max([probed.worst**0.5, *probed.largest]) < _LARGEST_SCALE:
        raise LabError(
            f"{question.method.name} grows beyond {_LARGEST_SCALE:g} even in one dimension;"
            " take a shorter step, less momentum or fewer steps"
        )
    function = question.function_through(probed.points, np.ones(1))
    reached = question.reached_on(function)
    scales, unit = np.maximum(probed.largest, _LEAST_SCALE), max(probed.worst, _LEAST_SCALE**2)
    estimate, solved = None, None
    for _ in range(_MOST_SOLVES if q < 1 else 0):
        program = Program(traced, q, measure, scales, unit)
        bound = program.solve(callback=callback)
        if bound is None:
            scales, unit = scales * np.geomspace(1, 10, len(scales)), 100 * unit
            continue
        estimate = question.in_own_units(bound.tau)
        points, start = program.example(bound.gram, bound.values)
        candidate = question.function_through(points, start)
        candidate_reached = question.reached_on(candidate)
        if candidate_reached > reached:
            function, reached = candidate, candidate_reached
        if bound.error <= MAX_PROOF_ERROR and question.agree(reached, estimate):
            solved = Solved(program, bound)
            if bound.tau <= 10 * unit:  # Otherwise the scale was far off, which costs digits.
                break
        scales, unit = np.maximum(scales, np.linalg.norm(points.x, axis=1)), bound.tau
    value = question.in_own_units(solved.bound.tau) if solved else None
    if q == 1:  # The class has one function, so there is nothing to solve.
        value = estimate = reached
    return WorstCase(
        value=value,
        reached=reached,
        estimate=value or estimate,
        on_quadratics=question.in_own_units(probed.worst_on_quadratics),
        function=function,
        _question=question,
        _solved=solved,
    )
