"""Boxes for matrices, with dots for the middle of a large one."""

from collections.abc import Callable, Iterator
from typing import Any

from sympy import MatAdd, MatMul, MatrixBase, Rel, Tuple

from nigwh_sym.presentation.typesetting.boxes import MAX_COLUMNS, Box, Fenced, Grid

_MOST_ROWS = 30
_LEADING = 3


def most_rows(sides: list[Any]) -> int:
    """How many rows are shown. The vectors of a system are abridged when its matrix is."""
    is_large = any(matrix.cols > MAX_COLUMNS for matrix in _matrices(sides))
    return MAX_COLUMNS if is_large else _MOST_ROWS


def matrix_box(matrix: MatrixBase, box: Callable[[Any], Box], most_rows: int | None) -> Box:
    if not (matrix.rows and matrix.cols):
        return Fenced(Box(r"\,"))
    rows = _kept(matrix.rows, most_rows or matrix.rows, _LEADING)
    columns = _kept(matrix.cols, MAX_COLUMNS if most_rows else matrix.cols, _LEADING)
    return _grid(rows, columns, lambda i, j: box(matrix[i, j]))


def abridged(grid: Grid, leading: int) -> Box:
    """The first columns of a matrix and its last, and likewise its rows."""
    if grid.columns <= leading + 2:
        return grid
    rows = _kept(len(grid.rows), leading + 2, leading)
    return _grid(rows, _kept(grid.columns, leading + 2, leading), lambda i, j: grid.rows[i][j])


def _kept(count: int, most: int, leading: int) -> list[int | None]:
    return [*range(count)] if count <= most else [*range(leading), None, count - 1]


def _grid(
    rows: list[int | None], columns: list[int | None], entry: Callable[[int, int], Box]
) -> Grid:
    def cell(i: int | None, j: int | None) -> Box:
        if i is None:
            return Box(r"\ddots" if j is None else r"\vdots")
        return Box(r"\cdots") if j is None else entry(i, j)

    return Grid([cell(i, j) for i in rows for j in columns], len(columns))


def _matrices(value: Any) -> Iterator[MatrixBase]:
    if isinstance(value, MatrixBase):
        yield value
    elif isinstance(value, list | tuple | Tuple | Rel | MatMul | MatAdd):
        for item in getattr(value, "args", value):
            yield from _matrices(item)
