"""A long sitting takes no more memory than a short one."""

import gc

from driving import in_event_loop, learner
from textual.strip import Strip

from lab.course.lessons.discovery import Course


def rendered_line_count():
    gc.collect()
    return sum(type(thing) is Strip for thing in gc.get_objects())


@in_event_loop
async def test_the_lines_of_closed_screens_are_freed():
    async with learner(Course()) as person:
        counts = []
        for visits in (2, 4):
            for _ in range(visits):
                for key in ("question_mark", "escape"):
                    await person.press(key)
                    await person.pilot.pause()
            counts.append(rendered_line_count())
    assert counts[1] - counts[0] < 24  # Fewer than one screen has.
