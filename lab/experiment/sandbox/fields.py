"""The lines of the sandbox: each shows one value of an experiment, and can change it."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from lab.algorithms import Run
from lab.algorithms.catalogue import METHODS
from lab.errors import LabError, check_choice
from lab.experiment.experiment import PRECISIONS, Experiment
from lab.experiment.outcome import Outcome
from lab.experiment.own_code import is_code_file
from lab.experiment.problem_source import PRECONDITIONERS
from lab.experiment.sandbox.editing import with_function, with_method, with_option, with_source
from lab.experiment.spec import Option, format_value, options, split_list, split_spec
from lab.expressions.evaluate import Scope, number, typed_number
from lab.problems.catalogue import PROBLEMS
from lab.problems.files import split_variable
from lab.problems.rows import rows_of

AUTO = "auto"
MAX_LISTED = 8  # Up to so many eigenvalues get a field each.
_WITH_VARIABLES = (".mat", ".npz", ".xlsx")
_FRACTIONS = {"momentum", "gap", "width", "dampening", "beta1", "alpha"}
_COUNTED_ONE_BY_ONE = 20  # A larger whole number moves to the next round one.
_ROUND_DIGITS = [*range(100, 200, 10), *range(200, 500, 20), *range(500, 1000, 50)]


@dataclass(frozen=True)
class SandboxField:
    """One value of an experiment. `write` makes the experiment that has another value there."""

    label: str
    text: str | None
    """None while the value is left to its default."""
    option: Option
    write: Callable[[str | None], Experiment]
    effective: float | None = None
    """What the default came to in the last run."""
    presets: tuple[str, ...] = ()
    """Stops for the arrows, where other values may be typed too."""

    @property
    def shown(self) -> str:
        """The value as text: as given, or else its default."""
        if self.text is not None:
            return self.text
        if self.option.required or self.option.default is None:
            return AUTO
        return format_value(self.option.default)

    @property
    def stops(self) -> tuple[str, ...]:
        """The values that the arrows go through. A number has none."""
        if self.option.type is bool:
            return "false", "true"
        return self.option.choices or self.presets

    def turned(self, direction: int) -> Experiment:
        """The experiment with this value one stop up (+1) or down (−1)."""
        return self._at_stop(self._next_text(direction))

    def dragged(self, count: int) -> Experiment:
        """The experiment with this value `count` stops away, or at the last stop that is valid."""
        field, experiment = self, self.write(self.text)
        least_count = 0 if self.option.default == 0 else 1
        for _ in range(abs(count)):
            text = field._next_text(1 if count > 0 else -1)
            if (
                self.option.type is int
                and text not in self.option.words
                and float(text) < least_count
            ):
                break
            try:
                field, experiment = replace(field, text=text), self._at_stop(text)
            except LabError:
                break
        return experiment

    def _at_stop(self, text: str) -> Experiment:
        return self.write(None if text == AUTO else text)

    def _next_text(self, direction: int) -> str:
        if stops := self.stops:
            index = stops.index(self.shown) + direction if self.shown in stops else 0
            return stops[min(max(index, 0), len(stops) - 1)]
        if (words := self.option.words) and (self.shown in words or self.shown == "1"):
            in_order = (*words, "1", "2")  # The words come before the numbers.
            return in_order[max(in_order.index(self.shown) + direction, 0)]
        if self.option.type not in (int, float) or self.option.is_formula(self.shown):
            raise LabError("press Enter to type this value")
        value = (self.effective or 0.0) if self.shown == AUTO else number(self.shown, {})
        if self.label in _FRACTIONS:
            value = round(value + direction / 100, 2)
        elif self.option.type is int and value + direction <= _COUNTED_ONE_BY_ONE:
            value += direction
        else:
            value = _next_round(value, direction)
        return format_value(float(value))

    def typed(self, text: str, constants: Scope) -> Experiment:
        """The experiment with this value as typed. Nothing, or "auto", means its default."""
        text = text.strip()
        if text.lower() in ("", AUTO):
            return self.write(None)
        if self.stops and not self.presets:
            text = text.lower()
            check_choice(self.label, text, self.stops)
        elif self.option.words and text.isalpha() and text not in constants:
            text = text.lower()
            check_choice(self.label, text, self.option.words)
        elif self.option.type in (int, float) and not self.option.is_formula(text):
            text = format_value(typed_number(text, constants))
        return self.write(text)


def problem_fields(experiment: Experiment) -> Iterator[SandboxField]:
    """The fields of an experiment's problem and start."""
    source = experiment.source

    def field(
        name: str, kind: Any, default: Any = None, presets: tuple[str, ...] = ()
    ) -> SandboxField:
        def write(text: str | None) -> Experiment:
            return with_source(experiment, **{name: text})

        return SandboxField(
            name, getattr(source, name), Option(kind, default), write, presets=presets
        )

    if source.problem is not None:
        spec = source.problem
        yield from _spec_fields(spec, PROBLEMS, lambda new: with_source(experiment, problem=new))
    elif source.function is not None:
        write = partial(with_function, experiment)
        yield SandboxField("function", source.function, Option(str, None), write)
    elif source.eigenvalues is not None:
        yield field("eigenvalues", tuple)
        entries = split_list(source.eigenvalues)
        if len(entries) <= MAX_LISTED:
            yield from (_eigenvalue_field(experiment, entries, i) for i in range(len(entries)))
    elif not is_code_file(source.file):
        yield from _variable_field(experiment)
        yield from (field("target", tuple), field("loss", Literal["squares", "logistic"]))
        yield from (field("ridge", float, 0.0), field("raw", bool, False))
    yield field("start", tuple, presets=(AUTO, "ones", "zeros", "random"))
    yield _precondition_field(experiment)


