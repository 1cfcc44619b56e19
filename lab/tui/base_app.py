"""What the learner's app and the lecturer's share: the look, the terminal and the common keys."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import ClassVar

from textual import events
from textual.binding import BindingType
from textual.driver import Driver
from textual.filter import LineFilter, NoColor
from textual.theme import Theme

from lab.charts.drawing.palette import BACKGROUND, COLOURS
from lab.text.spans import Line
from lab.tui.screens.base import LabScreen
from lab.tui.screens.help import HelpScreen
from lab.tui.textual_private import AppWithoutTracebacks
from lab.tui.widgets.bindings import priority_bindings
from lab.tui.widgets.view import View

_DARK_THEME = Theme(
    name="lab-dark",
    primary=COLOURS["accent"][0],
    foreground=COLOURS["text"][0],
    background=BACKGROUND[0],
    panel="#262a31",
)
_LIGHT_THEME = Theme(
    name="lab-light",
    dark=False,
    primary=COLOURS["accent"][1],
    foreground=COLOURS["text"][1],
    background=BACKGROUND[1],
    panel="#e4e4e4",
)
_NO_COLOUR = NoColor()


class BaseApp(AppWithoutTracebacks, inherit_bindings=False):
    """A subclass gives its first screen, by `get_default_screen`, and its `help_screen`."""

    TITLE = "Momentum Lab"
    # Textual would look for a relative path beside each subclass's own file.
    CSS_PATH = Path(__file__).with_name("app.tcss")
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = priority_bindings(
        ("q,ctrl+c", "quit"),
        ("question_mark", "help"),
        ("t", "switch_light"),
        ("u", "switch_ascii"),
    )

    def __init__(self, *, ascii_only: bool) -> None:
        super().__init__()
        self.ascii_only = ascii_only
        self.bulletin = ""
        """A line above the footer of every screen, which no key clears."""
        self.register_theme(_DARK_THEME)
        self.register_theme(_LIGHT_THEME)
        # Assigning to `theme` would have the styles parsed a second time before the first frame.
        self.set_reactive(BaseApp.theme, _DARK_THEME.name)
        self.stylesheet.set_variables(self.get_css_variables())

    @property
    def light(self) -> bool:
        """Whether the light theme is in use."""
        return self.theme == _LIGHT_THEME.name

    @property
    def save_warning(self) -> str:
        """What every footer has to say about work that is not saved."""
        return ""

    def banner(self) -> Line:
        """A line at the top of every footer, for a state that the user must not lose sight of."""
        return []

    def help_screen(self) -> HelpScreen:
        """The help for the screen that is showing."""
        raise NotImplementedError

    def redraw_top_screen(self) -> None:
        """Ask the screen in sight to redraw. Those below it redraw when they come back."""
        if self.screen_stack and isinstance(self.screen, LabScreen):
            self.screen.request_redraw()

    async def on_event(self, event: events.Event) -> None:
        """Offer the screen in sight each new key, paste and mouse event, before Textual has it."""
        is_new_input = (
            isinstance(event, events.InputEvent | events.Paste) and not event.is_forwarded
        )
        screen = self.screen if is_new_input and self.screen_stack else None
        if not (isinstance(screen, LabScreen) and await screen.take_input(event)):
            await super().on_event(event)

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32":
            return super().get_driver_class()
        from lab.tui.terminal.driver import UnixDriver

        return UnixDriver

    def get_line_filters(self) -> Sequence[LineFilter]:
        """Take out all colour under NO_COLOR, where Textual would leave shades of grey."""
        filters = super().get_line_filters()
        return [*filters, _NO_COLOUR] if self.no_color else filters

    def action_help(self) -> None:
        if isinstance(self.screen, HelpScreen):
            self.pop_screen()
        else:
            self.push_screen(self.help_screen())

    def action_switch_light(self) -> None:
        self.theme = _DARK_THEME.name if self.light else _LIGHT_THEME.name
        for screen in self.screen_stack:
            screen.query(View).refresh()

    def action_switch_ascii(self) -> None:
        self.ascii_only = not self.ascii_only
        if isinstance(self.screen, LabScreen):
            self.screen.show_change()
