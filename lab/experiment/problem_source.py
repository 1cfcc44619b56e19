"""Where an experiment's problem comes from: a spec, a list of eigenvalues, a function or a file."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lab import problems
from lab.errors import LabError, check_choice, unknown
from lab.experiment.cache import keeping_recent
from lab.experiment.limits import UNLIMITED, Limits
from lab.experiment.own_code import OwnCode, is_code_file, required
from lab.experiment.spec import ParsedSpec, format_value, numbers, read_spec, split_list
from lab.expressions.evaluate import Scope, evaluate, number
from lab.expressions.tree import ExpressionError
from lab.problems import Problem
from lab.problems.base import Vector, random_start
from lab.problems.catalogue import PROBLEMS

STARTS: dict[str, Callable[[int], Vector]] = {
    "ones": np.ones,
    "zeros": np.zeros,
    "random": random_start,
}
PRECONDITIONERS = ("none", "jacobi")


@dataclass(frozen=True)
class ProblemSource:
    """A problem as the command line or a lesson gives it. Numbers may be expressions."""

    problem: str | None = None
    eigenvalues: str | None = None
    start: str | None = None
    file: str | None = None
    rhs: str | None = None
    target: str | None = None
    loss: str | None = None
    ridge: str | None = None
    raw: str | None = None
    precondition: str | None = None
    function: str | None = None

    @property
    def paths(self) -> set[str]:
        """The files that building it would open, without the names of any variables in them."""
        from lab.problems.files import split_variable

        return {split_variable(text)[0] for text in (self.file, self.rhs) if text is not None}

    def build(
        self, scope: Scope, limits: Limits = UNLIMITED, own_code: OwnCode | None = None
    ) -> Problem:
        """The problem, from the cache if it was built lately."""
        kinds = (self.problem, self.eigenvalues, self.function, self.file)
        if sum(text is not None for text in kinds) != 1:
            raise LabError("give a problem or a list of eigenvalues or a function, and only one")
        for name in ("rhs", "target", "loss", "ridge", "raw"):
            if getattr(self, name) is not None and (not self.file or is_code_file(self.file)):
                kind = "matrix" if name == "rhs" else "data"
                raise LabError(f"--{name} goes with a {kind} file; give one with --problem")
        parsed, preconditioner = self._parsed_spec(scope), self._preconditioner(scope)
        options = dict(parsed.arguments)  # Before building, which is where the memory goes.
        limits.check("dimension", options.get("d", 0))
        limits.check_rows(options.get("n", 0), options.get("d"))
        if self.file and is_code_file(self.file):
            problem = required(own_code, self.file).problem(self.file)
        else:
            problem = _cached_problem(parsed)
        limits.check("dimension", problem.dimension)
        if self.start is not None and self.function is None:  # A function is built with its start.
            problem = _cached_with_start(problem, self._start(self.start.strip(), scope))
        return _cached_preconditioned(problem) if preconditioner else problem

    def resolved(self, scope: Scope) -> "ProblemSource":
        """The same source with each expression replaced by its value."""
        start = None if self.start is None else format_value(self._start(self.start.strip(), scope))
        source = replace(self, start=start, precondition=self._preconditioner(scope))
        if self.function is not None:
            return replace(source, function=_function_text(self.function, scope))
        if self.eigenvalues is not None:
            return replace(source, eigenvalues=format_value(numbers(self.eigenvalues, scope)))
        return replace(source, problem=self.problem and str(self._parsed_spec(scope)))

    def _preconditioner(self, scope: Scope) -> str | None:
        """The name of the preconditioner, if there is one."""
        name = "none" if self.precondition is None else _chosen(self.precondition, scope)
        check_choice("precondition", name, PRECONDITIONERS)
        return None if name == "none" else name

    def _parsed_spec(self, scope: Scope) -> ParsedSpec[Problem]:
        if self.file is not None:
            source = replace(self, start=None, precondition=None)
            changed = _modification_times(self.paths)
            return ParsedSpec("", _load, (("source", source), ("changed", changed)))
        if self.function is not None:
            text = _function_text(self.function, scope)
            start = None if self.start is None else self._start(self.start.strip(), scope)
            return ParsedSpec("", _typed, (("text", text), ("start", start)))
        if self.eigenvalues is not None:
            entries = _numbers("the eigenvalues", self.eigenvalues, scope)
            return ParsedSpec("", problems.diagonal, (("eigenvalues", entries),))
        return read_spec("problem", _chosen(str(self.problem), scope), PROBLEMS, scope)

    @staticmethod
    def _start(text: str, scope: Scope) -> str | tuple[float, ...]:
        text = _chosen(text, scope)
        if text in STARTS:
            return text
        if text.isalpha() and text not in scope:
            raise unknown("start", text, [*STARTS, "a list such as 1,0.5"])
        return _numbers("the start", text, scope)


def is_file(text: str) -> bool:
    """Whether what follows `--problem` is meant as a file and not as a spec."""
    from lab.problems.files import split_variable

    name = text.partition(":")[0].strip()
    exists = os.path.exists(split_variable(text)[0])
    return name not in PROBLEMS and (exists or any(mark in name for mark in "./\\"))


def _chosen(text: str, scope: Scope) -> str:
    """The text that a knob of this name or an if(…) chooses, or else `text` itself."""
    is_condition = text.startswith("if(") and len(split_list(text)) == 1
    choice = evaluate(text, scope) if is_condition else scope.get(text)
    return choice if isinstance(choice, str) else text


def _function_text(text: str, scope: Scope) -> str:
    """The function that a knob of this name holds, or else `text`, with the knobs' numbers in."""
    from lab.expressions.function_text import with_values

    chosen = scope.get(text)
    values = {name: value for name, value in scope.items() if isinstance(value, int | float)}
    text = re.sub(r"\s", " ", chosen if isinstance(chosen, str) else text)  # On one line.
    with _naming_the_place():
        return with_values(text, values)


