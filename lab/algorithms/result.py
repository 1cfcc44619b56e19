"""The record of a run."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lab.algorithms.method import Method
from lab.algorithms.polynomial import Polynomial
from lab.algorithms.step_form import StepForm
from lab.errors import LabError, check_count
from lab.html_views import HTML_VIEWS
from lab.problems.arithmetic import Precision
from lab.problems.base import Problem, Reading, Vector


class Status(StrEnum):
    """Why a run ended. Each status equals its text, such as "max-steps".

    Attributes:
        CONVERGED: It met a tolerance, or came to rest.
        MAX_STEPS: It took all the steps that it was allowed.
        DIVERGED: A number was not finite, or it ended a million times further out than it began.
        STALLED: The method could not go on. `Run.message` says why.

    Example:
        >>> from lab import algorithms, problems
        >>> run = algorithms.run(algorithms.GradientDescent(step=3), problems.diagonal([1]))
        >>> run.status == algorithms.Status.DIVERGED == "diverged"
        True
    """

    CONVERGED = "converged"
    MAX_STEPS = "max-steps"
    DIVERGED = "diverged"
    STALLED = "stalled"


@dataclass(frozen=True, eq=False, kw_only=True)
class Run:
    """A finished run, as `run` returns it. Every number is finite, and what is unknown is None.

    The one exception is a run in mini-batches on a long table. Its `loss`, `gap` and
    `gradient_norm` are NaN at the steps that the record skips, and exact at the others.

    Attributes:
        method: The method that ran.
        problem: What it minimised.
        status: Why it ended.
        message: What the status does not say: why it stopped early, or that it ended further out.
        precision: What it worked in. The arrays here are float64 all the same.
        noise: The size of the noise on the gradients that the method saw. The record has none.
        batch: The rows in each mini-batch. None if every gradient used them all.
        observed_form: What the loop found its steps to be. Read it as `form`.
        x: The last iterate.
        reading: The value and the gradient there.
        distance: ‖xₜ − x*‖ for t = 0 … steps.
        gap: f(xₜ) − f*, likewise.
        loss: f(xₜ), likewise. None only in a pickle from version 0.1.
        gradient_norm: ‖∇f(xₜ)‖, likewise.
        step: γ of each step. Empty for SciPy's solvers, which have none.
        momentum: m of each step, likewise.
        iterates: x₀, x₁, … as rows. None if they could pass a million numbers.
        values: How many values of f the method used to reach each iterate, starting from 0.
        gradients: Likewise gradients and products with H. What only the record needed is left out.
        notes: Each `Move.note`. Empty if the method gave none.

    Example:
        >>> from lab import algorithms, problems
        >>> run = algorithms.run(algorithms.GradientDescent(0.5), problems.diagonal([1]), steps=2)
        >>> run
        <Run of gradient-descent on diagonal: max-steps after 2 steps, distance 0.25>
        >>> print(run.distance, run.gradients)
        [1.   0.5  0.25] [0 1 2]
    """

    method: Method
    problem: Problem
    status: Status
    message: str = ""
    precision: Precision = "float64"
    noise: float = 0.0
    batch: int | None = None
    loss: Vector | None = None
    observed_form: StepForm | None = None
    x: Vector
    reading: Reading
    distance: Vector | None
    gap: Vector | None
    gradient_norm: Vector
    step: Vector
    momentum: Vector
    iterates: Vector | None
    values: NDArray[np.int64]
    gradients: NDArray[np.int64]
    notes: tuple[Any, ...]

    def __repr__(self) -> str:
        if self.distance is None:
            error = f"gradient norm {self.gradient_norm[-1]:.3g}"
        else:
            error = f"distance {self.distance[-1]:.3g}"
        steps = "1 step" if self.steps == 1 else f"{self.steps} steps"
        subject = f"{self.method.name} on {self.problem.name}"
        return f"<Run of {subject}: {self.status} after {steps}, {error}>"

    def _repr_html_(self) -> str:
        """What Jupyter shows: a summary, and a chart if matplotlib is installed."""
        return HTML_VIEWS["run"](self)

    @property
    def steps(self) -> int:
        """How many steps it took."""
        return len(self.gradient_norm) - 1

    @property
    def epochs(self) -> Vector:
        """The passes through the rows that reach each iterate. A whole gradient counts as one."""
        from lab.problems.rows import rows_of

        rows = rows_of(self.problem)
        if not (self.batch and rows):
            return self.gradients.astype(float)
        finished, batches = np.divmod(np.arange(self.steps + 1), math.ceil(len(rows) / self.batch))
        return np.asarray(finished + batches * self.batch / len(rows))

    @property
    def form(self) -> StepForm:
        """Whether its steps are −γg + m(x − x_prev), and where they take g."""
        return self.observed_form or StepForm.declared_by(self.method)

    @property
    def has_polynomial(self) -> bool:
        """Whether `polynomial` has an answer."""
        return not (self.form.mismatch or self.noise or self.batch)

    def polynomial(self, t: int | None = None) -> Polynomial:
        """The residual polynomial after t steps, by default all of them.

        Raises:
            LabError: If the run has none, with the reason.
        """
        if not self.has_polynomial:
            noise = (
                "its gradients come from mini-batches" if self.batch else "its steps carry noise"
            )
            cause = self.form.mismatch or noise
            raise LabError(f"this run of {self.method.name} has no residual polynomial: {cause}")
        check_count("t", t, 0, self.steps)
        return Polynomial(self.step[:t], self.momentum[:t], self.form.looks_ahead)
