"""A process that loads the lab once and forks for each seat, so that the seats share its memory.

Its standard input is a socket, over which the gateway sends each seat's pty and link, and each
update of the course. On its standard output it gives one line of JSON: "ready", or an error.
"""

import json
import os
import signal
import socket
import sys
import traceback
from contextlib import suppress

from lab.errors import LabError
from lab.tui.classroom.rehearsal import rehearse
from lab.tui.classroom.seat_guards import check_seat_guards
from lab.workshop.json_lines import json_line
from lab.workshop.seats import shared_memory
from lab.workshop.seats.course_update import CourseUpdate
from lab.workshop.seats.fork_client import UPDATE
from lab.workshop.seats.seat_course import SeatCourse
from lab.workshop.seats.seat_process import SeatConfiguration, run_seat_process


def main() -> None:
    ascii_only, preloads = json.loads(sys.argv[1])
    try:
        check_seat_guards()
        configuration = SeatConfiguration(SeatCourse(), ascii_only)
        _pages_of(configuration.course)  # Before a lecturer's copy hides any built-in lesson.
    except LabError as error:
        print(json.dumps({"error": str(error)}))
        return
    if preloads:
        shared_memory.import_all_that_a_seat_may()
        rehearse(configuration.course.lessons)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)  # Under nohup the seats would ignore it too.
    print(json.dumps({"ready": True}), flush=True)
    os.dup2(2, 1)  # The gateway reads until the pipe is closed.
    with suppress(ConnectionError), socket.socket(fileno=os.dup(0)) as gateway:
        _fork_on_request(gateway, configuration)
    with suppress(ChildProcessError):
        os.wait()  # With SIGCHLD ignored, this waits for them all.


def _fork_on_request(gateway: socket.socket, configuration: SeatConfiguration) -> None:
    """Reply to each request, after updating the course, or starting a seat on a pty and a link."""
    while True:
        request, descriptors, _, _ = socket.recv_fds(gateway, 1, 2)
        if not request:
            return
        if request == UPDATE:
            _update_course(gateway, configuration.course)
            continue
        if descriptors and _try_fork() == 0:
            try:
                gateway.close()
                run_seat_process(configuration, *descriptors)
            except BaseException:
                traceback.print_exc()
            finally:
                os._exit(0)
        for descriptor in descriptors:
            os.close(descriptor)
        gateway.sendall(b"!")


def _update_course(gateway: socket.socket, course: SeatCourse) -> None:
    """Read an update and apply it. The gateway always sends one before the first seat."""
    with gateway.makefile("rb") as lines:
        line = lines.readline()
    if not line.endswith(b"\n"):
        raise ConnectionError("the gateway has gone")
    course.apply(CourseUpdate(*json.loads(line)))
    pages = _pages_of(course)
    shared_memory.freeze()
    gateway.sendall(json_line(pages))


def _pages_of(course: SeatCourse) -> list[tuple[str, str, bool]]:
    """Each page's place, and whether it has an exercise. This parses them once for all seats."""
    return [
        (lesson.name, page.id, page.exercise is not None)
        for lesson in course.lessons
        for page in lesson.pages
    ]


def _try_fork() -> int | None:
    """Return what `os.fork` does, or None if it fails."""
    try:
        return os.fork()
    except OSError as error:  # The learner gets an apology, and the others keep their seats.
        print(f"lab: cannot start a seat: {error.strerror}", file=sys.stderr)
        return None


if __name__ == "__main__":
    main()
