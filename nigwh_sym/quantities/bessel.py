"""e^a·K₁(x), also where both factors are out of the range of floating point."""

from sympy import Expr, besselk, exp

from nigwh_sym.algebra.node import Encloser
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.special import scaled_bessel_k
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.quantities.quantity import Quantity

_LARGE = 10**6  # more than any working precision in bits, as the asymptotic series needs


class ScaledBessel(Quantity):
    """eˣ·K₁(x) for a large x."""

    is_positive = True

    @property
    def definition(self) -> Expr:
        return exp(self.args[0]) * besselk(1, self.args[0], evaluate=False)

    def enclose(self, at: Encloser) -> Ball:
        return scaled_bessel_k(1, at(self.args[0]))


def tilted_bessel(a: Expr, x: Expr) -> Expr:
    """e^a·K₁(x) for x > 0."""
    if x.is_number and sign(x - _LARGE) > 0:
        return exp(a - x) * ScaledBessel(x)
    return exp(a) * besselk(1, x, evaluate=False)
