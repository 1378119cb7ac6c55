"""The paper's order of terms and factors: 1 − 2κθz − κσ²z².

SymPy's own order compares printed integers, which fails for long ones.
"""

import re
from collections.abc import Callable, Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import NamedTuple

from sympy import Add, Basic, Expr, Mul, Order, Pow, S, UnevaluatedExpr, factorial
from sympy.concrete.expr_with_limits import ExprWithLimits

from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.surds import LongRoot

Label = Callable[[Expr], str]

_PARAMETERS = ("kappa", "theta", "sigma", "alpha", "beta", "delta", "mu", "q")
_VARIABLES = ("t", "u", "w", "x", "y", "z")
_NUMBER, _SURD, _PI, _UNIT, _LETTER, _ROOT, _BRACKET, _RADICAL, _NAMED, _FUNCTION = range(10)


class Held:
    """Marks a sum or a product whose parts stay as they are given, in their order."""

    __slots__ = ()


class HeldSum(Held, Add):
    """A sum that is never worked out, not even by unpickling."""

    func = Add

    def __new__(cls, *terms: Basic) -> Expr:
        return cls._from_args(terms)


class HeldProduct(Held, Mul):
    """A product that is never worked out, not even by unpickling."""

    func = Mul

    def __new__(cls, *factors: Basic) -> Expr:
        return cls._from_args(factors)


def is_arithmetic(expr: Expr) -> bool:
    """Whether it is a plain number, or a calculation with such that SymPy would have done."""
    if expr.is_Pow:
        return bool(expr.exp.is_Integer) and is_arithmetic(expr.base)
    if expr.is_Add or expr.is_Mul or isinstance(expr, UnevaluatedExpr):
        return all(map(is_arithmetic, expr.args))
    return bool(expr.is_Number and expr.is_finite)


def is_substitution(product: Expr) -> bool:
    """Whether a product has numbers that are yet to be multiplied."""
    first, *rest = product.args
    return first in (S.Zero, S.One) or any(
        is_arithmetic(x) for x in (rest if first.is_Number else product.args)
    )


def is_held(expr: Expr) -> bool:
    """Whether a sum or product shows that it was built with `evaluate=False`.

    SymPy keeps no flag. Unless it is `Held`, one that equals its evaluated twin passes for it.
    """
    if isinstance(expr, Held):
        return True
    args = expr.args[1:] if expr.args[0].is_Number else expr.args
    if expr.is_Mul and is_substitution(expr):
        return True
    if any(x.func is expr.func or is_arithmetic(x) for x in args) or expr.args[0] is S.Zero:
        return True
    if expr.is_Add and any(x.is_Mul and is_held(x) for x in args):
        return True
    return any(left.compare(right) >= 0 for left, right in pairwise(args))


def in_sympys_order(kind: type[Expr], args: Sequence[Expr]) -> Expr:
    """A sum or a product that is not worked out, but passes for it, and so is set in our order."""
    rest = sorted((x for x in args if not x.is_Number), key=cmp_to_key(Basic.compare))
    return kind(*(x for x in args if x.is_Number), *rest, evaluate=False)


def ordered_factors(factors: Sequence[Expr], label: Label) -> list[Expr]:
    """Numbers, parameters, brackets, named constants, then the variable and functions of it."""
    return sorted(factors, key=lambda factor: _factor_key(factor, label))


def ordered_terms(terms: Sequence[Expr], label: Label) -> list[Expr]:
    """Ascending powers, led by a positive term if that does not scramble a polynomial.

    Where only the other end is positive, the powers descend: z² + 2z − 1.
    """
    keyed = sorted(((_term_key(term, label), term) for term in terms), key=lambda pair: pair[0])
    tail, degree, varies = keyed[0][0][:3]
    is_polynomial = len({term.as_coeff_Mul()[1].as_base_exp()[0] for term in terms} - {S.One}) == 1
    for place, (key, term) in enumerate(keyed):
        is_higher = key.degree != degree or (is_polynomial and place > 0)
        if key.tail != tail or (is_higher and len(terms) > 2 and not varies):
            break
        if not has_minus(term):
            keyed.insert(0, keyed.pop(place))
            break
    ordered = [term for _, term in keyed]
    is_reversed = has_minus(ordered[0]) and not has_minus(ordered[-1]) and tail == keyed[-1][0].tail
    is_index = len(terms) == 2 and ordered[0].is_Integer and _is_count(ordered[1])  # k + 1
    return ordered[::-1] if is_reversed or (is_index and not has_minus(ordered[1])) else ordered


