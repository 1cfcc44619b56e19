"""Problems that are a mean over the rows of a table, and their gradients on some of the rows."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from lab.problems.base import Problem, Vector
from lab.problems.classification import Logistic, Matrix, sigmoid
from lab.problems.linalg.operators import Factored
from lab.problems.preconditioning import Preconditioned
from lab.problems.quadratic import Quadratic


@dataclass(frozen=True, eq=False, repr=False)
class Rows:
    """f(x) = mean loss(⟨aᵢ, x⟩, yᵢ) + ridge · ‖x‖²/2. With `intercept`, the ridge spares x₀."""

    features: Matrix
    targets: Vector
    loss: Literal["squares", "logistic"] = "squares"
    ridge: float = 0.0
    intercept: bool = False
    scale: Vector | float = 1.0
    """A preconditioned problem's points are this times x."""

    def __len__(self) -> int:
        return len(self.targets)

    def chosen(self, indices: NDArray[np.int64]) -> "Rows":
        """Only these rows, with the whole ridge, so that a random choice has f's mean gradient."""
        return replace(self, features=self.features[indices], targets=self.targets[indices])

    def gradient(self, point: Vector) -> Vector:
        """The gradient of f."""
        x, y = point / self.scale, self.targets
        scores = self.features @ x
        slopes = scores - y if self.loss == "squares" else -y * sigmoid(-y * scores)
        penalty = self.ridge * x
        if self.intercept:
            penalty[0] = 0
        return np.asarray((self.features.T @ slopes / len(y) + penalty) / self.scale)


@dataclass(frozen=True, eq=False, kw_only=True)
class LeastSquares(Quadratic):
    """A quadratic that keeps the rows whose mean square it is, for mini-batches."""

    rows: Rows | None = None
    """None only in a pickle from a version that did not keep them."""


def rows_of(problem: Problem) -> Rows | None:
    """The rows that a problem is the mean of, if it has any."""
    if isinstance(problem, Logistic):
        return Rows(problem.features, problem.labels, "logistic", problem.ridge, problem.intercept)
    if isinstance(problem, Preconditioned) and (rows := rows_of(problem.original)):
        return replace(rows, scale=rows.scale * problem.scale)
    return problem.rows if isinstance(problem, LeastSquares) else None


def is_read_from_hessian(problem: Problem) -> bool:
    """Whether f and its gradient take no pass through the rows, however many there are."""
    return isinstance(problem, Quadratic) and isinstance(problem.hessian, Factored)
