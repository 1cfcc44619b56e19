"""The numbers of a run in progress, and the verdict on when it has to stop."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from lab.algorithms.method import Method, Move, State
from lab.algorithms.result import Run, Status
from lab.algorithms.step_form import StepForm
from lab.algorithms.stepping.batches import SkippedReading
from lab.algorithms.stepping.moves import Jump
from lab.algorithms.stepping.updated_gradient import UpdatedReading
from lab.errors import LabError
from lab.problems.arithmetic import FLOAT64, Arithmetic
from lab.problems.base import Problem, Reading, Vector
from lab.problems.surfaces import Landscape

MAX_KEPT = 1_000_000  # Numbers in a run's iterates, which is 8 MB.
DEFAULT_TOL = 1e-15  # In float64: a few units of its rounding.
DIVERGED_GROWTH = 1e6
NOTABLE_GROWTH = 2
NEARBY_SIZES = 100  # Times the size of the start, or of 1.
ROUNDING_FLOOR = 90  # In units of rounding.

Callback = Callable[[State], object]


class NotFiniteAtStart(LabError):
    """f or its gradient is NaN or infinite where the run should begin."""


class Tolerances(NamedTuple):
    """The `tol` and `gtol` of `run`."""

    relative: float | None
    absolute: float


class RunRecorder:
    """Collects a run's states and decides when it ends. It keeps float64 in any arithmetic."""

    def __init__(
        self,
        start: State,
        tolerances: Tolerances,
        callback: Callback | None,
        *,
        may_pause: bool = False,
    ) -> None:
        """With `may_pause`, steps that leave x where it is do not stall the run."""
        self._may_pause = may_pause
        self.now = start
        self.arithmetic = start.problem.arithmetic
        self.status: Status | None = None
        self._tolerances, self._callback = tolerances, callback
        self._rounding_tol = _default_tol(self.arithmetic)
        self._vanishing_tol = self._rounding_tol if tolerances.relative is None else 0.0
        self._has_tolerance = any(tolerances)
        self._message = ""
        self._steps_on_the_spot = 0
        is_small = start.problem.dimension * (start.steps + 1) <= MAX_KEPT
        self._iterates: list[Vector] | None = [] if is_small else None
        self._distances: list[float] = []
        self._losses: list[float] = []
        self._gaps: list[float] = []
        self._gradient_norms: list[float] = []
        self._steps: list[float] = []
        self._momenta: list[float] = []
        self._value_counts: list[int] = []
        self._gradient_counts: list[int] = []
        self._notes: list[Any] = []
        self.add(start)

    @property
    def gradient_norm(self) -> float:
        """‖g‖ at the latest state."""
        return self._gradient_norms[-1]

    @property
    def gradient_has_vanished(self) -> bool:
        """Whether ‖g‖ is within the default tolerance, or is 0 where that is switched off."""
        return self._gradient_norms[-1] <= self._vanishing_tol * self._gradient_norms[0]

    def stays_at_rest(self, after: Reading) -> bool:
        """Whether a step from a vanished gradient leaves only rounding, or comes nearer to x*."""
        if after.distance is not None and after.distance <= self._distances[-1]:
            return True
        limit = ROUNDING_FLOOR * self._rounding_tol * self._gradient_norms[0]
        return self.arithmetic.norm(after.gradient) <= limit

    def add(self, now: State, move: Move | None = None) -> None:
        """Record a state and the move that led there. This may end the run."""
        value, gradient, gap, distance = reading = now.reading
        if isinstance(reading, UpdatedReading):
            norm = reading.gradient_norm
        else:
            norm = self.arithmetic.norm(gradient)
        is_finite = math.isfinite(value + norm + (distance or 0.0))
        if not (is_finite or isinstance(reading, SkippedReading)):
            self._end_not_finite(now, norm)
            return
        has_same_norm = now.t and norm == self._gradient_norms[-1]
        on_the_spot = has_same_norm and np.array_equal(now.x, self.now.x)
        if isinstance(move, Jump):
            move, on_the_spot = None, False
        self._steps_on_the_spot = self._steps_on_the_spot + 1 if on_the_spot else 0
        self.now, cost = now, now.cost
        self._gradient_norms.append(norm)
        self._losses.append(value)
        self._value_counts.append(cost.values + cost.value_here)
        self._gradient_counts.append(cost.gradients + cost.gradient_here)
        if gap is not None:
            self._gaps.append(gap)
        if distance is not None:
            self._distances.append(distance)
        if move:
            self._steps.append(move.step)
            self._momenta.append(move.momentum)
            self._notes.append(move.note)
        if self._iterates is not None:
            self._iterates.append(np.asarray(now.x, float))
        if self._callback and now.t:
            self._callback(now)
        cost.clear()  # After the callback: what it looks at is not the method's cost.
        if self._has_tolerance and self._meets_tolerance(norm, gradient):
            self.status = Status.CONVERGED
        elif now.t == now.steps:
            self.status = Status.MAX_STEPS
        elif self._steps_on_the_spot == 2 and not self._may_pause:  # HB2 opens with one.
            self.stall("x has stopped moving")

    def stall(self, reason: str) -> None:
        """End the run here, because the method cannot go on."""
        self.status, self._message = Status.STALLED, f"at step {self.now.t}: {reason}"

    def cut_short(self) -> "RunRecorder":
        """A copy whose steps have run out here. Finishing it leaves this record as it is."""
        twin = copy(self)
        twin.status = Status.MAX_STEPS
        twin._losses, twin._gaps = list(self._losses), list(self._gaps)
        twin._gradient_norms = list(self._gradient_norms)
        return twin

    def finish(
        self,
        method: Method,
        problem: Problem,
        noise: float,
        form: StepForm,
        batch: int | None = None,
    ) -> Run:
        """The finished run. `problem` is the one that was asked for, in float64."""
        self._read_last_point()
        status, message = self._verdict()
        value, gradient, gap, distance = self.now.reading
        gap = None if gap is None else float(gap)
        has_notes = any(note is not None for note in self._notes)
        return Run(
            method=method,
            problem=problem,
            status=status,
            message=message,
            precision=self.arithmetic.precision,
            noise=noise,
            batch=batch,
            loss=np.array(self._losses, dtype=float),
            observed_form=form,
            x=self.now.x.astype(float),
            reading=Reading(float(value), FLOAT64.array(gradient), gap, distance),
            distance=np.array(self._distances, dtype=float) if self._distances else None,
            gap=np.array(self._gaps, dtype=float) if self._gaps else None,
            gradient_norm=np.array(self._gradient_norms),
            step=np.array(self._steps, dtype=float),
            momentum=np.array(self._momenta, dtype=float),
            iterates=None if self._iterates is None else np.array(self._iterates),
            values=np.cumsum(self._value_counts, dtype=np.int64),
            gradients=np.cumsum(self._gradient_counts, dtype=np.int64),
            notes=tuple(self._notes) if has_notes else (),
        )

    def _read_last_point(self) -> None:
        """Fill in the record of a run that ended at a step which was not read in full."""
        if not isinstance(self.now.reading, SkippedReading | UpdatedReading):
            return
        reading = self.now.problem.read(self.now.x)
        self.now = replace(self.now, reading=reading)
        self._losses[-1] = reading.value
        self._gradient_norms[-1] = self.arithmetic.norm(reading.gradient)
        if reading.gap is not None:
            self._gaps[-1] = reading.gap

    def _meets_tolerance(self, norm: float, gradient: Vector) -> bool:
        """Whether a tolerance above 0 is met. Only these stop a run that would move on."""
        tol, gtol = self._tolerances
        if tol and norm <= tol * self._gradient_norms[0]:
            return True
        return bool(gtol and np.abs(gradient).max() <= gtol)

    def _end_not_finite(self, state: State, gradient_norm: float) -> None:
        """End the run before `state`, and say why unless growth explains it."""
        value = state.reading.value
        name, number = ("the gradient", gradient_norm) if math.isfinite(value) else ("f", value)
        fault = "NaN" if math.isnan(number) else "too large to hold"
        if not state.t:
            raise NotFiniteAtStart(
                f"f or its gradient is not finite at the start: {name} is {fault};"
                " choose another start"
            )
        self.status = Status.DIVERGED
        if not np.isfinite(FLOAT64.array(state.x)).all():
            name, fault = "x", "not finite"
        elif not math.isfinite(self.arithmetic.norm(state.x)):
            name, fault = "the length of x", "too large to hold"
        elif math.isnan(value) and isinstance(state.problem, Landscape):
            fault = f"undefined: it meets {state.problem.why_not_finite(state.x)}"
        if self._growth() <= DIVERGED_GROWTH:
            self._message = f"at step {self.now.t}: one step on, {name} is {fault}"

    def _growth(self) -> float:
        """The last distance over the first; of the gradient norm where x* is unknown."""
        now = self.now
        if not self._distances and has_descended(now.problem, now.x, now.reading.value):
            return 1.0
        sizes = self._distances or self._gradient_norms
        return float(sizes[-1] / sizes[0]) if sizes[0] else 1.0

    def _verdict(self) -> tuple[Status, str]:
        """The status and the message, now that the end of the run can be set beside its start."""
        assert self.status
        if self.status == Status.CONVERGED:
            return self.status, ""
        growth = self._growth()
        if growth > DIVERGED_GROWTH or self.status == Status.DIVERGED:
            return Status.DIVERGED, self._message
        if self.status == Status.STALLED and self._at_rounding_floor():
            return Status.CONVERGED, ""
        if growth < NOTABLE_GROWTH:
            return self.status, self._message
        times = f"{float(f'{growth:.2g}'):,g} times"
        if self._distances:
            remark = f"it ends {times} as far from x* as it began"
        else:
            remark = f"it ends with a gradient {times} as large as its first"
        return self.status, f"{self._message}; {remark}" if self._message else remark

    def _at_rounding_floor(self) -> bool:
        """Whether the last digit of x alone could account for the gradient."""
        problem, x = self.now.problem, self.now.x
        if isinstance(problem, Landscape):
            curvature = float(np.abs(problem.curvatures_at(x)).max())
        else:
            curvature = problem.L or 0.0
        scale = curvature * self.arithmetic.norm(x)
        return self.gradient_norm <= ROUNDING_FLOOR * self.arithmetic.epsilon * scale


def has_descended(problem: Problem, x: Vector, value: float) -> bool:
    """Whether x lies below a landscape's start and not far off, however steep it is there.

    Beside a hilltop or a saddle the first gradient is tiny, and a larger one is no sign of flight.
    """
    if not isinstance(problem, Landscape):
        return False
    reach = NEARBY_SIZES * max(1.0, math.hypot(*problem.start))
    return value < problem.value(problem.start) and math.dist(x, problem.start) <= reach


def _default_tol(arithmetic: Arithmetic) -> float:
    return DEFAULT_TOL * (arithmetic.epsilon / FLOAT64.epsilon)
