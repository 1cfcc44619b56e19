"""A quadratic carried over into another arithmetic."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from lab.errors import LabError
from lab.problems.arithmetic import FLOAT64, Arithmetic, Digits
from lab.problems.base import Problem, Reading, Vector, dot
from lab.problems.linalg.explicit import ExplicitDiagonal, ExplicitHessian, Operator, times
from lab.problems.linalg.operators import Diagonal, Factored, Hessian, Laplacian
from lab.problems.quadratic import Quadratic

MAX_DIGITS_DIMENSION = 200
MAX_SINGLE = 1e18  # The square of this still fits float32.


def in_arithmetic(problem: Problem, arithmetic: Arithmetic) -> Problem:
    """The same problem, computed in `arithmetic`. Its data keep their float64 values."""
    if arithmetic is FLOAT64:
        return problem
    if not isinstance(problem, Quadratic):
        raise LabError(
            f"only a quadratic runs in another precision, and {problem.name} is not one; "
            "use float64"
        )
    if isinstance(arithmetic, Digits):
        hessian = _in_digits(problem, arithmetic)
    else:
        hessian = _in_single(problem, arithmetic)
    return _QuadraticInArithmetic(
        name=problem.name,
        start=arithmetic.array(problem.start),
        hessian=hessian,
        minimiser=arithmetic.array(problem.minimiser),
        minimum=arithmetic.number(problem.minimum),
        system=arithmetic,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class _QuadraticInArithmetic(Quadratic):
    """A quadratic whose vectors and values are numbers of another `system`."""

    system: Arithmetic

    @property
    def arithmetic(self) -> Arithmetic:
        return self.system

    def read(self, x: Vector) -> Reading:
        error = x - self.solution
        gradient = self.hessian @ error
        gap = max(dot(error, gradient) / 2, 0.0)
        return Reading(gap + self.minimum, gradient, gap, self.system.norm(error))


@dataclass(frozen=True, eq=False, repr=False)
class _HessianInArithmetic(Hessian):
    """Products in the new arithmetic. What is known of the spectrum comes from the original."""

    original: Hessian
    product: Operator
    projection: Operator

    def __matmul__(self, x: Vector) -> Vector:
        return self.product(x)

    def in_range(self, x: Vector) -> Vector:
        return self.projection(x)

    @property
    def eigenvalues(self) -> Vector | None:
        return self.original.eigenvalues

    @cached_property
    def extremes(self) -> tuple[float, float]:
        return self.original.extremes

    def to_eigenbasis(self, x: Vector) -> Vector:
        return self.original.to_eigenbasis(FLOAT64.array(x))

    def from_eigenbasis(self, components: Vector) -> Vector:
        return self.original.from_eigenbasis(FLOAT64.array(components))


def _in_single(problem: Quadratic, single: Arithmetic) -> Hessian:
    """The problem's Hessian, with its products in float32."""
    H, first = problem.hessian, problem.read(problem.start)
    sizes = problem.L, first.distance, FLOAT64.norm(first.gradient), FLOAT64.norm(problem.start)
    if any(size and not 1 / MAX_SINGLE <= size <= MAX_SINGLE for size in sizes):
        raise LabError(
            "float32 cannot hold this problem: L and the lengths of x, x − x* and the gradient "
            f"must lie between {1 / MAX_SINGLE:g} and {MAX_SINGLE:g}; rescale it or use float64"
        )
    product = _single_product(H, single, problem.name)
    return _HessianInArithmetic(H, product, lambda x: single.array(H.in_range(FLOAT64.array(x))))


def _single_product(H: Hessian, single: Arithmetic, name: str) -> Operator:
    """The product with H in float32. `name` is its problem's, for an error."""
    from lab.problems.scaling import ScaledOperator

    match H:
        case Diagonal(entries, mirror):
            mirror = None if mirror is None else single.array(mirror)
            return Diagonal(single.array(entries), mirror).__matmul__
        case Factored(entries, vectors):
            return Factored(single.array(entries), single.array(vectors)).__matmul__
        case Laplacian():
            return _grid_product(H, single)
        case ExplicitHessian():
            return partial(times, H.matrix.astype(np.float32))  # type: ignore[arg-type]
        case ScaledOperator():
            unscaled, scale = _single_product(H.original, single, name), single.array(H.scale)
            return lambda x: unscaled(x / scale) / scale
    raise LabError(f"{name} cannot multiply by H in float32; use float64")


def _in_digits(problem: Quadratic, digits: Digits) -> Hessian:
    """The problem's Hessian, with its products in many digits."""
    H, d = problem.hessian, problem.dimension
    if d > MAX_DIGITS_DIMENSION:
        raise LabError(
            f"a run in {digits.precision} digits takes d up to {MAX_DIGITS_DIMENSION}, "
            f"and {problem.name} has d = {d:,}; use a smaller problem, or float64"
        )
    match H:
        case Laplacian():
            return _HessianInArithmetic(H, _grid_product(H, digits), digits.array)
        case Diagonal(mirror=None) | ExplicitDiagonal():
            mirrors = []
        case Diagonal(mirror=mirror) if mirror is not None:
            mirrors = [mirror]
        case ExplicitHessian() if problem.mu > 0:
            return _HessianInArithmetic(H, _sparse_product(H, digits), digits.array)
        case _:
            # Also a singular matrix: at these digits its rounded entries are not singular.
            vectors = np.array([H.from_eigenbasis(unit) for unit in np.eye(d)]).T
            rows, weights = np.linalg.qr(vectors, mode="raw")
            mirrors = [np.append(1, rows[i, i + 1 :]) for i in range(d) if weights[i]]
    assert H.eigenvalues is not None
    scale = partial(_scale_inside, [_reflection(w, digits) for w in mirrors])
    kept = np.sign(H.eigenvalues)
    return _HessianInArithmetic(
        H, partial(scale, digits.array(H.eigenvalues)), partial(scale, digits.array(kept))
    )


def _grid_product(H: Laplacian, arithmetic: Arithmetic) -> Operator:
    """The product with a grid's Laplacian, in this arithmetic."""
    return replace(H, scale=arithmetic.number(H.scale), shift=arithmetic.number(H.shift)).__matmul__


def _sparse_product(H: ExplicitHessian, digits: Digits) -> Operator:
    """The product with H, entry by entry. H must be definite, so that no row is empty."""
    entries, columns, starts = digits.array(H.matrix.data), H.matrix.indices, H.matrix.indptr[:-1]
    return lambda x: np.add.reduceat(entries * x[columns], starts)


def _reflection(mirror: Vector, digits: Digits) -> Operator:
    """I − 2wwᵀ/⟨w, w⟩, on as many of the last entries as w has.

    A w of length 1 in float64 is not so in more digits, and would split equal eigenvalues.
    """
    w = digits.array(mirror)
    weight, first = 2 / dot(w, w), -len(w)
    return lambda x: np.append(x[:first], x[first:] - w * (weight * dot(w, x[first:])))


def _scale_inside(reflections: list[Operator], entries: Vector, x: Vector) -> Vector:
    """Q diag(entries) Qᵀx, where Q is the product of the reflections."""
    for reflect in reflections:
        x = reflect(x)
    x = entries * x
    for reflect in reversed(reflections):
        x = reflect(x)
    return x
