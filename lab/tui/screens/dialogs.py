"""Two plain screens: a list to choose from, and a text to read."""

from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple

from textual.app import ComposeResult
from textual.binding import BindingType

from lab.text.ascii import for_terminal
from lab.text.spans import Line, Span, printable
from lab.tui.screens.base import LabScreen
from lab.tui.widgets.bars import Heading
from lab.tui.widgets.bindings import BACK, QUIT, KeyHint, priority_bindings
from lab.tui.widgets.lines import definition
from lab.tui.widgets.menu import Menu
from lab.tui.widgets.scrolling_text import ScrollingText, TextForWidth

MAX_NAME_WIDTH = 26


class Choice(NamedTuple):
    name: str
    description: str = ""


class ChoiceScreen(LabScreen):
    """A list to choose from.

    It closes, and then calls `on_choice` with the index chosen. Esc chooses nothing.
    """

    def __init__(
        self,
        title: str,
        choices: Sequence[Choice],
        on_choice: Callable[[int], object],
        index: int = 0,
    ) -> None:
        super().__init__()
        self._heading = Heading([title])
        self._choices = [Choice(printable(name), printable(text)) for name, text in choices]
        self._report_choice = on_choice
        self.menu = Menu(self._menu_items, self._close_with_choice, index)
        self.focused = self.menu

    def heading(self) -> Heading:
        return self._heading

    def body(self) -> ComposeResult:
        yield self.menu

    def key_hints(self) -> Sequence[KeyHint]:
        return [KeyHint("↑↓", "move"), KeyHint("enter", "choose"), BACK, QUIT]

    def _menu_items(self, width: int) -> list[list[Line]]:
        described = [for_terminal(name) for name, description in self._choices if description]
        name_width = min(max(map(len, described), default=0) + 2, MAX_NAME_WIDTH)
        return [
            definition(Span(name), Span(description, "muted"), width, name_width)
            for name, description in self._choices
        ]

    def _close_with_choice(self, index: int) -> None:
        self.action_back()
        self._report_choice(index)


def confirmation(
    title: str, *, no: Choice, yes: Choice, on_yes: Callable[[], object]
) -> ChoiceScreen:
    """A screen that asks before something is lost. The pointer starts at `no`."""
    choices = [no, yes]

    def on_choice(index: int) -> None:
        if choices[index] is yes:
            on_yes()

    return ChoiceScreen(title, choices, on_choice)


class TextScreen(LabScreen):
    """A text that scrolls."""

    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("up", "scroll_by_lines(-1)"),
        ("down", "scroll_by_lines(1)"),
        ("pageup", "scroll_by_page(-1)"),
        ("pagedown,space", "scroll_by_page(1)"),
        ("home", "scroll_to_limit(-1)"),
        ("end", "scroll_to_limit(1)"),
    )

    def __init__(self, title: str, text: TextForWidth) -> None:
        super().__init__()
        self._heading = Heading([title])
        self.text = ScrollingText(text)

    def heading(self) -> Heading:
        return self._heading

    def body(self) -> ComposeResult:
        yield self.text

    def key_hints(self) -> Sequence[KeyHint]:
        return [KeyHint("↑↓", "scroll"), BACK, QUIT]

    def action_scroll_by_lines(self, count: int) -> None:
        self.text.scroll_by_lines(count)

    def action_scroll_by_page(self, direction: int) -> None:
        self.text.action_scroll_by_page(direction)

    def action_scroll_to_limit(self, direction: int) -> None:
        self.text.scroll_to_limit(direction)
