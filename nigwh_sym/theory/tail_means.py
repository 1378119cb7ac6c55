"""Means of X_t over one of its tails."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy
from sympy import Expr, Integer, S

from nigwh_sym.algebra.node import Encloser
from nigwh_sym.laws.functions import Estimated, Quantile
from nigwh_sym.numeric import jets
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp
from nigwh_sym.numeric.jets import Jet
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.quantities.points import read_probability, read_real
from nigwh_sym.quantities.quantity import bound_variable, guarded
from nigwh_sym.reading.parameters import sign_of
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.process import radicand

if TYPE_CHECKING:
    from nigwh_sym.theory.marginal import Marginal


class ExpectedShortfall(Estimated):
    """−E[X given X ≤ quantile(p)]."""

    _symbols = ("shortfall", r"\operatorname{ES}")

    def __new__(cls, law: Marginal, p: Given) -> Expr:
        p = read_probability(p)
        if law.is_always_zero:
            return S.Zero
        if p in (0, 1):
            return S.Infinity if p == 0 else guarded(-law.cumulant(1))
        return super().__new__(cls, law, p)

    @property
    def definition(self) -> Expr:
        u = bound_variable("u", self, positive=False)
        return -self.law.integral(u, u, Quantile(self.law, self.point), -1) / self.point

    def equivalent(self) -> Expr | None:
        if (standard := self.law.standard_level(p := self.point)) is None:
            return None
        law, location, scale, is_mirrored = standard
        if not is_mirrored:
            return scale * StandardShortfall(law, p) - location
        return -scale * (law.cumulant(1) + (1 - p) * StandardShortfall(law, 1 - p)) / p - location

    def _eval_is_finite(self) -> bool | None:
        return True if self.point.is_number or self.point.is_positive else None

    def enclose(self, at: Encloser) -> Ball:
        excess = self.law.saddle(at(Quantile(self.law, self.point)).real).excess()
        return excess / at(self.point).real - at(self.law.cumulant(1)).real

    def _slope(self) -> Expr:
        return -(self + Quantile(self.law, self.point)) / self.point


class StandardShortfall(ExpectedShortfall):
    """A shortfall that the prover reduces no further."""

    def equivalent(self) -> None:
        return None


class PartialMgf(Estimated):
    """E[e^X; X > x] for the side 1, and E[e^X; X ≤ x] for the side −1."""

    def __new__(cls, law: Marginal, x: Given, side: int) -> Expr:
        if law.is_always_zero:
            return law.sf(x) if side > 0 else law.cdf(x)
        return super().__new__(cls, law, read_real(x, "x")[0], Integer(side))

    @property
    def side(self) -> int:
        return int(self.args[2])

    @property
    def _symbols(self) -> tuple[str, str]:
        return ("mgf_above", r"\bar{M}") if self.side > 0 else ("mgf_below", "M")

    @property
    def definition(self) -> Expr:
        u = bound_variable("u", self, positive=False)
        return self.law.integral(sympy.exp(u), u, self.point, self.side)

    def equivalent(self) -> Expr | None:
        """Where ρ > 1 it is a probability under the Esscher tilt."""
        law, x = self.law, self.point
        if self.side > 0:
            return law.mgf(1) - PartialMgf(law, x, -1)
        if sign_of(radicand(law.process, S.One)) in (1, None):
            return law.mgf(1) * law.process.esscher(1).at(law.t).cdf(x)
        return None

    def enclose(self, at: Encloser) -> Ball:
        x = at(self.point).real
        return exp(x) * self.law.saddle(x).tail(self.side, self.law.unit_tilt())

    def jet(self, along: Expansion) -> Jet:
        x = along(self.point).real
        return jets.exp(x) * self.law.tail_jet(along, x, self.side, tilted=True)

    def _slope(self) -> Expr:
        return -self.side * sympy.exp(self.point) * self.law.pdf(self.point)
