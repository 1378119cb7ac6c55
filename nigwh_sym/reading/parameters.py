"""Reading the parameters, and the signs that they and their symbols decide."""

from functools import lru_cache

from sympy import Dummy, Expr, Symbol, factor

from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import Field, NotInField
from nigwh_sym.errors import InputError
from nigwh_sym.reading.scalars import Given, read_parameter


def read_positive(value: Given, name: str, *, or_zero: bool = False, limited: bool = True) -> Expr:
    """A parameter that must be positive. A symbol is taken to be, unless it says otherwise."""
    x = read_parameter(value, name, limited=limited)
    if sign_of(x) == -1 or (not or_zero and (sign_of(x) == 0 or x.is_nonpositive)):
        condition = "≥" if or_zero else ">"
        raise InputError(
            f"{name} = {brief(x)} is out of range. Give {name} {condition} 0.", argument=name
        )
    return x


@lru_cache(1024)
def sign_of(expr: Expr, positive: tuple[Expr, ...] = ()) -> int | None:
    """The exact sign, or None if it is open when all symbols are real and some `positive`."""
    if expr.is_Rational:
        return (expr.p > 0) - (expr.p < 0)
    stand_ins = {s: Dummy(real=True) for s in expr.free_symbols if not s.is_real}
    stand_ins |= {s: Dummy(positive=True) for s in positive if isinstance(s, Symbol)}
    expr = expr.xreplace(stand_ins)
    if expr.free_symbols:
        form = expr if expr.is_positive or expr.is_negative else factor(expr, deep=True)
        if form.is_positive or form.is_negative:
            return 1 if form.is_positive else -1
    field = Field(expr.free_symbols)
    try:
        return field.sign(field.read(expr))
    except (NotInField, ZeroDivisionError):
        if expr.free_symbols:
            return None
        raise
