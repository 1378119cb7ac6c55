"""Limits of formulas in letters: by continuity, and else by l'Hôpital's rule."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Pow,
    S,
    exp,
    expand_mul,
    factor,
    fraction,
    powsimp,
    together,
)

from nigwh_sym.derivations.facts import Area, Call, put

_MOST_DERIVATIVES = 4


class NoLimit(Exception):
    """The limit is not finite, or was not found."""


@dataclass(frozen=True)
class Limits:
    """Takes limits with the help of two tests. A function without a formula is continuous."""

    vanishes: Callable[[Expr], bool]
    is_positive: Callable[[Expr], bool]
    _small: Dummy = field(default_factory=lambda: Dummy(positive=True))

    def of(self, body: Expr, variable: Expr, point: Expr) -> Expr:
        """The limit from the right, or at ∞."""
        if point is not S.Infinity:  # the square keeps a root at the point analytic
            return self._limit(put(body, {variable: point + self._small**2}))
        if all(self._decays(term, variable) for term in Add.make_args(expand_mul(body))):
            return S.Zero
        return self._limit(put(body, {variable: 1 / self._small}))

    def _decays(self, term: Expr, variable: Expr) -> bool:
        varying = powsimp(term.as_independent(variable, as_Add=False)[1])
        if not isinstance(varying, exp):
            return False
        rate = -varying.exp.diff(variable)
        return not rate.has(variable) and self.is_positive(rate)

    def _limit(self, expr: Expr) -> Expr:
        with suppress(NoLimit):
            return self._continued(expr)
        # An exponential is never zero, so it has no part in a quotient 0/0.
        apart = Mul(*(x for x in Mul.make_args(expr) if isinstance(x, exp)))
        rest = Mul(*(x for x in Mul.make_args(expr) if not isinstance(x, exp)))
        roots = (x for x in rest.atoms(Pow) if not x.exp.is_Integer and x.has(self._small))
        rest = put(rest, {x: self._factored(x.base) ** x.exp for x in roots})
        above, below = fraction(together(rest))
        for _ in range(_MOST_DERIVATIVES + 1):
            top, bottom = self._continued(above), self._continued(below)
            if not self.vanishes(bottom):
                return self._continued(apart) * top / bottom
            if not self.vanishes(top):
                break
            above, below = above.diff(self._small), below.diff(self._small)
        raise NoLimit

    def _continued(self, expr: Expr) -> Expr:
        """The limit, if each operation is continuous there."""
        if expr == self._small or not expr.has(self._small):
            return S.Zero if expr == self._small else expr
        if isinstance(expr, Area) and expr.args[0].has(self._small):
            raise NoLimit
        is_function = expr.is_Function or isinstance(expr, Call | Area)
        args = [*map(self._limit if is_function else self._continued, expr.args)]
        if expr.is_Pow and not expr.exp.is_positive and self.vanishes(args[0]):
            raise NoLimit
        value = expr.func(*args)
        if value.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
            raise NoLimit
        return value

    def _factored(self, radicand: Expr) -> Expr:
        """With its power of the small number in sight."""
        start = put(radicand, {self._small: S.Zero})
        is_zero_there = radicand.is_polynomial(self._small) and self.vanishes(start)
        return factor(radicand - start if is_zero_there else radicand)
