"""A tower of square roots over symbols that obey inequalities, and the signs that follow.

A sign is deduced, never sampled: from factors, from a chart in which linear facts say that the
coordinates are positive, from one fact plus terms of one sign, and from the norm of a surd.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from functools import reduce

from gmpy2 import mpq
from sympy import Expr, S, Symbol
from sympy.polys.rings import PolyElement

from nigwh_sym.algebra.budget import TooHard, budget, spend
from nigwh_sym.algebra.rational_functions import RationalFunction, factored
from nigwh_sym.algebra.surds import Element, Field, NotInField, Root, Surd

Signs = frozenset[int]  # those that a real quantity may take
ZERO, POSITIVE, NEGATIVE = Signs({0}), Signs({1}), Signs({-1})
NONNEGATIVE, REAL = ZERO | POSITIVE, ZERO | POSITIVE | NEGATIVE
_MOST_SPLIT_TERMS = 12
_STEPS_FOR_A_NORM = 10**5


def times(*factors: Signs) -> Signs:
    return reduce(lambda a, b: Signs(i * j for i in a for j in b), factors, POSITIVE)


def plus(*terms: Signs) -> Signs:
    def add(a: Signs, b: Signs) -> Signs:
        return REAL if -1 in times(a, b) else Signs(i or j for i in a for j in b)

    return reduce(add, terms, ZERO)


def _power(signs: Signs, n: int) -> Signs:
    return Signs(i ** abs(n) for i in signs)


def _of_rational(x: mpq) -> Signs:
    return Signs({(x > 0) - (x < 0)})


def declared(symbol: Symbol) -> Signs | None:
    """The signs that a symbol's own assumptions allow, or None if it may be complex."""
    denied = {1: symbol.is_positive, 0: symbol.is_zero, -1: symbol.is_negative}
    return Signs(i for i in denied if denied[i] is not False) if symbol.is_extended_real else None


