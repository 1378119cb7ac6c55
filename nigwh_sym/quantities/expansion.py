"""From a SymPy expression to its Taylor series in some symbols, with balls for coefficients."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import TypeVar

import sympy
from gmpy2 import mpq
from sympy import Basic, Expr, Symbol

from nigwh_sym.numeric import elementary, jets
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.jets import Jet, NoJet
from nigwh_sym.numeric.precision import per_precision
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.quantity import Quantity

Part = TypeVar("Part", bound=Basic)

_FUNCTIONS = {
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
    sympy.exp: jets.exp,
    sympy.log: jets.log,
}


@dataclass(frozen=True)
class Expansion:
    """Expands expressions around a point, as `Enclosure` encloses them at one."""

    variables: tuple[Symbol, ...]
    values: tuple[Expr, ...]
    orders: tuple[int, ...]

    def __call__(self, expr: Expr) -> Jet:
        return _expanded(self, expr)

    def centre(self, part: Part) -> Part:
        """An expression or a law, at the point."""
        return _centre(self.variables, self.values, part)

    def value(self, expr: Expr) -> Ball:
        return Enclosure()(self.centre(expr))


@lru_cache(64)
def _centre(variables: tuple[Symbol, ...], values: tuple[Expr, ...], part: Part) -> Part:
    return part.xreplace(dict(zip(variables, values, strict=True)))


@per_precision(512)
def _expanded(along: Expansion, expr: Expr) -> Jet:
    if expr in along.variables:
        position = along.variables.index(expr)
        return Jet.variable(Enclosure()(along.values[position]), position, along.orders)
    if not expr.free_symbols:
        return Jet.constant(Enclosure()(expr), along.orders)
    if isinstance(expr, Quantity):
        return expr.jet(along)
    if expr.is_Pow:
        base, exponent = along(expr.base), expr.exp
        if exponent.is_Integer and exponent < 8:
            return base ** int(exponent)
        if not exponent.is_Rational:
            return jets.exp(along(exponent) * jets.log(base))
        value = elementary.power(base.value, along(exponent).value)
        return jets.power(base, mpq(exponent.p, exponent.q), value)
    if expr.func not in _FUNCTIONS:
        raise NoJet(expr)
    return _FUNCTIONS[expr.func](*map(along, expr.args))