def has_minus(term: Expr) -> bool:
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Number and first.is_extended_negative)


def _base_and_power(factor: Expr) -> tuple[Expr, Expr]:
    if isinstance(factor, LongRoot):
        return factor.args[0], S.Half
    if isinstance(factor, Pow) and factor.exp.is_Rational:
        return (factor.base, S.Half) if isinstance(factor.base, LongRoot) else factor.args
    return factor, S.One


def _is_count(term: Expr) -> bool:
    letter = term.as_coeff_Mul()[1]
    return bool(letter.is_Symbol and letter.is_integer)


def _letter(expr: Expr) -> str:
    """The name of a symbol, or of a quantity that passes for one."""
    return str(expr.name) if expr.is_Symbol else expr.letter if isinstance(expr, Node) else ""


def _is_variable(expr: Expr) -> bool:
    return re.sub("(?<=[a-z])0+$", "", _letter(expr)) in _VARIABLES


def _rank(base: Expr, power: Expr) -> int:
    if base.is_Number:
        return _NUMBER if power.is_Integer else _SURD
    if base.is_Pow and base.base.is_Number and base.exp.is_integer:  # (−1)ᵏ
        return _SURD
    if base.is_NumberSymbol or base is S.ImaginaryUnit:
        return _PI if base.is_NumberSymbol else _UNIT
    if _letter(base) and not re.search(r"\d", _letter(base)):
        return _LETTER if power.is_Integer else _ROOT
    if base.is_Symbol or isinstance(base, Node):
        return _NAMED
    if isinstance(base, factorial):
        return _BRACKET
    if base.is_Add or not power.is_Integer:
        return _BRACKET if power.is_Integer else _RADICAL
    return _FUNCTION


class _FactorKey(NamedTuple):
    is_operator: bool
    varies: bool
    rank: int
    place: int
    spelling: str


class _TermKey(NamedTuple):
    tail: tuple[bool, bool]  # an order term comes last, after the imaginary ones
    degree: Expr
    varies: bool
    leading: list[tuple[_FactorKey, Expr]]
    weight: Expr
    letters: list[tuple[_FactorKey, Expr]]


def _factor_key(factor: Expr, label: Label) -> _FactorKey:
    base, power = _base_and_power(factor)
    varies = any(map(_is_variable, base.free_symbols))
    name = _letter(base)
    place = _PARAMETERS.index(name) if name in _PARAMETERS else len(_PARAMETERS)
    # Padding puts m_2 before m_10. The start of a long formula is enough to tell it apart.
    spelling = re.sub(r"\d+", lambda n: n[0].zfill(6), (name or label(base))[:200])
    spelling = re.sub(r"\\hat\{(\\?\w+)\}", r"\1~", spelling)  # ρ before ρ̂
    return _FactorKey(isinstance(base, ExprWithLimits), varies, _rank(base, power), place, spelling)


def _term_key(term: Expr, label: Label) -> _TermKey:
    factors = [factor for factor in Mul.make_args(term) if not factor.is_Number]
    degree, weight, leading, letters = S.Zero, S.Zero, [], []
    for factor in factors:
        base, power = _base_and_power(factor)
        key = _factor_key(factor, label)
        if _is_variable(base):
            degree += abs(power)
        if key.rank >= _RADICAL or (key.varies and not _is_variable(base)):
            leading.append((key, abs(power)))
        else:
            weight += abs(power) if _letter(base) else 0
            letters.append((key, -power))
    tail = (isinstance(term, Order), S.ImaginaryUnit in factors)
    varies = any(key.varies for key, _ in leading)
    return _TermKey(tail, degree, varies, sorted(leading, reverse=True), weight, sorted(letters))
