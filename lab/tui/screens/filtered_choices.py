"""A list to choose from, which typing narrows."""

import re
from collections.abc import Callable, Sequence

from textual import events
from textual.app import ComposeResult

from lab.text.ascii import to_ascii
from lab.text.spans import Line, Span, printable
from lab.tui.screens.dialogs import Choice, ChoiceScreen
from lab.tui.widgets.bars import Heading
from lab.tui.widgets.bindings import BACK, KeyHint
from lab.tui.widgets.live_lines import LiveLines

MAX_TYPED = 40


class FilteredChoiceScreen(ChoiceScreen):
    """A list that typing narrows.

    Every character goes to the filter. `on_choice` gets an index into all the choices.
    """

    def __init__(
        self,
        title: str,
        choices: Sequence[Choice],
        on_choice: Callable[[int], object],
        index: int = 0,
    ) -> None:
        super().__init__(title, choices, lambda row: on_choice(self._shown_indices[row]), index)
        self._all_choices = self._choices
        self._shown_indices = list(range(len(choices)))
        self._typed = ""

    def heading(self) -> Heading:
        count = Span(f"{len(self._choices)} of {len(self._all_choices)}", "muted")
        return super().heading()._replace(status=[count] if self._typed else [])

    def body(self) -> ComposeResult:
        yield LiveLines(lambda: [filter_line(self._typed, has_matches=bool(self._choices))])
        yield from super().body()

    def key_hints(self) -> Sequence[KeyHint]:
        erase = [KeyHint("backspace", "erase")] if self._typed else []
        return [KeyHint("↑↓", "move"), KeyHint("enter", "choose"), *erase, BACK]

    async def take_input(self, event: events.Event) -> bool:
        """Take the keys here. A field would miss those that come before it is mounted."""
        if isinstance(event, events.Key) and event.key == "escape":
            self.action_back()
            return True
        text = edited_filter(self._typed, event)
        if text is not None and text != self._typed:
            self._filter_by(text)
        return text is not None

    def _filter_by(self, text: str) -> None:
        self._typed = text
        self._shown_indices = matching_indices(self._all_choices, text)
        self._choices = [self._all_choices[index] for index in self._shown_indices]
        self.menu.index = 0
        self.request_redraw()


def edited_filter(typed: str, event: events.Event) -> str | None:
    """A filter's text after a key or a paste. None if the event is no edit."""
    match event:
        case events.Key(key="backspace"):
            return typed[:-1]
        case events.Key(key="ctrl+u"):
            return ""
        case events.Key(is_printable=True, character=str(text)) | events.Paste(text=text):
            return (typed + printable(text[:MAX_TYPED])).lstrip()[:MAX_TYPED]
    return None


def filter_line(typed: str, *, has_matches: bool, has_cursor: bool = True) -> Line:
    if not typed:
        return [Span("   Type to filter.", "muted")]
    cursor = Span("_" if has_cursor else "", "accent")
    line = [Span("   Filter: ", "muted"), Span(typed, "bold"), cursor]
    return line if has_matches else [*line, Span("  Nothing matches.", "bad")]


def matching_indices(choices: Sequence[Choice], text: str) -> list[int]:
    """The choices that hold every word of the text, with the closest names first."""
    words = text.casefold().split()
    if not words:
        return list(range(len(choices)))

    def holds_every_word(name: str, description: str = "") -> bool:
        """A word may stand anywhere in the name, or start a word of the description."""
        name, description = _searchable(name), _searchable(description)
        return all(
            word in name or re.search(rf"(?<!\w){re.escape(word)}", description) for word in words
        )

    def closeness(index: int) -> tuple[bool, ...]:
        name = choices[index].name.casefold()
        return name == " ".join(words), name.startswith(words[0]), holds_every_word(name)

    matches = [index for index, choice in enumerate(choices) if holds_every_word(*choice)]
    return sorted(matches, key=closeness, reverse=True)


def _searchable(text: str) -> str:
    return f"{text} {to_ascii(text)}".casefold()  # So that mu finds μ.
