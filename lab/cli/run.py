"""The command `run`, and the experiment that it shares with `sandbox`."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from lab.charts.export.saving import destination, save
from lab.charts.scene import Scene
from lab.cli.output import print_lines, progress_line, warn
from lab.cli.report import chart_report, panels_with_progress, table_report
from lab.course.setups import FIRST_SETUP
from lab.errors import LabError
from lab.experiment.default_methods import (
    BATCH_METHODS,
    SELF_TUNING_METHOD,
    USUAL_METHODS,
    default_methods,
)
from lab.experiment.experiment import Experiment, MethodEntry, numbered
from lab.experiment.export import as_csv, as_json
from lab.experiment.outcome import Outcome
from lab.experiment.own_code import is_code_file
from lab.experiment.problem_source import ProblemSource, is_file
from lab.experiment.watching import watched_by
from lab.expressions.functions import SERIES
from lab.learner_code.own_files import OwnFiles
from lab.text.ascii import for_terminal
from lab.text.spans import printable


def run_command(options: Namespace) -> None:
    """Run the experiment of the flags, save it if asked to, and print it."""
    with closing_own_code() as own_code:
        _run_and_print(experiment_from(options, own_code), options)


@contextmanager
def closing_own_code() -> Iterator[OwnFiles]:
    """The means to run the user's files. What they printed goes to standard error at the end."""
    own_code = OwnFiles()
    try:
        yield own_code
    finally:
        own_code.close()
        for name, output in own_code.printed().items():
            text = f"{name} printed:\n{output.rstrip()}".replace("\r\n", "\n").expandtabs()
            print(for_terminal(printable(text)), file=sys.stderr)


def _run_and_print(experiment: Experiment, options: Namespace) -> None:
    path = None if options.save is None else _path_to_write(options.save, options.force)
    outcome = run_with_progress(experiment)
    scene = Scene(outcome)
    needs_charts = path or options.format == "chart"
    panels = panels_with_progress(experiment.charts, scene) if needs_charts else []
    if path:
        with progress_line() as show_progress, watched_by(show_progress):
            save(path, scene, panels, outcome.last)
    if options.format == "chart":
        print_lines(chart_report(scene, panels))
    elif options.format == "table":
        print_lines(table_report(outcome))
    elif options.format == "json":
        sys.stdout.write(as_json(outcome))
    else:
        for note in outcome.problem.notes:
            warn(note)
        sys.stdout.write(as_csv(outcome))
    sys.stdout.flush()
    outcome.require_every_run()  # Only now, so that the others' results are not lost.


def experiment_from(options: Namespace, own_code: OwnFiles) -> Experiment:
    """The experiment that the flags describe. To name a Python file there is to ask to run it."""
    own_code.allow(filter(is_code_file, [options.problem, *(options.method or ())]))
    problem = options.problem
    if problem is not None and options.eigenvalues is not None:
        raise LabError("give --problem or --eigenvalues, not both")
    if options.function is not None and (problem, options.eigenvalues) != (None, None):
        raise LabError("--function is the problem; leave out --problem and --eigenvalues")
    if problem is None and options.eigenvalues is None and options.function is None:
        problem = FIRST_SETUP.source.problem
    file = problem if problem is not None and is_file(problem) else None
    source = ProblemSource(
        problem=None if file else problem,
        file=file,
        eigenvalues=options.eigenvalues,
        function=options.function,
        start=options.start,
        rhs=options.rhs,
        target=options.target,
        loss=options.loss,
        ridge=options.ridge,
        raw=options.raw,
        precondition=None if options.precondition == "none" else options.precondition,
    )
    default_steps = "10000" if options.tol else "100"
    return Experiment(
        source=source,
        methods=_methods(options, source, own_code),
        steps=default_steps if options.steps is None else options.steps,
        tol=options.tol,
        gtol=options.gtol,
        precision=options.precision,
        noise=options.noise,
        batch=options.batch,
        seed=options.seed,
        charts=tuple(options.chart or ["convergence"]),
        own_code=own_code,
    )


def _methods(
    options: Namespace, source: ProblemSource, own_code: OwnFiles
) -> tuple[MethodEntry, ...]:
    """The methods asked for, or else some that suit. A step that the lab chose is in the label."""
    if options.method:
        return numbered(options.method)
    if options.batch is not None:
        return tuple(replace(entry, label=entry.spec) for entry in BATCH_METHODS)
    if source.file and not is_code_file(source.file):
        return USUAL_METHODS
    try:
        problem = source.build(SERIES, own_code=own_code)
    except LabError:  # The run reports it. This method suits whatever the problem is once mended.
        return numbered([SELF_TUNING_METHOD])
    methods = default_methods(problem)
    if methods == USUAL_METHODS:
        return methods
    return tuple(replace(entry, label=entry.spec) for entry in methods)


def _path_to_write(name: str, force: bool) -> Path:
    """Where to save, once it is agreed that anything there may go."""
    path = destination(name)
    if os.path.lexists(path) and not force:
        if not (sys.stdin and sys.stdin.isatty()):
            raise LabError(f"{name!r} exists; choose another name, or overwrite it with --force")
        print(
            f"{printable(name)} exists. Overwrite it? [y/N] ", end="", file=sys.stderr, flush=True
        )
        if sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise LabError(f"{name!r} was kept, and nothing was run")
    return path


def run_with_progress(experiment: Experiment) -> Outcome:
    """Run an experiment. After half a second a terminal is shown how far it has got."""
    with progress_line() as show_progress:
        return experiment.run(watch=show_progress)
