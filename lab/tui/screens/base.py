"""What all of the lab's screens share: header, footer, and one redraw for a burst of keys."""

from collections.abc import Sequence
from typing import ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.screen import Screen
from textual.widgets import Input

from lab.tui.textual_private import forget_closed_widgets
from lab.tui.widgets.bars import Footer, Header, Heading, TooSmall
from lab.tui.widgets.bindings import BACK, HELP, QUIT, KeyHint, priority_bindings
from lab.tui.widgets.view import View


class LabScreen(Screen[None]):
    """The base of every screen.

    A subclass gives `heading` and `body`. Its actions change state, and call `show_change`.
    """

    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(("escape", "back"))

    def __init__(self) -> None:
        super().__init__()
        self.footer = Footer(self.key_hints, self.guidance)
        self._too_small = TooSmall()
        self._redraw_due = False

    @property
    def is_typing(self) -> bool:
        return isinstance(self.focused, Input)

    def heading(self) -> Heading:
        """What the header says now."""
        raise NotImplementedError

    def body(self) -> ComposeResult:
        """The widgets between the header and the footer."""
        raise NotImplementedError

    def key_hints(self) -> Sequence[KeyHint]:
        """The keys that the footer names now."""
        return [BACK, HELP, QUIT]

    def guidance(self) -> str:
        """A line for the footer while there is no notice."""
        return ""

    async def take_input(self, event: events.Event) -> bool:
        """Act on a key or the mouse before any binding or widget, and say if that used it up.

        Events come here in the order sent, while each widget has a queue of its own.
        """
        return False

    def compose(self) -> ComposeResult:
        yield Header(self.heading)
        yield from self.body()
        yield self.footer
        yield self._too_small

    def show_change(self) -> None:
        """Redraw after something that the user did, which also clears the last notice."""
        self.show_notice("")

    def show_notice(self, text: str) -> None:
        """Redraw with a line above the footer's keys, which stays until the next change."""
        self.footer.notice = text
        self.request_redraw()

    def request_redraw(self) -> None:
        """Redraw once the keys that are already waiting have been dealt with."""
        if not self._redraw_due:
            self._redraw_due = True
            # As `call_later` does, but for that Textual would inspect the method on every key.
            self.app.post_message(events.Callback(self.redraw))

    def redraw(self) -> None:
        """Redraw every view now."""
        self._redraw_due = False
        for view in self.walk_children(View):
            if view.display and view.is_attached:
                view.redraw()

    def on_resize(self) -> None:
        self._too_small.show_if_needed()
        self.request_redraw()

    def on_screen_resume(self) -> None:
        self.request_redraw()

    def on_unmount(self) -> None:
        forget_closed_widgets()

    def on_descendant_focus(self) -> None:
        self.request_redraw()

    def on_descendant_blur(self) -> None:
        self.request_redraw()

    def action_back(self) -> None:
        if self.is_active:
            self.app.pop_screen()
