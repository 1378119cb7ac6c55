"""The finite gamma convolution: the Padé approximant of the cgf's derivative."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy
from sympy import Add, Expr, Integer, factorial
from sympy.printing.printer import Printer

from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.approximants.pade import Approximant, Approximated, read_terms
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import log
from nigwh_sym.numeric.precision import growing
from nigwh_sym.reading.scalars import Given


class GammaConvolution(Approximant):
    """The law with mgf Π (1 − z/β_i)^(−α_i), for the `shapes` α_i and the `rates` β_i.

    It matches 2n cumulants. Get one from `law.gamma_convolution(n)`.
    """

    rate_stem, residue_stem, residue_power = "beta", "alpha", 0

    def __new__(cls, law: Approximated, n: Given) -> GammaConvolution:
        return super().__new__(cls, law, Integer(law.gamma_terms(read_terms(n))))

    @property
    def shapes(self) -> tuple[Expr, ...]:
        """The positive shape of each rate."""
        return self.residues

    @property
    def matched_order(self) -> int:
        return 2 * self.n

    def _sympystr(self, printer: Printer) -> str:
        return f"<GammaConvolution n={self.n} of {self.law}>"

    @property
    def label(self) -> tuple[str, str]:
        return self.law.approximant_label("G", self.n)

    def coefficient(self, k: int) -> Expr:
        return self.law.slope_coefficient(k)

    def own_coefficient(self, k: int) -> Expr:
        return self.cumulant(k + 1) / factorial(k)

    def coefficient_balls(self, count: int) -> Sequence[Ball]:
        return self.law.slope_balls(count)

    def residue_ball(self, node: Ball, weight: Ball) -> Ball:
        return weight / node

    def _summed(self, term: Callable[[Expr], Expr]) -> Expr:
        return Add(*(a * term(rate) for rate, a in zip(self.rates, self.shapes, strict=True)))

    def slope_balls(self, count: int) -> Sequence[Ball]:
        return _slope_series(self, count)

    def cumulant_definition(self, k: int) -> Expr:
        return self._summed(lambda rate: factorial(k - 1) / rate**k)

    def cumulant_equivalent(self, k: int) -> Expr:
        if k <= self.matched_order:
            return self.law.cumulant(k)
        return factorial(k - 1) * self._continued(k - 1)

    def moment_equivalent(self, k: int) -> Expr:
        return self.law.moment(k) if k <= self.matched_order else self.moment_definition(k)

    def cgf_definition(self, z: Expr) -> Expr:
        return -self._summed(lambda rate: sympy.log(1 - z / rate, evaluate=False))

    def mgf_definition(self, z: Expr) -> Expr:
        pairs = zip(self.rates, self.shapes, strict=True)
        return sympy.Mul(*((1 - z / rate) ** -shape for rate, shape in pairs))

    def cgf_slope(self, z: Expr) -> Expr:
        return self._summed(lambda rate: 1 / (rate - z))

    def cgf_ball(self, z: Ball) -> Ball:
        return -sum((shape * log(1 - z / rate) for rate, shape in self.terms()), Ball.of(0))


@growing(MAX_ORDER)
def _slope_series(convolution: GammaConvolution, count: int) -> Sequence[Ball]:
    return convolution.power_sums(count)
