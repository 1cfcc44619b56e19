"""Which format a file has, told by its contents, and so what it holds."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from lab.errors import LabError
from lab.problems import rounding
from lab.problems.base import Vector
from lab.problems.fitted import Samples
from lab.problems.readers.arrays import matlab, numpy_files, octave, variables
from lab.problems.readers.arrays.variables import Variables
from lab.problems.readers.decoding import decode
from lab.problems.readers.matrices import grids, harwell_boeing, matrix_market, triplets
from lab.problems.readers.matrices.grids import Grid
from lab.problems.readers.request import Request
from lab.problems.readers.tables import arff, delimited, features, libsvm
from lab.problems.readers.tables.features import Columns
from lab.problems.readers.tables.table import Table, find_column, table_from_rows
from lab.problems.readers.tables.workbook import Workbook
from lab.problems.readers.text import check_ending, content_lines, number_grid, number_list, quote
from lab.problems.readers.unpack import read_bytes, unzip
from lab.problems.rounding import EXACT, Rounding

_PRINTED_ARRAY = re.compile(r"\s*(\w+\()?\[\s*\[\s*[-+.\d]|\s*\[,1\]")
_SPARSE_SUFFIX = re.compile(r"\.(mtx|tri|coo|ijv)\b[^/\\]*$", re.IGNORECASE)


class _Arrays(NamedTuple):
    """The variables of a file, and the rounding that their digits show if it is text."""

    variables: Variables
    written: Rounding = EXACT

    def grid(self, array: numpy_files.Array) -> Grid:
        return Grid(array, rounding.of_array(array, self.written))


class _Text(NamedTuple):
    """Text whose format is still to be told, and notes on its letters that only names need."""

    text: str
    letter_notes: list[str]


def read_content(request: Request, notes: list[str]) -> Grid | Columns | Samples:
    """A file's matrix or eigenvalues, its columns if it is a table, or LIBSVM's samples."""
    content = _open(request, notes)
    found: Grid | Table | Columns | Samples
    if isinstance(content, _Text):
        found = _from_text(content, request, notes)
    elif isinstance(content, Workbook):
        found = _from_workbook(content, request, notes)
    elif request.target is None:
        found = content.grid(variables.choose_matrix(content.variables, request, notes))
    else:
        found = variables.choose_table(content.variables, request, notes)

    if isinstance(found, Table) and request.target is not None:
        find_column(found.names, request.target)  # A misspelt target is refused first.
        return features.from_table(found, notes)
    if isinstance(found, Table):
        found = grids.from_table(found, notes)
    if isinstance(found, Grid):
        return grids.as_matrix(found, _is_named_sparse(request), notes)
    if isinstance(found, Columns) and request.target is None:
        raise grids.needs_target(found.names)
    return found


def read_right_side(request: Request, length: int, notes: list[str]) -> Grid:
    """b, as a flat array. `length` is what it should have, which tells it from other contents."""
    content = _open(request, notes)
    if isinstance(content, _Text):
        grid = _vector_from_text(content.text, length, notes)
    elif isinstance(content, Workbook):
        grid = _vector_from_workbook(content, request, length, notes)
    else:
        grid = content.grid(variables.choose_b(content.variables, request, length, notes))
    rows, width = grid.values.shape
    if min(rows, width) != 1:
        raise LabError(f"b must be one column or one row, not a {rows} by {width} matrix")
    return grid._replace(values=np.ravel(numpy_files.dense(grid.values)))


def _open(request: Request, notes: list[str]) -> _Arrays | Workbook | _Text:
    """A file as its variables, its sheets or its text."""
    data = read_bytes(request.source)
    if matlab.is_matlab(data):
        return _Arrays(matlab.read_variables(data))
    if data.startswith(b"PK\x03\x04"):
        return _open_zip(unzip(data), notes)
    content: _Arrays | _Text
    if data.startswith(b"\x93NUMPY"):
        array = numpy_files.from_npy(data)
        if array.dtype.names:
            return _Arrays({name: array[name] for name in array.dtype.names})
        content = _Arrays({"": array})
    else:
        content = _Text(*decode(data, request.target or ""))
        text = content.text
        if octave.is_octave(text):
            return _Arrays(octave.read_variables(text), rounding.of_text(text))
        if harwell_boeing.is_harwell_boeing(text):
            if request.target is not None:
                raise LabError("the option target does not apply to a sparse matrix; leave it out")
            written = rounding.of_text(text.partition("\n")[2])  # Without the title.
            return _Arrays(harwell_boeing.read_variables(text, notes), written)
    if request.variable is not None:
        raise LabError(
            "this file has no variables or sheets to choose from; "
            f"leave out {quote(':' + request.variable)}"
        )
    return content


def _open_zip(members: dict[str, bytes], notes: list[str]) -> _Arrays | Workbook:
    if "xl/workbook.xml" in members:
        return Workbook(members, notes)
    if all(name.endswith(".npy") for name in members):
        return _Arrays(numpy_files.from_npz(members))
    if b"opendocument" in members.get("mimetype", b""):
        raise LabError("this is an OpenDocument file; save it as .xlsx or CSV")
    if "xl/workbook.bin" in members:
        raise LabError("this is a binary Excel workbook; save it as plain .xlsx or CSV")
    if any(name.endswith("/data.pkl") for name in members):
        raise LabError("this is a PyTorch file; save its tensors with numpy.savez")
    raise LabError(
        "this is an archive, but neither .npz nor .xlsx; "
        "unpack it and name the file inside, or save the table as CSV"
    )


def _is_named_sparse(request: Request) -> bool:
    """Whether the file's suffix, such as .mtx, speaks for a sparse matrix."""
    return _SPARSE_SUFFIX.search(request.path) is not None


