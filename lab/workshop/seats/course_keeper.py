"""In the gateway: follows the lecturer's lessons and assignments, and passes each change on."""

import asyncio
import logging
import subprocess
import sys
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from lab.course.assignments import Assignments
from lab.course.assignments_dates import full_date
from lab.course.progress.database import reason_for
from lab.course.progress.events import Place
from lab.errors import LabError
from lab.workshop import limits
from lab.workshop.seats.course_update import CourseUpdate, assignments_as_json
from lab.workshop.seats.fork_client import ForkClient, seat_environment
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.served_course import ServedCourse
from lab.workshop.storage.watched_file import polling, tell_lecturer

if TYPE_CHECKING:
    from lab.workshop.storage.watched_course import WatchedCourse

log = logging.getLogger(__name__)

PROBLEM_SUFFIXES = {".mtx", ".mm", ".csv", ".tsv", ".xlsx", ".npy", ".npz", ".libsvm", ".svm"}
PROBLEM_SUFFIXES |= {".mat", ".arff", ".rua"}


class CourseKeeper:
    """It reads the files at once, and raises LabError if there is nothing to serve."""

    def __init__(self, folder: Path, options: ServerOptions, fork_client: ForkClient) -> None:
        self.warnings: list[str] = []
        self.assignments: Assignments | None = None
        """Those that the seats have."""
        self._folder = folder
        self._lessons_folder = options.lessons
        self._roster = options.roster
        self._fork_client = fork_client
        self._sent_lessons: dict[Path, bytes] = {}
        self._sent_data_files: tuple[Path, ...] = ()
        self._is_behind = False
        """The files have changed, and the fork server has yet to take that in."""
        self._news: list[str] = []
        self._files: WatchedCourse | None = None
        if options.lessons or options.assignments:
            # A plain workshop's gateway does without the lessons' parser, and so without NumPy.
            from lab.workshop.storage import watched_course

            self._files = watched_course.WatchedCourse(folder, options, _try_pages)

    @asynccontextmanager
    async def following(self, tell_seats: Callable[[object], object]) -> AsyncIterator[None]:
        """Give the fork server the course, and meanwhile send it and the seats each change."""
        if self._files is None:
            self._note_served_course()
            yield
            return
        await self._update_fork_server(self._files, is_first=True)
        self._log_warnings(self._files.warnings)
        self._keep_records(self._files)
        async with polling("course", partial(self._pass_on_changes, self._files, tell_seats)):
            yield

    def print_news(self) -> None:
        """Tell the lecturer what has changed, and how the schedule was understood."""
        if self._news:
            tell_lecturer("\n".join(self._news))
            self._news = []

    def check_is_open(self, place: Place) -> None:
        """Raise LabError with the reason why no seat can open a page, if none can."""
        lesson = place[0]
        if place not in self._fork_client.pages:
            raise LabError(
                "the server does not have that page yet; it takes up a lesson in its --lessons"
                " folder within seconds, unless that has a mistake"
            )
        if self.assignments is None:
            return
        assignment = self.assignments.of(lesson)
        if assignment is None:
            raise LabError(f"the assignments file does not offer {lesson!r}")
        if assignment.opens and not assignment.is_open(time.time()):
            raise LabError(f"{lesson!r} opens only on {full_date(assignment.opens)}")

    async def _pass_on_changes(
        self, files: "WatchedCourse", tell_seats: Callable[[object], object]
    ) -> None:
        self._is_behind |= await asyncio.to_thread(files.poll)
        self._log_warnings(files.warnings)
        data_files, _ = await asyncio.to_thread(self._sort_data_files)
        if self._is_behind or data_files != self._sent_data_files:
            # A seat that is not there to be told has yet to be forked.
            tell_seats({"course": await self._update_fork_server(files)})
            self._is_behind = False
            await asyncio.to_thread(self._keep_records, files)
            self.print_news()

    async def _update_fork_server(
        self, files: "WatchedCourse", *, is_first: bool = False
    ) -> CourseUpdate:
        """Send what has changed since the last time, note it as news, and return it."""
        from lab.course.lessons.replacement import replacement_notice
        from lab.course.schedule import schedule_lines

        own = files.own_lessons
        changed = [path for path in own if own[path].content != self._sent_lessons.get(path)]
        gone = sorted(self._sent_lessons.keys() - own.keys())
        data_files, kept_back = self._sort_data_files()
        contents = {str(path): own[path].content.decode("latin-1") for path in changed}
        update = CourseUpdate(
            {**dict.fromkeys(map(str, gone)), **contents},
            list(map(str, data_files)),
            assignments_as_json(files.assignments),
        )
        await self._fork_client.update(update)
        self._news += [f"{path} is no longer served." for path in gone]
        if is_first:
            self._news += [
                f"{path} seems to be about students, so the sandbox does not offer it."
                for path in kept_back
            ]
        for path in changed:
            notice = replacement_notice(own[path].lesson)
            if notice or not is_first:
                self._news.append(notice or f"{path} is served as it now stands.")
        if files.assignments and files.assignments != self.assignments:
            self._news += schedule_lines(files.assignments, time.time())
        self._sent_lessons = {path: lesson.content for path, lesson in own.items()}
        self._sent_data_files = data_files
        self.assignments = files.assignments
        return update

    def _sort_data_files(self) -> tuple[tuple[Path, ...], list[Path]]:
        """The data files to offer, and those that are about students and so are kept back."""
        from lab.course.lessons.discovery import BUILT_IN, lesson_files
        from lab.workshop.roster.student_tables import is_about_students

        paths = problem_files(self._lessons_folder)
        own_lessons = self._files.own_lessons if self._files else {}
        lessons = [path.stem for path in (*lesson_files(BUILT_IN), *own_lessons)]
        kept_back = [path for path in paths if is_about_students(path, self._roster, lessons)]
        return tuple(path for path in paths if path not in kept_back), kept_back

    def _keep_records(self, files: "WatchedCourse") -> None:
        files.keep_copies()
        self._note_served_course()

    def _note_served_course(self) -> None:
        try:
            ServedCourse(self._lessons_folder, self._fork_client.exercises).write(self._folder)
        except OSError as error:
            log.error("cannot write in %s: %s", self._folder, reason_for(error))

    def _log_warnings(self, warnings: list[str]) -> None:
        for warning in warnings:
            if warning not in self.warnings:
                log.error("%s", warning)
        if self.warnings and not warnings:
            log.error("the lessons and assignments are in order again")
        self.warnings = warnings


def problem_files(folder: Path | None) -> tuple[Path, ...]:
    """List a folder's data files, without hidden ones, programs, or links that lead out of it."""
    if folder is None:
        return ()
    return tuple(
        path
        for path in sorted(folder.glob("[!.]*"))
        if PROBLEM_SUFFIXES.intersection(suffix.lower() for suffix in path.suffixes)
        and path.suffix.lower() != ".py"
        and path.is_file()
        and path.resolve().parent == path.parent.resolve()
    )


def _try_pages(path: Path, content: bytes, page_ids: list[str]) -> None:
    """Open pages in a process of their own, so that their runs hold up nobody's keys."""
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-m", "lab.workshop.seats.lesson_trial", path, *page_ids],
            input=content,
            capture_output=True,
            cwd="/",
            env=seat_environment(),
            timeout=limits.LESSON_TRIAL_SECONDS,
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        raise LabError(
            f"{path}:1: its pages could not be tried; see what 'python -m lab check' says"
        ) from None
    if mistake := trial.stdout.decode(errors="replace").strip():
        raise LabError(mistake)
