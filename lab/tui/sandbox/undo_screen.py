"""The part of the sandbox that remembers its changes, to undo and redo them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import ClassVar

from textual.binding import BindingType

from lab.errors import LabError
from lab.experiment.experiment import Experiment
from lab.experiment.sandbox.history import SetupHistory
from lab.tui.experiment.controller import ExperimentController
from lab.tui.experiment.screen import ExperimentScreen
from lab.tui.widgets.bindings import KeyHint, priority_bindings

KEY_REPEAT_SECONDS = 0.8  # A terminal reports no release, and a held key repeats within this.


class UndoScreen(ExperimentScreen):
    """A screen with undo and redo.

    A subclass gives `show_setup`, and makes every change through `apply`.
    """

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("U", "undo"), ("R", "redo"))

    def __init__(self, controller: ExperimentController) -> None:
        super().__init__(controller)
        self._history = SetupHistory()
        self._last_arrow: tuple[int, int] | None = None
        self._last_arrow_time = 0.0

    @property
    def setup(self) -> Experiment:
        """The experiment as it is on screen."""
        return self.controller.shown_experiment

    def show_setup(self, setup: Experiment) -> None:
        """Put a set-up on screen, or raise LabError."""
        raise NotImplementedError

    def apply(self, setup: Experiment, gesture: object = None) -> None:
        """Change the set-up. All the changes of one `gesture` or drag are undone together."""
        before = self.setup
        self.show_setup(setup)
        self.prompt.close()  # After a click, what is typed there would go into the older set-up.
        self._history.record(before, setup, gesture or self.drag_follower.drag)

    def arrow_gesture(self, direction: int) -> object:
        """The gesture of an arrow on the selected line: the same object while the key is held."""
        arrow, now = (self.controller.selected, direction), monotonic()
        if arrow != self._last_arrow or now - self._last_arrow_time > KEY_REPEAT_SECONDS:
            self._last_arrow = arrow
        self._last_arrow_time = now
        return self._last_arrow

    def undo_hints(self) -> list[KeyHint]:
        """The footer's hints for undo and redo, while they have something to do."""
        hints = []
        if self._history.can_undo:
            hints.append(KeyHint("U", "undo", "screen.undo"))
        if self._history.can_redo:
            hints.append(KeyHint("R", "redo", "screen.redo"))
        return hints

    def show_chart(self, spec: str) -> None:
        before = self.setup
        super().show_chart(spec)
        self._history.record(before, self.setup)

    def action_undo(self) -> None:
        self._travel(self._history.undo)

    def action_redo(self) -> None:
        self._travel(self._history.redo)

    def _travel(self, move: Callable[[Experiment], Experiment]) -> None:
        with self._errors_as_notices():
            self.show_setup(move(self.setup))

    @contextmanager
    def _errors_as_notices(self) -> Iterator[None]:
        """Show a LabError in the footer. It serves as a `with` block or as a decorator."""
        try:
            yield
        except LabError as error:
            self.show_notice(str(error))
