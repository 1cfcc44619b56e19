"""What PyTorch's optimisers share."""

from dataclasses import dataclass, field, fields

import numpy as np

from lab.algorithms.method import Method, State
from lab.algorithms.training.learning_rate import LearningRate, check_learning_rate
from lab.errors import LabError, check_given, check_range
from lab.problems.base import Vector

MAX_NOTED = 1_000_000  # Numbers in the divisors that a run keeps in its notes, which is 8 MB.


@dataclass(frozen=True)
class Optimiser(Method):
    """What PyTorch's optimisers share: a learning rate, weight decay and `maximize`."""

    lr: LearningRate = 0.001
    weight_decay: float = field(default=0.0, kw_only=True)
    maximize: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        check_learning_rate(self.lr)
        for option in fields(self):
            value = getattr(self, option.name)
            check_given(**{option.name: value})
            if option.type is bool and value not in (True, False):
                raise LabError(f"{option.name} must be True or False, not {value!r:.30}")
        check_range("weight_decay", self.weight_decay, 0)

    @property
    def has_polynomial(self) -> bool:
        return False

    @property
    def _ridge(self) -> float:
        """The multiple of x that is added to each gradient."""
        return self.weight_decay

    def _gradient(self, now: State) -> Vector:
        gradient = -now.gradient if self.maximize else now.gradient
        return gradient + now.x * self._ridge if self._ridge else gradient


def coupled_decay(method: Method) -> float:
    """The weight decay that a method adds to the gradient, and so to every curvature."""
    return method._ridge if isinstance(method, Optimiser) else 0.0


def noted_divisor(divisor: Vector, now: State) -> Vector | None:
    """A step's divisor for `Run.notes`, unless the run is too large to keep them all."""
    return np.asarray(divisor, dtype=float) if len(divisor) * now.steps <= MAX_NOTED else None
