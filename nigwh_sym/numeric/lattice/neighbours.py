"""A derivative in the parameters, as a central difference on one and the same lattice.

While the lattice stays, the error of its rule is a smooth function of the parameters. So the
difference takes longer numbers than a value does, but hardly more nodes. If no logarithm in a term
moves faster than `rate`, an n-th derivative is at most n!·rateⁿ times as large as the term, and
likewise its error.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from nigwh_sym.numeric.ball import Ball, Imprecise, Number, unit
from nigwh_sym.numeric.lattice.integrand import VARIABLES, Integrand
from nigwh_sym.numeric.lattice.vertices import Supply, Vertex, vertex_sum_within
from nigwh_sym.numeric.precision import working


class Neighbours(NamedTuple):
    """The numbers at the centre, and at points a relative step of 2^(−bits) away from it.

    The points come with their weights, and in such an order that the reverse is their mirror image.
    """

    centre: Supply
    points: Sequence[tuple[Number, Supply]]
    order: int
    bits: int

    @staticmethod
    def alone(centre: Supply) -> Neighbours:
        """The value itself."""
        return Neighbours(centre, [(1, centre)], 0, 0)

    @property
    def lost(self) -> int:
        """The bits that the difference cancels."""
        return self.order * self.bits

    def growth(self, rate: float) -> float:
        """log₂ of how much larger than a term its derivative may be."""
        return math.log2(math.factorial(self.order) * rate**self.order)

    def truncation(self, rate: float) -> Number:
        """The error of the difference formula, relative to the term."""
        share = unit(self.bits) * rate
        return share**2 * 2 ** self.growth(rate) if self.order else 0

    def rate(
        self, integrand: Integrand, term: int, member: int, reach: Mapping[int, float], steep: float
    ) -> float:
        """How fast a term may move, if its logarithm has at most the slope `steep` in an angle.

        `reach` has, for each variable, how large its cosines get where the integrand counts.
        """
        bits = 2 * self.bits + 32
        supplies = (self.centre, *(supply for _, supply in self.points))
        angles, waves = zip(*(supply.numbers(bits) for supply in supplies), strict=True)
        weights, offsets, sizes = zip(*(x[term][member] for x in waves), strict=True)
        forms = [*integrand.phases, *(form for _, form, _ in integrand.factors)]
        with working(bits):
            rate = 1 + self._speed(offsets, 1) + self._speed(weights, _over(weights[0]))
            for phase, size in zip(integrand.phases, zip(*sizes, strict=True), strict=True):
                rate += self._speed(size, 1 + sum(reach[i] for i in phase.variables))
            for k, angle in enumerate(zip(*angles, strict=True), VARIABLES):
                rate += self._speed(angle, steep) if any(form[k] for form in forms) else 0
        if not math.log2(rate) < self.bits / 2 - 4:
            raise Imprecise("the parameters do not move smoothly here")
        return rate

    def _speed(self, values: Sequence[Number], slope: Number) -> float:
        """From a number at the centre and then at the points. Second differences show a kink."""
        moves = [value - values[0] for value in values[1:]]
        first = max(map(abs, moves))
        second = max(abs(a + b) for a, b in zip(moves, reversed(moves), strict=True))
        return float((first * slope + (second * slope) ** 0.5) / unit(self.bits))

    def vertex_truncation(self, vertices: Sequence[Vertex], total: Ball) -> Number:
        """The error of the difference formula for vertices, whose sum at the centre is `total`."""
        if not self.order or not vertices:
            return 0
        waves = self.centre.numbers(2 * self.bits + 32).waves
        steep = 64 + max(float(sum(map(abs, waves[x.term][x.member].sizes))) for x in vertices)
        rate = max(self.rate(x.integrand, x.term, x.member, {}, steep) for x in vertices)
        return total.upper() * self.truncation(rate)

    def vertex_difference(
        self, vertices: Sequence[Vertex], goal: int, size: float, beside: float
    ) -> Ball:
        """The difference of a sum of about 2^size, to `goal` bits of itself or of 2^beside."""
        ball = self.vertex_sum(vertices, goal, max(size, beside) - goal)
        is_still = ball.holds_zero() and -math.inf < beside < size
        return self.vertex_sum(vertices, goal, beside - goal) if is_still else ball

    def vertex_sum(self, vertices: Sequence[Vertex], goal: int, error: float) -> Ball:
        """The difference of the vertices' sums, to within about 2^error."""
        total, error = Ball.of(0), error - self.lost - self.order
        for weight, supply in self.points:
            value = vertex_sum_within(supply, vertices, goal + self.lost, error)
            with working(value.mid.real.precision + 8):
                total += value * weight
        return total


def _over(x: Number) -> Number:
    """1/|x|, which is so large for x = 0 that any move of x is too fast."""
    return 1 / abs(x) if x else unit(-(2**20))
