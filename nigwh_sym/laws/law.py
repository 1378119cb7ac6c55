"""What every law offers, and what its quantities ask of it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import ClassVar

from sympy import Basic, Expr, S
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.node import View
from nigwh_sym.laws.functions import Cdf, Pdf, Quantile, Sf
from nigwh_sym.laws.kernels import Cumulative, Kernel, Survival
from nigwh_sym.laws.moments import cross_terms
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp, log
from nigwh_sym.numeric.jets import Jet, NoJet
from nigwh_sym.numeric.solving import increasing_zero
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.quantities.sequences import read_order
from nigwh_sym.reading.scalars import Given


class Law(Displayed, Basic):
    """The law of a random variable Y, which may be infinite.

    It is a SymPy object, so that it can be an argument of its own quantities, and `subs` on one
    of them reaches its parameters. A subclass gives `label`, `kernel_ball` and `kernel_definition`.
    """

    is_rigorous: ClassVar[bool] = False  # whether its series and its cgf have error bounds
    has_jets: ClassVar[bool] = False  # whether it gives `kernel_jet`
    has_finite_sums: ClassVar[bool] = False
    has_plain_density: ClassVar[bool] = False  # a formula with no integral
    bounds_its_kernels: ClassVar[bool] = False  # whether `kernel_ball` is rigorous
    starts_at_zero: ClassVar[bool] = True  # or else it lives on the whole line

    @pointwise
    def cdf(self, x: Given) -> Expr:
        """P(Y ≤ x). It evaluates with full relative accuracy, however small it is."""
        return Cdf(self, x)

    @pointwise
    def sf(self, x: Given) -> Expr:
        """P(Y > x). It evaluates with full relative accuracy, however small it is."""
        return Sf(self, x)

    @pointwise
    def pdf(self, x: Given) -> Expr:
        """The density, apart from any atom. Where the law starts, it is the limit from above."""
        return Pdf(self, x, 0)

    @pointwise
    def quantile(self, p: Given) -> Expr:
        """The least x in the range of Y with cdf(x) ≥ p."""
        return Quantile(self, p)

    @property
    def free_symbols(self) -> set[Basic]:
        return set(self._free_symbols)

    @cached_property
    def _free_symbols(self) -> frozenset[Basic]:
        """SymPy would walk the parameters again for each quantity of the law."""
        return frozenset().union(*(part.free_symbols for part in self.args))

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):  # SymPy keeps its hash and its assumptions under such names
            raise AttributeError(f"A law is immutable, so {name} cannot be set.")
        super().__setattr__(name, value)

    def _pretty(self, printer: Printer) -> prettyForm:
        return prettyForm(str(self))

    def _latex(self, printer: Printer) -> str:
        return self.label[1]

    # What follows is what the quantities ask of their law.

    @property
    def label(self) -> tuple[str, str]:
        """The random variable, in text and in LaTeX."""
        raise NotImplementedError

    def indexed_names(self, stem: str, index: int | str) -> tuple[str, str]:
        plain, typeset = self.label
        return f"{stem}_{index}_{plain}", rf"\{stem}_{{{index}}}({typeset})"

    @property
    def is_always_zero(self) -> bool:
        """Whether Y is 0 for certain, as it is when no time has passed."""
        return False

    @property
    def mass_at_zero(self) -> Expr:
        return S.One if self.is_always_zero else S.Zero

    @property
    def mass_at_infinity(self) -> Expr:
        """P(Y = ∞), which is the limit of the sf."""
        return S.Zero

    @property
    def centre(self) -> Expr | None:
        """The point about which the law is symmetric, if there is one."""
        return None

    def landmarks(self) -> tuple[Expr, ...]:
        """The points at which the density may have a kink or a narrow peak."""
        return (S.Zero,)

    def sf_equivalent(self, x: Expr) -> Expr | None:
        """The sf in a normal form, for the prover."""
        return None

    def quantile_equivalent(self, p: Expr) -> Expr | None:
        """The quantile in a normal form, for the prover."""
        return None

    def density_at_zero(self, derivatives: int) -> Expr:
        """The limit from above of the density, or of a derivative of it."""
        raise NotImplementedError

    def kernel_ball(self, kernel: Kernel, x: Ball) -> Ball:
        """The function that the kernel names, at an x inside the range of Y."""
        raise NotImplementedError

    def kernel_jet(self, along: Expansion, kernel: Kernel, x: Jet) -> Jet:
        """The same function as a Taylor series in the symbols of the law and of x."""
        raise NoJet(self)

    def kernel_definition(self, kernel: Kernel, x: Expr) -> Expr:
        """The same function as a formula, such as an exact integral."""
        raise NotImplementedError

    def typical_ball(self) -> Ball:
        """A value of the order of Y, where the search for a quantile starts."""
        return Ball.of(1)

    def quantile_ball(self, below: Ball, above: Ball) -> Ball:
        """The x with P(Y ≤ x) = below and P(Y > x) = above."""
        # Against log x, both functions are close to straight lines in their own tails.
        kernel, goal, straight = (
            (Cumulative(), below, log) if below.mid <= 0.5 else (Survival(), above, _log_hazard)
        )
        level = straight(goal)
        return exp(
            increasing_zero(
                lambda t: straight(self.kernel_ball(kernel, exp(t))).real - level,
                start=log(self.typical_ball()).mid,
            )
        )

    def invariants(self, x: Expr) -> tuple[Basic, ...]:
        """What P(Y > x) depends on. Two laws that are alike in these at x = 1 are one law."""
        return self, x

    def views(self) -> Sequence[View]:
        """The changes of variables that the prover may try on the law's quantities."""
        return ()


class LawWithMoments(Law):
    """A law with an mgf near 0. A subclass gives `moment` or `cumulant`, and the other follows."""

    def cumulant(self, k: int) -> Expr:
        """The k-th derivative of the cgf at 0."""
        k = read_order(k)
        return self.moment(k) - cross_terms(self, k) if k else S.Zero

    def moment(self, k: int) -> Expr:
        """E[Yᵏ]."""
        k = read_order(k)
        return self.cumulant(k) + cross_terms(self, k) if k else S.One

    @pointwise
    def mgf(self, z: Given) -> Expr:
        """E[e^(zY)], for a real, complex or symbolic z. It raises where that diverges."""
        return self.mgf_at(z)

    @pointwise
    def cgf(self, z: Given) -> Expr:
        """log E[e^(zY)]. It raises where that diverges."""
        return self.cgf_at(z)

    def mgf_at(self, z: Given) -> Expr:
        raise NotImplementedError

    def cgf_change(self, along: Expansion, z: Jet) -> Jet:
        """The Taylor series of the cgf in the symbols of the law and of z, less its value."""
        raise NoJet(self)

    def cgf_at(self, z: Given) -> Expr:
        raise NotImplementedError


def _log_hazard(x: Ball) -> Ball:
    return log(-log(x))
