"""The exponential function on exact forms, through which all circular functions are read.

exp turns a sum into a product, term by term. A rational multiple of a logarithm or of an angle
gives an algebraic factor, and any other term a generator. Generators whose exponents are related
in a less plain way are merged last, by `merged`.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

import sympy
from gmpy2 import mpq
from sympy import Expr, I, Rational, S, sqrt

from nigwh_sym.algebra.budget import spend
from nigwh_sym.algebra.forms import Algebra
from nigwh_sym.algebra.laurent import Ratio, exponents, monomial
from nigwh_sym.algebra.substitution import substituted
from nigwh_sym.algebra.surds import Element, Surd

MAX_DEGREE = 12  # of a root that is taken as such
_MAX_POWER = 256
_U, _V = sympy.Dummy(), sympy.Dummy()
# For a function f, whether i·f rather than f is the principal logarithm of a formula, and which.
_EXPONENTIALS: dict[type, tuple[bool, Expr]] = {
    sympy.log: (False, _U),
    sympy.asin: (True, I * _U + sqrt(1 - _U**2)),
    sympy.atan2: (True, (_V + I * _U) / sqrt(_U**2 + _V**2)),
}


class Exponentials:
    """`exponents` has the exponent of each generator that is an exponential, by its number."""

    def __init__(self, algebra: Algebra) -> None:
        self._algebra = algebra
        self.exponents: dict[int, Ratio] = {}

    def __call__(self, exponent: Ratio) -> Ratio:
        algebra = self._algebra
        if exponent.divisors:
            return self._generator(exponent)
        product = algebra.one
        for key, coefficient in exponent.above.items():
            share = _rational_part(coefficient)
            if share and (power := self._algebraic(key)) and _is_short(share):
                product = product * power(share)
                coefficient = coefficient - algebra.field.rational(*share.as_integer_ratio())
            if coefficient:
                product = product * self._generator(Ratio({key: coefficient}, (), exponent.degree))
        return product

    def _algebraic(self, key: int) -> Callable[[Fraction], Ratio] | None:
        """The map from c to exp(c·monomial), if the monomial is a logarithm."""
        algebra, powers = self._algebra, list(exponents(key))
        if len(powers) != 1 or powers[0][1] != 1:
            return None
        generator, is_turned = algebra.generators[powers[0][0]], bool(key & 1)
        if generator is S.Pi and is_turned:
            return self._root_of_unity
        needs_turn, formula = _EXPONENTIALS.get(generator.func, (None, S.Zero))
        if needs_turn != is_turned:
            return None
        values = dict(zip((_U, _V), generator.args, strict=False))

        def power(c: Fraction) -> Ratio:
            if generator.func is sympy.atan2 and c.numerator % 2 == 0 == c.denominator - 1:
                base, c = substituted((_V + I * _U) / (_V - I * _U), values), c / 2
            else:
                base = substituted(formula, values)
            return algebra.power(base, c.numerator, c.denominator)

        return power

    def _root_of_unity(self, turns: Fraction) -> Ratio:
        algebra, turns = self._algebra, turns % 2
        value = sympy.exp(I * S.Pi * Rational(turns)).rewrite(sympy.cos).expand()
        if value.has(sympy.cos, sympy.sin, sympy.exp):
            return algebra.power(S.NegativeOne, turns.numerator, turns.denominator)
        return algebra.read(value)

    def _generator(self, exponent: Ratio) -> Ratio:
        algebra = self._algebra
        for index, known in self.exponents.items():
            if (n := self._multiple(exponent, known)) is not None:
                return algebra.raised(Ratio({monomial(index): algebra.field.one}), n)
        below = exponent.below
        written = algebra.write(exponent.above) / (1 if below is None else algebra.write(below))
        self.exponents[len(algebra.generators)] = exponent
        return algebra.generator(sympy.exp(written, evaluate=False))

    def _multiple(self, form: Ratio, unit: Ratio) -> int | None:
        """The small integer n for which form = n·unit."""
        if form.divisors or unit.divisors:
            return next((n for n in (1, -1) if not form - unit * self._algebra.rational(n)), None)
        if form.above.keys() != unit.above.keys():
            return None
        (key,) = form.above
        n = _rational_part(quotient := form.above[key] / unit.above[key])
        return int(n) if n.denominator == 1 and _is_short(n) and not quotient - int(n) else None

    def merged(self, form: Ratio) -> Ratio:
        """The numerator, with one exponential for all whose quotients are free of exponentials."""
        algebra, zero = self._algebra, self._algebra.rational(0)
        if not self.exponents:
            return form
        spend(len(form.above) * len(algebra.generators))
        groups: dict[int, dict[int, Element]] = {}
        for key, coefficient in form.above.items():
            own = sum(monomial(g) * n for g, n in exponents(key) if g in self.exponents)
            groups.setdefault(own, {})[key - own] = coefficient
        if len(groups) < 2:
            return form
        total, classes = zero, list[tuple[int, Ratio]]()
        for own, rest in groups.items():
            terms = (self.exponents[g] * algebra.rational(n) for g, n in exponents(own))
            exponent, term = sum(terms, zero), Ratio(rest, (), form.degree)
            for key, other in classes:
                if self._is_logarithm(gap := exponent - other):
                    total = total + term * self(gap) * Ratio(
                        {key: algebra.field.one}, (), form.degree
                    )
                    break
            else:
                classes.append((own, exponent))
                total = total + term * Ratio({own: algebra.field.one}, (), form.degree)
        return total

    def _is_logarithm(self, form: Ratio) -> bool:
        """Whether its exponential is algebraic in the generators so far."""
        rational = self._algebra.field.rational
        return not form.divisors and all(
            self._algebraic(key) is not None
            and _is_short(share := _rational_part(c))
            and not c - rational(*share.as_integer_ratio())
            for key, c in form.above.items()
        )


def _is_short(c: Fraction) -> bool:
    return c.denominator <= MAX_DEGREE and abs(c.numerator) <= _MAX_POWER


def _rational_part(x: Element) -> Fraction:
    """The constant term of an element, such as 1/2 of k + 1/2, or 0 if it has a denominator."""
    while isinstance(x, Surd):
        x = x.a
    if not isinstance(x, mpq):
        x = x.reduced()
        x = mpq(0) if x.below else x.above.const()  # which may be python-flint's
    return Fraction(int(x.numerator), int(x.denominator))
