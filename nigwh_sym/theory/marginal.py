"""The law of X at a fixed time."""

from __future__ import annotations

from functools import cached_property

import sympy
from sympy import Expr, Integral, Rel, S
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Hypotheses
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import square_root, tidy
from nigwh_sym.errors import Advice, InputError
from nigwh_sym.laws.functions import Quantile, Sf
from nigwh_sym.laws.kernels import Density, Kernel, Survival
from nigwh_sym.laws.law import LawWithMoments
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import sqrt
from nigwh_sym.numeric.jets import Jet, NoJet
from nigwh_sym.numeric.precision import per_precision
from nigwh_sym.numeric.saddle import Saddle, Shape, Tilt
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import amount, sign
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.quantities.points import read_complex
from nigwh_sym.quantities.quantity import bound_variable, guarded
from nigwh_sym.quantities.sequences import is_symbolic, read_order
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.cumulants import cumulant, moment
from nigwh_sym.theory.process import (
    NIG,
    arguments_text,
    derived_process,
    domain_of,
    radicand,
    read_time,
    shape,
)
from nigwh_sym.theory.tail_means import ExpectedShortfall


class Marginal(LawWithMoments):
    """The law of X_t, which is NIG with δt and μt for δ and μ. Get one from `NIG.at`.

    >>> from nigwh_sym import evaluate
    >>> law = NIG.from_alpha_beta("78.2", "7.3", "0.024", "-0.0019").at(1)
    >>> evaluate([law.cdf("-0.1"), law.quantile("1%"), law.expected_shortfall("1%")], 8)
    [3.3383983e-5, -0.043047941, 0.052838918]
    """

    is_rigorous = True
    bounds_its_kernels = True
    has_jets = True
    has_plain_density = True
    starts_at_zero = False

    def __new__(cls, theta: Expr, sigma: Expr, kappa: Expr, mu: Expr, t: Given) -> Marginal:
        # `subs` comes through here too, so a law never holds parameters that are out of range.
        parameters = derived_process(theta, sigma, kappa, mu).parameters
        return super().__new__(cls, *parameters, read_time(t, or_zero=True))

    @cached_property
    def process(self) -> NIG:
        """The process X."""
        return derived_process(*self.args[:4])

    @property
    def t(self) -> Expr:
        """The time."""
        return self.args[4]

    @property
    def conditions(self) -> tuple[Rel, ...]:
        """What is assumed of the symbols."""
        is_open = self.t.free_symbols and not self.t.is_positive
        return (*domain_of(self.process), *([self.t > 0] if is_open else []))

    def hypotheses(self) -> Hypotheses:
        own = Hypotheses(frozenset(self.t.free_symbols), self.conditions)
        return self.process.hypotheses().joined(own)

    def cumulant(self, k: Given) -> Expr:
        """The k-th cumulant, which is t·ψ⁽ᵏ⁾(0)."""
        if is_symbolic(k):
            return self.t * self.process.cumulant(k)
        return guarded(self.t * cumulant(self.process.parameters, read_order(k)))

    def moment(self, k: int) -> Expr:
        """E[X_tᵏ]."""
        return guarded(moment(self.process.parameters, self.t, read_order(k)))

    @pointwise
    def expected_shortfall(self, p: Given) -> Expr:
        """−E[X_t given X_t ≤ quantile(p)]: the mean loss in the worst share p of the outcomes."""
        return ExpectedShortfall(self, p)

    def cgf_at(self, z: Given) -> Expr:
        z, real, _ = read_complex(z)
        X = self.process
        if real is not None and (p := radicand(X, real)).is_number and sign(p) < 0:
            raise InputError(
                f"E[exp(z·X)] diverges at z = {brief(z)}: the real part of z must be between "
                f"{amount(X.rho_hat)} and {amount(X.rho)}.",
                argument="z",
                advice=Advice("laplace_exponent", "laplace_exponent(z) continues ψ beyond that."),
            )
        return guarded(self.t * X.laplace_exponent(z))

    def mgf_at(self, z: Given) -> Expr:
        cgf = self.cgf_at(z)
        is_plain = cgf.is_Rational or cgf.free_symbols
        return sympy.exp(cgf) if is_plain else guarded(sympy.exp(cgf, evaluate=False))

    def _sympystr(self, printer: Printer) -> str:
        return f"NIG({arguments_text(self.process)}).at({brief(self.t, 40)})"

    # What follows is what the quantities ask of their law.

    @cached_property
    def label(self) -> tuple[str, str]:
        t = self.t
        plain = f"X_{t}" if t.is_Integer or t.is_Symbol else "X_t"
        return plain, f"X_{{{f'{t.p}/{t.q}' if t.is_Rational and t.q > 1 else sympy.latex(t)}}}"

    @property
    def is_always_zero(self) -> bool:
        return bool(self.t == 0)

    @cached_property
    def centre(self) -> Expr | None:
        return guarded(self.process.mu * self.t) if self.process.theta == 0 else None

    def landmarks(self) -> tuple[Expr, ...]:
        X = self.process
        return X.mu * self.t, (X.mu + X.theta) * self.t

    @cached_property
    def _standard(self) -> tuple[Marginal, Expr, Expr] | None:
        """Y with δ = 1, μ = 0 and β ≥ 0, and m and s, for which X_t has the law of m + sY."""
        (alpha, beta, delta), t = shape(self.process), self.t
        scale = -delta * t if _looks_negative(beta) else delta * t
        a, b = _normal(alpha * delta * t), _normal(beta * scale)
        gamma = square_root(_normal(a**2 - b**2))
        try:
            law = Marginal(b / gamma, square_root(1 / gamma), 1 / gamma, S.Zero, S.One)
        except InputError:  # a time such as π is no parameter
            return None
        return law, self.process.mu * t, scale

    def sf_equivalent(self, x: Expr) -> Expr | None:
        if self._standard is None:
            return None
        law, location, scale = self._standard
        y, is_mirrored = _normal((x - location) / scale), _looks_negative(self.process.beta)
        if law.centre is not None and _looks_negative(y):
            y, is_mirrored = _normal(-y), True
        return 1 - StandardSf(law, y) if is_mirrored else StandardSf(law, y)

    def standard_level(self, p: Expr) -> tuple[Marginal, Expr, Expr, bool] | None:
        """Y, m and s as above, and whether s < 0. For a symmetric law, that brings p above ½."""
        if self._standard is None:
            return None
        law, location, scale = self._standard
        if law.centre is not None and _looks_negative(_normal(2 * p - 1)):
            return law, location, -scale, True
        return law, location, scale, _looks_negative(self.process.beta)

    def quantile_equivalent(self, p: Expr) -> Expr | None:
        if (standard := self.standard_level(p)) is None:
            return None
        law, location, scale, is_mirrored = standard
        return location + scale * StandardQuantile(law, 1 - p if is_mirrored else p)

    def kernel_definition(self, kernel: Kernel, x: Expr) -> Expr:
        u = bound_variable("u", self, x, positive=False)
        if isinstance(kernel, Density):
            if not kernel.derivatives:
                return self.process.pdf(x, self.t)
            return self.process.pdf(u, self.t).diff(u, kernel.derivatives).xreplace({u: x})
        return self.integral(S.One, u, x, 1 if kernel == Survival() else -1)

    def integral(self, factor: Expr, u: Expr, x: Expr, side: int) -> Expr:
        """∫ factor·pdf(u) du, to the right of x for the side 1, and to its left for the side −1."""
        limits = (x, S.Infinity) if side > 0 else (S.NegativeInfinity, x)
        return Integral(factor * self.pdf(u), (u, *limits))

    def saddle(self, x: Ball) -> Saddle:
        form, location = _balls(self)
        return Saddle(form, x - location)

    def kernel_ball(self, kernel: Kernel, x: Ball) -> Ball:
        if not isinstance(kernel, Density):
            return self.saddle(x).tail(1 if kernel == Survival() else -1)
        if not kernel.derivatives:
            return self.saddle(x).density()
        return self.saddle(x).density_derivative(kernel.derivatives)

    def kernel_jet(self, along: Expansion, kernel: Kernel, x: Jet) -> Jet:
        if isinstance(kernel, Density):
            raise NoJet(self)
        return self.tail_jet(along, x, 1 if kernel == Survival() else -1)

    def tail_jet(self, along: Expansion, x: Jet, side: int, *, tilted: bool = False) -> Jet:
        """`Saddle.tail` to the first order. Higher derivatives are left to differences."""
        law, t = along.centre(self), along(self.t)
        if sum(along.orders) > 1 or law.is_always_zero:
            raise NoJet(self)
        point = law.saddle(x.value)
        tilt = law.unit_tilt() if tilted else point.shape.origin
        alpha, beta, delta = map(along, shape(self.process))
        moving = alpha, beta, delta * t, x - along(self.process.mu) * t
        changes = (
            y.change * slope for y, slope in zip(moving, point.gradient(side, tilt), strict=True)
        )
        return sum(changes, Jet.constant(point.tail(side, tilt), along.orders))

    def quantile_ball(self, below: Ball, above: Ball) -> Ball:
        form, location = _balls(self)
        return location + (
            form.quantile(below, -1) if below.mid <= 0.5 else form.quantile(above, 1)
        )

    def unit_tilt(self) -> Tilt:
        """The pole z = 1, of E[e^X] on an event."""
        return _unit_tilt(self)


