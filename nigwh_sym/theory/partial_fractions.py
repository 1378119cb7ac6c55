"""The paper's route to m_k: partial fractions, the L_j recursion, and Euler's substitution.

With P(x) = (x − ρ)(x − ρ̂), the density of τ times x⁻ᵏ is W(x)/(π√P(x)) for a rational W. Each
partial fraction of W gives an integral L_j(J) = ∫ dx/((x − J)ʲ·√P(x)) over (ρ, ∞).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from sympy import Add, Expr, I, S, atan, log, pi

from nigwh_sym.algebra.node import Encloser
from nigwh_sym.algebra.series import quotient
from nigwh_sym.algebra.surds import Element, Surd, afford_series, level, square_root
from nigwh_sym.laws.moments import Indexed
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.precision import precision
from nigwh_sym.quantities.evaluation import refine
from nigwh_sym.theory.roots import Roots

# Σ coefficient·function, with algebraic coefficients and transcendental functions.
Combination = tuple[tuple[Element, Expr], ...]


@dataclass(frozen=True)
class Fraction:
    """coefficient/(x − J)^power, with L_power(J) = rational + multiple·L₁(J)."""

    power: int
    coefficient: Element
    rational: Element
    multiple: Element


@dataclass(frozen=True)
class Euler:
    """What √P(x) = x + t makes of L₁(J): ∫ 2 dt/((t − r⁺)(t − r⁻)) from `start` to `end`."""

    start: Element
    end: Element
    plus: Element
    minus: Element


@dataclass(frozen=True)
class Pole:
    """A pole J of W, with its partial fractions and the closed form of L₁(J)."""

    place: Element
    fractions: tuple[Fraction, ...]
    first: Combination
    euler: Euler | None = None


class PartialFractions:
    """The steps of the route, as exact numbers in one field."""

    def __init__(self, roots: Roots, k: int) -> None:
        self.roots, self.k = roots, k
        self.field = field = roots.field()
        self._m, self._h = field.read(roots.m), field.read(roots.h)
        self._scale, d = field.read(roots.scale), field.read(roots.d)
        self._i = field.formal_root(-field.one)
        root = self._i * field.sqrt(-d) if roots.sign(roots.d) == -1 else field.sqrt(d)
        # With symbols the arctangent is kept: it continues analytically to complex poles.
        self._is_complex = not roots.symbols and roots.sign(roots.d) == -1
        q0, q1, q2 = map(field.read, roots.quadratic)
        afford_series([q0, q1, q2, self._m, self._scale * self._scale], k)
        kappa = field.read(roots.kappa)
        if roots.zeros_at_origin and roots.symbols:  # the two differ by a sign that is open
            zetas = [q1 / -q2, field.zero][:: -1 if roots.far_sign == 0 else 1]
        else:
            zetas = [(q1 + 2 * sign * kappa * root) / (-2 * q2) for sign in (1, -1)]

        # W(x) = (line₀ + line₁·x)/(x^power·Π (x − J)), over the other poles J.
        a = kappa / (-q2 * self._scale)
        self.line = [-a * field.read(roots.c), a * field.read(roots.b)]
        self.power = k + roots.zeros_at_origin
        for i in (roots.near_sign == 0) * [0] + (roots.far_sign == 0) * [1]:
            # A root at a branch point is also the zero of the line. If both are, the line is 0.
            self.line, zetas[i] = [self.line[1], field.zero], field.zero
        self.indices = [i for i, place in enumerate(zetas) if place]  # 0 for ζ, 1 for ζ̂
        self.others = [zetas[i] for i in self.indices]
        self.poles = self._poles() if any(self.line) else ()

    def _poles(self) -> tuple[Pole, ...]:
        zero, power, (line0, line1) = self.field.zero, self.power, self.line
        below = [self.field.one]
        for place in self.others:
            below = [a - place * b for a, b in zip([zero, *below], [*below, zero], strict=True)]
        at_zero = quotient([line0, line1, *[zero] * power][:power], below)
        poles = [self._pole(zero, at_zero[::-1])]
        if len(self.others) == 2 and self.others[0] == self.others[1]:
            place = self.others[0]
            top = (line0 + line1 * place) / place**power
            return (*poles, self._pole(place, [line1 / place**power - power * top / place, top]))
        for place in self.others:
            residue = (line0 + line1 * place) / place**power
            for other in self.others:
                residue = residue if other is place else residue / (place - other)
            poles.append(self._pole(place, [residue]))
        return tuple(poles)

    def shifted(self, place: Element) -> tuple[Element, Element]:
        """The a and b of P(J + x) = a + bx + x²."""
        offset = place - self._m
        return offset * offset - self._h * self._h, 2 * offset

    def _pole(self, place: Element, coefficients: list[Element]) -> Pole:
        zero, (a, b) = self.field.zero, self.shifted(place)
        integrals = [(zero, self.field.one), (-1 / a, -b / (2 * a))]
        for j in range(3, len(coefficients) + 1):
            near, far = -(2 * j - 3) * b / (2 * (j - 1) * a), (2 - j) / ((j - 1) * a)
            pairs = zip(integrals[-1], integrals[-2], strict=True)
            rational, multiple = (near * x + far * y for x, y in pairs)
            integrals.append((rational, multiple))
        fractions = tuple(Fraction(j + 1, c, *integrals[j]) for j, c in enumerate(coefficients))
        return Pole(place, fractions, *self._first(place, b))

    def _first(self, place: Element, b: Element) -> tuple[Combination, Euler | None]:
        # √(−P(J)) = √p(J)/(σ√κ) needs no new root: p(0) = 1, and p = r² at ζ and ζ̂.
        field, roots = self.field, self.roots
        r = field.read(roots.r(S.Zero)) + field.read(roots.kappa * roots.mu) * place
        height = (r if place else field.one) / self._scale
        if self._is_complex and place:
            return self._by_euler(place, self._i * height)
        sign = roots.root_sign(self.indices[self.others.index(place)]) if place else None
        if (sign := sign or field.sign(height)) is None:
            height = square_root(self.write(height) ** 2)
            return ((field.one, (pi / 2 + atan(self.write(b / 2) / height)) / height),), None
        height = height * sign
        return ((1 / height, pi / 2 + atan(self.write(b / (2 * height)))),), None

    def _by_euler(self, place: Element, root: Element) -> tuple[Combination, Euler]:
        """`root` is a square root of P(J). Neither r⁺ nor r⁻ is real, so no log meets its cut."""
        euler = Euler(-self._m - self._h, -self._m, root - place, -root - place)
        plus, minus = ((euler.end - r) / (euler.start - r) for r in (euler.plus, euler.minus))
        modulus = log(self.write(plus.norm() / minus.norm())) / 2
        angle = self._angle(plus) - self._angle(minus)
        return ((1 / root, modulus), (self._i / root, angle)), euler

    def _angle(self, z: Surd) -> Expr:
        return self.field.sign(z.b) * pi / 2 - atan(self.write(z.a / z.b))

    def write(self, x: Element) -> Expr:
        if level(x) == self._i.root.level:
            return self.field.write(x.a) + I * self.field.write(x.b)
        return self.field.write(x)

    def closed_form(self) -> Expr:
        """m_k: the atom's share, plus the integral of W/√P over π."""
        zero = self.field.zero
        rational, terms = zero, []
        for pole in self.poles:
            rational = sum((f.coefficient * f.rational for f in pole.fractions), rational)
            multiple = sum((f.coefficient * f.multiple for f in pole.fractions), zero)
            terms += [(multiple * c, function) for c, function in pole.first]
        if self._is_complex:  # conjugate poles give conjugate terms: twice the real part of one
            terms = [terms[0], *((2 * _real_part(c, self._i), f) for c, f in terms[1:3])]
        integral = Add(*(self.write(c) * f / pi for c, f in terms), self.write(rational) / pi)
        return integral + self.atom_share()

    def atom_share(self) -> Expr:
        if self.roots.near_sign < 0:
            return S.Zero
        place, mass = self.roots.radius, S.One if self.roots.near_sign else S.Half
        return mass * (
            place**-self.k if self.roots.symbols else self.write(self.field.read(place) ** -self.k)
        )


def _real_part(x: Element, i: Surd) -> Element:
    return x.a if level(x) == i.root.level else x


@lru_cache(16)
def _closed_form(roots: Roots, k: int) -> Expr:
    return PartialFractions(roots, k).closed_form()


class PaperMoment(Indexed):
    """m_k, defined by the paper's closed form and evaluated from it."""

    is_positive = True
    _stem = "m"
    shows_definition = True

    @property
    def definition(self) -> Expr:
        return _closed_form(self.law.roots, self.index)

    def enclose(self, at: Encloser) -> Ball:
        return refine(self.definition, precision(), exactly=False)[0]