def _precondition_field(experiment: Experiment) -> SandboxField:
    """The choice of a preconditioner. "none" is no setting, and stays out of the command line."""

    def write(text: str | None) -> Experiment:
        return with_source(experiment, precondition=None if text == "none" else text)

    option = Option(Literal[PRECONDITIONERS], "none")
    return SandboxField("precondition", experiment.source.precondition, option, write)


def _variable_field(experiment: Experiment) -> Iterator[SandboxField]:
    """The NAME in FILE:NAME, for a file that can hold several variables or sheets."""
    path, variable = split_variable(str(experiment.source.file))

    def write(text: str | None) -> Experiment:
        return with_source(experiment, file=path if text is None else f"{path}:{text}")

    if variable is not None or path.lower().endswith(_WITH_VARIABLES):
        yield SandboxField("variable", variable, Option(tuple, None), write)


def run_fields(experiment: Experiment, outcome: Outcome | None = None) -> Iterator[SandboxField]:
    """The fields of the options that all runs share. `outcome` tells if there are rows to batch."""

    def field(
        name: str, kind: Any, effective: float | None = None, presets: tuple[str, ...] = ()
    ) -> SandboxField:
        def write(text: str | None) -> Experiment:
            change: dict[str, Any] = {name: text or getattr(Experiment, name)}
            return replace(experiment, **change)

        return SandboxField(
            name, getattr(experiment, name), Option(kind, None), write, effective, presets
        )

    yield from (field("steps", int), field("tol", float, 1e-15))
    yield from (field("precision", tuple, presets=PRECISIONS), field("noise", float))
    rows = rows_of(outcome.problem) if outcome else None
    if rows or experiment.batch is not None:
        yield field("batch", int, len(rows) if rows else None)
    if rows or experiment.batch is not None or experiment.noise != Experiment.noise:
        yield field("seed", int)


def method_fields(
    experiment: Experiment, index: int, outcome: Outcome | None
) -> Iterator[SandboxField]:
    """The fields of one method. `outcome` tells what their defaults came to."""
    entry = experiment.methods[index]
    if is_code_file(entry.spec):
        return
    runs = {labelled.key: labelled.run for labelled in outcome.labelled_runs} if outcome else {}
    defaults = worked_out_options(runs[entry.key]) if entry.key in runs else {}
    for field in _spec_fields(entry.spec, METHODS, lambda new: with_method(experiment, index, new)):
        yield replace(field, effective=defaults.get(field.label))


def _spec_fields(
    spec: str, catalogue: Mapping[str, Any], put: Callable[[str], Experiment]
) -> Iterator[SandboxField]:
    name, settings = split_spec(spec)
    for key, option in options(catalogue[name]).items():

        def write(text: str | None, key: str = key) -> Experiment:
            return put(with_option(spec, key, text))

        yield SandboxField(key, settings.get(key), option, write)


def _eigenvalue_field(experiment: Experiment, entries: list[str], i: int) -> SandboxField:
    def write(text: str | None) -> Experiment:
        changed = [*entries[:i], *([text] if text else []), *entries[i + 1 :]]
        return with_source(experiment, eigenvalues=",".join(changed))

    return SandboxField(f"λ{i + 1}", entries[i], Option(float, None), write)


def worked_out_options(run: Run) -> dict[str, float | None]:
    """The values that a run used for the options that were left to their defaults."""
    problem = run.problem
    known: dict[str, float | None] = {"mu": problem.mu, "L": problem.L, "f_star": problem.f_star}
    if len(run.step):
        known |= {"step": run.step[-1], "momentum": run.momentum[-1], "cycle": run.steps}
    return known


def _next_round(value: float, direction: int) -> float:
    """The next round number up or down, of about 35 to a decade."""
    if value == 0:
        return direction * 1e-3
    if value < 0:
        return -_next_round(-value, -direction)
    decade = math.floor(math.log10(value)) - 2
    nearby = [float(f"{digits}e{decade + i}") for i in (-1, 0, 1) for digits in _ROUND_DIGITS]
    beyond = [other for other in nearby if direction * (other - value) > 0 and math.isfinite(other)]
    return min(beyond, key=lambda other: abs(other - value), default=value)
