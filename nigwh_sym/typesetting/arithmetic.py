"""Boxes for numbers, sums and products: the signs, and what goes above and below the bar."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mpmath.libmp import mpf_abs, prec_to_dps, to_str
from sympy import Expr, Mul, Pow, S

from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.printing import digits_of
from nigwh_sym.algebra.surds import LongRoot
from nigwh_sym.typesetting import ordering
from nigwh_sym.typesetting.boxes import (
    Box,
    Fraction,
    Negative,
    Number,
    Part,
    Sum,
    product,
)

if TYPE_CHECKING:
    from nigwh_sym.typesetting.printer import Printer

_MOST_BEFORE_THE_POINT = 8

_Factor = tuple[Expr, Box]


def sum_box(expr: Expr, printer: Printer) -> Box:
    is_held = ordering.is_held(expr)
    terms = expr.args if is_held else ordering.ordered_terms(expr.args, printer.label)
    terms = [printer.written_out(term) for term in terms]
    # One style for a whole sum: ½x + ¾x², and not x/2 + ¾x².
    in_front = not is_held and any(map(_has_fraction_in_front, terms))
    return Sum(*(_term(term, printer, in_front) for term in terms))


def term_box(expr: Expr, printer: Printer, in_front: bool = False) -> Box:
    """A number or a product, with its minus sign in front."""
    if expr.is_Number:
        size = _magnitude(expr)
    else:
        if (flipped := _sign_taken_out(expr)) is not None:
            return term_box(flipped, printer, in_front)
        size = printer.part(_unsigned_product(expr, printer, in_front), [expr])
    return Negative(size) if ordering.has_minus(expr) else size


def exponent_box(exponent: Expr, printer: Printer) -> Box:
    if exponent.is_Rational and 1 < exponent.q < 1000 and abs(exponent.p) < 10_000:
        return Box(f"{exponent.p}/{exponent.q}")
    return printer.box(exponent)


def is_reciprocal(factor: Expr) -> bool:
    return isinstance(factor, Pow) and bool(factor.exp.is_Rational and factor.exp.p < 0)


def _term(term: Expr, printer: Printer, in_front: bool) -> Box:
    is_signed = term.is_Mul or ordering.has_minus(term)
    return term_box(term, printer, in_front) if is_signed else printer.box(term)


def _has_fraction_in_front(term: Expr) -> bool:
    number, *factors = Mul.make_args(term)
    is_plain = not any(map(is_reciprocal, factors)) and any(map(_is_symbolic, factors))
    return is_plain and _is_bulky(number)


def _is_bulky(number: Expr) -> bool:
    """Whether a coefficient is a fraction that had better not share its bar with letters."""
    return bool(number.is_Rational and number.q != 1 and (abs(number.p) != 1 or number.q >= 100))


def _sign_taken_out(product: Expr) -> Expr | None:
    """−(a + b)·x for (−a − b)·x, if the product has such a factor."""
    if not product.is_Mul or not product.is_commutative or ordering.is_held(product):
        return None
    number, factors = product.as_coeff_mul(rational=False)
    for i, x in enumerate(factors):
        if x.is_Add and all(map(ordering.has_minus, x.args)) and not ordering.is_held(x):
            rest = [*factors[:i], -x, *factors[i + 1 :]]
            flipped = ordering.in_sympys_order(Mul, [-number] * (number != -1) + rest)
            return flipped if flipped.is_Mul else None
    return None


def _integer(value: int) -> Box:
    return Part(Number(digits_of(abs(value))))


def _magnitude(number: Expr) -> Box:
    if number.is_Float:
        max_fixed = min(prec_to_dps(number._prec), _MOST_BEFORE_THE_POINT)
        digits = to_str(mpf_abs(number._mpf_), prec_to_dps(number._prec), False, -5, max_fixed)
        mantissa, _, exponent = digits.partition("e")
        return Part(Number(mantissa.rstrip("."), int(exponent or 0)))
    if not number.is_Rational:
        return Box(r"\mathrm{NaN}" if number is S.NaN else r"\infty")
    top = _integer(number.p)
    return top if number.q == 1 else Part(Fraction(top, _integer(number.q)))


def _unsigned_product(expr: Expr, printer: Printer, in_front: bool) -> Box:
    factors = list(Mul.make_args(expr))
    number = factors.pop(0) if factors[0].is_Number else S.One
    is_held = expr.is_Mul and (ordering.is_held(expr) or not expr.is_commutative)
    if not is_held:
        factors = ordering.ordered_factors(factors, printer.label)
    above: list[_Factor] = []
    below: list[_Factor] = []
    for factor in factors:
        if is_reciprocal(factor) and factor.is_commutative is not False:
            below.append((factor, _inverse(factor, printer)))
        else:
            above.append((factor, printer.box(factor)))
    if expr.is_Mul and ordering.is_substitution(expr):
        # A leading −1 is only a sign, but every other number is there to be seen.
        if expr.args[0].is_Number and number is not S.NegativeOne:
            above.insert(0, (number, _magnitude(number)))
        return _quotient(above, below, printer, dotted=True)
    outside = _taken_outside(above, below, number, is_held, in_front)
    above = (
        above[: len(above) - len(outside)] if is_held else [x for x in above if x not in outside]
    )
    if not number.is_Rational or abs(number.p) != 1:
        above.insert(0, (number, _integer(number.p) if number.is_Rational else _magnitude(number)))
    if number.is_Rational and number.q != 1:
        below.insert(0, (number, _integer(number.q)))
    return product([_quotient(above, below, printer), *(box for _, box in outside)])


def _inverse(factor: Expr, printer: Printer) -> Box:
    if factor.exp is S.NegativeOne:
        return printer.box(factor.base)
    return printer.part(printer.power(factor.base, -factor.exp), [factor])


def _taken_outside(
    above: list[_Factor], below: list[_Factor], number: Expr, is_held: bool, in_front: bool
) -> list[_Factor]:
    """The factors that read better after the fraction than on top of it."""
    has_denominator = bool(number.is_Rational and number.q != 1)
    is_lone = len(above) == 1 and number.is_Rational and abs(number.p) == 1
    if not (below or has_denominator) or (is_lone and any(box.is_tall for _, box in below)):
        return []
    is_coefficient = has_denominator and not below and (in_front or _is_bulky(number))
    is_over_numbers = not is_held and all(x.base.is_Atom and x.is_number for x, _ in below)
    stays = [
        not (
            box.is_tall
            or (is_coefficient and _is_symbolic(x))
            or (is_over_numbers and x.is_Function)
        )
        for x, box in above
    ]
    if is_held:
        return above[stays.index(False) :] if False in stays else []
    return [pair for pair, stay in zip(above, stays, strict=True) if not stay]


def _is_symbolic(factor: Expr) -> bool:
    base = factor.base if isinstance(factor, Pow) else factor
    if isinstance(base, LongRoot):
        return False
    return bool(isinstance(base, Node) or base.is_Function or base.is_Add or base.free_symbols)


def _quotient(
    above: list[_Factor], below: list[_Factor], printer: Printer, dotted: bool = False
) -> Box:
    def joined(factors: list[_Factor]) -> Box:
        box = product([box for _, box in factors], dotted)
        return printer.part(box, [factor for factor, _ in factors])

    if not below:
        return joined(above)
    fraction = Fraction(joined(above), joined(below))
    return printer.part(fraction, [factor for factor, _ in above + below])
