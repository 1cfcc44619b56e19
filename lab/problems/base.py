"""What a method may ask of the function that it minimises."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lab.errors import (
    LabError,
    check_given,
    check_mu_within_L,
    check_positive,
    check_range,
    check_type,
)
from lab.problems.arithmetic import FLOAT64, Arithmetic

Vector = NDArray[np.float64]

MAX_DIMENSION = 1_000_000
# MINRES forms fourth powers of H. Within this scale they neither overflow nor vanish.
MAX_SCALE = 1e50


class Reading(NamedTuple):
    """All that a run records at one point x, as `Problem.read` returns it.

    Attributes:
        value: f(x).
        gradient: ∇f(x).
        gap: f(x) − f*, and never below 0. None where f* is unknown.
        distance: ‖x − x*‖. None where x* is unknown.

    Example:
        >>> from lab import problems
        >>> problem = problems.diagonal([1, 4]).starting_at([3, 4])
        >>> problem.read(problem.start)
        <Reading: value=36.5, gap=36.5, distance=5.0>
    """

    value: float
    gradient: Vector
    gap: float | None
    distance: float | None

    def __repr__(self) -> str:
        return f"<Reading: value={self.value}, gap={self.gap}, distance={self.distance}>"


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem(ABC):
    """A function to minimise, a start, and whatever is known of the answer.

    `mu`, `L`, `f_star` and `solution` are each None where they are not known. A subclass defines
    `value` and `gradient`, and overrides those that it knows; `from_function` is the short way.

    Args:
        name: What messages and charts call it.
        start: x₀, a flat array of floats.
        notes: What was assumed or repaired on the way in, for the user to read.

    Example:
        >>> import numpy as np
        >>> from lab import algorithms, problems
        >>> class Bowl(problems.Problem):
        ...     def value(self, x):
        ...         return x @ x / 2
        ...     def gradient(self, x):
        ...         return x
        >>> bowl = Bowl(name="bowl", start=np.array([4.0, 8.0]))
        >>> algorithms.run(algorithms.GradientDescent(step=0.5), bowl, steps=2).x
        array([1., 2.])
    """

    name: str
    start: Vector
    notes: tuple[str, ...] = ()

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # Unless a class holds its own __repr__, @dataclass writes one that prints every array.
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name!r}: d={self.dimension}>"

    @abstractmethod
    def value(self, x: Vector) -> float:
        """f(x)."""

    @abstractmethod
    def gradient(self, x: Vector) -> Vector:
        """∇f(x), as an array of the shape of x."""

    @property
    def dimension(self) -> int:
        """d, the number of variables."""
        return len(self.start)

    @property
    def arithmetic(self) -> Arithmetic:
        """The number system of its vectors and values."""
        return FLOAT64

    @property
    def mu(self) -> float | None:
        """μ: the least curvature, or a lower bound on it. None where it is unknown."""
        return None

    @property
    def why_mu_is_zero(self) -> str:
        """The reason that a method gives when it refuses this problem for having μ = 0."""
        return "f is flat in some direction, or flattens out"

    @property
    def L(self) -> float | None:
        """L: the greatest curvature, or an upper bound on it. None where it is unknown."""
        return None

    @property
    def f_star(self) -> float | None:
        """f*: the least value. None where it is unknown."""
        return None

    @property
    def solution(self) -> Vector | None:
        """x*: of all minimisers, the nearest to the start. None where it is unknown."""
        return None

    def read(self, x: Vector) -> Reading:
        """The value, the gradient, the gap and the distance at x."""
        return self.read_known(x, self.value(x))

    def read_known(self, x: Vector, value: float, gradient: Vector | None = None) -> Reading:
        """The reading at x, reusing a `value` and a `gradient` that were computed there."""
        f_star, solution = self.f_star, self.solution
        gap = None if f_star is None else max(value - f_star, 0.0)
        distance = None if solution is None else float(np.linalg.norm(x - solution))
        return Reading(value, self.gradient(x) if gradient is None else gradient, gap, distance)

    def starting_at(self, start: ArrayLike) -> Self:
        """A copy of the problem that begins at `start`."""
        return replace(self, start=as_vector("the start", start, self.dimension))


@dataclass(frozen=True, eq=False, kw_only=True)
class ProblemOfClass(Problem):
    """A problem that is made for a given μ and L."""

    curvatures: tuple[float, float]

    @property
    def mu(self) -> float:
        return self.curvatures[0]

    @property
    def L(self) -> float:
        return self.curvatures[1]


def check_problem(problem: object) -> None:
    """Refuse what is not a problem, and say how to make one."""
    example = "problems.geometric()"
    if callable(problem) and not isinstance(problem, Problem):
        example += " with its brackets, or problems.from_function(f, gradient, start)"
    check_type("problem", problem, Problem, example)


def check_curvatures(mu: float, L: float) -> None:
    """Refuse a μ and an L that no smooth convex function within the lab's range has."""
    check_given(mu=mu, L=L)
    check_positive("L", L)
    check_range("L", L, 1 / MAX_SCALE, MAX_SCALE)
    check_range("mu", mu, 0)
    check_mu_within_L(mu, L)


def dot(a: Vector, b: Vector) -> float:
    """⟨a, b⟩, in the precision of its arguments."""
    product: float = a.dot(b)
    return product


def as_numbers(name: str, values: ArrayLike) -> Vector:
    """A user's number, or array of numbers in any shape, as floats. `name` is for errors."""
    try:
        return np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise LabError(f"{name} must be a number or an array of numbers") from None


def as_vector(name: str, values: ArrayLike, length: int | None = None) -> Vector:
    """A user's list of finite real numbers as a new flat array, of `length` if given."""
    try:
        array = np.array(values, ndmin=1)
        vector = array.real.astype(float)
    except (TypeError, ValueError):
        raise LabError(f"{name} must be a list of numbers") from None
    # NumPy's eigvals and roots may give real numbers a complex type.
    if np.iscomplexobj(array) and array.imag.any():
        raise LabError(f"{name} must hold real numbers, not complex ones")
    if vector.ndim != 1 or not vector.size:
        raise LabError(f"{name} must be a flat list of at least one number")
    if length is not None and len(vector) != length:
        raise LabError(f"{name} has length {len(vector)}, but the problem has dimension {length}")
    if not np.all(np.abs(vector) <= MAX_SCALE):
        raise LabError(f"{name} must hold finite numbers no larger than {MAX_SCALE:g}")
    return vector


def new_seed() -> int:
    """A seed drawn at random, for a user who gives None, as NumPy's users do."""
    return int(np.random.default_rng().integers(2**31))


def random_start(d: int, seed: int = 0) -> Vector:
    """A seeded direction of length 1."""
    start = np.random.default_rng([seed, 0]).standard_normal(d)
    return start / np.linalg.norm(start)
