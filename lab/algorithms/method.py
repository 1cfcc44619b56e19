"""A method is a rule for the step γ and the momentum m in

x ← x − γg + m(x − x_prev)
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar

from lab.algorithms.profile import MethodProfile
from lab.errors import LabError, check_mu_within_L, check_positive, check_range
from lab.problems.base import Problem, Reading, Vector
from lab.problems.quadratic import Quadratic


class Stall(Exception):
    """Raised by a method that cannot go on. The run ends there, with the reason as its message.

    Example:
        >>> from lab import algorithms, problems
        >>> class Hesitant(algorithms.Method):
        ...     def move(self, now):
        ...         raise algorithms.Stall("no idea where to go")
        >>> run = algorithms.run(Hesitant(), problems.geometric())
        >>> print(run.status, run.message)
        stalled at step 0: no idea where to go
    """


@dataclass(frozen=True, slots=True)
class Move:
    """One step, x ← x − γg + m(x − x_prev), as a method returns it.

    Args:
        step: γ.
        momentum: m.
        gradient: The vector to move against, where it is not the gradient at x.
        memory: Anything that the method wants back at the next step, as `now.memory`.
        direction: What m multiplies, where it is not x − x_prev.
        velocity: The whole step −γg + m(x − x_prev), if the method has it already.
        value: f at the new point, if the method has computed it.
        note: A few scalars on how the move was found, for `Run.notes`.

    Example:
        >>> from lab import algorithms, problems
        >>> class Halving(algorithms.Method):
        ...     def move(self, now):
        ...         return algorithms.Move(step=0.5)
        >>> print(algorithms.run(Halving(), problems.diagonal([1]), steps=3).x)
        [0.125]
    """

    step: float
    momentum: float = 0.0
    gradient: Vector | None = None
    memory: Any = None
    direction: Vector | None = None
    velocity: Vector | None = None
    value: float | None = None
    note: Any = None


@dataclass(slots=True)
class Cost:
    """What a method has asked for since its last step. Those at x itself count only once.

    Args:
        value_here: Whether it has read f at x.
        gradient_here: Whether it has read the gradient at x.
        values: Its evaluations of f elsewhere.
        gradients: Its gradients elsewhere, and its products with H.

    Example:
        >>> from lab import algorithms, problems
        >>> def show(now):
        ...     print(now.cost.gradient_here, now.cost.gradients)
        >>> run = algorithms.run(algorithms.Nesterov(), problems.geometric(), 1, callback=show)
        False 1
    """

    value_here: bool = False
    gradient_here: bool = False
    values: int = 0
    gradients: int = 0

    def clear(self) -> None:
        """Start again from nothing, for the next step."""
        self.value_here = self.gradient_here = False
        self.values = self.gradients = 0


@dataclass(frozen=True, slots=True)
class State:
    """What a method sees before a step, and a callback after it.

    What a method asks for here is counted as its cost. `reading` and `problem` go round the count.

    Args:
        problem: What is being minimised.
        t: The number of steps taken so far.
        steps: The most steps that the run may take.
        x: The iterate.
        velocity: x − x_prev, kept as it was added: recovering it by subtraction loses digits.
        reading: f, the gradient, the gap and the distance at x.
        memory: What the last `Move` put there; None at first.
        cost: What the method has asked for in this step.

    Example:
        >>> from lab import algorithms, problems
        >>> def show(now):
        ...     print(now.t, now.x, now.velocity)
        >>> halving = algorithms.GradientDescent(step=0.5)
        >>> run = algorithms.run(halving, problems.diagonal([1]), steps=2, callback=show)
        1 [0.5] [-0.5]
        2 [0.25] [-0.25]
    """

    problem: Problem
    t: int
    steps: int
    x: Vector
    velocity: Vector
    reading: Reading
    memory: Any = None
    cost: Cost = field(default_factory=Cost)

    @property
    def value(self) -> float:
        """f(x)."""
        self.cost.value_here = True
        return self.reading.value

    @property
    def gradient(self) -> Vector:
        """∇f(x)."""
        self.cost.gradient_here = True
        return self.reading.gradient

    @property
    def gap(self) -> float:
        """f(x) − f*."""
        if self.reading.gap is None:
            raise LabError(f"needs f*, which {self.problem.name} does not know; give f_star")
        self.cost.value_here = True
        return self.reading.gap

    def gap_to(self, f_star: float | None) -> float:
        """f(x) − f_star, for a method that was told a value; None means the true one."""
        if f_star is None:
            return self.gap
        if self.problem.f_star is None:
            return self.value - f_star
        return self.gap + (self.problem.f_star - f_star)

    def gradient_ahead(self, momentum: float) -> Vector:
        """The gradient at the point where momentum alone would lead."""
        return self.gradient_at(self.x + self.velocity * momentum)

    def value_at(self, x: Vector) -> float:
        """f at another point."""
        self.cost.values += 1
        return self.problem.value(x)

    def gradient_at(self, x: Vector) -> Vector:
        """The gradient at another point."""
        self.cost.gradients += 1
        return self.problem.gradient(x)

    def hessian_times(self, x: Vector) -> Vector:
        """Hx, which costs as much as a gradient."""
        self.cost.gradients += 1
        return self.quadratic.hessian @ x

    def reading_at(self, x: Vector, value: float, gradient: Vector | None = None) -> Reading:
        """The record's reading at a new point, reusing what the method has computed there."""
        if isinstance(self.problem, Quadratic):  # Its gap is exact only when read afresh.
            return self.problem.read(x)
        return self.problem.read_known(x, value, gradient)

    @property
    def quadratic(self) -> Quadratic:
        """The problem, for a method that multiplies by H."""
        if not isinstance(self.problem, Quadratic):
            raise LabError(
                f"needs a quadratic and its matrix H, which {self.problem.name} does not have; "
                "plane-search and scipy-cg need only f and its gradient"
            )
        return self.problem


