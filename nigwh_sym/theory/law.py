"""The law of the supremum, or of minus the infimum, up to an exponential time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import gmpy2
import sympy
from sympy import Basic, Expr, Integer, Mul, Rel, Tuple
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Hypotheses
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import square_root
from nigwh_sym.approximants.gamma import GammaConvolution
from nigwh_sym.approximants.mixture import ExponentialMixture
from nigwh_sym.approximants.pade import Approximated
from nigwh_sym.errors import Advice, InputError, UndecidedError
from nigwh_sym.laws.kernels import Kernel
from nigwh_sym.laws.sensitivity import inverted_jet
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp
from nigwh_sym.numeric.jets import Jet
from nigwh_sym.numeric.precision import working
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import amount
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.quantities.points import read_complex
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.quantities.sequences import is_symbolic
from nigwh_sym.reading.parameters import read_positive
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.factor import CgfDerivative, Factor, factor, log_factor, log_factor_ball, real
from nigwh_sym.theory.measure import ThorinMeasure
from nigwh_sym.theory.moments import CumulantTerm, ThorinMoment, divisors, moment_balls
from nigwh_sym.theory.potential import coordinates, potential_difference
from nigwh_sym.theory.process import NIG, arguments_text, derived_process
from nigwh_sym.theory.roots import Roots, roots_of
from nigwh_sym.theory.sensitivity import log_factor_change
from nigwh_sym.theory.tails import LevyDensity, bromwich, mixed


class Extremum(Approximated):
    """The law of S, or of −I. Get one from `WienerHopf.supremum` or `WienerHopf.neg_infimum`.

    >>> from nigwh_sym import NIG, WienerHopf, evaluate
    >>> S = WienerHopf(NIG(theta=-1, sigma=1, kappa="187/64", mu=-4), q=1).supremum
    >>> evaluate(S.sf(93), 20)
    9.9245414081623469907e-93
    """

    is_rigorous = has_jets = True
    beyond_the_radius = Advice(
        "plus", "WienerHopf.plus and WienerHopf.minus continue the factors beyond that."
    )

    def __new__(
        cls,
        theta: Expr,
        sigma: Expr,
        kappa: Expr,
        mu: Expr,
        q: Expr,
        side: int,
        stated: Sequence[int],
    ) -> Extremum:
        # `subs` comes through here too, so a law never holds parameters that are out of range.
        process = derived_process(theta, sigma, kappa, mu)
        parameters = (*process.parameters, read_positive(q, "q", or_zero=True, limited=False))
        if stated:
            signs = int(stated[0]), int(stated[1])
            stated = roots_of(process, parameters[4], None).checked(signs) or ()
        law = super().__new__(cls, *parameters, Integer(side), Tuple(*stated))
        law._check_finite()
        return law

    def _check_finite(self) -> None:
        if self.q == 0 and self.roots.drift_sign in (0, 1):
            name, relation = ("supremum", "<") if self.side > 0 else ("infimum", ">")
            raise InputError(
                f"With q = 0 the {name} is infinite, because θ + μ = "
                f"{amount(self.process.cumulant(1))}. It is finite if θ + μ {relation} 0, "
                "or if q > 0."
            )

    @cached_property
    def process(self) -> NIG:
        """The process X, for either side."""
        return derived_process(*self.args[:4])

    @property
    def q(self) -> Expr:
        """The rate of the exponential time."""
        return self.args[4]

    @property
    def conditions(self) -> tuple[Rel, ...]:
        """What is assumed of the symbols: that the law exists, and the stated case."""
        roots = self.roots
        signs = [(roots.theta + roots.mu, -1)] if self.q == 0 else []
        signs += zip(map(roots.r, (roots.rho, roots.rho_hat)), roots.stated or (), strict=False)
        relations = {-1: sympy.Lt, 0: sympy.Eq, 1: sympy.Gt}
        return tuple(relations[sign](x, 0) for x, sign in signs if roots.sign(x) is None)

    def hypotheses(self) -> Hypotheses:
        stated = tuple(map(int, self.args[6])) or None
        mean = self.roots.theta + self.roots.mu
        is_open = self.q == 0 and self.roots.sign(mean) is None
        finite = Hypotheses(stated=(sympy.Lt(mean, 0, evaluate=False),) * is_open)
        return roots_of(self.process, self.q, stated).hypotheses.joined(finite)

    @property
    def thorin(self) -> ThorinMeasure:
        """The measure τ with cgf(z) = ∫ log(u/(u − z)) τ(du)."""
        return ThorinMeasure(self)

    @property
    def is_ggc(self) -> bool:
        """Whether the law is a generalized gamma convolution, that is, whether τ is positive."""
        return self.thorin.is_positive

    @property
    def radius(self) -> Expr:
        """The rate at which the tail decays, and the radius of convergence of the mgf."""
        return guarded(self.exact_radius)

    @pointwise
    def cgf_integral(self, z: Given) -> Expr:
        """The cgf as the paper has it: an exact `Integral` against τ, plus the atom's share."""
        z = read_complex(z)[0]
        self.cgf(z)  # raises where the integral diverges
        return self.thorin.integrate(lambda u: sympy.log(u / (u - z)))

    @pointwise
    def levy_density(self, x: Given) -> Expr:
        """The density of the law's Lévy measure: ∫ e^(−ux) τ(du)/x for x > 0, and else 0."""
        return LevyDensity(self, x)

    def gamma_convolution(self, n: int) -> GammaConvolution:
        """The sum of n gamma variables that matches 2n cumulants. It needs `is_ggc`.

        In case III-C the law is one gamma law, and that single term is returned for every n.
        """
        return GammaConvolution(self, n)

    def exponential_mixture(self, n: int, atom: bool = False) -> ExponentialMixture:
        """The mixture of n exponentials that matches 2n − 1 moments, or 2n with an `atom` at 0."""
        return ExponentialMixture(self, n, atom)

    def _sympystr(self, printer: Printer) -> str:
        name = "supremum" if self.side > 0 else "neg_infimum"
        return f"{name}({arguments_text(self.process)}, q={brief(self.q, 40)})"

    @property
    def side(self) -> int:
        return int(self.args[5].p)

    @cached_property
    def roots(self) -> Roots:
        """The roots of the process whose supremum this is."""
        stated = tuple(map(int, self.args[6]))[:: self.side] or None
        return roots_of(self.process if self.side > 0 else self.process.mirror, self.q, stated)

    @property
    def label(self) -> tuple[str, str]:
        return ("S", "S") if self.side > 0 else ("negI", "-I")

    def approximant_label(self, letter: str, n: int) -> tuple[str, str]:
        hat, line = ("", "overline") if self.side > 0 else ("hat", "underline")
        return f"{letter}{hat}{n}", rf"\{line}{{{letter}}}_{{{n}}}"

    def indexed_names(self, stem: str, index: int | str) -> tuple[str, str]:
        letter = stem if len(stem) == 1 else "\\" + stem
        if self.side > 0:
            return f"{stem}_{index}", f"{letter}_{{{index}}}"
        return f"{stem}hat_{index}", rf"\hat{{{letter}}}_{{{index}}}"

    @property
    def exact_radius(self) -> Expr:
        return self.roots.radius

    @property
    def converges_at_radius(self) -> bool:
        return self.roots.near_sign < 0

    def spread(self) -> float:
        with working(64):
            at = Enclosure()
            return max(0.0, float(gmpy2.log2((at(self.roots.rho) / at(self.exact_radius)).mid)))

    def gamma_terms(self, n: int) -> int:
        if not self.is_ggc:
            try:
                interval = self.thorin.jordan()[1].interval or ()
                where = "({}, {})".format(*map(amount, interval))
            except UndecidedError:
                where = "an interval that starts at ρ"
            raise InputError(
                f"There is no gamma convolution, because the Thorin measure is negative on "
                f"{where}.",
                advice=Advice(
                    "exponential_mixture", f"Use exponential_mixture({n}), which always exists."
                ),
            )
        return 1 if self.roots.is_gamma else n

    def divisors(self) -> tuple[Rel, ...]:
        return divisors(self.roots)

    def slope_coefficient(self, k: int) -> Expr:
        return ThorinMoment(self, k + 1)

    def slope_balls(self, count: int) -> Sequence[Ball]:
        return moment_balls(self.roots, count)

    def cumulant(self, k: Given) -> Expr:
        """The k-th derivative of the cgf at 0, which is (k − 1)!·m_k. k may be a symbol."""
        return CumulantTerm(self, k) if is_symbolic(k) else super().cumulant(k)

    def cumulant_definition(self, k: int) -> Expr:
        moment = self.thorin.moment(k)
        return Mul(math.factorial(k - 1), moment, evaluate=k < 3)

    def elementary_mgf(self, z: Expr) -> Expr | None:
        return guarded(1 / square_root(1 - z / self.roots.rho)) if self.roots.is_gamma else None

    def elementary_cgf(self, z: Expr) -> Expr | None:
        if not self.roots.is_gamma:
            return None
        return guarded(-sympy.log(1 - z / self.roots.rho, evaluate=bool(z.free_symbols)) / 2)

    def cgf_definition(self, z: Expr) -> Expr:
        return log_factor(self.roots, z)

    def mgf_definition(self, z: Expr) -> Expr:
        value = factor(self.roots, z)
        return real(value) if z.is_real and not value.free_symbols else value

    def mgf_equivalent(self, z: Expr) -> Expr:
        return sympy.exp(self.cgf_equivalent(z), evaluate=False)

    def invariants(self, x: Expr) -> tuple[Basic, ...]:
        return *coordinates(self.roots), self.roots.h * x

    def cgf_equivalent(self, z: Expr) -> Expr:
        return potential_difference(self.roots, z)

    def cgf_slope(self, z: Expr) -> Expr:
        return self.cgf_derivative(z, 1)

    def cgf_derivative(self, z: Expr, order: int) -> Expr:
        return CgfDerivative(self, z, order)

    def cgf_ball(self, z: Ball) -> Ball:
        value = log_factor_ball(self.roots, z)
        return value.real if z.is_real else value

    def mgf_ball(self, z: Ball) -> Ball:
        value = exp(log_factor_ball(self.roots, z))
        return value.real if z.is_real else value

    def cgf_change(self, along: Expansion, z: Jet) -> Jet:
        theta, sigma, kappa, mu, q = self.args[:5]
        return log_factor_change(along, (self.side * theta, sigma, kappa, self.side * mu, q), z)

    def kernel_jet(self, along: Expansion, kernel: Kernel, x: Jet) -> Jet:
        return inverted_jet(along, self, kernel, x)

    def kernel_definition(self, kernel: Kernel, x: Expr) -> Expr:
        try:
            return mixed(self, lambda u: kernel.of_rate(u, sympy.exp(-u * x)), x)
        except UndecidedError:  # the case says whether the mixing measure has an atom
            return bromwich(lambda z: kernel.transform(z, Factor(self, z), self.mgf_at), x, self)
