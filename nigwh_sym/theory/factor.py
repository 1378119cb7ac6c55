"""The Wiener-Hopf factor φ⁺ in closed form.

    φ⁺(z) = Λ(w₀ − v)·Λ(w₀ + v) / (Λ(w − v)·Λ(w + v))

Λ is `SineSplit` at the angle χ, and `Angles` says what the four angles are.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import sympy
from sympy import Dummy, Expr, Integer, S, pi
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Encloser
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.surds import square_root
from nigwh_sym.errors import InputError
from nigwh_sym.laws.generating import AtPoint, Mgf
from nigwh_sym.numeric import elementary
from nigwh_sym.numeric.ball import Ball, Imprecise, unit
from nigwh_sym.numeric.dilogarithm import cotangent_integral
from nigwh_sym.numeric.jets import Jet
from nigwh_sym.numeric.precision import per_precision, precision
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.evaluation import amount, sign
from nigwh_sym.quantities.points import read_complex
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.moments import GeneratingFunction, constants, generating_function
from nigwh_sym.theory.roots import Roots
from nigwh_sym.theory.splitting import K, SineSplit

if TYPE_CHECKING:
    from nigwh_sym.theory.law import Extremum

Number = TypeVar("Number", Expr, Ball, Jet)


class Angles(NamedTuple):
    """The angles of the factor. With D = α·√(δ² + μ²) and q₀ = δ·√(α² − β²) − μβ:

    z = −β − α·cos w        ψ(z) = q₀ + D·cos(w + χ)        q = q₀ + D·cos v

    and w₀ is the w of z = 0. The mirror process has π − w₀ and π − χ, and the same v.
    """

    w: Expr
    w0: Expr
    v: Expr
    chi: Expr


def angles(roots: Roots, z: Expr = S.Zero) -> Angles:
    """w, w₀, v and χ at the point z. v is imaginary for q > q₀ + D, and w for z < ρ̂."""
    w = roots.origin_angle if z == 0 else angle(roots, z)
    return Angles(w, roots.origin_angle, roots.root_angle, roots.drift_angle)


def pair(w: Expr, v: Expr, chi: Expr) -> Expr:
    """Λ(w − v)·Λ(w + v), which is even in w and in v."""
    return SineSplit(w - v, chi) * SineSplit(w + v, chi)


def log_pair(w: Number, v: Number, chi: Number, k: Callable[[Number], Number]) -> Number:
    """2π times the logarithm of `pair`, given the function K on such numbers."""
    return k(w - v + chi) - k(w - v - chi) + k(w + v + chi) - k(w + v - chi)


def real(value: Expr) -> Expr:
    """Mark a product of Λ as real. Its dilogarithms are not, so no ball could show that it is."""
    return sympy.re(value, evaluate=False)


def factor(roots: Roots, z: Expr) -> Expr:
    """φ⁺(z), in terms of Λ."""
    w, w0, v, chi = angles(roots, z)
    return pair(w0, v, chi) / pair(w, v, chi)


def angle(roots: Roots, z: Expr) -> Expr:
    """w = acos((m − z)/h)."""
    cosine = unfold(guarded((roots.m - z) / roots.h))
    return sympy.acos(cosine, evaluate=cosine in (S.Zero, S.One, S.NegativeOne))


def log_factor(roots: Roots, z: Expr) -> Expr:
    """log φ⁺(z), in terms of K. For a real number z it is log |φ⁺(z)|."""
    w, w0, v, chi = angles(roots, z)
    value = (log_pair(w0, v, chi, K) - log_pair(w, v, chi, K)) / (2 * pi)
    return real(value) if z.is_real and not value.free_symbols else value


@per_precision(32)
def _fixed_balls(roots: Roots) -> tuple[Ball, ...]:
    at = Enclosure()
    _, w0, v, chi = map(at, angles(roots))
    return at(roots.m), at(roots.h), v, chi, log_pair(w0, v, chi, cotangent_integral)


def _angle_ball(roots: Roots, z: Ball) -> Ball:
    m, h, *_ = _fixed_balls(roots)
    cosine = (m - z) / h
    w = elementary.acos(cosine)
    return w.real if z.is_real and cosine.mid < 0 else w  # a real z is at most ρ


def log_factor_ball(roots: Roots, z: Ball) -> Ball:
    """A logarithm of φ⁺(z). It is complex between ζ and ρ, where φ⁺ is negative."""
    _, _, v, chi, at_origin = _fixed_balls(roots)
    value = at_origin - log_pair(_angle_ball(roots, z), v, chi, cotangent_integral)
    return value / (2 * elementary.pi())


class Factor(Mgf):
    """φ⁺(z), continued to the plane cut along (ρ, ∞). For the mirror law it is φ⁻(−z)."""

    @classmethod
    def _check(cls, law: Extremum, z: Expr, real: Expr, is_real: bool) -> None:
        roots, side = law.roots, law.side
        if not is_real or sign(z) <= 0:
            return
        name, asked = "φ⁺" if side > 0 else "φ⁻", brief(side * z)
        if sign(z - roots.rho) > 0:
            raise InputError(
                f"z = {asked} is on the branch cut of {name}, which starts at "
                f"{amount(side * roots.rho)}. Give z an imaginary part to choose a side."
            )
        if roots.near_sign >= 0 and sign(z - roots.radius) == 0:
            kind = "pole" if roots.near_sign else "branch point"
            raise InputError(f"z = {asked} is the {kind} of {name}, where it is infinite.")

    def text_name(self, printer: Printer) -> str:
        side = self.law.side
        return f"phi_{'plus' if side > 0 else 'minus'}({printer._print(side * self.point)})"

    def latex_name(self, printer: Printer) -> str:
        side = self.law.side
        point = printer._print(side * self.point)
        return rf"\varphi_{{q}}^{{{'+' if side > 0 else '-'}}}\left({point}\right)"


def log_derivative(roots: Roots, z: Expr) -> Expr:
    """(log φ⁺)′(z): the generating function of the moments, with Y = w/(π√p)."""
    t0, t1, _, _ = constants(roots)
    y = angle(roots, z) / (pi * square_root(roots.p(z)))
    return generating_function(roots).at(z, t0, t1, y)


def log_derivative_balls(roots: Roots, z: Ball, count: int) -> list[Ball]:
    """The Taylor coefficients of (log φ⁺)′ at z, by the recurrence of the moments moved there."""
    (p, quadratic, kappa, line), (t0, t1, _, t3) = _generating_balls(roots)
    p, quadratic = ([a + (b + c * z) * z, b + 2 * c * z, c] for a, b, c in (p, quadratic))
    moved = GeneratingFunction(p, quadratic, kappa, [line[0] + line[1] * z, line[1]])
    y = _angle_ball(roots, z) / (elementary.pi() * elementary.sqrt(p[0]))
    return moved.series((t0, t1, y, t3), count)


@per_precision(32)
def _generating_balls(roots: Roots) -> tuple[GeneratingFunction, list[Ball]]:
    at = Enclosure()
    return generating_function(roots).map(at), [at(t) for t in constants(roots)]


class CgfDerivative(AtPoint):
    """A derivative of log φ⁺, of the order in the last argument."""

    def __new__(cls, law: Extremum, z: Given, order: int) -> Expr:
        z, real, is_real = read_complex(z)
        if z == 0:
            return law.cumulant(order)
        if real is not None and not law.free_symbols:
            Factor._check(law, z, real, is_real)
        return super().__new__(cls, law, z, Integer(order))

    @property
    def _symbols(self) -> tuple[str, str]:
        return f"d{self.args[2]}cgf", rf"\psi^{{({self.args[2]})}}"

    @property
    def definition(self) -> Expr:
        z = Dummy()
        return log_derivative(self.law.roots, z).diff(z, self.args[2] - 1).subs(z, self.point)

    def enclose(self, at: Encloser) -> Ball:
        z, order, roots = at(self.point), int(self.args[2]), self.law.roots

        def derivative(x: Ball) -> Ball:
            value = log_derivative_balls(roots, x, order)[-1] * math.factorial(order - 1)
            return value.real if x.is_real else value

        try:
            return derivative(z)
        except Imprecise:
            # The formula is 0/0 at ρ̂ and at a root of Q. Step aside, and bound the next
            # derivative by that of log(u/(u − z)): the total variation of τ is at most 3.
            gap = at(roots.rho) - z
            to_cut = gap.lower() if gap.real.lower() > 0 < gap.real.mid else gap.imag.lower()
            distance = Ball.of(max(min(to_cut, (at(roots.radius) - z).lower()), 0))
            step = distance * unit(precision() // (order + 2))
            slope = 3 * math.factorial(order) / (distance - step) ** (order + 1)
            return derivative(z - step).widened((step * slope).upper())

    def _slope(self) -> Expr:
        return CgfDerivative(self.law, self.point, self.args[2] + 1)
