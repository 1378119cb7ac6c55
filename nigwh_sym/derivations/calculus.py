"""Proofs of equations in letters. Calculus and the page's own facts reduce them to algebra."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from sympy import (
    Basic,
    Dummy,
    Expr,
    Gt,
    S,
    Tuple,
    expand,
    fraction,
    together,
)

from nigwh_sym.derivations.facts import Area, Call, Facts, canonical, put
from nigwh_sym.derivations.limits import Limits, NoLimit
from nigwh_sym.derivations.notation import Binder, Coefficient, Limit, is_parameter, is_variable
from nigwh_sym.proving.exact import vanishes
from nigwh_sym.proving.proof import prove
from nigwh_sym.proving.refuting import GLANCE, Digits
from nigwh_sym.proving.setting import Setting, read_given

_STEPS = 10**6  # of exact algebra, on one form


@dataclass(frozen=True)
class Antiderivative:
    """The integrands of left − right add up to the derivative of this function."""

    function: Expr


@dataclass(frozen=True)
class Anchor:
    """The sides have the same derivative in the variable, and agree at the point."""

    variable: Expr
    point: Expr


Method = Antiderivative | Anchor


@lru_cache(512)
def proof(facts: Facts, left: Basic, right: Basic, method: Method | None) -> str | None:
    """How left = right follows from the facts, or None if that was not found."""
    prover = _Prover(facts)
    lhs, rhs = facts.read(left), facts.read(right)
    if isinstance(method, Anchor):
        gap = facts.explicit(lhs - rhs, method.variable)
        slope = gap.diff(method.variable)
        start = canonical(put(gap, {method.variable: facts.read(method.point)}))
        holds = prover.vanishes(slope) and prover.vanishes(start)
        return "by differentiating, and at one point" if holds else None
    if isinstance(method, Antiderivative):
        prover = _Prover(facts.only(lambda rule: rule.is_definition or rule.right.has(Area)))
        holds = prover.integrates(lhs - rhs, facts.read(method.function, changed=False))
        return "by differentiating an antiderivative" if holds else None
    if left.is_Pow and left.exp is S.Half:
        holds = prover.vanishes(facts.read(left.base) - rhs**2) and prover.is_positive(rhs)
        return "by squaring, as both sides are positive" if holds else None
    if prover.vanishes(lhs - rhs):
        return "by algebra"
    return "by its substitution" if prover.substitutes(lhs - rhs) else None


class _Prover:
    def __init__(self, facts: Facts) -> None:
        self._facts = facts

    def vanishes(self, expr: Expr) -> bool:
        for form in self._facts.forms(expr, self._is_same):
            if form.has(Limit):
                try:
                    return self.vanishes(self._with_limits(form))
                except NoLimit:
                    return False
            if self._cancels(form):
                return True
        return False

    def is_positive(self, expr: Expr) -> bool:
        return _shown(">", expr, self._facts.positive)

    def _is_zero(self, expr: Expr) -> bool:
        return _shown("=", expr, self._facts.positive)

    def _is_same(self, gap: Expr) -> bool:
        """Whether two radicands are one."""
        return _Prover(self._facts.only(lambda rule: not rule.left.is_Pow)).vanishes(gap)

    def _cancels(self, expr: Expr) -> bool:
        """Whether it is zero with no rule applied. An integral or a coefficient is linear."""
        if expr == 0 or self._is_zero(expr):
            return True
        if not expr.has(Area, Coefficient):
            return False
        bodies, rest = _gathered(expr)
        for (kind, variable, *ends), body in list(bodies.items()):
            if kind is Coefficient and not body.has(Call) and body.is_polynomial(variable):
                rest += expand(body).coeff(variable, ends[0])
                del bodies[kind, variable, *ends]
        if rest == expr:
            return False
        return all(map(self._cancels, bodies.values())) and self._is_zero(rest)

    def integrates(self, gap: Expr, antiderivative: Expr) -> bool:
        for form in self._facts.forms(gap, self._is_same):
            bodies, rest = _gathered(form)
            if len(bodies) == 1:
                ((_, variable, lower, upper), body), *_ = bodies.items()
                if self.vanishes(body - antiderivative.diff(variable)):
                    ends = (Limit(antiderivative, variable, end) for end in (upper, lower))
                    return self.vanishes(rest + next(ends) - next(ends))
        return False

    def substitutes(self, gap: Expr) -> bool:
        """Whether two integrals are one, under the change of variable that the page has made."""
        for form in self._facts.forms(gap, self._is_same):
            bodies, rest = _gathered(form)
            ranges = {variable: (ends, body) for (_, variable, *ends), body in bodies.items()}
            for old, change in self._facts.changes.items():
                (new,) = filter(is_variable, change.free_symbols)
                if rest == 0 and len(bodies) == 2 and ranges.keys() == {old, new}:
                    (old_ends, before), (new_ends, after) = ranges[old], ranges[new]
                    moved = canonical(put(before, {old: change})) * change.diff(new)
                    pairs = zip(old_ends, new_ends, (1, -1), strict=True)
                    reached = all(self._reaches(change, new, *pair) for pair in pairs)
                    return reached and self.vanishes(moved + after)
        return False

    def _reaches(self, change: Expr, new: Expr, end: Expr, point: Expr, side: int) -> bool:
        if end is not S.Infinity:
            return self.vanishes(put(change, {new: point}) - end)
        above, below = fraction(together(change))
        top, slope = (put(x, {new: point}) for x in (above, below.diff(new)))
        grows = self.is_positive(side * top / slope)
        return grows and self.vanishes(put(below, {new: point}))

    def _with_limits(self, expr: Expr) -> Expr:
        limits, values = Limits(self.vanishes, self.is_positive), {}
        for limit in expr.atoms(Limit):
            body, variable, point = limit.args
            values[limit] = limits.of(self._facts.unfolded(body), variable, point)
        return put(expr, values)


@lru_cache(2048)
def _shown(relation: Literal["=", ">"], expr: Expr, positive: tuple[Expr, ...]) -> bool:
    """Whether the prover shows that of expr and 0, with calls and operators as unknowns."""
    if expr.has(S.NaN, S.ComplexInfinity):
        return False
    unknowns = {x: Dummy() for x in Tuple(expr, *positive).atoms(Call, Binder)}
    unknowns |= {x: Dummy(real=True) for x in expr.free_symbols if is_parameter(x)}
    unknowns |= {x: Dummy() for x in positive if x.is_Function and relation == ">"}
    claim, *signs = (x.xreplace(unknowns) for x in (expr, *positive))
    given = [Gt(x, 0, evaluate=False) for x in signs if x.free_symbols <= claim.free_symbols]
    if relation == ">":
        return prove(Gt(claim, 0, evaluate=False), given=given).holds
    # Most forms are not zero, and a glance at one point says so.
    setting = Setting.of([claim], read_given(given))
    differs = any(Digits(claim, S.Zero).gaps(setting.samples(4), GLANCE, 1))
    return not differs and vanishes(claim, setting, _STEPS)


def _gathered(expr: Expr) -> tuple[dict[tuple[Basic, ...], Expr], Expr]:
    """The bodies of the outermost linear operators, summed by range, and what is outside them."""
    found = expr.atoms(Area, Coefficient)
    outermost = {x: Dummy() for x in found if not any(y != x and y.has(x) for y in found)}
    linear = expr.xreplace(outermost)
    bodies: dict[tuple[Basic, ...], Expr] = defaultdict(lambda: S.Zero)
    for operator, unknown in outermost.items():
        weight, (body, variable, *ends) = linear.diff(unknown), operator.args
        if weight.has(variable, *outermost.values()):
            return {}, expr
        if len(set(ends)) == len(ends):  # or it is an integral over no range
            bodies[type(operator), variable, *ends] += weight * body
    return bodies, linear.xreplace(dict.fromkeys(outermost.values(), S.Zero))
