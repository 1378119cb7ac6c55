"""What the name of a folded quantity stands for, in as few characters as is exact.

Mostly that is the quantity's own `definition`. Where that repeats a long part, the part gets a
name here. Long sums are left unevaluated, because SymPy takes far longer to sort than to print.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from sympy import Add, Derivative, Eq, Expr, Integer, Mul, Piecewise, Pow, S, Subs, Symbol, exp, pi
from sympy import factorial as factorial_of

from nigwh_sym.applications.options import OptionValue
from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import (
    Approximant,
    DenominatorCoefficient,
    NumeratorCoefficient,
    Rate,
    Residue,
)
from nigwh_sym.laws.distribution import Distribution
from nigwh_sym.laws.functions import Estimated, Quantile
from nigwh_sym.laws.generating import AtPoint, Cgf, Mgf
from nigwh_sym.laws.moments import Cumulant, Indexed, Moment
from nigwh_sym.pages.where import Definition, Formula, Root, Solution, System, at
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.theory.factor import Factor, K, angle, angles
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.splitting import SineSplit
from nigwh_sym.theory.tails import TailConstant

NAMED = (Indexed, AtPoint, K, TailConstant)

Z, W, Y, X = Symbol("z"), Symbol("w"), Symbol("y"), Symbol("x", positive=True)


class Angle(Indexed):
    """The angle of z = 0 in the factor, for the index 0, and its two offsets."""

    is_number = False  # which keeps SymPy from asking for digits
    _stem = "v"

    @property
    def definition(self) -> Expr:
        _, w0, v, chi = angles(self.law.roots)
        return (w0, v - chi, -v - chi)[self.index]


class Potential(AtPoint):
    """The four values of K that make up one half of the factor."""

    is_number = False
    _symbols = ("g", "g")

    @property
    def definition(self) -> Expr:
        w, a1, a2 = self.point, Angle(self.law, 1), Angle(self.law, 2)
        return K(w - a1) - K(w + a1) + K(w - a2) - K(w + a2)


class Coefficient(Indexed):
    """c_k, a Taylor coefficient of the law's mgf."""

    is_number = False
    _stem = "c"

    @property
    def definition(self) -> Expr:
        law, k = self.law, self.index
        terms = (_product(law.thorin.moment(j), Coefficient(law, k - j)) for j in range(1, k + 1))
        return _over(_sum(terms), Integer(k)) if k else S.One

    @property
    def as_derivative(self) -> Expr:
        return self._taylor(self.law.mgf(Z), self.index)

    def _taylor(self, function: Expr, order: int) -> Expr:
        slope = Subs(Derivative(function, (Z, order)), Z, 0) if order else S.One
        return _over(slope, factorial_of(self.index, evaluate=self.index < 10))


class SlopeCoefficient(Coefficient):
    """c_k, a Taylor coefficient of the derivative of the law's cgf."""

    @property
    def definition(self) -> Expr:
        return self.law.thorin.moment(self.index + 1)

    @property
    def as_derivative(self) -> Expr:
        return self._taylor(self.law.cgf(Z), self.index + 1)


class Numerator(AtPoint):
    is_number = False
    _symbols = ("P", "P")

    @property
    def definition(self) -> Expr:
        return _polynomial([coefficient(self.law, 0), *self.law.above[1:]], self.point)


class Denominator(AtPoint):
    is_number = False
    _symbols = ("Q", "Q")

    @property
    def definition(self) -> Expr:
        return _polynomial(self.law.below, self.point)


class DenominatorSlope(AtPoint):
    is_number = False
    _symbols = ("dQ", "Q'")

    @property
    def definition(self) -> Expr:
        slope = [_product(Integer(j), b) for j, b in enumerate(self.law.below) if j]
        return _polynomial(slope, self.point)


def coefficient(approximant: Approximant, k: int) -> Expr:
    kind = Coefficient if isinstance(approximant, ExponentialMixture) else SlopeCoefficient
    return kind(approximant.law, k)