def _from_text(
    content: _Text, request: Request, notes: list[str]
) -> Grid | Table | Columns | Samples:
    """Tell which format a text has, and read it."""
    text = content.text
    if matrix_market.has_banner(text):
        return _matrix_market(text, notes)
    if _PRINTED_ARRAY.match(text):
        raise LabError(
            "this is an array as Python or R prints it; "
            "save it with numpy.savetxt or write.csv, or write a row to a line without brackets"
        )
    if arff.is_arff(text):
        notes += content.letter_notes
        return arff.read_columns(text, notes)
    if libsvm.is_libsvm(text):
        return libsvm.read_samples(text, notes)
    if request.target is None:
        if grid := _bare_numbers(text, _is_named_sparse(request), notes):
            return grid
    elif ".mtx" in request.path.lower() and matrix_market.lacks_only_banner(text):
        with suppress(LabError):  # Without the entries that it declares, it is a table.
            return _matrix_market(text, notes)
    notes += content.letter_notes
    return _table(text, request.target, notes)


def _bare_numbers(text: str, is_named_sparse: bool, notes: list[str]) -> Grid | None:
    """Text that is only numbers parted by spaces: triplets, Matrix Market's body, or an array."""
    written = rounding.of_text(text)
    matrix = triplets.from_text(text, is_named_sparse, notes)
    if matrix is not None:
        notes += check_ending(text)
        return Grid(matrix, written, is_matrix=True, doubt=grids.TRIPLETS_DOUBT)
    if matrix_market.lacks_only_banner(text):
        try:
            return _matrix_market(text, notes)
        except LabError as error:
            if is_named_sparse:
                raise
            raise LabError(f"{error}; for a table, give a target") from None
    values = number_grid(text)
    if values is None:
        values = _square_under_its_size(text, notes)
    if values is None or not values.size:
        return _matrix_market(text, notes) if is_named_sparse and "," not in text else None
    if len(values) > 1:
        notes += check_ending(text)
        # A 0 above a single column may be its heading.
        if values.shape[1] == 1 and next(content_lines(text)).words == ["0"]:
            rows = ((line.number, line.words) for line in content_lines(text))
            return grids.from_table(table_from_rows(rows, " ", "", notes), notes)
    return Grid(values, written)


