"""Worst cases on all smooth convex functions against the number of steps, and their proofs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lab import theory
from lab.algorithms import Method, Run
from lab.charts.chart import FRAMES_DRAFT, MEASURE_NAMES, Chart, Frames, Scale, not_shown
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Curve, Dots, Layer, Plot, Rule, Table, legend_entry
from lab.charts.scene import Scene, StyledRun, front_run
from lab.errors import LabError, check_count
from lab.experiment.estimates import QUICK_STEPS, cached_proof, cached_worst_case, class_of
from lab.experiment.watching import part_of_work, portions
from lab.problems.base import Vector
from lab.text.spans import Line, format_number
from lab.theory.estimation.trace import check_fixed
from lab.theory.estimation.worst_case import MAX_STEPS
from lab.theory.measures import Measure

_AT_LEAST = "↑"


@dataclass(frozen=True, kw_only=True)
class WorstCaseChart(Chart):
    """A chart about all the convex functions that have the problem's μ and L."""

    measure: Measure = "distance"
    steps: int | None = None
    """N. By default the experiment's steps, or 10 if those are beyond the limit."""

    def __post_init__(self) -> None:
        if self.steps is not None:
            check_count("steps", self.steps, 1, MAX_STEPS)

    def check_run(self, run: Run) -> None:
        check_fixed(run.method)

    def step_count(self, scene: Scene) -> int:
        """The N to show."""
        steps, limits = scene.outcome.steps, scene.outcome.limits
        if self.steps is not None:
            limits.check("worst_case_steps", self.steps)
            return self.steps
        if steps == 0:
            raise LabError("a worst case needs at least one step")
        return steps if steps <= min(MAX_STEPS, limits.worst_case_steps) else QUICK_STEPS


class _Figures(NamedTuple):
    """A method's worst cases for N = 1, 2, …. Each is NaN where there is none."""

    confirmed: Vector
    at_least: Vector
    """What a run reaches, where the worst case is not confirmed."""
    on_quadratics: Vector


@dataclass(frozen=True, kw_only=True)
class WorstCases(WorstCaseChart):
    """The worst case after N steps, on all smooth convex functions and on quadratics."""

    name = "worst-cases"

    scale: Scale = "log"

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        mu, L = class_of(scene.problem)
        most_steps = self.step_count(scene)
        solved = [(each, _Figures(*np.full((3, most_steps), np.nan))) for each in runs]
        refusals: list[tuple[Pen, LabError]] = []
        with FRAMES_DRAFT.offered(lambda: self._frames_of(solved, refusals, missing="…")):
            for (each, figures), portion in zip(solved, portions([1] * len(runs)), strict=True):
                try:
                    with part_of_work(*portion):
                        self._solve(each.run.method, mu, L, figures)
                except LabError as refusal:
                    refusals.append((each.pen, refusal))
        if len(refusals) == len(runs):
            raise refusals[0][1]
        return self._frames_of(solved, refusals, missing="none")

    def _frames_of(
        self,
        all_figures: list[tuple[StyledRun, _Figures]],
        refusals: list[tuple[Pen, LabError]],
        missing: str,
    ) -> Frames:
        """The chart of the figures as they are now. `missing` stands for one that is NaN."""
        refused = [pen for pen, _ in refusals]
        solved = [
            (each, _Figures(*np.array(figures)))
            for each, figures in all_figures
            if each.pen not in refused
        ]
        counts = np.arange(1, len(solved[0][1].confirmed) + 1, dtype=float)
        values = [series for _, figures in solved for series in figures]
        is_log = self.scale == "log"
        x = Axis(0, len(counts), "N", whole=True)
        y = Axis.around(values if is_log else [*values, 0], log=is_log)
        layers = _layers(counts, solved)
        key = [legend_entry("⠒⠒", "text", "any f"), legend_entry("╌╌", "text", "quadratics")]
        if any(np.isfinite(figures.at_least).any() for _, figures in solved):
            key.insert(0, legend_entry(_AT_LEAST, "text", "at least"))
        omissions = not_shown(refused)
        title = f"worst {MEASURE_NAMES[self.measure]}, ‖e₀‖ ≤ 1"

        def frame(t: int) -> Plot:
            count = min(max(t, 1), len(counts))
            first, *rest = (_figure_at(count, each.pen, own, missing) for each, own in solved)
            heading = legend_entry("", "", f"N = {count}: ")
            legend = [*key, heading + first, *rest, *omissions]
            return Plot(title, x, y, [Rule(x=count), *layers], legend)

        return frame

    def _solve(self, method: Method, mu: float, L: float, figures: _Figures) -> None:
        """Fill in each N's figures. A method may refuse some, as Young's fractal order does."""
        most_steps = len(figures.confirmed)
        refusals = []
        work = [count**4 for count in range(1, most_steps + 1)]  # As measured, up to N = 30.
        for index, portion in enumerate(portions(work)):
            try:
                with part_of_work(*portion):
                    case = cached_worst_case(method, mu, L, index + 1, self.measure)
            except LabError as refusal:
                refusals.append(refusal)
                continue
            figures.on_quadratics[index] = case.on_quadratics
            if case.value is None:
                figures.at_least[index] = case.reached
            else:
                figures.confirmed[index] = case.value
        if len(refusals) == most_steps:
            raise refusals[0]


