"""The commands that open the app."""

import os
from argparse import Namespace
from pathlib import Path
from typing import Any

from lab.algorithms.catalogue import METHODS
from lab.charts.catalogue import CHARTS
from lab.cli.chores import chores_after_start
from lab.cli.output import has_terminal, warn
from lab.course.lessons.discovery import Course, find_lesson
from lab.course.progress.database import progress_path
from lab.course.progress.self_study import close_progress, open_progress
from lab.course.setups import setup_of
from lab.errors import LabError, check_choice
from lab.experiment.experiment import Experiment
from lab.experiment.own_code import is_code_file
from lab.experiment.spec import split_spec


def open_course(options: Namespace) -> None:
    _run_app(options, Course(options.lessons))


def open_lesson(options: Namespace) -> None:
    lessons = Course(options.lessons)
    chosen = find_lesson(lessons, options.name)
    page = options.page
    if page is not None and not 1 <= page <= len(chosen.pages):
        raise LabError(f"{chosen.name} has pages 1 to {len(chosen.pages)}, and no page {page}")
    _run_app(options, lessons, lesson=chosen, page=None if page is None else page - 1)


def open_sandbox(options: Namespace) -> None:
    from lab.cli.run import closing_own_code, experiment_from

    with closing_own_code() as own_code:
        setup = _tried_setup(experiment_from(options, own_code))
        _run_app(options, Course(options.lessons), setup=setup)


def _tried_setup(experiment: Experiment) -> Experiment:
    """Run once out here, so that a bad option is a message and an exit status.

    A fault in the user's own code is left for the sandbox, which shows it until it is mended.
    """
    from lab.cli.run import run_with_progress

    try:
        return setup_of(experiment, run_with_progress(experiment))
    except LabError as error:
        files = (Path(os.path.expanduser(name)) for name in experiment.code_files)
        if not any(str(error).startswith(f"{it.name}:") and it.is_file() for it in files):
            raise
    # The values of options may need the problem, but the names can be checked without it.
    for entry in experiment.methods:
        if not is_code_file(entry.spec):
            check_choice("method", split_spec(entry.spec)[0], METHODS)
    for spec in experiment.charts:
        check_choice("chart", split_spec(spec)[0], CHARTS)
    return experiment


def _run_app(options: Namespace, lessons: Course, **where: Any) -> None:
    """Run the app until the learner quits. `where` says what it opens on."""
    if not has_terminal():
        raise LabError("the course needs a terminal; without one, try 'python -m lab run'")
    from lab.tui.app import LabApp

    progress = open_progress(progress_path())
    app = LabApp(lessons, progress, ascii_only=options.ascii, **where)
    app.chores = chores_after_start(lessons)
    try:
        app.start()
    finally:
        warn(app.code_drafts.close())
        warn(close_progress(progress))
