"""What a derivation's lines do to the experiment, and putting that back for the page's text."""

from typing import NamedTuple

from lab.course.lessons.derivation import ChartMove
from lab.experiment.knobs import Setting, Settings
from lab.tui.experiment.controller import ExperimentController


class _State(NamedTuple):
    settings: Settings
    t: int
    charts: list[str]


class ChartMover:
    """Applies a derivation's moves, and undoes them.

    It puts back only what still stands as a line left it, and so keeps the learner's changes.
    """

    def __init__(self, controller: ExperimentController) -> None:
        self._controller = controller
        self._before: _State | None = None
        self._move = ChartMove()

    @property
    def learners_settings(self) -> dict[str, Setting]:
        """The knobs as they would stand without the derivation."""
        settings = dict(self._controller.settings)
        for name, value in self._move.settings.items():
            if self._before and settings[name] == value:
                settings[name] = self._before.settings[name]
        return settings

    def apply(self, move: ChartMove) -> None:
        """Turn the knobs and bring the chart. The caller goes to the step, once that has run."""
        controller = self._controller
        now = _State(dict(controller.settings), controller.t, list(controller.charts))
        self._before, self._move = self._before or now, move
        controller.set_knobs(move.settings)
        if move.chart:
            controller.show_chart_first(move.chart)

    def put_back(self) -> None:
        """Undo the moves since the last call."""
        controller, before = self._controller, self._before
        if before is None:
            return
        if controller.t == self._move.t:
            controller.go_to(before.t)
        if controller.charts[0] == self._move.chart:
            controller.charts = before.charts
        controller.set_knobs(self.learners_settings)
        self._before, self._move = None, ChartMove()
