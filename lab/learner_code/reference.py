"""The lab's own run of a task's method, and how far rounding alone can move it."""

import contextlib
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lab.algorithms.method import External, Method, Stall, State
from lab.algorithms.restart import RESTART_NOTE
from lab.algorithms.stepping.moves import advance, next_move
from lab.errors import LabError
from lab.experiment.experiment import read_method
from lab.experiment.scope import problem_names
from lab.expressions.functions import SERIES
from lab.learner_code.disguise import disguised_problem
from lab.problems.base import Problem, Reading, Vector

EPSILON = float(np.finfo(float).eps)
PERTURBED_RUNS = 3
# A right program may stray this many times as far as the furthest perturbed run.
MARGIN = 1000


@dataclass(frozen=True, eq=False)
class Reference:
    """The reference's run on one problem. Each array has an entry for t = 0 … steps.

    Attributes:
        problem: The disguised problem.
        iterates: xₜ. Where the method cannot go on, as at x*, the last one is repeated.
        steps_taken: The steps before that happened.
        tolerances: How far from xₜ a right program can be, by rounding alone.
        attainable_distance: How near x* the method ends, whatever its rounding.
        restarts: Each t at which xₜ came from a step that started afresh.
    """

    problem: Problem
    iterates: Vector
    steps_taken: int
    tolerances: Vector
    attainable_distance: float
    restarts: tuple[int, ...]

    def points_of(self, iterates: list[Vector]) -> Vector:
        """Another run's x₁, x₂, … as rows, with x₀ before them."""
        return np.array([self.problem.start, *iterates])

    def agrees_with(self, points: Vector) -> NDArray[np.bool_]:
        """For each of x₀, x₁, …, whether it is within rounding of this run's."""
        count = len(points)
        with np.errstate(all="ignore"):
            differences = np.linalg.norm(points - self.iterates[:count], axis=1)
        return np.asarray(differences <= self.tolerances[:count])


@lru_cache(maxsize=16)
def reference_for(method_spec: str, problem_text: str, steps: int) -> Reference:
    """Run the method as it is, and again with an error of rounding's size in every quantity."""
    problem = disguised_problem(problem_text)
    method = _method(method_spec, problem, steps)
    plain, restarts = _iterates(method, problem, steps)
    iterates = _padded(plain, steps)
    perturbed = np.array(
        [
            _padded(_iterates(method, problem, steps, np.random.default_rng(seed))[0], steps)
            for seed in range(PERTURBED_RUNS)
        ]
    )
    with np.errstate(all="ignore"):
        spread = np.linalg.norm(perturbed - iterates, axis=2).max(axis=0)
    if not np.isfinite(spread).all():
        raise LabError(f"{method_spec} overflows on {problem.name}, so it cannot judge code")
    # Runs that have parted may cross again by chance, so a tolerance never shrinks.
    tolerances = MARGIN * np.maximum.accumulate(spread)
    attainable_distance = float(distances(problem, perturbed[:, -1]).max())
    return Reference(problem, iterates, len(plain) - 1, tolerances, attainable_distance, restarts)


def distances(problem: Problem, points: Vector) -> Vector:
    """‖x − x*‖ for each row of `points`."""
    assert problem.solution is not None
    with np.errstate(all="ignore"):
        return np.array(np.linalg.norm(points - problem.solution, axis=-1))


def check_reference(method_spec: str, problem_text: str, steps: int) -> None:
    """Raise `LabError` unless the method can take its first step on the problem."""
    problem = disguised_problem(problem_text)
    try:
        next_move(_method(method_spec, problem, steps), _first_state(problem, steps))
    except Stall as stall:
        raise LabError(f"{method_spec} takes no step on {problem.name}: {stall}") from None


def _method(spec: str, problem: Problem, steps: int) -> Method:
    method, _ = read_method(spec, {**SERIES, **problem_names(problem), "T": steps})
    if isinstance(method, External):
        raise LabError(f"{method.name} is another library's solver, so it cannot judge code")
    return method


def _first_state(problem: Problem, steps: int) -> State:
    x = problem.start
    return State(problem, 0, steps, x, np.zeros_like(x), problem.read(x))


def _iterates(
    method: Method, problem: Problem, steps: int, random: np.random.Generator | None = None
) -> tuple[list[Vector], tuple[int, ...]]:
    """x₀, x₁, … and the restarts. Unlike `algorithms.run`, it goes on at rest, and can perturb."""
    now = _first_state(problem, steps)
    points, restarts = [now.x], []
    with np.errstate(all="ignore"), contextlib.suppress(Stall):
        for _ in range(steps):
            now = _with_gap_by_subtraction(_perturbed(now, random) if random else now)
            move = next_move(method, now)
            if isinstance(move.note, str) and move.note == RESTART_NOTE:
                restarts.append(len(points))
            now = advance(now, move)
            points.append(now.x)
    return points, tuple(restarts)


def _with_gap_by_subtraction(now: State) -> State:
    """The state with the gap f(x) − f* as a learner's code has it, short of digits near x*."""
    assert now.problem.f_star is not None
    gap = max(now.reading.value - now.problem.f_star, 0.0)
    return replace(now, reading=now.reading._replace(gap=gap))


def _perturbed(now: State, random: np.random.Generator) -> State:
    """The state with about one unit of rounding on x, the last move, f and the gradient."""
    x_noise, gradient_noise = EPSILON * random.standard_normal((2, len(now.x)))
    value, gradient, gap, distance = now.reading
    x_size = np.abs(now.x).max()
    gradient_size = np.abs(gradient).max() + (now.problem.L or 0.0) * x_size
    if value != now.problem.f_star:  # Where the two are equal, every program finds a gap of 0.
        value *= 1 + EPSILON * random.standard_normal()
    reading = Reading(value, gradient + gradient_size * gradient_noise, gap, distance)
    # A program that takes the last move as x − x_prev finds the rounding of x in that too.
    shift = x_size * x_noise
    return replace(now, x=now.x + shift, velocity=now.velocity + shift, reading=reading)


def _padded(points: list[Vector], steps: int) -> Vector:
    return np.array(points + points[-1:] * (steps + 1 - len(points)))