def _typed(text: str, start: str | tuple[float, ...] | None) -> Problem:
    from lab.experiment.typed_problem import typed_problem
    from lab.expressions.function_text import read_function

    with _naming_the_place():
        dimension = len(read_function(text).variables)
    return typed_problem(text, STARTS[start](dimension) if isinstance(start, str) else start)


@contextmanager
def _naming_the_place() -> Iterator[None]:
    try:
        yield
    except ExpressionError as error:
        where = f"at character {error.position + 1}"
        raise LabError(f"cannot read the function {where}: {error}") from None


def _numbers(what: str, text: str, scope: Scope) -> tuple[float, ...]:
    try:
        return numbers(text, scope)
    except LabError as error:
        raise LabError(f"cannot read {what} {text!r}: {error}") from None


def _modification_times(paths: set[str]) -> tuple[float, ...]:
    """When each file last changed. It is part of the cache's key, so that an edit is seen."""
    expanded = sorted(map(os.path.expanduser, paths))
    return tuple(os.path.getmtime(path) for path in expanded if os.path.exists(path))


def _load(source: ProblemSource, changed: tuple[float, ...]) -> Problem:
    try:
        ridge = number(source.ridge or "0", {})
    except LabError as error:
        raise LabError(f"ridge must be a number, not {source.ridge!r}: {error}") from None
    options: dict[str, Any] = {"rhs": source.rhs, "target": source.target, "loss": source.loss}
    return problems.load(str(source.file), ridge=ridge, raw=source.raw == "true", **options)


@keeping_recent
def _cached_problem(parsed: ParsedSpec[Problem]) -> Problem:
    return parsed.build()


@keeping_recent
def _cached_preconditioned(problem: Problem) -> Problem:
    return problems.jacobi_preconditioned(problem)


@keeping_recent
def _cached_with_start(problem: Problem, start: str | tuple[float, ...]) -> Problem:
    return problem.starting_at(
        STARTS[start](problem.dimension) if isinstance(start, str) else start
    )
