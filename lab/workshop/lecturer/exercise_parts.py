"""Finding the exercise that an event is about."""

from collections.abc import Sequence

from lab.course.lessons.exercises.parts import Part
from lab.course.lessons.lesson import Lesson
from lab.course.progress.events import Event, Place


class ExerciseParts:
    """The parts of a course's exercises. A lesson is parsed only once it is asked for."""

    def __init__(self, course: Sequence[Lesson]) -> None:
        self._pages = {
            (lesson.name, entry.id): (lesson, index)
            for lesson in course
            for index, entry in enumerate(lesson.entries)
        }

    def at(self, place: Place) -> Sequence[Part]:
        """The parts of a page's exercise. There are none if the course has no such exercise."""
        if place not in self._pages:
            return ()
        lesson, index = self._pages[place]
        exercise = lesson.pages[index].exercise
        return exercise.parts if exercise else ()

    def of(self, event: Event) -> Part | None:
        """The part that an attempt is at, if the course has it."""
        parts, index = self.at(event.place), event.details.get("part", 0)
        return parts[index] if 0 <= index < len(parts) else None
