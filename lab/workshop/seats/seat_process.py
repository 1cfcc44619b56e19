"""Inside a seat's process: take over the pty, give up what is not needed, and run the app."""

import faulthandler
import os
import resource
import socket
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lab.course.progress.learner_progress import Progress
from lab.tui.classroom.seat_app import SeatApp
from lab.workshop import limits
from lab.workshop.auth.accounts import learner_of
from lab.workshop.seats.course_update import CourseUpdate
from lab.workshop.seats.gateway_link import GatewayLink
from lab.workshop.seats.protocol import FINISHED
from lab.workshop.seats.seat_course import SeatCourse
from lab.workshop.seats.terminal_signals import receive_signals_of


class SeatConfiguration(NamedTuple):
    """What all seats have in common."""

    course: SeatCourse
    ascii_only: bool


def run_seat_process(configuration: SeatConfiguration, terminal: int, link: int) -> None:
    """Serve one learner on these descriptors, in a process that has just been forked."""
    _redirect_streams(terminal, link)
    _limit_resources()
    np.random.seed()  # Or all seats would draw the fork server's numbers.
    gateway = GatewayLink(socket.socket(fileno=link))
    if app := _assigned_app(configuration, gateway):
        app.start()
        os.write(2, b"\n" + FINISHED + b"\n")


def _assigned_app(configuration: SeatConfiguration, gateway: GatewayLink) -> SeatApp | None:
    """Make the app that the gateway asks for. The history's memory is free again on return."""
    assignment = gateway.read_assignment()
    if not assignment:
        return None
    os.environ.update(assignment.environment)
    return SeatApp(
        configuration.course.lessons,
        Progress(assignment.history, gateway, learner_of(assignment.name)),
        policy=configuration.course.policy,
        ascii_only=configuration.ascii_only,
        name=assignment.name,
        code=assignment.code,
        confirm=gateway.report_code_noted if assignment.is_new else None,
        orders=_orders(gateway, configuration.course),
        report_following=gateway.report_following,
        report_started=gateway.report_started,
        largest=(limits.COLUMNS, limits.ROWS),
    )


def _orders(gateway: GatewayLink, course: SeatCourse) -> Iterator[dict[str, Any]]:
    """The lecturer's messages. An update of the course is parsed here, off the event loop."""
    for message in gateway.lecturer_messages():
        if "course" in message:
            course.apply(CourseUpdate(*message["course"]))
            yield {"course": course.lessons, "policy": course.policy}
        else:
            yield message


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
