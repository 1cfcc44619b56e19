"""The ways to measure a run's error, each with a clear refusal where it is unknown."""

from typing import Literal

import numpy as np

from lab.algorithms.restart import RESTART_NOTE, Restartable
from lab.algorithms.result import Run
from lab.algorithms.stepping.recorder import MAX_KEPT, NOTABLE_GROWTH, has_descended
from lab.errors import LabError
from lab.problems.base import Problem, Vector
from lab.problems.quadratic import Quadratic

Measure = Literal["distance", "gap", "gradient_norm"]


def measured(run: Run, measure: Measure) -> Vector:
    """A run's series of this measure, or an error if the problem cannot know it."""
    values: Vector | None = getattr(run, measure)
    if values is None:
        needed = "x*" if measure == "distance" else "f*"
        raise LabError(f"the {measure} needs {needed}, which {run.problem.name} does not know")
    return values


def loss(run: Run) -> Vector:
    """f at each step of a run."""
    if run.loss is None:
        raise LabError("this run was saved by a version that did not record f; run it again")
    return run.loss


def flies_off(run: Run) -> bool:
    """Whether a run has diverged, or ends much further out than it began."""
    if run.status == "diverged":
        return True
    if run.distance is None and has_descended(run.problem, run.x, run.reading.value):
        return False
    sizes = run.gradient_norm if run.distance is None else run.distance
    return bool(0 < NOTABLE_GROWTH * sizes[0] <= sizes[-1])


def check_coefficients(run: Run) -> None:
    """Refuse a run whose steps its γ and m do not describe."""
    if run.form.mismatch:
        raise LabError(
            f"γ and m do not describe this run of {run.method.name}: {run.form.mismatch}"
        )


def restart_steps(run: Run) -> list[int]:
    """Each t at which a run dropped its velocity and started afresh."""
    if not isinstance(run.method, Restartable):
        return []
    return [t for t, note in enumerate(run.notes) if isinstance(note, str) and note == RESTART_NOTE]


def check_never_restarted(run: Run, subject: str) -> None:
    """Refuse a run that restarted, for a `subject` that follows one run from rest."""
    if steps := restart_steps(run):
        raise LabError(
            f"{subject} holds only until a restart, and this run restarts at t = {steps[0]};"
            " use restart=never"
        )


def as_quadratic(problem: Problem) -> Quadratic:
    """The problem itself, or an error if it is not a quadratic."""
    if not isinstance(problem, Quadratic):
        raise LabError(f"this needs a quadratic, and {problem.name} is not one")
    return problem


def spectrum(problem: Problem) -> Vector:
    """All of a problem's eigenvalues, or an error if they are not known."""
    eigenvalues = as_quadratic(problem).eigenvalues
    if eigenvalues is None:
        raise LabError(f"this needs every eigenvalue, and {problem.name} is too large to list them")
    return eigenvalues


def extreme_eigenvectors(problem: Quadratic) -> Vector:
    """The eigenvectors of μ and of L, as two rows."""
    eigenvalues = spectrum(problem)
    ends = np.argsort(eigenvalues)[[0, -1]]
    units = [np.eye(1, len(eigenvalues), index)[0] for index in ends]
    return np.array([problem.hessian.from_eigenbasis(unit) for unit in units])


def iterates(run: Run) -> Vector:
    """x₀, x₁, … as rows, or an error if the run did not keep them."""
    if run.iterates is None:
        raise LabError(
            f"this needs every iterate, which a run keeps only while d × steps < {MAX_KEPT:,}"
        )
    return run.iterates


def errors(run: Run) -> Vector:
    """e₀, e₁, … as rows."""
    return iterates(run) - as_quadratic(run.problem).solution


def eigen_error(run: Run, t: int) -> Vector:
    """The component of eₜ along each eigenvector, as measured, in the order of `spectrum`."""
    problem = as_quadratic(run.problem)
    spectrum(problem)  # Refuses a matrix whose eigenvectors are unknown.
    if t == 0:  # The two ends are known even where the iterates were not kept.
        x = problem.start
    elif t >= run.steps:
        x = run.x
    else:
        x = iterates(run)[t]
    return problem.hessian.to_eigenbasis(x - problem.solution)


def natural_step(run: Run) -> Vector:
    """h = γ/(1 + m), which is γ at the first step: momentum has nothing to act on there."""
    momentum = np.where(np.arange(len(run.step)) == 0, 0.0, run.momentum)
    with np.errstate(all="ignore"):
        return np.asarray(run.step / (1 + momentum))
