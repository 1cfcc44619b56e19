"""A page's prose: a small part of Markdown, with live values.

There are paragraphs, `- ` bullets, indented formulas, **bold** and `keys`. A single asterisk
is only ever a star, as in x* and f*.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from lab.errors import LabError
from lab.expressions.evaluate import Scope, evaluate
from lab.expressions.pending import StillRunning
from lab.text.ascii import for_terminal, is_ascii_only
from lab.text.formula_wrap import wrap_formula
from lab.text.spans import Line, Span, format_number, printable
from lab.text.wrap import wrap

_LIVE = re.compile(r"\{\{(.*?)\}\}", re.DOTALL)
_INLINE = re.compile(r"(\*\*.+?\*\*(?!\*)|`[^`]+`|\x02[^\x03]*\x03)")


def live_value(source: str, scope: Scope) -> str:
    """The text for `{{ expression }}`, or for `{{ expression | 5 }}` with five digits."""
    expression, _, digits = (part.strip() for part in source.partition("|"))
    if digits and not (digits.isascii() and digits.isdigit() and 1 <= int(digits) <= 17):
        raise LabError(f"in {{{{{source}}}}}, | must be followed by a count of digits from 1 to 17")
    try:
        value = evaluate(expression, scope)
    except StillRunning:
        return "…"
    except LabError as error:
        raise LabError(f"in {{{{{source}}}}}: {error}") from None
    if isinstance(value, str):
        return value
    values = [value] if isinstance(value, float) else value.tolist()
    numbers = (format_number(entry, int(digits or 3)) for entry in values)
    return ", ".join(re.sub("^-", "−", number) for number in numbers)


def has_live_values(text: str) -> bool:
    """Whether `fill` has anything to put in."""
    return bool(_LIVE.search(text))


def fill(text: str, scope: Scope, *, strict: bool = True) -> str:
    """Put in the live values, marked for `typeset`. Unless strict, one that fails shows as ?."""

    def value(match: re.Match[str]) -> str:
        try:
            return f"\x02{live_value(match[1], scope)}\x03"
        except LabError:
            if strict:
                raise
            return "?"

    return _LIVE.sub(value, text)


def unmarked(filled: str) -> str:
    """Filled text as one plain paragraph."""
    return printable(" ".join(re.sub(r"[\x02\x03`]|\*\*", "", filled).split()))


def without_live_values(text: str) -> str:
    """Text with an ellipsis for each live value, for where no experiment may run."""
    return _LIVE.sub("…", text)


def plain_paragraphs(filled: str) -> str:
    """Filled prose as plain text: a line for each paragraph, bullet and displayed formula."""
    lines: list[str] = []
    before = None
    for kind, text in _blocks(filled):
        if before and (kind != before or kind == "paragraph"):
            lines.append("")
        margin = {"formula": "    ", "bullet": "- "}.get(kind, "")
        lines.append(margin + "".join(span.text for span in _spans(text, "")))
        before = kind
    return "\n".join(lines).replace("\xa0", " ")


def parse(filled: str) -> list[tuple[str, Line]]:
    """Filled prose as blocks, each a "paragraph", "bullet" or "formula" with its spans."""
    return [(kind, parse_inline(text)) for kind, text in _blocks(filled)]


def parse_inline(filled: str) -> Line:
    """A line of filled prose as spans, whose styles have the words "bold", "key" and "live"."""
    spans = []
    for i, part in enumerate(_INLINE.split(filled)):
        if i % 2 == 0:
            spans.append(Span(printable(part)))
        elif part.startswith("**"):
            spans += [Span(text, f"bold {style}") for text, style in parse_inline(part[2:-2])]
        elif part.startswith("`"):
            spans += [Span(text, f"key {style}") for text, style in parse_inline(part[1:-1])]
        else:
            spans.append(Span(printable(part[1:-1]), "live"))
    return spans


def typeset(filled: str, width: int, style: str = "") -> list[Line]:
    """Filled prose as wrapped lines, with its paragraphs, bullets and formulas."""
    lines: list[Line] = []
    before = None
    for kind, text in _blocks(for_terminal(filled)):
        if before and "paragraph" in (kind, before) and "formula" not in (kind, before):
            lines.append([])
        lines += map(list, _typeset_block(kind, text, width, style, is_ascii_only()))
        before = kind
    return lines


@lru_cache(maxsize=96)  # A page with its notes. A step changes only the blocks with live values.
def _typeset_block(kind: str, text: str, width: int, style: str, in_ascii: bool) -> list[Line]:
    if kind == "formula":
        return wrap_formula([Span("  "), *_spans(text, "formula")], width, hanging=4)
    if kind == "bullet":
        bullet = Span("* " if in_ascii else "• ", "muted")
        return wrap([bullet, *_spans(text, style)], width, hanging=2)
    return wrap(_spans(text, style), width)


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    for block in re.split(r"\n\s*\n", text.strip("\n")):
        if block.startswith("    "):
            yield from (("formula", line.strip(" \t")) for line in block.splitlines())
        elif block.startswith("- "):
            items = re.split(r"^- ", block, flags=re.MULTILINE)[1:]
            yield from (("bullet", _joined(item)) for item in items)
        elif block.strip():
            yield "paragraph", _joined(block)


def _joined(text: str) -> str:
    return re.sub(r"[ \t\n]{2,}|[\t\n]", " ", text).strip()


def _spans(text: str, style: str) -> Line:
    """A line of prose in the terminal's styles."""
    spans = []
    for piece, marks in parse_inline(text):
        shown = style
        for mark in marks.split():
            shown = {"bold": f"{shown} bold", "key": "accent bold", "live": f"{shown} accent"}[mark]
        spans.append(Span(piece, shown))
    return spans
