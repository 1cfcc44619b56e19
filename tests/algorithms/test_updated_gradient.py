"""On a large problem the record takes conjugate gradient's own gradient, and must stay true."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import sparse

from lab import algorithms, problems
from lab.algorithms import ConjugateGradient, Status
from lab.algorithms.stepping import updated_gradient

SIDE = 46  # So that no matrix here is decomposed, which is slow.
ACCURACY = 1e-6


def grid(first=2.0):
    """The 2-D Poisson matrix. With `first` at 1 it is singular."""
    middle = [first, *[2.0] * (SIDE - 2), first]
    chain = sparse.diags_array([-1.0, middle, -1.0], offsets=(-1, 0, 1), shape=(SIDE, SIDE))
    return sparse.csr_array(sparse.kronsum(chain, chain))


def random(seed):
    return np.random.default_rng(seed).standard_normal(SIDE**2)


def in_bad_units(decades):
    units = sparse.diags_array(np.logspace(0, decades, SIDE**2))
    return problems.from_matrix(units @ grid() @ units, random(0))


def far_from_zero():
    """The last digit of x, and not of the first gradient, sets the floor."""
    problem = problems.from_matrix(grid(), grid() @ (1e6 * random(0)))
    return problem.starting_at(problem.solution + random(1))


PROBLEMS = {
    "poisson": lambda: problems.from_matrix(grid(), random(0)),
    "ill-conditioned": lambda: problems.geometric(1200, 1e-9, 1),
    "clustered": lambda: problems.diagonal(np.repeat([1e-8, 1e-4, 1, 1e4], 300)),
    "bad units": lambda: in_bad_units(1),
    "preconditioned": lambda: problems.jacobi_preconditioned(in_bad_units(4)),
    "singular": lambda: problems.from_matrix(grid(1.0)).starting_at(random(0)),
    "far from zero": far_from_zero,
}


@pytest.fixture(scope="module")
def poisson():
    return PROBLEMS["poisson"]()


def assert_true_record(problem, steps=400, method=None, **options):
    """Run, and compare the record with what the iterates themselves give."""
    states = []
    method = method or ConjugateGradient()
    run = algorithms.run(method, problem, steps, callback=states.append, **options)
    errors = np.array([problem.start] + [state.x for state in states]) - problem.solution
    gradients = np.array([problem.hessian @ error for error in errors])
    norms = np.linalg.norm(gradients, axis=1)
    np.testing.assert_allclose(run.gradient_norm, norms, rtol=ACCURACY)
    gaps = np.maximum(np.sum(errors * gradients, axis=1) / 2, 0)
    np.testing.assert_allclose(run.gap, gaps, rtol=ACCURACY)
    np.testing.assert_allclose(run.distance, np.linalg.norm(errors, axis=1), rtol=1e-13)
    seen = np.array([state.reading.gradient for state in states])
    assert np.all(np.linalg.norm(seen - gradients[1:], axis=1) <= ACCURACY * norms[1:])
    assert np.array_equal(run.reading.gradient, gradients[-1])
    return run


@dataclass(frozen=True, eq=False, repr=False)
class Watched(problems.Hessian):
    """A user's own Hessian. It counts its products, and errs in the one numbered `faulty`."""

    original: problems.Hessian
    products: list
    faulty: int = 0

    eigenvalues = to_eigenbasis = from_eigenbasis = None
    extremes = property(lambda self: self.original.extremes)

    def __matmul__(self, x):
        self.products.append(x)
        return self.original @ x * (1.01 if len(self.products) == self.faulty else 1)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_record_is_that_of_the_true_gradient(name):
    assert_true_record(PROBLEMS[name](), tol=0)


@pytest.mark.parametrize("noise", [1e-2, 1e-9])
def test_the_record_flattens_at_the_noise(poisson, noise):
    run = assert_true_record(poisson, noise=noise)
    assert run.gradient_norm[-1] == pytest.approx(noise * SIDE, rel=0.1)


