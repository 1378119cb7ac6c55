"""The exponential of an integrand, which is all that differs among the members of a batch."""

import math
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

import gmpy2

from nigwh_sym.numeric.ball import Number


class Wave(NamedTuple):
    """weight·exp(offset + Σ sizes[k]·cos(phase k))."""

    weight: Number
    offset: Number
    sizes: tuple[Number, ...]


class Exponential:
    """exp(Σ sizes[k]·cosines[k]) along a line or its upper half, over about its largest value."""

    def __init__(self, cosines: dict[int, Sequence[Number]], is_half: bool) -> None:
        self._cosines, self._is_half = cosines, is_half
        # Floats hold only the fall from the node nearest to the axis, which is what matters.
        self._tops = {k: line[0 if is_half else len(line) // 2].real for k, line in cosines.items()}
        self._reals = {k: [float(c.real - self._tops[k]) for c in cosines[k]] for k in cosines}

    def whole(self, wave: Wave) -> tuple[list[Number], Number]:
        """The values, and the exponent that is taken out of them."""
        peak = self._top(wave)
        return self._values(wave, peak, slice(None)), peak

    def against(
        self, wave: Wave, weights: Sequence[Number], logs: Sequence[float], nats: float
    ) -> tuple[Number, float, Number, float]:
        """The sum against weights of the sizes e^logs, but for terms e^(−nats) of the largest.

        With it come the sum of the moduli, the exponent that is taken out of both, and the share
        of the moduli in what is left out or lies at an end.
        """
        exponents = self._moduli(wave, logs)
        peak = max(exponents)
        large = [n for n, x in enumerate(exponents) if x - peak > -nats]
        kept = slice(large[0], large[-1] + 1)
        moduli = [math.exp(x - peak) for x in exponents]
        mass, ends = sum(moduli), moduli[-1] + moduli[0] * (not self._is_half)
        lost = sum(moduli[: kept.start]) + sum(moduli[kept.stop :]) + ends
        top = self._top(wave) + peak
        return sum(map(mul, self._values(wave, top, kept), weights[kept])), mass, top, lost / mass

    def _top(self, wave: Wave) -> Number:
        return sum(wave.sizes[k] * top for k, top in self._tops.items())

    def _moduli(self, wave: Wave, logs: Sequence[float]) -> Sequence[float]:
        for k, line in self._reals.items():
            size = float(wave.sizes[k])
            logs = [x + size * c for x, c in zip(logs, line, strict=True)]
        return logs

    def _values(self, wave: Wave, peak: Number, kept: slice) -> list[Number]:
        exponents = None
        for k, line in self._cosines.items():
            size, part = wave.sizes[k], line[kept]
            before = exponents or [-peak] * len(part)
            exponents = [x + size * c for x, c in zip(before, part, strict=True)]
        return list(map(gmpy2.exp, exponents or ()))
