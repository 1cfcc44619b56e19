"""A short sitting without a terminal, which fills the caches that every seat would fill alike."""

import asyncio
import threading
from collections.abc import Sequence
from typing import Any

from textual.pilot import Pilot

from lab.course.lessons.lesson import Lesson
from lab.course.progress.learner_progress import Progress
from lab.course.progress.saver import Saver
from lab.tui.app import LabApp
from lab.tui.lesson.screen import LessonScreen

_PAUSE_SECONDS = 0.02


def rehearse(course: Sequence[Lesson]) -> None:
    """Draw the menu and the first lesson's first page. This saves nothing, and leaves no thread."""
    app = LabApp(course, Progress([], Saver(), "rehearsal"))

    async def open_first_page(pilot: Pilot[Any]) -> None:
        await pilot.pause(_PAUSE_SECONDS)
        app.open_lesson(course[0])
        await pilot.pause(_PAUSE_SECONDS)
        while isinstance(app.screen, LessonScreen) and app.screen.controller.busy:
            await pilot.pause(_PAUSE_SECONDS)
        await pilot.pause(_PAUSE_SECONDS)
        app.exit()

    threads_before = set(threading.enumerate())
    asyncio.run(app.run_async(headless=True, size=(80, 24), auto_pilot=open_first_page))
    for thread in set(threading.enumerate()) - threads_before:
        thread.join()  # A fork would leave any lock that it holds locked for good.
