"""`prove`: exact algebra says "proved", a rigorous ball says "refuted", nothing else counts."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field
from typing import Any, Literal

import gmpy2
from sympy import Add, Basic, Expr, Float, Mul, Rational, S, Symbol, default_sort_key
from sympy.core.assumptions import check_assumptions

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.forms import GIVING_UP, MAX_PRODUCTS, Algebra
from nigwh_sym.algebra.printing import brief, text
from nigwh_sym.errors import InputError, NIGError
from nigwh_sym.numeric.ball import DOWN, UP, Ball, Imprecise
from nigwh_sym.numeric.precision import working
from nigwh_sym.proving.radicals import is_zero
from nigwh_sym.quantities.enclosure import Enclosure, NotRigorous
from nigwh_sym.quantities.evaluation import are_nonzero, as_float, refine
from nigwh_sym.reading.scalars import read_point

Verdict = Literal["proved", "refuted", "undecided"]
Point = Mapping[Symbol, Expr]


@dataclass(frozen=True, repr=False)
class Judgement(Displayed):
    """A verdict with its evidence. It is true only if the verdict is "proved"."""

    verdict: Verdict
    evidence: str

    @property
    def holds(self) -> bool:
        return self.verdict == "proved"

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return f"<{self.verdict}: {self.evidence}>"


@dataclass(frozen=True, repr=False)
class Proof(Judgement):
    """What came of trying to prove lhs = rhs. It is true only if the identity was proved.

    A refutation carries an `enclosure`, the ends of an interval that holds lhs − rhs (or its
    imaginary part) and not zero. With symbols, that is at the values in `counterexample`.
    """

    lhs: Expr
    rhs: Expr
    enclosure: tuple[Float, Float] | None = None
    counterexample: Point = field(default_factory=dict, hash=False)


def prove(lhs: Any, rhs: Any) -> Proof:
    """Prove or refute lhs = rhs. With symbols, the claim is for all values at which both exist.

    >>> from sympy import atan, pi
    >>> prove(4 * atan(Rational(1, 5)) - atan(Rational(1, 239)), pi / 4).verdict
    'proved'
    >>> prove(atan(2) + atan(3), -pi / 4)
    <refuted: the difference is 3.1415927, give or take 3.1e-7>
    """
    rounded = any(isinstance(x, Basic) and x.args and x.has(Float) for x in (lhs, rhs))
    lhs, rhs = read_point(lhs, "lhs"), read_point(rhs, "rhs")
    for name, side in (("lhs", lhs), ("rhs", rhs)):
        if side in (S.Infinity, S.NegativeInfinity):
            raise InputError(f"{name} = {side} is not finite. Compare infinities with ==.")
    if rounded:
        reason = "SymPy has already rounded a Float inside the expression; write it as a Rational"
        return Proof("undecided", reason, lhs, rhs)

    gap = difference(lhs, rhs)
    # A quick look first: it spares the algebra an expansion that cannot come out as zero.
    if not gap.free_symbols and (refuted := _refutation(lhs, rhs, {}, quick=True)) is not None:
        return refuted
    if vanishes(gap):
        return Proof("proved", "the difference is 0 in exact arithmetic", lhs, rhs)
    for point in samples(gap.free_symbols, 12) if gap.free_symbols else [{}]:
        if (refuted := _refutation(lhs, rhs, point, quick=bool(point))) is not None:
            return refuted
    reason = "exact algebra did not reduce the difference to 0, and no rigorous bound excludes 0"
    return Proof("undecided", reason, lhs, rhs)


def refute(lhs: Expr, rhs: Expr) -> Proof | None:
    """A refutation from digits alone, for two numbers that are expected to differ."""
    if lhs.free_symbols or rhs.free_symbols:
        return None
    return _refutation(lhs, rhs, {}, quick=False, exactly=False)


def difference(lhs: Expr, rhs: Expr) -> Expr:
    """lhs − rhs, with nothing cancelled, so that a side that is undefined stays so."""
    return Add(lhs, Mul(S.NegativeOne, rhs, evaluate=False), evaluate=False)


def vanishes(expr: Expr, products: int = MAX_PRODUCTS, opaque: Set[Symbol] = frozenset()) -> bool:
    """Whether exact algebra shows that the expression is zero, within so many products.

    `opaque` symbols stay out of the tower, so that dividing by a sum in them takes no norm.
    """
    for folded in (True, False):
        try:
            algebra = Algebra(expr.free_symbols - opaque, folded=folded, products=products)
            if is_zero(algebra, algebra.read(expr)):
                return are_nonzero(algebra.denominators)
        except GIVING_UP:
            continue
    return False


def samples(symbols: set[Symbol], count: int) -> Iterator[Point]:
    """Seeded rational values that meet the assumptions of the symbols; positive ones come first."""
    source = random.Random(0)
    for attempt in range(count):
        point = {}
        for symbol in sorted(symbols, key=default_sort_key):
            value = Rational(source.randint(1, 40), source.choice([3, 7, 11, 19]))
            value *= 1 if attempt < 2 else source.choice([-1, 1])
            choices = (value, -value, S(value.p), -S(value.p), S(value.p + 1), S.Zero)
            allowed = (x for x in choices if check_assumptions(x, against=symbol))
            point[symbol] = next(allowed, None)
        if None not in point.values():
            yield point


def _refutation(
    lhs: Expr, rhs: Expr, point: Point, *, quick: bool, exactly: bool = True
) -> Proof | None:
    try:
        gap = difference(lhs.subs(point), rhs.subs(point)) if point else difference(lhs, rhs)
        if quick:
            parts = _glance(gap, 2048 if point else 128)
        else:
            parts = refine(gap, 30, rigorous=True, exactly=exactly)
    except (NIGError, NotRigorous, Imprecise, RecursionError, gmpy2.OverflowResultError):
        return None
    for part, name in zip(parts, ("the difference", "its imaginary part"), strict=True):
        if part.accuracy() >= 27 and not part.holds_zero():
            ends = DOWN.sub(part.mid, part.rad), UP.add(part.mid, part.rad)
            where = ", ".join(f"{symbol} = {brief(value)}" for symbol, value in point.items())
            centre, radius = as_float(part.mid, 30), as_float(UP.div(part.size, 10**7), 10)
            evidence = f"{name} is {text(centre)}, give or take {text(radius)}"
            enclosure = as_float(ends[0], 53), as_float(ends[1], 53)
            return Proof(
                "refuted", evidence + (where and f", at {where}"), lhs, rhs, enclosure, point
            )
    return None


def _glance(gap: Expr, bits: int) -> tuple[Ball, Ball]:
    with working(bits):
        ball = Enclosure(rigorous=True)(gap)
        return ball.real, ball.imag