def _square_under_its_size(text: str, notes: list[str]) -> Vector | None:
    """The n by n numbers under a first line that gives only n; None for any other text."""
    first = next(content_lines(text), None)
    if first is None or len(first.words) != 1:
        return None
    values = number_grid(text[first.end :])
    if values is None or any(str(size) != first.words[0] for size in values.shape):
        return None
    notes.append(f"Line {first.number} was taken as the size of the matrix.")
    return values


def _table(text: str, target: str | None, notes: list[str]) -> Table:
    table = delimited.read_table(text, target or "", notes)
    if text[-1].isdigit():
        notes.append("The last line has no line end; its last number was taken to be complete.")
    return table


def _matrix_market(text: str, notes: list[str]) -> Grid:
    """The text as Matrix Market. It adds to `notes` only if it succeeds."""
    remarks: list[str] = []
    matrix = matrix_market.read_matrix(text, remarks)
    notes += remarks
    return Grid(matrix, rounding.of_text(text), is_matrix=True)


def _vector_from_text(text: str, length: int, notes: list[str]) -> Grid:
    """A list of numbers, or failing that, a column with a heading or with labels."""
    if matrix_market.has_banner(text):
        return _matrix_market(text, notes)
    try:
        values, remarks = number_list(text)
    except LabError:
        if column := _labelled_column(text, length, notes):
            return column
        _refuse_below_heading(text)
        raise
    first_words = next(content_lines(text)).words
    if len(values) != length:
        column = _labelled_column(text, length, notes)
        if column:
            return column
    if first_words == ["0"] and len(values) == length + 1:
        notes.append("The 0 in the first line is one number too many; it was taken as a heading.")
        values = values[1:]
    notes += remarks
    return Grid(values.reshape(-1, 1), rounding.of_text(text))


def _labelled_column(text: str, length: int, notes: list[str]) -> Grid | None:
    """The text as one column of `length` numbers under a heading; None if it is not that."""
    remarks: list[str] = []
    with suppress(LabError):
        table = _table(text, None, remarks)
        grid = grids.from_table(table, remarks) if table.header else None
        if grid and grid.values.shape == (length, 1):
            notes += remarks
            return grid
    return None


def _refuse_below_heading(text: str) -> None:
    """Name the fault in a column under a heading, so that the heading is not blamed for it."""
    try:
        table = _table(text, None, [])
    except LabError:
        return
    if table.header:
        grids.right_side_from_table(table, [])


def _from_workbook(book: Workbook, request: Request, notes: list[str]) -> Table | Grid:
    """The sheet that is named, or holds the target, or is a symmetric square, or has numbers."""
    titles = book.titles(request.variable, request.target or "")
    if request.target is None and len(titles) > 1:
        grid = _find_sheet(book, titles, variables.is_nearly_symmetric, notes)
        if grid:
            return grid
    notes += _sheet_note(titles[0], titles)
    return table_from_rows(iter(book.rows(titles[0])), "", request.target or "", notes)


def _vector_from_workbook(book: Workbook, request: Request, length: int, notes: list[str]) -> Grid:
    """The first sheet that is a row or a column of `length` numbers, or else the likeliest."""
    titles = book.titles(request.variable, "")
    if grid := _find_sheet(book, titles, lambda values: sorted(values.shape) == [1, length], notes):
        return grid
    notes += _sheet_note(titles[0], titles)
    table = table_from_rows(iter(book.rows(titles[0])), "", "", notes)
    return grids.right_side_from_table(table, notes)


def _find_sheet(
    book: Workbook, titles: list[str], fits: Callable[[Vector], bool], notes: list[str]
) -> Grid | None:
    """The numbers of the first sheet that is a matrix or a vector, and that `fits`."""
    for title in titles:
        remarks = _sheet_note(title, titles)
        with suppress(LabError):
            table = table_from_rows(iter(book.rows(title)), "", "", remarks)
            grid = grids.from_table(table, remarks)
            if fits(grid.values):
                notes += remarks
                return grid
    return None


def _sheet_note(title: str, titles: list[str]) -> list[str]:
    """A note on which sheet was read, if there was a choice."""
    if len(titles) == 1:
        return []
    return [f"Of {len(titles)} sheets, {quote(title)} was read; FILE:SHEET chooses another."]
