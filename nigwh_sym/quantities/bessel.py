"""e^a·K₁(x), also where both factors are out of the range of floating point."""

from sympy import Expr, besselk, exp

from nigwh_sym.algebra.node import Encloser
from nigwh_sym.numeric import elementary
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.special import scaled_bessel_k
from nigwh_sym.quantities.quantity import Quantity


class TiltedBessel(Quantity):
    """e^a·K₁(x) for x > 0."""

    @property
    def definition(self) -> Expr:
        a, x = self.args
        return exp(a) * besselk(1, x, evaluate=False)

    def _eval_is_extended_positive(self) -> bool | None:
        return True if self.is_number and self.args[0].is_real else None

    def enclose(self, at: Encloser) -> Ball:
        a, x = map(at, self.args)
        if not x.is_real or x.mid <= 0:
            return at(self.definition)
        return elementary.exp(a - x) * scaled_bessel_k(1, x)


def tilted_bessel(a: Expr, x: Expr) -> Expr:
    """e^a·K₁(x) for x > 0."""
    return TiltedBessel(a, x)
