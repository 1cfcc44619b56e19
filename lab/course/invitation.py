"""What a lecturer asks the room to look at: a page, and while presenting the picture on it."""

import math
from collections.abc import Mapping
from typing import NamedTuple, Self

from lab.course.progress.events import Place

RENEW_SECONDS = 1
"""How often the lecturer's view repeats its invitation, so that the server knows it is there."""


class Picture(NamedTuple):
    """How a page stands on the lecturer's screen. It holds nothing of the page's exercise."""

    settings: Mapping[str, float | str]
    selected_knob: int
    step: int | None
    """None until the page's first run is there."""
    charts: tuple[str, ...]
    is_zoomed: bool
    front_run: str | None
    lines_shown: int
    is_deriving: bool

    @classmethod
    def checked(cls, fields: object) -> Self:
        """Make a picture of what came over a socket. Raises ValueError if that is none."""
        match fields:
            case [
                dict(settings),
                int(selected_knob),
                int() | None as step,
                list(charts),
                bool(is_zoomed),
                str() | None as front_run,
                int(lines_shown),
                bool(is_deriving),
            ] if all(map(_is_setting, settings.values())) and all(type(c) is str for c in charts):
                return cls(
                    settings,
                    selected_knob,
                    step,
                    tuple(charts),
                    is_zoomed,
                    front_run,
                    lines_shown,
                    is_deriving,
                )
        raise ValueError("malformed picture")


class Invitation(NamedTuple):
    """An invitation to a page. With a `picture` it is a presentation, which can be followed."""

    began: int
    """The machine's monotonic clock. It names the invitation, and tells which of two is newer."""
    place: Place
    picture: Picture | None = None

    @classmethod
    def checked(cls, fields: object) -> Self:
        """Make an invitation of what came over a socket. Raises ValueError if that is none."""
        match fields:
            case [int(began), [str(lesson), str(page)], picture]:
                checked_picture = None if picture is None else Picture.checked(picture)
                return cls(began, (lesson, page), checked_picture)
        raise ValueError("malformed invitation")


def _is_setting(value: object) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    return isinstance(value, str) or (isinstance(value, int) and value.bit_length() < 64)
