"""Cuts a box into pieces that each fit a line, naming what cannot be cut."""

from dataclasses import replace

from nigwh_sym.typesetting.boxes import (
    Box,
    Bracket,
    Chain,
    Fenced,
    Fraction,
    Grid,
    Joint,
    Level,
    Negative,
    Number,
    Part,
    Power,
    Product,
    Root,
    Sum,
    grouped,
    product,
    unwrapped,
)
from nigwh_sym.typesetting.lines import INDENT, Piece, filled
from nigwh_sym.typesetting.matrices import abridged
from nigwh_sym.typesetting.naming import Names
from nigwh_sym.typesetting.widths import measure, width_of

_DEEPEST = 3  # brackets that may be open at the end of a line
_LEAST_ROOM = 90.0
_OPERATOR = 15.0
_DELIMITER = 9.0
_MINUS = 9.5
_DIGIT = 5.001
_CASES_FRAME = 22.0
_CONTINUED = r"\backslash"


def broken(box: Box, width: float, names: Names, lead: str = "") -> list[str]:
    """The lines of a box that follows `lead`, such as "= "."""
    if width_of("{}" + lead + box.tex if lead else box.tex) <= width:
        return [lead + box.tex]
    body, lead_width = unwrapped(box), width_of("{}" + lead + "{}")
    sign, size = ("-", unwrapped(body.shown)) if isinstance(body, Negative) else ("", body)
    if isinstance(size, Number):
        return _digit_lines(size, width, lead + sign)
    room = width - max(lead_width, INDENT + _OPERATOR)
    first, *rest = _Cutter(names).opened(body, room, 0)
    return filled([replace(first, joint=Joint("", starts=lead)), *rest], width)


