"""Telling a table about students from data, where a lecturer keeps both in one folder."""

import re
from collections.abc import Collection
from pathlib import Path

from lab.workshop.roster.headings import Meaning, heading_key, meaning_of

_HEADER_BYTES = 20_000
_RESULT_HEADINGS = ("solved", "verdict")
"""From the tables of `class`. Its others have a column for each lesson."""


def is_about_students(path: Path, roster: Path | None, lessons: Collection[str]) -> bool:
    """Whether a file is the roster, or has the header of a class list, of codes or of results."""
    try:
        if roster and roster.exists() and path.samefile(roster):
            return True
        with path.open("rb") as file:
            first_line = file.readline(_HEADER_BYTES).decode(errors="replace")
    except OSError:
        return False
    headings = [heading_key(cell) for cell in re.split("[,;\t]", first_line)]
    meanings = {meaning_of(each) for each in headings if each != "user"}  # Ratings have users too.
    has_results = not {*_RESULT_HEADINGS, *map(heading_key, lessons)}.isdisjoint(headings)
    return bool(meanings & {Meaning.LOGIN, Meaning.EMAIL}) or (has_results and any(meanings))
