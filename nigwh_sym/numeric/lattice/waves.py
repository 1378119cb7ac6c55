"""The exponential of an integrand, which is all that differs among the members of a batch."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, takewhile
from operator import mul
from typing import NamedTuple

import gmpy2

from nigwh_sym.numeric.ball import Number

Vector = Sequence[Number]
Sizes = tuple[Number, ...]

_SWELL = 2.0  # nats by which the terms of a Taylor series may exceed its sum


class Wave(NamedTuple):
    """weight·exp(offset + Σ sizes[k]·cos(phase k))."""

    weight: Number
    offset: Number
    sizes: Sizes


class Sampled(NamedTuple):
    """A sum, the sum of the moduli, and the share in that of what is cut off or lies at an end."""

    value: Number
    mass: Number
    end: Number


class Exponential:
    """exp(Σ sizes[k]·cosines[k]) along a line or its upper half, over its modulus near the axis."""

    def __init__(self, cosines: dict[int, Vector], is_half: bool) -> None:
        self._is_half = is_half
        self._tops = {k: line[0 if is_half else len(line) // 2].real for k, line in cosines.items()}
        self._falls = {k: [c - self._tops[k] for c in line] for k, line in cosines.items()}
        self._floats = {k: list(map(complex, line)) for k, line in self._falls.items()}

    def top(self, sizes: Sizes) -> Number:
        """The exponent that is taken out."""
        return sum(sizes[k] * top for k, top in self._tops.items())

    def values(self, sizes: Sizes, kept: slice = slice(None)) -> list[Number]:
        lines = ([sizes[k] * c for c in line[kept]] for k, line in self._falls.items())
        return [gmpy2.exp(sum(rest, first)) for first, *rest in zip(*lines, strict=True)]

    def against(
        self, batch: Sequence[Sizes], weights: Vector, masses: Vector, nats: float
    ) -> Iterator[Sampled]:
        """For each member the sum against weights, to e^(−nats) of that against their masses.

        An exponential costs a dozen products, so members that lie close share a Taylor series.
        """
        largest = max(masses)
        logs = [_log(mass / largest) for mass in masses]
        done = 0
        while done < len(batch):
            k, near = self._neighbours(batch[done:], logs, nats)
            centre = near[len(near) // 2]
            steps = [sizes[k] - centre[k] for sizes in near]
            kept, series = self._series(centre, k, float(max(map(abs, steps))), weights, logs, nats)
            for sizes, step in zip(near, steps, strict=True):
                value = series[-1]
                for coefficient in series[-2::-1]:
                    value = value * step + coefficient
                exponents = self._exponents(sizes, logs)
                peak = max(exponents)
                moduli = [math.exp(x - peak) for x in exponents]
                ends = moduli[-1] + moduli[0] * (not self._is_half)
                lost = sum(moduli[: kept.start]) + sum(moduli[kept.stop :]) + ends
                yield Sampled(value, largest * gmpy2.exp(peak) * sum(moduli), lost / sum(moduli))
            done += len(near)

    def _exponents(self, sizes: Sizes, logs: Sequence[float]) -> Sequence[float]:
        for k, line in self._floats.items():
            size = float(sizes[k])
            logs = [x + size * c.real for x, c in zip(logs, line, strict=True)]
        return logs

    def _neighbours(
        self, batch: Sequence[Sizes], logs: Sequence[float], nats: float
    ) -> tuple[int, Sequence[Sizes]]:
        """The size that varies, and the first members, as many as one series pays for."""
        first = batch[0]
        k = max(self._falls, key=lambda k: first[k] != batch[-1][k])
        if len(batch) < (least := 2 + nats / 10):
            return k, batch[:1]
        exponents = self._exponents(first, logs)
        peak, pairs = max(exponents), zip(exponents, self._floats[k], strict=True)
        span = min((2 * _SWELL + 0.8 * (peak - x)) / abs(c) for x, c in pairs if c)

        def is_near(sizes: Sizes) -> bool:
            is_alike = all(sizes[j] == first[j] for j in self._falls if j != k)
            return is_alike and bool(0 <= sizes[k] - first[k] <= span)

        near = list(takewhile(is_near, batch))
        return k, near if len(near) >= least else batch[:1]

    def _series(
        self,
        centre: Sizes,
        k: int,
        reach: float,
        weights: Vector,
        logs: Sequence[float],
        nats: float,
    ) -> tuple[slice, Vector]:
        """The nodes that count, and the Taylor coefficients of the sum in the size k."""
        exponents = self._exponents(centre, logs)
        spreads = [reach * abs(c) for c in self._floats[k]]
        floor = max(x - s for x, s in zip(exponents, spreads, strict=True)) - nats
        large = [n for n, x in enumerate(exponents) if x + spreads[n] > floor]
        kept = slice(large[0], large[-1] + 1)
        terms, falls = (
            list(map(mul, self.values(centre, kept), weights[kept])),
            self._falls[k][kept],
        )
        bounds = [(x - floor, s) for x, s in zip(exponents[kept], spreads[kept], strict=True) if s]
        series = []
        for n in count(1):
            series.append(sum(terms) / math.factorial(n - 1))
            lead = math.lgamma(n + 1)
            if all(n > 2 * s and x + n * math.log(s) < lead for x, s in reversed(bounds)):
                break
            terms = list(map(mul, terms, falls))
        return kept, series


def _log(x: Number) -> float:
    """The natural logarithm, also of a number past the range of floats."""
    mantissa, exponent = x.as_mantissa_exp()
    return math.log(int(mantissa)) + int(exponent) * math.log(2) if mantissa else -math.inf
