"""The one exception for bad input, and the checks that raise it."""

import math
import sys
from collections.abc import Collection
from numbers import Integral

from lab.suggestions import suggestion


class LabError(ValueError):
    """Bad input. The message names the cause and is fit to show to a learner.

    It is a `ValueError`.

    Example:
        >>> import lab
        >>> try:
        ...     lab.problems.geometric(mu=5, L=1)
        ... except lab.LabError as error:
        ...     print(error)
        mu = 5 must not exceed L = 1
    """


def unknown(kind: str, name: str, known: Collection[str]) -> LabError:
    """The error for a name that does not exist, with the likeliest way out."""
    if meant := suggestion(name, known):
        return LabError(f"no {kind} {name!r}; did you mean {meant!r}?")
    way_out = f"choose from {', '.join(known)}" if known else "there are none here"
    return LabError(f"no {kind} {name!r}; {way_out}")


def check_given(**arguments: object) -> None:
    """Refuse None where it stands for no default. The checks below let it pass."""
    for name, value in arguments.items():
        if value is None:
            raise LabError(f"{name} must have a value, not None")


def check_type(name: str, value: object, kind: type, example: str) -> None:
    """Refuse a value of another type, with an example of what to write."""
    if not isinstance(value, kind):
        raise LabError(
            f"{name} must be a {kind.__name__}, such as {example}, not this {type(value).__name__}"
        )


def check_range(
    name: str, value: float | None, low: float = -math.inf, high: float = math.inf
) -> None:
    """Refuse what is not one real number in [low, high]."""
    if value is None:
        return
    try:
        is_finite = -sys.float_info.max <= value <= sys.float_info.max
        is_array = getattr(value, "ndim", 0) > 0
        is_number = not is_array or getattr(value, "size", 0) == 1
    except (TypeError, ValueError):
        is_number = False
    if not is_number:
        advice = "; leave out the quotes" if isinstance(value, str) else ""
        raise LabError(f"{name} must be a number, not {value!r:.30}{advice}")
    if not is_finite:
        raise LabError(f"{name} must be a finite number, not {str(value)[:20]}")
    if not low <= value <= high:
        wanted = f"at least {low:.12g}" if high == math.inf else f"from {low:.12g} to {high:.12g}"
        raise LabError(f"{name} must be {wanted}, not {value:.12g}")


def check_positive(name: str, value: float | None) -> None:
    """Refuse what is not a finite number above 0."""
    check_range(name, value)
    if value is not None and value <= 0:
        raise LabError(f"{name} must be above 0, not {value:.12g}")


def check_mu_within_L(mu: float, L: float) -> None:
    """Refuse a least curvature above the greatest."""
    if mu > L:
        raise LabError(f"mu = {mu:g} must not exceed L = {L:g}")


def check_callback(callback: object) -> None:
    """Refuse a callback that cannot be called."""
    if callback is not None and not callable(callback):
        raise LabError(f"callback must be a function, not {callback!r:.40}")


def check_count(name: str, value: int | None, low: int = 0, high: float = math.inf) -> None:
    """Refuse what is not a whole number in [low, high]."""
    if value is not None and not isinstance(value, Integral):
        raise LabError(f"{name} must be a whole number, not {value!r:.30}")
    check_range(name, value, low, high)


def check_choice(name: str, value: str, choices: Collection[str]) -> None:
    """Refuse what is not one of the choices."""
    if not isinstance(value, str):
        raise LabError(f"{name} must be text, one of {', '.join(choices)}, not {value!r:.30}")
    if value not in choices:
        raise unknown(name, value, choices)
