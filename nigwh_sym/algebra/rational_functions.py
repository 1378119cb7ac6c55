"""Rational functions of symbols, with their denominators kept in factors.

SymPy's `FracField` takes a multivariate gcd after every operation, which is nearly all the cost of
a recurrence in five symbols. Here nothing is cancelled until a function is inverted or written.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import gmpy2
from gmpy2 import mpq
from sympy import QQ, Expr, Mul, S, Symbol
from sympy.polys.rings import PolyElement, PolyRing

from nigwh_sym.errors import LimitError

Factors = dict[PolyElement, int]  # each has coprime integer coefficients
_MOST_FACTORED_TERMS = 200
_MOST_PRODUCTS = 3_000_000


class RationalFunction:
    """`above`, over the product of the powers in `below`."""

    __slots__ = ("above", "below")

    def __init__(self, above: PolyElement, below: Factors) -> None:
        self.above, self.below = above, below if above else {}

    @classmethod
    def generators(cls, symbols: Iterable[Symbol]) -> list[RationalFunction]:
        return [cls(generator, {}) for generator in PolyRing(tuple(symbols), QQ).gens]

    def constant(self, p: int, q: int = 1) -> RationalFunction:
        return RationalFunction(self.above.ring(QQ(p, q)), {})

    def __bool__(self) -> bool:
        return bool(self.above)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RationalFunction) and not self - other

    def __neg__(self) -> RationalFunction:
        return RationalFunction(-self.above, self.below)

    def __add__(self, other: Any) -> RationalFunction:
        other = self.constant(other) if type(other) is int else other
        if not isinstance(other, RationalFunction):
            return NotImplemented
        below = {f: max(self.below.get(f, 0), other.below.get(f, 0)) for f in self._both(other)}
        return RationalFunction(self._over(below) + other._over(below), below)

    def __sub__(self, other: Any) -> RationalFunction:
        return self + -other

    def __rsub__(self, other: Any) -> RationalFunction:
        return -self + other

    def __mul__(self, other: Any) -> RationalFunction:
        if type(other) is int:
            return RationalFunction(self.above * other, self.below)
        if not isinstance(other, RationalFunction):
            return NotImplemented
        below = {f: self.below.get(f, 0) + other.below.get(f, 0) for f in self._both(other)}
        return RationalFunction(_times(self.above, other.above), below)

    def __truediv__(self, other: Any) -> RationalFunction:
        return self * (self.constant(1, other) if type(other) is int else 1 / other)

    def __rtruediv__(self, other: Any) -> RationalFunction:
        if not self:
            raise ZeroDivisionError
        reduced = self.reduced()
        scale, below = _factored(reduced.above)
        return RationalFunction(_product(self.above.ring, reduced.below) / scale, below) * other

    def __pow__(self, exponent: int) -> RationalFunction:
        if exponent <= 0:
            return (1 / self) ** -exponent if exponent else self.constant(1)
        reduced = self.reduced()
        below = {f: power * exponent for f, power in reduced.below.items()}
        return RationalFunction(reduced.above**exponent, below)

    __radd__ = __add__
    __rmul__ = __mul__

    def _both(self, other: RationalFunction) -> Iterable[PolyElement]:
        return self.below | other.below

    def _over(self, below: Factors) -> PolyElement:
        """The numerator for a multiple of the denominator."""
        extra = {f: n - self.below.get(f, 0) for f, n in below.items() if n > self.below.get(f, 0)}
        return (
            _times(self.above, _product(self.above.ring, extra)) if extra and self else self.above
        )

    def reduced(self) -> RationalFunction:
        """The same function, with the factors of its denominator cancelled where they divide."""
        if not self.below:
            return self
        (scale, above), below = self.above.primitive(), dict(self.below)
        for factor in self.below:
            # One integer that is no multiple of another rules out most divisions.
            while below[factor] and gmpy2.is_divisible(_probe(above), _probe(factor)):
                quotient, remainder = divmod(above, factor)
                if remainder:
                    break
                above, below[factor] = quotient, below[factor] - 1
        return RationalFunction(above * scale, {f: n for f, n in below.items() if n})

    def square_root(self) -> RationalFunction | None:
        """A rational function whose square this is, if there is one."""
        if not self:
            return self
        reduced, ring = self.reduced(), self.above.ring
        square = reduced.above * _product(ring, {f: n % 2 for f, n in reduced.below.items()})
        if any(degree % 2 for degree in square.LM):
            return None
        constant, factors = square.sqf_list()
        scale = rational_root(mpq(int(constant.numerator), int(constant.denominator)))
        if scale is None or any(multiplicity % 2 for _, multiplicity in factors):
            return None
        root = _product(ring, {f: multiplicity // 2 for f, multiplicity in factors})
        below = {f: (n + 1) // 2 for f, n in reduced.below.items()}
        return RationalFunction(root, below) * self.constant(*map(int, scale.as_integer_ratio()))

    def as_expr(self) -> Expr:
        """The formula, with its denominator in factors: that shows which values it excludes."""
        if not self:
            return S.Zero
        reduced = self.reduced()
        common = self.above.ring({tuple(map(min, zip(*reduced.above, strict=True))): 1})
        content, rest = reduced.above.quo_term(common.LT).primitive()
        below = (factor.as_expr() ** -power for factor, power in reduced.below.items())
        return Mul(QQ.to_sympy(content), common.as_expr(), rest.as_expr(), *below)


def rational_root(x: mpq) -> mpq | None:
    """The rational whose square x is, if there is one."""
    if x >= 0 and gmpy2.is_square(x.numerator) and gmpy2.is_square(x.denominator):
        return mpq(gmpy2.isqrt(x.numerator), gmpy2.isqrt(x.denominator))
    return None


def _times(f: PolyElement, g: PolyElement) -> PolyElement:
    if len(f) * len(g) > _MOST_PRODUCTS:
        raise LimitError(
            f"A formula is past the limit of {_MOST_PRODUCTS:,} terms in one product. "
            "Put numbers in for some of the symbols."
        )
    return f * g


def _product(ring: PolyRing, factors: Factors) -> PolyElement:
    return math.prod((factor**power for factor, power in factors.items()), start=ring.one)


@lru_cache(128)
def _factored(polynomial: PolyElement) -> tuple[Any, Factors]:
    if len(polynomial) > _MOST_FACTORED_TERMS:
        content, primitive = polynomial.primitive()
        return content, {primitive: 1}
    constant, factors = polynomial.factor_list()
    return constant, dict(factors)


def _probe(polynomial: PolyElement) -> int:
    """The value of a polynomial with integer coefficients at a fixed point."""
    point = [1009 + 1013 * i * i for i in range(polynomial.ring.ngens)]
    return sum(int(c.numerator) * math.prod(map(pow, point, m)) for m, c in polynomial.items())
