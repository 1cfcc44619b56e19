"""A code exercise in a workshop's seat, which runs no code and opens no file."""

from collections.abc import Sequence
from typing import ClassVar

from textual.binding import BindingType

from lab.course.code_exercise import CodeExercise
from lab.course.lessons.prose import typeset
from lab.text.spans import Line
from lab.tui.code.text import task_lines, verbatim
from lab.tui.screens.dialogs import TextScreen
from lab.tui.terminal.downloads import can_download, download
from lab.tui.widgets.bindings import KeyHint, priority_bindings
from lab.tui.widgets.lines import indented


class TakeHomeScreen(TextScreen):
    """The task, the starter and the commands with which to do it on one's own machine."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("y", "copy"))

    def __init__(self, exercise: CodeExercise) -> None:
        super().__init__("Code to take home", self._lines)
        self._exercise = exercise

    def key_hints(self) -> Sequence[KeyHint]:
        verb = "download" if can_download() else "copy"
        return [KeyHint("y", f"{verb} the task and starter", "screen.copy"), *super().key_hints()]

    def action_copy(self) -> None:
        starter = self._exercise.starter_with_task()
        if can_download():
            file_name = self._exercise.path.name
            download(self.app, file_name, starter)
            self.show_notice(f"Sent to your browser as {file_name}.")
        else:
            self.app.copy_to_clipboard(starter)
            self.show_notice("The task and the starter were sent to your terminal's clipboard.")

    def _lines(self, width: int) -> list[Line]:
        command = self._exercise.command
        instructions = (
            "A workshop runs no code. On your own machine, these write the starter and judge it:"
            f"\n\n    {command} > mine.py\n    {command} mine.py"
        )
        return [
            *task_lines(self._exercise, width),
            [],
            *typeset(instructions, width),
            [],
            *indented(verbatim(self._exercise.part.task.starter.strip(), width - 2), 2),
        ]