@per_precision(64)
def _balls(law: Marginal) -> tuple[Shape, Ball]:
    # From balls, since the exact α and δ take as long to write as ten points take to sum.
    theta, sigma, kappa, mu, t = (x.real for x in map(Enclosure(), law.args))
    beta, gamma = theta / sigma**2, 1 / (sigma * sqrt(kappa))
    return Shape(sqrt(beta**2 + gamma**2), beta, gamma * sigma**2 * t, gamma), mu * t


@per_precision(64)
def _unit_tilt(law: Marginal) -> Tilt:
    form, square = _balls(law)[0], tidy(radicand(law.process, S.One))
    return form.tilt(1, form.gamma * sqrt(Enclosure()(square)))


def _normal(x: Expr) -> Expr:
    """One form for equal values, as far as that is cheap."""
    return sympy.factor(x) if x.free_symbols else unfold(guarded(x))


def _looks_negative(x: Expr) -> bool:
    """True for just one of x and −x."""
    return bool(x.could_extract_minus_sign()) if x.free_symbols else sign(x) < 0


class StandardSf(Sf):
    """An sf that the prover reduces no further."""

    def equivalent(self) -> None:
        return None


class StandardQuantile(Quantile):
    """A quantile that the prover reduces no further."""

    def equivalent(self) -> None:
        return None
