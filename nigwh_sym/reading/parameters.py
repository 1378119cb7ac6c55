"""Reading the parameters, and the signs that they and their symbols decide."""

import math
from collections.abc import Sequence
from functools import lru_cache

from sympy import Expr, count_ops, ordered

from nigwh_sym.algebra.budget import TooHard, budget
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.region import POSITIVE, REAL, Region, declared
from nigwh_sym.algebra.surds import NotInField
from nigwh_sym.errors import InputError
from nigwh_sym.reading.scalars import Given, read_parameter

_STEPS_FOR_A_SIGN = 3 * 10**5


def read_positive(value: Given, name: str, *, or_zero: bool = False, limited: bool = True) -> Expr:
    """A parameter that must be positive. A symbol is taken to be, unless it says otherwise."""
    x = read_parameter(value, name, limited=limited)
    sign = sign_of(x, weakly=not or_zero)
    if sign == -1 or (sign == 0 and not or_zero):
        condition = "≥" if or_zero else ">"
        raise InputError(
            f"{name} = {brief(x)} is out of range. Give {name} {condition} 0.", argument=name
        )
    return x


@lru_cache(1024)
def sign_of(expr: Expr, positive: tuple[Expr, ...] = (), *, weakly: bool = False) -> int | None:
    """The exact sign, or None if it is open for real symbols that make the formulas `positive`.

    `weakly`, a formula has a sign even if it may also be zero.
    """
    if expr.is_Rational:
        return (expr.p > 0) - (expr.p < 0)
    try:
        with budget(_STEPS_FOR_A_SIGN if expr.free_symbols else math.inf):
            region = real_region([expr], positive if expr.free_symbols else ())
            sign = region.sign(x := region.read(expr))
            return region.orientation(x) if weakly and sign is None else sign
    except (NotInField, ZeroDivisionError, TooHard):
        if not expr.free_symbols:
            raise
    if expr.is_positive:
        return 1
    is_below = expr.is_nonpositive if weakly else expr.is_negative
    return -1 if is_below else None


def real_region(exprs: Sequence[Expr], positive: Sequence[Expr] = ()) -> Region:
    """The tower over the symbols, when they are real and the `positive` formulas are so."""
    symbols = set().union(*(x.free_symbols for x in (*exprs, *positive)))
    facts = [(x, declared(x) or REAL) for x in ordered(symbols)]
    return Region(symbols, facts + [(x, POSITIVE) for x in sorted(positive, key=count_ops)])
