"""Reading what is left in a damaged progress file.

There are two ways to a row. SQL finds what its tables still lead to, also in a connection's cache.
A search of the file's pages finds the rest, even where the header or a table's root is gone.
"""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path

from lab.course.progress import database
from lab.course.progress.events import Event
from lab.course.progress.tables import Row, event_of_row, events_of_format_1

RowsByTable = dict[str, dict[int, Row]]
"""The rows of each table by their rowid, which each row also has in front."""

_UNREADABLE = (sqlite3.DatabaseError, UnicodeDecodeError)  # A column's name may be garbled.
_LONGEST_GAP = 50_000
"""A table is given up after so many rowids in a row that yield nothing."""

_COLUMN_TYPES: dict[str, tuple[type, ...]] = {
    "event": (int, str, str, str, float, str, str, str),
    "seat": (str, str, bytes, bytes, int),
    # The tables of format 1.
    "visit": (str, str, str, int, float),
    "attempt": (str, str, str, str, int, float),
    "setup": (str, str, str),
}

# From SQLite's file format. The lab has never changed the size of a page from its default.
_PAGE_BYTES = 4096
_TABLE_LEAF_MARK = 0x0D
_PAGE_COUNT_IN_HEADER = slice(28, 32)
_WAL_HEADER_BYTES = 32
_FRAME_HEADER_BYTES = 24


@dataclass
class Salvage:
    """What could be read of one file."""

    events: dict[int, Event] = field(default_factory=dict)
    """By their number."""
    seats: dict[str, Row] = field(default_factory=dict)
    """The rows of `seat`, by learner."""

    def agrees_with(self, others: dict[int, Event]) -> bool:
        """Whether both can come from one history: no number stands for two events.

        A stray byte may have changed an event's id or its time, so either one identifies it.
        """
        return all(
            event.id == others[number].id or event.at == others[number].at
            for number, event in self.events.items()
            if number in others
        )


def read_reachable_rows(connection: sqlite3.Connection) -> RowsByTable:
    """Read every well-formed row that SQL can still reach, in either format."""
    # Or SQLite would refuse the whole of a file that is shorter than its header says.
    connection.execute("PRAGMA writable_schema = ON")
    return {table: _look_up_each_row(connection, table) for table in _COLUMN_TYPES}


def salvage(path: Path, reachable: RowsByTable) -> Salvage:
    """Add to the `reachable` rows those that lie on the pages of the file at `path`."""
    on_pages = _search_pages(path)
    if reachable["event"] or on_pages["event"]:
        # A free page may hold a seat's revoked code, so only its events can bring a seat back.
        found = Salvage(_events_of(reachable["event"]), _by_learner(reachable["seat"]))
        events_on_pages = _events_of(on_pages["event"])
        if found.agrees_with(events_on_pages):  # Another file may have been put in its place.
            found.events = events_on_pages | found.events
        return found
    rows = {table: on_pages[table] | reachable[table] for table in _COLUMN_TYPES}
    migrated = events_of_format_1(lambda table: [row for _, row in sorted(rows[table].items())])
    return Salvage(dict(enumerate(migrated, 1)), _by_learner(rows["seat"]))


def _events_of(rows: dict[int, Row]) -> dict[int, Event]:
    events = {}
    for number, _, *columns in rows.values():
        with suppress(ValueError):
            events[number] = event_of_row(columns)
    return events


def _by_learner(seat_rows: dict[int, Row]) -> dict[str, Row]:
    return {learner: (learner, *columns) for _, learner, *columns in seat_rows.values()}


def _look_up_each_row(connection: sqlite3.Connection, table: str) -> dict[int, Row]:
    """Ask for one row at a time, since a scan ends at the first bad page."""
    rows: dict[int, Row] = {}
    try:
        connection.execute(f"SELECT rowid FROM {table} LIMIT 0")
    except _UNREADABLE as error:
        _raise_if_locked(error)
        return rows
    query = f"SELECT rowid, * FROM {table} WHERE rowid >= ? ORDER BY rowid LIMIT 1"
    rowid = gap = 0
    while gap < _LONGEST_GAP:
        rowid += 1
        gap += 1
        try:
            row = connection.execute(query, (rowid,)).fetchone()
        except _UNREADABLE as error:
            _raise_if_locked(error)
            continue
        if row is None:
            break
        if row[0] not in rows and _fits_table(row, table):
            rows[row[0]] = row
            gap = 0
    return rows


