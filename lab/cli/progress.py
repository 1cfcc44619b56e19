"""`progress`: sum up the work done on this machine, or write it to a file to hand in."""

import os
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from lab.cli.output import paragraph, print_lines, warn
from lab.course.lessons.discovery import load_course
from lab.course.marks import marks_in_words
from lab.course.progress import database
from lab.course.progress.events import Event, EventKind, count_with_noun
from lab.course.progress.hand_in import export_hand_in, parse_hand_in, read_hand_in
from lab.course.progress.learner_progress import Progress
from lab.course.progress.saver import Saver
from lab.course.progress.self_study import read_history
from lab.errors import LabError
from lab.whole_files import replace_file

_EXPORT_COMMAND = "python -m lab progress --export FILE --name LOGIN"


def progress_command(options: Namespace) -> None:
    """Print a summary, or with --export write the hand-in file."""
    if options.name is not None and options.export is None:
        raise LabError(f"--name says whose an export is, as in '{_EXPORT_COMMAND}'")
    history = read_history(database.progress_path(), warn)
    if options.export is None:
        _print_summary(Progress(history, Saver()), options.lessons)
    else:
        _export(history, options.export.expanduser(), options.name)


def _print_summary(progress: Progress, own_lessons: Path | None) -> None:
    started = {lesson for lesson, _ in [*progress.visits, *progress.attempted]}
    lines = []
    for lesson in load_course(own_lessons):
        if lesson.name in started:
            solved, total = lesson.score(progress.solved)
            marks = marks_in_words(lesson, progress)
            text = f"{lesson.name}: {solved} of {total} solved"
            lines += paragraph(f"{text} ({marks})" if marks else text)
    lines = lines or paragraph("No lesson is started yet. 'python -m lab' opens the course.")
    lines += [[], *paragraph(f"Your progress is kept in {database.progress_path()}", "muted")]
    lines += paragraph(f"To hand it in: {_EXPORT_COMMAND}", "muted")
    print_lines(lines)


def _export(history: list[Event], path: Path, given_name: str | None) -> None:
    name = _remembered_name() if given_name is None else given_name.strip()
    if not name.isprintable():
        raise LabError("--name must be your login in the class, with no control characters")
    content = export_hand_in(history, name)
    try:
        attempts = parse_hand_in(content).attempts
    except LabError as error:
        raise LabError(f"a class would refuse this export: {error}") from None
    _refuse_to_lose(path, {event.id for event in attempts})
    try:
        replace_file(Path(os.path.realpath(path)), content)
    except OSError as error:
        raise LabError(f"cannot write {path}: {database.reason_for(error)}") from None
    if given_name is not None:
        _remember_name(name)
    answers = count_with_noun(sum(event.kind == EventKind.ANSWER for event in attempts), "answer")
    whose = f" as the work of {name}" if name else ""
    print_lines(paragraph(f"Wrote {answers} to {path}{whose}."))
    if not attempts:
        warn(f"no exercise has been tried in {database.home()}; is LAB_HOME as when you worked?")
    if not name:
        warn("the file does not say whose it is; add --name with your login in the class")


def _refuse_to_lose(path: Path, exported_ids: set[str]) -> None:
    """Let only an earlier export be replaced, and only by one that has all of its work."""
    if not os.path.lexists(path):
        return
    try:
        earlier = read_hand_in(path)
    except LabError:
        raise LabError(f"{path} exists and is no earlier export; choose another name") from None
    if any(event.id not in exported_ids for event in earlier.attempts):
        raise LabError(f"{path} holds work that was done elsewhere; choose another name")


def _name_file() -> Path:
    return database.home() / "hand-in-name"


def _remembered_name() -> str:
    with suppress(OSError, ValueError):
        return _name_file().read_text("utf-8").strip()
    return ""


def _remember_name(name: str) -> None:
    with suppress(OSError):  # The next export then says that it has no name.
        _name_file().parent.mkdir(parents=True, exist_ok=True)
        _name_file().write_text(name + "\n", "utf-8")
