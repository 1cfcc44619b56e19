"""The first-run tour: one line at a time, each waiting for the key that it teaches."""

from typing import NamedTuple

from lab.tui.widgets.bindings import without_namespace


class Tip(NamedTuple):
    """A line of the tour, and the start of the action that it waits for."""

    action: str
    text: str


TIPS = (
    Tip("step(1)", "press Space. The method takes a step, and all on screen follows."),
    Tip("turn", "press → or ←. That turns the knob marked ▸; ↑ ↓ choose another."),
    Tip("next_chart", "press Tab for the next chart. z zooms one, and c lists them all."),
    Tip("help", "press ? for all the keys and symbols, and Esc to come back."),
    Tip("answer", "a answers the exercise, h gives a hint, and n turns the page."),
)


class Tour:
    """Shows the tips in order. It never takes a key for itself, and turning the page ends it."""

    def __init__(self, wanted: bool) -> None:
        self._tips_done = 0 if wanted else len(TIPS)

    @property
    def text(self) -> str:
        """The tip to show now, or nothing once the tour is over."""
        if self._tips_done == len(TIPS):
            return ""
        return f"Tour {self._tips_done + 1}/{len(TIPS)}: {TIPS[self._tips_done].text}"

    def note_action(self, action: str) -> None:
        """Go on to the next tip if the learner has just done what this one asks."""
        action = without_namespace(action)
        if action.startswith("change_page"):
            self._tips_done = len(TIPS)
        elif self.text and action.startswith(TIPS[self._tips_done].action):
            self._tips_done += 1