class Region(Field):
    """`facts` give the signs of real expressions. `solved` symbols stand for formulas.

    `point` finds a place in the region, at which relations are guessed.

    >>> from sympy import sqrt, symbols
    >>> a, b = symbols("a b", real=True)
    >>> region = Region([a, b], [(a - b, POSITIVE), (a + b, POSITIVE)])
    >>> region.write(region.read(sqrt(a**4 - a**2 * b**2) / sqrt(a**2 - b**2)))
    a
    """

    def __init__(
        self,
        symbols: Collection[Symbol] = (),
        facts: Sequence[tuple[Expr, Signs]] = (),
        solved: Mapping[Symbol, Expr] | None = None,
        point: Callable[[], Mapping[Symbol, Expr] | None] = lambda: None,
    ) -> None:
        self.facts, self.solved, self._point = facts, solved or {}, point
        super().__init__(set(symbols) - self.solved.keys())
        self._numbers = Field()
        self._coordinates = [declared(symbol) for symbol in self.symbols]
        self._chart: list[tuple[PolyElement, PolyElement]] = []
        self._polynomials: list[tuple[PolyElement, Signs]] = []
        self._products: list[tuple[PolyElement, Signs]] = []
        self._surds: list[tuple[Surd, Signs]] = []
        self._deduced: dict[PolyElement | Root, Signs | None] = {}
        self._divisors: dict[PolyElement, None] = {}  # that new polynomials are tried by
        self._values: dict[Root, Element] = {}
        for expr, signs in facts if self.symbols else ():
            if expr in self.symbols:
                i = self.symbols.index(expr)
                self._coordinates[i] = self._coordinates[i] or REAL
            with suppress(NotInField, ZeroDivisionError):
                self._assume(self.read(expr), signs)

    def _read(self, expr: Expr) -> Element:
        return self.read(self.solved[expr]) if expr in self.solved else super()._read(expr)

    def _assume(self, x: Element, signs: Signs) -> None:
        known = self.signs(x)
        self._deduced.clear()
        if known is not None and known <= signs:
            return
        if isinstance(x, Surd):
            self._surds.append((x, signs))
            a, b = self.signs(x.a), self.signs(x.b)
            if a is not None and b is not None and 0 not in b:
                self._assume(x.root.square, NONNEGATIVE)  # or x would not be real
            if not x.a and self._of_root(x.root) is not None and 0 not in signs:
                self._assume(x.b, signs)
        elif known is not None and x:
            constant, factors = self._factors(x)
            rest, signs = [], times(signs, _of_rational(constant))
            for factor, n in factors:
                own = _power(self._of_polynomial(factor) or REAL, n)
                if len(own) == 1 or (0 not in signs and len(own - ZERO) == 1):
                    signs = times(signs, own - ZERO)
                    if 0 in own:
                        self._polynomials.append((factor, REAL - ZERO))
                else:
                    rest.append(factor ** (2 - n % 2))
            if len(rest) > 1:
                self._products.append((reduce(lambda f, g: f * g, rest), signs))
            if rest:
                self._record(reduce(lambda f, g: f * g, rest), signs)
        self._deduced.clear()

    def _record(self, polynomial: PolyElement, signs: Signs) -> None:
        self._polynomials.append((polynomial, signs))
        if 1 in signs and -1 in signs:
            return
        if -1 in signs:
            polynomial, signs = -polynomial, times(signs, NEGATIVE)
        line = self._charted(polynomial)
        if not line.is_linear:
            return
        # The line becomes a coordinate, in place of one that is free or whose sign it implies.
        for i, x in enumerate(line.ring.gens):
            if slope := line.coeff(x):
                old = (x - (line - slope * x)) / slope
                others = [*self._coordinates[:i], signs, *self._coordinates[i + 1 :]]
                if _by_terms(old, others) <= (self._coordinates[i] or REAL):
                    self._chart.append((x, old))
                    self._coordinates = others
                    return

    def _charted(self, polynomial: PolyElement) -> PolyElement:
        for x, old in self._chart:
            if x != old and polynomial.degree(x) > 0:
                spend(10 * len(polynomial) * len(old) ** polynomial.degree(x))
                polynomial = polynomial.compose(x, old)
        return polynomial

    def is_real(self, x: Element) -> bool:
        """Whether `signs` is not None, at less cost."""
        if not self.symbols:
            return True
        if isinstance(x, Surd):
            return self._of_root(x.root) is not None and self.is_real(x.a) and self.is_real(x.b)
        if None not in self._coordinates:
            return True
        x = x.reduced()
        return all(map(self._has_real_terms, (x.above, *x.below)))

    def _has_real_terms(self, polynomial: PolyElement) -> bool:
        degrees = zip(polynomial.degrees(), self._coordinates, strict=True)
        return not any(degree > 0 and signs is None for degree, signs in degrees)

    def signs(self, x: Element) -> Signs | None:
        """The signs that x may take, or None if it is not known to be real."""
        if not x:
            return ZERO
        if not self.symbols:
            return Signs({super().sign(x) or 0})
        if not self.is_real(x):
            return None
        if isinstance(x, Surd):
            return self._of_surd(x)
        constant, factors = self._factors(x)
        # A divisor that may vanish may come from a conjugate, and x may well be 0 there.
        powers = (_power(self._of_polynomial(factor) or REAL, n) for factor, n in factors)
        result = times(_of_rational(constant), *powers)
        for fact, signs in self._products if len(result) > 1 else ():
            if fact in factored(x.above, [fact], 0)[1]:
                others = self.signs(RationalFunction(x.above // fact, x.below))
                result &= times(signs, others or REAL)
        return result or REAL

    def sign(self, x: Element) -> int | None:
        signs = self.signs(x)
        return min(signs) if signs is not None and len(signs) == 1 else None

    def orientation(self, x: Element) -> int | None:
        signs = self.signs(x)
        return min(signs - ZERO) if signs is not None and len(signs - ZERO) == 1 else None

    def _factors(self, x: RationalFunction) -> tuple[mpq, list[tuple[PolyElement, int]]]:
        x = x.reduced()
        self._divisors |= dict.fromkeys(factor for factor in x.below if len(factor) > 1)
        constant, above = factored(x.above, self._divisors, _MOST_SPLIT_TERMS)
        self._divisors |= dict.fromkeys(f for f in above if 1 < len(f) <= _MOST_SPLIT_TERMS)
        return constant, [*above.items(), *((factor, -n) for factor, n in x.below.items())]

    def _of_polynomial(self, polynomial: PolyElement) -> Signs | None:
        if polynomial not in self._deduced:
            self._deduced[polynomial] = self._deduce(polynomial)
        return self._deduced[polynomial]

    def _deduce(self, polynomial: PolyElement) -> Signs:
        charted = self._charted(polynomial)
        result = _by_terms(charted, self._coordinates)
        for fact, signs in self._polynomials if len(result) > 1 else ():
            # The polynomial is a monomial times the fact, plus a rest in which a term has gone.
            fact = self._charted(fact)
            spend(len(charted) * len(fact) * 10)
            for term, divisor in itertools.islice(itertools.product(charted.items(), fact), 64):
                if multiple := charted.ring(dict([term])).quo_term((divisor, fact[divisor])):
                    share = times(signs, _by_terms(multiple, self._coordinates))
                    result &= plus(share, _by_terms(charted - multiple * fact, self._coordinates))
        return result or REAL

    def _of_root(self, root: Root) -> Signs | None:
        if root not in self._deduced:
            signs = self.signs(root.square)
            self._deduced[root] = signs if signs is not None and signs <= NONNEGATIVE else None
        return self._deduced[root]

    def _of_surd(self, x: Surd) -> Signs:
        if self.is_constant(x):
            return Signs({self._numbers.sign(self.number(x)) or 0})
        a = self.signs(x.a) or REAL
        b = times(self.signs(x.b) or REAL, self._of_root(x.root) or REAL)
        result = plus(a, b)
        for fact, signs in self._surds if len(result) > 1 else ():
            if fact.root is x.root:
                multiple = x.b / fact.b
                rest = self.signs(x.a - multiple * fact.a)
                result &= plus(times(signs, self.signs(multiple) or REAL), rest or REAL)
        if len(result) > 1 and x.a and (len(a) < 3 or len(b) < 3):
            larger = {1: a, -1: b, 0: (a & b) | ZERO}  # the larger term gives its sign
            with suppress(TooHard), budget(_STEPS_FOR_A_NORM):
                result &= Signs().union(*(larger[i] for i in self.signs(x.norm()) or REAL))
        return result or REAL

    def is_constant(self, x: Element) -> bool:
        if isinstance(x, Surd):
            return all(map(self.is_constant, (x.root.square, x.a, x.b)))
        return not self.symbols or x.as_rational() is not None

    def number(self, x: Element) -> Element:
        """The value of a real x at `point`, in a tower of numbers."""
        if not self.symbols:
            return x
        if isinstance(x, Surd):
            if x.root not in self._values:
                self._values[x.root] = self._numbers.sqrt(self.number(x.root.square))
            return self.number(x.a) + self.number(x.b) * self._values[x.root]
        if (value := x.as_rational()) is not None:
            return value
        if (point := self._point()) is None:
            raise NotInField("no point of the region is known")
        return x.at([self._numbers.read(point.get(symbol, S.One)) for symbol in self.symbols])


def _by_terms(polynomial: PolyElement, coordinates: list[Signs | None]) -> Signs:
    """The signs of a polynomial, as far as they are those of its terms."""
    spend(4 * len(polynomial))
    total = ZERO
    for powers, coefficient in polynomial.items():
        factors = (_power(s or REAL, n) for s, n in zip(coordinates, powers, strict=True) if n)
        if (total := plus(total, times(_of_rational(coefficient), *factors))) == REAL:
            break
    return total
