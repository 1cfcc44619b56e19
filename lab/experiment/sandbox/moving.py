"""Changing an experiment by moving what a chart shows: its start, an eigenvalue or a root."""

import math

import numpy as np

from lab.errors import LabError
from lab.experiment.experiment import Experiment
from lab.experiment.problem_source import ProblemSource
from lab.experiment.sandbox.editing import (
    index_of_run,
    with_method,
    with_option,
    with_problem,
    with_source,
)
from lab.experiment.spec import format_value, numbers, split_spec
from lab.problems import Preconditioned, Problem
from lab.problems.base import Vector
from lab.problems.preconditioning import in_original_variables
from lab.theory.measures import as_quadratic, extreme_eigenvectors, spectrum

MAX_WRITTEN_OUT = 100  # A longer list would not fit the field in which it is edited.
DIGITS = 6
ALL_DIGITS = 17


def with_start_at(experiment: Experiment, problem: Problem, point: Vector) -> Experiment:
    """The experiment that starts at this point of the plane in which `path` draws `problem`.

    Past two dimensions the point is the error along the eigenvectors of μ and L, and the error
    along all others is kept.
    """
    _check_size("the start", problem)
    if problem.dimension > 2:
        quadratic = as_quadratic(problem)
        basis = extreme_eigenvectors(quadratic)
        shift = point - basis @ (problem.start - quadratic.solution)
        if quadratic.mu == 0:  # x* is the minimiser nearest to the start, and would move along.
            shift[0] = 0
        point = problem.start + shift @ basis
    origin = 0 if problem.solution is None else problem.solution
    digits = _digits_to_keep(point, point - origin)
    return with_source(experiment, start=_listed(in_original_variables(problem, point), digits))


def with_listed_eigenvalues(experiment: Experiment, problem: Problem) -> Experiment:
    """The experiment on the list of `problem`'s eigenvalues, with the same error along each."""
    if isinstance(problem, Preconditioned):
        raise LabError("these eigenvalues come from the preconditioner; set that to none first")
    if experiment.source.eigenvalues is not None:
        return experiment
    _check_size("an eigenvalue", problem)
    quadratic = as_quadratic(problem)
    error = quadratic.hessian.to_eigenbasis(problem.start - quadratic.solution)
    source = ProblemSource(eigenvalues=_listed(spectrum(problem)), start=_listed(error))
    return with_problem(experiment, source)


def with_eigenvalue(experiment: Experiment, index: int, value: float) -> Experiment:
    """The experiment with one entry of its list of eigenvalues changed."""
    eigenvalues = _with_entry(experiment.source.eigenvalues or "", index, value)
    return with_source(experiment, eigenvalues=eigenvalues)


def with_root(experiment: Experiment, key: str, index: int, root: float) -> Experiment:
    """The experiment in which one method's step at `index` is 1/root."""
    method_index = index_of_run(experiment, key)
    spec = experiment.methods[method_index].spec
    name, settings = split_spec(spec)
    if root <= 0:
        raise LabError("a root is the inverse of a step, so it must be positive")
    step = float(f"{1 / root:.4g}")
    if name == "gradient-descent":
        spec = with_option(spec, "step", format_value(step))
    elif name == "schedule":
        spec = with_option(spec, "steps", _with_entry(settings["steps"], index, step))
    else:
        raise LabError(
            f"a root of {name} cannot move alone; drag one of schedule or gradient-descent"
        )
    return with_method(experiment, method_index, spec)


def _check_size(what: str, problem: Problem) -> None:
    if problem.dimension > MAX_WRITTEN_OUT:
        raise LabError(
            f"moving {what} writes out every coordinate, so it needs d ≤ {MAX_WRITTEN_OUT},"
            f" not {problem.dimension:,}"
        )


def _with_entry(text: str, index: int, value: float) -> str:
    entries = list(numbers(text, {}))
    if index >= len(entries):
        raise LabError("the chart was out of date; try again")
    entries[index] = float(value)
    return format_value(tuple(entries))


def _digits_to_keep(point: Vector, error: Vector) -> int:
    """Enough digits of a point that its error keeps `DIGITS`, even far from the origin."""
    with np.errstate(all="ignore"):
        ratio = float(np.abs(point).max() / np.abs(error).max())
    return min(DIGITS + int(math.log10(ratio)), ALL_DIGITS) if 1 < ratio < math.inf else DIGITS


def _listed(values: Vector, digits: int = DIGITS) -> str:
    return format_value(tuple(float(f"{value:.{digits}g}") for value in values))
