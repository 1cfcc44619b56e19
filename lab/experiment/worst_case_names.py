"""The names by which expressions reach a method's worst case and its proof."""

import re
from collections.abc import Callable
from functools import partial
from typing import get_args

from lab.algorithms import Method, Run
from lab.errors import LabError
from lab.experiment.estimates import QUICK_STEPS, cached_proof, cached_worst_case, class_of
from lab.theory.estimation.inequalities import MINIMISER
from lab.theory.measures import Measure


def _question(
    run: Run, measure: Measure, steps: float
) -> tuple[Method, float, float, int, Measure]:
    """The arguments of a worst case. The screen waits for a live value, so they must be quick."""
    if not (isinstance(steps, int | float) and steps in range(1, QUICK_STEPS + 1)):
        raise LabError(f"in an expression, a worst case takes from 1 to {QUICK_STEPS} steps")
    return (run.method, *class_of(run.problem), int(steps), measure)


def _worst_case(measure: Measure, run: Run, steps: float) -> float:
    case = cached_worst_case(*_question(run, measure, steps))
    if case.value is None:
        raise LabError(f"this worst case could not be confirmed; it is at least {case.reached:.3g}")
    return case.value


def _quadratic_worst_case(measure: Measure, run: Run, steps: float) -> float:
    return cached_worst_case(*_question(run, measure, steps)).on_quadratics


def _multiplier(measure: Measure, run: Run, steps: float, i: float, j: float) -> float:
    proof = cached_proof(*_question(run, measure, steps))
    names: dict[float, str] = dict(enumerate(proof.points, MINIMISER))
    if not all(isinstance(point, int | float) and point in names for point in (i, j)):
        raise LabError(f"a point of this proof is −1 for x*, or from 0 to {proof.points[-1]}")
    return proof.multipliers.get((names[i], names[j]), 0.0)


def _multiplier_count(measure: Measure, run: Run, steps: float) -> float:
    return len(cached_proof(*_question(run, measure, steps)).multipliers)


_FOR_EACH_MEASURE: dict[str, Callable[..., float]] = {
    "worst_{}": _worst_case,
    "quadratic_worst_{}": _quadratic_worst_case,
    "{}_multiplier": _multiplier,
    "{}_multiplier_count": _multiplier_count,
}
WORST_CASE_NAMES: dict[str, Callable[..., float]] = {
    name.format(measure): partial(function, measure)
    for name, function in _FOR_EACH_MEASURE.items()
    for measure in get_args(Measure)
}
"""Each takes a run, and then the expression's own arguments."""
_CERTIFICATE_NAMES = ("certified_rate", "certified_V", "cycle_period", "standing")
_SLOW_NAME = re.compile(rf"\.({'|'.join([*WORST_CASE_NAMES, *_CERTIFICATE_NAMES])})\b")


def needs_solver(text: str) -> bool:
    """Whether a text may hold one of these names, or one that needs a certificate."""
    return bool(_SLOW_NAME.search(text))
