"""Word wrapping that keeps short formulas on one line."""

import re

from lab.text.spans import Line, as_shown, merge_spans, part_of_line

# An operator, or a pair such as [μ, L]: no line is broken at their spaces.
_TIE = re.compile(r" [=+−<>≤≥≈×·/] |[\[⟨][^ ]{1,8}, |\([^ ]{1,2}, (?=[^ ]{1,2}\))")
_BRACKETS = re.compile(r"\([^()]*\)")
_WORD = re.compile(r"[^ ]+")
_LONGEST_FORMULA = 0.7  # As a share of the line. A longer one is broken like any other text.


def wrap(line: Line, width: int, hanging: int = 0) -> list[Line]:
    """Break a line at spaces; lines after the first are indented by `hanging`."""
    line = as_shown(line)
    text = "".join(span.text for span in line)
    width = max(width, hanging + 1)
    lines: list[Line] = []
    start = end = 0
    for left, right in _unbreakable_ranges(text, width - hanging):
        room = width - hanging if lines else width
        if end > start and right - start > room:
            lines.append(part_of_line(line, start, end))
            start = left
        end = right
    lines.append(part_of_line(line, start, end))
    return lines[:1] + [merge_spans([(" " * hanging, ""), *rest]) for rest in lines[1:]]


def _unbreakable_ranges(text: str, width: int) -> list[tuple[int, int]]:
    """The start and end of each word or short formula. None is longer than a line."""
    glued = _TIE.sub(lambda match: match[0].replace(" ", "_"), text)
    words = []
    for formula in _WORD.finditer(glued):
        for start, end in _pieces(text, *formula.span(), width):
            words += [(i, min(i + width, end)) for i in range(start, end, width)]
    return words


def _pieces(text: str, start: int, end: int, width: int) -> list[tuple[int, int]]:
    """A short formula whole. A long one is cut at spaces, but outside its short brackets."""
    longest = _LONGEST_FORMULA * width
    if end - start <= longest:
        return [(start, end)]
    glued = _BRACKETS.sub(lambda match: match[0].replace(" ", "_"), text[start:end])
    pieces = []
    for piece in _WORD.finditer(glued):
        left, right = start + piece.start(), start + piece.end()
        is_short = right - left <= longest
        pieces += (
            [(left, right)] if is_short else [m.span() for m in _WORD.finditer(text, left, right)]
        )
    return pieces
