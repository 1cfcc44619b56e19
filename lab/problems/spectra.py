"""Quadratics designed by their eigenvalues. All have x* = 0 and f* = 0."""

import numpy as np
from numpy.typing import ArrayLike

from lab.errors import LabError, check_count, check_given, check_range
from lab.problems.base import (
    MAX_DIMENSION,
    Vector,
    as_vector,
    check_curvatures,
    random_start,
)
from lab.problems.linalg.operators import Diagonal
from lab.problems.quadratic import Quadratic


def diagonal(eigenvalues: ArrayLike) -> Quadratic:
    """The quadratic whose H is exactly this diagonal, started from all ones.

        f(x) = ½ Σ λᵢxᵢ²

    Each coordinate moves by itself, so rounding errors never pass between eigen-directions.

    Args:
        eigenvalues: The λᵢ. None may be negative, and not all may be 0.

    Returns:
        A `Quadratic` with f* = 0.

    Example:
        >>> from lab import problems
        >>> problem = problems.diagonal([1, 4, 9])
        >>> float(problem.value(problem.start)), problem.gradient(problem.start)
        (7.0, array([1., 4., 9.]))
    """
    entries = _as_eigenvalues("the eigenvalues", eigenvalues)
    return Quadratic(
        name="diagonal",
        hessian=Diagonal(entries),
        minimiser=np.zeros_like(entries),
        start=np.ones_like(entries),
    )


def geometric(
    d: int = 25, mu: float = 1.0, L: float = 10.0, zeros: int = 0, seed: int = 0
) -> Quadratic:
    """Eigenvalues from mu to L in equal ratios; `zeros` of the d are 0 instead.

    x* = 0 and f* = 0. H is the diagonal of the eigenvalues inside a random reflection, and the
    start is a random vector of length 1.

    Args:
        d: The dimension.
        mu: The least eigenvalue but for the zeros; above 0.
        L: The greatest eigenvalue.
        zeros: How many eigenvalues are 0. With any, the problem's own `mu` is 0.
        seed: Chooses the reflection and the start.

    Returns:
        A `Quadratic`.

    Example:
        >>> from lab import problems
        >>> problems.geometric(d=4, mu=1, L=100, zeros=1).eigenvalues.round(9).tolist()
        [0.0, 1.0, 10.0, 100.0]
    """
    _check_spectrum(d, mu, L)
    check_given(zeros=zeros)
    check_count("zeros", zeros, 0, d - 1)
    if mu == 0:
        raise LabError("equal ratios cannot start at mu = 0; use zeros=1 for a singular H")
    entries = np.geomspace(L, mu, d - zeros)[::-1].clip(mu, L)
    return _reflected("geometric", np.concatenate([np.zeros(zeros), entries]), seed)


def uniform(d: int = 25, mu: float = 1.0, L: float = 10.0, seed: int = 0) -> Quadratic:
    """Eigenvalues from mu to L in equal steps; mu may be 0.

    x* = 0 and f* = 0. H is the diagonal of the eigenvalues inside a random reflection, and the
    start is a random vector of length 1.

    Args:
        d: The dimension.
        mu: The least eigenvalue.
        L: The greatest eigenvalue.
        seed: Chooses the reflection and the start.

    Returns:
        A `Quadratic`.

    Example:
        >>> from lab import problems
        >>> problems.uniform(d=4, mu=1, L=10).eigenvalues.tolist()
        [1.0, 4.0, 7.0, 10.0]
    """
    _check_spectrum(d, mu, L)
    return _reflected("uniform", np.linspace(L, mu, d)[::-1].copy(), seed)


def clustered(
    d: int = 30,
    centers: tuple[float, ...] = (1.0, 10.0, 100.0),
    width: float = 0.05,
    seed: int = 0,
) -> Quadratic:
    """Eigenvalues in groups, each within a fraction `width` of its centre.

    x* = 0 and f* = 0. H is the diagonal of the eigenvalues inside a random reflection, and the
    start is a random vector of length 1. With width 0, conjugate gradient needs at most one step
    for each group.

    Args:
        d: The dimension, which the groups share as evenly as they can.
        centers: The centre c of each group.
        width: From 0 to 1. A group is evenly spaced from (1 − width)c to (1 + width)c.
        seed: Chooses the reflection and the start.

    Returns:
        A `Quadratic`.

    Example:
        >>> from lab import problems
        >>> problems.clustered(d=6, centers=(2, 100), width=0.5).eigenvalues.tolist()
        [1.0, 2.0, 3.0, 50.0, 100.0, 150.0]
    """
    middles = _as_eigenvalues("centers", centers)
    check_given(d=d, width=width)
    check_count("d", d, len(middles), MAX_DIMENSION)
    check_range("width", width, 0, 1)
    sizes = [len(group) for group in np.array_split(np.arange(d), len(middles))]
    groups = [
        middle * (1 + width * np.linspace(-1, 1, size)) if size > 1 else [middle]
        for middle, size in zip(middles, sizes, strict=True)
    ]
    return _reflected("clustered", np.sort(np.concatenate(groups)), seed)


def two_interval(
    d: int = 40, mu: float = 1.0, L: float = 100.0, gap: float = 0.5, seed: int = 0
) -> Quadratic:
    """Eigenvalues in two equal intervals; the middle fraction `gap` of [mu, L] is empty.

    x* = 0 and f* = 0. H is the diagonal of the eigenvalues inside a random reflection, and the
    start is a random vector of length 1. This is the spectrum that the cyclic heavy ball is for.

    Args:
        d: The dimension. Each interval has half the eigenvalues, evenly spaced.
        mu: The least eigenvalue.
        L: The greatest eigenvalue.
        gap: The empty share of [mu, L], from 0 to 1.
        seed: Chooses the reflection and the start.

    Returns:
        A `Quadratic`.

    Example:
        >>> from lab import problems
        >>> problems.two_interval(d=6, mu=1, L=9, gap=0.5).eigenvalues.tolist()
        [1.0, 2.0, 3.0, 7.0, 8.0, 9.0]
    """
    _check_spectrum(d, mu, L, least=2)
    check_given(gap=gap)
    check_range("gap", gap, 0, 1)
    length = (1 - gap) * (L - mu) / 2
    low, high = np.linspace(mu, mu + length, d // 2), np.linspace(L, L - length, d - d // 2)
    return _reflected("two-interval", np.concatenate([low, high[::-1]]), seed)


def _check_spectrum(d: int, mu: float, L: float, least: int = 1) -> None:
    check_given(d=d)
    check_count("d", d, least, MAX_DIMENSION)
    check_curvatures(mu, L)


def _as_eigenvalues(name: str, values: ArrayLike) -> Vector:
    entries = as_vector(name, values)
    if entries.min() < 0:
        raise LabError(f"{name} must not be negative: with {entries.min():g}, f has no minimum")
    return entries


def _reflected(name: str, entries: Vector, seed: int) -> Quadratic:
    """The quadratic with these eigenvalues inside a random reflection, from a random start."""
    check_given(seed=seed)
    check_count("seed", seed)
    d = len(entries)
    mirror = np.random.default_rng([seed, 1]).standard_normal(d)
    return Quadratic(
        name=name,
        hessian=Diagonal(entries, mirror / np.linalg.norm(mirror)),
        minimiser=np.zeros(d),
        start=random_start(d, seed),
    )
