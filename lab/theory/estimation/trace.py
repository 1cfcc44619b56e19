"""A method's fixed coefficients, found by running it on symbols in place of numbers."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lab.algorithms.method import Method, Opaque, Stall, State
from lab.algorithms.stepping.moves import advance, next_move
from lab.algorithms.training.sgd import SGD
from lab.errors import LabError, check_type
from lab.problems.base import ProblemOfClass, Vector

MAX_GRADIENTS_A_STEP = 3
LARGEST_COEFFICIENT = 1e30


class Trace(NamedTuple):
    """Points as rows of coefficients on x₀, g₀/L, g₁/L, …, where gᵢ is the gradient at point i."""

    points: Vector
    output: Vector
    """The last iterate."""


@dataclass(frozen=True, eq=False, kw_only=True)
class _Symbols(ProblemOfClass):
    """A problem whose gradient at each new point is a new basis vector. Its values are unknown."""

    points: list[Vector] = field(default_factory=list)

    @property
    def why_mu_is_zero(self) -> str:
        return "the functions are only convex"

    def value(self, x: Vector) -> float:
        return math.nan

    def gradient(self, x: Vector) -> Vector:
        gradient = np.zeros(self.dimension)
        gradient[1 + self.index_of(x)] = self.L
        return gradient

    def index_of(self, x: Vector) -> int:
        """The number of a point, which is added if it is new."""
        for index, point in enumerate(self.points):
            if np.array_equal(point, x):
                return index
        if len(self.points) == self.dimension - 1:
            raise LabError(f"it takes more than {MAX_GRADIENTS_A_STEP} gradients a step")
        self.points.append(x.copy())
        return len(self.points) - 1


def check_fixed(method: Method) -> None:
    """Refuse a method whose coefficients depend on what it sees."""
    check_type("method", method, Method, "algorithms.HeavyBall()")
    if isinstance(method, SGD) and method.weight_decay:
        raise LabError(
            "weight decay pulls towards 0 and not towards x*, so it has no worst case;"
            " leave it out, and add it to mu and L"
        )
    if isinstance(method, Opaque):
        raise LabError(
            f"the lab sees only the iterates of {method.name}, and a worst case needs its"
            " coefficients; type them as a method, such as formula:step=1/L,momentum=t/(t+3)"
        )
    if method.adaptive:
        raise LabError(
            f"{method.name} is adaptive: its coefficients depend on the function, and a worst case"
            " can be computed only for coefficients that are fixed in advance"
        )


def trace(method: Method, mu: float, L: float, steps: int, *, with_output: bool = False) -> Trace:
    """The points whose gradients the method uses. `with_output` adds the last iterate to them."""
    start = np.zeros(2 + steps * (1 + MAX_GRADIENTS_A_STEP))
    start[0] = 1
    symbols = _Symbols(name="the class of functions", start=start, curvatures=(mu, L))
    now = State(symbols, 0, steps, start, 0 * start, symbols.read(start))
    with np.errstate(all="ignore"):
        while now.t < steps:
            try:
                now = advance(now, next_move(method, now))
            except Stall as stall:
                raise LabError(f"{method.name} stalls at step {now.t}: {stall}") from None
            if not np.all(np.abs(now.x) < LARGEST_COEFFICIENT):
                raise LabError(
                    f"{method.name} has a coefficient beyond {LARGEST_COEFFICIENT:g} at step"
                    f" {now.t}; take a shorter step, less momentum or fewer steps"
                )
    is_used = now.x[1:] != 0
    is_used[symbols.index_of(now.x)] |= with_output
    for index in reversed(range(len(symbols.points))):
        if is_used[index]:
            is_used |= symbols.points[index][1:] != 0
    kept = np.flatnonzero(is_used)
    columns = np.concatenate([[0], 1 + kept])
    return Trace(np.array(symbols.points)[kept][:, columns], now.x[columns])
