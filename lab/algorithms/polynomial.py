"""The residual polynomial of a run: eₜ = Pₜ(H)e₀."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lab.problems.base import Vector

HUGE = 1e300  # Adaptive methods' polynomials pass any bound between eigenvalues.

Scaled = tuple[Vector, NDArray[np.intc]]


@dataclass(frozen=True, eq=False)
class Polynomial:
    """The residual polynomial Pₜ, for which eₜ = Pₜ(H)e₀ on a quadratic. Call it on eigenvalues.

        Pₜ₊₁ = (1 + m − γλ)Pₜ − mPₜ₋₁        looking ahead: (1 − γλ)((1 + m)Pₜ − mPₜ₋₁)

    It is evaluated by replaying that recurrence. Monomials would lose every digit.

    Args:
        step: γ of each step.
        momentum: m of each step.
        looks_ahead: Whether the gradient was taken at x + m(x − x_prev).

    Example:
        >>> from lab import algorithms, problems
        >>> run = algorithms.run(algorithms.Chebyshev(), problems.uniform(mu=1, L=9), steps=2)
        >>> print(run.polynomial()([0, 1, 5, 9]).round(4))
        [ 1.      0.4706 -0.4706  0.4706]
    """

    step: Vector
    momentum: Vector
    looks_ahead: bool = False

    def __repr__(self) -> str:
        return f"<Polynomial of {len(self.step)} steps>"

    def __call__(self, eigenvalues: ArrayLike) -> Vector:
        """Pₜ(λ), clipped to ±1e300."""
        return _unscaled(*self._last(eigenvalues))

    def history(self, eigenvalues: ArrayLike) -> Iterator[Vector]:
        """P₀(λ), P₁(λ), …, Pₜ(λ)."""
        return (_unscaled(*scaled) for scaled in self._replay(eigenvalues))

    def worst_case(self, mu: float, L: float) -> float:
        """The largest |Pₜ| on [mu, L]."""
        return self.peak(mu, L)[1]

    def peak(self, mu: float, L: float) -> tuple[float, float]:
        """A λ in [mu, L] at which |Pₜ| is largest, and |Pₜ| there."""
        grid = ripple_grid(mu, L, len(self.step))
        size = np.abs(self(grid))
        # Ripples can be nearly level, so look more closely at each of the highest points.
        top = np.argsort(size)[-32:]
        closer = np.linspace(grid[np.maximum(top - 1, 0)], grid[np.minimum(top + 1, len(grid) - 1)])
        points, size = np.append(grid, closer), np.append(size, np.abs(self(closer)))
        return float(points[size.argmax()]), float(size.max())

    def roots(self, low: float, high: float) -> Vector:
        """The roots in [low, high], ascending; with momentum, those where Pₜ changes sign."""
        slack = 1e-8 * high  # A root can sit exactly on an end.
        if not self.momentum[1:].any():
            with np.errstate(divide="ignore", over="ignore"):
                roots = np.sort(1 / self.step)
        else:
            roots = self._crossings(low - slack, high + slack)
        return roots[(low - slack <= roots) & (roots <= high + slack)]

    def _crossings(self, low: float, high: float) -> Vector:
        """Where Pₜ changes sign, each place narrowed down five times by a factor of 32."""
        grid = ripple_grid(low, high, len(self.step))[np.newaxis]
        for _ in range(5):
            negative = self._last(grid)[0] < 0
            row, column = np.nonzero(negative[:, 1:] != negative[:, :-1])
            if not row.size:
                return np.empty(0)
            grid = np.linspace(grid[row, column], grid[row, column + 1], 33, axis=1)
        return grid[:, 16]

    def _last(self, eigenvalues: ArrayLike) -> Scaled:
        return deque(self._replay(eigenvalues), maxlen=1)[0]

    def _replay(self, eigenvalues: ArrayLike) -> Iterator[Scaled]:
        """Each P as value · 2^exponent, so that its sign survives overflow and underflow."""
        lam = np.asarray(eigenvalues, dtype=float)
        value, change = np.ones_like(lam), np.zeros_like(lam)
        exponent = np.zeros(lam.shape, dtype=np.intc)
        yield value, exponent
        for t, (step, momentum) in enumerate(zip(self.step, self.momentum, strict=True)):
            with np.errstate(all="ignore"):
                coast = momentum * change
                change = coast - step * lam * (value + coast if self.looks_ahead else value)
                value = value + change
                if t % 8 == 7:
                    shift = np.frexp(np.abs(value) + np.abs(change))[1]
                    value, change = np.ldexp(value, -shift), np.ldexp(change, -shift)
                    exponent = exponent + shift
            yield value, exponent


def ripple_grid(low: float, high: float, degree: int) -> Vector:
    """Points that crowd towards both ends, as the ripples of a polynomial do."""
    count = min(max(16 * degree, 256), 4096)
    return np.asarray(low + (high - low) * np.sin(np.linspace(0, np.pi / 2, count + 1)) ** 2)


def clipped(values: Vector) -> Vector:
    """The values within ±1e300. An overflow, and the NaN that follows one, go to the limit."""
    return np.fmax(np.fmin(values, HUGE), -HUGE)


def _unscaled(value: Vector, exponent: NDArray[np.intc]) -> Vector:
    with np.errstate(all="ignore"):
        return clipped(np.ldexp(value, exponent))
