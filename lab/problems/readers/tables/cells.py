"""What the text of a cell means: a number as people write one, a gap, or neither."""

import re

MISSING = frozenset(
    spelling
    for word in ("", "na", "n/a", "n.a.", "<na>", "nan", "-nan", "null", "?", ".", "-", "--", "—")
    for spelling in (word, word.upper(), word.title())
) | {"NaN", "#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"}
# Among text, these may well be categories.
MISSING_NUMBER = MISSING | {"None", "none", "missing", "Missing"}


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    """The pattern of a number with this decimal mark, and these marks between thousands."""
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands} '’\u2009\u202f]\d{{3}})+|\d+)"
    fraction = r"\.\d*" if decimal == "." else r",\d+"  # "12." is a number, and "12," is not.
    digits = rf"(?:{whole}(?:{fraction})?|[{decimal}]\d+)"
    return re.compile(rf"[+-]?{digits}(?:[eEdD][+-]?\d+)?", re.ASCII)


STYLES = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
"""The numbers that can be written with each decimal mark."""
TO_PYTHON = {
    ".": str.maketrans("dD", "ee", ", '’\u2009\u202f"),
    ",": str.maketrans("dD,", "ee.", ". '’\u2009\u202f"),
}
AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
"""A number such as 1.234, whose mark may part decimals or thousands."""
UNIT = re.compile(r"([$€£¥]? ?)([+-]?\d(?:[\d.,' ]*\d)?)( ?(?:[^\W\d_]|[%$€£¥°/²³]){0,12})")
_NUMERIC = re.compile(
    r"[<>~≈(+\-$€£¥ ]{0,4}(?:\d[\d.,．，' ]*|[.,]\d+|inf|infinity|∞)(?:e[+-]?\d+)?"
    r"(?:[)\-%$€£¥*]{0,2}|(?<= )[^\d\s]{1,12})",
    re.IGNORECASE,
)
_DATE = re.compile(
    r"(?:\d{1,4}([-/.])\d{1,2}\1\d{1,4}|\d{1,2}[ -][^\W\d]{3,9}[ -]\d{2,4}"
    r"|[^\W\d]{3,9}\.? \d{1,2}, \d{4})(?:[ T]\d\d?:.*)?|\d\d?:\d\d(?::[\d.]+)?(?: ?[AP]M)?"
)


def is_number(cell: str) -> bool:
    """Whether the cell is a number, with a decimal point or a decimal comma."""
    return bool(STYLES["."].fullmatch(cell) or STYLES[","].fullmatch(cell))


def is_date(cell: str) -> bool:
    """Whether the cell is a date or a time of day, and cannot be a number."""
    return bool(_DATE.fullmatch(cell)) and not is_number(cell)


def seems_number(cell: str) -> bool:
    """Whether a person would see a number here, as in (12), 12 kg or <0.5."""
    return is_number(cell) or bool(
        len(cell) < 60 and _NUMERIC.fullmatch(cell) and not is_date(cell)
    )
