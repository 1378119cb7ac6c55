"""What digits can say: a rigorous ball that excludes zero, or how far two sides agree."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import gmpy2
from sympy import Eq, Expr, Float, Gt, Lt, Ne, Rational, Rel

from nigwh_sym.algebra.budget import budget
from nigwh_sym.algebra.node import Node, size
from nigwh_sym.algebra.printing import brief, text
from nigwh_sym.algebra.substitution import substituted
from nigwh_sym.errors import InputError
from nigwh_sym.numeric.ball import DOWN, UP, Ball
from nigwh_sym.numeric.precision import working
from nigwh_sym.proving.exact import difference
from nigwh_sym.proving.sampling import NO_VALUE, Point
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import as_float, refine
from nigwh_sym.quantities.functions import SPECIAL

GLANCE = 128  # bits
_DEEP, _DEEPEST = 3_000, 2**16
_ESTIMATED = 96
_MAX_STEPS = 3 * 10**6


class Gap(NamedTuple):
    """A ball around lhs − rhs, or around its imaginary part, that has one sign at the point."""

    ball: Ball
    is_imaginary: bool
    is_real: bool
    point: Point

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
    """Compares two sides at points. `agreement` is the least number of digits seen to agree.

    The sides of an inequality have no value where one of them is not real.
    """

    def __init__(self, lhs: Expr, rhs: Expr, kind: type[Rel] = Eq) -> None:
        self._sides, self._kind = (lhs, rhs), kind
        self._agreements: dict[tuple[Expr, ...], int] = {}
        self._left: float = _MAX_STEPS
        numbers = (size(x) for side in self._sides for x in side.atoms(Rational))
        self.deep = min(_DEEP + 2 * max(numbers, default=0), _DEEPEST)

    @property
    def agreement(self) -> int | None:
        return min(self._agreements.values(), default=None)

    def gaps(self, points: Iterable[Point], bits: int, most: int) -> Iterator[Gap]:
        """The gaps at the first `most` points at which both sides have rigorous values."""
        for point in points:
            if (ball := self._difference(point, bits)) is None:
                continue
            if not ball.holds_zero() and ball.accuracy() < 32:
                ball = self._difference(point, bits + 64) or ball
            if ball.is_zero() and self._kind in (Gt, Lt, Ne):
                yield Gap(ball, False, True, point)
            yield from filter(None, [_gap(ball, point)])
            if (most := most - 1) == 0:
                return

    def exist(self, points: Iterable[Point]) -> bool:
        """False if at each of the points a side is seen to have no value."""
        for point in points:
            try:
                self._balls(point, GLANCE, rigorous=True)
            except (InputError, ZeroDivisionError):
                continue
            except NO_VALUE:
                pass
            return True
        return False

    def agree(self, points: Iterable[Point]) -> bool:
        """Whether plain formulas agree at one of the points."""
        balls = (self._difference(point, GLANCE) for point in points)
        is_plain = not any(side.has(Node) for side in self._sides)
        return is_plain and any(x is not None and x.holds_zero() for x in balls)

    def last_look(self) -> Iterator[Gap]:
        """For plain numbers, exact algebra may yet show which side of a cut an argument is on."""
        gap = difference(*self._sides)
        if not gap.free_symbols and not (gap.has(Node, *SPECIAL) and self._agreements):
            with suppress(*NO_VALUE):
                yield from filter(None, [_gap(Ball.complex(*refine(gap, 30, rigorous=True)), {})])

    def estimate(self, points: Iterable[Point]) -> bool:
        """Whether the agreement had to come from values whose error is only estimated."""
        balls = (self._difference(point, _ESTIMATED, rigorous=False) for point in points)
        return not self._agreements and any(x is not None for x in balls)

    def _balls(self, point: Point, bits: int, *, rigorous: bool) -> list[Ball]:
        with budget(self._left, apart=True) as allowance, working(bits):
            try:
                sides = [substituted(side, point) if point else side for side in self._sides]
                balls = Enclosure(rigorous=rigorous).together(sides)
            finally:
                self._left = allowance.left
            if self._kind not in (Eq, Ne) and not all(ball.imag.holds_zero() for ball in balls):
                raise InputError("A side is not real.")
        return balls

    def _difference(self, point: Point, bits: int, *, rigorous: bool = True) -> Ball | None:
        try:
            left, right = self._balls(point, bits, rigorous=rigorous)
            with working(bits):
                ball = left - right
                # A side that is 0 leaves no scale but 1.
                scale = 1 if left.holds_zero() or right.holds_zero() else left.lower()
                digits = gmpy2.log10(scale / ball.upper()) if ball.upper() else bits * 0.3
        except NO_VALUE:
            return None
        if digits > 5 or not (rigorous and ball.holds_zero()):
            known = max(int(digits), 0) if gmpy2.is_finite(digits) else 0
            self._agreements[tuple(point.values())] = known
        return ball


def _gap(ball: Ball, point: Point) -> Gap | None:
    for is_imaginary, part in enumerate((ball.real, ball.imag)):
        if part.accuracy() >= 27 and not part.holds_zero():
            return Gap(part, bool(is_imaginary), ball.is_real, point)
    return None
