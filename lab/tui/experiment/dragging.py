"""Following a drag of the mouse, at the pace at which the runs keep up."""

from collections.abc import Callable
from dataclasses import dataclass

from textual import events
from textual.errors import NoWidget
from textual.geometry import Offset
from textual.screen import Screen
from textual.timer import Timer

from lab.tui.experiment.view import ActionAt, ExperimentView

LEFT_BUTTON = 1
TICK_SECONDS = 0.05
MAX_TICKS_WAITED = 10  # A slower run is abandoned, so that the value still follows the mouse.


@dataclass(eq=False)
class Drag:
    """One press of the button, on something in `view` that can be dragged."""

    view: ExperimentView
    action_at: ActionAt
    corner: Offset
    """Where the view was on screen at the press."""
    mouse: Offset
    timer: Timer | None = None
    """None until the mouse has moved."""
    last_action: str = ""
    ticks_waited: int = 0


class DragFollower:
    """Turns a drag into its view's actions.

    Mouse events only note the place. A timer acts on it, and so does the release.
    """

    def __init__(self, screen: Screen[None], on_begin: Callable[[], object]) -> None:
        self._screen = screen
        self._report_begin = on_begin
        self._drag: Drag | None = None
        self._has_moved = False
        """Whether the last press became a drag, so that its release is no click."""

    @property
    def drag(self) -> Drag | None:
        """The drag under way."""
        return self._drag if self._has_moved else None

    async def take(self, event: events.Event) -> bool:
        """Follow an input event, and say if it belonged to a drag. Any other input ends that."""
        if isinstance(event, events.MouseMove) and event.button and self._drag:
            self._note_mouse(self._drag, event.screen_offset)
            return True
        if isinstance(event, events.MouseUp) and self._drag:
            self._note_mouse(self._drag, event.screen_offset)
        await self._finish()
        if not isinstance(event, events.MouseDown | events.MouseUp):
            return False
        was_drag, self._has_moved = self._has_moved, False
        if isinstance(event, events.MouseUp):
            return was_drag
        if event.button == LEFT_BUTTON:
            self._drag = self._grab(event.screen_offset)
        return False

    def _grab(self, mouse: Offset) -> Drag | None:
        try:
            view, region = self._screen.get_widget_at(*mouse)
        except NoWidget:
            return None
        if isinstance(view, ExperimentView) and (action_at := view.grab(mouse - region.offset)):
            return Drag(view, action_at, region.offset, mouse)
        return None

    def _note_mouse(self, drag: Drag, mouse: Offset) -> None:
        if mouse != drag.mouse and not self._has_moved:
            self._has_moved = True
            self._report_begin()
            drag.timer = self._screen.set_interval(TICK_SECONDS, self._tick)
        drag.mouse = mouse

    async def _tick(self) -> None:
        if drag := self.drag:
            drag.ticks_waited += 1
            if not drag.view.controller.busy or drag.ticks_waited >= MAX_TICKS_WAITED:
                await self._act(drag)

    async def _act(self, drag: Drag) -> None:
        action = drag.action_at(drag.mouse - drag.corner)
        if action != drag.last_action:
            drag.last_action, drag.ticks_waited = action, 0
            await drag.view.run_action(action)

    async def _finish(self) -> None:
        if drag := self._drag:
            if drag.timer:
                drag.timer.stop()
                await self._act(drag)
            self._drag = None
            drag.view.let_go()
