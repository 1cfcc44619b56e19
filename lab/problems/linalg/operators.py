"""Symmetric positive semidefinite operators, each with what it knows of its spectrum."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from inspect import getattr_static, isfunction
from typing import Any

import numpy as np

from lab.problems.base import Vector


def _on_copies(method: Callable[[Any, Vector], Vector]) -> Callable[[Any, Vector], Vector]:
    """A user's method, made to share no array with its caller."""

    def call(self: Any, x: Vector) -> Vector:
        return np.array(method(self, np.array(x, dtype=float)), dtype=float)

    return call


class Hessian(ABC):
    """The matrix H of a `Quadratic`: symmetric, positive semidefinite, and applied as `H @ x`.

    It need not hold its entries. A subclass that cannot list its eigenvalues overrides `extremes`
    and `in_range`. Its methods get copies of vectors, and what they return is copied, so they may
    overwrite their argument or reuse a buffer.

    Example:
        >>> from lab import problems
        >>> H = problems.from_matrix([[2, 1], [1, 2]]).hessian
        >>> H @ [1.0, 0.0]
        array([2., 1.])
        >>> H.eigenvalues.round(9)
        array([1., 3.])
    """

    def __init_subclass__(cls, **options: Any) -> None:
        # Callers keep a product, or update it in place. The lab's own are new arrays anyway.
        super().__init_subclass__(**options)
        for name in ("__matmul__", "to_eigenbasis", "from_eigenbasis", "in_range"):
            method = getattr_static(cls, name)
            if isfunction(method) and not method.__module__.startswith("lab.problems."):
                setattr(cls, name, _on_copies(method))

    def __repr__(self) -> str:
        return f"<Hessian: {type(self).__name__}>"

    @abstractmethod
    def __matmul__(self, x: Vector) -> Vector:
        """The product Hx."""

    @property
    @abstractmethod
    def eigenvalues(self) -> Vector | None:
        """All eigenvalues, in the order of `to_eigenbasis`; None where they are too costly."""

    @abstractmethod
    def to_eigenbasis(self, x: Vector) -> Vector:
        """The components of x along the eigenvectors. Needs `eigenvalues`."""

    @abstractmethod
    def from_eigenbasis(self, components: Vector) -> Vector:
        """The vector with these `components` along the eigenvectors. Needs `eigenvalues`."""

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """(μ, L): the least and the greatest eigenvalue."""
        assert self.eigenvalues is not None
        return float(self.eigenvalues.min()), float(self.eigenvalues.max())

    def in_range(self, x: Vector) -> Vector:
        """x without its part in the null space of a singular H."""
        assert self.eigenvalues is not None
        return self.from_eigenbasis(np.where(self.eigenvalues > 0, self.to_eigenbasis(x), 0.0))


@dataclass(frozen=True, eq=False, repr=False)
class _Diagonalised(Hessian):
    """An H that is held as its eigenvalues, `entries`, and a way to its eigenbasis and back."""

    entries: Vector

    @property
    def eigenvalues(self) -> Vector:
        return self.entries

    def __matmul__(self, x: Vector) -> Vector:
        return self.from_eigenbasis(self.entries * self.to_eigenbasis(x))


@dataclass(frozen=True, eq=False, repr=False)
class Diagonal(_Diagonalised):
    """A diagonal, optionally inside the reflection I − 2wwᵀ.

    A bare diagonal never moves rounding errors between eigen-directions, and so hides
    the blow-up of Young's method. One reflection shows it at the cost of O(d).
    """

    mirror: Vector | None = None

    def to_eigenbasis(self, x: Vector) -> Vector:
        mirror = self.mirror
        if mirror is None:
            return x
        reflected: Vector = mirror * (-2.0 * mirror.dot(x))
        reflected += x
        return reflected

    def from_eigenbasis(self, components: Vector) -> Vector:
        return self.to_eigenbasis(components)


@dataclass(frozen=True, eq=False, repr=False)
class Factored(_Diagonalised):
    """V diag(entries) Vᵀ for an orthogonal V."""

    vectors: Vector

    def to_eigenbasis(self, x: Vector) -> Vector:
        return x @ self.vectors

    def from_eigenbasis(self, components: Vector) -> Vector:
        return self.vectors @ components


@dataclass(frozen=True, eq=False, repr=False)
class Laplacian(Hessian):
    """scale · (negative second differences on a grid with zero boundary) + shift · I."""

    shape: tuple[int, ...]
    scale: float = 1.0
    shift: float = 0.0

    @cached_property
    def eigenvalues(self) -> Vector:
        axes = [4 * np.sin(math.pi * np.arange(1, n + 1) / (2 * n + 2)) ** 2 for n in self.shape]
        sums: Vector = reduce(np.add.outer, axes)
        return self.scale * sums.ravel() + self.shift

    def __matmul__(self, x: Vector) -> Vector:
        grid = x.reshape(self.shape)
        result = 2 * grid.ndim * grid
        for axis in range(grid.ndim):
            source, target = grid.swapaxes(0, axis), result.swapaxes(0, axis)
            target[1:] -= source[:-1]
            target[:-1] -= source[1:]
        product = result.ravel() * self.scale
        return product + x * self.shift if self.shift else product

    def to_eigenbasis(self, x: Vector) -> Vector:
        from scipy.fft import dstn

        return np.ravel(dstn(x.reshape(self.shape), type=1, norm="ortho"))

    def from_eigenbasis(self, components: Vector) -> Vector:
        return self.to_eigenbasis(components)
