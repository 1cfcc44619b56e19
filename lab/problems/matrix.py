"""Quadratics whose Hessian is the user's own matrix."""

from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from lab.errors import LabError
from lab.problems import rounding
from lab.problems.base import MAX_DIMENSION, MAX_SCALE, Vector, as_vector
from lab.problems.linalg import explicit, large
from lab.problems.linalg.explicit import EPS, ExplicitHessian, Sparse
from lab.problems.quadratic import Quadratic
from lab.problems.rounding import EXACT, Rounding

if TYPE_CHECKING:
    from scipy.sparse import sparray, spmatrix

MAX_DECOMPOSED = 2000  # All eigenvalues cost d³, which is about a second here.
# These two are for float64. Coarser data widen them.
ASYMMETRY = 1e-10  # Between H[i, j] and H[j, i], as a share of √(H[i, i]·H[j, j]).
OUTSIDE = 1e-8  # The share of b that rounding may leave outside the range of H.
MIN_SIZE = 1e-100  # Of b, Hb and x*. Methods square them, after shrinking them by 1e-15 or more.


def from_matrix(
    matrix: "ArrayLike | sparray[Any, Any] | spmatrix[Any]",
    b: ArrayLike | None = None,
    *,
    name: str = "matrix",
) -> Quadratic:
    """The quadratic whose Hessian is your own matrix, started from zero.

        f(x) = ½⟨x, Hx⟩ − ⟨b, x⟩

    H must be symmetric and positive semidefinite. Faults as small as its rounding are repaired, and
    named in the problem's `notes`. Above 2,000 rows only μ and L are found, and `eigenvalues` is
    None, unless H is diagonal.

    Args:
        matrix: H, as an array, a nested list or a SciPy sparse matrix.
        b: The right-hand side. Without it, all ones is a minimiser and f is shifted so that f* = 0.
        name: What messages and charts call the problem.

    Returns:
        A `Quadratic`.

    Raises:
        LabError: If H is not symmetric, or f has no minimum: H has a negative eigenvalue, or b
            is outside its range.

    Example:
        >>> from lab import problems
        >>> problem = problems.from_matrix([[2, 1], [1, 2]], b=[4, 5])
        >>> problem.solution.round(9), round(problem.f_star, 9)
        (array([1., 2.]), -7.0)
    """
    name = "matrix" if name is None else name
    if not isinstance(name, str):
        raise LabError(f'name must be text, as in name="stiffness", not {type(name).__name__}')
    return from_rounded(matrix, b, name)


def from_rounded(
    matrix: Any,
    b: ArrayLike | None,
    name: str,
    matrix_rounding: Rounding = EXACT,
    b_rounding: Rounding = EXACT,
) -> Quadratic:
    """As `from_matrix`, for numbers that are known to have been rounded, as those in text are."""
    notes: list[str] = []
    with np.errstate(all="ignore"):
        matrix = _as_array(matrix)
        H = _checked(matrix)
        matrix_rounding = rounding.of_array(matrix, matrix_rounding)
        H = _symmetric(H, matrix_rounding, notes)
        d = H.shape[0]
        right_side = None if b is None else as_vector("b", _as_column(b), d)
        hessian = _repaired_hessian(H, matrix_rounding, notes)
        singular = hessian.extremes[0] == 0
        minimiser, minimum = np.ones(d), 0.0
        if right_side is not None:
            b_rounding = rounding.of_array(_as_column(b), b_rounding)
            minimiser, minimum = _solve(hessian, right_side, matrix_rounding, b_rounding, notes)
        elif singular and explicit.balanced_rows(hessian.matrix).all():
            notes.append("Each row sums to 0, so zero is a minimiser; give b or another start.")
            minimiser = np.zeros(d)
        if singular:
            notes.append("H is singular; distance is to the nearest minimiser.")
            if isinstance(hessian, large.LargeSparseHessian):
                minimiser = hessian.in_range(minimiser)  # Now, so that a failure is in the notes.
    return Quadratic(
        name=name,
        hessian=hessian,
        minimiser=minimiser,
        minimum=minimum,
        start=np.zeros(d),
        notes=(*notes, *hessian.notes),
    )


