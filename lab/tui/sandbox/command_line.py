"""The command that reproduces the sandbox, under its charts."""

from lab.course.setups import command_line
from lab.text.ascii import for_terminal
from lab.text.spans import Line, Span, printable
from lab.tui.experiment.view import ExperimentView

SCREEN_ROWS_PER_ROW = 12
_CUT_SHORT = "... (i shows it all)"


class CommandLine(ExperimentView):
    """The command, broken only where the terminal would break it, so that it can be copied."""

    fits_content = True

    def draw(self, width: int, height: int) -> list[Line]:
        text = for_terminal(printable(command_line(self.controller.shown_experiment)))
        room = width * max(self.app.size.height // SCREEN_ROWS_PER_ROW, 1)
        if len(text) > room:
            text = text[: room - len(_CUT_SHORT)] + _CUT_SHORT
        rows = [text[start : start + width] for start in range(0, len(text), width)]
        return [[Span(row, "muted @screen.copy_command")] for row in rows]
