"""A set-up: an experiment with no knobs left in it, to carry along, to save, or to type."""

import json
import shlex
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from lab.charts.catalogue import CHARTS
from lab.errors import LabError
from lab.experiment.default_methods import USUAL_METHODS
from lab.experiment.experiment import Experiment, numbered
from lab.experiment.outcome import Outcome
from lab.experiment.problem_source import ProblemSource
from lab.experiment.spec import read_spec

FORMAT = 1
FIRST_SETUP = Experiment(ProblemSource("geometric"), USUAL_METHODS)
_RUN_OPTIONS = ("steps", "tol", "gtol", "precision", "noise")
_LATER_OPTIONS = ("batch", "seed")  # A set-up from an earlier version has none of these.
# These suit one page's numbers or knobs, and would mislead once the set-up changes.
_PAGE_ONLY = {"low", "high", "level", "title", "right", "knobs", "at"}
_Arguments = tuple[tuple[str, Any], ...]


def setup_of(experiment: Experiment, outcome: Outcome, *, from_page: bool = False) -> Experiment:
    """The experiment with every knob and expression replaced by its present value.

    Charts that come `from_page` lose the options that were chosen for that page alone.
    """
    specs = {labelled.key: labelled.spec for labelled in outcome.labelled_runs}
    specs |= {method.key: method.spec for method in outcome.refused}
    methods = numbered(specs[entry.key] for entry in experiment.methods)
    keys = {old.key: new.key for old, new in zip(experiment.methods, methods, strict=True)}
    scope, charts = outcome.scope(outcome.last), []
    for spec in experiment.charts:
        parsed = read_spec("chart", spec, CHARTS, scope)
        arguments = tuple(
            (key, _with_new_keys(value, keys))
            for key, value in parsed.arguments
            if not (from_page and key in _PAGE_ONLY)
        )
        arguments = _sweeping_options(arguments, experiment)
        charts.append(str(replace(parsed, arguments=arguments)))
    return replace(
        experiment.resolved(outcome), methods=methods, charts=tuple(dict.fromkeys(charts)), knobs=()
    )


def _sweeping_options(arguments: _Arguments, experiment: Experiment) -> _Arguments:
    """A chart's arguments, with each knob that it sweeps replaced by the option that it sets."""
    from lab.experiment.parameters import option_set_by

    knobs = experiment.defaults
    over = [
        option_set_by(name, experiment) if name in knobs else name
        for name in dict(arguments).get("over", ())
    ]
    if None in over:  # The sweep falls back on its usual option and range.
        return tuple(pair for pair in arguments if pair[0] in ("of", "measure"))
    return tuple((key, tuple(over) if key == "over" else value) for key, value in arguments)


def _with_new_keys(value: object, keys: Mapping[str, str]) -> object:
    """A chart's option, with the runs that it lists under their new keys."""
    return tuple(keys.get(item, item) for item in value) if isinstance(value, tuple) else value


def command_line(setup: Experiment) -> str:
    """The command that prints this set-up's results."""
    given = {
        "problem" if key == "file" else key: value
        for key, value in asdict(setup.source).items()
        if value is not None
    }
    words = [(key, value) for key, value in given.items() if key != "raw"]
    words += [("method", entry.spec) for entry in setup.methods]
    # The default of --steps depends on --tol, so it is always spelled out.
    words += [
        (key, value)
        for key in (*_RUN_OPTIONS, *_LATER_OPTIONS)
        if (value := getattr(setup, key)) != getattr(Experiment, key) or key == "steps"
    ]
    if setup.charts != Experiment.charts:
        words += [("chart", spec) for spec in setup.charts]
    options = [
        f"--{key}{'=' if value.startswith('-') else ' '}{shlex.quote(value)}"
        for key, value in words
    ]
    if given.get("raw") == "true":
        options.append("--raw")
    return " ".join(["python -m lab run", *options])


def to_json(setup: Experiment) -> str:
    """A set-up as it is saved."""
    source = asdict(setup.source)
    for key in ("precondition", "function"):
        if source[key] is None:  # So that versions without it still open the set-up.
            del source[key]
    return json.dumps(
        {
            "format": FORMAT,
            "source": source,
            "methods": [entry.spec for entry in setup.methods],
            "charts": setup.charts,
            **{key: getattr(setup, key) for key in (*_RUN_OPTIONS, *_LATER_OPTIONS)},
        }
    )


def from_json(text: str) -> Experiment:
    """The set-up that `to_json` saved."""
    try:
        data: dict[str, Any] = json.loads(text)
        if data["format"] == FORMAT:
            return _from_fields(data)
        is_newer = data["format"] > FORMAT
    except (ValueError, KeyError, TypeError, RecursionError):
        is_newer = False
    if is_newer:
        raise LabError("this set-up was saved by a newer version of the lab")
    raise LabError("this set-up is damaged, and cannot be opened")


def _from_fields(data: dict[str, Any]) -> Experiment:
    """Raises KeyError or TypeError if a field is missing, or holds anything but text."""
    options = {key: data[key] for key in _RUN_OPTIONS}
    options |= {key: data[key] for key in _LATER_OPTIONS if key in data}
    source, methods, charts = ProblemSource(**data["source"]), data["methods"], data["charts"]
    if not (isinstance(methods, list) and methods and isinstance(charts, list)):
        raise TypeError("the methods and the charts are lists")
    texts = [*methods, *charts, *(value for value in data["source"].values() if value is not None)]
    texts += [value for key, value in options.items() if value != getattr(Experiment, key)]
    if not all(isinstance(text, str) for text in texts):
        raise TypeError("every value is text")
    return Experiment(source, numbered(methods), charts=tuple(charts), **options)
