"""Linear relations among logarithms, and among angles, of elements of a tower.

A relation is guessed from digits at one point and then confirmed in the field: Σ n_j·log x_j = 0
when Π x_j^(n_j) = 1, and Σ n_j·arg z_j is a multiple of π when Π z_j^(n_j) is real. Which multiple
is settled by a ball that holds one integer only, or for symbols by the quadrants that the partial
products can be in. A wrong guess costs time, never truth.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import gmpy2

from nigwh_sym.algebra.budget import spend
from nigwh_sym.algebra.region import REAL, Region
from nigwh_sym.algebra.surds import Element, NotInField, height, level, tight_ball_of
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import atan2, log, pi
from nigwh_sym.numeric.precision import accurate, magnitude, working
from nigwh_sym.numeric.solving import integer_relation

_MAX_PRODUCT_BITS = 2**22
_MAX_SYMBOLIC_FACTORS = 32
# An angle in (−π, π] by the signs of x and y: 2j on the axis jπ/2, and odd between two axes.
_SECTORS = {
    (1, 0): 0, (1, 1): 1, (0, 1): 2, (-1, 1): 3, (-1, 0): 4, (-1, -1): -3, (0, -1): -2, (1, -1): -1
}  # fmt: skip

Factors = list[tuple[int, Element]]


class Relation(NamedTuple):
    """The new value is Σ coefficient·(a known value) + turns·π."""

    coefficients: Sequence[Fraction]
    turns: Fraction


class Logarithms:
    """The logarithms of positive elements other than 1."""

    def __init__(self, field: Region) -> None:
        self._field = field
        self.known: list[Element] = []

    def _ball(self, x: Element) -> Ball:
        return tight_ball_of(self._field.number(x))

    def _value(self, x: Element) -> Ball:
        return log(self._ball(x))

    def _periods(self) -> list[Ball]:
        return []

    def _inverse(self, x: Element) -> Element:
        return 1 / x

    def _product(self, factors: Factors) -> Element:
        powers = ((x if n > 0 else self._inverse(x)) ** abs(n) for n, x in factors)
        return math.prod(powers, start=self._field.one)

    def _turns(self, factors: Factors) -> Fraction | None:
        """The multiple of π that Σ n·value(x) is, if it is shown to be one."""
        return None if self._product(factors) - 1 else Fraction(0)

    def express(self, new: Element) -> Relation | None:
        """The value for `new` in terms of the known ones. If there is none, it joins them."""
        numbers, relation = [new, *self.known], None
        for i, x in enumerate(self.known):
            if relation is None and (new == x or new == self._inverse(x)):
                unit = [0 if j != i else -1 if new == x else 1 for j in range(len(self.known))]
                relation = self._confirmed(numbers, [1, *unit])
        if relation is None:
            try:
                relation = self._searched(numbers)
            except NotInField:  # there is no point to guess at
                relation = None
        if relation is None:
            self.known.append(new)
        return relation

    def _searched(self, numbers: Sequence[Element]) -> Relation | None:
        with working(8):
            if len(numbers) + len(self._periods()) < 2:
                return None
            tiniest = max(-magnitude(x) for x in self._values(numbers))
        bits = 96 + 24 * len(numbers) + 2 * max(tiniest, 0)
        while bits < 2**12 + 16 * max(map(height, numbers)):
            spend(40 * len(numbers) ** 4 * (1 + bits / 500))
            with working(bits):
                guess = integer_relation(self._values(numbers) + self._periods()) or []
            if not guess:
                break
            if guess[0] and (relation := self._confirmed(numbers, guess[: len(numbers)])):
                return relation
            if not all(map(self._is_constant, numbers)):
                break
            bits *= 4  # a near miss can hide the true relation
        return None

    def _is_constant(self, x: Element) -> bool:
        return self._field.is_constant(x)

    def _values(self, numbers: Sequence[Element]) -> list[Ball]:
        return accurate(lambda: [self._value(x) for x in numbers])

    def _confirmed(self, numbers: Sequence[Element], guess: Sequence[int]) -> Relation | None:
        factors = [(n, x) for n, x in zip(guess, numbers, strict=True) if n]
        if sum(abs(n) * height(x) for n, x in factors) > _MAX_PRODUCT_BITS:
            return None
        if sum(abs(n) for n, x in factors if not self._is_constant(x)) > _MAX_SYMBOLIC_FACTORS:
            return None
        settled = self._field.memo.setdefault(type(self), [])  # for the next reading in this field
        if (turns := next((t for others, t in settled if others == factors), None)) is None:
            if (turns := self._turns(factors)) is None:
                return None
            settled.append((factors, turns))
        return Relation([Fraction(-n, guess[0]) for n in guess[1:]], turns / guess[0])


class Angles(Logarithms):
    """The arguments of x + i·y, for real x and y, where y is not identically zero."""

    def __init__(self, field: Region) -> None:
        super().__init__(field)
        self.i = field.memo.setdefault("i", field.formal_root(-field.one))

    def _value(self, x: Element) -> Ball:
        return atan2(self._ball(x.b), self._ball(x.a))

    def _periods(self) -> list[Ball]:
        return [pi()]

    def _inverse(self, x: Element) -> Element:
        return x.conjugate()

    def _turns(self, factors: Factors) -> Fraction | None:
        if not all(self._is_constant(x) for _, x in factors):
            own = [(n, z, self._sectors(z, coarse=False)) for n, z in factors]
            orders = [own[i:] + own[:i] for i in range(len(own))]
            found = (self._by_sectors(x, coarse) for coarse in (True, False) for x in orders)
            return next((turns for turns in found if turns is not None), None)
        if level(self._product(factors)) == self.i.root.level:
            return None
        with working(64):
            values = self._values([x for _, x in factors])
            total = sum((n * v for (n, _), v in zip(factors, values, strict=True)), Ball.of(0))
            turns = total / pi()
            nearest = int(gmpy2.rint(turns.mid))
            return Fraction(nearest) if (turns - nearest).upper() < 0.25 else None

    def _by_sectors(
        self, factors: Sequence[tuple[int, Element, set[int]]], coarse: bool
    ) -> Fraction | None:
        """Add one angle at a time, and keep the sectors that the product's signs allow."""
        rounds = math.gcd(*(n for n, _, _ in factors))
        steps = [
            (z, own) if n > 0 else (z.conjugate(), {-sector for sector in own})
            for n, z, own in factors
            for _ in range(abs(n) // rounds)
        ]
        product, total = steps[0]
        for count, (z, own) in enumerate((steps * rounds)[1:], 2):
            product = product * z
            allowed = {sector % 8 for sector in self._sectors(product, coarse)}
            sums = {a + b + e * (a * b % 2) for a in total for b in own for e in (-1, 0, 1)}
            total = {sector for sector in sums if sector % 8 in allowed}
            if count % len(steps) == 0 and not any(sector % 2 for sector in total):
                done = count // len(steps)
                return Fraction(min(total) * rounds, 4 * done) if len(total) == 1 else None
        return None

    def _sectors(self, z: Element, coarse: bool) -> set[int]:
        """`coarse` spares the sign of x, unless z is on an axis."""
        x, y = (z.a, z.b) if level(z) == self.i.root.level else (z, self._field.zero)
        across, up = None if coarse and x and y else self._field.signs(x), self._field.signs(y)
        return {s for (i, j), s in _SECTORS.items() if i in (across or REAL) and j in (up or REAL)}
