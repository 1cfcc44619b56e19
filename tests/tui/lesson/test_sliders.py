"""Dragging the step's bar and a knob's."""

import pytest
from driving import in_event_loop, learner, mouse_drag

from lab.course.lessons.discovery import find_lesson, load_course
from lab.tui.experiment.timeline import Timeline
from lab.tui.lesson.knobs import Knobs


async def drag_handle(person, view_type, to_column):
    """Move a slider's handle in one leap, and leave its row on the way."""
    region = person.app.screen.query_one(view_type).region
    handle = person.lines[region.y].index("●", region.x), region.y
    for event in mouse_drag(handle, (to_column, region.y - 2)):
        person.app.post_message(event)
    await person.settle()


@pytest.mark.parametrize(("column", "end"), [(0, 0), (79, 1)])
@in_event_loop
async def test_a_drag_past_a_sliders_end_goes_to_that_end(column, end):
    course = load_course()
    async with learner(course, lesson=find_lesson(course, "chebyshev"), page=0) as person:
        controller = person.app.screen.controller
        knob = controller.experiment.knobs[0]
        await drag_handle(person, Knobs, column)
        assert controller.settings[knob.name] == pytest.approx(knob.ends[end])
        await drag_handle(person, Timeline, column)
        assert controller.t == end * controller.last_step
