"""Adam and AdamW."""

from dataclasses import dataclass, field

import numpy as np

from lab.algorithms.method import Move, State
from lab.algorithms.profile import MethodProfile
from lab.algorithms.training.learning_rate import learning_rate_at
from lab.algorithms.training.optimiser import Optimiser, noted_divisor
from lab.errors import LabError, check_range


@dataclass(frozen=True)
class _AdamFamily(Optimiser):
    """Adam's rule. The weight decay is decoupled if it is not in `_ridge`."""

    beta1: float = 0.9
    beta2: float = 0.999
    eps: float = 1e-8
    amsgrad: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_range("eps", self.eps, 0)
        for name, beta in (("beta1", self.beta1), ("beta2", self.beta2)):
            check_range(name, beta)
            if not 0 <= beta < 1:
                raise LabError(f"{name} must be at least 0 and below 1, not {beta:.12g}")

    def move(self, now: State) -> Move:
        lr, gradient = learning_rate_at(self.lr, now), self._gradient(now)
        mean, square, largest = now.memory or (gradient * 0,) * 3
        mean = mean + (gradient - mean) * (1 - self.beta1)
        square = square * self.beta2 + gradient * gradient * (1 - self.beta2)
        largest = np.maximum(largest, square) if self.amsgrad else square
        # Both averages start from 0, so after t + 1 gradients their weights sum to 1 − βᵗ⁺¹.
        size = largest**0.5 / (1 - self.beta2 ** (now.t + 1)) ** 0.5
        divisor = (size + self.eps) * (1 - self.beta1 ** (now.t + 1))
        velocity = (mean / divisor + now.x * (self.weight_decay - self._ridge)) * -lr
        memory = (mean, square, largest)
        return Move(
            lr, self.beta1, velocity=velocity, memory=memory, note=noted_divisor(divisor, now)
        )


@dataclass(frozen=True)
class Adam(_AdamFamily):
    """PyTorch's Adam: an average of gradients, each entry divided by its own recent size.

        a ← β₁a + (1 − β₁)g    v ← β₂v + (1 − β₂)g²    x ← x − lr·â/(√v̂ + eps)

    Here â = a/(1 − β₁ᵗ⁺¹) and v̂ = v/(1 − β₂ᵗ⁺¹). The run reports lr as γ and β₁ as m, but has no
    residual polynomial.

    Guarantee: none. With a constant lr it need not converge, even on a quadratic.

    Reference: Kingma and Ba, Adam: a method for stochastic optimization (2015).

    Args:
        lr: The learning rate: a number, or a formula in t, T, L and mu, such as "0.1*0.5^t".
        beta1, beta2: PyTorch's `betas`.
        eps: What is added to each divisor.
        weight_decay: This times x is added to each gradient. The record is still that of f.
        amsgrad: Whether to divide by the largest v so far.
        maximize: Whether to go uphill.
        decoupled_weight_decay: Whether to apply the weight decay as `AdamW` does.

    Example:
        The first step is lr in every coordinate, however steep.

        >>> from lab import algorithms, problems
        >>> print(algorithms.run(algorithms.Adam(lr=0.1), problems.diagonal([1, 900]), 1).x)
        [0.9 0.9]
    """

    name = "adam"
    title = "Adam"
    rule = "mean g over its size, by entry"
    profile = MethodProfile(
        colour="pink",
        compared_as="Adam and RMSprop",
        requires="a learning rate",
        guarantees="none with a constant lr",
        use_when="the gradients are noisy, and the variables differ in scale",
    )

    decoupled_weight_decay: bool = field(default=False, kw_only=True)

    @property
    def _ridge(self) -> float:
        """The multiple of x that is added to each gradient."""
        return 0.0 if self.decoupled_weight_decay else self.weight_decay


@dataclass(frozen=True)
class AdamW(_AdamFamily):
    """PyTorch's AdamW: Adam with a weight decay that bypasses the averages.

        x ← (1 − lr·weight_decay)x − lr·â/(√v̂ + eps)

    Guarantee: none, as for `Adam`.

    Reference: Loshchilov and Hutter, Decoupled weight decay regularization (2019).

    Args:
        lr: The learning rate: a number, or a formula in t, T, L and mu, such as "0.1*0.5^t".
        beta1, beta2: PyTorch's `betas`.
        eps: What is added to each divisor.
        weight_decay: Each step removes lr times this share of x.
        amsgrad: Whether to divide by the largest v so far.
        maximize: Whether to go uphill.

    Example:
        >>> from lab import algorithms, problems
        >>> print(algorithms.run(algorithms.AdamW(lr=0.1), problems.diagonal([1, 900]), 1).x)
        [0.899 0.899]
    """

    name = "adamw"
    title = "AdamW"
    rule = "Adam, and x shrinks"
    profile = MethodProfile(colour="purple", compared_as="Adam and RMSprop")

    weight_decay: float = field(default=0.01, kw_only=True)

    @property
    def _ridge(self) -> float:
        """0: the weight decay is not added to the gradient."""
        return 0.0
