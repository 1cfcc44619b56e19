"""Asking a method for its move, and working out the state that the move leads to."""

import math
import traceback
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from lab.algorithms.method import Method, Move, Stall, State
from lab.errors import LabError
from lab.problems.arithmetic import FLOAT64, Arithmetic
from lab.problems.base import Problem, Reading, Vector

_VECTOR_FIELDS = ("gradient", "direction", "velocity")

Reader = Callable[[State, Move, Vector], Reading]
"""Reads the point to which a move leads from a state."""


@dataclass(frozen=True, kw_only=True)
class Jump(Move):
    """A move straight to `point`, by a method that tells no γ or m and may pause on the way."""

    point: Vector


def next_move(method: Method, now: State) -> Move:
    """The method's move from `now`, checked, and in the run's arithmetic.

    Raises `Stall` where the method has none, and `LabError` where it cannot run at all.
    """
    try:
        move = _well_formed(method.move(now), now.x)
    except ZeroDivisionError as error:
        if raised_by(now.problem, error):
            raise
        raise Stall("the rule for γ and m divides by zero") from None
    except LabError as error:
        raise LabError(f"{method.name}: {error}") from None
    if (arithmetic := now.problem.arithmetic) is not FLOAT64:
        move = _rounded(move, arithmetic)
    if not (math.isfinite(move.step) and math.isfinite(move.momentum)):
        raise Stall("the rule for γ and m gives no finite number")
    return move


def advance(now: State, move: Move, read: Reader | None = None) -> State:
    """The state after `move`. `read` stands in for the problem's own reading of the new point."""
    velocity = move.velocity
    if velocity is None:
        velocity = (now.gradient if move.gradient is None else move.gradient) * -move.step
        if move.momentum:
            velocity += (now.velocity if move.direction is None else move.direction) * move.momentum
    problem, x = now.problem, move.point if isinstance(move, Jump) else now.x + velocity
    if move.value is not None:
        reading = now.reading_at(x, move.value)
    else:
        reading = read(now, move, x) if read else problem.read(x)
    return State(problem, now.t + 1, now.steps, x, velocity, reading, move.memory, now.cost)


def raised_by(problem: Problem, error: Exception) -> bool:
    """Whether an error came from inside f or its gradient, and so is for their author to see."""
    frames = traceback.walk_tb(error.__traceback__)
    return any(frame.f_locals.get("self") is problem for frame, _ in frames)


def _well_formed(move: object, x: Vector) -> Move:
    """What `Method.move` returned, with numbers for γ and m and with vectors as long as x."""
    if move is None:
        raise Stall("the method has no move to offer")
    if not isinstance(move, Move):
        raise LabError(
            f"move must return a Move, as in Move(step=0.1, momentum=0.9),"
            f" not this {type(move).__name__}"
        )
    if not (isinstance(move.step, float) and isinstance(move.momentum, float)):
        step, momentum = _as_number("step", move.step), _as_number("momentum", move.momentum)
        move = replace(move, step=step, momentum=momentum)
    if move.gradient is None and move.direction is None and move.velocity is None:
        return move  # The usual case, which is worth a short cut.
    for name in _VECTOR_FIELDS:
        vector = getattr(move, name)
        if vector is not None and getattr(vector, "shape", None) != x.shape:
            move = replace(move, **{name: _as_vector(name, vector, x)})
    return move


def _as_number(name: str, value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, Real):  # mpmath's numbers are, too.
        return value
    advice = ""
    if np.ndim(value):
        vector = "gradient=steps * now.gradient" if name == "step" else "direction=…"
        advice = f"; for one in each coordinate, put them in the vector, as in Move(1, {vector})"
    raise LabError(f"a Move's {name} must be one number, not this {type(value).__name__}{advice}")


def _as_vector(name: str, values: Any, x: Vector) -> Any:
    try:
        return np.broadcast_to(np.asarray(values, dtype=x.dtype), x.shape).copy()
    except (TypeError, ValueError):
        raise LabError(f"a Move's {name} must be a flat array of {len(x)} numbers") from None


def _rounded(move: Move, arithmetic: Arithmetic) -> Move:
    """A method may work out its move in float64; the iterates must not follow it there."""
    return replace(
        move,
        step=arithmetic.number(move.step),
        momentum=arithmetic.number(move.momentum),
        gradient=None if move.gradient is None else arithmetic.array(move.gradient),
        velocity=None if move.velocity is None else arithmetic.array(move.velocity),
    )
