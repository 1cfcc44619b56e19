"""CSV in which a student's text stays text, both in a spreadsheet and on a terminal."""

import csv
import io
import re
from collections.abc import Iterable, Iterator

_SIGNED_NUMBER = re.compile(r"[-+]([0-9][0-9 .,]*|[.,][0-9]+)([eE][-+]?[0-9]+)?|-")
"""Also a telephone number, and the dash that stands for no grade."""
# A spreadsheet that expects another separator starts a cell after a semicolon, a tab or a newline.
_BEFORE_FORMULA = re.compile(r'(^|[;\t\n])((?:[^\S\t\n]|")*)(?=[-=+@\uff0d\uff1d\uff0b\uff20])')
# Control codes but tab and newline, what reverses the text around it, and halves of characters.
_UNSAFE_CHARACTER = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def csv_lines(rows: Iterable[Iterable[str]], *, keep_numbers: bool = True) -> Iterator[str]:
    """Write each row as it comes, with every cell as `inert_text`."""
    line = io.StringIO()
    writer = csv.writer(line, lineterminator="\n")
    for row in rows:
        writer.writerow(inert_text(cell, keep_numbers=keep_numbers) for cell in row)
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def inert_text(cell: str, *, keep_numbers: bool = True) -> str:
    r"""Put ' before what a spreadsheet would run, and spell out control codes, as in \x1b."""
    if cell.isalnum() or not cell or (keep_numbers and _SIGNED_NUMBER.fullmatch(cell)):
        return cell
    cell = _UNSAFE_CHARACTER.sub(lambda found: ascii(found[0])[1:-1], cell.replace("\r\n", "\n"))
    return _BEFORE_FORMULA.sub(r"\1'\2", cell)
