"""Quotients of Laurent polynomials in i and in transcendental generators, over a tower.

SymPy's polynomial rings need their generators in advance and a domain of SymPy's own. Here
generators appear as an expression is read, and no gcd is ever taken: only zero is recognised.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from nigwh_sym.algebra.surds import Element

# A monomial is one integer, so that monomials multiply by adding. Its two lowest bits hold the
# power of i, and each generator has one signed digit above them.
Polynomial = dict[int, Element]
_DIGIT = 32
MAX_EXPONENT = 2**12


class TooHard(ArithmeticError):
    """The exact algebra has outgrown its budget."""


class Budget:
    """Counts products of coefficients, so that a hopeless expansion ends."""

    def __init__(self, products: int) -> None:
        self._left = products

    def spend(self, products: int) -> None:
        self._left -= products
        if self._left < 0:
            raise TooHard("the expansion is too large")


def monomial(generator: int) -> int:
    return 4 << (_DIGIT * generator)


def exponents(key: int) -> Iterator[tuple[int, int]]:
    """The generators in a monomial, with their powers."""
    key, generator, half = key >> 2, 0, 1 << (_DIGIT - 1)
    while key:
        power = (key + half) % (2 * half) - half
        if power:
            yield generator, power
        key, generator = (key - power) >> _DIGIT, generator + 1


def _sum(f: Polynomial, g: Polynomial) -> Polynomial:
    total = dict(f)
    for key, coefficient in g.items():
        total[key] = total[key] + coefficient if key in total else coefficient
    return {key: coefficient for key, coefficient in total.items() if coefficient}


def _product(f: Polynomial, g: Polynomial, budget: Budget) -> Polynomial:
    budget.spend(len(f) * len(g))
    total: Polynomial = {}
    for left, a in f.items():
        for right, b in g.items():
            key, term = left + right, a * b
            if key & 2:  # i² = −1
                key, term = key - 2, -term
            total[key] = total[key] + term if key in total else term
    return {key: coefficient for key, coefficient in total.items() if coefficient}


def conjugated(f: Polynomial) -> Polynomial:
    """f with i replaced by −i."""
    return {key: -coefficient if key & 1 else coefficient for key, coefficient in f.items()}


class Ratio:
    """above/below, where a missing `below` stands for 1. `degree` bounds every exponent."""

    __slots__ = ("above", "below", "budget", "degree")

    def __init__(
        self, above: Polynomial, below: Polynomial | None, budget: Budget, degree: int = 1
    ) -> None:
        if degree >= 1 << (_DIGIT - 2):
            raise TooHard("a power is too high")
        self.above, self.below, self.budget, self.degree = above, below, budget, degree

    def _times(self, f: Polynomial, g: Polynomial | None) -> Polynomial:
        return f if g is None else _product(f, g, self.budget)

    def _common_below(self, other: Ratio) -> Polynomial | None:
        return other.below if self.below is None else self._times(self.below, other.below)

    def __bool__(self) -> bool:
        return bool(self.above)

    def __add__(self, other: Ratio) -> Ratio:
        if self.below == other.below:
            self.budget.spend(len(other.above))
            degree = max(self.degree, other.degree)
            return Ratio(_sum(self.above, other.above), self.below, self.budget, degree)
        above = _sum(self._times(self.above, other.below), self._times(other.above, self.below))
        return Ratio(above, self._common_below(other), self.budget, self.degree + other.degree)

    def __neg__(self) -> Ratio:
        return Ratio({k: -c for k, c in self.above.items()}, self.below, self.budget, self.degree)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        above = self._times(self.above, other.above)
        return Ratio(above, self._common_below(other), self.budget, self.degree + other.degree)

    def inverse(self, one: Element) -> Ratio:
        if not self.above:
            raise ZeroDivisionError
        above, below = self.below or {0: one}, self.above
        if len({key >> 2 for key in below}) > 1:
            return Ratio(above, below, self.budget, self.degree)
        # One monomial, with a real or complex coefficient: its inverse is one too.
        if any(key & 1 for key in below):
            above, below = (self._times(f, conjugated(below)) for f in (above, below))
        ((key, coefficient),) = below.items()
        return Ratio(
            self._times(above, {-key: 1 / coefficient}), None, self.budget, 4 * self.degree
        )

    def __pow__(self, exponent: int) -> Ratio:
        """A positive power."""
        if exponent > MAX_EXPONENT:
            raise TooHard("a power is too high")
        result = self
        for bit in bin(exponent)[3:]:
            result = result * result * self if bit == "1" else result * result
        return result


def combination(terms: Sequence[tuple[Element, Ratio]], budget: Budget) -> Ratio:
    """Σ coefficient·form, in one pass where no form has a denominator."""
    total: Polynomial = {}
    degree, quotients = 0, []
    for coefficient, form in terms:
        if form.below is not None:
            quotients.append(Ratio({0: coefficient}, None, budget, 0) * form)
            continue
        budget.spend(len(form.above))
        degree = max(degree, form.degree)
        for key, x in form.above.items():
            total[key] = total[key] + x * coefficient if key in total else x * coefficient
    return sum(quotients, Ratio({key: x for key, x in total.items() if x}, None, budget, degree))
