"""The matrix or vector in a file that has no target: its numbers, without any labels."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lab.errors import LabError
from lab.problems import rounding
from lab.problems.base import Vector
from lab.problems.readers.arrays.numpy_files import Array
from lab.problems.readers.arrays.variables import is_nearly_symmetric
from lab.problems.readers.matrices import triplets
from lab.problems.readers.tables import columns
from lab.problems.readers.tables.cells import is_number
from lab.problems.readers.tables.table import Table
from lab.problems.readers.text import listed, quote
from lab.problems.rounding import EXACT, Rounding

_TRIPLET_HEADINGS = re.compile(r"i j|r c|rows?\w* col\w*", re.IGNORECASE)


class Grid(NamedTuple):
    """Numbers without names. `is_matrix` says that even a single one is no list of eigenvalues."""

    values: Array
    rounding: Rounding = EXACT
    is_matrix: bool = False
    doubt: str = ""
    """What a refusal of the numbers should add, where their reading was a guess."""


TRIPLETS_DOUBT = "the file was read as row, column and value, so if it is a table, give a target"


def from_table(table: Table, notes: list[str]) -> Grid:
    """The numbers of a table that has no target, without its names and its rows' labels."""
    wanted = [j for j, text in enumerate(table.columns) if text.strip()]
    if not wanted:
        raise LabError("the file holds no numbers")
    labels = _row_labels(table, wanted)
    if labels:
        wanted = wanted[1:]
    names = [table.header[j] for j in wanted] if table.header else None
    if labels and names and sorted(labels) == sorted(names):
        column_of = dict(zip(names, wanted, strict=True))
        grid = _numbers(table, [column_of[label] for label in labels], notes)
    elif len(wanted) == 1 and (not labels or (names and len(labels) > 1)):
        grid = _numbers(table, wanted, notes)
    elif names and len(names) == 3 and _TRIPLET_HEADINGS.fullmatch(" ".join(names[:2])):
        grid = _numbers(table, wanted, notes)
        matrix = triplets.from_rows(grid.values, is_expected=True, notes=notes)
        if matrix is not None:
            return Grid(matrix, grid.rounding, is_matrix=True, doubt=TRIPLETS_DOUBT)
        grid = _symmetric_numbers(table, wanted, [])
    elif names or labels:
        grid = _symmetric_numbers(table, wanted, notes)
    else:
        return _bare_numbers(table, wanted, notes)

    if names and len(names) > 1 and not labels:
        notes.append(f"The numbers under {listed(names, 3)} were read as a matrix.")
    elif names and len(names) == 1 and not names[0].isdecimal():
        notes.append(f"{quote(table.name(wanted[0]))} was taken as a heading.")
    if labels:
        notes.append(f"The first column, {listed(labels, 3)}, was taken as labels of the rows.")
    return grid


def right_side_from_table(table: Table, notes: list[str]) -> Grid:
    """As `from_table`, but its refusal does not ask for a target, which b cannot have."""
    try:
        return from_table(table, notes)
    except LabError:
        names = [name for name in table.header or () if name]
        if len(names) < 2:
            raise
        raise LabError(f"b must be one column or one row, not {listed(names)}") from None


def as_matrix(grid: Grid, is_expected: bool, notes: list[str]) -> Grid:
    """A square or a single row or column, from numbers that may be triplets or carry counters.

    `is_expected` says that the file's name speaks for a sparse matrix.
    """
    values = grid.values
    if grid.is_matrix or min(values.shape) == 1:
        return grid
    if isinstance(values, np.ndarray):
        square = _without_counters(values, notes)
        if square is not None:
            return grid._replace(values=square)
        matrix = triplets.from_rows(values.astype(float), is_expected, notes)
        if matrix is not None:
            return grid._replace(values=matrix, is_matrix=True, doubt=TRIPLETS_DOUBT)
    if values.shape[0] != values.shape[1]:
        raise _not_square(*values.shape)
    return grid


