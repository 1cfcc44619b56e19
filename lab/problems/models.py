"""Quadratics that come from somewhere: a grid, a lower bound, a fit, a chain, a rotation."""

import numpy as np

from lab.errors import check_count, check_given, check_range
from lab.problems.base import MAX_DIMENSION, MAX_SCALE, check_curvatures, new_seed
from lab.problems.linalg.operators import Factored, Laplacian
from lab.problems.matrix import MAX_DECOMPOSED, from_matrix
from lab.problems.quadratic import Quadratic
from lab.problems.rows import LeastSquares, Rows


def poisson(n: int = 16, dimensions: int = 2) -> Quadratic:
    """Poisson's equation −∇²u = 1 on a grid of n points a side, with u = 0 around it.

        f(x) = ½⟨x, Hx⟩ − ⟨b, x⟩,  bᵢ = 1/(n + 1)²

    H takes negative second differences along each axis of the unit interval, square or cube, so x*
    approximates u at the grid's points. κ = cot²(π/(2n + 2)), which is about 0.4(n + 1)².

    Args:
        n: The number of points along each side.
        dimensions: 1, 2 or 3. The problem has n to this power of variables.

    Returns:
        A `Quadratic` that starts at zero.

    Example:
        On the interval u(s) = s(1 − s)/2, which the grid meets exactly at s = ¼, ½ and ¾.

        >>> from lab import problems
        >>> problems.poisson(n=3, dimensions=1).solution.round(9).tolist()
        [0.09375, 0.125, 0.09375]
    """
    check_given(n=n, dimensions=dimensions)
    check_count("dimensions", dimensions, 1, 3)
    check_count("n", n, 1, round(MAX_DIMENSION ** (1 / dimensions)))
    hessian = Laplacian((n,) * dimensions)
    return _from_linear_system("poisson", hessian, np.full(n**dimensions, 1 / (n + 1) ** 2))


def worst_case(d: int = 100, mu: float = 0.0, L: float = 1.0) -> Quadratic:
    """Nesterov's chain, on which t steps reach only t coordinates; eigenvalues inside (mu, L).

        f(x) = (L − μ)/8 · (x₁² + Σ (xᵢ − xᵢ₊₁)² + x_d² − 2x₁) + μ‖x‖²/2

    From zero, each gradient involves one more coordinate. `theory.lower_bound` gives the error that
    therefore remains for any method that moves in the span of its gradients.

    Nesterov, Introductory Lectures on Convex Optimization (2004).

    Args:
        d: The length of the chain.
        mu: A lower bound on the eigenvalues, which the least approaches as d grows.
        L: An upper bound, which the greatest approaches.

    Returns:
        A `Quadratic` that starts at zero. Its own `mu` and `L` are its true extreme eigenvalues.

    Example:
        >>> from lab import algorithms, problems
        >>> run = algorithms.run(algorithms.HeavyBall(), problems.worst_case(d=5), steps=3)
        >>> (abs(run.x) > 1e-9).tolist()
        [True, True, True, False, False]
    """
    check_given(d=d)
    check_count("d", d, 1, MAX_DIMENSION)
    check_curvatures(mu, L)
    b = np.zeros(d)
    b[0] = (L - mu) / 4
    return _from_linear_system("worst-case", Laplacian((d,), scale=(L - mu) / 4, shift=mu), b)


