"""The finite gamma convolution: the Padé approximant of the cgf's derivative."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy
from sympy import Add, Expr, Integer, factorial

from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.approximants.pade import Approximant, read_terms
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import log
from nigwh_sym.numeric.precision import growing


class GammaConvolution(Approximant):
    """The law with mgf Π (1 − z/β_i)^(−α_i), for the `shapes` α_i and the `rates` β_i.

    It matches 2n cumulants. Get one from `law.gamma_convolution(n)`.
    """

    _rate_stem, _residue_stem = "beta", "alpha"

    def __new__(cls, law: Any, n: Any) -> GammaConvolution:
        return super().__new__(cls, law, Integer(law._gamma_terms(read_terms(n))))

    @property
    def shapes(self) -> tuple[Expr, ...]:
        """The positive shape of each rate."""
        return self._residues

    @property
    def matched_order(self) -> int:
        return 2 * self.n

    def _sympystr(self, printer: Any) -> str:
        return f"<GammaConvolution n={self.n} of {self.law}>"

    @property
    def _label(self) -> tuple[str, str]:
        return self.law._approximant_label("G", self.n)

    def _coefficient(self, k: int) -> Expr:
        return self.law._slope_coefficient(k)

    def _own_coefficient(self, k: int) -> Expr:
        return self.cumulant(k + 1) / factorial(k)

    def _coefficient_balls(self, count: int) -> Sequence[Ball]:
        return self.law._slope_balls(count)

    def _residue_ball(self, node: Ball, weight: Ball) -> Ball:
        return weight / node

    def _summed(self, term: Any) -> Expr:
        return Add(*(a * term(rate) for rate, a in zip(self.rates, self.shapes, strict=True)))

    def _slope_balls(self, count: int) -> Sequence[Ball]:
        return _slope_series(self, count)

    def _cumulant_definition(self, k: int) -> Expr:
        return self._summed(lambda rate: factorial(k - 1) / rate**k)

    def _cumulant_equivalent(self, k: int) -> Expr:
        if k <= self.matched_order:
            return self.law.cumulant(k)
        return factorial(k - 1) * self._continued(k - 1)

    def _moment_equivalent(self, k: int) -> Expr:
        return self.law.moment(k) if k <= self.matched_order else self._moment_definition(k)

    def _cgf_definition(self, z: Expr) -> Expr:
        return -self._summed(lambda rate: sympy.log(1 - z / rate, evaluate=False))

    def _mgf_definition(self, z: Expr) -> Expr:
        pairs = zip(self.rates, self.shapes, strict=True)
        return sympy.Mul(*((1 - z / rate) ** -shape for rate, shape in pairs))

    def _cgf_slope(self, z: Expr) -> Expr:
        return self._summed(lambda rate: 1 / (rate - z))

    def _cgf_ball(self, z: Ball) -> Ball:
        return -sum((shape * log(1 - z / rate) for rate, shape in self._terms()), Ball.of(0))


@growing(MAX_ORDER)
def _slope_series(convolution: GammaConvolution, count: int) -> Sequence[Ball]:
    return convolution._power_sums(count)
