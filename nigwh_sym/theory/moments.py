"""The moments m_k = ∫ u⁻ᵏ τ(du) of the Thorin measure, in the form with four constants.

They are the Taylor coefficients of the cgf's derivative, which is elementary:

    Σ m_k·z^(k−1) = (−T₀·Q′/2 + T₁·κ + κ(c − bz)·Y)/Q,    p·Y′ + p′·Y/2 = T₃,    Y(0) = T₂

So m_k = V_k·T₀ + U_k·T₁ + A_k·T₂ + B_k·T₃ with rational coefficients, and n moments cost O(n)
operations. One recurrence gives the exact coefficients and, run on balls, the digits.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import gmpy2
from sympy import Add, Basic, Expr, Ne, Rel, S, factorial, pi

from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.algebra.node import Encloser
from nigwh_sym.algebra.series import quotient
from nigwh_sym.algebra.surds import Element, Field, afford_series, square_root
from nigwh_sym.approximants.pade import polynomial
from nigwh_sym.laws.moments import Indexed, TermOfLaw
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import sqrt
from nigwh_sym.numeric.precision import (
    Prefix,
    accurate,
    afford,
    growing,
    precision,
    working,
)
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.theory.roots import Roots


class GeneratingFunction(NamedTuple):
    """The polynomials in the formula above, each as its coefficients from the constant one."""

    p: Sequence[Any]
    quadratic: Sequence[Any]
    root_term: Sequence[Any]  # κ
    line: Sequence[Any]  # κ(c − bz)

    def map(self, convert: Callable[[Any], Any]) -> GeneratingFunction:
        return GeneratingFunction(*([convert(x) for x in part] for part in self))

    def at(self, z: Expr, t0: Expr, t1: Expr, y: Expr) -> Expr:
        """The function itself, given Y(z)."""
        _, quadratic, kappa, line = (polynomial(part, z) for part in self)
        _, q1, q2 = self.quadratic
        return (kappa * t1 - (q1 + 2 * q2 * z) * t0 / 2 + line * y) / quadratic

    def series(self, constants: Sequence[Any], count: int, poles: int = 0) -> list[Any]:
        """`count` Taylor coefficients. Q has `poles` zeros at 0, whose poles cancel in the sum."""
        (p0, p1, p2), (_, q1, q2), (kappa,), (line0, line1) = self
        t0, t1, t2, t3 = constants
        half, last = p1 / (-2 * p0), p2 / -p0
        y = [t2, t3 / p0 + half * t2]
        for j in range(1, count + poles - 1):
            y.append((half * (2 * j + 1) * y[j] + last * j * y[j - 1]) / (j + 1))
        above = [line0 * y[0], *(line0 * a + line1 * b for a, b in zip(y[1:], y, strict=False))]
        above[0] += kappa * t1 - q1 * t0 / 2
        above[1] -= q2 * t0
        return quotient(above[: count + poles], self.quadratic[poles:])[poles:]


def generating_function(roots: Roots) -> GeneratingFunction:
    kappa = roots.kappa
    p = (S.One, -2 * kappa * roots.theta, -kappa * roots.sigma**2)
    return GeneratingFunction(p, roots.quadratic, (kappa,), (kappa * roots.c, -kappa * roots.b))


@lru_cache(64)
def constants(roots: Roots) -> tuple[Expr, Expr, Expr, Expr]:
    """T₀, …, T₃."""
    t0, turn, t2 = (
        Add(*(term / pi for term in Add.make_args(angle)))
        for angle in (roots.drift_angle, roots.root_angle, roots.origin_angle)
    )
    return t0, square_root(roots.d) * turn, t2, roots.scale / pi


def coefficients(roots: Roots, field: Field, k: int) -> tuple[Element, ...]:
    """V_k, U_k, A_k and B_k, in the field."""

    def compute(count: int) -> list[tuple[Element, ...]]:
        function = generating_function(roots).map(field.read)
        afford_series([x for part in function for x in part], count)
        units = ([field.one if i == j else field.zero for i in range(4)] for j in range(4))
        columns = (function.series(unit, count, roots.zeros_at_origin) for unit in units)
        return list(zip(*columns, strict=True))

    return field.memo.setdefault(roots, Prefix(compute, MAX_ORDER))(k)[k - 1]


def divisors(roots: Roots) -> tuple[Rel, ...]:
    """That the coefficients do not divide by zero, as conditions on the symbols."""
    qk = roots.q * roots.kappa
    # What they divide by is the first coefficient of Q that is not identically zero.
    unequal: list[list[tuple[Expr, Expr]]]
    unequal = [[(roots.q, 0), (qk, 2)], [(roots.mu * (qk - 1), roots.theta)], []]
    excluded = unequal[roots.zeros_at_origin]
    return tuple(Ne(x, y, evaluate=False) for x, y in excluded if (x - y).is_zero is None)


@lru_cache(2)
def field_of(roots: Roots) -> Field:
    return roots.field()


@growing(MAX_ORDER)
def moment_balls(roots: Roots, count: int) -> Sequence[Ball]:
    """m₁, m₂, …, each good to the working precision."""

    def compute() -> list[Ball]:
        afford(f"order {count}", products=8 * count, bits=precision(), stored=3 * count)
        at = Enclosure()
        function = generating_function(roots).map(at)
        return function.series([at(t) for t in constants(roots)], count, roots.zeros_at_origin)

    return accurate(compute, guard=_cancellation(roots, count))


def _cancellation(roots: Roots, count: int) -> int:
    """About how many bits the recurrence loses: its balls grow faster than m_k, which is R⁻ᵏ."""
    with working(64):
        at = Enclosure()
        radius, growth = at(roots.radius), 1.0
        p, quadratic, _, _ = generating_function(roots)
        for terms in (p, quadratic[roots.zeros_at_origin :]):
            first, second, *_ = (*(abs(at(x / terms[0])) for x in terms[1:]), 0, 0)
            rate = (sqrt(Ball.of(first) ** 2 + 4 * Ball.of(second)) + first) / 2
            growth = max(growth, (rate * radius).upper())
        return int((count + 2) * gmpy2.log2(growth)) + 2 * count.bit_length() + 32


class ThorinMoment(Indexed):
    """m_k. Its definition is V_k·T₀ + U_k·T₁ + A_k·T₂ + B_k·T₃."""

    is_positive = True  # even for a signed τ, because the law is infinitely divisible
    _stem = "m"
    shows_definition = True

    @property
    def definition(self) -> Expr:
        return self.in_terms_of(constants(self.law.roots))

    def in_terms_of(self, four: Sequence[Expr]) -> Expr:
        field = field_of(self.law.roots)
        pairs = zip(coefficients(self.law.roots, field, self.index), four, strict=True)
        return Add(*(field.write(c) * t for c, t in pairs))

    def linear_form(self, field: Field) -> list[tuple[Element, Expr]]:
        roots = self.law.roots
        return list(zip(coefficients(roots, field, self.index), constants(roots), strict=True))

    def enclose(self, at: Encloser) -> Ball:
        return moment_balls(self.law.roots, self.index)[self.index - 1]


class ThorinTerm(TermOfLaw):
    """m_k, at a symbolic order."""

    _stem = "m"

    @property
    def weight(self) -> Expr:
        return self.order

    @classmethod
    def member(cls, owner: Sequence[Basic], k: int) -> Expr:
        return owner[0].thorin.moment(k)


class CumulantTerm(TermOfLaw):
    """κ_k of an extremum, at a symbolic order."""

    def equivalent(self) -> Expr | None:
        return factorial(k - 1) * ThorinTerm(*self.args) if (k := self.order).is_positive else None
