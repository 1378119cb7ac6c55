"""Boxes for matrices, with dots for the middle of a large one."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from sympy import Expr, MatAdd, MatMul, MatrixBase, Rel, Tuple

from nigwh_sym.typesetting.boxes import MAX_COLUMNS, Box, Fenced, Grid
from nigwh_sym.typesetting.naming import Names

_MOST_ROWS = 30
_LEADING = 3
_NAME_WIDTH = 20.0
_WHERE_WIDTH = 36.0


def most_rows(sides: Sequence[object]) -> int:
    """How many rows are shown. The vectors of a system are abridged when its matrix is."""
    is_large = any(matrix.cols > MAX_COLUMNS for matrix in _matrices(sides))
    return MAX_COLUMNS if is_large else _MOST_ROWS


def matrix_box(matrix: MatrixBase, box: Callable[[Expr], Box], most_rows: int | None) -> Box:
    if not (matrix.rows and matrix.cols):
        return Fenced(Box(r"\,"))
    rows = _kept(matrix.rows, most_rows or matrix.rows, _LEADING)
    columns = _kept(matrix.cols, MAX_COLUMNS if most_rows else matrix.cols, _LEADING)
    return _grid(rows, columns, lambda i, j: box(matrix[i, j]))


def abridged(grid: Grid, leading: int) -> Box:
    """The first columns of a matrix and its last, and likewise its rows."""
    rows = _kept(len(grid.rows), leading + 2, leading)
    kept = _grid(rows, _kept(grid.columns, leading + 2, leading), lambda i, j: grid.rows[i][j])
    return Grid(kept.children, kept.columns, grid.kind)


def fitted_system(sides: Sequence[Box], names: Names, width: float) -> Sequence[Box]:
    """The sides of a linear system, on one line if names for its wide entries allow that.

    Entries are left out only when a matrix would not fit even on a line of its own.
    """
    grids = [grid for side in sides for grid in _grids(side)]
    if not grids or _total(sides) <= width:
        return sides
    choices = [sides]
    if any(_capped([g], names.fork(), _NAME_WIDTH)[0].width > width - _NAME_WIDTH for g in grids):
        choices = [_each_grid(sides, partial(abridged, leading=n)) for n in range(_LEADING, 0, -1)]
    for choice in choices:
        if _total(choice) <= width:
            return choice
        for cap in (width / 2, width / 3, width / 5, width / 8, _NAME_WIDTH):
            if _total(_capped(choice, names.fork(), cap)) <= width - _WHERE_WIDTH:
                return _capped(choice, names, cap)
    return choices[-1]


def _total(sides: Sequence[Box]) -> float:
    return sum(side.width + 2 for side in sides)


def _grids(box: Box) -> Iterator[Grid]:
    if isinstance(box, Grid) and not box.is_cases:
        yield box
    elif r"\begin" in box.tex:
        for child in box.children:
            yield from _grids(child)


def _each_grid(sides: Sequence[Box], change: Callable[[Grid], Box]) -> list[Box]:
    def changed(box: Box) -> Box:
        return change(box) if isinstance(box, Grid) and not box.is_cases else box.map(changed)

    return [changed(side) for side in sides]


def _capped(sides: Sequence[Box], names: Names, cap: float) -> list[Box]:
    return _each_grid(sides, lambda grid: grid.map(lambda cell: names.capped(cell, cap)))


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


def _matrices(value: object) -> Iterator[MatrixBase]:
    if isinstance(value, MatrixBase):
        yield value
    elif isinstance(value, list | tuple | Tuple | Rel | MatMul | MatAdd):
        for item in getattr(value, "args", value):
            yield from _matrices(item)
