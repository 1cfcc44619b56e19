"""Keys: what they do, and how a footer names them."""

from typing import NamedTuple

from textual.binding import Binding, BindingType


class KeyHint(NamedTuple):
    """A key in the footer, and the action that a click on it runs.

    On a narrow screen those of the highest `drop_rank` go first; those of rank 0 always stay.
    """

    key: str
    meaning: str
    action: str = ""
    drop_rank: int = 0


HELP = KeyHint("?", "help", "app.help")
SEARCH = KeyHint("/", "search", "screen.search")
QUIT = KeyHint("q", "quit", "app.quit")
BACK = KeyHint("esc", "back", "screen.back")
WHILE_TYPING = (KeyHint("enter", "done"), KeyHint("esc", "leave the field", "screen.back"))


def priority_bindings(*keys_and_actions: tuple[str, str]) -> list[BindingType]:
    """Bindings that act in the order typed. Ordinary ones can be overtaken by the next key."""
    return [Binding(key, action, priority=True) for key, action in keys_and_actions]


def without_namespace(action: str) -> str:
    """An action as a key's binding names it. A click's may start with `screen.` or `app.`."""
    return action.removeprefix("screen.").removeprefix("app.")
