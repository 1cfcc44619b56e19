"""Changing an experiment that has no knobs. A change that cannot be right is refused at once."""

from dataclasses import replace
from typing import Any

from lab.algorithms.catalogue import METHODS
from lab.errors import LabError, check_choice
from lab.experiment.experiment import Experiment, MethodEntry, numbered, read_method
from lab.experiment.own_code import is_code_file
from lab.experiment.problem_source import STARTS, ProblemSource
from lab.experiment.spec import (
    format_value,
    join_spec,
    numbers,
    options,
    read_spec,
    split_list,
    split_spec,
)
from lab.expressions.function_text import read_function
from lab.problems.catalogue import PROBLEMS

_SET_BY_COEFFICIENTS = ("gradient-descent", "heavy-ball", "nesterov", "formula")


def with_option(spec: str, key: str, text: str | None) -> str:
    """The spec with one option set, or left to its default."""
    name, settings = split_spec(spec)
    settings[key] = text or ""
    return join_spec(name, {key: value for key, value in settings.items() if value})


def with_source(experiment: Experiment, **changes: Any) -> Experiment:
    """The experiment with some fields of its problem's source changed and checked."""
    source = replace(experiment.source, **changes)
    if source.problem is not None:
        source = replace(source, problem=str(read_spec("problem", source.problem, PROBLEMS, {})))
    elif source.function is not None:
        read_function(source.function)
    elif source.file is None:
        source = replace(source, eigenvalues=format_value(numbers(source.eigenvalues or "", {})))
    return replace(experiment, source=source)


def with_problem(experiment: Experiment, source: ProblemSource) -> Experiment:
    """The experiment on another problem, which may have no rows to batch."""
    return with_source(replace(experiment, source=source, batch=None))


def with_function(experiment: Experiment, text: str | None) -> Experiment:
    """The experiment with its function edited. A start of the wrong length is dropped."""
    start = experiment.source.start
    dimension = len(read_function(text or "").variables)
    fits = start is None or start in STARTS or len(split_list(start)) == dimension
    return with_source(experiment, function=text, start=start if fits else None)


def with_method(experiment: Experiment, index: int, spec: str) -> Experiment:
    """The experiment with this spec in place of the method at `index`, or after the last."""
    spec = spec if is_code_file(spec) else str(read_method(spec, {})[1])
    specs = [entry.spec for entry in experiment.methods]
    return replace(experiment, methods=numbered([*specs[:index], spec, *specs[index + 1 :]]))


def with_new_method(experiment: Experiment, index: int, name: str) -> Experiment:
    """The experiment with this method in place of the one at `index`, or after the last."""
    spec = f"{name}:{METHODS[name].profile.example}"
    return _showing_all_runs(with_method(experiment, index, spec))


def with_file_method(experiment: Experiment, index: int, path: str) -> Experiment:
    """The experiment with a file's method in place of the one at `index`, or after the last."""
    return _showing_all_runs(with_method(experiment, index, path))


def with_methods(experiment: Experiment, methods: tuple[MethodEntry, ...]) -> Experiment:
    """The experiment with these methods in place of all its own."""
    if methods == experiment.methods:
        return experiment
    return _showing_all_runs(replace(experiment, methods=methods))


def without_method(experiment: Experiment, index: int) -> Experiment:
    """The experiment without the method at `index`."""
    specs = [entry.spec for i, entry in enumerate(experiment.methods) if i != index]
    if not specs:
        raise LabError("an experiment needs a method; add another before you remove this one")
    return _showing_all_runs(replace(experiment, methods=numbered(specs)))


def index_of_run(experiment: Experiment, key: str) -> int:
    """Where the method whose run has this key stands in the experiment."""
    keys = [entry.key for entry in experiment.methods]
    check_choice("run", key, keys)
    return keys.index(key)


def with_coefficients(experiment: Experiment, key: str, step: float, momentum: float) -> Experiment:
    """The experiment with this step and momentum for one method, as far as it takes them."""
    index = index_of_run(experiment, key)
    spec = experiment.methods[index].spec
    name, _ = split_spec(spec)
    if name not in _SET_BY_COEFFICIENTS:
        raise LabError(f"{name} has no fixed step and momentum to set")
    for option, value in (("step", step), ("momentum", momentum)):
        if option in options(METHODS[name]):
            spec = with_option(spec, option, format_value(float(value)))
    return with_method(experiment, index, spec)


def optimally_tuned(experiment: Experiment, index: int) -> Experiment:
    """The experiment with one method back at its defaults, which are the theory's best."""
    if is_code_file(experiment.methods[index].spec):
        raise LabError("your own method is tuned in its file")
    name, settings = split_spec(experiment.methods[index].spec)
    tunable = [key for key, option in options(METHODS[name]).items() if option.default is None]
    if not tunable:
        raise LabError(f"{name} has no tuning that theory calls best")
    kept = {key: value for key, value in settings.items() if key not in tunable}
    return with_method(experiment, index, join_spec(name, kept))


def _showing_all_runs(experiment: Experiment) -> Experiment:
    """The experiment with every chart showing all runs, as needed once they are renumbered."""
    charts = (
        with_option(with_option(spec, "of", None), "bound", None) for spec in experiment.charts
    )
    return replace(experiment, charts=tuple(dict.fromkeys(charts)))
