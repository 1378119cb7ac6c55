"""Truncated Taylor series in several variables, with balls for coefficients.

Arithmetic on jets carries every derivative along with the value, at no loss of digits.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from gmpy2 import mpq

from nigwh_sym.numeric import elementary
from nigwh_sym.numeric.ball import Ball

Index = tuple[int, ...]


class NoJet(NotImplementedError):
    """A function does not know its Taylor series."""


@dataclass(frozen=True)
class Jet:
    """Σ terms[j]·εʲ over the j up to `orders`. A term that is left out is exactly 0.

    >>> x = Jet.variable(Ball.of(2), 0, (2,))
    >>> float((1 / x).derivative().mid)  # 2/x³
    0.25
    """

    orders: Index
    terms: dict[Index, Ball]

    @staticmethod
    def constant(value: Ball | int, orders: Index) -> Jet:
        return Jet(orders, {(0,) * len(orders): Ball.of(value)})

    @staticmethod
    def variable(value: Ball, position: int, orders: Index) -> Jet:
        unit = tuple(int(j == position) for j in range(len(orders)))
        slope = {unit: Ball.of(1)} if orders[position] else {}
        return Jet(orders, Jet.constant(value, orders).terms | slope)

    @property
    def value(self) -> Ball:
        return self[(0,) * len(self.orders)]

    @property
    def change(self) -> Jet:
        """The jet less its value."""
        return Jet(self.orders, {j: x for j, x in self.terms.items() if any(j)})

    @property
    def degree(self) -> int:
        """The highest power of the change that is not cut off."""
        return sum(self.orders) if self.change.terms else 0

    @property
    def real(self) -> Jet:
        return self.map(lambda x: x.real)

    def __getitem__(self, index: Index) -> Ball:
        return self.terms.get(index) or Ball.of(0)

    def derivative(self) -> Ball:
        """The derivative of the highest order in every variable."""
        return self[self.orders] * math.prod(map(math.factorial, self.orders))

    def map(self, function: Callable[[Ball], Ball]) -> Jet:
        """A linear function of it."""
        return Jet(self.orders, {j: function(x) for j, x in self.terms.items()})

    def compose(self, series: Sequence[Jet | Ball]) -> Jet:
        """f(self), given the Taylor coefficients of f at the value, up to `degree`."""
        change, result = self.change, Jet(self.orders, {})
        for coefficient in reversed(series):
            result = result * change + coefficient
        return result

    def __neg__(self) -> Jet:
        return self.map(operator.neg)

    def __add__(self, other: Jet | Ball | int) -> Jet:
        other = other if isinstance(other, Jet) else Jet.constant(other, self.orders)
        terms = dict(self.terms)
        for j, x in other.terms.items():
            terms[j] = terms[j] + x if j in terms else x
        return Jet(self.orders, terms)

    def __sub__(self, other: Jet | Ball | int) -> Jet:
        return self + -other

    def __rsub__(self, other: int) -> Jet:
        return -self + other

    def __mul__(self, other: Jet | Ball | int) -> Jet:
        if not isinstance(other, Jet):
            return self.map(lambda x: x * other)
        terms: dict[Index, Ball] = {}
        sums = _sums(self.orders)
        for (i, x), (j, y) in product(self.terms.items(), other.terms.items()):
            if (k := sums.get((i, j))) is not None:
                terms[k] = terms[k] + x * y if k in terms else x * y
        return Jet(self.orders, terms)

    def __truediv__(self, other: Jet | Ball | int) -> Jet:
        return self * other**-1 if isinstance(other, Jet) else self.map(lambda x: x / other)

    def __rtruediv__(self, other: int) -> Jet:
        return self**-1 * other

    def __pow__(self, exponent: int) -> Jet:
        if exponent < 0:
            return power(self, mpq(exponent), self.value**exponent)
        return math.prod([self] * (exponent - 1), start=self) if exponent else self * 0 + 1

    __radd__ = __add__
    __rmul__ = __mul__


def indices(orders: Index) -> list[Index]:
    return list(product(*(range(n + 1) for n in orders)))


@lru_cache(16)
def _sums(orders: Index) -> dict[tuple[Index, Index], Index]:
    """i + j, for the pairs whose sum is not cut off."""
    rests = ((i, tuple(map(operator.sub, orders, i))) for i in indices(orders))
    return {(i, j): tuple(map(operator.add, i, j)) for i, rest in rests for j in indices(rest)}


def power(x: Jet, exponent: mpq, value: Ball) -> Jet:
    """A power of x, on the branch that has this value."""
    series = [value]
    for j in range(x.degree):
        series.append(series[j] * ((exponent - j) / (j + 1)) / x.value)
    return x.compose(series)


def sqrt(x: Jet) -> Jet:
    return power(x, mpq(1, 2), elementary.sqrt(x.value))


def exp(x: Jet) -> Jet:
    return exp_change(x) * elementary.exp(x.value)


def exp_change(x: Jet) -> Jet:
    """eˣ, divided by its value."""
    return x.compose([Ball.of(mpq(1, math.factorial(j))) for j in range(x.degree + 1)])


def primitive(x: Jet, slope: Callable[[Jet], Jet]) -> Jet:
    """F(x) less its value, where F′ is `slope`."""
    if not x.degree:
        return x.change
    series = slope(Jet.variable(x.value, 0, (x.degree - 1,)))
    return x.change * x.compose([series[j,] / (j + 1) for j in range(x.degree)])


def log(x: Jet) -> Jet:
    return primitive(x, lambda t: 1 / t) + elementary.log(x.value)


def acos(x: Jet) -> Jet:
    angle = elementary.acos(x.value)
    sine = elementary.sin_cos(angle)[0]
    return primitive(x, lambda t: power(1 - t * t, mpq(-1, 2), -1 / sine)) + angle


def half_cotangent(y: Jet) -> Jet:
    """(y/2)·cot(y/2), which is analytic at 0 too."""
    if y.value.holds_zero() and y.value.upper() < 0.5:
        # Within that disc, no Taylor coefficient moves faster than the point does.
        return y.compose([Ball.of(c).widened(y.value.upper()) for c in _at_zero(y.degree)])
    sine, cosine = elementary.sin_cos(y.value / 2)
    series = [cosine / sine]  # of c = cot(y/2), from 2c′ = −1 − c²
    for j in range(y.degree):
        square = sum(map(operator.mul, series, reversed(series)), Ball.of(int(j == 0)))
        series.append(square / (-2 * (j + 1)))
    return y.compose(series) * y / 2


def _at_zero(degree: int) -> list[mpq]:
    """The Taylor coefficients of g = (y/2)·cot(y/2) at 0, from y·g′ = g − g² − y²/4."""
    g = [mpq(1)]
    for n in range(1, degree + 1):
        g.append(-(sum(g[j] * g[n - j] for j in range(1, n)) + mpq(n == 2, 4)) / (n + 1))
    return g
