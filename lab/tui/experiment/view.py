"""What the views of an experiment share."""

from collections.abc import Callable, Sequence

from rich.cells import cell_len
from textual.geometry import Offset

from lab.text.spans import Line, Span
from lab.tui.experiment.controller import ExperimentController
from lab.tui.widgets.view import View

ActionAt = Callable[[Offset], str]
"""From where the mouse has been dragged to, in a view's own cells, to the action for that."""


class ExperimentView(View):
    """A view of a controller's state.

    It asks for the controller each time, since a lesson has a new one for each page.
    """

    def __init__(self, get_controller: Callable[[], ExperimentController]) -> None:
        super().__init__()
        self._get_controller = get_controller

    @property
    def controller(self) -> ExperimentController:
        return self._get_controller()

    def grab(self, cell: Offset) -> ActionAt | None:
        """Take hold of what is at a cell, if it can be dragged."""
        return None

    def let_go(self) -> None:
        """End what `grab` began."""

    def grab_slider(self, cell: Offset, action_name: str) -> ActionAt | None:
        """Take the slider at a cell, if its action has this name. It stops at its ends."""
        line = self.lines[cell.y] if cell.y < len(self.lines) else []
        actions = [style.partition("@")[2] for text, style in line for _ in range(cell_len(text))]
        columns = [x for x, action in enumerate(actions) if action.startswith(f"{action_name}(")]
        if cell.x not in columns:
            return None
        return lambda mouse: actions[min(max(mouse.x, columns[0]), columns[-1])]


def slider(fraction: float, actions: Sequence[str], colour: str) -> Line:
    """A bar filled to `fraction`, with a cell for each action, which a click on it runs."""
    handle = round(fraction * (len(actions) - 1))
    cells = []
    for index, action in enumerate(actions):
        if index > handle:
            cells.append(Span("─", f"faint @{action}"))
        else:
            cells.append(Span("●" if index == handle else "━", f"{colour} @{action}"))
    return cells
