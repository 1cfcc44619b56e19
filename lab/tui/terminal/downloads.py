"""Giving a file to a learner whose terminal is the workshop's page in a browser.

The file travels among the frames, as a clipboard's text does. So the seat writes nothing, the
gateway keeps nothing, and only that learner's page ever sees it.
"""

import base64
import os
from typing import Any

from textual.app import App

from lab.tui.textual_private import write_to_terminal

BROWSER_ENVIRONMENT = {"TERM_PROGRAM": "momentum-lab-page"}
"""What the gateway sets in such a seat."""

_COMMAND = 7770
"""The number of the escape sequence, which the page's terminal.js knows too."""
_PART_BYTES = 300_000  # xterm.js drops a sequence of more than 10 MB.


def can_download() -> bool:
    return BROWSER_ENVIRONMENT.items() <= os.environ.items()


def download(app: App[Any], file_name: str, text: str) -> None:
    """Have the browser save `text` as a file."""
    content = text.encode()
    _send(app, "start", b"")  # A line that dropped may have left parts of another.
    for start in range(0, len(content), _PART_BYTES):
        _send(app, "part", content[start : start + _PART_BYTES])
    _send(app, "save", file_name.encode())


def _send(app: App[Any], action: str, payload: bytes) -> None:
    write_to_terminal(app, f"\x1b]{_COMMAND};{action};{base64.b64encode(payload).decode()}\a")
