"""Tables as math-mode arrays that fit the page."""

from collections.abc import Sequence
from itertools import zip_longest

from nigwh_sym.typesetting import layout
from nigwh_sym.typesetting.boxes import Box, cell_latex
from nigwh_sym.typesetting.breaking import broken
from nigwh_sym.typesetting.naming import Names
from nigwh_sym.typesetting.widths import width_of

_PADDING = 10.01  # on the two sides of a column together
_RULE = 0.5
_KEY_SHARE = 0.25

_Cell = list[str]  # its lines


def arrays(boxes: Sequence[Sequence[Box]], names: Names, width: float) -> list[str]:
    """A table whose first row is its header, and then the definitions of names for wide parts.

    Each array repeats the header and, if it is narrow, the first column.
    """
    key = max(row[0].width for row in boxes) + _PADDING + _RULE
    has_key = len(boxes[0]) > 1 and key <= _KEY_SHARE * width
    free = width - key if has_key else width
    cells = [[_cell(box, free - _PADDING, names) for box in row] for row in boxes]
    found = [
        array
        for columns in _column_groups(cells, int(has_key), free)
        for array in _arrays([[row[j] for j in columns] for row in cells], has_key)
    ]
    definitions = layout.lines([], names, width)
    return found + (layout.blocks(definitions) if definitions else [])


def _cell(box: Box, room: float, names: Names) -> _Cell:
    first, *rest = broken(box, room, names)
    return [first, *("{}" + line for line in rest)]


def _column_groups(cells: list[list[_Cell]], keys: int, free: float) -> list[list[int]]:
    groups: list[list[int]] = []
    used = 0.0
    for j in range(keys, len(cells[0])):
        needed = max(width_of(line) for row in cells for line in row[j]) + _PADDING
        if not groups or used + needed > free:
            groups.append(list(range(keys)))
            used = 0.0
        groups[-1].append(j)
        used += needed
    return groups


def _arrays(cells: list[list[_Cell]], has_key: bool) -> list[str]:
    columns = "r|" + "l" * (len(cells[0]) - 1) if has_key else "l" * len(cells[0])
    head, *rows = [list(zip_longest(*row, fillvalue="")) for row in cells]
    lines = [line for row in rows for line in row]
    heights = [30.0 if Box(" ".join(line)).is_tall else 12.0 for line in lines]
    return [
        f"\\begin{{array}}{{{columns}}}\n{_rows(head)} \\\\\n\\hline\n"
        f"{_rows(lines[portion])}\n\\end{{array}}"
        for portion in layout.portions(heights)
    ]


def _rows(lines: Sequence[Sequence[str]]) -> str:
    def written(line: Sequence[str]) -> str:
        boxes = [Box(cell) for cell in line]
        # An array leaves no space above or below a tall cell.
        strut = r" \vphantom{\Bigg|}" if any(box.is_tall for box in boxes) else ""
        return " & ".join(map(cell_latex, boxes)) + strut

    return " \\\\\n".join(map(written, lines))
