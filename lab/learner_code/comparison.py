"""Setting a learner's run beside the reference's, and saying where it first goes wrong."""

import numpy as np

from lab.errors import LabError
from lab.learner_code.process import CodeRun
from lab.learner_code.reference import Reference, distances
from lab.learner_code.task import CodeTask
from lab.learner_code.verdict import Fault
from lab.problems.base import Vector

# Within this share of the first distance, a program may call itself done. It admits the usual
# tests, such as ‖g‖ < 1e-6 or Δ < 1e-10.
ARRIVED_SHARE = 1e-4
# Where only the last step counts, the learner's route may amplify rounding more than the lab's.
# It has to land within this share of the distance that the lab's has left.
LAST_STEP_SHARE = 0.01
_SLIGHT_SHARE = 1e-5  # Of the distance. A wrong formula is off by far more.
_STEPS_AFTER_RESTART = 3  # A wrong count of steps may take this long to show in the momentum.
_ARITHMETIC_ERRORS = {
    "overflow": "a number overflowed",
    "divide by zero": "a number was divided by zero",
    "invalid value": "an operation such as 0/0, ∞/∞ or √−1 gave NaN",
}


def first_miss(task: CodeTask, reference: Reference, run: CodeRun) -> Fault | None:
    """The earliest thing that is wrong with `run`, or None if it is right."""
    points = reference.points_of(run.iterates)
    agrees = reference.agrees_with(points)
    for t in range(1, len(points)):
        if not np.isfinite(points[t]).all():
            return _not_finite(task, reference, run, points[: t + 1])
        if task.compare == "every-step" and not agrees[t]:
            return _differs(reference, points, t)
    if run.fault:
        return run.fault._replace(message=f"at step {len(points)}: {run.fault.message}")
    if not run.iterates:
        return Fault("method returns before it has yielded x₁")
    if task.must_stop and not run.returned:
        return Fault(
            f"it is still yielding after {task.steps} steps, {_share_left(reference, points)}; "
            "it must return once that share is small enough"
        )
    if task.compare == "last-step":
        return _wrong_end(task, reference, points)
    if run.returned and not _has_arrived(reference, points[-1]):
        goal = "go on" if task.must_stop else f"take {task.steps} steps"
        left = _share_left(reference, points)
        return Fault(f"it stops after step {len(run.iterates)}, {left}; it should {goal}")
    return None


