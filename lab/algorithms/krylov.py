"""Methods that minimise ⟨e, Q(H)e⟩ over all that the gradients so far can reach."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lab.algorithms.method import Method, Move, Stall, State
from lab.algorithms.profile import MethodProfile
from lab.algorithms.step_form import keeps_declared_form
from lab.errors import LabError
from lab.problems.base import MAX_SCALE, Vector, as_vector, dot

_LONGEST_FACTORED = 300  # To find the roots of Q costs the cube of its length.
_NO_STEP = "rounding leaves no direction to search along"


def _is_positive(q: Vector) -> bool:
    """Whether Q(λ) > 0 for all λ > 0. A very long Q is only tried on a grid."""
    if q.sum() <= 0:
        return False
    if q.min() >= 0:
        return True
    if len(q) <= _LONGEST_FACTORED:
        roots = np.roots(q[::-1])
        return not any(root.real > 0 and abs(root.imag) < 1e-7 * root.real for root in roots)
    # Reversed, the coefficients give λᵈQ(1/λ). So [0, 1] covers every λ, and nothing overflows.
    grid, q = np.linspace(0, 1, 2000), np.trim_zeros(q)
    return bool(np.all(np.polyval(q, grid) > 0) and np.all(np.polyval(q[::-1], grid) > 0))


@dataclass(frozen=True)
class QMinimization(Method):
    """The best iterate in the measure ⟨e, Q(H)e⟩, for Q = q₀ + q₁X + q₂X² + …

        h = ⟨e, HQe⟩/⟨e, H²Qe⟩    b = ⟨e, H²Qe_prev⟩/⟨e_prev, HQe_prev⟩    m = −bh/(1 + bh)

    Q = 1 is the adaptive heavy ball, X is conjugate gradient and X² is MINRES. This form reads
    x*, and loses more to rounding than the two-term forms of those.

    Guarantee: each iterate minimises that measure over x₀ plus the span of the gradients so far.

    Reference: Goujaud, Taylor and Dieuleveut, Quadratic minimization: from conjugate gradient to an
    adaptive Polyak's momentum method with Polyak step-sizes (2024).

    Args:
        q: The coefficients of Q, from the constant up. Q must be positive for all λ > 0.

    Example:
        >>> from lab import algorithms, problems
        >>> problem = problems.diagonal([1, 4, 9])
        >>> run = algorithms.run(algorithms.QMinimization((0, 1)), problem, tol=1e-10)
        >>> print(run.status, run.steps)  # A step for each eigenvalue.
        converged 3
    """

    name = "q-minimization"
    title = "Q-minimization"
    rule = "γ, m minimise ⟨e, Q(H)e⟩"
    profile = MethodProfile(
        needs=("hessian",),
        traits=("polynomial", "unit-free", "converges", "solves-one-eigenvalue"),
        colour="silver",
        compared_as="Adaptive heavy ball",
    )

    q: tuple[float, ...] = (1.0,)

    def __post_init__(self) -> None:
        q = as_vector("q", self.q)
        if not np.ndim(self.q):
            raise LabError("q must list the coefficients of Q, as in q=(0, 1)")
        if np.any((q != 0) & (np.abs(q) < 1 / MAX_SCALE)):
            raise LabError(f"q must hold no coefficient smaller than {1 / MAX_SCALE:g} but 0")
        if not _is_positive(q):
            raise LabError("q must give a polynomial that is positive for all λ > 0, as q=0,1 does")

    def move(self, now: State) -> Move:
        g = now.gradient
        weighted = self._apply(now, g)
        size = dot(weighted, now.x - now.quadratic.solution)
        natural, momentum = size / dot(weighted, g), 0.0
        if now.t:
            g_before, size_before = now.memory
            ratio = natural * dot(weighted, g_before) / size_before
            momentum = -ratio / (1 + ratio)
        return Move((1 + momentum) * natural, momentum, memory=(g, size))

    def _apply(self, now: State, x: Vector) -> Vector:
        """Q(H)x, by Horner's rule."""
        result = self.q[-1] * x
        for coefficient in reversed(self.q[:-1]):
            result = now.hessian_times(result) + coefficient * x
        return result


class Recurrence(NamedTuple):
    """What one step of conjugate gradient hands to the next. A size is a ‖g‖²."""

    gradient: Vector
    size: float
    direction: Vector
    size_before: float
    alpha_before: float

    @classmethod
    def starting_from(cls, now: State) -> "Recurrence":
        """That before the first step, which gets β = 0."""
        return cls(now.gradient, dot(now.gradient, now.gradient), 0 * now.x, np.inf, 1.0)


