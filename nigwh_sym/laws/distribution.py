"""What the laws and their approximants have in common."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

import sympy
from sympy import Basic, Expr, I, Integral, Rel, S
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from nigwh_sym._display import Displayed
from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.algebra.series import exponential
from nigwh_sym.laws.functions import Cdf, Pdf, Quantile, Sf
from nigwh_sym.laws.generating import Cgf, Mgf
from nigwh_sym.laws.kernels import Kernel, inverted
from nigwh_sym.laws.moments import Cumulant, Moment, cross_terms, read_order
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp
from nigwh_sym.numeric.precision import accurate, afford, growing, precision
from nigwh_sym.quantities.quantity import bound_variable
from nigwh_sym.reading.scalars import Given


class Distribution(Displayed, Basic):
    """A mixture of exponential laws on [0, ∞), whose mgf is analytic off [radius, ∞).

    It is a SymPy object, so that it can be an argument of its own quantities, and `subs` on one
    of them reaches its parameters.
    """

    is_rigorous: ClassVar[bool] = False  # whether its series and its cgf have error bounds
    has_finite_sums: ClassVar[bool] = False
    beyond_the_radius: ClassVar[str] = "pade(z) is defined beyond that."

    def cumulant(self, k: int) -> Expr:
        """The k-th derivative of the cgf at 0."""
        k = read_order(k)
        return Cumulant(self, k) if k else S.Zero

    def moment(self, k: int) -> Expr:
        """E[Yᵏ]."""
        k = read_order(k)
        return Moment(self, k) if k else S.One

    def mgf(self, z: Given) -> Expr:
        """E[e^(zY)], for a real, complex or symbolic z. It raises where that diverges."""
        return Mgf(self, z)

    def cgf(self, z: Given) -> Expr:
        """log E[e^(zY)]. It raises where that diverges."""
        return Cgf(self, z)

    def cdf(self, x: Given) -> Expr:
        """P(Y ≤ x). It evaluates with full relative accuracy, however small it is."""
        return Cdf(self, x)

    def sf(self, x: Given) -> Expr:
        """P(Y > x). It evaluates with full relative accuracy, however small it is."""
        return Sf(self, x)

    def pdf(self, x: Given) -> Expr:
        """The density, apart from any atom. At 0 it is the limit from the right."""
        return Pdf(self, x, 0)

    def quantile(self, p: Given) -> Expr:
        """The least x ≥ 0 with cdf(x) ≥ p."""
        return Quantile(self, p)

    @property
    def free_symbols(self) -> set[Basic]:
        return set(self._free_symbols)

    @cached_property
    def _free_symbols(self) -> frozenset[Basic]:
        """SymPy would walk the parameters again for each quantity of the law."""
        return frozenset().union(*(part.free_symbols for part in self.args))

    def _pretty(self, printer: Printer) -> prettyForm:
        return prettyForm(str(self))

    # What follows is what the quantities ask of their law.

    @property
    def label(self) -> tuple[str, str]:
        """The random variable, in text and in LaTeX."""
        raise NotImplementedError

    def indexed_names(self, stem: str, index: int) -> tuple[str, str]:
        plain, typeset = self.label
        return f"{stem}_{index}_{plain}", rf"\{stem}_{{{index}}}({typeset})"

    @property
    def exact_radius(self) -> Expr:
        raise NotImplementedError

    @property
    def converges_at_radius(self) -> bool:
        return False

    @property
    def mass_at_zero(self) -> Expr:
        return S.Zero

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

    def _latex(self, printer: Printer) -> str:
        return self.label[1]


@growing(MAX_ORDER + 1)
def _mgf_from_slope(law: Distribution, count: int) -> Sequence[Ball]:
    afford(f"order {count - 1}", products=count**2 / 2, bits=precision())
    return accurate(lambda: exponential(law.slope_balls(count - 1)[: count - 1]))
