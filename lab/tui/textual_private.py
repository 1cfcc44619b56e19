"""The only module that uses Textual's private names, since no public one does these jobs."""

from contextlib import suppress
from typing import Any

from textual._styles_cache import StylesCache
from textual._xterm_parser import XTermParser
from textual.app import App

__all__ = [
    "AppWithoutTracebacks",
    "XTermParser",
    "forget_closed_widgets",
    "missing_private_names",
    "write_to_terminal",
]


class AppWithoutTracebacks(App[None]):
    """An app that hands a fault to its caller, where Textual would print it on the terminal."""

    def start(self) -> None:
        """Run the app, and raise the exception that ended it, if one did."""
        self.run()
        if self._exception:
            raise self._exception

    def _fatal_error(self) -> None:
        """Close the app. Textual's own method first renders a traceback with local variables."""
        self.panic()


def forget_closed_widgets() -> None:
    """Free the rendered lines of closed widgets, a thousand of which Textual would keep.

    Its cache of two colours has each widget's `StylesCache` in the key.
    """
    with suppress(AttributeError):  # A later Textual may have no such cache.
        StylesCache.get_inner_outer.cache_clear()


def write_to_terminal(app: App[Any], sequence: str) -> None:
    """Send an escape sequence between two frames, as Textual does for the clipboard."""
    if app._driver:
        app._driver.write(sequence)


def missing_private_names() -> list[str]:
    """The names that `AppWithoutTracebacks` needs, and that Textual no longer has or uses.

    An override of a method that nothing calls would fail without a sign, so this also looks into
    the method that should call it.
    """
    members = vars(App)
    missing = [name for name in ("_handle_exception", "_fatal_error") if name not in members]
    if not missing:
        names_used = members["_handle_exception"].__code__.co_names
        missing = [name for name in ("_fatal_error", "_exception") if name not in names_used]
    return [f"App.{name}" for name in missing]
