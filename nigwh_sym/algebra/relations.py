"""Linear relations among logarithms, and among angles, of numbers in a tower.

A relation is guessed from digits and then confirmed in the field: Σ n_j·log x_j = 0 when
Π x_j^(n_j) = 1, and Σ n_j·arg z_j is a multiple of π when Π z_j^(n_j) is real. Which multiple is
settled by a ball that holds one integer only. A wrong guess costs time, never truth.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import gmpy2

from nigwh_sym.algebra.surds import Element, Field, height, level, tight_ball_of
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import atan2, log, pi
from nigwh_sym.numeric.precision import accurate, magnitude, working
from nigwh_sym.numeric.solving import integer_relation

_MAX_PRODUCT_BITS = 2**22


class Relation(NamedTuple):
    """The new value is Σ coefficient·(a known value) + turns·π."""

    coefficients: Sequence[Fraction]
    turns: Fraction


class Logarithms:
    """The logarithms of positive numbers other than 1."""

    def __init__(self, field: Field, searching: bool) -> None:
        self._field, self._searching = field, searching
        self.known: list[Element] = []

    def _value(self, x: Element) -> Ball:
        return log(tight_ball_of(x))

    def _periods(self) -> list[Ball]:
        return []

    def _inverse(self, x: Element) -> Element:
        return 1 / x

    def _turns(self, product: Element, total: Ball) -> int | None:
        """The multiple of π that `total` is, if `product` shows that it is one."""
        return None if product - 1 else 0

    def express(self, new: Element) -> Relation | None:
        """The value for `new` in terms of the known ones. If there is none, it joins them."""
        numbers = [new, *self.known]
        for i, x in enumerate(self.known):
            if new == x or new == self._inverse(x):
                guess = [
                    1,
                    *(0 if j != i else -1 if new == x else 1 for j in range(len(self.known))),
                ]
                return self._confirmed(numbers, guess)
        relation = self._searched(numbers) if self._searching else None
        if relation is None:
            self.known.append(new)
        return relation

    def _searched(self, numbers: Sequence[Element]) -> Relation | None:
        with working(8):
            tiniest = max(-magnitude(x) for x in self._values(numbers))
        bits = 96 + 24 * len(numbers) + 2 * max(tiniest, 0)
        while bits < 2**12 + 16 * max(map(height, numbers)):
            with working(bits):
                guess = integer_relation(self._values(numbers) + self._periods()) or []
            if not guess:
                break
            if guess[0] and (relation := self._confirmed(numbers, guess[: len(numbers)])):
                return relation
            bits *= 4  # a near miss can hide the true relation
        return None

    def _values(self, numbers: Sequence[Element]) -> list[Ball]:
        return accurate(lambda: [self._value(x) for x in numbers])

    def _confirmed(self, numbers: Sequence[Element], guess: Sequence[int]) -> Relation | None:
        pairs = [(n, x) for n, x in zip(guess, numbers, strict=True) if n]
        if sum(abs(n) * height(x) for n, x in pairs) > _MAX_PRODUCT_BITS:
            return None
        product = self._field.one
        for n, x in pairs:
            product = product * (x if n > 0 else self._inverse(x)) ** abs(n)
        with working(64):
            values = self._values([x for _, x in pairs])
            total = sum((n * v for (n, _), v in zip(pairs, values, strict=True)), Ball.of(0))
            turns = self._turns(product, total)
        if turns is None:
            return None
        return Relation([Fraction(-n, guess[0]) for n in guess[1:]], Fraction(turns, guess[0]))


class Angles(Logarithms):
    """The arguments of numbers x + i·y with y ≠ 0."""

    def __init__(self, field: Field, searching: bool) -> None:
        super().__init__(field, searching)
        self.i = field.formal_root(-field.one)

    def _value(self, x: Element) -> Ball:
        return atan2(tight_ball_of(x.b), tight_ball_of(x.a))

    def _periods(self) -> list[Ball]:
        return [pi()]

    def _inverse(self, x: Element) -> Element:
        return x.conjugate()

    def _turns(self, product: Element, total: Ball) -> int | None:
        if level(product) == self.i.root.level:
            return None
        turns = total / pi()
        nearest = int(gmpy2.rint(turns.mid))
        return nearest if (turns - nearest).upper() < 0.25 else None
