"""The class's book. It is made when a student first asks, and kept until it is outdated."""

import asyncio
import logging
import sys
import time
from asyncio.subprocess import PIPE
from collections.abc import Callable
from contextlib import suppress

from lab.errors import LabError
from lab.text.spans import printable
from lab.workshop import limits
from lab.workshop.json_lines import json_line
from lab.workshop.seats.course_update import CourseUpdate, assignments_from_json
from lab.workshop.seats.fork_client import seat_environment

log = logging.getLogger(__name__)


class BookShelf:
    """Holds one book, and makes one at a time. `course` gives the course as the seats have it."""

    def __init__(self, course: Callable[[], CourseUpdate]) -> None:
        self._course = course
        self._edition: object = None
        """All that the book depends on."""
        self._making: asyncio.Task[bytes | None] | None = None

    def book(self) -> bytes | None:
        """Today's book, or None while it is being made. Raises LabError if there is none."""
        course, now = self._course(), time.time()
        assignments = assignments_from_json(course.assignments)
        if assignments is not None and not any(each.is_open(now) for each in assignments):
            raise LabError("No lesson has opened yet.")
        edition = (course, assignments.next_change(now) if assignments else None)
        if self._making and not self._making.done():
            return None
        if self._making is None or edition != self._edition:
            self._edition = edition
            self._making = asyncio.create_task(_make_book(course, now))
            return None
        if book := self._making.result():
            return book
        self._making = None
        raise LabError("The book could not be made. Please tell the lecturer.")

    async def close(self) -> None:
        if self._making:
            self._making.cancel()
            await asyncio.wait([self._making])


async def _make_book(course: CourseUpdate, at: float) -> bytes | None:
    """Return the book, or else log why there is none."""
    try:
        return await _run_book_process(json_line([course, at]))
    except TimeoutError:
        log.error("the book was not made within %d seconds", limits.BOOK_SECONDS)
    except (OSError, LabError) as error:
        log.error("the book could not be made: %s", printable(str(error)))
    return None


async def _run_book_process(order: bytes) -> bytes:
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "lab.workshop.web.book_process"),
        stdin=PIPE,
        stdout=PIPE,
        stderr=PIPE,
        cwd="/",
        env=seat_environment(),
        start_new_session=True,  # Out of reach of the lecturer's Ctrl+C.
    )
    try:
        book, errors = await asyncio.wait_for(process.communicate(order), limits.BOOK_SECONDS)
    finally:
        if process.returncode is None:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
    if process.returncode:
        lines = errors.decode(errors="replace").strip().splitlines()
        raise LabError(lines[-1] if lines else "its process was killed")
    return book