def check_end_is_reached(task: CodeTask, reference: Reference) -> None:
    """Refuse a task that must stop at x* but gives the lab's own method too few steps for that."""
    halfway = reference.iterates[task.steps // 2]
    if task.must_stop and not _has_arrived(reference, halfway):
        raise LabError(
            f"a task that must stop needs twice the steps in which {task.method} reaches x*, "
            f"and on {reference.problem.name} {task.steps} are too few"
        )


def _has_arrived(reference: Reference, x: Vector) -> bool:
    first, now = distances(reference.problem, np.array([reference.problem.start, x]))
    near_enough = ARRIVED_SHARE * first
    if reference.steps_taken < len(reference.iterates) - 1:  # Rounding stopped the lab's run too.
        near_enough = max(near_enough, 10 * reference.attainable_distance)
    return bool(now <= near_enough)


def _share_left(reference: Reference, points: Vector) -> str:
    first, last = distances(reference.problem, points[[0, -1]])
    return f"with a share {last / first:.2g} of the first distance to x* left"


def _differs(reference: Reference, points: Vector, t: int) -> Fault:
    expected, tolerance = reference.iterates, reference.tolerances[t]
    with np.errstate(all="ignore"):
        difference = np.linalg.norm(points[t] - expected[t])
        remark = _remark(points, expected, t, tolerance)
    if not remark and difference < _SLIGHT_SHARE * distances(reference.problem, expected[0]):
        remark = (
            "That is small, but more than rounding explains: look for a rounded constant, "
            "float32, or a tiny number added to a denominator"
        )
    message = f"step {t} is the first that differs: your x is {difference:.2g} from the lab's"
    return Fault(". ".join(filter(None, [message, _recent_restart(reference, t), remark])))


def _recent_restart(reference: Reference, t: int) -> str:
    """A sentence on a restart at step t or just before it, if there is one."""
    if t in reference.restarts:
        return "The lab's method restarts at this step"
    recent = [step for step in reference.restarts if 0 < t - step <= _STEPS_AFTER_RESTART]
    if not recent:
        return ""
    return f"The lab's method restarted at step {recent[-1]}: check what a restart sets back"


def _remark(points: Vector, expected: Vector, t: int, tolerance: float) -> str:
    """The likely slip behind a first difference at step t, or "" if there is no telling."""
    move, expected_move = points[t] - points[t - 1], expected[t] - expected[t - 1]
    if np.linalg.norm(move) <= tolerance:
        if t > 1:
            return "Your x has not moved since the step before"
        is_late_or_idle = (
            len(points) < 3 or np.linalg.norm(points[2] - expected[:2], axis=1).min() <= tolerance
        )
        if is_late_or_idle:
            return "You yield x₀ itself; the first yield must be x₁, after one step"
        return "Your first step is zero, and the lab's is not"
    if np.linalg.norm(expected_move) <= tolerance:
        return "The lab's step here is zero: it yields the same x again"
    if t + 1 < len(expected) and np.linalg.norm(points[t] - expected[t + 1]) <= tolerance:
        return f"It is the lab's x at step {t + 1}: yield after every step"
    factor = move @ expected_move / (expected_move @ expected_move)
    is_parallel = np.linalg.norm(move - factor * expected_move) <= tolerance * (1 + abs(factor))
    if is_parallel and factor < 0:
        return "Your step goes the opposite way: check its sign"
    if is_parallel and abs(factor - 1) > _SLIGHT_SHARE:
        return f"Your step has the right direction, but is {factor:.6g} times as long"
    if t == 2 and np.linalg.norm(move - expected_move) > _SLIGHT_SHARE * np.linalg.norm(move):
        return "Step 1 is right, so look at what is new in step 2, such as the momentum"
    return ""


def _not_finite(task: CodeTask, reference: Reference, run: CodeRun, points: Vector) -> Fault:
    """The fault for a run whose last point is the first that is not finite."""
    t = len(points) - 1
    message = f"at step {t} your x holds {'NaN' if np.isnan(points[t]).any() else 'infinity'}"
    # A number may overflow a step or two before it reaches x.
    errors = (run.arithmetic_errors.get(step) for step in range(t - 2, t + 1))
    error = next(filter(None, errors), None)
    if error:
        message += f": {_ARITHMETIC_ERRORS.get(error.message, error.message)}"
    if task.must_stop and _has_arrived(reference, points[t - 1]):
        message += ". The step before was at x*, as near as rounding can tell: return there"
    elif task.compare == "every-step" and t > 1:
        message += ". Every step before it is right"
    return Fault(message, error.line if error else None)


def _wrong_end(task: CodeTask, reference: Reference, points: Vector) -> Fault | None:
    expected = reference.iterates[-1]
    theirs, ours = distances(reference.problem, points), distances(reference.problem, expected)
    with np.errstate(all="ignore"):
        difference = np.linalg.norm(points[-1] - expected)
    if difference <= max(reference.tolerances[-1], LAST_STEP_SHARE * ours):
        return None
    steps = len(points) - 1
    if steps < task.steps and not task.must_stop:
        return Fault(f"it stops after step {steps}; it should take {task.steps} steps")
    return Fault(
        f"after step {steps} your x is {difference:.2g} from the lab's. Yours is {theirs[-1]:.2g} "
        f"from x*, and the lab's {ours:.2g}. Either a step is wrong, or they are taken in an "
        "order that lets rounding errors grow"
    )
