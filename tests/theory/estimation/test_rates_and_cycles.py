"""Certified rates against known ones, V on hard functions, and cycles by a run."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

from lab import LabError, algorithms, problems, theory
from lab.algorithms import GradientDescent, HeavyBall, Move, Nesterov, TripleMomentum, run
from lab.algorithms.formula_method import Formula

EDGE = 9 + 4 * math.sqrt(5)


@pytest.mark.parametrize(
    ("method", "kappa", "rate"),
    [
        (GradientDescent(), 10, 9 / 11),
        (GradientDescent(0.1 / 3), 10, 0.9),
        (GradientDescent(), 1e4, 9999 / 10001),
        (algorithms.Schedule((0.1 / 3, 0.1 / 3)), 10, 0.9),
        (TripleMomentum(), 2, 1 - 2**-0.5),
        (TripleMomentum(), 100, 0.9),
        (TripleMomentum(), 1e4, 0.99),
        (Nesterov(), 100, 0.9279),
        (HeavyBall(), 9, 0.8323),
        (Formula("4/(sqrt(L)+sqrt(mu))^2", "rho^2"), 9, 0.8323),
        (HeavyBall(first="short"), 14, 0.9437),
    ],
)
def test_known_rates(method, kappa, rate):
    assert theory.lyapunov_function(method, 3, 3 * kappa).rate == pytest.approx(rate, abs=1e-4)


@pytest.mark.parametrize(
    "method", [GradientDescent(), HeavyBall(first="short"), Nesterov(), TripleMomentum()], ids=str
)
def test_v_falls_at_its_rate_and_bounds_the_distance_on_hard_functions(method):
    mu, L = 2, 24
    V = theory.lyapunov_function(method, mu, L)
    hard = [theory.worst_case(each, mu, L, 6).function for each in (method, HeavyBall())]
    for problem in (*hard, problems.geometric(8, mu, L)):
        values = V.along(problem, 10)
        assert np.all(values[1:] <= V.rate**2 * values[:-1] * (1 + 1e-5) + 1e-9 * values[0])
        if not isinstance(method, TripleMomentum):  # Its V is in ξ.
            assert np.all(run(method, problem, 10).distance[1:] ** 2 <= values * (1 + 1e-6))


@pytest.mark.parametrize("kappa", [1 + 1e-9, 1.0001, 1.001])
def test_rates_near_kappa_one(kappa):
    exact = {GradientDescent(): (kappa - 1) / (kappa + 1), TripleMomentum(): 1 - kappa**-0.5}
    for method, rate in exact.items():
        assert rate <= theory.lyapunov_function(method, 1, kappa).rate <= rate + 1e-5


@pytest.mark.parametrize("method", [GradientDescent(), HeavyBall(), Nesterov()], ids=str)
def test_a_v_with_a_fast_rate_falls_at_it_and_bounds_the_distance(method):
    V = theory.lyapunov_function(method, 1, 1.02)
    for problem in (theory.worst_case(method, 1, 1.02, 3).function, problems.uniform(8, 1, 1.02)):
        values = V.along(problem, 4)
        assert np.all(values[1:] <= V.rate**2 * values[:-1] * (1 + 1e-4))
        assert np.all(run(method, problem, 4, tol=0).distance[1:] ** 2 <= values * (1 + 1e-6))


def test_the_solver_is_stopped_before_it_runs_away_and_panics(capfd):
    """It did so on these, in the search for the smallest V."""
    for method, kappa in ((Nesterov(), 1.1), (Nesterov(1 / 1.03, 0.5), 1.03)):
        assert theory.lyapunov_function(method, 1, kappa).rate < 0.13
    assert not capfd.readouterr().err


def test_v_is_the_stated_form_in_the_run_s_own_iterates():
    method, problem = HeavyBall(first="short"), problems.geometric(5, 2, 18)
    V, result = theory.lyapunov_function(method, 2, 18), run(method, problem, 4)
    x, previous = result.iterates[4], result.iterates[3]
    gradients = [problem.gradient(point) / 18 for point in (x, previous)]
    state = np.array([x - problem.solution, previous - problem.solution, *gradients])
    by_hand = np.trace(state.T @ V.matrix @ state) + V.gap_weights @ result.gap[[4, 3]] / 18
    assert V.along(problem, 4)[-1] == pytest.approx(by_hand)


def test_polyak_s_tuning_loses_its_certificate_where_cycles_begin():
    for kappa, cycles in ((EDGE - 0.02, False), (EDGE + 0.02, True)):
        assert (theory.find_cycle(HeavyBall(), 1, kappa) is not None) == cycles
        assert (theory.lyapunov_function(HeavyBall(), 1, kappa) is None) == cycles


def polygon_fits(corners, step, m, q):
    """Whether the gradients that a cycle needs meet the inequality for every pair of corners."""
    x = np.exp(2j * np.pi * np.arange(corners) / corners)
    g = ((1 + m) * x - np.roll(x, -1) - m * np.roll(x, 1)) / step
    d = x[1:] - x[0]
    excess = np.abs(g[1:] - g[0] - q * d) ** 2 / (2 * (1 - q))
    return np.all(-(g[0].conjugate() * d).real - q * np.abs(d) ** 2 / 2 - excess >= 0)


@pytest.mark.parametrize(("step", "m"), [(2.7, 0.45), (2.0, 0.8), (0.6, 0.95)])
def test_the_heavy_ball_goes_round_the_cycle_on_a_function_of_the_class(step, m):
    mu, L = 0.08, 2
    cycle = theory.find_cycle(HeavyBall(step / L, m), mu, L)
    assert cycle.period == next(k for k in range(3, 99) if polygon_fits(k, step, m, mu / L))
    f, (x, previous) = cycle.function, cycle.points[[0, -1]]
    for t in range(1, 2 * cycle.period + 1):
        x, previous = x + m * (x - previous) - step / L * f.gradient(x), x
        assert x == pytest.approx(cycle.points[t % cycle.period], abs=1e-6)
    assert f.read(f.solution).gradient == pytest.approx([0, 0], abs=1e-12)
    points = np.random.default_rng(0).normal(size=(30, 2))
    for a, b in zip(points, np.roll(points, 1, axis=0), strict=True):
        rise = f.value(b) - f.value(a) - f.gradient(a) @ (b - a)
        assert mu * (1 - 1e-9) <= 2 * rise / ((b - a) @ (b - a)) <= L * (1 + 1e-9)


@pytest.mark.parametrize(
    ("method", "mu"), [(GradientDescent(2.01), 0.1), (GradientDescent(), 0), (HeavyBall(1, 1), 0.1)]
)
def test_what_does_not_converge_on_a_quadratic_has_no_rate_and_no_cycle(method, mu):
    assert theory.lyapunov_function(method, mu, 1) is None
    assert theory.find_cycle(method, mu, 1) is None


@dataclass(frozen=True)
class ThreeBack(algorithms.Method):
    """Constant coefficients, but with a memory of two moves."""

    adaptive = False
    has_constant_coefficients = True

    def move(self, now):
        older = 0 if now.memory is None else now.memory
        velocity = 0.3 * now.velocity + 0.2 * older - now.gradient
        return Move(1, velocity=velocity, memory=now.velocity)


@pytest.mark.parametrize(
    ("method", "cause"),
    [
        (algorithms.Chebyshev(), "changes its coefficients"),
        (HeavyBall(restart=100), "changes its coefficients"),
        (Formula("1/L", "min(0.5, 1000/t)"), "changes its coefficients"),
        (algorithms.Polyak(), "is adaptive"),
        (ThreeBack(), "is not of the form"),
        (algorithms.Schedule((0,)), "does not move"),
    ],
)
def test_a_rate_needs_one_constant_rule(method, cause):
    for function in (theory.lyapunov_function, theory.find_cycle):
        with pytest.raises(LabError, match=cause):
            function(method, 0.1, 1)
