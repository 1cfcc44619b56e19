"""Runs at the edges of floating point."""

import pytest

from lab import LabError, algorithms, problems


@pytest.mark.parametrize("method", [algorithms.ConjugateGradient(), algorithms.Minres()])
@pytest.mark.parametrize(
    ("problem", "tol"),
    [
        (problems.regression(50, 100, seed=10), 1e-15),
        (problems.regression(3, 40, seed=3), 0),
        (problems.geometric(zeros=5), 0),
    ],
)
def test_a_solved_singular_problem_stays_solved(method, problem, tol):
    assert algorithms.run(method, problem, 600, tol).distance[-1] < 1e-8


def test_conjugate_gradient_converges_on_poisson_by_default():
    assert algorithms.run(algorithms.ConjugateGradient(), problems.poisson()).status == "converged"


def test_a_huge_count_is_refused():
    with pytest.raises(LabError, match="steps must be"):
        algorithms.run(algorithms.HeavyBall(), problems.geometric(), 10**400)


def test_a_huge_interval_does_not_overflow():
    run = algorithms.run(algorithms.HeavyBall(mu=1e308, L=1e308), problems.geometric())
    assert run.status == "stalled"


def test_a_tiny_coefficient_of_q_is_refused():
    with pytest.raises(LabError, match="q must"):
        algorithms.QMinimization((1, 1e-320))


@pytest.mark.parametrize(
    ("step", "fault"), [(1e200, "the length of x is too large to hold"), (1e308, "x is not finite")]
)
def test_a_finite_x_whose_length_overflows_is_not_called_infinite(step, fault):
    run = algorithms.run(algorithms.GradientDescent(step), problems.diagonal([10]))
    assert run.message == f"at step 0: one step on, {fault}"


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: algorithms.run(algorithms.SGD(), problems.regression(), noise=1, seed=None),
        lambda: algorithms.run(algorithms.SGD(), problems.regression(), batch=5, seed=None),
        lambda: algorithms.PlaneSearch(direction="random", seed=None),
        lambda: algorithms.PlaneSearch(solver="multistart", seed=None),
    ],
)
def test_what_draws_random_numbers_refuses_a_seed_of_none(attempt):
    with pytest.raises(LabError, match="seed must have a value"):
        attempt()
