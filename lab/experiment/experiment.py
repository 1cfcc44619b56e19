"""An experiment: what a lesson page, a figure, the sandbox and `run` all fill in."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from lab.algorithms import Method, Run, State
from lab.algorithms.catalogue import METHODS
from lab.algorithms.drafts import RUN_DRAFT, Draft
from lab.errors import LabError
from lab.experiment.cache import cached_run
from lab.experiment.knobs import Knob, Setting, Settings
from lab.experiment.limits import UNLIMITED, Limits
from lab.experiment.outcome import LabelledRun, Outcome, RefusedMethod
from lab.experiment.own_code import OwnCode, is_code_file, required
from lab.experiment.problem_source import ProblemSource
from lab.experiment.scope import problem_names
from lab.experiment.spec import (
    ParsedSpec,
    format_value,
    join_spec,
    read_spec,
    split_spec,
    whole_number,
)
from lab.experiment.watching import Watcher
from lab.expressions.evaluate import Scope, number
from lab.expressions.functions import SERIES
from lab.problems import Problem
from lab.problems.arithmetic import arithmetic_for

OUTCOME_DRAFT: Draft[Outcome] = Draft("outcome")
"""The runs as far as they have got. Those whose turn is still to come have their first step."""

PRECISIONS = ("float32", "float64", "30", "50", "100")


@dataclass(frozen=True)
class MethodEntry:
    """One method of an experiment. Expressions know its run by `key`."""

    key: str
    spec: str
    label: str | None = None


@dataclass(frozen=True)
class Experiment:
    """A problem, methods and charts, all as text that may refer to the knobs."""

    source: ProblemSource
    methods: tuple[MethodEntry, ...]
    steps: str = "100"
    tol: str | None = None
    gtol: str = "0"
    precision: str = "float64"
    noise: str = "0"
    charts: tuple[str, ...] = ("convergence",)
    knobs: tuple[Knob, ...] = ()
    batch: str | None = None
    seed: str = "0"
    own_code: OwnCode | None = field(default=None, compare=False, kw_only=True)
    """The means to run its Python files. It is there only if the user has asked for them."""

    @property
    def code_files(self) -> list[str]:
        """The Python files that its problem and its methods name."""
        texts = [self.source.file, *(entry.spec for entry in self.methods)]
        return [str(text) for text in dict.fromkeys(texts) if is_code_file(text)]

    @property
    def defaults(self) -> dict[str, Setting]:
        """Each knob's opening value."""
        return {knob.name: knob.value for knob in self.knobs}

    def run(
        self,
        settings: Settings | None = None,
        watch: Watcher | None = None,
        limits: Limits = UNLIMITED,
    ) -> Outcome:
        """Run every method. One that cannot run is set aside, unless none can."""
        values = {**self.defaults, **(settings or {})}
        problem = self.source.build({**SERIES, **values}, limits, self.own_code)
        scope = {**SERIES, **problem_names(problem), **values}
        options = self._run_options(scope)
        steps = options["steps"]
        limits.check("steps", steps)
        limits.check("methods", len(self.methods))
        scope.setdefault("T", steps)
        # All are checked before any is run.
        methods_and_specs = [self._read_method(entry.spec, scope) for entry in self.methods]
        parsed_specs = [parsed for _, parsed in methods_and_specs]
        results: list[LabelledRun | RefusedMethod] = []

        def attempt(index: int, run_with: Callable[..., Run]) -> LabelledRun | RefusedMethod:
            entry, (method, parsed) = self.methods[index], methods_and_specs[index]
            own = {key: value for key, value in parsed.arguments if key in ("precision", "batch")}
            label = entry.label or _label(method, parsed, parsed_specs)
            try:
                with self.own_code.running() if self.own_code else nullcontext():
                    run = run_with(method, problem, **options | own)
            except LabError as error:
                return RefusedMethod(entry.key, label, str(parsed), str(error))
            return LabelledRun(entry.key, label, str(parsed), run)

        def outcome_of(attempts: list[LabelledRun | RefusedMethod]) -> Outcome:
            runs = tuple(each for each in attempts if isinstance(each, LabelledRun))
            refused = tuple(each for each in attempts if isinstance(each, RefusedMethod))
            if not runs:
                raise LabError(refused[0].reason)
            return Outcome(problem, runs, steps, values, refused, limits, self)

        def draft() -> Outcome | None:
            run = RUN_DRAFT.take()
            if run is None or self.code_files:  # A file's process serves one run at a time.
                return None
            index = len(results)
            current = attempt(index, lambda *arguments, **options: run)
            later = [attempt(each, _first_step) for each in range(index + 1, len(self.methods))]
            outcome = outcome_of([*results, current, *later])
            begun = [it for it in later if isinstance(it, LabelledRun) and it.run.steps <= 1]
            return replace(outcome, unfinished=frozenset(it.key for it in (current, *begun)))

        def report(now: State) -> None:
            if watch:
                watch((len(results) + now.t / steps) / len(self.methods))

        with OUTCOME_DRAFT.offered(draft):
            for index in range(len(self.methods)):
                results.append(attempt(index, partial(cached_run, callback=report)))
        return outcome_of(results)

    def resolved(self, outcome: Outcome) -> "Experiment":
        """The experiment with its problem and run options as they came out, free of knobs."""
        options = self._run_options(outcome.scope(0))
        texts: dict[str, Any] = {key: format_value(value) for key, value in options.items()}
        return replace(self, source=self.source.resolved({**SERIES, **outcome.settings}), **texts)

    def _read_method(self, spec: str, scope: Scope) -> tuple[Method, ParsedSpec[Method]]:
        if not is_code_file(spec):
            return read_method(spec, scope)
        parsed = ParsedSpec(spec, partial(required(self.own_code, spec).method, spec), ())
        return parsed.constructor(), parsed

    def _run_options(self, scope: Scope) -> dict[str, Any]:
        """The keyword arguments of `algorithms.run`."""
        options: dict[str, Any] = {"precision": _precision(self.precision, scope)}
        for name, text, read in (
            ("steps", self.steps, whole_number),
            ("tol", self.tol, number),
            ("gtol", self.gtol, number),
            ("noise", self.noise, number),
            ("batch", self.batch, whole_number),
            ("seed", self.seed, whole_number),
        ):
            if text is not None:
                try:
                    options[name] = read(text, scope)
                except LabError as error:
                    raise LabError(f"{name} must be a number, not {text!r}: {error}") from None
        return options


