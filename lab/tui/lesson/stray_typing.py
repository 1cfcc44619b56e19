"""Keeps what is typed on after an answer, when the field has closed, from acting as keys."""

from textual import events

from lab.course.lessons.exercises.parts import Part, Write

NOTICE = "The field has closed, so that did nothing. If you meant the key, press it again."
# What a page invites after an answer. Few answers start with one of these.
_INVITED = " ?@abcdDfghnNpz"
_INVITED_UNLESS_A_FORMULA_IS_NEXT = "lmqr"
_OFTEN_DOUBLED = "0123456789()* "


class StrayTypingGuard:
    """Holds back typing, from `start` until the first key that is meant for the page."""

    def __init__(self) -> None:
        self._is_watching = False
        self._next_part: Part | None = None
        self._last_held = ""

    def start(self, next_part: Part | None) -> None:
        self._is_watching, self._next_part, self._last_held = True, next_part, ""

    def stop(self) -> None:
        self._is_watching = False

    def holds_back(self, event: events.Event) -> bool:
        """Whether this event is part of an answer that no field is open for."""
        if isinstance(event, events.MouseDown):
            self.stop()
        if not (self._is_watching and isinstance(event, events.Key)):
            return False
        character = event.character if event.is_printable else None
        if character and not self._is_meant(character):
            self._last_held = character
            return True
        self.stop()
        return bool(self._last_held) and event.key == "enter"

    def _is_meant(self, character: str) -> bool:
        if self._last_held:
            is_repeated = character == self._last_held and character not in _OFTEN_DOUBLED
            return is_repeated or (character == "a" and self._next_part is not None)
        if character in _INVITED_UNLESS_A_FORMULA_IS_NEXT:
            return not isinstance(self._next_part, Write)
        return character in _INVITED
