"""Mini-batches: the rows that a method sees at each step, and the steps that the record reads."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NoReturn

import numpy as np

from lab.algorithms.method import Move, State
from lab.algorithms.stepping.noise import Noise, state_fields
from lab.errors import LabError, check_count, check_given
from lab.problems.base import MAX_SCALE, Problem, Reading, Vector
from lab.problems.quadratic import Quadratic

if TYPE_CHECKING:
    from lab.problems.rows import Rows

# Work is counted in entries of a matrix that multiplies a vector.
WORK_PER_ROW = 30
SMALL_WORK = 100_000  # A reading that takes no more than this costs about as much as a step.
WORK_PER_RECORD = 200_000_000
FEWEST_READINGS = 20


class SkippedReading(Reading):
    """A point that the record passes over. All is NaN that would take a pass through the rows."""


class Batches:
    """The batches of one run. They depend only on the number of rows, the size and the seed."""

    def __init__(self, problem: Problem, rows: "Rows", size: int, seed: int, steps: int) -> None:
        check_given(seed=seed)
        self._problem, self._rows, self._size, self._seed = problem, rows, size, seed
        self._per_epoch = math.ceil(len(rows) / size)
        self._epoch, self._order = -1, np.arange(0)
        # One reading an epoch costs no more than the training does.
        self._stride = min(_affordable_stride(problem, rows, steps), self._per_epoch)

    def seen_from(self, now: State, noise: Noise | None) -> State:
        """The state as the method sees it. The reading, which the record takes, stays true."""
        epoch, index = divmod(now.t, self._per_epoch)
        if epoch != self._epoch:
            # Starts, reflections, made-up tables and noise use the streams 0 to 7 of a seed.
            random = np.random.default_rng([self._seed, 8, epoch])
            self._epoch, self._order = epoch, random.permutation(len(self._rows))
        batch = self._rows.chosen(self._order[index * self._size : (index + 1) * self._size])
        return _BatchState(*state_fields(now), batch=batch, draw=noise.draw(now) if noise else 0.0)

    def read(self, now: State, move: Move, x: Vector) -> Reading:
        """The reading of all rows at the next x, if it is due or the run may soon overflow."""
        problem = self._problem
        if (now.t + 1) % self._stride == 0 or not np.abs(x).max() <= MAX_SCALE:
            return problem.read(x)
        gap = None if problem.f_star is None else math.nan
        distance = None if problem.solution is None else float(np.linalg.norm(x - problem.solution))
        return SkippedReading(math.nan, np.full_like(x, math.nan), gap, distance)


def batches_for(problem: Problem, size: int | None, seed: int, steps: int) -> Batches | None:
    """The batches of this size. None without a size, or if one batch holds every row."""
    if size is None:
        return None
    from lab.problems.rows import rows_of

    check_count("batch", size, 1)
    rows = rows_of(problem)
    if rows is None:
        raise LabError(
            f"a mini-batch needs a mean over rows, which {problem.name} is not; use a table, "
            "regression or logistic, or leave out the batch and add noise"
        )
    return Batches(problem, rows, size, seed, steps) if size < len(rows) else None


def _affordable_stride(problem: Problem, rows: "Rows", steps: int) -> int:
    """How many steps apart the readings must be, by a rule that is the same on every machine."""
    from lab.problems.rows import is_read_from_hessian

    if is_read_from_hessian(problem):
        work = problem.dimension**2
    else:
        work = rows.features.size + WORK_PER_ROW * len(rows)
    if work <= SMALL_WORK:
        return 1
    return max(math.ceil(steps / max(WORK_PER_RECORD // work, FEWEST_READINGS)), 1)


@dataclass(frozen=True, kw_only=True)
class _BatchState(State):
    """A state whose gradients, at x or ahead of it, all come from one batch."""

    batch: "Rows"
    draw: Vector | float

    @cached_property
    def _gradient_here(self) -> Vector:
        return self.batch.gradient(self.x) + self.draw

    @property
    def gradient(self) -> Vector:
        self.cost.gradient_here = True
        return self._gradient_here

    def gradient_at(self, x: Vector) -> Vector:
        self.cost.gradients += 1
        return self.batch.gradient(x) + self.draw

    @property
    def value(self) -> float:
        _refuse("values of f")

    @property
    def gap(self) -> float:
        _refuse("f − f*")

    def value_at(self, x: Vector) -> float:
        _refuse("values of f")

    @property
    def quadratic(self) -> Quadratic:
        _refuse("products with H")


def _refuse(need: str) -> NoReturn:
    raise LabError(
        f"needs {need} over all rows, and a mini-batch gives only a gradient; leave out the batch,"
        " or use a method such as sgd or adam"
    )
