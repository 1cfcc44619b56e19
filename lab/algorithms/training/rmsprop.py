"""RMSprop."""

from dataclasses import dataclass, field

import numpy as np

from lab.algorithms.method import Move, Stall, State
from lab.algorithms.profile import MethodProfile
from lab.algorithms.training.learning_rate import LearningRate, learning_rate_at
from lab.algorithms.training.optimiser import Optimiser, noted_divisor
from lab.errors import check_range


@dataclass(frozen=True)
class RMSprop(Optimiser):
    """PyTorch's RMSprop: each entry of the gradient divided by its own recent size.

        v ← αv + (1 − α)g²    b ← momentum·b + g/(√v + eps)    x ← x − lr·b

    The run reports lr as γ and the momentum as m, but has no residual polynomial.

    Guarantee: none. With a constant lr it need not converge, even on a quadratic.

    Reference: the documentation of `torch.optim.RMSprop`.

    Args:
        lr: The learning rate: a number, or a formula in t, T, L and mu, such as "0.1*0.5^t".
        alpha: α, the share of v that is kept.
        eps: What is added to each divisor.
        weight_decay: This times x is added to each gradient. The record is still that of f.
        momentum: The share of b that is kept.
        centered: Whether to take the square of the gradients' average from v.
        maximize: Whether to go uphill.

    Example:
        v starts from 0 and is not corrected for that, so the first step is lr/√(1 − α).

        >>> from lab import algorithms, problems
        >>> print(algorithms.run(algorithms.RMSprop(), problems.diagonal([1, 900]), 1).x.round(6))
        [0.9 0.9]
    """

    name = "rmsprop"
    title = "RMSprop"
    rule = "g over its size, by entry"
    profile = MethodProfile(colour="pear", compared_as="Adam and RMSprop")

    lr: LearningRate = 0.01
    alpha: float = 0.99
    eps: float = 1e-8
    momentum: float = field(default=0.0, kw_only=True)
    centered: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("alpha", "eps", "momentum"):
            check_range(name, getattr(self, name), 0)

    def move(self, now: State) -> Move:
        lr, gradient = learning_rate_at(self.lr, now), self._gradient(now)
        square, mean, buffer = now.memory or (gradient * 0,) * 3
        square = square * self.alpha + gradient * gradient * (1 - self.alpha)
        if self.centered:
            mean = mean + (gradient - mean) * (1 - self.alpha)
        variance = square - mean * mean
        if np.any(variance < 0):
            cause = "alpha is above 1" if self.alpha > 1 else "centering has lost all its digits"
            raise Stall(f"the variance of the gradient is negative, since {cause}")
        divisor = variance**0.5 + self.eps
        buffer = buffer * self.momentum + gradient / divisor
        memory = (square, mean, buffer)
        return Move(
            lr,
            self.momentum,
            velocity=buffer * -lr,
            memory=memory,
            note=noted_divisor(divisor, now),
        )
