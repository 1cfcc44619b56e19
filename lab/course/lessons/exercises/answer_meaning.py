"""Telling when two typed answers are the same answer."""

from collections.abc import Hashable

import numpy as np

from lab.course.lessons.exercises.parts import Compute, Part, Write
from lab.errors import LabError
from lab.expressions.evaluate import Scope


def meaning_of(answer: str, part: Part, scope: Scope) -> Hashable:
    """A value that is equal for `0.125`, `1/8` and `0,125`, or for `2*L` and `L + L`."""
    try:
        if isinstance(part, Compute):
            return _without_rounding_error(part.value_of(answer, scope))
        if isinstance(part, Write):
            return tuple(map(_without_rounding_error, np.hstack(part.values_of(answer))))
    except LabError:  # The exercise may have been another one when this was typed.
        pass
    return answer


def _without_rounding_error(value: float) -> float:
    return float(f"{value:.10g}")
