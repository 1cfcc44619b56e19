"""Random changes to a sample, which know nothing of its format."""

import io
import re
import zipfile
from random import Random

TOKEN = re.compile(rb'"[^"\n]*"|\[[^][]*\]|\{[^{}]*\}|-?\d[\d.]*(?:e[-+]?\d+)?|\w+|[^\s\0]')
NUMBER = re.compile(rb"\d[\d.]*")
ODD_NUMBERS = [
    *b"0 1 2 3 -1 -0 0.5 00 1e-320 1e-60 1e60 1e308 1e999 nan inf -inf NaN Infinity 1_0".split(),
    *(b"%d" % number for number in (255, 9999, 2**31, 2**63, 10**30, 10**400)),
    b"9" * 5000,  # More digits than `int` takes.
    *(digit.encode() for digit in "²٣①½"),  # Some of these pass `isdigit`, and fail `int`.
]
ODD_VALUES = [
    *rb'null true "" "x" [] [[]] [1] ["x"] {} {"x":1} {x=1} "\ud800" "\u0000" "1/0"'.split(),
    *b"0001-01-01 9999-12-31 2027-02-30 24:00 00:00:00".split(),
]
ODD_TEXT = [
    *(bytes([byte]) for byte in b"\0\t\n\r\x0c\x1b\x80\xff \"'\\,;:=#%@?!|^*/-+.()[]{}<>"),
    *(character.encode() for character in "\ufeff\u2028\u00a0\u0301İß−√‖ₜ′😀"),
    *b"{{ }} ``` ../".split(),
]
ODD_BYTES = [b"\0", b"\1", b"\x7f", b"\xff", bytes(4), b"\xff\xff\xff\x7f", b"\xff" * 8]


def mutated(sample: bytes, others: list[bytes], random: Random) -> bytes:
    """The sample with a few changes, some of which borrow from the `others`."""
    if sample.startswith(b"PK\3\4") and random.random() < 0.8:  # Or the checksum would stop all.
        return _with_mutated_member(sample, random)
    for _ in range(random.choice([1, 1, 1, 2, 2, 3, 6])):
        start, end = _span(sample, random)
        other = random.choice(others)
        borrowed = other[slice(*_span(other, random))]
        sample = _changed(sample, start, end, borrowed, random)
    return sample


def _span(data: bytes, random: Random) -> tuple[int, int]:
    """Where a number, a token, a line or a few bytes begin and end."""
    pattern = random.choice([NUMBER, TOKEN, TOKEN, re.compile(rb".*\n"), None])
    if pattern and (spans := [match.span() for match in pattern.finditer(data)]):
        return random.choice(spans)
    start = random.randint(0, len(data))
    return start, start + random.choice([0, 1, 1, 4, 16])


def _changed(data: bytes, start: int, end: int, borrowed: bytes, random: Random) -> bytes:
    before, old, after = data[:start], data[start:end], data[end:]
    if random.random() < 0.04:
        return before
    if random.random() < (0.7 if b"\0" in data else 0.05):  # Binary formats count their bytes.
        new = random.choice([*ODD_BYTES, random.randbytes(1), bytes([random.randrange(20)])])
        return before + new + data[start + len(new) :]
    text = random.choice(ODD_TEXT)
    replacements = [
        *random.choices(ODD_NUMBERS, k=3),
        *random.choices(ODD_VALUES, k=2),
        *(b"", borrowed, borrowed + old, old * 2, text, old + text),
        random.choice([text, old[:8], b"[", b"("]) * 3000 + old,  # Deep, or slow for a pattern.
    ]
    return before + random.choice(replacements) + after


def _with_mutated_member(archive: bytes, random: Random) -> bytes:
    with zipfile.ZipFile(io.BytesIO(archive)) as old:
        members = {name: old.read(name) for name in old.namelist()}
    name = random.choice(list(members))
    members[name] = mutated(members[name], list(members.values()), random)
    return zipped(members)


def zipped(members: dict[str, bytes]) -> bytes:
    """An archive that is the same at any time of day."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()