def head_of(node: Expr) -> tuple[Expr, Symbol | None]:
    """What is defined once for many nodes: a function at its variable, or the first unknown."""
    if isinstance(node, K):
        return K(Y), Y
    if isinstance(node, AtPoint) and not isinstance(node, Quantile):
        variable = X if isinstance(node, Estimated) else W if isinstance(node, Potential) else Z
        point = node.law.side * variable if isinstance(node, Factor) else variable
        return at(node, point), variable
    if isinstance(node, DenominatorCoefficient):
        return DenominatorCoefficient(node.law, 1), None
    return node, None


def define(node: Expr, *, compact: bool) -> Definition:
    """The definition of a named node. If `compact`, a series is given by its function."""
    head, variable = head_of(node)
    if isinstance(node, Rate):
        return Root(head, Denominator(node.law, Z), node.index)
    if isinstance(node, Quantile):
        return Solution(head, node.law.cdf(X), node.point)
    if isinstance(node, DenominatorCoefficient):
        law = node.law
        series = [coefficient(law, k + law.offset) for k in range(2 * law.n)]
        return System(head, series, law.below[:0:-1])
    if isinstance(node, Coefficient) and compact:
        return Formula(head, node.as_derivative)
    return Formula(head, _body(head), variable)


def _body(node: Expr) -> Expr:
    if isinstance(node, K):
        return Piecewise((0, Eq(Y, 0)), (node.definition, True), evaluate=False)
    law = node.law
    is_mixture = isinstance(law, ExponentialMixture)
    if isinstance(node, Mgf | Cgf) and isinstance(law, Extremum):
        ends = Potential(law, Angle(law, 0)), Potential(law, angle(law.roots, node.point))
        logarithm = _sum([ends[0], -ends[1]]) / (2 * pi)
        return logarithm if isinstance(node, Cgf) else exp(logarithm, evaluate=False)
    if isinstance(node, Moment) and not is_mixture:
        return _sum([law.cumulant(node.index), *_cross_terms(law, node.index, 1)])
    if isinstance(node, Cumulant) and is_mixture:
        return _sum([law.moment(node.index), *_cross_terms(law, node.index, -1)])
    if isinstance(node, Moment | Cumulant) and isinstance(law, Approximant):
        k, pairs = Integer(node.index), zip(law.residues, law.rates, strict=True)
        total = _sum(_over(residue, _power(rate, k)) for residue, rate in pairs)
        return _product(factorial_of(k if is_mixture else k - 1), total)
    if isinstance(node, NumeratorCoefficient):
        k = node.index
        return _sum(_product(b, coefficient(law, k - j)) for j, b in enumerate(law.below[: k + 1]))
    if isinstance(node, Residue):
        rate = Rate(law, node.index)
        below = [rate] * is_mixture + [DenominatorSlope(law, rate)]
        return _over(-Numerator(law, rate), *below)
    # The real integral, which a program evaluates much sooner than the one along a line.
    body = node.closed_form() if isinstance(node, OptionValue) else node.definition
    return unfold(body, SineSplit) if body.has(SineSplit) else body


def _cross_terms(law: Distribution, k: int, sign: int) -> Iterable[Expr]:
    """The terms of μ_k − κ_k, times the sign."""
    for j in range(1, k):
        yield _product(Integer(sign * math.comb(k - 1, j - 1)), law.cumulant(j), law.moment(k - j))


def _sum(terms: Iterable[Expr]) -> Expr:
    return Add._from_args(tuple(terms), True)


def _product(*factors: Expr) -> Expr:
    flat = (part for factor in factors for part in Mul.make_args(factor))
    return Mul._from_args(tuple(factor for factor in flat if factor is not S.One), True)


def _power(base: Expr, exponent: Integer) -> Expr:
    return Pow(base, exponent, evaluate=exponent in (0, 1))


def _over(above: Expr, *below: Expr) -> Expr:
    inverses = (Pow(x, -1, evaluate=False) for x in below if x is not S.One)
    return _product(above, *inverses)


def _polynomial(coefficients: Sequence[Expr], z: Expr) -> Expr:
    return _sum(_product(c, z**k) for k, c in enumerate(coefficients))