def test_the_record_flattens_where_a_wider_residual_does(poisson):
    run = algorithms.run(ConjugateGradient(), poisson, 400, tol=0)
    residuals = grid().astype(np.longdouble) @ run.iterates.T.astype(np.longdouble)
    norms = np.linalg.norm((residuals.T - random(0)).astype(float), axis=1)
    assert norms[-20] < 1.01 * norms[-1] < 1e-12 * norms[0]
    np.testing.assert_allclose(run.gradient_norm, norms, rtol=0.1)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"tol": 1e-3},
        {"tol": 1e-12},
        {"gtol": 1e-2},
        {"steps": 30, "gtol": None},
        {"precision": "float32"},
    ],
    ids=str,
)
def test_a_run_ends_as_if_every_gradient_were_true(poisson, options, monkeypatch):
    options = {"steps": 400} | options
    run = algorithms.run(ConjugateGradient(), poisson, **options)
    monkeypatch.setattr(updated_gradient, "SMALL_DIMENSION", poisson.dimension)
    plain = algorithms.run(ConjugateGradient(), poisson, **options)
    assert (run.status, run.message) == (plain.status, plain.message)
    for name in ("iterates", "distance", "step", "momentum", "gradients", "values"):
        assert np.array_equal(getattr(run, name), getattr(plain, name)), name
    assert (run.gradient_norm[-1], run.gap[-1]) == (plain.gradient_norm[-1], plain.gap[-1])
    np.testing.assert_allclose(run.gradient_norm, plain.gradient_norm, rtol=ACCURACY)
    assert np.all(np.abs(run.loss - plain.loss) <= ACCURACY * plain.gap + 1e-15 * abs(plain.loss))


def test_a_tolerance_between_the_two_gradients_is_judged_by_the_true_one(poisson):
    """Noise too small to show puts the updated gradient now above the true one, and now below."""
    first = np.linalg.norm(poisson.gradient(poisson.start))
    for seed in range(6):
        options, states = {"noise": 1e-10, "steps": 12, "seed": seed}, []
        algorithms.run(ConjugateGradient(), poisson, callback=states.append, **options)
        true = np.linalg.norm(poisson.gradient(states[-1].x))
        updated = np.linalg.norm(states[-1].memory.gradient)
        tol = (true + updated) / 2 / first
        run = algorithms.run(ConjugateGradient(), poisson, tol=tol, **options | {"steps": 50})
        assert (run.steps == 12) == (true < updated)


def test_the_last_point_is_read_in_full_however_the_run_ends(poisson):
    def give_up(now):
        if now.t == 7:
            raise algorithms.Stall("enough")

    states = []
    algorithms.run(ConjugateGradient(), poisson, 7, callback=states.append)
    stalled = algorithms.run(ConjugateGradient(), poisson, callback=give_up)
    true = poisson.gradient(stalled.x)
    assert np.array_equal(states[-1].reading.gradient, true)
    assert np.array_equal(stalled.reading.gradient, true)


def test_a_step_costs_little_more_than_one_product(poisson):
    watched = Watched(poisson.hessian, [])
    run = algorithms.run(ConjugateGradient(), replace(poisson, hessian=watched), 400, tol=1e-4)
    assert run.status == Status.CONVERGED
    assert run.steps < len(watched.products) < 1.1 * run.steps


def test_a_fault_in_a_users_hessian_is_found_within_a_hundred_steps():
    problem = PROBLEMS["ill-conditioned"]()
    faulty = replace(problem, hessian=Watched(problem.hessian, [], faulty=6))
    run = algorithms.run(ConjugateGradient(), faulty, 200)
    norms = [np.linalg.norm(problem.gradient(x)) for x in run.iterates]
    np.testing.assert_allclose(run.gradient_norm[105:], norms[105:], rtol=ACCURACY)


def test_a_subclass_with_steps_of_its_own_is_read_in_full(poisson):
    class Hesitant(ConjugateGradient):
        def move(self, now):
            move = super().move(now)
            return replace(move, velocity=move.velocity / 2) if now.t == 5 else move

    assert_true_record(poisson, 20, Hesitant())
