"""The residues that have no variable left, and the numbers that all pieces of a sum share."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import gmpy2

from nigwh_sym.numeric.ball import TINY, UP, Ball, Number, unit
from nigwh_sym.numeric.lattice.functions import Heights, Split
from nigwh_sym.numeric.lattice.integrand import VARIABLES, Integrand, Kind
from nigwh_sym.numeric.lattice.waves import Wave
from nigwh_sym.numeric.precision import working

_MOST_BITS = 2**17
_MOST_MORE_WITH_SPLIT = 2**10


class Numbers(NamedTuple):
    """The angles, from π and χ on, and for each term the wave of each member of a batch."""

    angles: Sequence[Number]
    waves: Sequence[Sequence[Wave]]


class Supply:
    """The numbers and the series of Λ, each made anew only when more bits are asked for."""

    def __init__(self, numbers: Callable[[], Numbers], is_real: bool) -> None:
        self._make, self.is_real = numbers, is_real
        self._numbers: dict[int, Numbers] = {}
        self._splits: dict[int, Split] = {}

    def numbers(self, bits: int) -> Numbers:
        enough = [known for known in self._numbers if known >= bits]
        if not enough:
            with working(bits):
                self._numbers[bits] = self._make()
        return self._numbers[min(enough, default=bits)]

    def split(self, bits: int, lost: int = 0) -> Split:
        if lost:  # the points of a difference need series of one length, whatever they have already
            return self._new_split(bits + -bits % 32, lost)
        enough = [known for known in self._splits if bits <= known <= bits + 48]
        if not enough:
            bits += -bits % 8
            self._splits[bits] = self._new_split(bits, 0)
        return self._splits[min(enough, default=bits)]

    def _new_split(self, bits: int, lost: int) -> Split:
        carried = bits + lost + 16
        return _split(gmpy2.mpfr(self.numbers(carried).angles[1], carried), bits, lost)


_split = lru_cache(16)(Split)


class Vertex(NamedTuple):
    """A multiple of an integrand without variables, with the wave of one term and one member."""

    scale: float
    integrand: Integrand
    term: int
    member: int


def log2(x: Number) -> float:
    return float(UP.log2(x)) if x else -math.inf


def vertex_sum(supply: Supply, vertices: Sequence[Vertex], goal: int, beside: float) -> Ball:
    """The sum, to `goal` bits of itself or of 2^beside, whichever is larger."""
    return _raised(supply, vertices, goal, lambda total: max(beside, log2(total.size)) - goal)


def vertex_sum_within(supply: Supply, vertices: Sequence[Vertex], goal: int, error: float) -> Ball:
    """The sum, to within 2^error."""
    return _raised(supply, vertices, goal, lambda _: error)


def _raised(
    supply: Supply, vertices: Sequence[Vertex], goal: int, allowed: Callable[[Ball], float]
) -> Ball:
    has_split = any(f[0] is not Kind.SINE for x in vertices for f in x.integrand.factors)
    bits, most = goal + 24, 4 * goal + _MOST_MORE_WITH_SPLIT if has_split else _MOST_BITS
    while True:
        total = _sum(supply, vertices, bits)
        lacking = log2(total.rad) - allowed(total) if total.rad else 0
        if lacking <= 0 or bits >= most:
            return total
        bits = min(most, bits + int(min(3 * bits, lacking + 32)))


def _sum(supply: Supply, vertices: Sequence[Vertex], bits: int) -> Ball:
    """Where poles coincide, the sum is a limit. The angles are then moved apart a little."""
    values = [_value(supply, vertex, bits, 0) for vertex in vertices]
    singular = [vertex for vertex, value in zip(vertices, values, strict=True) if value is None]
    with working(3 * bits + 64):
        total = _total(values)
        if singular:
            near, far = (
                _total([_value(supply, x, 3 * bits + 64, unit(bits + k)) for x in singular])
                for k in (16, 15)
            )
            total += near.widened(4 * (near - far).upper())
        return total.real if supply.is_real else total


def _total(values: Sequence[Ball | None]) -> Ball:
    return sum((value for value in values if value is not None), Ball.of(0))


def _value(supply: Supply, vertex: Vertex, bits: int, nudge: Number) -> Ball | None:
    """None if, without a nudge, one of the factors cannot be told from zero."""
    numbers, integrand = supply.numbers(bits + 8), vertex.integrand
    wave = numbers.waves[vertex.term][vertex.member]
    with working(bits + 8):
        pi, chi, *others = numbers.angles
        at = [0] * VARIABLES + [pi, chi, *(x + nudge * 5**k for k, x in enumerate(others))]
        cosines = (gmpy2.cos(phase.at(at)) for phase in integrand.phases)
        terms = [wave.offset, *(a * b for a, b in zip(wave.sizes, cosines, strict=True))]
        value = vertex.scale * wave.weight * gmpy2.exp(sum(terms))
        loss = 4 + sum(map(abs, [*terms, *wave.sizes]))  # of the rounding errors, in units
        for kind, form, power in integrand.factors:
            y = form.at(at)
            if kind is Kind.SINE:
                factor = gmpy2.sin(y / 2)
            else:
                split = supply.split(bits + 8)
                above, below = (split if kind is Kind.SPLIT else split.other).on_line(
                    y, Heights(0), [0]
                )
                factor = math.prod(x for (x,) in above) / math.prod(x for (x,) in below)
            if not nudge and abs(factor) < unit(bits - 4):
                return None
            value *= factor**power
            loss += abs(power) * (1 + 1 / abs(factor) + abs(factor) * (kind is not Kind.SINE))
        return Ball(+value).widened(UP.fma(abs(value) * loss, unit(bits), TINY))
