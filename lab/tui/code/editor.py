"""Textual's text area, set up for a few lines of Python."""

import re

from textual import events
from textual.binding import Binding
from textual.widgets import TextArea

INDENT = "    "
_EDITING_ACTIONS = {
    **{binding.key: binding.action for binding in Binding.make_bindings(TextArea.BINDINGS)},
    "enter": "new_line",
    "backspace": "delete_left_or_dedent",
    "shift+tab": "dedent",
}


class CodeEditor(TextArea):
    """An editor that keeps the indentation on a new line, and takes its keys in the order typed."""

    def __init__(self, text: str) -> None:
        super().__init__(text, show_line_numbers=True, tab_behavior="indent", compact=True)
        self.cursor_blink = False  # An idle lab should use no processor.
        self._follow_indentation()

    def replace_all(self, text: str) -> None:
        """Show another text, as one edit that can be undone."""
        if text != self.text:
            cursor = self.cursor_location
            self.replace(text, (0, 0), self.document.end)
            self.move_cursor(self.clamp_visitable(cursor))
            self._follow_indentation()

    def go_to_line(self, number: int) -> None:
        """Put the cursor at the first word of a line, counted from 1."""
        row, _ = self.clamp_visitable((number - 1, 0))
        self.move_cursor((row, len(_indentation(self.document[row]))))

    def check_consume_key(self, key: str, character: str | None = None) -> bool:
        """Claim what can be typed, and Ctrl+C while there is a selection to copy."""
        copies = key == "ctrl+c" and not self.selection.is_empty
        return copies or super().check_consume_key(key, character)

    def on_resize(self) -> None:
        self.call_after_refresh(self.scroll_cursor_visible)

    def on_paste(self, event: events.Paste) -> None:
        """Leave out control codes, which the editor would send to the terminal as they are."""
        event.text = "".join(c for c in event.text if c.isprintable() or c in "\t\r\n\xa0")

    async def on_key(self, event: events.Key) -> None:
        """Edit at once. Left to its binding, Backspace can be overtaken by the next letter."""
        if action := _EDITING_ACTIONS.get(event.key):
            event.stop()
            event.prevent_default()
            if not self.read_only:
                await self.run_action(action)

    def action_new_line(self) -> None:
        start, end = sorted(self.selection)
        before = self.document[start[0]][: start[1]]
        deeper = self._one_indent if before.partition("#")[0].rstrip().endswith(":") else ""
        self.replace(
            f"\n{_indentation(before)}{deeper}", start, end, maintain_selection_offset=False
        )

    def action_delete_left_or_dedent(self) -> None:
        row, column = self.cursor_location
        before = self.document[row][:column]
        if self.selection.is_empty and before and not before.strip(" "):
            self.delete((row, (column - 1) // len(INDENT) * len(INDENT)), (row, column))
        else:
            self.action_delete_left()

    def action_dedent(self) -> None:
        row, _ = self.cursor_location
        width = min(len(_indentation(self.document[row])), len(self._one_indent))
        self.delete((row, 0), (row, width))

    @property
    def _one_indent(self) -> str:
        return "\t" if self.indent_type == "tabs" else INDENT

    def _follow_indentation(self) -> None:
        """Indent with tabs if the text does, since Python refuses a mixture."""
        self.indent_type = "tabs" if re.search(r"^\t", self.text, re.MULTILINE) else "spaces"


def _indentation(line: str) -> str:
    return line[: len(line) - len(line.lstrip(" \t"))]
