"""Seeded noise on the gradients that a method sees."""

from dataclasses import dataclass, fields
from operator import attrgetter

import numpy as np

from lab.algorithms.method import State
from lab.errors import check_given
from lab.problems.base import Vector

state_fields = attrgetter(*(field.name for field in fields(State)))
"""The fields of a state in order, from which to make one of a subclass."""


class Noise:
    """One draw a step, as from one mini-batch: under one seed all methods meet the same noise."""

    def __init__(self, size: float, seed: int) -> None:
        check_given(seed=seed)
        # Problems use the streams below 7 of a seed, and mini-batches use 8.
        self._size, self._random = size, np.random.default_rng([seed, 7])

    def draw(self, now: State) -> Vector:
        """The noise of the step from `now`."""
        return now.problem.arithmetic.array(self._random.normal(0, self._size, len(now.x)))

    def added_to(self, now: State) -> State:
        """The state as the method sees it. The reading, which the record takes, stays true."""
        return _NoisyState(*state_fields(now), draw=self.draw(now))


@dataclass(frozen=True, kw_only=True)
class _NoisyState(State):
    """A state whose gradients all carry the same draw."""

    draw: Vector

    @property
    def gradient(self) -> Vector:
        return super().gradient + self.draw

    def gradient_at(self, x: Vector) -> Vector:
        return super().gradient_at(x) + self.draw
