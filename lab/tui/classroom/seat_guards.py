"""What keeps a seat's app from touching the server, and the check that it still does."""

from types import FunctionType
from typing import Any, NoReturn

import textual
from textual import events
from textual.app import App, SuspendNotSupported
from textual.geometry import Size

from lab.errors import LabError
from lab.tui.textual_private import missing_private_names

# `BaseApp` sets these: the palette offers screenshots, and Textual's own driver dies of bad bytes.
_SETTINGS_OF_THE_BASE_APP = ("ENABLE_COMMAND_PALETTE", "get_driver_class")
_RESIZE_FIELDS = ("size", "virtual_size", "container_size")


class GuardedApp(App[None]):
    """Shuts each way in which Textual reaches the host. No key leads there, but one might."""

    max_size: Size

    async def on_event(self, event: events.Event) -> None:
        """Cap the size, which a terminal can also report among the keys, past the gateway."""
        if isinstance(event, events.Resize):
            width = min(event.size.width, self.max_size.width)
            height = min(event.size.height, self.max_size.height)
            event.size = event.virtual_size = event.container_size = Size(width, height)
        await super().on_event(event)

    def open_url(self, url: str, *, new_tab: bool = True) -> None:
        """Do nothing: the browser would open on the server."""

    def save_screenshot(self, *arguments: Any, **options: Any) -> str:
        """Do nothing: this and each `deliver_` method would write to the server's disk."""
        return ""

    def deliver_screenshot(self, *arguments: Any, **options: Any) -> None:
        return None

    def deliver_text(self, *arguments: Any, **options: Any) -> None:
        return None

    def deliver_binary(self, *arguments: Any, **options: Any) -> None:
        return None

    def action_suspend_process(self) -> None:
        """Do nothing: there is no shell to return to."""

    def suspend(self) -> NoReturn:
        raise SuspendNotSupported


def check_seat_guards() -> None:
    """Raise LabError if the installed Textual has changed where a seat's guards rely on it.

    An override of a name that is gone guards nothing, and says nothing. So a workshop calls this
    before it starts any seat.
    """
    overrides = [
        name
        for name, member in vars(GuardedApp).items()
        # From Python 3.14 on, a class's annotations are a function too.
        if isinstance(member, FunctionType) and not name.startswith("__")
    ]
    resize = events.Resize(Size(1, 1), Size(1, 1))
    missing = missing_private_names()
    missing += [
        f"App.{name}" for name in (*overrides, *_SETTINGS_OF_THE_BASE_APP) if not hasattr(App, name)
    ]
    missing += [f"Resize.{name}" for name in _RESIZE_FIELDS if not hasattr(resize, name)]
    changes = [f"{name} is gone" for name in missing]
    changes += [
        f"App.{name} is new"
        for name in dir(App)
        if name.startswith("deliver_") and name not in overrides
    ]
    if changes:
        raise LabError(
            f"seats cannot be guarded with Textual {textual.__version__}: {', '.join(changes)};"
            " install a version that this lab was tested with"
        )
