"""The two functions of an integrand, sin(y/2) and Λ(y; χ), at many points of a vertical line.

A lattice takes hundreds of values of Λ, and one in balls costs as much as thirty here. Near the
real axis Λ is a Taylor series over its nearest poles. Above it,

    log Λ(y) = −iχy/2π − Σ e^(iny)·((iy − 1/n)·sin nχ + χ·cos nχ)/(πn)
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from operator import mul
from typing import NamedTuple

import gmpy2
from gmpy2 import mpc, mpfr

from nigwh_sym.numeric.ball import Number
from nigwh_sym.numeric.precision import working

I = mpc(0, 1)  # noqa: E741
_ZERO, _ONE = mpc(0), mpc(1)
_HIGH = 6.0  # the height at which the two series cost the same
_WIDE = 1.6  # a little over π/2, the largest real part that the Taylor series is given


class Quotient(NamedTuple):
    """Lines of values to multiply, and to divide by."""

    above: list[list[Number]]
    below: list[list[Number]]


class Heights(dict[int, tuple[Number, Number]]):
    """cosh and sinh of half the height n·step, by n."""

    def __init__(self, step: float) -> None:
        self.step = mpfr(step)

    def __missing__(self, n: int) -> tuple[Number, Number]:
        sinh, cosh = gmpy2.sinh_cosh(self.step * n / 2)
        self[-n], self[n] = (cosh, -sinh), (cosh, sinh)
        return cosh, sinh

    def half_sines(self, x: Number, indices: Iterable[int], times: int = 1) -> list[Number]:
        """A multiple of sin(y/2), at y = x + i·n·step."""
        sin, cos = gmpy2.sin_cos(x / 2)
        sin, cos = times * sin, times * cos * I
        return [sin * cosh + cos * sinh for cosh, sinh in map(self.__getitem__, indices)]


class Split:
    """Λ(y; χ), to a few units of `bits` bits. Use it at a working precision of about bits + lost.

    The `lost` bits are for a difference quotient. They lengthen the numbers but not the series,
    since what those leave out is a smooth function of y and χ.
    """

    def __init__(self, chi: Number, bits: int, lost: int = 0, other: Split | None = None) -> None:
        self._chi, self._bits, self._carried = chi, bits, bits + lost
        self._radius = (3 * math.tau + float(chi)) ** 2  # in y², where the first pole is left in
        with working(chi.precision):
            self._pi = pi = gmpy2.const_pi()
            self._poles = (2 * pi + chi) ** 2, (4 * pi + chi) ** 2  # simple and double, in y²
            self.other: Split = other or Split(pi - chi, bits, lost, self)  # Λ̂

    def on_line(self, x: Number, heights: Heights, indices: Sequence[int]) -> Quotient:
        """Λ at x + i·n·step. Dividing is slow, so it is left to the caller."""
        if x.real < 0:
            return self.on_line(-x, heights, [-n for n in indices])
        if x.real > _WIDE:
            below, above = self.other.on_line(x - self._pi, heights, indices)
            return Quotient([*above, heights.half_sines(x + self._chi, indices, 2)], below)
        step, value = heights.step * I, self._central
        if x.imag:
            pairs = [value(x + n * step) for n in indices]
        else:
            known = {n: value(x + n * step) for n in set(map(abs, indices))}
            known |= {n: tuple(map(conjugate, known[-n])) for n in indices if n < 0}
            pairs = [known[n] for n in indices]
        return Quotient([[pair[0] for pair in pairs]], [[pair[1] for pair in pairs]])

    def _central(self, y: Number) -> tuple[Number, Number]:
        height = abs(float(y.imag))
        if height > _HIGH:
            return self._high(y if y.imag > 0 else -y, height), _ONE
        return self._low(y * y, self._taylor[self._degree(height) :: -1])

    def _low(self, square: Number, coefficients: Sequence[Number]) -> tuple[Number, Number]:
        total = _ZERO
        for coefficient in coefficients:
            total = total * square + coefficient
        double = self._poles[1] - square
        return total, (self._poles[0] - square) * double * double

    def _high(self, y: Number, height: float) -> Number:
        turned = y * I
        turn, first, second = gmpy2.exp(turned), _ZERO, _ZERO
        for a, b in self._fourier[int(0.7 * self._bits / height) :: -1]:
            first, second = (first + a) * turn, (second + b) * turn
        return gmpy2.exp((first - self._chi / (2 * self._pi)) * turned + second)

    def _degree(self, height: float) -> int:
        return int(self._bits / math.log2(self._radius / (_WIDE**2 + height**2))) + 2

    @cached_property
    def _taylor(self) -> list[Number]:
        """The coefficients in y² of Λ times the factors of its two nearest poles.

        They follow from 2π·(cos χ − cos y)·Λ′ = (χ·sin y − y·sin χ)·Λ, up to the constant, which
        the other series gives. The recurrence stirs up the zero of the left side at χ, which takes
        more bits.
        """
        chi, count = self._chi, self._degree(_HIGH)
        with working(self._carried + 16 + int((count + 1) * math.log2(40 / float(chi) ** 2))):
            (sin, cos), pi = gmpy2.sin_cos(chi), gmpy2.const_pi()
            cosine, series = [mpfr(1)], [mpfr(1)]
            slopes: list[Number] = []
            for k in range(1, count + 1):
                cosine.append(cosine[-1] / (-2 * k * (2 * k - 1)))
            sine = [chi * c / (2 * pi * (2 * k + 1)) for k, c in enumerate(cosine)]
            sine[0] -= sin / (2 * pi)
            for k in range(1, count + 1):
                right = sum(map(mul, sine, reversed(series)))
                slopes.append(sum(map(mul, cosine[1:], reversed(slopes)), right) / (cos - 1))
                series.append(slopes[-1] / (2 * k))
            for pole in ((2 * pi + chi) ** 2, *[(4 * pi + chi) ** 2] * 2):
                series = [
                    pole * c - before for c, before in zip(series, [0, *series], strict=False)
                ]
        with working(self._carried + 8):
            above, below = self._low(-(_HIGH**2), series[::-1])
            scale = (self._high(_HIGH * I, _HIGH) * below / above).real
            return [c * scale for c in series]

    @cached_property
    def _fourier(self) -> list[tuple[Number, Number]]:
        chi, pi, pairs = self._chi, self._pi, []
        with working(self._carried):
            for n in range(1, int(0.7 * self._bits / _HIGH) + 2):
                sin, cos = gmpy2.sin_cos(n * chi)
                pairs.append((-sin / (pi * n), (sin / n - chi * cos) / (pi * n)))
        return pairs


def conjugate(z: Number) -> Number:
    return z.real - z.imag * I
