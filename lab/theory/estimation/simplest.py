"""A worst function in as few dimensions as can be found, so that it can be drawn."""

from collections.abc import Iterator

import numpy as np

from lab.errors import check_callback, check_type
from lab.problems.base import Problem, Vector
from lab.theory.estimation.inequalities import Points
from lab.theory.estimation.solver import Callback
from lab.theory.estimation.worst_case import Solved, WorstCase

_ROUNDS = 4
_ALLOWED_LOSS = 1e-5
_LEAST_EIGENVALUE = 1e-4  # As a share of the largest. Directions below it may be dropped.


def simplest_worst_function(case: WorstCase, *, callback: Callback | None = None) -> Problem:
    """A function on which the method has its worst case, in few dimensions.

    Gradient descent and Nesterov's method usually need one, and the heavy ball several. The axes
    are ordered by how far the method's points spread along them. The method's run confirms the
    function; where none simpler passes, the result is `case.function`.

    Args:
        case: From `worst_case`.
        callback: Called without arguments while the solver works. It may raise, to abandon it.

    Returns:
        A `Problem`, with its start.

    Example:
        >>> from lab import algorithms, theory
        >>> case = theory.worst_case(algorithms.GradientDescent(), 0, 1, steps=5, measure="gap")
        >>> function = theory.simplest_worst_function(case)
        >>> print(function.dimension, f"{1 / function.gradient(function.start)[0]:.2f}")
        1 11.00
    """
    check_type("case", case, WorstCase, "theory.worst_case(method, mu, L, steps)")
    check_callback(callback)
    question, best = case._question, case.function
    if case._solved is None or case.value is None or best.dimension == 1:
        return best
    for gram, values in _examples(case._solved, callback):
        sizes = np.linalg.eigvalsh(gram)
        rank = int(np.count_nonzero(sizes > _LEAST_EIGENVALUE * sizes[-1]))
        for dimension in range(rank, min(rank + 3, best.dimension + 1)):
            points, start = _turned(*case._solved.program.example(gram, values, dimension))
            function = question.function_through(points, start)
            if question.agree(question.reached_on(function), case.value):
                best = function
                break
        if best.dimension == 1:
            break
    return best


def _examples(solved: Solved, callback: Callback | None) -> Iterator[tuple[Vector, Vector]]:
    """Inner products and values of worst functions. Each round penalises the minor directions."""
    program, bound = solved
    yield bound.gram, bound.values
    costs = identity = np.eye(len(bound.gram))
    for _ in range(_ROUNDS):
        example = program.cheapest_example(costs, bound.tau * (1 - _ALLOWED_LOSS), callback)
        if example is None:
            return
        yield example
        gram, _ = example
        costs = np.linalg.inv(gram / np.linalg.eigvalsh(gram)[-1] + 0.01 * identity)


def _turned(points: Points, start: Vector) -> tuple[Points, Vector]:
    """The same, on the principal axes of the points, and with no negative entry in the start."""
    _, _, axes = np.linalg.svd(np.vstack([start, points.x]))
    turn = axes.T * np.where(axes @ start < 0, -1, 1)
    return Points(points.x @ turn, points.u @ turn, points.h), start @ turn
