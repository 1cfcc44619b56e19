"""The map of what a fixed step and momentum do in the long run."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from lab import theory
from lab.algorithms import Run
from lab.charts.chart import Chart, Frames, Scale, not_shown
from lab.charts.drawing.axis import Axis
from lab.charts.drawing.heatmap import colour_scale
from lab.charts.drawing.palette import Pen
from lab.charts.drawing.plot import Curve, Heat, Plot, Quantity
from lab.charts.kinds.fixed_step import (
    Family,
    clip_huge,
    eigenvalues_to_draw,
    family_name,
    step_and_momentum,
    step_axis,
)
from lab.charts.kinds.step_maps import click_on_map, longest_stable_step, points_over_heat
from lab.charts.scene import Scene, StyledRun, front_run
from lab.errors import LabError
from lab.problems import Quadratic
from lab.problems.base import Vector
from lab.theory.measures import as_quadratic, check_coefficients

RADII = (0.2, 0.4, 0.6, 0.8, 0.9, 1.0)
CONDITIONS = (1.5, 2.0, 3.0, 5.0, 10.0, 20.0)
_MARGINS = [digit * 10.0**-power for power in range(1, 17) for digit in (7, 5, 3, 2, 1.5, 1)]


@dataclass(frozen=True, kw_only=True)
class RateMap(Chart):
    """The spectral radius over step and momentum, with each run's point on it."""

    name = "rate-map"

    show: Literal["worst", "radius", "condition"] | None = None
    """`worst` is over [μ, L], against γ. The others are of one eigenvalue, against a = γλ."""
    method: Family | None = None
    left: float | None = None
    right: float | None = None
    x: Scale = "linear"
    guides: tuple[Literal["critical", "limit", "none"], ...] = ("critical", "limit")
    points: bool = True
    knobs: tuple[str, ...] = ()
    """The knobs of the step and of the momentum, which a click sets."""

    def check_run(self, run: Run) -> None:
        if self.points and run.steps:  # A run without steps has no point to get wrong.
            check_coefficients(run)

    def frames(self, scene: Scene, runs: list[StyledRun]) -> Frames:
        problem = scene.problem
        looks_ahead = front_run(runs).run.form.looks_ahead
        if self.method:
            looks_ahead = self.method == "nesterov"
        has_interval = isinstance(problem, Quadratic) and 0 < problem.mu < problem.L
        shows_worst = self.show == "worst" or (self.show is None and has_interval)
        if shows_worst:
            base = self._worst_case_map(as_quadratic(problem), looks_ahead)
        else:
            base = self._one_eigenvalue_map(looks_ahead)
        with_points = [each for each in runs if self.points and _lies_on_map(each.run, looks_ahead)]
        with_points.sort(key=lambda each: not each.pen.is_dimmed)
        if self.points:
            off_map = (each for each in runs if not _lies_on_map(each.run, looks_ahead))
            base.legend.extend(not_shown(each.pen for each in off_map))
        # What γ is multiplied by to give a place on the x axis.
        factors = np.ones(1)
        if not shows_worst and (with_points or self.knobs):
            factors = eigenvalues_to_draw(problem)
        base = replace(base, click=click_on_map(scene, self.knobs, with_points, factors[-1]))

        def frame(t: int) -> Plot:
            layers = list(base.layers)
            for each in with_points:
                step, momentum = step_and_momentum(each.run, t)
                layers += points_over_heat(step * factors, momentum, base.x, each)
            return replace(base, layers=layers)

        return frame

    def _one_eigenvalue_map(self, looks_ahead: bool) -> Plot:
        """The radius, or the eigenvectors' condition number, over a = γλ and m."""
        is_condition = self.show == "condition"
        measure = theory.eigenvector_condition if is_condition else theory.spectral_radius

        def values(a: Vector, m: Vector) -> Vector:
            return measure(clip_huge(a), clip_huge(m)[:, np.newaxis], looks_ahead=looks_ahead)

        x = self._step_axis(looks_ahead, 1, "m ↑  a →")
        if is_condition:
            quantity = Quantity("condition, capped", "a = γλ", "m", values, cap=CONDITIONS[-1])
            plot = _map(f"{family_name(looks_ahead)}: condition", x, quantity, CONDITIONS, "above")
        else:
            quantity = Quantity("radius", "a = γλ", "m", values)
            plot = _map(f"{family_name(looks_ahead)}: radius", x, quantity, RADII, "diverges")
        self._add_guides(plot, 1, 1, looks_ahead)
        return plot

    def _worst_case_map(self, problem: Quadratic, looks_ahead: bool) -> Plot:
        """The largest radius on [μ, L], over γ and m."""
        mu, L = problem.mu, problem.L
        if not mu:
            raise LabError("the worst radius is at least 1 where μ = 0; use show=radius")
        # The same for both methods, so that their maps can be compared.
        edges = _edges_above(1 - 2 / (math.sqrt(L / mu) + 1))

        def values(step: Vector, m: Vector) -> Vector:
            a, m = clip_huge(step * L), clip_huge(m)[:, np.newaxis]
            return theory.asymptotic_rate(a, m, mu / L, 1, looks_ahead=looks_ahead)

        x = self._step_axis(looks_ahead, L, "m ↑  γ →")
        quantity = Quantity("worst radius", "γ", "m", values)
        plot = _map(f"{family_name(looks_ahead)}: worst radius", x, quantity, edges, "diverges")
        self._add_guides(plot, mu, L, looks_ahead)
        return plot

    def _step_axis(self, looks_ahead: bool, L: float, label: str) -> Axis:
        """The x axis, by default up to the longest step that any momentum keeps stable."""
        longest = longest_stable_step(looks_ahead) / L
        return step_axis(self.left, self.right or longest, self.x, label)

    def _add_guides(self, plot: Plot, mu: float, L: float, looks_ahead: bool) -> None:
        """Add the critical curve, of μ and beyond γL = 1 also of L, and the limit of L."""
        if "critical" in self.guides:
            grid = plot.x.at(np.linspace(0, 1, 120) ** 2).clip(0)
            branches = [(mu, grid[grid * mu <= 1])]
            if not looks_ahead:
                branches.append((L, grid[grid * L > 1]))
            for curvature, steps in branches:
                m = theory.critical_momentum(clip_huge(steps * curvature), looks_ahead=looks_ahead)
                stable = steps * L <= theory.stability_limit(m, looks_ahead=looks_ahead)
                curve = Curve(steps, np.where(stable, m, np.nan), Pen("text"), name="critical")
                plot.layers.append(curve)
            plot.legend.append(curve.legend_entry())
        if "limit" in self.guides and self.show != "condition":
            m = np.linspace(-1, 1, 61)
            limit = theory.stability_limit(m, looks_ahead=looks_ahead) / L
            curve = Curve(limit, m, Pen("bad"), dashed=True, name="limit")
            plot.layers.append(curve)
            plot.legend.append(curve.legend_entry())


def _edges_above(best: float) -> tuple[float, ...]:
    """Round radii between the best that can be had and 1."""
    if best < 0.2:
        return RADII
    margins = [margin for margin in _MARGINS if margin < 0.95 * (1 - best)]
    if len(margins) < 7:
        return RADII
    return (*(1 - margins[i] for i in (0, 1, 2, 4, 6)), 1.0)


def _lies_on_map(run: Run, looks_ahead: bool) -> bool:
    """Whether a run has a point on this family's map. Without momentum it has one on both."""
    return len(run.step) > 0 and (run.form.looks_ahead == looks_ahead or not run.momentum.any())


def _map(title: str, x: Axis, quantity: Quantity, edges: tuple[float, ...], beyond: str) -> Plot:
    """A heat map whose bands meet at `edges`. `beyond` is the label of the last band."""
    heat = Heat(lambda across, up: np.searchsorted(edges, quantity.values(across, up)), quantity)
    labels = [f"{edge:.15g}".removeprefix("0") for edge in edges]
    return Plot(title, x, Axis(0, 1), [heat], [colour_scale([*labels, f" {beyond}"])])
