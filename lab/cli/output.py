"""Printing lines of styled text: in colour on a terminal, plain into a pipe."""

import math
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from lab.charts.drawing.palette import rich_style
from lab.text.spans import Line, Span, as_shown, plain_text, printable
from lab.text.terminal_types import can_move_cursor
from lab.text.wrap import wrap


def has_terminal() -> bool:
    """Whether there is a terminal to read keys from, and that can move its cursor."""
    connected = bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())
    return connected and can_move_cursor(os.environ.get("TERM", ""))


def terminal_width() -> int:
    """How many columns to print in: the terminal's, within what reads well."""
    return min(max(shutil.get_terminal_size().columns, 40), 140)


def print_lines(lines: Iterable[Line]) -> None:
    lines = [as_shown(line) for line in lines]
    if not sys.stdout.isatty():
        print(plain_text(lines))
        return
    from rich.console import Console
    from rich.text import Text

    console = Console(soft_wrap=True)
    for line in lines:
        console.print(Text.assemble(*((text, rich_style(style)) for text, style in line)))


def warn(warning: str) -> None:
    """Print a line on standard error, unless it is empty."""
    if warning:
        print("lab:", printable(warning), file=sys.stderr)


def paragraph(text: str, style: str = "", indent: int = 0) -> list[Line]:
    """A text wrapped to the terminal, with every line indented."""
    line = [Span(" " * indent + printable(text), style)]
    return wrap(line, terminal_width(), hanging=indent)


@contextmanager
def progress_line(after_seconds: float = 0.5) -> Iterator[Callable[[float | None], None]]:
    """A function that takes the share of the work done. A terminal sees it after a while."""
    due = time.monotonic() + after_seconds if sys.stderr.isatty() else math.inf
    last_share, shown = 0.0, False

    def show(share: float | None) -> None:
        nonlocal due, last_share, shown
        last_share = last_share if share is None else share
        if time.monotonic() >= due:
            due, shown = time.monotonic() + 0.2, True
            print(f"\rrunning {last_share:4.0%}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if shown:
            print(f"\r{'':12}\r", end="", file=sys.stderr, flush=True)
