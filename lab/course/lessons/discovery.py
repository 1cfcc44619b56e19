"""Finding lesson files."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from lab.course.lessons.lesson import Lesson
from lab.course.lessons.lesson_parser import read_lesson, read_lesson_lazily
from lab.errors import LabError, unknown

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel carries the lessons inside the package; a checkout has them beside it.
BUILT_IN = _PACKAGE / "lessons" if (_PACKAGE / "lessons").is_dir() else _PACKAGE.parent / "lessons"


def lesson_files(folder: Path, *, may_be_empty: bool = False) -> list[Path]:
    """The lessons in a folder. A single file stands for itself."""
    if folder.is_file():
        return [folder]
    if not folder.is_dir():
        raise LabError(f"there is no folder {str(folder)!r}")
    paths = sorted(folder.glob("[!.]*.md"))
    paths = [path for path in paths if path.stem.lower() != "readme"]
    for path in paths:
        if path.is_symlink() and not path.resolve().is_relative_to(folder.resolve()):
            raise LabError(f"{path} is a link to a file outside its folder; copy the file in")
    if not paths and not may_be_empty:
        raise LabError(f"{str(folder)!r} holds no lesson: a lesson is a file that ends in .md")
    return paths


class Course(Sequence[Lesson]):
    """The built-in lessons and those in a lecturer's own folder, in order.

    The lecturer's are parsed whole at once, so that their mistakes show before the app starts. A
    built-in one is read when it is asked for by name, or when the order is needed. A lecturer's
    lesson replaces the built-in one of its name.
    """

    def __init__(self, own: Path | None = None) -> None:
        self._unread = {path.stem: path for path in lesson_files(BUILT_IN)}
        self._read: dict[str, Lesson] = {}
        self.names = list(self._unread)
        """In the order of their files, the built-in ones first."""
        # A folder may hold only problem files, for a workshop.
        for path in lesson_files(own, may_be_empty=True) if own else []:
            if self._unread.pop(path.stem, None) is None:
                self.names.append(path.stem)
            self._read[path.stem] = read_lesson(path)

    def get(self, name: str) -> Lesson | None:
        """The lesson of this name, if there is one. This reads no other."""
        if name in self._unread:
            self._read[name] = read_lesson_lazily(self._unread[name])
            del self._unread[name]
        return self._read.get(name)

    @cached_property
    def _in_order(self) -> list[Lesson]:
        return sorted(filter(None, map(self.get, self.names)), key=lambda lesson: lesson.order)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, index: Any) -> Any:
        return self._in_order[index]


def load_course(own: Path | None = None) -> list[Lesson]:
    """The lessons of `Course`, all read now."""
    return list(Course(own))


def with_own_lessons(built_in: Iterable[Lesson], own: Iterable[Lesson]) -> list[Lesson]:
    """The course that `Course` would make of lessons that have been read already."""
    lessons = [*built_in, *sorted(own, key=lambda lesson: lesson.path)]
    by_name = {lesson.name: lesson for lesson in lessons}
    return sorted(by_name.values(), key=lambda lesson: lesson.order)


def lesson_named(course: Sequence[Lesson], name: str) -> Lesson | None:
    """The lesson of this name, if there is one."""
    if isinstance(course, Course):
        return course.get(name)
    return next((lesson for lesson in course if lesson.name == name), None)


def find_lesson(course: Sequence[Lesson], name: str) -> Lesson:
    """The lesson of this name."""
    if lesson := lesson_named(course, name):
        return lesson
    raise unknown("lesson", name, [lesson.name for lesson in course])
