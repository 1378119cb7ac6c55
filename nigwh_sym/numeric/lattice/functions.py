"""The two functions of an integrand, sin(y/2) and Λ(y; χ), at many points of a vertical line.

A lattice takes hundreds of values of Λ, and one in balls costs as much as twenty here. Near the
real axis log Λ is a Taylor series, once its nearest zeros and poles are divided out. Above it,

    log Λ(y) = −iχy/2π − Σ e^(iny)·((iy − 1/n)·sin nχ + χ·cos nχ)/(πn)
"""

import math
from collections.abc import Sequence
from functools import cached_property
from operator import mul

import gmpy2
from gmpy2 import mpc, mpfr

from nigwh_sym.numeric.ball import Ball, Number
from nigwh_sym.numeric.dilogarithm import cotangent_integral
from nigwh_sym.numeric.precision import working

I = mpc(0, 1)  # noqa: E741
_HIGH = 4.0  # the height at which the two series cost the same
_WIDE = 1.6  # a little over π/2, the largest real part that the Taylor series is given


class Heights(dict[int, tuple[Number, Number]]):
    """cosh and sinh of half the height n·step, by n."""

    def __init__(self, step: float) -> None:
        self.step = mpfr(step)

    def __missing__(self, n: int) -> tuple[Number, Number]:
        sinh, cosh = gmpy2.sinh_cosh(self.step * n / 2)
        pair = self[n] = cosh, sinh
        return pair

    def half_sines(self, x: Number, indices: Sequence[int]) -> list[Number]:
        """sin(y/2) at y = x + i·n·step."""
        sin, cos = gmpy2.sin_cos(x / 2)
        cos = cos * I
        return [sin * cosh + cos * sinh for cosh, sinh in map(self.__getitem__, indices)]


class Split:
    """Λ(y; χ), to a few units of `bits` bits. Use it at a working precision of at least that."""

    def __init__(self, chi: Number, bits: int, other: "Split | None" = None) -> None:
        self._chi, self._bits = chi, bits
        with working(bits):
            self._pi = gmpy2.const_pi()
            self._zero, self._pole = (2 * self._pi - chi) ** 2, (2 * self._pi + chi) ** 2
        with working(chi.precision):
            self.other = other or Split(gmpy2.const_pi() - chi, bits, self)  # Λ̂

    def on_line(self, x: Number, heights: Heights, indices: Sequence[int]) -> list[Number]:
        """Λ at x + i·n·step."""
        if x.real < 0:
            return self.on_line(-x, heights, [-n for n in indices])
        if x.real > _WIDE:
            sines = heights.half_sines(x + self._chi, indices)
            rest = self.other.on_line(x - self._pi, heights, indices)
            return [2 * sine / value for sine, value in zip(sines, rest, strict=True)]
        step, value = heights.step * I, self._central
        if x.imag:
            return [value(x + n * step) for n in indices]
        upper = {n: value(x + n * step) for n in set(map(abs, indices))}
        return [upper[n] if n >= 0 else conjugate(upper[-n]) for n in indices]

    def _central(self, y: Number) -> Number:
        height = float(y.imag)
        if height < -_HIGH:
            y, height = -y, -height
        if height > _HIGH:
            turned = y * I
            turn, first, second = gmpy2.exp(turned), 0, 0
            for a, b in self._fourier[int(0.7 * self._bits / height) :: -1]:
                first, second = (first + a) * turn, (second + b) * turn
            return gmpy2.exp((first - self._chi / (2 * self._pi)) * turned + second)
        square, total = y * y, 0
        for coefficient in self._taylor[self._degree(height) :: -1]:
            total = total * square + coefficient
        return gmpy2.exp(total) * (self._zero - square) / (self._pole - square)

    def _degree(self, height: float) -> int:
        gain = math.log2((4 * math.pi - float(self._chi)) ** 2 / (_WIDE**2 + height**2))
        return int(self._bits / gain) + 1

    @cached_property
    def _taylor(self) -> list[Number]:
        """The coefficients in y² of log Λ(y) − log((2π − χ)² − y²) + log((2π + χ)² − y²).

        The slope of log Λ is (χ·sin y − y·sin χ)/(2π·(cos χ − cos y)). Dividing the two series
        stirs up the removable pole at χ, which takes more bits.
        """
        chi, count = self._chi, self._degree(_HIGH)
        with working(self._bits + 16 + int(2 * (count + 1) * math.log2(5 / float(chi)) + count)):
            sin, cos = gmpy2.sin_cos(chi)
            below, term, slope = [], mpfr(1), [(chi - sin) / (cos - 1)]
            for k in range(1, count):
                term /= -2 * k * (2 * k - 1)
                below.append(term)
                known = gmpy2.fsum(map(mul, below, reversed(slope)))
                slope.append((chi * term / (2 * k + 1) + known) / (cos - 1))
        with working(self._bits + count + 8):  # the series reaches past the zero, which must cancel
            pi = gmpy2.const_pi()
            zero, pole = (2 * pi - chi) ** -2, (2 * pi + chi) ** -2
            rest = [(c / (4 * pi) + zero**k - pole**k) / k for k, c in enumerate(slope, 1)]
        with working(self._bits):
            start = cotangent_integral(Ball.of(chi)).mid / pi + gmpy2.log(zero / pole)
            return [start, *(+c for c in rest)]

    @cached_property
    def _fourier(self) -> list[tuple[Number, Number]]:
        chi, pi, pairs = self._chi, self._pi, []
        with working(self._bits):
            for n in range(1, int(0.7 * self._bits / _HIGH) + 2):
                sin, cos = gmpy2.sin_cos(n * chi)
                pairs.append((-sin / (pi * n), (sin / n - chi * cos) / (pi * n)))
        return pairs


def conjugate(z: Number) -> Number:
    return z.real - z.imag * I
