"""What the laws and their approximants have in common."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, ClassVar

import sympy
from sympy import Basic, Expr, I, Integral, Rel, S
from sympy.printing.pretty.stringpict import prettyForm

from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.approximants.functions import Cdf, Pdf, Quantile, Sf
from nigwh_sym.approximants.kernels import Kernel, inverted
from nigwh_sym.approximants.quantities import Cgf, Cumulant, Mgf, Moment, cross_terms
from nigwh_sym.exact.node import Displayed
from nigwh_sym.exact.quantity import bound_variable
from nigwh_sym.exact.reading import read_count
from nigwh_sym.exact.series import exponential
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp
from nigwh_sym.numeric.precision import accurate, afford, growing, precision


def read_order(k: Any, name: str = "k") -> int:
    return read_count(k, name, least=0, most=MAX_ORDER)


class Distribution(Displayed, Basic):
    """A mixture of exponential laws on [0, ∞), whose mgf is analytic off [radius, ∞).

    It is a SymPy object, so that it can be an argument of its own quantities, and `subs` on one
    of them reaches its parameters.
    """

    _rigorous: ClassVar[bool] = False  # whether its series and its cgf have error bounds
    _has_finite_sums: ClassVar[bool] = False
    _beyond_the_radius: ClassVar[str] = "pade(z) is defined beyond that."

    def cumulant(self, k: int) -> Expr:
        """The k-th derivative of the cgf at 0."""
        k = read_order(k)
        return Cumulant(self, k) if k else S.Zero

    def moment(self, k: int) -> Expr:
        """E[Yᵏ]."""
        k = read_order(k)
        return Moment(self, k) if k else S.One

    def mgf(self, z: Any) -> Expr:
        """E[e^(zY)], for a real, complex or symbolic z. It raises where that diverges."""
        return Mgf(self, z)

    def cgf(self, z: Any) -> Expr:
        """log E[e^(zY)]. It raises where that diverges."""
        return Cgf(self, z)

    def cdf(self, x: Any) -> Expr:
        """P(Y ≤ x). It evaluates with full relative accuracy, however small it is."""
        return Cdf(self, x)

    def sf(self, x: Any) -> Expr:
        """P(Y > x). It evaluates with full relative accuracy, however small it is."""
        return Sf(self, x)

    def pdf(self, x: Any) -> Expr:
        """The density, apart from any atom. At 0 it is the limit from the right."""
        return Pdf(self, x, 0)

    def quantile(self, p: Any) -> Expr:
        """The least x ≥ 0 with cdf(x) ≥ p."""
        return Quantile(self, p)

    @property
    def free_symbols(self) -> set[Basic]:
        return set(self._free_symbols)

    @cached_property
    def _free_symbols(self) -> frozenset[Basic]:
        """SymPy would walk the parameters again for each quantity of the law."""
        return frozenset().union(*(part.free_symbols for part in self.args))

    def _pretty(self, printer: Any) -> prettyForm:
        return prettyForm(str(self))

    # What follows is what the quantities ask of their law.

    @property
    def _label(self) -> tuple[str, str]:
        """The random variable, in text and in LaTeX."""
        raise NotImplementedError

    def _indexed_names(self, stem: str, index: int) -> tuple[str, str]:
        plain, typeset = self._label
        return f"{stem}_{index}_{plain}", rf"\{stem}_{{{index}}}({typeset})"

    @property
    def _radius(self) -> Expr:
        raise NotImplementedError

    @property
    def _converges_at_radius(self) -> bool:
        return False

    @property
    def _atom(self) -> Expr:
        return S.Zero

    def _divisors(self) -> tuple[Rel, ...]:
        """What the closed forms of the cumulants ask of the symbols."""
        return ()

    def _slope_balls(self, count: int) -> Sequence[Ball]:
        """At least `count` Taylor coefficients of the cgf's derivative."""
        raise NotImplementedError

    def _mgf_balls(self, count: int) -> Sequence[Ball]:
        """At least `count` Taylor coefficients of the mgf."""
        return _mgf_from_slope(self, count)

    def _cumulant_definition(self, k: int) -> Expr:
        return self.moment(k) - cross_terms(self, k)

    def _moment_definition(self, k: int) -> Expr:
        return self.cumulant(k) + cross_terms(self, k)

    def _cumulant_equivalent(self, k: int) -> Expr:
        return self._cumulant_definition(k)

    def _moment_equivalent(self, k: int) -> Expr:
        return self._moment_definition(k)

    def _elementary_mgf(self, z: Expr) -> Expr | None:
        return None

    def _elementary_cgf(self, z: Expr) -> Expr | None:
        return None

    def _cgf_ball(self, z: Ball) -> Ball:
        raise NotImplementedError

    def _mgf_ball(self, z: Ball) -> Ball:
        return exp(self._cgf_ball(z))

    def _mgf_definition(self, z: Expr) -> Expr:
        raise NotImplementedError

    def _kernel_ball(self, kernel: Kernel, x: Ball) -> Ball:
        return inverted(self, kernel, x)

    def _kernel_definition(self, kernel: Kernel, x: Expr) -> Expr:
        """Bromwich's integral, along a parabola that passes within 1/x of the first singularity."""
        t = bound_variable("t", self, x)
        shift = self._radius if kernel.decays else S.Zero
        z = shift - (1 + I * t) ** 2 / x
        transform = kernel.transform(z, self._mgf_definition(z), self._mgf_definition)
        integrand = sympy.re((1 + I * t) * sympy.exp((1 + I * t) ** 2) * transform, evaluate=False)
        return 2 * sympy.exp(-shift * x) / (S.Pi * x) * Integral(integrand, (t, 0, S.Infinity))

    def _latex(self, printer: Any) -> str:
        return self._label[1]


@growing(MAX_ORDER + 1)
def _mgf_from_slope(law: Distribution, count: int) -> Sequence[Ball]:
    afford(f"order {count - 1}", products=count**2 / 2, bits=precision())
    return accurate(lambda: exponential(law._slope_balls(count - 1)[: count - 1]))