def _as_array(matrix: Any) -> Any:
    """The user's matrix as a NumPy or SciPy array of real numbers, in the precision it has."""
    from scipy.sparse import issparse

    if isinstance(matrix, str | bytes | PathLike) or hasattr(matrix, "read"):
        raise LabError("from_matrix takes the numbers themselves; for a file, write load(path)")
    if hasattr(matrix, "matvec") or callable(matrix):
        raise LabError(
            "from_matrix needs the entries of H, not a function that multiplies by it; "
            "give an array or a sparse matrix, or use from_function"
        )
    if np.ma.is_masked(matrix):
        raise LabError("the matrix has masked entries; give them values, as matrix.filled(0) does")
    array: Any = matrix
    if not issparse(matrix):
        try:
            array = np.asarray(matrix)
            if array.dtype.kind not in "fc":
                array = array.astype(float)
        except (TypeError, ValueError, OverflowError):
            raise LabError(
                "the matrix must be rows of numbers, all of one length, as [[2, 1], [1, 2]] is"
            ) from None
    if np.iscomplexobj(array):
        raise LabError("the entries are complex; the lab needs real numbers")
    return array


def _checked(matrix: Any) -> Sparse:
    """A sparse copy of the matrix, which must be square, finite and within the lab's range."""
    from scipy.sparse import csr_array

    if matrix.ndim != 2:
        raise LabError("the matrix must have rows and columns, as [[2, 1], [1, 2]] has")
    rows, columns = matrix.shape
    if rows != columns:
        raise LabError(f"the matrix is not square: it has {rows} rows and {columns} columns")
    if not 1 <= rows <= MAX_DIMENSION:
        raise LabError(f"the matrix has {rows:,} rows; the lab takes from 1 to {MAX_DIMENSION:,}")
    H: Sparse = csr_array(matrix.astype(float))
    H.sum_duplicates()
    H.eliminate_zeros()
    if not H.nnz:
        raise LabError("the matrix is all zero, so there is nothing to minimise")
    if not np.isfinite(H.data).all():
        first = np.isfinite(H.data).argmin()
        i, j = H.tocoo().row[first], H.indices[first]
        raise LabError(f"entry ({i + 1}, {j + 1}) is {H[i, j]}, not a finite number")
    largest = np.abs(H.data).max()
    if not 1 / MAX_SCALE <= largest <= MAX_SCALE:
        raise LabError(
            f"the largest entry has size {largest:g}; rescale the matrix so that it lies "
            f"between {1 / MAX_SCALE:g} and {MAX_SCALE:g}"
        )
    return H


def _symmetric(H: Sparse, entry_rounding: Rounding, notes: list[str]) -> Sparse:
    """H with its triangles averaged, if they differ by no more than rounding."""
    from scipy.sparse import csr_array, tril, triu

    skew = (H - H.T).tocoo()
    if not skew.nnz:
        return H
    root = np.sqrt(np.abs(H.diagonal()))
    shares = np.abs(skew.data) / (root[skew.row] * root[skew.col])
    if shares.max() > max(ASYMMETRY, 2.01 * entry_rounding.share_in(H)):
        i, j = skew.row[shares.argmax()], skew.col[shares.argmax()]
        way_out = "(H + H')/2 has the same quadratic form"
        if not (tril(H, -1).nnz and triu(H, 1).nnz):
            way_out = "if this is one triangle, mirror it, or write symmetric in the file's banner"
        raise LabError(
            f"the matrix is not symmetric: entry ({i + 1}, {j + 1}) is {H[i, j]:.12g}, "
            f"but ({j + 1}, {i + 1}) is {H[j, i]:.12g}; {way_out}"
        )
    notes.append("H was symmetric only up to rounding; its two triangles were averaged.")
    H = csr_array(H + H.T)
    H.data /= 2
    return H


