"""Seeded values of the symbols that meet their assumptions and the hypotheses."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping, Sequence, Set
from fractions import Fraction

from sympy import Expr, Piecewise, Rational, S, Symbol, ordered
from sympy.core.assumptions import check_assumptions

from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.region import REAL, ZERO, Signs
from nigwh_sym.algebra.substitution import substituted
from nigwh_sym.algebra.surds import NotInField, tidy
from nigwh_sym.errors import NIGError
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.precision import working
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import sign

Point = Mapping[Symbol, Expr]
Fact = tuple[Expr, Signs]

NO_VALUE = (NIGError, ArithmeticError, RecursionError)  # how it shows that a point is unfit
_REPAIRS = 12


def samples(
    symbols: Set[Symbol],
    count: int,
    facts: Sequence[Fact] = (),
    solved: Point | None = None,
    *,
    fine: bool = False,
) -> Iterator[Point]:
    """The points among `count` tries that meet the facts. Positive values come first."""
    source, solved = random.Random(0), solved or {}
    free = list(ordered(symbols - solved.keys()))
    facts = [(x, signs) for x, signs in facts if x not in free or signs != REAL]
    # An equation that has been solved holds by itself, and no ball could show that it does.
    bounds = [(substituted(x, solved), signs) for x, signs in facts if signs != ZERO]
    for attempt in range(count):
        point = {symbol: _draw(symbol, source, attempt, fine) for symbol in free}
        try:
            if None in point.values() or not _repair(point, bounds, source, fine):
                continue
            point |= {x: _neat(substituted(formula, point)) for x, formula in solved.items()}
            equations = (substituted(x, point) for x, signs in facts if signs == ZERO)
            if all(map(_is_allowed, solved, map(point.get, solved))) and not any(
                map(sign, equations)
            ):
                yield {symbol: point[symbol] for symbol in ordered(point)}
        except NO_VALUE:
            continue


def _neat(value: Expr) -> Expr:
    try:
        return tidy(value)
    except NotInField:
        return value


def _is_allowed(symbol: Symbol, value: Expr) -> bool:
    if not value.is_Rational:  # its sign is among the facts
        return not (symbol.is_rational or symbol.is_irrational or symbol.is_imaginary)
    return bool(check_assumptions(value, against=symbol))


def _draw(symbol: Symbol, source: random.Random, attempt: int, fine: bool) -> Expr | None:
    whole = source.randint(1, 40)
    value = Rational(whole, source.choice([3, 7, 11, 19]))
    if fine:
        value += Rational(source.getrandbits(40), 2**44 + 7)
    if attempt >= 2:
        value *= source.choice([-1, 1]) * source.choice([1, 1, 1, Rational(1, 8), 8, 1000])
    whole = 1 + attempt % 6 if attempt < 12 and not fine else whole
    whole *= -1 if value < 0 else 1
    choices = (value, -value, S(whole), S(-whole), S(whole + 1), S(2 * abs(whole)), S.Zero)
    return next((x for x in choices if _is_allowed(symbol, x)), None)


def _repair(
    point: dict[Symbol, Expr], facts: Sequence[Fact], source: random.Random, fine: bool
) -> bool:
    """Move one symbol at a time along a secant, to just inside a fact that fails."""
    for turn in range(_REPAIRS):
        failing = (x for x, signs in facts if not _meets(_value(x, point), signs))
        if (expr := next(failing, None)) is None:
            return True
        if not expr.free_symbols:
            return False
        symbol = source.choice(list(ordered(expr.free_symbols)))
        start, step = point[symbol], point[symbol] / 16 or S.One
        before, after = (_value(expr, point | {symbol: x}) for x in (start, start + step))
        if not (before.is_real and after.is_real) or before.mid == after.mid:
            continue
        steps = before.mid / (before.mid - after.mid)
        move = step * Rational(*map(int, steps.as_integer_ratio())) or step
        margin = move * Rational(source.randint(1, 40), 40) / (1 if turn < 3 else 8 ** (turn - 2))
        target = Fraction(*map(int, (start + move + margin).as_numer_denom()))
        target = target.limit_denominator(int((2**40 if fine else 8) / min(abs(margin), 1)))
        choices = (S(target), S(math.floor(target)), S(math.ceil(target)))
        point[symbol] = next((x for x in choices if _is_allowed(symbol, x) and x != start), start)
    return False


def _value(expr: Expr, point: Point) -> Ball:
    with working(128):
        at = Enclosure(rigorous=True)
        if expr.has(Node, Piecewise):
            return at(substituted(expr, point))
        at.assign({symbol: at(value) for symbol, value in point.items()})
        return at(expr)


def _meets(value: Ball, signs: Signs) -> bool:
    if signs == REAL - ZERO:
        return not value.holds_zero()
    if not value.is_real or signs == REAL:
        return value.is_real
    return 0 in signs if value.is_zero() else not value.holds_zero() and value.sign() in signs