def _layers(counts: Vector, solved: list[tuple[StyledRun, _Figures]]) -> list[Layer]:
    """Every dashed curve, under every solid one, under the markers."""
    dashed: list[Layer] = []
    solid: list[Layer] = []
    dots: list[Layer] = []
    for (_, pen, label), (confirmed, at_least, on_quadratics) in solved:
        known = np.isfinite(on_quadratics)
        name = f"{label}, on quadratics"
        dashed.append(Curve(counts[known], on_quadratics[known], pen, dashed=True, name=name))
        solid.append(Curve(counts[known], confirmed[known], pen))
        dots.append(Dots(counts, confirmed, pen, pinned=True, name=label))
        arrow = Pen(pen.colour, _AT_LEAST)
        dots.append(Dots(counts, at_least, arrow, pinned=True, name=f"{label}, at least"))
    return dashed + solid + dots


def _figure_at(count: int, pen: Pen, figures: _Figures, missing: str) -> Line:
    confirmed, at_least = figures.confirmed[count - 1], figures.at_least[count - 1]
    if np.isfinite(at_least):
        text = f"≥ {format_number(at_least)}"
    else:
        text = format_number(confirmed) if np.isfinite(confirmed) else missing
    return legend_entry(pen.marker, pen.colour, text)


@dataclass(frozen=True, kw_only=True)
class Multipliers(WorstCaseChart):
    """The proof of a worst case: the weight of the inequality between each two points."""

    name = "multipliers"

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        run, pen, _ = front_run(runs)
        steps = self.step_count(scene)
        question = (run.method, *class_of(scene.problem), steps, self.measure)
        with part_of_work(0, 0.3):
            case = cached_worst_case(*question)
        with part_of_work(0.3, 1):
            proof = cached_proof(*question)
        assert case.value is not None  # Or there would be no proof.
        bound = f"{MEASURE_NAMES[self.measure]} ≤ {format_number(case.value)}"
        title = f"multipliers, N = {steps}: {len(proof.multipliers)} used"
        table = Table(proof.points, _as_matrix(proof), pen.colour, "multiplier")
        legend = [legend_entry(pen.marker, pen.colour, bound)]
        plot = Plot(title, Axis(0, 1), Axis(0, 1), [table], legend)
        return lambda t: plot


def _as_matrix(proof: theory.Proof) -> Vector:
    return np.array(
        [[proof.multipliers.get((i, j), 0.0) for j in proof.points] for i in proof.points]
    )
