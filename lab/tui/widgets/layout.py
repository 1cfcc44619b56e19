"""Containers that only place their children, and leave any gap to the screen's background."""

from textual.containers import Horizontal, Vertical
from textual.geometry import Region
from textual.strip import Strip


class _Unpainted:
    def render_lines(self, crop: Region) -> list[Strip]:
        """Nothing. Textual would paint all of it for each frame, and then cover it."""
        return []


class Row(_Unpainted, Horizontal):
    """Its children stand side by side."""


class Column(_Unpainted, Vertical):
    """Its children stand one below the other."""
