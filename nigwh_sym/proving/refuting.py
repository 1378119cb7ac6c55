"""What digits can say: a rigorous ball that excludes zero, or how far two sides agree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import gmpy2
from sympy import Expr, Float, Rational

from nigwh_sym.algebra.node import Node, size
from nigwh_sym.algebra.printing import brief, text
from nigwh_sym.algebra.substitution import substituted
from nigwh_sym.numeric.ball import DOWN, UP, Ball
from nigwh_sym.numeric.precision import working
from nigwh_sym.proving.exact import difference
from nigwh_sym.proving.sampling import NO_VALUE, Point
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import as_float, refine

GLANCE = 128  # bits
_DEEP, _DEEPEST = 3_000, 2**16
_ESTIMATED = 96


class Gap(NamedTuple):
    """A ball around lhs − rhs, or around its imaginary part, that excludes zero at the point."""

    ball: Ball
    is_imaginary: bool
    is_real: bool
    point: Point
    is_local: bool = False  # whether the sides agree at other points

    @property
    def enclosure(self) -> tuple[Float, Float]:
        ends = DOWN.sub(self.ball.mid, self.ball.rad), UP.add(self.ball.mid, self.ball.rad)
        return as_float(ends[0], 53), as_float(ends[1], 53)

    def __str__(self) -> str:
        name = "its imaginary part" if self.is_imaginary else "the difference"
        centre, radius = as_float(self.ball.mid, 30), as_float(UP.div(self.ball.size, 10**7), 10)
        where = ", ".join(f"{symbol} = {brief(value)}" for symbol, value in self.point.items())
        return f"{name} is {text(centre)}, give or take {text(radius)}{where and f', at {where}'}"


class Digits:
    """Compares two sides at points. `agreement` is the least number of digits seen to agree."""

    def __init__(self, lhs: Expr, rhs: Expr) -> None:
        self._sides = lhs, rhs
        self._agreements: dict[tuple[Expr, ...], int] = {}
        numbers = (size(x) for side in self._sides for x in side.atoms(Rational))
        self.deep = min(_DEEP + 2 * max(numbers, default=0), _DEEPEST)

    @property
    def agreement(self) -> int | None:
        return min(self._agreements.values(), default=None)

    def gaps(self, points: Iterable[Point], bits: int, most: int) -> Iterator[Gap]:
        """The gaps at the first `most` points at which both sides have rigorous values."""
        has_agreed = False
        for point in points:
            if (ball := self._difference(point, bits, rigorous=True)) is None:
                continue
            has_agreed |= ball.holds_zero()
            if not ball.holds_zero() and ball.accuracy() < 32:
                ball = self._difference(point, bits + 64, rigorous=True) or ball
            if (gap := _gap(ball, point)) is not None:
                yield gap._replace(is_local=has_agreed and ball.accuracy() > bits // 2)
            if (most := most - 1) == 0:
                return

    def last_look(self) -> Iterator[Gap]:
        """For plain numbers, exact algebra may yet show which side of a cut an argument is on."""
        gap = difference(*self._sides)
        if not gap.free_symbols and not (gap.has(Node) and self._agreements):
            with suppress(*NO_VALUE):
                yield from filter(None, [_gap(Ball.complex(*refine(gap, 30, rigorous=True)), {})])

    def estimate(self, points: Iterable[Point]) -> None:
        """Find the agreement from values whose error is only estimated."""
        for point in points:
            if self._agreements or self._difference(point, _ESTIMATED, rigorous=False) is not None:
                return

    def _difference(self, point: Point, bits: int, *, rigorous: bool) -> Ball | None:
        try:
            with working(bits):
                sides = [substituted(side, point) if point else side for side in self._sides]
                left, right = Enclosure(rigorous=rigorous).together(sides)
                ball = left - right
                # A side that is 0 leaves no scale but 1.
                scale = 1 if left.holds_zero() or right.holds_zero() else left.lower()
                digits = gmpy2.log10(scale / ball.upper()) if ball.upper() else bits * 0.3
        except NO_VALUE:
            return None
        if (ball.holds_zero() and digits > 5) or not rigorous:
            self._agreements[tuple(point.values())] = (
                max(int(digits), 0) if gmpy2.is_finite(digits) else 0
            )
        return ball


def _gap(ball: Ball, point: Point) -> Gap | None:
    for is_imaginary, part in enumerate((ball.real, ball.imag)):
        if part.accuracy() >= 27 and not part.holds_zero():
            return Gap(part, bool(is_imaginary), ball.is_real, point)
    return None
