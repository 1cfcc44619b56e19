"""Ways to lay out lines that several views share."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest

from lab.course.lessons.prose import fill, unmarked
from lab.expressions.evaluate import Scope
from lab.text.ascii import for_terminal
from lab.text.spans import Line, Span, fit_to_width, printable
from lab.text.wrap import wrap


def with_style(line: Line, style: str) -> Line:
    """The line with a further style, or a click's `@action`, on each span."""
    return [Span(span.text, f"{span.style} {style}") for span in line]


def printable_line(line: Line) -> Line:
    """The line without control codes, for text that comes from a user or a file."""
    return [Span(printable(text), style) for text, style in line]


def printable_row(text: str) -> str:
    """Text without control codes, and with spaces for its line breaks."""
    return printable(text).replace("\n", " ")


def plain_prose(text: str, scope: Scope) -> str:
    """A lesson's text with its live values filled in, and without its markup."""
    return unmarked(fill(text, scope, strict=False))


def indented(lines: Iterable[Line], columns: int = 1) -> list[Line]:
    return [[Span(" " * columns), *line] for line in lines]


def wrap_all(lines: Iterable[Line], width: int, hanging: int = 0) -> list[Line]:
    """Each line wrapped, one after another."""
    return [row for line in lines for row in wrap(line, width, hanging)]


def definition(term: Span, meaning: Span, width: int, term_width: int) -> list[Line]:
    """A term, with its meaning wrapped in a column beside it."""
    padded = f"{for_terminal(term.text)} ".ljust(term_width)
    return wrap([Span(padded, term.style), meaning], width, hanging=term_width)


def side_by_side(cells: Iterable[list[Line]], widths: Sequence[int]) -> list[Line]:
    """Several texts as the columns of one row of a table."""
    lines = []
    for parts in zip_longest(*cells):
        line: Line = []
        for part, width in zip(parts, widths, strict=True):
            line += fit_to_width(part or [], width)
        lines.append(line)
    return lines


def pointer(is_selected: bool) -> Span:
    """The start of a row in a list, which marks the selected one."""
    return Span(" ▸ " if is_selected else "   ", "accent")


def top_to_show(wanted: range, *, top: int, height: int, line_count: int) -> int:
    """The first line in sight, after scrolling from `top` just enough to show `wanted`."""
    top = max(top, wanted.stop - height)
    top = min(top, wanted.start, line_count - height)
    return max(top, 0)