def needs_target(names: list[str]) -> LabError:
    """The error for a table with these columns that was given no target."""
    return LabError(f"a table needs a target, the column to predict: {listed(names, 30)}")


def _not_square(rows: int, width: int) -> LabError:
    return LabError(
        f"the {rows:,} by {width:,} array is not square, so it is no Hessian; "
        f"if it is a table, give a target, the column to predict, from 1 to {width}"
    )


def _row_labels(table: Table, filled: list[int]) -> list[str] | None:
    """The first column, if it is all different and has no name or is one too many for a square."""
    if len(filled) < 2:
        return None
    has_empty_corner = bool(table.header and not table.header[filled[0]])
    if not has_empty_corner and len(filled) != len(table.lines) + 1:
        return None
    cells = table.cells(filled[0])
    if len(set(cells)) < len(cells) or (not table.header and all(map(is_number, cells))):
        return None
    return cells


def _refusal(table: Table) -> LabError:
    """The error for a table that has no target and is no matrix."""
    width = sum(bool(text.strip()) for text in table.columns)
    return needs_target(table.names) if table.header else _not_square(len(table.lines), width)


def _symmetric_numbers(table: Table, wanted: list[int], notes: list[str]) -> Grid:
    """Numbers under names or beside labels, which are a table unless they are symmetric."""
    if len(wanted) != len(table.lines) or len(wanted) == 1:
        raise _refusal(table)
    try:
        grid = _numbers(table, wanted, notes)
    except LabError as error:
        raise LabError(f"{_refusal(table)}; if it is meant as a matrix, see {error}") from None
    if not is_nearly_symmetric(grid.values):
        raise LabError(f"{_refusal(table)}; its numbers are not symmetric, so they are no Hessian")
    return grid


def _bare_numbers(table: Table, wanted: list[int], notes: list[str]) -> Grid:
    """Cells without names or labels. A fault in them is named if their shape suits a matrix."""
    try:
        return _numbers(table, wanted, notes)
    except LabError as error:
        if len(wanted) == len(table.lines):
            raise
        if len(wanted) == 3:
            raise LabError(f"{_refusal(table)}; if it is meant as a matrix, see {error}") from None
        raise _refusal(table) from None


def _numbers(table: Table, wanted: list[int], notes: list[str]) -> Grid:
    """These columns side by side. Each cell must be a number, unless a whole triangle is blank."""
    numeric = columns.numeric_columns(table, notes, wanted)
    no_numbers = np.full(len(table.lines), np.nan)
    values = np.column_stack([numeric.get(j, no_numbers) for j in wanted])
    gaps = np.isnan(values)
    if gaps.any() and gaps.shape[0] == gaps.shape[1] and _is_one_triangle(gaps):
        notes.append(triplets.ONE_TRIANGLE_NOTE)
        values = np.where(gaps, values.T, values)
    elif gaps.any():
        row, column = np.argwhere(gaps)[0]
        cell = quote(table.cells(wanted[column])[row])
        raise LabError(f"line {table.lines[row]}: {cell} is not a number")
    text = "\n".join(table.columns[j] for j in wanted).replace(",", ".")
    return Grid(values, rounding.of_text(text))


def _is_one_triangle(gaps: NDArray[np.bool_]) -> bool:
    """Whether the gaps are all the cells above the diagonal, or all those below it."""
    above = np.triu(np.ones_like(gaps), 1)
    return np.array_equal(gaps, above) or np.array_equal(gaps.T, above)


def _without_counters(values: Vector, notes: list[str]) -> Vector | None:
    """The symmetric square that is left without a first row or column that counts 0, 1, 2, …"""
    for line, kind, rest in (
        (values[0], "row", values[1:]),
        (values[:, 0], "column", values[:, 1:]),
    ):
        counts = line[0] in (0, 1) and np.all(np.diff(line) == 1)
        if counts and is_nearly_symmetric(rest):
            notes.append(
                f"The first {kind} counts {line[0]:g}, {line[1]:g}, … and was taken as labels of "
                "a matrix. For a table, give a target."
            )
            return rest
    return None
