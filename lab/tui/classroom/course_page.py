"""A page of the course, as the screens of a lecture name it."""

from typing import NamedTuple

from lab.course.lessons.lesson import Lesson, Page
from lab.course.progress.events import Place


class CoursePage(NamedTuple):
    """A page, by its lesson and its number in it, from 1."""

    lesson: Lesson
    number: int

    @property
    def page_index(self) -> int:
        return self.number - 1

    @property
    def page(self) -> Page:
        return self.lesson.pages[self.page_index]

    @property
    def place(self) -> Place:
        return self.lesson.name, self.page.id

    @property
    def label(self) -> str:
        return f"{self.lesson.title}, page {self.number}"

    @property
    def label_and_title(self) -> str:
        return f"{self.label}: {self.page.title}"
