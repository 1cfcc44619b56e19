"""Recording the gradient that conjugate gradient updates, for as long as it is the true one.

That saves the record a product with H at each step. But rounding drives the two apart, and the
updated gradient goes on falling after the true one has stopped. So the drift between them is
measured now and then, and bounded in between. Wherever it could show, the true gradient is read.
"""

import math
from typing import TYPE_CHECKING

from lab.algorithms.method import Method, Move, State
from lab.problems.arithmetic import FLOAT64
from lab.problems.base import Reading, Vector
from lab.problems.quadratic import Quadratic, reading_from

if TYPE_CHECKING:
    from lab.algorithms.krylov import Recurrence

ACCURACY = 1e-6  # The most by which the drift may change the gradient or the gap, as a share.
SMALL_DIMENSION = 1000  # Up to here, a product costs little more than tracking the drift.
LONGEST_UNCHECKED = 100  # In steps. A user's own Hessian may err by more than rounding.
PRODUCT_ROUNDING = 10  # The error of Hv, in units of ε·L·‖v‖.


class UpdatedReading(Reading):
    """A reading whose gradient and gap come from the method's update, and are within `ACCURACY`."""

    gradient_norm: float


class UpdatedGradient:
    """Reads the points of one run of conjugate gradient, without a product where it can."""

    def __init__(self, problem: Quadratic, steps: int, goal: float) -> None:
        """A gradient norm of `goal` or less might end the run."""
        self._problem, self._steps, self._goal = problem, steps, goal
        self._solution_norm = FLOAT64.norm(problem.solution)
        self._drift = 0.0  # A bound on ‖true gradient − updated gradient‖.
        self._next_check = 1  # Noise, which the method meets once, shows at the first step.
        self._has_drifted_off = False

    def read(self, now: State, move: Move, x: Vector) -> Reading:
        """The reading at x, to which `move` leads from `now`."""
        if self._has_drifted_off:
            return self._problem.read(x)
        t = now.t + 1
        recurrence: Recurrence = move.memory
        if t < min(self._next_check, self._steps):
            error = x - self._problem.solution
            updated = UpdatedReading(*reading_from(self._problem, error, recurrence.gradient))
            updated.gradient_norm = math.sqrt(recurrence.size)
            self._drift += self._rounding_of_step(now.reading, updated)
            if self._hides_drift(updated) and updated.gradient_norm - self._drift > self._goal:
                return updated
        reading = self._problem.read(x)
        self._drift = FLOAT64.norm(reading.gradient - recurrence.gradient)
        self._has_drifted_off = not self._hides_drift(reading)
        self._next_check = t + LONGEST_UNCHECKED
        return reading

    def _rounding_of_step(self, before: Reading, after: Reading) -> float:
        """The most that one step adds to the drift: by rounding x, and in the product with H."""
        assert before.distance is not None
        assert after.distance is not None
        longest_step = before.distance + after.distance
        size = self._solution_norm + PRODUCT_ROUNDING * longest_step
        return FLOAT64.epsilon * self._problem.L * size

    def _hides_drift(self, reading: Reading) -> bool:
        """Whether the gap ⟨e, g⟩/2 is accurate. Then so is g, since ⟨e, g⟩ ≤ ‖e‖‖g‖."""
        assert reading.distance is not None
        assert reading.gap is not None
        return self._drift * reading.distance / 2 < ACCURACY * reading.gap < math.inf


def updated_gradient_for(
    method: Method, start: State, tol: float | None, gtol: float | None
) -> UpdatedGradient | None:
    """What reads the points of this run. None if the problem should read them all itself."""
    problem = start.problem
    if not isinstance(problem, Quadratic) or problem.dimension <= SMALL_DIMENSION:
        return None
    from lab.algorithms.krylov import ConjugateGradient

    # The bound need not hold for a subclass's own rule, nor for a problem that reads otherwise,
    # as one in another precision does.
    if type(method) is not ConjugateGradient or type(problem).read is not Quadratic.read:
        return None
    first_norm = FLOAT64.norm(start.reading.gradient)
    goal = max((tol or 0.0) * first_norm, (gtol or 0.0) * math.sqrt(problem.dimension))
    return UpdatedGradient(problem, start.steps, goal)
