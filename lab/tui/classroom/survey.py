"""What the lecturer wants to know, worked out from the class's records."""

from collections import Counter
from collections.abc import Sequence, Set

from lab.course.lessons.lesson import Lesson
from lab.course.progress.learner_record import LearnerRecord
from lab.tui.classroom.course_page import CoursePage

STUCK_MISSES = 2
STUCK_MINUTES = 5


def name_of(record: LearnerRecord) -> str:
    """A learner's real name if the roster has it, and otherwise their login."""
    return record.real_name or record.name


def name_and_login(record: LearnerRecord) -> str:
    return f"{record.real_name} ({record.name})" if record.real_name else record.name


class Survey:
    """The class at the moment `now`. `connected` is None while no server runs.

    `here`, `stuck`, `tried` and `solved` count the learners at each place.
    """

    def __init__(
        self,
        course: Sequence[Lesson],
        records: Sequence[LearnerRecord] = (),
        connected: Set[str] | None = None,
        now: float = 0.0,
        *,
        followers: Set[str] = frozenset(),
    ) -> None:
        self.pages = {
            (lesson.name, entry.id): CoursePage(lesson, number)
            for lesson in course
            for number, entry in enumerate(lesson.entries, 1)
        }
        self.exercises = {place for lesson in course for place in lesson.exercise_places}
        self.records = records
        self.now = now
        self.is_live = connected is not None
        self.connected = connected or set()
        self.followers = followers
        self.present = [record for record in records if record.learner in self.connected]
        self.here = Counter(record.open_page for record in self.present if record.open_page)
        self.stuck = Counter(
            record.place for record in self.present if record.place and self.stuck_reason(record)
        )
        self.tried = Counter(place for record in records for place in record.misses)
        self.solved = Counter(place for record in records for place in record.solved)

    def page_of(self, record: LearnerRecord) -> CoursePage | None:
        """The page that a learner is at or has just left, if the course has it."""
        return self.pages.get(record.place) if record.place else None

    def score(self, record: LearnerRecord) -> int:
        """How many of the course's exercises a learner has solved."""
        return len(record.solved & self.exercises)

    def stuck_reason(self, record: LearnerRecord) -> str:
        """Why a learner counts as stuck, if they do. One who follows the lecturer does not."""
        place = record.open_page
        works_alone = record.learner in self.connected and record.learner not in self.followers
        if not (works_alone and place in self.exercises) or place in record.solved:
            return ""
        misses = record.misses.get(place, 0)
        minutes = int(self.now - record.arrived) // 60
        if misses >= STUCK_MISSES:
            return f"{misses} wrong"
        return f"{minutes} min" if minutes >= STUCK_MINUTES else ""
