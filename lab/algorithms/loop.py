"""The one loop that runs every method."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lab.algorithms.catalogue import method_class
from lab.algorithms.drafts import RUN_DRAFT
from lab.algorithms.method import External, Method, Move, Stall, State
from lab.algorithms.result import Run, Status
from lab.algorithms.step_form import StepFormCheck
from lab.algorithms.stepping.batches import Batches, batches_for
from lab.algorithms.stepping.moves import advance, next_move, raised_by
from lab.algorithms.stepping.noise import Noise
from lab.algorithms.stepping.recorder import Callback, RunRecorder, Tolerances
from lab.algorithms.stepping.updated_gradient import UpdatedGradient, updated_gradient_for
from lab.algorithms.training.learning_rate import is_scheduled
from lab.algorithms.training.optimiser import Optimiser
from lab.errors import LabError, check_callback, check_count, check_given, check_range, check_type
from lab.problems.arithmetic import FLOAT64, Precision, arithmetic_for
from lab.problems.base import MAX_SCALE, Problem, check_problem
from lab.problems.precision import in_arithmetic

MAX_STEPS = 1_000_000

StepPlanner = Callable[[State], tuple[Move, State]]


def run(
    method: Method,
    problem: Problem,
    steps: int = 100,
    tol: float | None = None,
    *,
    gtol: float = 0.0,
    precision: Precision = "float64",
    noise: float = 0.0,
    seed: int = 0,
    callback: Callback | None = None,
    batch: int | None = None,
) -> Run:
    """Run a method on a problem, and record every step.

    Without a tolerance, a run stops early only when it has come to rest: its gradient is down to a
    few units of rounding, and the method's next move would keep it there. A ball that flies through
    x* goes on. Iterates may grow by 1e30 and come back, so only overflow cuts a growing run short.

    Args:
        method: Such as `HeavyBall()`, or a `Method` of your own.
        problem: Such as `problems.geometric()`.
        steps: The most steps to take.
        tol: Stop once ‖g‖ ≤ tol·‖g₀‖. With 0, a run rests only at a gradient of exactly 0.
        gtol: Stop once no entry of g exceeds this in size.
        precision: "float64"; or, on a quadratic, "float32" or a number of digits from 4 to 200.
        noise: The standard deviation of normal noise on each entry of the method's gradients.
        seed: For that noise, and for the order of the rows.
        callback: Called with the `State` after each step.
        batch: On a problem that is a mean over rows, take each step's gradients on so many of
            them, in an order that is shuffled each epoch. The record is still that of all rows.
            On a long table it skips steps, and has NaN there, as has a callback's `reading`.

    Returns:
        The `Run`, also if it diverged or stalled.

    Raises:
        LabError: If an argument is wrong, or the method cannot run on this problem.

    Example:
        >>> from lab import algorithms, problems
        >>> run = algorithms.run(algorithms.Chebyshev(), problems.geometric(L=100), tol=1e-6)
        >>> print(run.status, run.steps <= 73)  # 2ρᵗ is below 1e-6 from t = 73.
        converged True
    """
    _check_method_and_problem(method, problem)
    check_given(steps=steps)
    check_count("steps", steps, 0, MAX_STEPS)
    check_range("tol", tol, 0)
    check_range("gtol", gtol, 0)
    check_range("noise", noise, 0, MAX_SCALE)
    check_count("seed", seed)
    check_callback(callback)
    arithmetic = arithmetic_for(precision)
    if method.float64_only and arithmetic is not FLOAT64:
        raise LabError(f"{method.name} works only in float64; use that, or another method")
    if noise and isinstance(method, External):
        raise LabError(f"{method.name} needs exact gradients; set noise to 0, or leave it out")
    batches = batches_for(problem, batch, seed, steps)
    if batches and isinstance(method, External):
        raise LabError(f"{method.name} needs exact gradients; leave out the batch")
    if batches and arithmetic is not FLOAT64:
        raise LabError("mini-batches work only in float64; use that, or leave out the batch")
    with np.errstate(all="ignore"):
        working = in_arithmetic(problem, arithmetic)
        x = working.start
        start = State(working, 0, steps, x, 0 * x, working.read(x))
        may_pause = bool(batches) or (isinstance(method, Optimiser) and is_scheduled(method.lr))
        recorder = RunRecorder(start, Tolerances(tol, gtol), callback, may_pause=may_pause)
        form_check = StepFormCheck(method, start, noisy=bool(noise or batches))

        def run_of(record: RunRecorder) -> Run:
            size = batch if batches else None
            return record.finish(method, problem, noise, form_check.form, size)

        try:
            with RUN_DRAFT.offered(lambda: run_of(recorder.cut_short())):
                if isinstance(method, External):
                    _drive(method, recorder, gtol)
                else:
                    plan_step = _step_planner(
                        method,
                        Noise(noise, seed) if noise else None,
                        batches,
                        updated_gradient_for(method, start, tol, gtol),
                    )
                    _iterate(plan_step, recorder, form_check)
        except Stall as stall:
            recorder.stall(str(stall))
        return run_of(recorder)


def _check_method_and_problem(method: Any, problem: Any) -> None:
    """Refuse the wrong kind of thing, and say what to write."""
    if isinstance(method, Problem):
        raise LabError("the method comes first: write run(method, problem)")
    if isinstance(method, type) and issubclass(method, Method):
        name = method.__name__
        raise LabError(f"{name} is a class; make a method of it, as in run({name}(), problem)")
    if isinstance(method, str):
        name = method_class(method.partition(":")[0].strip()).__name__
        raise LabError(f"run takes a method, not its name: write run(algorithms.{name}(), problem)")
    check_type("method", method, Method, "algorithms.HeavyBall()")
    check_problem(problem)


def _step_planner(
    method: Method, noise: Noise | None, batches: Batches | None, updated: UpdatedGradient | None
) -> StepPlanner:
    """What finds the move from a state, as the method sees it, and the state after that move."""
    reader = batches or updated
    read = reader.read if reader else None

    def plan_step(now: State) -> tuple[Move, State]:
        if batches:
            now = batches.seen_from(now, noise)
        elif noise:
            now = noise.added_to(now)
        move = next_move(method, now)
        return move, advance(now, move, read)

    return plan_step


def _iterate(plan_step: StepPlanner, recorder: RunRecorder, form_check: StepFormCheck) -> None:
    final = (Status.CONVERGED, Status.DIVERGED)
    while recorder.status not in final:
        now, planned = recorder.now, None
        if recorder.gradient_has_vanished:
            # Only the next step tells rest from flight. It is recorded, and counted, if taken.
            try:
                planned = plan_step(now)
            except Exception as error:  # A rule need not be defined at x*.
                if raised_by(now.problem, error):
                    raise
            if planned is None or recorder.stays_at_rest(planned[1].reading):
                recorder.status = Status.CONVERGED
        if recorder.status:
            return
        move, after = planned or plan_step(now)
        form_check.observe(now, recorder.gradient_norm, move, after.velocity)
        recorder.add(after, move)


def _drive(method: External, recorder: RunRecorder, gtol: float) -> None:
    """Let a solver take its own steps. It searches downhill, so it rests where g vanishes."""

    def goes_on() -> bool:
        if recorder.status != Status.DIVERGED and recorder.gradient_has_vanished:
            recorder.status = Status.CONVERGED
        return not recorder.status

    def report(now: State) -> bool:
        recorder.add(now)
        return goes_on()

    if goes_on():
        method.drive(recorder.now, gtol, report)
    if not recorder.status:
        raise Stall("the solver gave up")
