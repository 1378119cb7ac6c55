"""The mixing measure M of the law, with P(S > x) = ∫ e^(−ux) M(du), and the tail's leading term."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import sympy
from sympy import Add, Expr, I, Integral, Rational, S, pi
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Encloser
from nigwh_sym.algebra.surds import square_root
from nigwh_sym.laws.functions import Estimated
from nigwh_sym.laws.kernels import Kernel, inverted
from nigwh_sym.laws.moments import OfLaw
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.quantities.points import read_real
from nigwh_sym.quantities.quantity import RealPart, bound_variable, guarded
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.factor import Number, angles, log_derivative_balls, pair, real
from nigwh_sym.theory.roots import Roots
from nigwh_sym.theory.splitting import SineSplit, UpperK

if TYPE_CHECKING:
    from nigwh_sym.theory.law import Extremum

# The tail is a multiple of x^power·e^(−Rx), with this power for each sign of r(ρ).
TAIL_POWERS = {-1: Rational(-3, 2), 0: Rational(-1, 2), 1: S.Zero}


def mixing_density(roots: Roots, u: Expr) -> tuple[Expr, Expr]:
    """Im φ⁺(u + i0)/(πu) for u > ρ, as a constant and a function of u.

    On the cut w = π + iy. By the factorization, the jump of φ⁺ is that of 1/(q − ψ) times the
    mirror's pair Λ̂(iy − v)·Λ̂(iy + v), which is real. This form holds for q = 0 too.
    """
    (_, w0, v, chi), y = angles(roots), sympy.acosh((u - roots.m) / roots.h)
    # The four values of K in that pair are conjugate two by two.
    halves = Add(*(UpperK(pi - chi + side * v + I * y) for side in (1, -1)))
    along = sympy.exp(sympy.re(halves, evaluate=False) / pi)
    q0, q1, q2 = roots.quadratic
    constant = roots.h * square_root(-q2) * real(pair(w0, v, chi)) / (2 * pi)
    return constant, along * sympy.sqrt(-roots.p(u)) / (u * (-q2 * u**2 - q1 * u - q0))


def mixed(law: Extremum, function: Callable[[Expr], Expr], *context: Expr) -> Expr:
    """∫ function(u) M(du): an integral over (ρ, ∞), and in case II an atom at ζ."""
    roots, u = law.roots, bound_variable("u", law, *context)
    constant, density = mixing_density(roots, u)
    spread = constant * Integral(function(u) * density, (u, roots.rho, S.Infinity))
    return spread + (TailConstant(law) * function(roots.radius) if roots.near_sign == 1 else 0)


def bromwich(transform: Callable[[Expr], Expr], x: Expr, law: Extremum, left_of: int = 0) -> Expr:
    """(1/2πi)·∫ transform(z)·e^(−zx) dz, for x > 0. It needs no case.

    The path is a parabola that opens to the right, and crosses the real axis before `left_of`.
    """
    t = bound_variable("t", law, x)
    z = left_of - (1 + I * t) ** 2 / x
    wave = (1 + I * t) * sympy.exp((1 + I * t) ** 2)
    integral = Integral(RealPart(wave * transform(z)), (t, 0, S.Infinity))
    return 2 * sympy.exp(-left_of * x) / (pi * x) * integral


class TailConstant(OfLaw):
    """The C in P(S > x) ~ C·x^power·e^(−Rx). In case II it is the mass of M at ζ."""

    is_positive = True

    @property
    def definition(self) -> Expr:
        roots = self.law.roots
        rho, (_, w0, v, chi) = roots.rho, angles(roots)
        if roots.near_sign < 0:
            # M has the density φ⁺(ρ)·√(−p(u))/(−π·ρ·r(ρ)) next to ρ; Watson's lemma does the rest.
            scale = guarded(roots.scale * square_root(roots.h / 2) / (-rho * roots.r(rho)))
            return self.law.mgf(rho) * scale / sympy.sqrt(pi)
        # R has the angle 2π − χ − v, and near its zero Λ(y) ≈ (2π − χ − y)/Λ̂(π − χ).
        mirrored = SineSplit(pi - chi, pi - chi)
        regular = real(pair(w0, v, chi) * mirrored / SineSplit(2 * pi - chi - 2 * v, chi))
        if roots.near_sign > 0:
            return regular * guarded(roots.r(roots.radius) / (roots.scale * roots.radius))
        return regular * guarded(square_root(roots.h / 2) / rho) / sympy.sqrt(pi)

    def text_name(self, printer: Printer) -> str:
        return "C" if self.law.side > 0 else "Chat"

    def latex_name(self, printer: Printer) -> str:
        return "C" if self.law.side > 0 else r"\hat{C}"


@dataclass(frozen=True)
class _LaplaceOfThorin(Kernel):
    """∫ e^(−ux) τ(du), whose Laplace transform is the cgf's derivative."""

    def transform(self, z: Number, value: Number, source: Callable[[int], Number]) -> Number:
        return value

    @staticmethod
    def source(law: Extremum, z: Ball) -> Ball:
        return log_derivative_balls(law.roots, z, 1)[0]


class LevyDensity(Estimated):
    """The density of the Lévy measure of the law: ∫ e^(−ux) τ(du)/x for x > 0."""

    _symbols = ("levy", r"\pi")

    def __new__(cls, law: Extremum, x: Given) -> Expr:
        x, side = read_real(x, "x")
        if side in (0, -1) or x is S.Infinity:
            return S.Zero
        return super().__new__(cls, law, x)

    @property
    def definition(self) -> Expr:
        x = self.point
        inside = self.law.thorin.integrate(lambda u: sympy.exp(-u * x)) / x
        return (
            inside if x.is_number or x.is_positive else sympy.Piecewise((inside, x > 0), (0, True))
        )

    def enclose(self, at: Encloser) -> Ball:
        x = at(self.point).real
        return inverted(self.law, _LaplaceOfThorin(), x) / x if x.sign() > 0 else Ball.of(0)
