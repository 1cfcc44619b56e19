"""Inside a seat's process: take over the pty, give up what is not needed, and run the app."""

import faulthandler
import os
import resource
import socket
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from lab.course.lessons.discovery import load_course
from lab.course.lessons.lesson import Lesson
from lab.course.progress.learner_progress import Progress
from lab.experiment.limits import Limits
from lab.experiment.own_code import is_code_file
from lab.tui.classroom.seat_app import SeatApp
from lab.tui.policy import Policy
from lab.workshop import limits
from lab.workshop.auth.accounts import learner_of
from lab.workshop.seats.gateway_link import GatewayLink
from lab.workshop.seats.protocol import FINISHED, SeatAssignment
from lab.workshop.seats.terminal_signals import receive_signals_of

EXPERIMENT_LIMITS = Limits(limits.DIMENSION, limits.STEPS, limits.METHODS, limits.WORST_CASE_STEPS)
PROBLEM_SUFFIXES = {".mtx", ".mm", ".csv", ".tsv", ".xlsx", ".npy", ".npz", ".libsvm", ".svm"}
PROBLEM_SUFFIXES |= {".mat", ".arff", ".rua"}


class SeatConfiguration(NamedTuple):
    """What all seats have in common."""

    course: list[Lesson]
    policy: Policy
    ascii_only: bool

    @classmethod
    def load(cls, lessons: Path | None, ascii_only: bool) -> Self:
        course = load_course(lessons)
        return cls(course, Policy(EXPERIMENT_LIMITS, problem_files(lessons)), ascii_only)


def problem_files(folder: Path | None) -> tuple[Path, ...]:
    """List a folder's data files, without hidden ones or links that lead out of it."""
    if folder is None:
        return ()
    return tuple(
        path
        for path in sorted(folder.glob("[!.]*"))
        if PROBLEM_SUFFIXES.intersection(suffix.lower() for suffix in path.suffixes)
        and not is_code_file(path.name)
        and path.is_file()
        and path.resolve().parent == path.parent.resolve()
    )


def run_seat_process(configuration: SeatConfiguration, terminal: int, link: int) -> None:
    """Serve one learner on these descriptors, in a process that has just been forked."""
    _redirect_streams(terminal, link)
    _limit_resources()
    np.random.seed()  # Or all seats would draw the fork server's numbers.
    gateway = GatewayLink(socket.socket(fileno=link))
    assignment = gateway.read_assignment()
    if assignment:
        _run_app(configuration, assignment, gateway)


def _run_app(
    configuration: SeatConfiguration, assignment: SeatAssignment, gateway: GatewayLink
) -> None:
    os.environ.update(assignment.environment)
    SeatApp(
        configuration.course,
        Progress(assignment.history, gateway, learner_of(assignment.name)),
        policy=configuration.policy,
        ascii_only=configuration.ascii_only,
        name=assignment.name,
        code=assignment.code,
        confirm=gateway.report_code_noted if assignment.is_new else None,
        orders=gateway.lecturer_messages(),
        report_following=gateway.report_following,
        largest=(limits.COLUMNS, limits.ROWS),
    ).start()
    os.write(2, b"\n" + FINISHED + b"\n")


def _redirect_streams(terminal: int, link: int) -> None:
    """Make the pty this process's terminal, and the link its standard error."""
    os.dup2(link, 2)
    faulthandler.enable(2)
    os.dup2(terminal, 0)
    os.dup2(terminal, 1)
    receive_signals_of(terminal, child_closes=(link, 2))  # The link must close with this process.
    # Textual draws on sys.__stderr__. Whatever else writes to standard error reaches the log.
    open_text = partial(os.fdopen, encoding="utf-8", errors="replace", closefd=False)
    vars(sys).update(  # To a type checker these names are final.
        __stdin__=open_text(0, "r"),
        __stdout__=open_text(1, "w"),
        __stderr__=open_text(terminal, "w"),
    )
    sys.stdin = sys.__stdin__
    sys.stdout = sys.__stdout__


def _limit_resources() -> None:
    os.nice(15)  # The gateway carries all keys and saves, so it must outweigh a room of seats.
    for kind, limit in [(resource.RLIMIT_DATA, limits.MEMORY_BYTES), (resource.RLIMIT_CORE, 0)]:
        with suppress(ValueError):  # The limit is lower already, or the system has none.
            resource.setrlimit(kind, (limit, limit))
