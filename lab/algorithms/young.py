"""Young's method, and the orders in which it can take its steps."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, get_args

import numpy as np

from lab.algorithms.method import Move, State, Tuned
from lab.algorithms.profile import MethodProfile
from lab.errors import LabError, check_choice, check_count
from lab.problems.base import new_seed

Order = Literal["short-first", "long-first", "fractal", "leja", "random"]

MAX_LEJA_CYCLE = 10_000  # The ordering costs cycle² operations.


@dataclass(frozen=True)
class Young(Tuned):
    """Gradient descent whose steps are the inverse roots of Chebyshev's polynomial.

        γ = 1/λᵢ    λᵢ = (L + μ)/2 + (L − μ)/2 · cos(π(i + ½)/T)    i = 0 … T − 1

    Guarantee: on a quadratic it matches Chebyshev's method after T steps, and each further cycle
    shrinks the distance by the same bound. Within a cycle the error can be far larger.

    Reference: Young, On Richardson's method for solving linear systems (1953).

    Args:
        cycle: T, after which it restarts. By default, the whole run.
        order: "leja", "fractal", "short-first", "long-first" or "random". It changes nothing at the
            end of a cycle on paper, and decides how much rounding is amplified.
        seed: For the random order. None draws one, which then stands here.
        mu: The μ to tune for. By default, the problem's.
        L: The L to tune for. By default, the problem's.

    Example:
        >>> from lab import algorithms, problems
        >>> problem = problems.diagonal([1, 4, 9])
        >>> run = algorithms.run(algorithms.Young(), problem, steps=3)
        >>> print(f"{run.distance[3]:.6f}")
        0.387069
    """

    name = "young"
    title = "Young"
    rule = "γ = 1/(a Chebyshev root), m = 0"
    profile = MethodProfile(
        needs=("mu", "L"),
        traits=("polynomial", "unit-free", "converges", "solves-one-eigenvalue"),
        colour="yellow",
        requires="μ, L, the cycle's length and a good order",
        guarantees="Chebyshev's bound, at the end of a cycle only",
        use_when="there is no room to keep a second vector",
    )

    cycle: int | None = None
    order: Order = "leja"
    seed: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        check_count("cycle", self.cycle, 1, 2**20)
        check_choice("order", self.order, get_args(Order))
        check_count("seed", self.seed)
        if self.seed is None and self.order == "random":
            object.__setattr__(self, "seed", new_seed())

    def move(self, now: State) -> Move:
        mu, L = self.interval(now.problem)
        cycle = self.cycle or now.steps
        i = ordering(self.order, cycle, self.seed)[now.t % cycle]
        # The same root as in the formula above, without its cancellation next to μ.
        return Move(1 / (mu + (L - mu) * math.cos(math.pi * (i + 0.5) / (2 * cycle)) ** 2))


@lru_cache(maxsize=32)
def ordering(order: Order, cycle: int, seed: int = 0) -> tuple[int, ...]:
    """The indices i of one cycle, in the order taken. Index 0 is the shortest step."""
    match order:
        case "short-first":
            return tuple(range(cycle))
        case "long-first":
            return tuple(reversed(range(cycle)))
        case "fractal":
            return _fractal(cycle)
        case "leja":
            return _leja(cycle)
        case "random":
            return tuple(np.random.default_rng(seed).permutation(cycle).tolist())


def _fractal(cycle: int) -> tuple[int, ...]:
    """Pair each step with its mirror image, at every scale."""
    if int(cycle).bit_count() != 1:
        above = 2 ** int(cycle).bit_length()
        raise LabError(
            f"the fractal order needs a cycle that is a power of two, such as {above // 2} "
            f"or {above}, not {cycle}; order=leja takes any"
        )
    order = [0]
    while len(order) < cycle:
        order = [j for i in order for j in (i, 2 * len(order) - 1 - i)]
    return tuple(order)


def _leja(cycle: int) -> tuple[int, ...]:
    """Always take the root whose product of distances to those taken is largest."""
    if cycle > MAX_LEJA_CYCLE:
        raise LabError(
            f"the Leja order takes a cycle of at most {MAX_LEJA_CYCLE}, not {cycle}; "
            "give a shorter one with cycle=…"
        )
    roots = np.cos(np.pi * (np.arange(cycle) + 0.5) / cycle)
    order, log_product = [0], np.zeros(cycle)
    with np.errstate(divide="ignore"):  # log 0 = −∞ rules out a root that is taken.
        while len(order) < cycle:
            log_product += np.log(np.abs(roots - roots[order[-1]]))
            # Mirror images tie. Rounding must not break the tie, or machines would differ.
            order.append(int(np.argmax(log_product >= log_product.max() - 1e-9)))
    return tuple(order)