def _fits_table(row: Row, table: str) -> bool:
    return tuple(map(type, row[1:])) == _COLUMN_TYPES[table]


def _raise_if_locked(error: Exception) -> None:
    """Keep a row that is only locked for now from being given up as lost."""
    if database.primary_error_code(error) == sqlite3.SQLITE_BUSY:
        raise error


def _search_pages(path: Path) -> RowsByTable:
    """Read the rows on every page of the file and its log, and tell their tables by their types."""
    rows: RowsByTable = {table: {} for table in _COLUMN_TYPES}
    for rowid, *values in _rows_on_leaf_pages(_pages_of(path)):
        for table, types in _COLUMN_TYPES.items():
            if any(value is not None for value in values[len(types) :]):
                continue
            # SQLite stores a whole float as an integer, and an event's number only as its rowid.
            columns = [
                float(value) if wanted is float and isinstance(value, int) else value
                for wanted, value in zip(types, values, strict=False)
            ]
            if table == "event":
                columns[0] = rowid
            if _fits_table((rowid, *columns), table):
                rows[table].setdefault(rowid, (rowid, *columns))  # The file before its log.
    return rows


def _pages_of(path: Path) -> list[bytes]:
    """The pages of the file, and after them those in its write-ahead log."""
    content, log = bytes(_PAGE_BYTES), b""  # A file that is gone may have left its log.
    with suppress(FileNotFoundError):
        content = path.read_bytes()
    with suppress(FileNotFoundError):
        log = Path(f"{path}-wal").read_bytes()
    starts_in_file = range(0, len(content), _PAGE_BYTES)
    frame_bytes = _FRAME_HEADER_BYTES + _PAGE_BYTES
    starts_in_log = range(_WAL_HEADER_BYTES + _FRAME_HEADER_BYTES, len(log), frame_bytes)
    pages = [content[start : start + _PAGE_BYTES] for start in starts_in_file]
    pages += [log[start : start + _PAGE_BYTES] for start in starts_in_log]
    return [page.ljust(_PAGE_BYTES, b"\0") for page in pages]


def _rows_on_leaf_pages(pages: list[bytes]) -> Iterator[Row]:
    """Have SQLite read each page that holds rows, as the root of the one table of a new file.

    All pages but the first keep their places there, so a row that overflows its page is whole.
    """
    widest = max(map(len, _COLUMN_TYPES.values()))
    columns = ", ".join(f"column_{index}" for index in range(widest))
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "pages"
        with closing(sqlite3.connect(copy)) as connection:
            connection.execute(f"PRAGMA page_size = {_PAGE_BYTES}")
            connection.execute(f"CREATE TABLE leaf ({columns})")
        first_page = bytearray(copy.read_bytes()[:_PAGE_BYTES])
        first_page[_PAGE_COUNT_IN_HEADER] = len(pages).to_bytes(4, "big")
        copy.write_bytes(b"".join([first_page, *pages[1:]]))
        for number, page in enumerate(pages[1:], start=2):
            if page[0] == _TABLE_LEAF_MARK:
                yield from _rows_on_page(copy, number)


def _rows_on_page(copy: Path, page_number: int) -> Iterator[Row]:
    with closing(sqlite3.connect(copy, isolation_level=None)) as connection:
        connection.execute("PRAGMA synchronous = OFF")
        connection.execute("PRAGMA writable_schema = ON")
        connection.execute("UPDATE sqlite_master SET rootpage = ?", (page_number,))
    # Only a new connection reads the schema anew.
    with closing(sqlite3.connect(copy)) as connection, suppress(sqlite3.DatabaseError):
        yield from connection.execute("SELECT rowid, * FROM leaf")