def regression(
    n: int = 100, d: int = 20, kappa: float = 1e4, noise: float = 0.1, seed: int = 0
) -> Quadratic:
    """Least squares on n samples of d correlated features; singular when n < d.

        f(x) = ‖Ax − y‖²/(2n)

    The eigenvalues of H = AᵀA/n that are not 0 fall from 1 to 1/kappa in equal ratios.

    Args:
        n: The number of samples, which are the rows of A.
        d: The number of features.
        kappa: The ratio of the greatest eigenvalue to the least that is not 0.
        noise: The standard deviation of what is added to the targets y.
        seed: Chooses A, the true coefficients and the noise. None draws one, which `notes` gives.

    Returns:
        A `Quadratic` that starts at zero.

    Example:
        >>> from lab import problems
        >>> problems.regression(n=3, d=4, kappa=100).eigenvalues.round(9).tolist()
        [1.0, 0.1, 0.01, 0.0]
    """
    check_given(n=n, d=d, kappa=kappa, noise=noise)
    check_count("n", n, 1, 10_000)
    check_count("d", d, 1, 1000)
    check_range("kappa", kappa, 1, 1e16)
    check_range("noise", noise, 0, 1e6)
    check_count("seed", seed)
    notes: tuple[str, ...] = ()
    if seed is None:
        seed = new_seed()
        notes = (f"The seed was drawn at random; seed={seed} gives this problem again.",)
    random, rank = np.random.default_rng(seed), min(n, d)
    # The features are built from their singular values, so the spectrum is known exactly.
    left = np.linalg.qr(random.standard_normal((n, rank))).Q
    right = np.linalg.qr(random.standard_normal((d, d))).Q
    curvatures = np.geomspace(1, 1 / kappa, rank)
    singular = np.sqrt(n * curvatures)
    features = left * singular @ right[:, :rank].T
    target = features @ random.standard_normal(d) + noise * random.standard_normal(n)
    fit = right[:, :rank] @ (target @ left / singular)
    return LeastSquares(
        name="regression",
        notes=notes,
        rows=Rows(features, target),
        hessian=Factored(np.pad(curvatures, (0, d - rank)), right),
        minimiser=fit,
        minimum=float(np.mean((features @ fit - target) ** 2) / 2) if n > d else 0.0,
        start=np.zeros(d),
    )


def badly_scaled(d: int = 30, scaling: float = 100.0, coupling: float = 0.8) -> Quadratic:
    """A chain made ill-conditioned by its variables, whose units span 1 to `scaling`.

        Hᵢᵢ = sᵢ²,  Hᵢⱼ = −coupling · sᵢsⱼ/2 for neighbours,  sᵢ from 1 to scaling in equal ratios

    κ is at least scaling². Jacobi preconditioning removes the sᵢ, and leaves the eigenvalues
    1 − coupling · cos(kπ/(d + 1)) for k = 1, …, d.

    Args:
        d: The length of the chain, from 2 to 2,000.
        scaling: The ratio of the last variable's factor to the first's, from 1 to 1e8.
        coupling: How strongly neighbours are tied, from 0 to 1.

    Returns:
        A `Quadratic` that starts at zero, with x* all ones and f* = 0.

    Example:
        >>> from lab import problems
        >>> problem = problems.badly_scaled(d=2, scaling=10, coupling=1)
        >>> problem.hessian @ [1.0, 0.0], problem.hessian @ [0.0, 1.0]
        (array([ 1., -5.]), array([ -5., 100.]))
    """
    check_given(d=d, scaling=scaling, coupling=coupling)
    check_count("d", d, 2, MAX_DECOMPOSED)
    check_range("scaling", scaling, 1, 1e8)
    check_range("coupling", coupling, 0, 1)
    factors = np.geomspace(1, scaling, d)
    ties = -coupling / 2 * factors[:-1] * factors[1:]
    matrix = np.diag(factors**2) + np.diag(ties, 1) + np.diag(ties, -1)
    return from_matrix(matrix, name="badly-scaled")


def tilted(L: float = 100.0, angle: float = 45.0) -> Quadratic:
    """A valley in the plane with curvatures 1 and L, turned with its start by `angle` degrees.

    At the angle 0 it is `diagonal([1, L])`. Only a method that treats each coordinate by itself,
    such as Adam, can tell one angle from another.
    """
    check_given(L=L, angle=angle)
    check_range("L", L, 1, MAX_SCALE)
    check_range("angle", angle, -360, 360)
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    rotation = np.array([[cos, -sin], [sin, cos]])
    return Quadratic(
        name="tilted",
        hessian=Factored(np.array([1.0, L]), rotation),
        minimiser=np.zeros(2),
        start=rotation @ np.ones(2),
    )


def _from_linear_system(name: str, hessian: Laplacian, b: np.ndarray) -> Quadratic:
    """The quadratic f(x) = ½⟨x, Hx⟩ − ⟨b, x⟩, from zero."""
    x = hessian.from_eigenbasis(hessian.to_eigenbasis(b) / hessian.eigenvalues)
    return Quadratic(
        name=name, hessian=hessian, minimiser=x, minimum=float(-b @ x / 2), start=np.zeros_like(x)
    )
