"""Running one method again and again over a grid of values, for the error that it ends with."""

import itertools
import math
import weakref
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from lab.algorithms import Run
from lab.algorithms.catalogue import METHODS
from lab.algorithms.drafts import Draft
from lab.errors import LabError
from lab.experiment.cache import leaving_caches_alone
from lab.experiment.experiment import Experiment
from lab.experiment.knobs import Setting
from lab.experiment.limits import Limits
from lab.experiment.outcome import Outcome
from lab.experiment.parameters import with_value
from lab.experiment.spec import format_value
from lab.experiment.watching import part_of_work, report_progress
from lab.problems.base import Vector
from lab.theory.measures import Measure, measured

MAX_WORK = 1_000_000
"""In steps, where a step counts once for each thousand dimensions, or rows that it reads."""


class Side(NamedTuple):
    """One side of the grid: a `Parameter`'s owner and name, and the values to try."""

    owner: str
    name: str
    values: tuple[float, ...]


class Errors(NamedTuple):
    """The first and the last error at each point of the grid, with an array axis for each side.

    The last is infinite where the run diverged. Both are NaN where the values were refused.
    """

    first: Vector
    last: Vector


ERRORS_DRAFT: Draft[Errors] = Draft("errors")
"""A sweep's errors so far. They are NaN also where the values have not been tried."""


@dataclass(frozen=True)
class _Request:
    """All that a sweep depends on, which leaves out the present values of what it varies."""

    experiment: Experiment
    settings: tuple[tuple[str, Setting], ...]
    sides: tuple[Side, ...]
    measure: Measure
    limits: Limits
    read_from_files: tuple[object, ...]
    """The problem and the method, if a file gave them: their specs do not show an edit."""


def work_of(run: Run, steps: int) -> int:
    """What so many steps like this run's count for against the limit."""
    size = max(run.problem.dimension, _rows_read_in_a_step(run))
    return max(steps, 1) * math.ceil(size / 1000)


def _rows_read_in_a_step(run: Run) -> float:
    """Those of its batch, and on average those that its record reads."""
    from lab.problems.rows import is_read_from_hessian, rows_of
    from lab.problems.smooth import LogSumExp

    if isinstance(run.problem, LogSumExp):  # It has rows too, though no batches of them.
        return len(run.problem.slopes)
    rows, in_batch = rows_of(run.problem), run.batch or 0
    if rows is None or is_read_from_hessian(run.problem):
        return in_batch
    share_recorded = float(np.mean(~np.isnan(run.gradient_norm)))
    return in_batch + share_recorded * len(rows)


def check_work(work: float, limits: Limits) -> None:
    """Refuse too much work for one sweep. A seat allows that of its largest experiment."""
    allowed = min(MAX_WORK, limits.steps * limits.methods)
    if work > allowed:
        raise LabError(
            f"the limit on a sweep here is {allowed:,.0f} steps, and this asks for {work:,.0f};"
            " take fewer points or steps. A step counts once for each 1,000 dimensions or rows"
        )


def sweep(
    experiment: Experiment, outcome: Outcome, key: str, sides: Sequence[Side], measure: Measure
) -> Errors:
    """The errors of the run `key` over a grid. Recent sweeps are kept."""
    methods = tuple(entry for entry in experiment.methods if entry.key == key)
    alone, settings = replace(experiment, methods=methods, charts=()), dict(outcome.settings)
    alone = _at(alone, settings, sides, [side.values[0] for side in sides])
    from_files: list[object] = []
    if experiment.source.file and all(side.owner != "problem" for side in sides):
        from_files.append(weakref.ref(outcome.problem))
    if methods[0].spec.partition(":")[0].strip() not in METHODS:
        from_files.append(outcome.labelled_run(key).run.method)
    limits = outcome.limits
    held = tuple(settings.items())
    return _errors(_Request(alone, held, tuple(sides), measure, limits, tuple(from_files)))


def _at(
    experiment: Experiment,
    settings: dict[str, Setting],
    sides: Sequence[Side],
    point: Sequence[float],
) -> Experiment:
    """The experiment at one point of the grid. Knobs' values are written to `settings`."""
    for (owner, name, _), value in zip(sides, point, strict=True):
        if owner == "knob":
            settings[name] = value
        else:
            key = experiment.methods[0].key
            experiment = with_value(experiment, key, owner, name, format_value(value))
    return experiment


@lru_cache(maxsize=32)
def _errors(request: _Request) -> Errors:
    points = list(itertools.product(*(side.values for side in request.sides)))
    first, last = np.full((2, len(points)), np.nan)
    settings, work, refusal = dict(request.settings), 0, None
    shape = [len(side.values) for side in request.sides]

    def errors_so_far() -> Errors:
        return Errors(first.reshape(shape).copy(), last.reshape(shape).copy())

    with leaving_caches_alone(), ERRORS_DRAFT.offered(errors_so_far):
        for index, point in enumerate(points):
            with part_of_work(index / len(points), (index + 1) / len(points)):
                report_progress(0)
                try:
                    experiment = _at(request.experiment, settings, request.sides, point)
                    outcome = experiment.run(settings, report_progress, request.limits)
                    run = outcome.labelled_runs[0].run
                    errors = measured(run, request.measure)
                except LabError as error:
                    refusal = refusal or error
                    continue
            first[index] = errors[0]
            last[index] = np.inf if run.status == "diverged" else errors[-1]
            work += work_of(run, run.steps)
            check_work(work, request.limits)  # The varied value may have made runs larger.
    if refusal and np.isnan(last).all():
        raise LabError(f"no value in this range can be run: {refusal}")
    return errors_so_far()
