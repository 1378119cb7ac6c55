"""How large a piece is, and how finely and how far its lines have to be sampled."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import gmpy2
from gmpy2 import mpfr

from nigwh_sym.numeric.ball import Number
from nigwh_sym.numeric.lattice.integrand import CHI, VARIABLES, Factor, Kind, Lines
from nigwh_sym.numeric.lattice.placement import Piece, poles_of, saddle
from nigwh_sym.numeric.lattice.vertices import log2
from nigwh_sym.numeric.lattice.waves import Wave
from nigwh_sym.numeric.precision import working

_EXPONENT_BITS = 96  # the terms of an exponent cancel past the reach of floats


def growth(factor: Factor, at: Lines) -> float:
    """The r with which a factor is like e^(r·|Im y|), far up its line."""
    share = CHI.at(at).real / math.tau
    return factor[2] * (0.5, share, 0.5 - share)[factor[0]]


class Axis:
    """One variable of a piece on its line: how large the integrand gets, and what it takes."""

    def __init__(self, piece: Piece, i: int, ends: Sequence[Sequence[float]]) -> None:
        self._piece, self._i = piece, i
        lines = piece.lines
        self._line = lines[i].real
        self._saddles = {saddle(piece.integrand, i, lines, sizes) for sizes in ends}
        own = [f for f in piece.integrand.factors if f[1].variables == (i,)]
        self._growth = max(0.0, sum(growth(f, lines) * abs(f[1][i]) for f in own))
        self._zeros = [  # how far each is from the line
            abs(math.remainder(form.at(lines).real, math.tau) / form[i])
            for kind, form, n in own
            if kind is Kind.SINE
            for _ in range(n)
        ]
        self._poles = list(self._distances())
        self.room = min([1.0, *map(abs, self._poles)])

    def _distances(self) -> Iterator[float]:
        lines = self._piece.lines
        for factor in self._piece.integrand.singular:
            if slope := factor[1][self._i]:
                value = factor[1].at(lines).real
                for pole in poles_of(factor, value, lines):
                    yield from [(pole - value) / slope] * max(1, -factor[2])

    def decay(self, sizes: Sequence[float]) -> float:
        """The A in the modulus exp(−A·cosh(Im y)) of the exponential."""
        depth, centre = saddle(self._piece.integrand, self._i, self._piece.lines, sizes)
        return depth * math.cos(self._line - centre)

    def step(self, nats: float) -> float:
        """The step h at which the rule is off by e^(−nats) of ∫ |integrand|.

        Its error is the integral along a line at a distance g on either side, times e^(−2πg/h).
        """
        return math.tau / max(
            self._frequency(nats, side, *saddle) for side in (1, -1) for saddle in self._saddles
        )

    def _frequency(self, nats: float, side: int, depth: float, centre: float) -> float:
        """The least 2π/h for one side, over a few g short of any pole or line of growth."""
        off, width = side * (self._line - centre), (1 + depth) ** -0.5
        ahead = [side * pole for pole in self._poles if side * pole > 0]
        farthest = min([math.sqrt(2 * nats / depth + off**2), *ahead])

        def frequency(g: float) -> float:
            rise = max(2 * depth * math.sin(off + g / 2) * math.sin(g / 2), -nats / 2)
            rise += (self._growth + 0.5) * max(0.0, math.log(math.cos(off) / math.cos(off + g)))
            if near := sum(pole < 1.2 * g for pole in ahead):  # they act as one of a higher order
                rise += math.log1p(g / width) + (near - 1) * math.log(nats)
            return (nats + rise + self._past_zeros(g, width)) / g

        edge = math.pi / 2 - off
        return min(map(frequency, {min(farthest, share * edge) for share in (0.97, 0.88, 0.75)}))

    def _past_zeros(self, distance: float, width: float) -> float:
        """By how many nats the zeros near the line let the integrand grow over a distance."""
        return sum(math.log1p(distance / max(zero, width)) for zero in self._zeros)

    def height(self, nats: float) -> float:
        """How far up the line the integrand takes to fall by e^(−nats)."""
        decay = min(depth * math.cos(self._line - centre) for depth, centre in self._saddles)
        height = 0.0
        for _ in range(3):
            algebraic = self._growth * height + self._past_zeros(min(height, 1), decay**-0.5)
            height = 2 * math.asinh(math.sqrt((nats + algebraic) / (2 * decay)))
        return height


class Estimate:
    """The size of ∫ |integrand| for a piece, and the bits that rounding its arguments costs."""

    def __init__(
        self,
        piece: Piece,
        axes: dict[int, Axis],
        ends: Sequence[Sequence[float]],
        angles: Sequence[Number],
    ) -> None:
        room = min(axis.room for axis in axes.values())
        self.guard = math.log2((4 + max(sum(map(abs, end)) for end in ends)) / room)
        self._axes, self._sines = axes, 0.0
        self._rates: dict[tuple[tuple[int, int], ...], float] = defaultdict(float)
        for factor in piece.integrand.factors:
            kind, form, power = factor
            if slopes := tuple((i, abs(form[i])) for i in form.variables):
                self._rates[slopes] += growth(factor, piece.lines)
            if kind is Kind.SINE:
                sine = max(abs(cmath.sin(form.at(piece.lines) / 2)), room / 2 if slopes else 1e-15)
                self._sines += power * math.log2(sine)
                self.guard -= 0 if slopes else math.log2(sine)
        self._context = working(_EXPONENT_BITS)
        with working(_EXPONENT_BITS):
            at = [*(mpfr(line.real) for line in piece.lines[:VARIABLES]), *angles]
            self._cosines = [gmpy2.cos(phase.at(at)).real for phase in piece.integrand.phases]

    def size(self, wave: Wave, sizes: Sequence[float]) -> float:
        """Its log₂, from the integrand on the real axis and its growth from there."""
        exponent = wave.offset
        for size, cosine in zip(wave.sizes, self._cosines, strict=True):
            exponent = self._context.fma(size, cosine, exponent)
        decays = {i: axis.decay(sizes) for i, axis in self._axes.items()}
        reach = {i: math.log1p(1 / decay) for i, decay in decays.items()}
        rise = sum(rate * max(reach[i] * c for i, c in y) for y, rate in self._rates.items())
        nats = float(exponent) - sum(map(math.log1p, decays.values())) / 2 + max(0, rise)
        return self._sines + nats / math.log(2) + log2(abs(wave.weight))
