"""Rational functions of symbols, with their denominators kept in factors.

SymPy's `FracField` takes a multivariate gcd after every operation, which is nearly all the cost of
a recurrence in five symbols. Here nothing is cancelled until a function is inverted or written.
"""

from __future__ import annotations

import math
from bisect import insort
from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from typing import TypeAlias

import gmpy2
from gmpy2 import mpq
from sympy import QQ, Expr, Mul, S, Symbol
from sympy.external.gmpy import MPQ
from sympy.polys.rings import PolyElement, PolyRing

from nigwh_sym.algebra.budget import spend, weight
from nigwh_sym.errors import LimitError

Factors = dict[PolyElement, int]  # each has coprime integer coefficients
_MOST_FACTORED_TERMS, _MOST_FACTORED_DEGREE = 60, 30
_FEW_TERMS = 6
_MOST_PRODUCTS = 3_000_000

Operand: TypeAlias = "RationalFunction | int"


class RationalFunction:
    """`above`, over the product of the powers in `below`."""

    __slots__ = ("_reduced", "above", "below")

    def __init__(self, above: PolyElement, below: Factors) -> None:
        self.above, self.below = above, below if above else {}
        self._reduced: RationalFunction | None = None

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

    def __add__(self, other: Operand) -> RationalFunction:
        other = self.constant(other) if type(other) is int else other
        if not isinstance(other, RationalFunction):
            return NotImplemented
        below = {f: max(self.below.get(f, 0), other.below.get(f, 0)) for f in self._both(other)}
        spend(8 + len(self.above) / 4 + len(other.above) / 2)
        return RationalFunction(self._over(below) + other._over(below), below)

    def __sub__(self, other: Operand) -> RationalFunction:
        return self + -other

    def __rsub__(self, other: Operand) -> RationalFunction:
        return -self + other

    def __mul__(self, other: Operand) -> RationalFunction:
        if type(other) is int:
            return RationalFunction(self.above * other, self.below)
        if not isinstance(other, RationalFunction):
            return NotImplemented
        # A long polynomial is worth reducing first: most of it may cancel.
        a, b = (x.reduced() if len(x.above) > _FEW_TERMS else x for x in (self, other))
        below = {f: a.below.get(f, 0) + b.below.get(f, 0) for f in a._both(b)}
        return RationalFunction(_times(a.above, b.above), below)

    def __truediv__(self, other: Operand) -> RationalFunction:
        return self * (self.constant(1, other) if isinstance(other, int) else 1 / other)

    def __rtruediv__(self, other: Operand) -> RationalFunction:
        if not self:
            raise ZeroDivisionError
        reduced = self.reduced()
        scale, below = factored(reduced.above)
        return RationalFunction(_product(self.above.ring, reduced.below) / scale, below) * other

    def __pow__(self, exponent: int) -> RationalFunction:
        if exponent <= 0:
            return (1 / self) ** -exponent if exponent else self.constant(1)
        reduced = self.reduced()
        below = {f: power * exponent for f, power in reduced.below.items()}
        return RationalFunction(_product(self.above.ring, {reduced.above: exponent}), below)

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
        if self._reduced is None and self.below:
            scale, primitive = self.above.primitive()
            above, gone = _divided(primitive, self.below)
            below = {f: n - gone[f] for f, n in self.below.items() if n > gone[f]}
            self._reduced = RationalFunction(above * scale, below)
            self._reduced._reduced = self._reduced
        return self._reduced or self

    def square_root(self) -> RationalFunction | None:
        """A rational function whose square this is, if there is one."""
        if not self:
            return self
        reduced, ring = self.reduced(), self.above.ring
        square = reduced.above * _product(ring, {f: n % 2 for f, n in reduced.below.items()})
        if (root := _polynomial_root(square)) is None:
            return None
        return RationalFunction(root, {f: (n + 1) // 2 for f, n in reduced.below.items()})

    def at(self, point: Sequence[mpq]) -> mpq:
        below = math.prod(_value(factor, point) ** n for factor, n in self.below.items())
        return _value(self.above, point) / below

    def as_rational(self) -> mpq | None:
        """The value, if the function is constant."""
        reduced = self.reduced()
        if reduced.below or not reduced.above.is_ground:
            return None
        return _value(reduced.above, [mpq(0)] * self.above.ring.ngens)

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
    if f and g:
        sample = next(iter(f.values())) * next(iter(g.values()))
        spend(8 + len(f) * len(g) * weight(int(sample.numerator * sample.denominator).bit_length()))
    return f * g


def _product(ring: PolyRing, factors: Factors) -> PolyElement:
    powers = (f**n if len(f) == 1 else reduce(_times, [f] * n) for f, n in factors.items() if n)
    return reduce(_times, powers, ring.one)


def _quotient(f: PolyElement, g: PolyElement) -> PolyElement | None:
    """f/g, if g divides f. SymPy's division searches all of the remainder for each term."""
    ring, (lead, scale) = f.ring, g.LT
    rest, quotient = dict(f), {}
    waiting = sorted(rest)
    while waiting:
        if not (coefficient := rest.pop(top := waiting.pop())):
            continue
        if (powers := ring.monomial_div(top, lead)) is None:
            return None
        spend(2 * len(g))
        quotient[powers] = coefficient = coefficient / scale
        for other, c in g.items():
            if other != lead:
                if (key := ring.monomial_mul(powers, other)) not in rest:
                    insort(waiting, key)
                rest[key] = rest.get(key, 0) - coefficient * c
    return ring.zero.new(quotient)


def _polynomial_root(square: PolyElement) -> PolyElement | None:
    """The square root term by term, from the leading one. `sqf_list` takes far longer."""
    ring, (powers, coefficient) = square.ring, square.LT
    scale = rational_root(_as_mpq(coefficient))
    if scale is None or any(n % 2 for n in powers):
        return None
    if rational_root(_value(square, _probe_point(ring))) is None:
        return None
    lead = tuple(n // 2 for n in powers), QQ(int(scale.numerator), int(scale.denominator))
    root, degrees = ring(dict([lead])), square.degrees()
    rest = square - _times(root, root)
    while rest:
        term = ring(dict([rest.LT])).quo_term((lead[0], 2 * lead[1]))
        if not term or any(2 * n > most for n, most in zip(term.LM, degrees, strict=True)):
            return None
        rest, root = rest - _times(term, 2 * root + term), root + term
    return root


def factored(
    polynomial: PolyElement, known: Iterable[PolyElement] = (), most: int = _MOST_FACTORED_TERMS
) -> tuple[mpq, Factors]:
    """A constant and factors. What the `known` ones leave is split only up to `most` terms."""
    ring = polynomial.ring
    common = tuple(map(min, zip(*polynomial, strict=True)))
    factors = {x: n for x, n in zip(ring.gens, common, strict=True) if n}
    content, rest = polynomial.quo_term((common, QQ.one)).primitive()
    rest, found = _divided(rest, dict.fromkeys(known, sum(rest.degrees())))
    factors |= {factor: n for factor, n in found.items() if n}
    if rest.LC < 0:
        content, rest = -content, -rest
    if rest.is_ground:
        return content * rest.LC, factors
    if len(rest) > most or sum(rest.degrees()) > _MOST_FACTORED_DEGREE:
        root = _polynomial_root(rest)
        return content, factors | ({rest: 1} if root is None else {root: 2})
    spend(len(rest) * sum(rest.degrees()) ** 2 * 10)
    constant, others = _irreducible(rest)
    return content * constant, factors | dict(others)


@lru_cache(256)
def _irreducible(polynomial: PolyElement) -> tuple[mpq, list[tuple[PolyElement, int]]]:
    return polynomial.factor_list()


def _divided(primitive: PolyElement, most: Factors) -> tuple[PolyElement, Factors]:
    """Divide by each factor as often as it goes, and is allowed. Also how often that was."""
    spend(2 * len(primitive) + 4 * len(most))
    probe, counts = _probe(primitive), dict.fromkeys(most, 0)
    for factor in most:
        # One integer that is no multiple of another rules out most divisions.
        while counts[factor] < most[factor] and gmpy2.is_divisible(
            probe, divisor := _probe(factor)
        ):
            if (quotient := _quotient(primitive, factor)) is None:
                break
            primitive, counts[factor] = quotient, counts[factor] + 1
            probe = probe // divisor if divisor else _probe(primitive)
    return primitive, counts


def _value(polynomial: PolyElement, point: Sequence[mpq]) -> mpq:
    spend(2 * len(polynomial))
    return sum((_as_mpq(c) * math.prod(map(pow, point, m)) for m, c in polynomial.items()), mpq(0))


def _as_mpq(c: MPQ) -> mpq:
    """Where python-flint is installed, SymPy's coefficients are its `fmpq`, which gmpy2 refuses."""
    return c if type(c) is mpq else mpq(int(c.numerator), int(c.denominator))


def _probe_point(ring: PolyRing) -> list[int]:
    return [1009 + 1013 * i * i for i in range(ring.ngens)]


@lru_cache(512)
def _probe(polynomial: PolyElement) -> int:
    """The value of a polynomial with integer coefficients at a fixed point."""
    point = _probe_point(polynomial.ring)
    return sum(int(c.numerator) * math.prod(map(pow, point, m)) for m, c in polynomial.items())
