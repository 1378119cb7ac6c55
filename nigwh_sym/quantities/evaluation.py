"""Digits, last: `evaluate`, and the exact sign of a number."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import gmpy2
import sympy
from mpmath.libmp import dps_to_prec, from_man_exp, mpf_pos, prec_to_dps, to_str
from sympy import Expr, Float, I, MatrixBase, MatrixExpr, S

from nigwh_sym._limits import MAX_DIGITS
from nigwh_sym.algebra.budget import budget
from nigwh_sym.algebra.forms import GIVING_UP, Algebra
from nigwh_sym.algebra.node import size
from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError, LimitError, NIGError, PrecisionError
from nigwh_sym.numeric.ball import ON_A_CUT, Ball, Imprecise, Number
from nigwh_sym.numeric.precision import raised, working
from nigwh_sym.quantities.enclosure import Enclosure, NotRigorous
from nigwh_sym.quantities.formulas import with_constants
from nigwh_sym.reading.scalars import Given, read_count, read_point

_MAX_BITS = 2**21
_MAX_WRITTEN_TERMS = 200
_MAX_STEPS = 5 * 10**6
_INFINITIES = (S.Infinity, S.NegativeInfinity)
_SHALLOW_BITS = 400

Parts = tuple[Ball, Ball]  # the real and the imaginary one


def evaluate(expr: object, digits: int = 15) -> Any:
    """The value of `expr`, with every digit right to one unit in the last place.

    The result is a SymPy `Float`, or `a + b*I` with both parts that accurate, or an exact 0 for a
    value that is proved zero. A formula in symbols gives the same formula with each constant in
    digits. A sequence, mapping, matrix or equation gives one of the same shape, and its members
    share work. If the digits cannot be guaranteed, a `PrecisionError` says why.

    >>> from sympy import Rational, Symbol, acos, pi
    >>> evaluate(acos(1 - Rational(1, 10**30), evaluate=False), 20)
    1.4142135623730950488e-15
    >>> evaluate(pi * Symbol("r") ** 2, 5)
    3.1416*r**2
    """
    digits = read_count(digits, "digits", least=1, most=MAX_DIGITS)
    bits = dps_to_prec(digits)
    numbers: list[Expr] = []

    def read(given: Given) -> Expr:
        x = read_point(given, "expr")
        if not x.free_symbols and x not in _INFINITIES:
            numbers.append(x)
        return x

    exact = _mapped(expr, read)
    balls = refine_all(numbers, bits + 4, digits)

    def constant(c: Expr) -> Expr:
        return c if c.is_Integer and abs(c.p) < 10**digits else rounded(c, bits, digits)

    def value(x: Expr) -> Expr:
        return _as_floats(balls[x], bits) if x in balls else with_constants(x, constant)

    return _mapped(exact, value)


def _mapped(given: Any, function: Callable[[Given], Expr]) -> Any:
    """A container of the same shape, with `function` applied to each scalar in it."""
    if isinstance(given, MatrixBase | MatrixExpr):
        matrix = given if isinstance(given, MatrixBase) else given.as_explicit()
        return type(matrix)(*matrix.shape, [function(entry) for entry in matrix])
    if isinstance(given, sympy.Rel):
        return given.func(*map(function, given.args), evaluate=False)
    if isinstance(given, Mapping):
        return {key: _mapped(value, function) for key, value in given.items()}
    if isinstance(given, tuple | sympy.Tuple):
        items = tuple(_mapped(item, function) for item in given)
        return items if isinstance(given, tuple) else sympy.Tuple(*items)
    if isinstance(given, list | range) or getattr(given, "ndim", 0) > 0:
        return [_mapped(item, function) for item in given]
    return function(given)


def rounded(expr: Expr, bits: int, digits: int) -> Expr:
    """The value as SymPy Floats of `bits` bits. `digits` is held against the limits."""
    if expr in _INFINITIES:
        return expr
    if digits > MAX_DIGITS:
        raise LimitError(f"{digits:,} digits are past the limit of {MAX_DIGITS:,}.")
    return _as_floats(refine(expr, bits + 4, digits), bits)


def amount(x: Expr) -> str:
    """A computed number for a message: exact if that is short, and else its leading digits.

    >>> amount(sympy.sqrt(2)), amount(sympy.sqrt(2) + sympy.Rational(1, 3**40))
    ('sqrt(2)', '1.4142135623731…')
    """
    shown = brief(x)
    if len(shown) > 30 and not x.free_symbols:
        with suppress(NIGError):
            return f"{rounded(x, dps_to_prec(14), 14)}…"
    return shown


def _as_floats(parts: Parts, bits: int) -> Expr:
    real, imag = (as_float(part.mid, bits) for part in parts)
    return real + imag * I if imag else real


def as_float(x: Number, bits: int) -> Expr:
    """An mpfr as a SymPy Float, by a path that reads no global precision."""
    if not x:
        return S.Zero
    mantissa, exponent = x.as_mantissa_exp()
    fine, digits = from_man_exp(mantissa, int(exponent)), prec_to_dps(bits)
    # Printing rounds a second time, so take the neighbour that prints as x itself would.
    wanted = to_str(fine, digits)
    neighbours = (mpf_pos(fine, bits, direction) for direction in "nfc")
    nearest = next((y for y in neighbours if to_str(y, digits) == wanted), mpf_pos(fine, bits, "n"))
    return Float._new(nearest, bits)


def sign(expr: Expr) -> int:
    """The sign of a real number: from a ball that excludes zero, or from exact algebra."""
    if expr.is_Rational:
        return (expr.p > 0) - (expr.p < 0)
    if expr in _INFINITIES:
        return 1 if expr is S.Infinity else -1
    real, imag = refine(expr, 4)
    if imag.mid:
        raise InputError(f"{brief(expr)} is not real, so it has no sign.")
    return real.sign()


def refine(
    expr: Expr, bits: int, digits: int = 0, *, rigorous: bool = False, exactly: bool = True
) -> Parts:
    """The real and the imaginary part, each exactly zero or good to `bits` bits.

    With `exactly`, a part that twice looks like zero is handed to the exact algebra. That gets
    only a glance at first, since more bits are the cheaper cure for a shallow cancellation.
    """
    return refine_all([expr], bits, digits, rigorous=rigorous, exactly=exactly)[expr]


def refine_all(
    exprs: Sequence[Expr],
    bits: int,
    digits: int = 0,
    *,
    rigorous: bool = False,
    exactly: bool = True,
) -> dict[Expr, Parts]:
    """`refine` of each expression. They rise in precision together, and share their parts."""
    found: dict[Expr, Parts] = {}
    pending, reduced = list(dict.fromkeys(exprs)), set()
    first = precision = max(bits + 24, 64)
    vanishes = None
    while pending:
        at, wanted = Enclosure(digits, rigorous=rigorous, vanishes=vanishes), {}
        at.expect(pending)
        steps = _MAX_STEPS if precision > first + _SHALLOW_BITS else _MAX_STEPS // 30
        for expr in pending:
            parts, cause = _attempt(expr, at, precision)
            reached = min(part.accuracy() for part in parts) if parts else 0
            if parts and reached >= bits:
                found[expr] = parts
                continue
            if exactly and not reached and precision > first and (expr, steps) not in reduced:
                reduced.add((expr, steps))
                separate = _separated(expr, steps)
                if not parts and cause != ON_A_CUT:
                    # The algebra would make 0 of z·cot(z) at a pole, so it only gets the sums.
                    vanishes = vanishes or cache(lambda x: _separated(x, _MAX_STEPS) == (0, 0))
                elif separate:
                    each = refine_all(separate, bits, digits, rigorous=rigorous, exactly=False)
                    found[expr] = each[separate[0]][0], each[separate[1]][0]
                    continue
            wanted[expr] = raised(precision, reached, bits)
            if wanted[expr] > (ceiling := _ceiling(expr, bits)):
                raise PrecisionError(
                    f"{brief(expr)} has no guaranteed digits at {ceiling} bits: {cause}."
                )
        pending, precision = list(wanted), max(wanted.values(), default=0)
    return found


def _ceiling(expr: Expr, bits: int) -> int:
    """The precision at which to give up. Exact numbers cancel about as many bits as they have."""
    length = size(expr)
    if 8 * length > _MAX_BITS:  # no precision would reach the end of such a power
        length = sum(map(size, expr.atoms(sympy.Rational)))
    return min(8 * bits + 2**14 + 8 * length, _MAX_BITS)


def _attempt(expr: Expr, at: Enclosure, precision: int) -> tuple[Parts | None, str]:
    """The parts at one precision, if they are defined there, and what to say should this fail."""
    with working(precision):
        try:
            ball = at(expr)
        except Imprecise as error:
            return None, str(error)
        except gmpy2.OverflowResultError:
            raise LimitError(
                f"A number in {brief(expr)}, or its reciprocal, passes the limit of 10^300000000."
            ) from None
        if ball.is_lost():
            raise LimitError(f"{brief(expr)} is below the limit of 10^-80000000.")
        if ball.holds_zero():
            return (ball.real, ball.imag), "it cannot be told from zero, nor proved to be zero"
        return (ball.real, ball.imag), (
            "its real or imaginary part cannot be told from zero, nor proved to be zero. "
            "Evaluate sympy.re or sympy.im of it"
        )


def _separated(expr: Expr, steps: int) -> tuple[Expr, Expr] | None:
    """The real and imaginary part after exact cancellation, if the algebra can find them."""
    for folded in (True, False):
        try:
            algebra = Algebra(folded=folded)
            with budget(steps):
                form = algebra.read(expr)
                keys = [*form.above, *(form.below or ())]
            if not are_nonzero(algebra.denominators):
                return None
            if not form:
                return S.Zero, S.Zero
            used = {algebra.generators[g] for g in form.generators()}
            if (not folded or not used) and len(keys) <= _MAX_WRITTEN_TERMS:
                return algebra.separated(form) if all(map(_is_real, used)) else None
        except ZeroDivisionError:
            raise InputError(f"{brief(expr)} divides by zero, or takes its logarithm.") from None
        except GIVING_UP:
            continue
    return None


def _is_real(expr: Expr) -> bool:
    parts, _ = _attempt(expr, Enclosure(), 128)
    return parts is not None and parts[1].is_zero()


def are_nonzero(numbers: list[Expr]) -> bool:
    """Whether each of the expressions that has no symbols is seen not to vanish."""
    try:
        moduli = (sympy.Abs(x, evaluate=False) for x in numbers if not x.free_symbols)
        return all(refine(modulus, 4, exactly=False)[0].mid for modulus in moduli)
    except (NIGError, NotRigorous):
        return False
