"""The part of the sandbox that the mouse changes: a field, the start, an eigenvalue or a root."""

from dataclasses import replace

import numpy as np

from lab.experiment.sandbox import moving
from lab.problems import Problem
from lab.tui.experiment.controller import ExperimentController
from lab.tui.sandbox.controls import FieldRow, TitleRow, control_rows
from lab.tui.sandbox.undo_screen import UndoScreen

NOW_A_LIST = "The problem is now the list of its eigenvalues. U brings it back."


class MouseScreen(UndoScreen):
    """The mouse's actions. Each action writes the set-up's own text, as typing would."""

    def __init__(self, controller: ExperimentController) -> None:
        super().__init__(controller)
        self._rows_before_drag: list[TitleRow | FieldRow] = []

    def begin_drag(self) -> None:
        self._rows_before_drag = control_rows(self.controller)

    def action_drag_value(self, index: int, count: int) -> None:
        """Put a field `count` stops from where the drag found it, or as far as it can go."""
        row = self._rows_before_drag[index]
        assert isinstance(row, FieldRow)
        self.controller.selected = index
        with self._errors_as_notices():
            self.apply(replace(row.field.dragged(count), charts=self.setup.charts))

    def action_move_start(self, x: float, y: float) -> None:
        with self._errors_as_notices():
            point = np.array([x, y], dtype=float)
            self.apply(moving.with_start_at(self.setup, self._problem_drawn(), point))

    def action_move_eigenvalue(self, index: int, value: float) -> None:
        with self._errors_as_notices():
            listed = moving.with_listed_eigenvalues(self.setup, self._problem_drawn())
            is_news = listed != self.setup or self.footer.notice == NOW_A_LIST
            self.apply(moving.with_eigenvalue(listed, index, value))
            if is_news:
                self.show_notice(NOW_A_LIST)

    def action_move_root(self, key: str, index: int, root: float) -> None:
        with self._errors_as_notices():
            self.apply(moving.with_root(self.setup, key, index, root))

    def _problem_drawn(self) -> Problem:
        assert self.controller.scene  # A chart of it was under the mouse.
        return self.controller.scene.problem
