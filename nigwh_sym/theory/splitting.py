"""The function Λ that splits a sine, and the integral K that it is made of.

K(y) = ∫₀ʸ (t/2)·cot(t/2) dt        Λ(y; χ) = exp((K(y + χ) − K(y − χ))/2π)
"""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy import Expr, I, Integer, S, Symbol, cos, pi, sin
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Encloser, Invariants, Rule
from nigwh_sym.numeric import elementary
from nigwh_sym.numeric.ball import Ball, Imprecise
from nigwh_sym.numeric.dilogarithm import cotangent_integral
from nigwh_sym.numeric.precision import working
from nigwh_sym.proving.exact import vanishes
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.quantity import Quantity

_MAX_REFLECTIONS = 5


class K(Quantity):
    """K(y) = ∫₀ʸ (t/2)·cot(t/2) dt, which is odd."""

    def __new__(cls, y: Expr) -> Expr:
        is_zero = y == 0 or (not y.free_symbols and _half_plane(y) == 0)
        return S.Zero if is_zero else super().__new__(cls, y)

    @property
    def definition(self) -> Expr:
        y = self.args[0]
        side = self.side()
        # For a symbol, i·√(−y²) is whichever of ±y lies in the upper half-plane.
        upper = I * sympy.sqrt(-(y**2), evaluate=False) if side is None else side * y
        turn = sympy.exp(I * upper, evaluate=False)
        dilogarithm = sympy.polylog(Integer(2), turn, evaluate=False)
        odd_part = I * (dilogarithm - pi**2 / 6 + upper**2 / 4)
        return y * sympy.log(1 - turn, evaluate=False) - (side or y / upper) * odd_part

    def side(self) -> int | None:
        return None if self.args[0].free_symbols else _half_plane(self.args[0])

    def equivalent(self) -> None:
        return None

    def invariants(self) -> Invariants:
        return K, self.args

    def rules(self) -> Iterator[Rule]:
        yield Rule(self.args, S.Zero)
        yield Rule((opposite := Expr.__new__(K, -self.args[0]),), -opposite)

    def enclose(self, at: Encloser) -> Ball:
        return cotangent_integral(at(self.args[0]))

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        y = self.args[0]
        return y / 2 * sympy.cot(y / 2) * y.diff(symbol)

    def text_name(self, printer: Printer) -> str:
        return f"K({printer._print(self.args[0])})"

    def latex_name(self, printer: Printer) -> str:
        return rf"K\left({printer._print(self.args[0])}\right)"


class UpperK(K):
    """K at a point that is known to have Im y ≥ 0 or 0 < Re y < 2π, whatever its symbols are."""

    def side(self) -> int:
        return 1


def _half_plane(y: Expr) -> int | None:
    """0 if y = 0, else the sign that puts y in the upper half-plane, if a first look shows it."""
    with working(256):
        try:
            ball = Enclosure()(y)
        except Imprecise:
            return None
        if ball.holds_zero():
            return 0 if vanishes(y) else None
        if not ball.imag.holds_zero():
            return ball.imag.sign()
        # Within (−2π, 2π), the formula continues across the real axis.
        return ball.real.sign() if ball.is_real or ball.upper() < 6 else None


class SineSplit(Quantity):
    """Λ(y; χ), which is even and meromorphic in y. Λ(y; χ)·Λ(π − y; π − χ) = 2·sin((y + χ)/2).

    >>> from nigwh_sym import evaluate
    >>> evaluate(SineSplit(pi / 3, pi / 3) * SineSplit(2 * pi / 3, 2 * pi / 3), 12)  # √3
    1.73205080757
    """

    @property
    def definition(self) -> Expr:
        y, chi = self.args
        return sympy.exp((K(y + chi) - K(y - chi)) / (2 * pi), evaluate=False)

    def equivalent(self) -> None:
        return None

    def rules(self) -> Iterator[Rule]:
        """Λ is even and 1 at 0. Each reflection moves y by π, and two of them are the shift."""
        for y in (self.args[0], -self.args[0]):
            chi, factor, power = self.args[1], S.One, 1  # this is factor·Λ(y; χ)^power
            for _ in range(_MAX_REFLECTIONS):
                yield Rule((y,), factor)
                for other in (SineSplit(y, chi), SineSplit(-y, chi)):
                    yield Rule((other,), factor * other**power)
                factor *= (2 * sin((y + chi) / 2, evaluate=False)) ** power
                y, chi, power = y - pi, pi - chi, -power

    def enclose(self, at: Encloser) -> Ball:
        y, chi = map(at, self.args)
        twice = cotangent_integral(y + chi) - cotangent_integral(y - chi)
        value = elementary.exp(twice / (2 * elementary.pi()))
        return value.real if y.is_real and chi.is_real else value

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        y, chi = self.args
        in_y, in_chi = chi * sin(y) - y * sin(chi), y * sin(y) - chi * sin(chi)
        slope = in_y * y.diff(symbol) + in_chi * chi.diff(symbol)
        return self * slope / (2 * pi * (cos(chi) - cos(y)))

    def text_name(self, printer: Printer) -> str:
        return "Lam({}, {})".format(*map(printer._print, self.args))

    def latex_name(self, printer: Printer) -> str:
        return r"\Lambda\left({}; {}\right)".format(*map(printer._print, self.args))
