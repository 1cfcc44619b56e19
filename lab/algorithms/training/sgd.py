"""Stochastic gradient descent with momentum, as PyTorch has it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from lab.algorithms.method import Move, State
from lab.algorithms.profile import MethodProfile
from lab.algorithms.training.learning_rate import is_scheduled, learning_rate_at
from lab.algorithms.training.optimiser import Optimiser
from lab.errors import LabError, check_range
from lab.problems.base import Vector


class _Buffer(NamedTuple):
    """What one step of SGD hands to the next."""

    vector: Vector
    lr: float
    copies: float | None
    """While every lr has been 0, x is x₀ and the buffer is so many times g₀."""


@dataclass(frozen=True)
class SGD(Optimiser):
    """PyTorch's SGD: a learning rate times a running sum of gradients.

        b ← momentum·b + (1 − dampening)·g    x ← x − lr·b

    The first b is g. So γ = lrₜ(1 − dampening) and m = momentum·lrₜ/lrₜ₋₁: with a constant lr it
    is the heavy ball. With `nesterov` it moves by −lr·(g + momentum·b), and for a constant lr its
    iterates are the look-ahead points of `Nesterov`.

    Guarantee: with exact gradients and a constant lr, those of `HeavyBall` or `Nesterov`.

    Reference: the documentation of `torch.optim.SGD`.

    Args:
        lr: The learning rate: a number, or a formula in t, T, L and mu, such as "0.1*0.5^t".
        momentum: The share of b that is kept.
        dampening: The share of each gradient after the first that is left out of b.
        weight_decay: This times x is added to each gradient. The record is still that of f.
        nesterov: Whether to use Nesterov's momentum.
        maximize: Whether to go uphill.

    Example:
        >>> from lab import algorithms, problems
        >>> method = algorithms.SGD(lr="0.1*0.5^t", momentum=0.9)
        >>> run = algorithms.run(method, problems.diagonal([1, 4, 9]), steps=3)
        >>> print(run.step, run.momentum[1:])
        [0.1   0.05  0.025] [0.45 0.45]
    """

    name = "sgd"
    title = "SGD"
    rule = "γ = lr, m = momentum·lr/lr_prev"
    profile = MethodProfile(
        traits=("polynomial",),
        colour="blue",
        compared_as="SGD with momentum",
        requires="a learning rate",
        guarantees="the heavy ball's, while lr is constant and the gradients are exact",
        use_when="the gradients come from mini-batches",
    )

    momentum: float = 0.0
    dampening: float = 0.0
    nesterov: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("momentum", self.momentum, 0)
        check_range("dampening", self.dampening)
        if self.nesterov and (not self.momentum or self.dampening):
            raise LabError("nesterov needs a momentum above 0, and no dampening")

    @property
    def adaptive(self) -> bool:
        """Only with weight decay, whose pull depends on where x is."""
        return bool(self.weight_decay)

    @property
    def has_polynomial(self) -> bool:
        return not (self.weight_decay or self.nesterov)

    @property
    def has_constant_coefficients(self) -> bool:
        return not (self.weight_decay or is_scheduled(self.lr))

    @property
    def _share(self) -> float:
        """How much of a new gradient enters b. Without momentum PyTorch ignores the dampening."""
        return 1 - self.dampening if self.momentum else 1.0

    def move(self, now: State) -> Move:
        lr, gradient = learning_rate_at(self.lr, now), self._gradient(now)
        last: _Buffer | None = now.memory
        copies: float | None = 1.0
        if last is None:
            buffer, momentum = gradient.copy(), self.momentum
        else:
            buffer = last.vector * self.momentum + gradient * self._share
            momentum = self.momentum * (lr / last.lr) if last.lr else 0.0
            copies = None if last.copies is None else last.copies * self.momentum + self._share
        step = lr * (self._share if copies is None else copies)
        direction = gradient + buffer * self.momentum if self.nesterov else buffer
        return Move(
            -step if self.maximize else step,
            momentum,
            velocity=direction * -lr,
            memory=_Buffer(buffer, lr, None if lr else copies),
        )
