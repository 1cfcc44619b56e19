"""Turning a learner's source into numbers, and its errors into words about their own lines."""

import inspect
import math
import os
import sys
import traceback
import types
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from lab.errors import LabError
from lab.learner_code.confinement import OUT_OF_MEMORY
from lab.learner_code.offered_problem import (
    CONSTANT_NAMES,
    MAX_DIMENSION,
    OfferedProblem,
    Vector,
    as_point,
)
from lab.learner_code.verdict import Fault

_MODULE_NAME = "learner_method"  # Not __main__, so that a learner's own trials stay out.


class MisshapenCode(LabError):
    """The code raises no error, but does not have the shape that is asked for."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


def load_method(source: str, filename: str) -> Callable[..., Any]:
    """Run `source` in this process, and return the function `method` that it defines."""
    return _function(_run_top_level(source, filename), "method", "problem")


class LoadedProblem:
    """Runs `source` in this process, and gives checked answers from the problem that it defines."""

    def __init__(self, source: str, filename: str) -> None:
        names = _run_top_level(source, filename)
        self._functions = {name: _function(names, name, "x") for name in ("value", "gradient")}
        if names.get("start") is None or callable(names["start"]):
            raise MisshapenCode("there is no list called start; write start = [1.0, 2.0]")
        start = _real_numbers(names["start"], "start is")
        if start.size > MAX_DIMENSION:
            raise MisshapenCode(f"start may have at most {MAX_DIMENSION:,} numbers")
        self.stated: dict[str, Any] = {"start": start.tolist()}
        """The start, and the constants that are given."""
        for name in CONSTANT_NAMES:
            if names.get(name) is not None:
                self.stated[name] = _one_number(names[name], f"{name} is")

    def evaluate(self, name: str, x: Vector) -> Any:
        """`value` or `gradient` at x, as plain numbers."""
        function = self._functions[name]
        try:
            result = function(x.copy())
        except OverflowError:  # math.exp raises where np.exp gives infinity.
            result = math.inf if name == "value" else np.full(len(x), math.inf)
        source = f"{name}(x) returns"
        try:
            if name == "value":
                return _one_number(result, source)
            gradient = np.atleast_1d(_real_numbers(result, source))
            if gradient.shape != x.shape:
                raise LabError(f"{source} the shape {gradient.shape}, but x has {x.shape}")
        except LabError as error:
            raise MisshapenCode(str(error), _first_line(function)) from None
        return gradient.tolist()


def _run_top_level(source: str, filename: str) -> dict[str, Any]:
    module = sys.modules[_MODULE_NAME] = types.ModuleType(_MODULE_NAME)
    if os.path.isabs(filename):  # A file may import and read those beside it.
        module.__file__ = filename
        sys.path.append(os.path.dirname(filename))
    exec(compile(source, filename, "exec", dont_inherit=True), vars(module))
    return vars(module)


def _function(names: dict[str, Any], name: str, argument: str) -> Callable[..., Any]:
    function: object = names.get(name)
    if not callable(function):
        raise MisshapenCode(f"there is no function called {name}; write def {name}({argument}):")
    try:
        inspect.signature(function).bind(argument)
    except TypeError:
        message = f"{name} must take one argument, as in def {name}({argument}):"
        raise MisshapenCode(message, _first_line(function)) from None
    except ValueError:  # One that is written in C may have no signature.
        pass
    return function


def _real_numbers(values: Any, source: str) -> Vector:
    """`values` as an array of floats. An error starts with `source`, as in "start is"."""
    try:
        return np.asarray(np.asarray(values).astype(float, casting="same_kind"))
    except (TypeError, ValueError):
        kind = "None" if values is None else f"a value of type {type(values).__name__}"
        raise MisshapenCode(f"{source} {kind}, where it needs real numbers") from None


def _one_number(value: Any, source: str) -> float:
    numbers = _real_numbers(value, source)
    if numbers.size != 1:
        raise MisshapenCode(f"{source} {numbers.size} numbers, where it needs one")
    return float(numbers.item())


def iterates(method: Callable[..., Any], problem: OfferedProblem) -> Iterator[Vector]:
    """x₁, x₂, … as `method` yields them. Each is a copy, so later changes do not reach it."""
    generator = method(problem)
    if not isinstance(generator, Iterator):
        message = "method has no yield; hand out each new x with yield x, not with return"
        raise MisshapenCode(message, _first_line(method))
    dimension = len(problem.start)
    for yielded in generator:
        try:
            point = as_point(yielded, dimension, "method yields")
        except LabError as error:
            frame = getattr(generator, "gi_frame", None)
            raise MisshapenCode(str(error), frame.f_lineno if frame else None) from None
        yield point


def fault_of(error: BaseException, filename: str) -> Fault:
    """An error in plain words, at the innermost line of the learner's that led to it."""
    if isinstance(error, MisshapenCode):
        return Fault(str(error), error.line)
    if isinstance(error, SyntaxError) and error.filename == filename:
        advice = "; type plain characters, such as - and *" if "(U+" in error.msg else ""
        return Fault(f"{type(error).__name__}: {error.msg}{advice}", error.lineno)
    if isinstance(error.__cause__, StopIteration):  # Python raises another error in its place.
        error = error.__cause__
    lines = [
        line
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_code.co_filename == filename
    ]
    return Fault(_in_words(error), lines[-1] if lines else None)


def running_line(frame: types.FrameType | None, filename: str) -> int | None:
    """The innermost line of the learner's on the stack that ends in `frame`."""
    while frame and frame.f_code.co_filename != filename:
        frame = frame.f_back
    return frame.f_lineno if frame else None


def _in_words(error: BaseException) -> str:
    match error:
        case LabError():
            return str(error)
        case SystemExit():
            return "exit() ends the whole program; to end the run, use return"
        case EOFError():
            return "input() has no keyboard to read here; all that you need is in problem"
        case MemoryError():
            return OUT_OF_MEMORY
        case NameError(name="np"):
            return f"NameError: {error}; begin with import numpy as np"
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _first_line(function: object) -> int | None:
    return function.__code__.co_firstlineno if inspect.isfunction(function) else None
