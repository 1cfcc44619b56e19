"""Preconditioning as a change of variables, so that every method and chart applies unchanged."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lab.errors import LabError
from lab.problems.base import Problem, Vector, as_numbers, check_problem
from lab.problems.linalg.explicit import ExplicitHessian
from lab.problems.linalg.operators import Hessian
from lab.problems.quadratic import Quadratic

_COORDINATES_NOTE = (
    "Jacobi preconditioning: the methods work on y = √diag(H)·x. mu, L, distance and gradient "
    "are measured in y, and so are tolerances and noise. f is unchanged, and x and coefficients "
    "are reported in the original variables."
)
_SINGULAR_NOTE = "If there are several minimisers, x* is the one nearest to the start in y."


@dataclass(frozen=True, eq=False, kw_only=True)
class Preconditioned(Quadratic):
    """A quadratic in the variables y = scale · x, as `jacobi_preconditioned` returns it.

    All that it has as a `Quadratic` is in y, and so is all of a run on it, `run.x` too.

    Args:
        name, start, notes, hessian, minimiser, minimum: As for a `Quadratic`, in y.
        original: The problem in x.
        scale: The factor of each variable.

    Example:
        >>> from lab import problems
        >>> problem = problems.jacobi_preconditioned(problems.diagonal([4, 9]))
        >>> problem.start, problem.original_point(problem.start)
        (array([2., 3.]), array([1., 1.]))
    """

    original: Quadratic
    scale: Vector

    def original_point(self, y: ArrayLike) -> Vector:
        """The x that belongs to a point y, or to each row of an array such as `run.iterates`."""
        points = as_numbers("y", y)
        if points.shape[-1:] != self.scale.shape:
            raise LabError(f"y must have {self.dimension} entries, or be rows of so many")
        with np.errstate(over="ignore"):  # The last point of a diverged run is huge.
            return points / self.scale


def jacobi_preconditioned(problem: Problem) -> Preconditioned:
    """The same quadratic in variables that give its Hessian a unit diagonal.

        y = P^½ x,  P = diag(H),  and H becomes P^-½ H P^-½

    A method that runs on it is that method preconditioned by P. The values of f stay the same,
    while μ, L, the spectrum, distances and gradients are those in y. This undoes a bad choice of
    units. It does nothing if the diagonal is constant, and it can break up clusters of eigenvalues.

    A sparse H stays sparse. A variable with a zero on the diagonal is left as it is. If H is
    singular, `solution` is the minimiser nearest to the start in y.

    Args:
        problem: Any `Quadratic`, with the start that you want.

    Returns:
        A `Preconditioned` quadratic, whose `original_point` takes a result back to x.

    Raises:
        LabError: If the problem is not a `Quadratic`.

    Example:
        >>> from lab import algorithms, problems
        >>> problem = problems.from_matrix([[1, 50], [50, 10_000]], b=[101, 20_050])
        >>> scaled = problems.jacobi_preconditioned(problem)
        >>> round(problem.L / problem.mu), round(scaled.L / scaled.mu)
        (13334, 3)
        >>> run = algorithms.run(algorithms.GradientDescent(), scaled, steps=50)
        >>> scaled.original_point(run.x).round(9)
        array([1., 2.])
    """
    from lab.problems.scaling import with_unit_diagonal

    check_problem(problem)
    if not isinstance(problem, Quadratic):
        raise LabError(
            f"Jacobi preconditioning needs a quadratic and its matrix H, which {problem.name} "
            "does not have; leave out the preconditioner"
        )
    hessian, scale = with_unit_diagonal(problem.hessian, problem.dimension)
    start, minimiser = scale * problem.start, scale * problem.minimiser
    outdated = _estimate_notes(problem.hessian)
    notes = [*(note for note in problem.notes if note not in outdated), _COORDINATES_NOTE]
    if hessian.extremes[0] == 0:
        notes.append(_SINGULAR_NOTE)
        minimiser = start - hessian.in_range(start - minimiser)  # Now, so that a failure is noted.
    return Preconditioned(
        name=f"{problem.name} (Jacobi)",
        start=start,
        notes=(*notes, *_estimate_notes(hessian)),
        hessian=hessian,
        minimiser=minimiser,
        minimum=problem.minimum,
        original=problem,
        scale=scale,
    )


def in_original_variables(problem: Problem, points: Vector) -> Vector:
    """Points of any problem as its user knows them: as they are, unless it is preconditioned."""
    return problem.original_point(points) if isinstance(problem, Preconditioned) else points


def _estimate_notes(hessian: Hessian) -> list[str]:
    """What a Hessian says of how well its μ, its L and its null space were found."""
    from lab.problems.scaling import ScaledOperator

    return hessian.notes if isinstance(hessian, ExplicitHessian | ScaledOperator) else []
