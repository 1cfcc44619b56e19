"""A screen with an experiment on it, and the keys for its steps and its charts."""

from collections.abc import Callable
from typing import ClassVar

from textual import events
from textual.binding import BindingType
from textual.timer import Timer

from lab.errors import LabError
from lab.experiment.outcome import Outcome
from lab.tui.experiment.chart_chooser import chart_chooser
from lab.tui.experiment.chart_grid import ChartGrid
from lab.tui.experiment.controller import ExperimentController
from lab.tui.experiment.dragging import DragFollower
from lab.tui.experiment.job import Display
from lab.tui.experiment.player import Player
from lab.tui.experiment.timeline import Timeline
from lab.tui.screens.base import LabScreen
from lab.tui.widgets.bindings import KeyHint, priority_bindings
from lab.tui.widgets.prompt import Prompt

POLL_SECONDS = 0.02
FIRST_RUN_POLL_SECONDS = 0.05  # Without previews to set the pace, each poll draws a frame.
# While a field or a menu has the focus, the keys of these actions are its own.
_ACTIONS_LEFT_TO_THE_FOCUS = {"go_to", "go_to_end", "select", "turn", "type_value", "next_chart"}


class ExperimentScreen(LabScreen):
    """The base of a lesson's page and of the sandbox.

    A subclass lays out the views, and says what the arrows and Enter select and change.
    """

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("space", "step(1)"),
        ("b", "step(-1)"),
        ("p", "play"),
        ("home", "go_to(0)"),
        ("end", "go_to_end"),
        ("up", "select(-1)"),
        ("down", "select(1)"),
        ("left", "turn(-1)"),
        ("right", "turn(1)"),
        ("enter", "type_value"),
        ("f", "pick_next_run"),
        ("z", "zoom"),
        ("c", "choose_chart"),
        ("tab", "next_chart"),
    )

    def __init__(self, controller: ExperimentController) -> None:
        super().__init__()
        self.controller = controller
        self.charts = ChartGrid(lambda: self.controller)
        self.timeline = Timeline(lambda: self.controller)
        self.prompt = Prompt()
        self.player = Player(self)
        self.drag_follower = DragFollower(self, self.begin_drag)
        self._poll_timer: Timer | None = None

    def opening_step(self, outcome: Outcome) -> int:
        """The step to show when the first run has finished."""
        raise NotImplementedError

    def selectable_count(self) -> int:
        """How many lines ↑ and ↓ go through."""
        raise NotImplementedError

    def action_turn(self, direction: int) -> None:
        """Move the selected line's value to its next stop, up or down."""
        raise NotImplementedError

    def edit_selected(self) -> None:
        """Ask for a new value for the selected line."""
        raise NotImplementedError

    def begin_drag(self) -> None:
        """Called when the mouse starts to drag something, before the drag's first action."""

    async def take_input(self, event: events.Event) -> bool:
        return await self.drag_follower.take(event)

    def update_controller(self) -> None:
        """Start or collect the experiment's run, and after the first go to the opening step."""
        is_first_run = self.controller.scene is None
        self.controller.update()
        if is_first_run and self.controller.scene:
            try:
                self.controller.go_to(self.opening_step(self.controller.scene.outcome))
            except LabError as error:
                self.footer.notice = str(error)

    def finished_display(self) -> Display:
        """The run of the present settings. Raises LabError if it has failed or is not ready."""
        self.update_controller()
        controller = self.controller
        if controller.busy or controller.error or not controller.display:
            raise LabError(controller.error or "the run has not finished; try again in a moment")
        return controller.display

    def redraw(self) -> None:
        """Bring the run up to date and redraw. While it goes on, do so again shortly."""
        if self.is_attached:
            self.controller.update_preview()
            self.update_controller()
            if self.controller.is_paused:
                self.call_after_refresh(self.controller.resume)
            self._poll_while_busy()
        super().redraw()

    def _poll_while_busy(self) -> None:
        if self.controller.busy and not self._poll_timer:
            seconds = POLL_SECONDS if self.controller.display else FIRST_RUN_POLL_SECONDS
            self._poll_timer = self.set_timer(seconds, self._poll)

    def _poll(self) -> None:
        self._poll_timer = None
        if self.controller.has_news:
            self.request_redraw()
            if isinstance(top := self.app.screen, LabScreen):
                top.request_redraw()  # A page's notes lie above it, and have live values too.
        else:
            self._poll_while_busy()

    def ask(self, label: str, accept: Callable[[str], object], text: str = "") -> None:
        """Open the prompt, as `Prompt.ask` does, and make sure that it is in sight."""
        self.unzoom()
        self.prompt.ask(label, accept, text)

    def unzoom(self) -> None:
        if self.charts.zoomed:
            self.action_zoom()

    def on_unmount(self) -> None:
        self.controller.invalidate()

    def on_screen_suspend(self) -> None:
        self.player.pause()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return not (self.focused and action in _ACTIONS_LEFT_TO_THE_FOCUS)

    def action_back(self) -> None:
        if self.prompt.display:
            self.prompt.close()
        elif self.charts.zoomed:
            self.unzoom()
        else:
            super().action_back()

    def action_step(self, count: int) -> None:
        self.update_controller()
        self.action_go_to(self.controller.t + count)

    def action_go_to_end(self) -> None:
        self.update_controller()
        self.action_go_to(self.controller.last_step)

    def action_go_to(self, t: int) -> None:
        self.player.pause()
        self.update_controller()
        self.controller.go_to(t)
        self.show_change()

    def action_play(self) -> None:
        self.update_controller()
        if self.player.is_playing:
            self.player.pause()
        else:
            self.player.play(self.controller)
        self.show_change()

    def action_select(self, offset: int) -> None:
        if count := self.selectable_count():
            self.controller.selected = (self.controller.selected + offset) % count
        self.show_change()

    def action_select_line(self, index: int) -> None:
        self.controller.selected = index
        self.show_change()

    def action_type_value(self, index: int | None = None) -> None:
        """Edit the line at `index`, or the selected one."""
        if index is not None:
            self.controller.selected = index
        self.edit_selected()
        self.show_change()

    def action_set_knobs(self, x_name: str, x: float, y_name: str, y: float) -> None:
        """Set two knobs from a click in a chart whose axes they are."""
        values = {x_name: x, y_name: y}
        for knob in self.controller.experiment.knobs:
            if knob.name in values and not isinstance(knob.value, str):
                self.controller.set_knob(knob, knob.nearest(values[knob.name]))
                self.show_change()

    def action_move_run(self, key: str, step: float, momentum: float) -> None:
        """Give a run the step and momentum of a click on a map. Only the sandbox can."""

    def action_set_options(self, key: str, taken: list[tuple[str, str, float]]) -> None:
        """Take the values of a click on a sweep of the run `key`: each an owner, name and value."""
        self.show_notice("That is no knob of this page. In the sandbox, a click sets it.")

    def action_pick_next_run(self) -> None:
        self.update_controller()
        self.controller.pick_next_run()
        self.show_change()

    def action_pick_run(self, index: int) -> None:
        """Pick the visible run at `index`, or let go of it if it is picked."""
        keys = self.controller.pickable_keys
        if index < len(keys):
            self.controller.toggle_pick(keys[index])
            self.show_change()

    def pick_hints(self) -> list[KeyHint]:
        """The footer's hint for `f`, if there are several runs."""
        hint = KeyHint("f", "focus", "screen.pick_next_run", drop_rank=1)
        return [hint] if self.controller.pickable_keys else []

    def action_zoom(self, index: int = 0) -> None:
        """Give the chart at `index` the whole screen, or take that back."""
        self.controller.show_chart_first(self.controller.charts[index])
        self.charts.zoomed = not self.charts.zoomed
        self.set_class(self.charts.zoomed, "zoomed")
        self.show_change()

    def action_next_chart(self) -> None:
        self.controller.charts.append(self.controller.charts.pop(0))
        self.show_change()

    def action_choose_chart(self) -> None:
        self.update_controller()
        self.app.push_screen(chart_chooser(self.controller, self.show_chart))

    def show_chart(self, spec: str) -> None:
        """Put the chart that was chosen from the list first."""
        self.controller.show_chart_first(spec)
