"""Small semidefinite programs, by clarabel."""

import math
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from lab.errors import LabError
from lab.extras import install_command
from lab.problems.base import Vector

Callback = Callable[[], object]
"""Called while the solver works. It may raise, to abandon the work."""

TIME_LIMIT_SECONDS = 60.0
# On the edge of feasibility the solver can shrink its gap until that underflows, and then panics.
# Where it finds an answer, it does so above 1e-25.
_HOPELESS_GAP = 1e-60


class Affine(NamedTuple):
    """The vector or matrix `constant` + Σ xᵢ·`slopes`[i], for the program's variables x."""

    constant: Vector
    slopes: Vector

    def at(self, x: Vector) -> Vector:
        return self.constant + np.tensordot(x, self.slopes, 1)


class Solution(NamedTuple):
    """What the solver ended with. It is to be checked, whatever `is_solved` says."""

    is_solved: bool
    is_usable: bool
    """Whether it is solved, or nearly."""
    x: Vector
    equality_multipliers: Vector
    matrix_multipliers: list[Vector]


def minimise(
    costs: Vector,
    *,
    zero: Affine | None = None,
    nonnegative: Affine,
    semidefinite: Sequence[Affine],
    callback: Callback | None = None,
) -> Solution:
    """Minimise ⟨costs, x⟩ while one vector is zero, one has no negative entry, and matrices ⪰ 0."""
    try:
        import clarabel
    except ModuleNotFoundError:  # As in a checkout that was updated, but not installed again.
        command = install_command("clarabel>=0.11")
        raise LabError(f"a worst case needs clarabel; get it with: {command}") from None
    from scipy.sparse import csc_matrix

    zero = zero or Affine(np.zeros(0), np.zeros((len(costs), 0)))
    blocks = [zero, nonnegative, *(Affine(*map(_packed, matrix)) for matrix in semidefinite)]
    cones = [
        clarabel.ZeroConeT(len(zero.constant)),
        clarabel.NonnegativeConeT(len(nonnegative.constant)),
        *(clarabel.PSDTriangleConeT(len(matrix.constant)) for matrix in semidefinite),
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.chordal_decomposition_enable = False
    settings.max_threads = 1  # A process forked after a thread pool has started would hang.
    settings.time_limit = TIME_LIMIT_SECONDS
    solver = clarabel.DefaultSolver(
        csc_matrix((len(costs), len(costs))),
        costs,
        csc_matrix(-np.hstack([block.slopes for block in blocks]).T),
        np.concatenate([block.constant for block in blocks]),
        cones,
        settings,
    )
    result = _solve(solver, callback)
    ends = np.cumsum([len(block.constant) for block in blocks])[:-1]
    equalities, _, *matrices = np.split(np.array(result.z), ends)
    x, status = np.array(result.x), str(result.status)
    is_usable = status in ("Solved", "AlmostSolved") and bool(np.isfinite([*x, *result.z]).all())
    is_solved = is_usable and status == "Solved"
    return Solution(is_solved, is_usable, x, equalities, [_unpacked(each) for each in matrices])


def _solve(solver: Any, callback: Callback | None) -> Any:
    """Run the solver. It cannot pass an exception on, so the callback's is raised afterwards."""
    raised: list[BaseException] = []

    def must_stop(progress: Any) -> bool:
        try:
            if callback:
                callback()
        except BaseException as error:
            raised.append(error)
        return bool(raised) or progress.mu < _HOPELESS_GAP

    solver.set_termination_callback(must_stop)
    with _interrupts_noted(raised):
        result = solver.solve()
    if raised:
        raise raised[0]
    return result


@contextmanager
def _interrupts_noted(raised: list[BaseException]) -> Iterator[None]:
    """Add Ctrl+C to the list. Python would raise it as the callback is entered, and so lose it."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: raised.append(KeyboardInterrupt()))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _packed(matrices: Vector) -> Vector:
    """Symmetric matrices as clarabel takes them: a triangle, with the off-diagonal times √2."""
    rows, columns = np.tril_indices(matrices.shape[-1])
    return matrices[..., rows, columns] * np.where(rows == columns, 1, math.sqrt(2))


def _unpacked(triangle: Vector) -> Vector:
    size = math.isqrt(2 * len(triangle))
    rows, columns = np.tril_indices(size)
    matrix = np.zeros((size, size))
    entries = triangle / np.where(rows == columns, 1, math.sqrt(2))
    matrix[rows, columns] = matrix[columns, rows] = entries
    return matrix