@dataclass(frozen=True)
class ConjugateGradient(Method):
    """The least f that the gradients so far can reach.

        β = ‖g‖²/‖g_prev‖²    p = βp_prev − g    α = ‖g‖²/⟨p, Hp⟩    γ = α    m = αβ/α_prev

    It updates its gradient, g ← g + αHp. On stiff matrices that can halve the steps. Above 1,000
    variables the record uses that gradient too, while it is within a millionth of the true one.

    Guarantee: each iterate minimises f over x₀ plus the span of the gradients so far. It ends after
    at most as many steps as H has distinct eigenvalues.

    Reference: Hestenes and Stiefel, Methods of conjugate gradients for solving linear systems
    (1952).

    Example:
        >>> from lab import algorithms, problems
        >>> problem = problems.diagonal([1, 4, 9])
        >>> run = algorithms.run(algorithms.ConjugateGradient(), problem, tol=1e-10)
        >>> print(run.status, run.steps)  # A step for each eigenvalue.
        converged 3
    """

    name = "conjugate-gradient"
    title = "conjugate gradient"
    rule = "γ, m minimise f"
    profile = MethodProfile(
        needs=("hessian",),
        traits=("polynomial", "unit-free", "converges", "solves-one-eigenvalue"),
        colour="pear",
        compared_as="Conjugate gradient, MINRES",
        guarantees="the least f, or the least ‖g‖, within the span of the gradients",
        use_when="you are solving a linear system",
    )

    @keeps_declared_form
    def move(self, now: State) -> Move:
        # p and Hp belong to the method, and are updated in place: on large problems that is faster.
        g, size, p, size_before, alpha_before = now.memory or Recurrence.starting_from(now)
        beta = size / size_before
        p *= beta
        p -= g
        Hp = now.hessian_times(p)
        alpha = size / dot(p, Hp)
        if not alpha > 0:
            raise Stall(_NO_STEP)
        Hp *= alpha
        Hp += g
        g = _in_range(now, Hp)
        memory = Recurrence(g, dot(g, g), p, size, alpha)
        return Move(alpha, alpha * beta / alpha_before, velocity=p * alpha, memory=memory)


@dataclass(frozen=True)
class Minres(Method):
    """The least gradient norm that the gradients so far can reach.

        β = ⟨g, Hg⟩/⟨g_prev, Hg_prev⟩    p = βp_prev − g
        α = ⟨g, Hg⟩/‖Hp‖²    γ = α    m = αβ/α_prev

    This is the conjugate residual form, with an updated gradient.

    Guarantee: each iterate minimises ‖g‖ over x₀ plus the span of the gradients so far.

    Reference: Paige and Saunders, Solution of sparse indefinite systems of linear equations (1975).

    Example:
        >>> from lab import algorithms, problems
        >>> problem = problems.diagonal([1, 4, 9])
        >>> run = algorithms.run(algorithms.Minres(), problem, tol=1e-10)
        >>> print(run.status, run.steps)  # A step for each eigenvalue.
        converged 3
    """

    name = "minres"
    title = "MINRES"
    rule = "γ, m minimise ‖g‖"
    profile = MethodProfile(
        needs=("hessian",),
        traits=("polynomial", "unit-free", "converges", "solves-one-eigenvalue"),
        colour="blue",
        compared_as="Conjugate gradient, MINRES",
    )

    @keeps_declared_form
    def move(self, now: State) -> Move:
        g, Hp, size_before, alpha_before = now.memory or (now.gradient, 0.0, np.inf, 1.0)
        Hg = now.hessian_times(g)
        size = dot(g, Hg)
        beta = size / size_before
        Hp = Hp * beta - Hg
        alpha = size / dot(Hp, Hp)
        if not alpha > 0:
            raise Stall(_NO_STEP)
        memory = (_in_range(now, g + Hp * alpha), Hp, size, alpha)
        return Move(alpha, alpha * beta / alpha_before, g, memory)


def _in_range(now: State, g: Vector) -> Vector:
    """An updated gradient without its part in H's null space.

    Rounding leaves it such a part, which no step can remove. Once the rest is gone, that part
    would send the iterates off without limit.
    """
    problem = now.quadratic
    if problem.mu > 0:
        return g
    if problem.eigenvalues is not None:
        return problem.hessian.in_range(g)
    # The null space is out of reach here, so end the run before that part takes over.
    floor = 45 * problem.arithmetic.epsilon * problem.L * np.linalg.norm(now.x - problem.start)
    return g if np.linalg.norm(g) > floor else np.zeros_like(g)