def _repaired_hessian(H: Sparse, entry_rounding: Rounding, notes: list[str]) -> ExplicitHessian:
    """The Hessian of H, or of the singular matrix that H was before it was rounded."""
    share, cause = entry_rounding.share_in(H), f"the rounding of {entry_rounding.source}"
    balanced = rounding.with_balanced_rows(H, share)
    if balanced is not None:
        notes.append(f"The rows summed to 0 up to {cause}; the diagonal was adjusted so they do.")
        H = balanced
    try:
        hessian = _hessian(H)
    except LabError:
        if H.shape[0] > MAX_DECOMPOSED:
            raise
        repaired = rounding.without_negative_eigenvalues(H, entry_rounding)
        if repaired is None:
            raise
        notes.append(f"H had negative eigenvalues within {cause}; those near 0 were set to 0.")
        return _hessian(repaired)
    if 0 < hessian.extremes[0] <= 2 * share * H.diagonal().min():
        notes.append(f"mu is no larger than {cause}, so H may have been singular before it.")
    return hessian


def _hessian(H: Sparse) -> ExplicitHessian:
    """The kind of Hessian that suits the matrix's size and pattern."""
    if H.nnz == np.count_nonzero(H.diagonal()):
        return explicit.ExplicitDiagonal(H)
    if H.shape[0] <= MAX_DECOMPOSED:
        return explicit.DecomposedHessian(H)
    return large.LargeSparseHessian(H)


def _as_column(b: Any) -> Any:
    """b as an array without its axes of length 1, so that a row or a column will do."""
    if isinstance(b, str | bytes | PathLike) or hasattr(b, "read"):
        raise LabError("b must be a list of numbers; for a file, write load(path, rhs=path_of_b)")
    if np.ma.is_masked(b):
        raise LabError("b has masked entries; give them values, as b.filled(0) does")
    if hasattr(b, "toarray"):
        if b.ndim > 1 and min(b.shape) > 1:
            raise LabError("b must be a flat list of numbers, not a matrix")
        b = b.toarray()
    try:
        return np.atleast_1d(np.squeeze(np.asarray(b)))
    except ValueError:
        raise LabError("b must be a list of numbers") from None


def _solve(
    hessian: ExplicitHessian,
    b: Vector,
    matrix_rounding: Rounding,
    b_rounding: Rounding,
    notes: list[str],
) -> tuple[Vector, float]:
    """A minimiser of ½⟨x, Hx⟩ − ⟨b, x⟩, and the value there."""
    size = float(np.abs(b).max())
    if not size:
        return b, 0.0
    b = b / size  # So that no square of it vanishes.
    x = hessian.solve(b)
    if not np.all(size * np.abs(x) <= MAX_SCALE):
        raise LabError(f"the minimiser has entries beyond {MAX_SCALE:g}; rescale H or b")
    if hessian.extremes[0] == 0:
        # An error in H shows in Hx, where cancellation can magnify it.
        gain = min(hessian.extremes[1] * float(np.linalg.norm(x) / np.linalg.norm(b)), 100)
        data_error = b_rounding.share_of(size) + gain * matrix_rounding.share_in(hessian.matrix)
        b = _part_in_range(hessian, b, x, min(2 * data_error, 10 * rounding.MAX_SHARE), notes)
    if size * min(1.0, hessian.extremes[1], float(np.abs(x).max())) < MIN_SIZE:
        raise LabError(
            f"b is too small for this H: its largest entry is {size:g}, and a run would square "
            "numbers that then vanish; multiply b by a constant, which multiplies x* by the same"
        )
    return size * x, 0.0 - size**2 * float(b @ x) / 2  # Subtracted, so never −0.


def _part_in_range(
    hessian: ExplicitHessian, b: Vector, x: Vector, data_error: float, notes: list[str]
) -> Vector:
    """b without what rounding has left outside the range of a singular H. More is refused."""
    length = float(np.linalg.norm(b))
    outside = np.linalg.norm(b - hessian @ x) / length
    solving_error = min(100 * hessian.rounding(x) / length, 100 * OUTSIDE)
    allowed = max(OUTSIDE, data_error) + solving_error
    if outside > allowed or b[hessian.matrix.diagonal() == 0].any():
        raise LabError(
            "f has no minimum: H is singular, and b is outside its range; "
            "give a b of the form Hx, or none"
        )
    if outside <= 1e4 * EPS + solving_error:
        return b
    notes.append(f"A share {outside:.0e} of b lay outside the range of H and was dropped.")
    return hessian @ x
