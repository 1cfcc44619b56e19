"""Convex quadratics: f(x) = ½⟨e, He⟩ + f*, with e = x − x*."""

from dataclasses import dataclass
from functools import cached_property

from lab.errors import LabError
from lab.problems.base import MAX_SCALE, Problem, Reading, Vector
from lab.problems.linalg.operators import Hessian


@dataclass(frozen=True, eq=False, kw_only=True)
class Quadratic(Problem):
    """A convex quadratic, given by its Hessian, any one minimiser and its least value.

        f(x) = ½⟨e, He⟩ + f*,  e = x − x*

    Most are made by `from_matrix`, `diagonal` and the like, and not by calling this class.

    Args:
        name: What messages and charts call it.
        start: x₀.
        notes: What was assumed or repaired on the way in, for the user to read.
        hessian: H, which is symmetric and positive semidefinite.
        minimiser: Any x at which f is least. `solution` is the nearest to the start.
        minimum: f*.

    Raises:
        LabError: If the largest eigenvalue is not between 1e-50 and 1e50.

    Example:
        >>> from lab import problems
        >>> problem = problems.diagonal([0, 4])
        >>> problem
        <Quadratic 'diagonal': d=2, mu=0, L=4>
        >>> problem.start, problem.solution
        (array([1., 1.]), array([1., 0.]))
    """

    hessian: Hessian
    minimiser: Vector
    minimum: float = 0.0

    def __post_init__(self) -> None:
        if not 1 / MAX_SCALE <= self.L <= MAX_SCALE:
            raise LabError(
                f"the largest eigenvalue is {self.L:g}, but must lie "
                f"between {1 / MAX_SCALE:g} and {MAX_SCALE:g}"
            )

    def __repr__(self) -> str:
        sizes = f"d={self.dimension}, mu={self.mu:g}, L={self.L:g}"
        return f"<{type(self).__name__} {self.name!r}: {sizes}>"

    @cached_property
    def mu(self) -> float:
        """μ: the least eigenvalue of H. `notes` says so if it is an estimate."""
        return self.hessian.extremes[0]

    @cached_property
    def L(self) -> float:
        """L: the greatest eigenvalue of H. `notes` says so if it is an estimate."""
        return self.hessian.extremes[1]

    @property
    def f_star(self) -> float:
        """f*: the least value."""
        return self.minimum

    @property
    def eigenvalues(self) -> Vector | None:
        """The spectrum; None for a matrix too large to decompose."""
        return self.hessian.eigenvalues

    @cached_property
    def solution(self) -> Vector:
        """x*: of all minimisers, the nearest to the start."""
        # Gradients lie in the range of H, so this minimiser stays the nearest all along a run.
        if self.mu > 0:
            return self.minimiser
        return self.start - self.hessian.in_range(self.start - self.minimiser)

    def value(self, x: Vector) -> float:
        return self.read(x).value

    def gradient(self, x: Vector) -> Vector:
        return self.hessian @ (x - self.solution)

    def read(self, x: Vector) -> Reading:
        error = x - self.solution
        return reading_from(self, error, self.hessian @ error)


def reading_from(problem: Quadratic, error: Vector, gradient: Vector) -> Reading:
    """The reading at the point x* + `error`, whose gradient is at hand."""
    # From the error, since f − f* would lose every digit below f*'s last.
    gap = max(error.dot(gradient) / 2, 0.0)
    return Reading(gap + problem.minimum, gradient, gap, error.dot(error) ** 0.5)
