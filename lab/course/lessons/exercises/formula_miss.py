"""Saying how a formula's values are off, without giving the right ones away."""

from collections.abc import Mapping, Sequence

import numpy as np

from lab.experiment.spec import format_value
from lab.expressions.evaluate import Value

FORMULA_TOLERANCE = 1e-6
VECTOR_ADVICE = "a length as ||a||, and an inner product as <a, b>"
_BY_HAND = "Try it by hand on vectors such as (1, 0) and (1, 1)."


def first_difference(given: Sequence[Value], wanted: Sequence[Value]) -> int | None:
    """The index of the first trial in which two formulas differ by more than rounding."""
    pairs = enumerate(zip(given, wanted, strict=True))
    return next((index for index, pair in pairs if not _agree(*pair)), None)


def reply_to_miss(
    trials: Sequence[Mapping[str, Value]], given: Sequence[Value], wanted: Sequence[Value]
) -> str:
    """The reply to a wrong formula. Each trial holds the values of the question's names."""
    index = first_difference(given, wanted)
    assert index is not None
    own, right = given[index], wanted[index]
    if np.ndim(own) != np.ndim(right):
        kinds = ("a number", "a vector")
        reply = f"Yours is {kinds[np.ndim(own)]}; it should be {kinds[np.ndim(right)]}."
        return f"{reply} Type {VECTOR_ADVICE}." if np.ndim(own) else reply
    if remark := _remark_on_a_multiple(np.hstack(given), np.hstack(wanted)):
        return remark
    if np.ndim(right):
        if all(map(_factor, given, wanted)):
            return "Yours lies along the right line, so look at the number that multiplies it."
        return f"Tried on random vectors, yours points in another direction. {_BY_HAND}"
    if any(map(np.ndim, trials[index].values())):
        return f"Tried on random vectors, yours is {_sides(given, wanted)}. {_BY_HAND}"
    where = ", ".join(f"{name} = {_few_digits(value)}" for name, value in trials[index].items())
    return f"With {where} yours gives {own:.4g}, which is {_sides([own], [right])}."


def _remark_on_a_multiple(given: Value, wanted: Value) -> str:
    factor = _factor(given, wanted)
    if _agree(factor, -1.0):
        return "Yours is the negative of the right one."
    # Any two constants are multiples.
    if not factor or _agree(factor, 1.0) or not np.ptp(np.asarray(wanted)):
        return ""
    size = f"is too {'large' if abs(factor) > 1 else 'small'} by a constant factor"
    return f"Yours {size}." if factor > 0 else f"Yours has the wrong sign, and {size}."


def _factor(given: Value, wanted: Value) -> float:
    """The number that turns `wanted` into `given`, or 0 if there is none."""
    own, right = np.asarray(given), np.asarray(wanted)
    if own.shape != right.shape:
        return 0.0
    with np.errstate(all="ignore"):
        factor = float(own @ right / (right @ right))
        # Entry by entry, or the largest trial would drown the others.
        is_multiple = np.allclose(own, factor * right, rtol=FORMULA_TOLERANCE, atol=1e-12)
    return factor if is_multiple else 0.0


def _sides(given: Sequence[Value], wanted: Sequence[Value]) -> str:
    errors = [float(a) - float(b) for a, b in zip(given, wanted, strict=True) if not _agree(a, b)]
    if min(errors) < 0 < max(errors):
        return "sometimes too large and sometimes too small"
    side = "too large" if errors[0] > 0 else "too small"
    return f"{side} every time" if len(errors) == len(given) > 1 else side


def _agree(one: Value, other: Value) -> bool:
    if np.shape(one) != np.shape(other):
        return False
    with np.errstate(all="ignore"):  # An error that overflows is no agreement.
        error, size = np.linalg.norm(np.subtract(one, other)), np.linalg.norm(np.asarray(other))
    return bool(error <= FORMULA_TOLERANCE * (size or 1e-6))


def _few_digits(value: Value) -> str:
    return format_value(float(f"{value:.6g}"))
