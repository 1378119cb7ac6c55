"""Integrals against the Thorin measure, and their reduction to moments and to the factor.

∫ τ(du) = T₀      ∫ u⁻ᵏ τ(du) = m_k      ∫ (u − a)⁻ᵏ τ(du) = (log φ⁺)⁽ᵏ⁾(a)/(k − 1)!
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy
from sympy import Add, Expr, Lambda, Poly, S, Symbol, factorial

from nigwh_sym.algebra.budget import spend
from nigwh_sym.errors import InputError
from nigwh_sym.quantities.quantity import Guarded, Quantity
from nigwh_sym.theory.potential import potential_difference

if TYPE_CHECKING:
    from nigwh_sym.theory.law import Extremum

_MAX_DEGREE = 24


class ThorinIntegral(Guarded):
    """An exact `Integral` and the atom's share, which remember the law and the function."""

    def __new__(cls, plain: Expr, law: Extremum, function: Lambda) -> Expr:
        return Expr.__new__(cls, plain, law, function)

    @property
    def is_rigorous(self) -> bool:
        return False

    def equivalent(self) -> Expr:
        _, law, function = self.args
        (u,), terms = function.variables, Add.make_args(function.expr)
        try:
            shares = [_of_logarithm(law, term, u) for term in terms if term.has(sympy.log)]
            shares.append(_of_rational(law, Add(*(x for x in terms if not x.has(sympy.log))), u))
        except InputError:  # a pole lies where the measure is
            return self.definition
        return self.definition if None in shares else Add(*shares)

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        _, law, function = self.args
        if law.has(symbol):
            return Quantity._eval_derivative(self, symbol)
        return law.thorin.integrate(Lambda(function.variables, function.expr.diff(symbol)))


def _of_rational(law: Extremum, function: Expr, u: Symbol) -> Expr | None:
    """By partial fractions, if the poles have formulas."""
    if (power := function.as_coeff_exponent(u))[1].free_symbols and not power[0].has(u):
        return power[0] * law.thorin.moment(-power[1])
    if function.is_Add and None not in (shares := [_of_rational(law, x, u) for x in function.args]):
        return Add(*shares)
    if not function.is_rational_function(u):
        return None
    above, below = (Poly(x, u) for x in sympy.fraction(sympy.together(function)))
    if above.degree() > below.degree() or below.degree() - min(below.monoms())[0] > _MAX_DEGREE:
        return None
    spend(10**4 * below.degree())
    poles = sympy.roots(below, cubics=False, quartics=False)
    if sum(poles.values()) != below.degree():
        return None
    total = above.nth(below.degree()) / below.LC() * law.thorin.mass
    for pole, order in poles.items():
        others = sympy.prod((u - a) ** n for a, n in poles.items() if a != pole)
        regular = above.as_expr() / (below.LC() * others)
        for k in range(order, 0, -1):
            if coefficient := regular.xreplace({u: pole}) / factorial(order - k):
                total += coefficient * law.cgf_derivative(pole, k) / factorial(k - 1)
            regular = regular.diff(u)
    return total


def _of_logarithm(law: Extremum, term: Expr, u: Symbol) -> Expr | None:
    """For c·log((u − a)/(u − b)), where a is 0 or the cgf exists at the numbers a and b."""
    c, logarithm = term.as_independent(u, as_Add=False)
    if not isinstance(logarithm, sympy.log):
        return None
    above, below = (x.as_poly(u) for x in sympy.fraction(sympy.together(logarithm.args[0])))
    if not (above and below and above.degree() == below.degree() == 1 and above.LC() == below.LC()):
        return None
    a, b = (-x.TC() / x.LC() for x in (above, below))
    if b.is_number and b.is_extended_real and not law.free_symbols:
        law.cgf(b)  # which refuses a b that lies where the measure is
    if a == S.Zero:
        return c * potential_difference(law.roots, b)
    is_inside = not law.free_symbols | a.free_symbols | b.free_symbols
    return (
        c * (law.cgf(b) - law.cgf(a))
        if is_inside or (a.is_nonpositive and b.is_nonpositive)
        else None
    )