def _digit_lines(number: Number, width: float, lead: str) -> list[str]:
    """A backslash says that the digits go on; dots would suggest that some are left out."""
    indent = rf"\hphantom{{{{}}{lead}{{}}}} " if lead else ""
    free = width - width_of("{}" + lead + "{}") - width_of(_CONTINUED)
    count = max(5, int(free / _DIGIT) // 5 * 5)
    rows = [number.digits[i : i + count] for i in range(0, len(number.digits), count)]
    lines = [indent + row + _CONTINUED for row in rows[:-1]] + [indent + rows[-1]]
    if width_of(rows[-1] + number.scale) <= free:
        lines[-1] += number.scale
    elif number.scale:
        lines.append(indent + number.scale.strip())
    return [lead + lines[0].removeprefix(indent), *lines[1:]]


class _Cutter:
    def __init__(self, names: Names) -> None:
        self.names = names

    def pieces(self, box: Box, room: float, depth: int) -> list[Piece]:
        """Pieces of at most `room`, for a box inside `depth` open brackets."""
        if box.width <= room:
            return [Piece(box.tex, depth)]
        is_cramped = depth >= _DEEPEST or room < _LEAST_ROOM
        if isinstance(box, Part):
            if is_cramped or isinstance(box.body, Number) or self._overflows(box.body, room):
                return [Piece(self.names.name(box).tex, depth)]
        elif isinstance(box, Bracket) and (is_cramped or room < _LEAST_ROOM + 3 * _DELIMITER):
            return [Piece(box.map(lambda body: self.names.capped(body, 0)).tex, depth)]
        return self.opened(unwrapped(box), room, depth)

    def _overflows(self, box: Box, room: float) -> bool:
        """Whether an unbreakable box needs a line of its own, even with names inside it."""
        if isinstance(box, Fenced):
            return width_of(box.function) + 4 * _DELIMITER + 2 * _OPERATOR > room
        if isinstance(box, Sum | Product | Chain | Negative | Fraction | Root | Power):
            return False
        return self.names.fork().squeezed(box, room).width > room

    def opened(self, box: Box, room: float, depth: int) -> list[Piece]:
        if isinstance(box, Sum | Product | Chain):
            return self._row(box, room, depth)
        if isinstance(box, Negative):
            return _wrapped("-", self.pieces(box.shown, room - _MINUS, depth), "")
        if isinstance(box, Fenced):
            return self._fenced(box, room, depth)
        if isinstance(box, Fraction):
            return self._fraction(box, room, depth)
        if isinstance(box, Root):
            return self._root(box, room, depth)
        if isinstance(box, Power):
            return self._power(box, room, depth)
        if isinstance(box, Grid):
            fitted = self._cases(box, room) if box.is_cases else self._matrix(box, room)
            return [Piece(fitted.tex, depth)]
        return [Piece(self.names.squeezed(box, room).tex, depth)]

    def _row(self, box: Sum | Product | Chain, room: float, depth: int) -> list[Piece]:
        pieces: list[Piece] = []
        for item, joint in zip(box.shown, [Joint(""), *box.joints], strict=True):
            extra = max(0.0, width_of(joint.starts) - _OPERATOR) + 3 * isinstance(box, Chain)
            first, *rest = self.pieces(item, room - extra, depth)
            # A break inside an item costs more than one between two.
            rest = [replace(piece, nesting=piece.nesting + 1) for piece in rest]
            pieces += [replace(first, joint=joint, depth=depth), *rest]
        return pieces

    def _fenced(self, box: Fenced, room: float, depth: int) -> list[Piece]:
        inner = room - width_of(box.function) - 2 * _DELIMITER - INDENT
        pieces = self.pieces(box.children[0], inner, depth + 1)
        if len(pieces) == 1:
            body = Box(pieces[0].tex)
            whole = Fenced(body, box.function, box.left, box.right)
            is_name = isinstance(box, Bracket) and body.tex in self.names
            return [Piece(body.tex if is_name else whole.tex, depth)]
        height = max(measure(piece.tex).height for piece in pieces)
        size = "big" if height < 12 else "Big" if height < 18 else "bigg" if height < 30 else "Bigg"
        return _wrapped(rf"{box.function}\{size}l{box.left}", pieces, rf"\{size}r{box.right}")

    def _fraction(self, box: Fraction, room: float, depth: int) -> list[Piece]:
        top, bottom = box.children
        if bottom.width > room - 3 or _is_number(top):
            return [Piece(box.map(lambda part: self.names.capped(part, room - 3)).tex, depth)]
        body = unwrapped(top)
        factors = list(body.children) if isinstance(body, Product) else [top]
        dotted = isinstance(body, Product) and body.dotted
        kept, most = 0, max(room / 2, min(room - 3, 1.2 * bottom.width))
        while kept < len(factors) - 1 and product(factors[: kept + 1], dotted).width < most:
            kept += 1
        rest = [grouped(factor, Level.PRODUCT) for factor in factors[kept:]]
        front = Fraction(product(factors[:kept], dotted), bottom)
        if front.width > room:
            return [Piece(self.names.squeezed(box, room).tex, depth)]
        return self._row(Product([front, *rest], dotted), room, depth)

    def _root(self, box: Root, room: float, depth: int) -> list[Piece]:
        radicand = box.children[0]
        if _is_number(radicand) or depth or room < 2 * _LEAST_ROOM:
            return [Piece(Root(self.names.capped(radicand, 0)).tex, depth)]
        return self._power(Power(Fenced(radicand), Box("1/2")), room, depth)

    def _power(self, box: Power, room: float, depth: int) -> list[Piece]:
        exponent = self.names.capped(box.children[1], room / 3)
        raised = f"^{{{exponent.tex}}}"
        return _wrapped("", self.pieces(box.shown, room - width_of(raised), depth), raised)

    def _matrix(self, grid: Grid, room: float) -> Box:
        for shown in (grid, abridged(grid, 3), abridged(grid, 2)):
            if self.names.fork().squeezed(shown, room).width <= room:
                return self.names.squeezed(shown, room)
        return self.names.squeezed(abridged(grid, 1), room)

    def _cases(self, grid: Grid, room: float) -> Box:
        conditions = [
            self.names.squeezed(condition, room / 2) if condition.width > room / 2 else condition
            for _, condition in grid.rows
        ]
        free = room - _CASES_FRAME - max(condition.width for condition in conditions)
        cells: list[Box] = []
        for (value, _), condition in zip(grid.rows, conditions, strict=True):
            if free < _LEAST_ROOM + 3 * _OPERATOR or value.width > 3 * free:
                value = self.names.capped(value, free)
            lines = [value.tex] if value.width <= free else broken(value, free, self.names)
            for number, line in enumerate(lines):
                cells += [Box("{}" * (number > 0) + line), Box("")]
            cells[-1] = condition
        return Grid(cells, 2, "cases")


def _is_number(box: Box) -> bool:
    return isinstance(unwrapped(box), Number)


def _wrapped(before: str, pieces: list[Piece], after: str) -> list[Piece]:
    pieces[0] = replace(pieces[0], tex=before + pieces[0].tex)
    pieces[-1] = replace(pieces[-1], tex=pieces[-1].tex + after)
    return pieces
