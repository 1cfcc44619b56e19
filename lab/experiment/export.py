"""An outcome's numbers as JSON and CSV."""

import csv
import io
import json
import math
from itertools import zip_longest
from typing import Any

import numpy as np

from lab import problems
from lab.algorithms import Run
from lab.algorithms.formula_method import Formula
from lab.experiment.outcome import Outcome
from lab.problems import Preconditioned, Problem, Quadratic
from lab.problems.base import Vector
from lab.problems.preconditioning import in_original_variables
from lab.theory import chebyshev_bound

SERIES = ("distance", "gap", "gradient_norm", "step", "momentum")


def as_data(outcome: Outcome) -> dict[str, Any]:
    """What `--format json` prints, as lists and dictionaries."""
    problem = outcome.problem
    known = {"mu": problem.mu, "L": problem.L, "f_star": problem.f_star}
    return {
        "problem": {
            "name": problem.name,
            "dimension": problem.dimension,
            **{name: None if value is None else float(value) for name, value in known.items()},
            "notes": list(problem.notes),
        },
        "runs": [
            {
                "method": labelled.run.method.name,
                "spec": labelled.spec,
                "status": str(labelled.run.status),
                "steps": labelled.run.steps,
                "x": np.nan_to_num(in_original_variables(problem, labelled.run.x)).tolist(),
                **{name: _series(labelled.run, name) for name in SERIES},
                "loss": _series(labelled.run, "loss"),
                "values": labelled.run.values.tolist(),
                "gradients": labelled.run.gradients.tolist(),
                "message": labelled.run.message or None,
                **_extras(labelled.run),
            }
            for labelled in outcome.labelled_runs
        ],
    }


def as_json(outcome: Outcome) -> str:
    """What `--format json` prints."""
    return json.dumps(as_data(outcome), allow_nan=False) + "\n"


def as_csv(outcome: Outcome) -> str:
    """A row for each step of each run. Coefficients stand in a run's last row."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    # With this prefix, no spreadsheet takes a column's name for a formula.
    names = [f"coefficient of {name}" for name in coefficients(outcome.labelled_runs[0].run)]
    writer.writerow(["method", "t", *SERIES, *names])
    for labelled in outcome.labelled_runs:
        *earlier, last = ([labelled.spec, t, *row] for t, row in enumerate(rows(labelled.run)))
        writer.writerows([*row, *[None] * len(names)] for row in earlier)
        writer.writerow([*last, *coefficients(labelled.run).values()])
    return text.getvalue()


def rows(run: Run) -> list[list[float | None]]:
    """The values of `SERIES` at each step, with None where there is none."""
    columns = [_series(run, name) or [] for name in SERIES]
    return [list(row) for row in zip_longest(*columns)]


def coefficients(run: Run) -> dict[str, float]:
    """The fitted model at the last iterate, if the problem came from a table."""
    problem = run.problem.original if isinstance(run.problem, Preconditioned) else run.problem
    if not isinstance(problem, problems.Fitted):
        return {}
    return problem.coefficients(in_original_variables(run.problem, run.x))


def original_measures(problem: Problem, y: Vector) -> dict[str, float]:
    """For a preconditioned problem: ‖x − x*‖ and ‖g‖ at its point y, in the user's own x."""
    if not isinstance(problem, Preconditioned):
        return {}
    with np.errstate(all="ignore"):  # The last point of a diverged run is huge.
        error = problem.original_point(y - problem.solution)
        gradient = problem.scale * problem.gradient(y)
    return {"distance": math.hypot(*error), "gradient_norm": math.hypot(*gradient)}


def worst_cases(run: Run, t: int) -> tuple[float, float] | None:
    """For a typed method: the largest |Pₜ| on [μ, L], and the least that it could be."""
    problem = run.problem
    is_typed = isinstance(run.method, Formula)
    if not (is_typed and run.has_polynomial and isinstance(problem, Quadratic)):
        return None
    kappa = problem.L / problem.mu if problem.mu else math.inf
    best = float(chebyshev_bound(kappa, t)) if math.isfinite(kappa) else 1.0
    return run.polynomial(t).worst_case(problem.mu, problem.L), best


def _extras(run: Run) -> dict[str, Any]:
    extras: dict[str, Any] = {}
    original = original_measures(run.problem, run.x)
    for key, named in (("coefficients", coefficients(run)), ("original", original)):
        if named:
            extras[key] = {k: v if math.isfinite(v) else None for k, v in named.items()}
    if run.batch:
        extras["batch"], extras["epochs"] = run.batch, run.epochs.tolist()
    if pair := worst_cases(run, run.steps):
        extras["worst_case"], extras["chebyshev_worst_case"] = pair
    return extras


def _series(run: Run, name: str) -> list[float | None] | None:
    """One series of a run, with None at each skipped step; or None if the run does not have it."""
    values = getattr(run, name)
    if values is None or (run.steps and not len(values)):
        return None
    return [None if math.isnan(value) else value for value in values.tolist()]
