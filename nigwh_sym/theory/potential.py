"""The factor as the prover reads it: log φ⁺(z) = G(c) − G(c₀), for one function G of three numbers.

    c = −(β + z)/α        l = (q − δγ + μβ)/(αδ)        t = μ/δ        n = √(1 + t²)

    G(c, l, t) = log(√(2/n) / (Λ(w − v)·Λ(w + v)))        cos w = c,  cos v = l/n,  χ = π/2 + atan t

A tilt and a change of scale keep l and t, and the mirror turns c and t round. So all identities
between factors follow from G(c, l, t) + G(−c, l, −t) = log(1/(l + tc + √(1 − c²))). That holds for
the principal logarithms, because arg φ⁺(z) and arg φ⁻(z) have opposite signs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sympy import Expr, S, Symbol, acos, atan, log, pi, sqrt
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Encloser, Invariants, Rule, View
from nigwh_sym.algebra.surds import square_root
from nigwh_sym.errors import InputError
from nigwh_sym.numeric import elementary
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.quantities.quantity import Quantity
from nigwh_sym.theory.factor import pair
from nigwh_sym.theory.roots import Roots


def coordinates(roots: Roots, z: Expr = S.Zero) -> tuple[Expr, Expr, Expr]:
    """c, l and t. At z = 0 they determine the law of α·S."""
    alpha, beta, delta = roots.h, -roots.m, roots.process.delta
    level = (roots.q - 1 / roots.kappa + roots.mu * beta) / (alpha * delta)
    return -(beta + z) / alpha, level, roots.mu / delta


def potential_difference(roots: Roots, z: Expr) -> Expr:
    """The principal logarithm of φ⁺(z)."""
    return Potential(*coordinates(roots, z)) - Origin(*coordinates(roots))


class Potential(Quantity):
    """G(c, l, t)."""

    is_principal_logarithm = True

    def _angles(self) -> tuple[Expr, Expr, Expr, Expr]:
        """w, v, χ and n."""
        c, level, t = self.args
        n = square_root(1 + t**2)
        w, v = acos(c, evaluate=False), acos(level / n, evaluate=False)
        return w, v, pi / 2 + atan(t, evaluate=False), n

    @property
    def _exponential(self) -> Expr:
        w, v, chi, n = self._angles()
        return sqrt(2 / n) / pair(w, v, chi)

    @property
    def definition(self) -> Expr:
        return log(self._exponential, evaluate=False)

    def equivalent(self) -> None:
        return None

    def invariants(self) -> Invariants:
        return Potential, self.args

    def rules(self) -> Iterator[Rule]:
        c, level, t = self.args
        both = log(1 / (level + t * c + sqrt(1 - c**2)), evaluate=False)
        yield Rule((c, t), both / 2)
        yield Rule((mirror := Potential(-c, level, -t),), both - mirror)

    def views(self) -> Sequence[View]:
        return (_in_lambdas,)

    def enclose(self, at: Encloser) -> Ball:
        c, value = at(self.args[0]), at(self._exponential)
        if c.is_real and (c + 1).ends()[1] < 0:
            raise InputError("The point lies on the branch cut of the factor.")
        return elementary.log(value.real if c.is_real else value)

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        """The derivatives of log Λ at w − v and at w + v, over their common denominator."""
        (c, level, t), (w, v, chi, n) = self.args, self._angles()
        xi, cos_chi, sin_chi = level / n, -t / n, 1 / n
        sin_w, sin_v = sqrt(1 - c**2), sqrt(1 - xi**2)
        a, b, e = c - cos_chi * xi, xi - cos_chi * c, cos_chi - c * xi
        in_c = sin_chi * (v * sin_v - w * e / sin_w) - chi * a
        in_xi = sin_chi * (w * sin_w - v * e / sin_v) - chi * b
        in_chi = w * sin_w * a + v * sin_v * b + chi * sin_chi * e
        rates = (c.diff(symbol), xi.diff(symbol), t.diff(symbol) / n**2)
        above = sum(x * rate for x, rate in zip((in_c, in_xi, in_chi), rates, strict=True) if rate)
        below = pi * (c**2 + xi**2 + cos_chi**2 - 2 * c * xi * cos_chi - 1)
        return above / below - n.diff(symbol) / (2 * n)

    def text_name(self, printer: Printer) -> str:
        return "G({}, {}, {})".format(*map(printer._print, self.args))


class Origin(Potential):
    """G at the c of z = 0, where it is real."""

    is_real = True


def _in_lambdas(expr: Expr) -> Expr | None:
    return expr.definition if isinstance(expr, Potential) else None