@dataclass(frozen=True)
class Method(ABC):
    """The base of every method: a frozen dataclass of its options, with one rule, `move`.

    Attributes:
        name: As typed after `--method`.
        title: As shown in a legend.
        rule: How it picks γ and m, in one short line.
        looks_ahead: Whether it takes the gradient at x + m(x − x_prev). The loop checks this.
        float64_only: Whether it relies on routines that work in no other precision.
        profile: For the lab's own screens and tests, and not public: it may change in any version.

    Example:
        >>> from dataclasses import dataclass
        >>> from lab import algorithms, problems
        >>> @dataclass(frozen=True)
        ... class SteepestDescent(algorithms.Method):
        ...     def move(self, now):
        ...         g = now.gradient
        ...         return algorithms.Move(step=(g @ g) / (g @ now.hessian_times(g)))
        >>> run = algorithms.run(SteepestDescent(), problems.diagonal([1, 3]), steps=1)
        >>> print(f"{run.step[0]:.4f}")  # (1 + 9)/(1 + 27)
        0.3571
    """

    name: ClassVar[str] = "custom"
    title: ClassVar[str] = "custom"
    rule: ClassVar[str] = ""
    looks_ahead: ClassVar[bool] = False
    float64_only: ClassVar[bool] = False
    profile: ClassVar[MethodProfile] = MethodProfile()

    @property
    def adaptive(self) -> bool:
        """Whether γ and m may depend on the iterates. If not, one polynomial fits every start."""
        return True

    @property
    def has_polynomial(self) -> bool:
        """False if the steps are known not to be −γg + m(x − x_prev); else the loop finds out."""
        return True

    @property
    def has_constant_coefficients(self) -> bool:
        """Whether every step after the first follows the same fixed rule, so that it has a rate."""
        return False

    @abstractmethod
    def move(self, now: State) -> Move | None:
        """The next move. Where there is none, raise `Stall` with the reason, or return None."""


@dataclass(frozen=True)
class Opaque(Method):
    """A method of which the lab sees only the iterates, and so cannot tell how it finds them."""

    @property
    def has_polynomial(self) -> bool:
        return False


@dataclass(frozen=True)
class External(Method):
    """Another library's method, which brings its own loop and has no γ or m."""

    float64_only = True

    @property
    def has_polynomial(self) -> bool:
        return False

    def move(self, now: State) -> Move | None:
        raise LabError("takes its steps in a loop of its own; pass it to run")

    @abstractmethod
    def drive(self, now: State, gtol: float, report: Callable[[State], bool]) -> None:
        """Iterate from `now`, and report each new state until the answer is False."""


@dataclass(frozen=True, kw_only=True)
class Tuned(Method):
    """A method set up in advance for eigenvalues in [mu, L]: the problem's, unless told others."""

    adaptive = False

    mu: float | None = None
    L: float | None = None

    def __post_init__(self) -> None:
        check_range("mu", self.mu, 0)
        check_positive("L", self.L)

    def interval(
        self, problem: Problem, *, singular: bool = False, instead: str = ""
    ) -> tuple[float, float]:
        """(μ, L) as this method believes them. Only with `singular` may μ be 0.

        `instead` names the options that would make μ unnecessary, for the refusal.
        """
        mu = problem.mu if self.mu is None else self.mu
        L = smoothness(self.L, problem, instead)
        if not mu and not singular:
            raise LabError(_missing_mu(self.mu, problem, instead))
        check_mu_within_L(mu or 0.0, L)
        return mu or 0.0, L


def _missing_mu(told: float | None, problem: Problem, instead: str) -> str:
    """Why a method that needs μ > 0 cannot run, and the ways out."""
    if told is not None:
        cause = "it was told mu=0"
    elif problem.mu is None:
        cause = f"{problem.name} has none"
    else:
        cause = f"here μ = 0 ({problem.why_mu_is_zero})"
    options = f"give {instead}, or a guess with mu=…" if instead else "give it a guess with mu=…"
    other = "plane-search" if problem.L is None else "agdr"
    return f"needs μ > 0, and {cause}; {options}, or use a method that needs none, such as {other}"


def smoothness(told: float | None, problem: Problem, instead: str = "") -> float:
    """L as told, or else the problem's own. `instead` is another way out, for the refusal."""
    L = problem.L if told is None else told
    if L is None:
        ways_out = f"give it one with L=…, or give {instead}" if instead else "give it one with L=…"
        raise LabError(f"needs L, which {problem.name} does not know; {ways_out}")
    return L


def rho(mu: float, L: float) -> float:
    """The accelerated rate (√κ − 1)/(√κ + 1)."""
    return (math.sqrt(L) - math.sqrt(mu)) / (math.sqrt(L) + math.sqrt(mu))
