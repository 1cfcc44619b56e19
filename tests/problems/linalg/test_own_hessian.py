"""A user's Hessian may treat its arrays as it likes, and every run is still right."""

import numpy as np
import pytest

from lab import algorithms, problems


class Plain(problems.Hessian):
    def __init__(self, entries):
        self.entries, self.buffer = entries, np.empty_like(entries)

    @property
    def eigenvalues(self):
        return self.entries

    def __matmul__(self, x):
        return self.entries * x

    def to_eigenbasis(self, x):
        return x

    def from_eigenbasis(self, components):
        return components


class ReturnsItsArgument(Plain):
    def __matmul__(self, x):
        x *= self.entries
        return x


class ReusesABuffer(Plain):
    def __matmul__(self, x):
        return np.multiply(self.entries, x, out=self.buffer)


class ReadOnlyProduct:
    def __matmul__(self, x):
        return np.broadcast_to(self.entries * x, x.shape)


class InheritsAReadOnlyProduct(ReadOnlyProduct, Plain):
    pass


@pytest.mark.parametrize("kind", [ReturnsItsArgument, ReusesABuffer, InheritsAReadOnlyProduct])
@pytest.mark.parametrize(
    "method", [algorithms.ConjugateGradient(), algorithms.Minres(), algorithms.QMinimization()]
)
@pytest.mark.parametrize("d", [3, 1200])  # Above 1,000 the record uses the updated gradient.
def test_three_eigenvalues_take_three_steps(kind, method, d):
    hessian = kind(np.resize([1.0, 4.0, 9.0], d))
    problem = problems.Quadratic(
        name="own", start=np.ones(d), hessian=hessian, minimiser=np.zeros(d)
    )
    run = algorithms.run(method, problem, 10, tol=1e-10)
    assert (run.status, run.steps) == ("converged", 3)
    assert run.gap[0] == pytest.approx(hessian.entries.sum() / 2)
    assert np.abs(run.x).max() < 1e-9
