"""Playing a run: going through its steps by the clock."""

from textual.timer import Timer

from lab.tui.experiment.controller import ExperimentController
from lab.tui.screens.base import LabScreen

PLAY_SECONDS = 8
MIN_FRAME_SECONDS, MAX_FRAME_SECONDS = 0.05, 0.5


class Player:
    """Steps through a run on a timer.

    A whole run takes about PLAY_SECONDS. A long one skips steps, and a short one ends sooner.
    """

    def __init__(self, screen: LabScreen) -> None:
        self._screen = screen
        self._frame_timer: Timer | None = None

    @property
    def is_playing(self) -> bool:
        return self._frame_timer is not None

    def play(self, controller: ExperimentController) -> None:
        """Play on from the present step, or from the start if that is the last."""
        last_step = controller.last_step
        if not last_step:
            return
        if controller.t == last_step:
            controller.go_to(0)
        frame_seconds = min(max(PLAY_SECONDS / last_step, MIN_FRAME_SECONDS), MAX_FRAME_SECONDS)
        steps_per_frame = max(round(last_step * frame_seconds / PLAY_SECONDS), 1)

        def show_next_frame() -> None:
            controller.go_to(controller.t + steps_per_frame)
            if controller.t == controller.last_step:
                self.pause()
            self._screen.show_change()

        self._frame_timer = self._screen.set_interval(frame_seconds, show_next_frame)

    def pause(self) -> None:
        if self._frame_timer:
            self._frame_timer.stop()
            self._frame_timer = None
