"""A field to type in, with a label above it and any complaint below."""

from collections.abc import Callable
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widget import Widget
from textual.widgets import Input

from lab.errors import LabError
from lab.expressions.parser import ExpressionError
from lab.text.spans import printable
from lab.tui.widgets.bindings import priority_bindings
from lab.tui.widgets.note import Note
from lab.tui.widgets.queued_keys import wait_for_queued_keys

MAX_TYPED = 2000
_QUOTED_LENGTH = 10
# Textual finds no character for these names, so it would let a binding take them from a field.
_UNRECOGNISED_PRINTABLE_KEYS = {"slash", "backslash", "at", "minus", "plus", "underscore"}
_EDITING_ACTIONS = {
    binding.key: binding.action
    for binding in Binding.make_bindings(Input.BINDINGS)
    if binding.key != "enter"
}


class OrderedInput(Input):
    """Textual's field, with its keys taken in the order typed."""

    def check_consume_key(self, key: str, character: str | None) -> bool:
        return key in _UNRECOGNISED_PRINTABLE_KEYS or super().check_consume_key(key, character)

    def on_paste(self, event: events.Paste) -> None:
        """Take the first line that has any text. The field would show control codes as they are."""
        first_line = next(filter(str.strip, event.text.splitlines()), "")
        event.text = printable(first_line.replace("\t", " "))

    async def on_key(self, event: events.Key) -> None:
        """Edit at once. Left to its binding, Backspace can be overtaken by the next letter."""
        if action := _EDITING_ACTIONS.get(event.key):
            event.stop()
            await self.run_action(action)


class Prompt(Widget):
    """A field for one answer.

    Hidden until `ask`. It stays open, with the text, while `accept` raises LabError.
    """

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("enter", "submit"))

    def __init__(self) -> None:
        super().__init__()
        self.label = Note(style="muted")
        self.field = OrderedInput(compact=True, max_length=MAX_TYPED, select_on_focus=False)
        self.field.cursor_blink = False  # An idle lab should use no processor.
        self.caret = Note(style="bad bold")
        self.complaint = Note(style="bad")
        self._accept: Callable[[str], object] = lambda text: None
        self.close()

    def compose(self) -> ComposeResult:
        yield from (self.label, self.field, self.caret, self.complaint)

    def ask(self, label: str, accept: Callable[[str], object], text: str = "") -> None:
        """Open the field with `text` in it. Enter hands what is typed to `accept`.

        Typing replaces the text, as it does one that was refused, and the arrows lead into it.
        """
        self._accept = accept
        self.field.value = text
        self.field.select_all()
        self.display = self.field.can_focus = True
        self.label.set_text(label)
        self.caret.set_text("")
        self.complaint.set_text("")
        self.screen.set_focus(self.field, scroll_visible=False)

    def close(self) -> None:
        if self.is_attached and self.screen.focused is self.field:
            self.screen.set_focus(None)
        self.display = self.field.can_focus = False

    async def action_submit(self) -> None:
        await wait_for_queued_keys(self.field)
        accept = self._accept
        try:
            accept(self.field.value)
        except LabError as error:
            self._point_at_mistake(error)
            self.complaint.set_text(str(error))
            self.field.select_all()
        else:
            if self._accept is accept:  # Otherwise it has asked the next question.
                self.close()

    def _point_at_mistake(self, error: LabError) -> None:
        """Put a caret under the mistake, or quote its place in a text too long for the field."""
        if not isinstance(error, ExpressionError):
            self.caret.set_text("")
        elif len(self.field.value) >= (self.field.size.width or MAX_TYPED):
            quoted = self.field.value[error.position :][:_QUOTED_LENGTH].strip()
            place = f"At character {error.position + 1}"
            self.caret.set_text(f"{place}, {quoted!r}:" if quoted else f"{place}:")
        else:
            self.caret.set_text(" " * error.position + "^")
