"""What the laws and their approximants have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

import sympy
from sympy import Expr, I, Integral, Rel, S

from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.algebra.series import exponential
from nigwh_sym.errors import Advice
from nigwh_sym.laws.generating import Cgf, Mgf
from nigwh_sym.laws.kernels import Density, Kernel, inverted
from nigwh_sym.laws.law import LawWithMoments
from nigwh_sym.laws.moments import Cumulant, Moment, MomentTerm, TermOfLaw, cross_terms
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp
from nigwh_sym.numeric.precision import accurate, afford, growing, precision
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.quantity import bound_variable, guarded
from nigwh_sym.quantities.sequences import is_symbolic, read_order
from nigwh_sym.reading.scalars import Given


class Distribution(LawWithMoments):
    """A mixture of exponential laws on [0, ∞), whose mgf is analytic off [radius, ∞)."""

    beyond_the_radius: ClassVar[Advice] = Advice("pade", "pade(z) is defined beyond that.")

    def cumulant(self, k: Given) -> Expr:
        """The k-th derivative of the cgf at 0."""
        if is_symbolic(k):
            return TermOfLaw(self, k)
        k = read_order(k)
        return Cumulant(self, k) if k else S.Zero

    def moment(self, k: Given) -> Expr:
        """E[Yᵏ]."""
        if is_symbolic(k):
            return MomentTerm(self, k)
        k = read_order(k)
        return Moment(self, k) if k else S.One

    def mgf_at(self, z: Given) -> Expr:
        return Mgf(self, z)

    def cgf_at(self, z: Given) -> Expr:
        return Cgf(self, z)

    # What follows is what the quantities ask of their law.

    @property
    def exact_radius(self) -> Expr:
        raise NotImplementedError

    @property
    def converges_at_radius(self) -> bool:
        return False

    def density_at_zero(self, derivatives: int) -> Expr:
        if self.has_finite_sums:
            return guarded(self.kernel_definition(Density(derivatives), S.Zero))
        return S.NegativeOne**derivatives * S.Infinity  # like x^(T − 1), for a mass T < 1

    def typical_ball(self) -> Ball:
        return 1 / Enclosure()(self.exact_radius)

    def divisors(self) -> tuple[Rel, ...]:
        """What the closed forms of the cumulants ask of the symbols."""
        return ()

    def slope_balls(self, count: int) -> Sequence[Ball]:
        """At least `count` Taylor coefficients of the cgf's derivative."""
        raise NotImplementedError

    def mgf_balls(self, count: int) -> Sequence[Ball]:
        """At least `count` Taylor coefficients of the mgf."""
        return _mgf_from_slope(self, count)

    def cumulant_definition(self, k: int) -> Expr:
        return self.moment(k) - cross_terms(self, k)

    def moment_definition(self, k: int) -> Expr:
        return self.cumulant(k) + cross_terms(self, k)

    def cumulant_equivalent(self, k: int) -> Expr:
        return self.cumulant_definition(k)

    def moment_equivalent(self, k: int) -> Expr:
        return self.moment_definition(k)

    def elementary_mgf(self, z: Expr) -> Expr | None:
        return None

    def elementary_cgf(self, z: Expr) -> Expr | None:
        return None

    def cgf_ball(self, z: Ball) -> Ball:
        raise NotImplementedError

    def mgf_ball(self, z: Ball) -> Ball:
        return exp(self.cgf_ball(z))

    def mgf_definition(self, z: Expr) -> Expr:
        raise NotImplementedError

    def cgf_equivalent(self, z: Expr) -> Expr:
        return self.cgf_definition(z)

    def mgf_equivalent(self, z: Expr) -> Expr:
        return self.mgf_definition(z)

    def kernel_ball(self, kernel: Kernel, x: Ball) -> Ball:
        return inverted(self, kernel, x)

    def kernel_definition(self, kernel: Kernel, x: Expr) -> Expr:
        """Bromwich's integral, along a parabola that passes within 1/x of the first singularity."""
        t = bound_variable("t", self, x)
        shift = self.exact_radius if kernel.decays else S.Zero
        z = shift - (1 + I * t) ** 2 / x
        transform = kernel.transform(z, self.mgf_definition(z), self.mgf_definition)
        integrand = sympy.re((1 + I * t) * sympy.exp((1 + I * t) ** 2) * transform, evaluate=False)
        return 2 * sympy.exp(-shift * x) / (S.Pi * x) * Integral(integrand, (t, 0, S.Infinity))


@growing(MAX_ORDER + 1)
def _mgf_from_slope(law: Distribution, count: int) -> Sequence[Ball]:
    afford(f"order {count - 1}", products=count**2 / 2, bits=precision())
    return accurate(lambda: exponential(law.slope_balls(count - 1)[: count - 1]))
