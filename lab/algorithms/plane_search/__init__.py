"""Momentum whose γ and m are searched for, step by step."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike

from lab.algorithms.method import Method, Move, Stall, State
from lab.algorithms.plane_search import solvers
from lab.algorithms.plane_search.model import Probe, fit_model
from lab.algorithms.plane_search.plane import IntegratedPlane, Outcome, Plane
from lab.algorithms.profile import MethodProfile
from lab.algorithms.result import Run
from lab.errors import LabError, check_choice, check_count, check_given
from lab.problems.base import Vector, dot

Direction = Literal["momentum", "random"]
Solver = Literal["quadratic", "derivative-free", "gradient", "multistart"]
Safeguard = Literal[
    "none", "bb-steps", "zero-probes", "small-probes", "least-squares", "refits", "convexity", "all"
]

BB_STEPS = 2
REFITS = 3
SMALL = 1e-2  # The draft's ε and δ: for m as they stand, and for γ as shares of the
DELTA = 0.5  # Barzilai–Borwein step, so that the scale of f does not matter.
CLOSER = 1e-2
LEVELLING = 0.9  # The share of its slope that f may keep along a step: Wolfe's condition.


class _LastStep(NamedTuple):
    """The step that led to x."""

    probe: Probe
    value_before: float
    gradient_before: Vector
    bb_steps_due: int


@dataclass(frozen=True)
class PlaneSearch(Method):
    """Step and momentum from a quadratic model of f on the plane that they span.

        φ(γ, m) = f(x − γg + m(x − x_prev)),  probed at (0, −1), (γ_prev, 0) and (γ_prev, m_prev)

    It goes to the model's minimum if f falls there, and else searches along −g from the
    Barzilai–Borwein step. Where rounding hides the differences of f, it takes them from gradients.
    Its safeguards are:

        bb-steps       after a fallback, a few more Barzilai–Borwein steps
        zero-probes    where γ_prev or m_prev is 0, probe at δ
        small-probes   where one is below ε, too near to show curvature, likewise
        least-squares  solve a singular model by regularised least squares
        refits         where f does not fall, add that value and fit again
        convexity      refuse a model that has no minimum

    Guarantee: f falls at every step, to within rounding. On a quadratic it is conjugate gradient.

    Reference: Grippo, Lapucci, Lucidi and Sciandrone, Selecting the stepsizes in Polyak's Momentum
    algorithm by quadratic planar search (draft).

    Args:
        direction: The plane's second direction: "momentum" for x − x_prev, or "random".
        solver: "quadratic" for the model; or "derivative-free", "gradient" or "multistart", which
            minimise φ itself at a greater cost.
        without: A safeguard to switch off, or "none" or "all".
        seed: For random directions and starts.

    Example:
        >>> from lab import algorithms, problems
        >>> run = algorithms.run(algorithms.PlaneSearch(), problems.rosenbrock(), gtol=1e-7)
        >>> print(run.status, run.x.round(4))
        converged [1. 1.]
    """

    name = "plane-search"
    title = "plane search"
    rule = "γ, m minimise a model of f"
    float64_only = True
    profile = MethodProfile(
        traits=("polynomial", "converges"),
        colour="yellow",
        requires="about three values of f a step",
        guarantees="f never rises; on a quadratic, it is conjugate gradient",
        use_when="nothing is known, and values are cheaper than gradients",
    )

    direction: Direction = "momentum"
    solver: Solver = "quadratic"
    without: Safeguard = "none"
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("direction", self.direction, get_args(Direction))
        check_choice("solver", self.solver, get_args(Solver))
        check_choice("safeguard", self.without, get_args(Safeguard))
        if self.direction == "random" or self.solver == "multistart":
            check_given(seed=self.seed)
        check_count("seed", self.seed)

    @property
    def has_polynomial(self) -> bool:
        return self.direction == "momentum"

    def move(self, now: State) -> Move:
        last: _LastStep | None = now.memory
        value = float(now.reading.value if last else now.value)  # The last step paid for it.
        direction = self.second_direction(now.t, now.velocity)
        plane = Plane(now, value, direction)
        if last is None:
            unit = math.sqrt(max(dot(now.x, now.x), 1.0)) / math.sqrt(-plane.slope[0])
        else:
            unit = _barzilai_borwein(now, last)
        if not plane.resolves(unit):
            plane = IntegratedPlane(now, value, direction)
        found, outcome, bb_steps_due = self._find_step(plane, last, unit)
        if not found and not isinstance(plane, IntegratedPlane):
            # f may be too coarse after all. But a wrong gradient also promises a fall that f does
            # not show, so believe the slopes only where they level off, as at a minimum.
            plane = IntegratedPlane(now, value, direction)
            found = plane.line_search(unit)
            if found and plane.gradient(found.step, 0.0)[0] < LEVELLING * plane.slope[0]:
                found = None
        if not found:
            raise Stall("no step along −g lowers f by more than rounding")
        return Move(
            found.step,
            found.momentum,
            memory=_LastStep(found, value, now.gradient, bb_steps_due),
            direction=direction,
            value=plane.f_at(found),
            note=plane.note(outcome),
        )

    def _find_step(
        self, plane: Plane, last: _LastStep | None, unit: float
    ) -> tuple[Probe | None, Outcome, int]:
        """A point where f falls, how it was found, and the Barzilai–Borwein steps due after it."""
        if last is None:
            return plane.line_search(unit), "line-search", 0
        if last.bb_steps_due and (found := plane.armijo(unit)):
            return found, "barzilai-borwein", last.bb_steps_due - 1
        found, outcome = self._search(plane, last, unit)
        if found:
            return found, outcome, 0
        fallback = plane.armijo(unit) or plane.line_search(unit)
        return fallback, outcome, BB_STEPS if self._has("bb-steps") else 0

    def second_direction(self, t: int, velocity: Vector) -> Vector:
        """x − x_prev, or a seeded random direction of the same length."""
        if self.direction == "momentum":
            return velocity
        random = np.random.default_rng([self.seed, t, 0]).standard_normal(len(velocity))
        return random * (np.linalg.norm(velocity) / np.linalg.norm(random))

    def _has(self, safeguard: Safeguard) -> bool:
        return self.without not in (safeguard, "all")

    def _search(self, plane: Plane, last: _LastStep, unit: float) -> tuple[Probe | None, Outcome]:
        """A point of the plane where f falls, or why there is none."""
        if self.solver != "quadratic":
            found = solvers.solve(plane, self.solver, unit, self.seed)
            return found, "searched" if found else "no-decrease"
        # Far probes can make f look less convex than it is, so look closer before giving up.
        for reach in (1.0, CLOSER):
            first = len(plane.probes)
            self._probe(plane, last, unit, reach)
            found, outcome = self._descend(plane, first)
            if outcome != "not-convex":
                break
        return found, outcome

    def _descend(self, plane: Plane, first: int) -> tuple[Probe | None, Outcome]:
        """Fit a model to the probes from the `first` on, and try its minimum."""
        for refit in range(1 + REFITS if self._has("refits") else 1):
            outcome: Outcome = "refitted" if refit else "accepted"
            model = fit_model(plane.value, plane.slope, plane.probes[first:])
            if model and model.singular and self._has("least-squares"):
                model, outcome = model.regularised(), "regularised"
            plane.model, plane.minimum = model, None
            if model is None:
                return None, "no-model"
            if not model.convex and self._has("convexity"):
                return None, "singular" if model.singular else "not-convex"
            plane.minimum = model.stationary_point()
            if plane.minimum is None:
                return None, "singular"
            if plane.falls(plane(*plane.minimum)):
                return plane.probes[-1], outcome
        return None, "no-decrease"

    def _probe(self, plane: Plane, last: _LastStep, unit: float, reach: float) -> None:
        """Take the three values that fix the model, at `reach` times the usual distance."""
        step = self._away_from_zero(last.probe.step, unit)
        momentum = self._away_from_zero(last.probe.momentum, 1.0)
        if reach == 1 and self.direction == "momentum":
            plane.recall_last_iterate(last.value_before, last.gradient_before)
        else:
            plane.probe(0.0, -reach)
        if step and momentum:  # With either at 0, two of the probes would coincide.
            plane.probe(reach * step, 0.0)
            plane.probe(reach * step, reach * momentum)

    def _away_from_zero(self, coefficient: float, unit: float) -> float:
        """Where to probe along one axis: at the last coefficient, or at δ if that is too small."""
        safeguard: Safeguard = "small-probes" if coefficient else "zero-probes"
        if abs(coefficient) < SMALL * unit and self._has(safeguard):
            return math.copysign(DELTA * unit, coefficient)
        return coefficient


def surface(run: Run, t: int) -> Callable[[ArrayLike, ArrayLike], Vector]:
    """φ(γ, m) on the plane of the step from xₜ, for numbers or grids; infinite on overflow."""
    if not run.steps:
        raise LabError("this run took no step, so it has no plane to show")
    if run.form.mismatch and not isinstance(run.method, PlaneSearch):
        raise LabError(f"{run.method.name} does not step in this plane; try plane-search")
    if run.noise:
        raise LabError("this run's planes follow noisy gradients, which it does not keep")
    check_count("t", t, 0, run.steps - 1)
    if run.iterates is None:
        raise LabError("φ needs the iterates, which only a small run keeps; lower d or the steps")
    x = run.iterates[t]
    g, direction = run.problem.gradient(x), x - run.iterates[max(t - 1, 0)]
    if isinstance(run.method, PlaneSearch):
        direction = run.method.second_direction(t, direction)

    def phi(step: ArrayLike, momentum: ArrayLike) -> Vector:
        grid = np.broadcast(np.asarray(step, dtype=float), np.asarray(momentum, dtype=float))
        with np.errstate(all="ignore"):
            values = np.array([run.problem.value(x - a * g + b * direction) for a, b in grid])
        return np.where(np.isfinite(values), values, np.inf).reshape(grid.shape)

    return phi


def _barzilai_borwein(now: State, last: _LastStep) -> float:
    """⟨s, s⟩/⟨s, y⟩; where f curved down or not at all, a step twice as long as the last."""
    s, g = now.velocity, now.gradient
    curvature = dot(s, g - last.gradient_before)
    return float(dot(s, s) / curvature if curvature > 0 else 2 * np.sqrt(dot(s, s) / dot(g, g)))
