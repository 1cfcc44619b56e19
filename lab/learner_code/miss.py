"""How a program misses, in a form that can be set beside another program's miss."""

from dataclasses import dataclass

import numpy as np

from lab.learner_code.process import CodeRun
from lab.learner_code.reference import Reference, distances
from lab.learner_code.task import CodeTask
from lab.problems.base import Vector

# Two slips may share their first wrong step. Much later, rounding parts even equal programs.
_STEPS_AFTER = 5
_ROUNDING_SHARE = 1e-8  # Of the distance to x*, for a run that is further out than the lab's.


@dataclass(frozen=True, eq=False)
class Miss:
    """A run up to a little after it left the lab's.

    Attributes:
        problem: The number of the problem on which it missed.
        step: The first step that differs from the lab's, or that was not taken.
        points: x₀, x₁, … as far as they are compared.
        tolerances: How far rounding alone can move each of them.
        ending: Its count of steps, whether it returned, and its error, where those matter.
    """

    problem: int
    step: int
    points: Vector
    tolerances: Vector
    ending: tuple[int, bool, str] | None

    def is_like(self, other: "Miss") -> bool:
        """Whether both go wrong at the same place, through the same points."""
        if (self.problem, self.step, self.ending) != (other.problem, other.step, other.ending):
            return False
        with np.errstate(all="ignore"):
            is_near = np.linalg.norm(self.points - other.points, axis=1) <= self.tolerances
        neither_is_finite = ~(np.isfinite(self.points) | np.isfinite(other.points)).all(axis=1)
        return bool((is_near | neither_is_finite).all())


def miss_of(task: CodeTask, problem: int, reference: Reference, run: CodeRun) -> Miss:
    """The miss of a run that is wrong on the problem of this number."""
    points = reference.points_of(run.iterates)
    agrees = reference.agrees_with(points)
    step = len(points) if agrees.all() else int(agrees.argmin())
    end = step + _STEPS_AFTER + 1
    ending = None
    if len(points) < end or task.compare == "last-step":
        ending = len(run.iterates), run.returned, run.fault.message if run.fault else ""
    points = points[:end]
    rounding = _ROUNDING_SHARE * distances(reference.problem, points)
    return Miss(problem, step, points, reference.tolerances[: len(points)] + rounding, ending)