def numbered(specs: Iterable[str]) -> tuple[MethodEntry, ...]:
    """Entries for these specs, with the keys run1, run2, …"""
    return tuple(MethodEntry(f"run{i}", spec) for i, spec in enumerate(specs, 1))


def read_method(spec: str, scope: Scope) -> tuple[Method, ParsedSpec[Method]]:
    """The method of a spec, and the spec with its values worked out.

    Any method's spec may also set `precision` and `batch`, for its own run.
    """
    if is_code_file(file := spec.partition(":")[0]):
        raise LabError(f"{file} is code: it takes no options, and runs only in run or the sandbox")
    name, settings = split_spec(spec)
    precision, batch = settings.pop("precision", None), settings.pop("batch", None)
    parsed = read_spec("method", join_spec(name, settings), METHODS, scope)
    own: list[tuple[str, Any]] = []
    if precision is not None:
        own.append(("precision", _precision(precision, scope)))
    if batch is not None:
        try:
            own.append(("batch", whole_number(batch, scope)))
        except LabError as error:
            raise LabError(f"{name}: cannot use batch={batch}: {error}") from None
    return parsed.build(), replace(parsed, arguments=(*parsed.arguments, *own))


class _Begun(Exception):
    """Ends a run, and carries its draft out."""


def _first_step(method: Method, problem: Problem, **options: Any) -> Run:
    """The beginning of a run, or all of it if that is at hand."""

    def stop(now: State) -> None:
        raise _Begun(RUN_DRAFT.take())

    try:
        return cached_run(method, problem, stop, **options)
    except _Begun as begun:
        run: Run = begun.args[0]
        return run


def _precision(text: str, scope: Scope) -> str:
    precision = format_value(scope.get(text, text)).removesuffix(".0")
    arithmetic_for(precision)
    return precision


def _label(
    method: Method, parsed: ParsedSpec[Method], parsed_specs: Iterable[ParsedSpec[Method]]
) -> str:
    """The method's title, with its options where it runs more than once."""
    twins = [other for other in parsed_specs if other.name == parsed.name]
    differences = [
        f"{key}={format_value(value)}"
        for key, value in parsed.arguments
        if any((key, value) not in twin.arguments for twin in twins)
    ]
    return f"{method.title} {','.join(differences)}".strip()
