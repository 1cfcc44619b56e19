"""A lecturer's lessons and assignments, as they last were without a mistake."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from lab.course.assignments import Assignments
from lab.course.assignments_file import parse_assignments
from lab.course.lessons.discovery import BUILT_IN, lesson_files, load_course, with_own_lessons
from lab.course.lessons.lesson import Lesson
from lab.course.lessons.lesson_parser import read_lesson
from lab.errors import LabError
from lab.workshop.storage.options import ServerOptions
from lab.workshop.storage.served_course import ServedCourse
from lab.workshop.storage.watched_file import WatchedFile, last_good_copy

Trial = Callable[[Path, bytes, list[str]], object]
"""Opens the pages with these ids in a lesson's content, and raises LabError if one fails."""


class OwnLesson(NamedTuple):
    lesson: Lesson
    content: bytes


class WatchedCourse:
    """Each file stands by itself, so a mistake in one holds up no other.

    `folder` is the workshop's. A file with a mistake and no last good copy raises LabError here,
    and is a warning later. Only `keep_copies` writes anything.
    """

    def __init__(self, folder: Path, options: ServerOptions, trial: Trial | None = None) -> None:
        self._folder = folder
        self._lessons_folder = options.lessons
        self._trial = trial
        self._is_starting = True
        self._built_in_names = [path.stem for path in lesson_files(BUILT_IN)]
        self._refused: dict[Path, tuple[bytes, LabError]] = {}
        """So that a mistake is not found anew each second."""
        self._unreadable: dict[Path, str] = {}
        """What is wrong with the lessons' folder, and with new files in it."""
        self._removed: set[Path] = set()
        self._last_listing = self._listing()
        self._files = {path: self._watch_lesson(path) for path in self._last_listing}
        self._files |= {path: self._watch_lesson(path) for path in self._deleted_lessons()}
        self._assignments_file: WatchedFile[Assignments] | None = None
        if options.assignments:
            self._assignments_file = WatchedFile(
                "assignments file", options.assignments, self._parse_assignments, folder
            )
        self._drop_unless_offered(self._files.keys() - self._last_listing.keys())
        self._is_starting = False

    @property
    def assignments(self) -> Assignments | None:
        return self._assignments_file.content if self._assignments_file else None

    @property
    def own_lessons(self) -> dict[Path, OwnLesson]:
        return {path: file.content for path, file in self._files.items()}

    @property
    def lessons(self) -> list[Lesson]:
        """The whole course, whether it is offered or not."""
        return with_own_lessons(self._built_in, [own.lesson for own in self.own_lessons.values()])

    @property
    def warnings(self) -> list[str]:
        """What is wrong with the files, for as long as it is."""
        return [*self._unreadable.values(), *filter(None, (f.warning for f in self._all_files))]

    def poll(self) -> bool:
        """Look at the files once, and return whether the course has changed."""
        changes = [file.poll() for file in self._files.values()]
        changes.append(self._follow_folder())
        if self._assignments_file:  # Last, since it may name a lesson that has just come.
            changes.append(self._assignments_file.poll())
        return any(changes)

    def keep_copies(self) -> None:
        """Store the last good copies. The caller holds the workshop's lock."""
        for path in self._removed - self._files.keys():
            with suppress(OSError):  # Or it would stand in for a new lesson of that name.
                last_good_copy(self._folder, path).unlink()
        self._removed.clear()
        for file in self._all_files:
            file.keep_copy()

    @property
    def _all_files(self) -> list[WatchedFile[OwnLesson] | WatchedFile[Assignments]]:
        return [*self._files.values(), *filter(None, [self._assignments_file])]

    @cached_property
    def _built_in(self) -> list[Lesson]:
        return load_course()

    def _listing(self) -> dict[Path, tuple[int, int] | None]:
        """Each lesson's file, with what tells whether it is still being written."""
        if self._lessons_folder is None:
            return {}
        paths = lesson_files(self._lessons_folder, may_be_empty=True)
        return {path: _size_and_time(path) for path in paths}

    def _follow_folder(self) -> bool:
        """Add and remove lessons, once two looks in a row agree. Returns whether any were."""
        try:
            listing = self._listing()
        except (LabError, OSError) as error:
            self._unreadable = {Path(): f"The lessons stay as they were: {error}."}
            return False
        previous, self._last_listing = self._last_listing, listing
        before = set(self._files)
        unreadable = {}
        for path in sorted(listing.keys() - before):
            try:
                if path in previous and previous[path] == listing[path]:
                    self._files[path] = self._watch_lesson(path)
            except LabError as error:
                unreadable[path] = f"A new lesson is left out: {error}"
        self._unreadable = unreadable
        self._drop_unless_offered(before - listing.keys() - previous.keys())
        return before != self._files.keys()

    def _deleted_lessons(self) -> set[Path]:
        """The files that were last served and have gone since, and of which there is a copy."""
        if self._lessons_folder is None:
            return set()
        names = {lesson for lesson, _ in ServedCourse.read(self._folder).exercises}
        paths = {self._lessons_folder / f"{name}.md" for name in names} - self._files.keys()
        return {path for path in paths if last_good_copy(self._folder, path).exists()}

    def _drop_unless_offered(self, deleted: set[Path]) -> None:
        """Let deleted files go, but not if the assignments would then name a missing lesson."""
        for path in deleted:
            is_offered = self.assignments is not None and self.assignments.of(path.stem)
            if path.stem in self._built_in_names or not is_offered:
                del self._files[path]
                self._removed.add(path)

    def _watch_lesson(self, path: Path) -> WatchedFile[OwnLesson]:
        try:
            return WatchedFile("lesson", path, lambda data: self._parse(path, data), self._folder)
        except LabError as error:
            raise self._refused.get(path, (b"", error))[1].with_traceback(None) from None

    def _parse(self, path: Path, content: bytes) -> OwnLesson:
        if path not in self._refused or self._refused[path][0] != content:
            try:
                lesson = read_lesson(path, content)
                self._try_changed_pages(lesson, content)
                return OwnLesson(lesson, content)
            except LabError as error:
                self._refused[path] = (content, error)
        raise LabError(str(self._refused[path][1]).replace(f"{path}:", "line ", 1))

    def _try_changed_pages(self, lesson: Lesson, content: bytes) -> None:
        """Try what the class has not had yet. A first start only parses, and so stays quick."""
        copy = last_good_copy(self._folder, lesson.path)
        if self._trial is None or (self._is_starting and not copy.exists()):
            return
        known = set()
        for path in (copy, BUILT_IN / lesson.path.name):
            with suppress(LabError):
                known |= {page.source for page in read_lesson(path).pages}
        if changed := [page.id for page in lesson.pages if page.source not in known]:
            self._trial(lesson.path, content, changed)

    def _parse_assignments(self, content: bytes) -> Assignments:
        names = [*self._built_in_names, *(path.stem for path in self._files)]
        return parse_assignments(content, dict.fromkeys(names))


def _size_and_time(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
