"""What a roster adds to the records of a class."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from lab.course.progress.learner_record import LearnerRecord
from lab.workshop.roster.roster import Roster


def with_roster(
    records: Sequence[LearnerRecord], roster: Roster, removed: Collection[str]
) -> list[LearnerRecord]:
    """Add real names and the students who never came, and mark those whom the roster lacks."""
    merged = {record.learner: replace(record, is_on_roster=False) for record in records}
    for learner, student in roster.students.items():
        if learner not in removed:
            record = merged.setdefault(learner, LearnerRecord(learner, student.login))
            record.name = student.login
            record.real_name = student.name if student.name != student.login else ""
            record.is_on_roster = True
    return [merged[learner] for learner in sorted(merged)]
