"""Which constants a page shows exactly, and which by their digits."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Literal

from sympy import (
    Add,
    Basic,
    Derivative,
    Expr,
    Float,
    Function,
    Integral,
    Lambda,
    Limit,
    MatrixBase,
    Mul,
    Pow,
    Rational,
    Rel,
    S,
)

from nigwh_sym.algebra.node import Node, named_in
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import LongRoot
from nigwh_sym.errors import InputError
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.typesetting.borrowing import shown_by
from nigwh_sym.typesetting.ordering import HeldProduct, HeldSum, in_sympys_order, is_held

Numbers = Literal["exact", "auto", "decimal"]

DIGITS = 10
_LONGEST_INTEGER = 10**5
_SHORT = 36  # digits and operations
_TYPED_DIGITS = 17
_HELD = (Derivative, Lambda, Limit)  # which have no digits as they stand
_KEPT = (S.Infinity, S.NegativeInfinity, S.ComplexInfinity, S.NaN, S.ImaginaryUnit)


def read_numbers(numbers: object) -> Numbers:
    known: tuple[Numbers, ...] = ("exact", "auto", "decimal")
    for word in known:
        if isinstance(numbers, str) and numbers == word:
            return word
    raise InputError(
        f'numbers = {brief(numbers)} is not known. Give "exact", "auto" or "decimal".',
        argument="numbers",
    )


def is_short(value: Basic) -> bool:
    """Whether a reader takes in the exact value at a glance.

    >>> from sympy import sqrt
    >>> is_short(1 + sqrt(17) / 4), is_short(sqrt(1176822564) / 10000)
    (True, False)
    """
    return sum(islice(_costs(value), _SHORT + 1)) <= _SHORT


def _costs(part: Basic) -> Iterator[int]:
    if part.is_Rational:
        is_long = max(abs(part.p), part.q) >= _LONGEST_INTEGER
        yield _SHORT + 1 if is_long else len(str(part).lstrip("-"))
        return
    yield 1
    if _is_open(part):
        yield from _costs(part.definition)
    elif part.is_Pow and part.exp is S.Half:
        yield from _costs(part.base)
    else:
        yield from (cost for x in part.args if isinstance(x, Expr) for cost in _costs(x))


def ending_decimal(value: Basic, most: int = _TYPED_DIGITS) -> Float | None:
    """A fraction as a decimal that is exactly equal to it, if one has at most so many digits.

    >>> ending_decimal(S(367) / 10000), ending_decimal(S(1) / 3)
    (0.0367, None)
    """
    if not value.is_Rational or value.q == 1 or max(value.p, -value.p, value.q) > 10 ** (4 * most):
        return None
    places = next((k for k in range(1, value.q.bit_length()) if 10**k % value.q == 0), None)
    if places is None:
        return None
    decimal = Decimal(f"{value.p * 10**places // value.q}e-{places}")
    count = len(decimal.as_tuple().digits)
    return Float(str(decimal), count) if count <= most else None


def as_typed(value: Expr) -> Expr:
    """A number as it was probably typed: 0.46 and not 23/50, but 19/64."""
    decimal = ending_decimal(value)
    if decimal is None:
        return value
    is_handier = value.q % 5 and is_short(value) and len(str(value)) <= len(str(decimal))
    return value if is_handier else decimal


def relation_to(exact: Basic, written: object) -> str:
    """The sign between a value and what a page writes for it: "≈" if that is rounded."""
    is_decimal = isinstance(written, Basic) and written.has(Float)
    return "≈" if is_decimal and written not in (exact, ending_decimal(exact)) else "="


def in_digits(value: Expr, digits: int) -> Expr:
    """The digits of a constant. A whole number or a decimal that ends within them stays exact."""
    if isinstance(value, Node) and value.letter and isinstance(value.definition, Rational):
        value = value.definition
    if value.is_Float or (value.is_Integer and abs(value.p) < 10 ** min(digits, 8)):
        return value
    decimal = ending_decimal(value, digits)
    return evaluate(value, digits) if decimal is None else decimal


def shown(expr: Basic, numbers: Numbers, digits: int = DIGITS) -> Basic:
    """The formula, with digits for its long constants, or with "decimal" for all of them.

    "auto" leaves a named quantity its name. Nothing is calculated with the digits.

    >>> from sympy import Symbol, sqrt
    >>> x = Symbol("x")
    >>> shown(sqrt(2) * x + sqrt(1176822564), "auto", 6)
    sqrt(2)*x + 34304.8
    """

    def is_constant(part: Basic) -> bool:
        if not isinstance(part, Expr) or part.is_Matrix or part.free_symbols or part.has(*_HELD):
            return False
        return numbers == "decimal" or not (named_in(part) or part.has(Integral))

    @cache
    def written(part: Basic) -> Basic:
        if part in _KEPT or _is_gaussian_integer(part):
            return part
        if is_constant(part):
            if numbers == "decimal" or not is_short(part):
                return in_digits(part, digits)
            if part.is_Rational or not (part.is_Function and part.args[0].is_Rational):
                return as_typed(part) if part.is_Rational and part.q >= 100 else part
        part = part.as_expr() if part.is_Poly else _opened(part)
        if isinstance(part, MatrixBase):
            return part.applyfunc(written)
        if part.is_Pow and part.exp.is_Rational:
            return rebuilt(part, [written(part.base), part.exp])
        args = list(part.args)
        if part.is_Mul:
            args = [
                y
                for x in args
                for y in (Mul.make_args(_opened(x)) if _is_open(x) and not is_constant(x) else [x])
            ]
        if isinstance(part, Add | Mul) and len(constants := [*filter(is_constant, args)]) > 1:
            joined = part.func(*constants, evaluate=False)
            if numbers == "decimal" or not is_short(joined):
                args = [joined, *(x for x in args if x not in constants)]
        if isinstance(part, Node) and part.is_named:  # what its name hides stays exact
            points = shown_by(part)
            return rebuilt(part, [written(x) if x in points else x for x in args])
        return rebuilt(part, list(map(written, args)))

    return expr if numbers == "exact" else written(expr)


def _is_gaussian_integer(part: Basic) -> bool:
    if (
        not (part.is_Add or part.is_Mul)
        or len(part.args) > 2
        or S.ImaginaryUnit not in part.atoms()
    ):
        return False
    sizes = (x / S.ImaginaryUnit if x.has(S.ImaginaryUnit) else x for x in Add.make_args(part))
    return all(x.is_Integer and is_short(x) for x in sizes)


def _is_open(part: Basic) -> bool:
    """Whether it is a quantity that is printed as its definition."""
    is_unnamed = isinstance(part, Node) and not part.is_named and not isinstance(part, LongRoot)
    return is_unnamed and part.definition is not None


def _opened(part: Basic) -> Basic:
    return part.definition if _is_open(part) else part


def rebuilt(expr: Basic, args: list[Basic]) -> Basic:
    """The same operation on other arguments, neither carried out nor checked."""
    if tuple(args) == expr.args:
        return expr
    if isinstance(expr, Node):
        return Expr.__new__(type(expr), *args)
    if isinstance(expr, Add | Mul) and not expr.is_Matrix:
        if is_held(expr):
            return (HeldSum if expr.is_Add else HeldProduct)(*args)
        return in_sympys_order(expr.func, args)
    if isinstance(expr, Function | Pow | Rel):
        return expr.func(*args, evaluate=False)
    return expr.func(*args)
