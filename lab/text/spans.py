"""Lines of styled text: what charts make, and what the screen and the command line print."""

import math
from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from rich.cells import cell_len, set_cell_size

from lab.text.ascii import for_terminal, is_ascii_only, to_ascii


class Span(NamedTuple):
    """A piece of text in one style. The text is never markup.

    `style` lists colours of the palette and Rich's words, such as bold.
    `@name` is a click's action.
    """

    text: str
    style: str = ""


Line = list[Span]

_SUBSCRIPT_DIGITS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def as_shown(line: Line) -> Line:
    """The line as the terminal will get it: in plain ASCII, if that was asked for."""
    return [Span(to_ascii(text), style) for text, style in line] if is_ascii_only() else line


def width_of(line: Line) -> int:
    """How many cells a line takes."""
    return sum([cell_len(text) for text, _ in as_shown(line)])


def plain_text(lines: Iterable[Line]) -> str:
    """The lines without their styles or trailing spaces."""
    return "\n".join("".join(span.text for span in line).rstrip() for line in lines)


def fit_to_width(line: Line, width: int, filler: Span = Span(" ")) -> Line:  # noqa: B008 (a Span is frozen)
    """Cut or pad a line to an exact width."""
    fitted = []
    room = max(width, 0)
    for span in as_shown(line):
        size = cell_len(span.text)
        if size <= room and room:
            fitted.append(span)
            room -= size
        else:
            fitted.append(Span(set_cell_size(span.text, room), span.style))
            room = 0
    return [*fitted, Span(for_terminal(filler.text) * room, filler.style)]


def fit_with_ellipsis(span: Span, width: int) -> Line:
    """Pad a text to an exact width, or cut it and end it with an ellipsis."""
    if width_of([span]) <= width:
        return fit_to_width([span], width)
    ellipsis = Span(".." if is_ascii_only() else "…", span.style)
    return fit_to_width(align_left_and_right([span], [ellipsis], width), width)


def align_left_and_right(left: Line, right: Line, width: int) -> Line:
    """One line with a part at each end. The left one gives way."""
    return [*fit_to_width(left, width - width_of(right)), *right]


def merge_spans(cells: Iterable[tuple[str, str]]) -> Line:
    """Join neighbours of one style."""
    groups = groupby(cells, key=itemgetter(1))
    return [Span("".join([text for text, _ in group]), style) for style, group in groups]


def part_of_line(line: Line, start: int, end: int) -> Line:
    """The characters from `start` to before `end`, with neighbours of one style joined."""
    pieces = []
    for text, style in line:
        if piece := text[max(start, 0) : max(end, 0)]:
            pieces.append((piece, style))
        start, end = start - len(text), end - len(text)
    return merge_spans(pieces)


def printable(text: str) -> str:
    """Text from a user or a file, without the control codes that would steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in "\n\xa0" else "?" for c in text)


def subscript(number: int) -> str:
    return str(number).translate(_SUBSCRIPT_DIGITS)


def format_number(value: float, digits: int = 3) -> str:
    """A number to about `digits` digits, in as few characters as still read well."""
    if math.isnan(value):
        return "?"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    size = abs(float(f"{value:.{digits}g}"))
    if 1000 <= size < 100_000 and digits < 6:
        return f"{value:.0f}"
    if size == 0 or 0.001 <= size < 100_000:
        if size >= 100:
            digits = max(digits, 3)  # With fewer, 120 would be written 1.2e+02.
        return f"{value:z.{digits}g}"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.{digits}g}e{int(exponent)}"
