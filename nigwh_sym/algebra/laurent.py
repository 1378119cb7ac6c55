"""Quotients of Laurent polynomials in i and in transcendental generators, over a tower.

SymPy's polynomial rings need their generators in advance and a domain of SymPy's own. Here
generators appear as an expression is read, and no gcd is ever taken: only zero is recognised.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from nigwh_sym.algebra.budget import TooHard, spend, weight
from nigwh_sym.algebra.surds import Element, height

# A monomial is one integer, so that monomials multiply by adding. Its two lowest bits hold the
# power of i, and each generator has one signed digit above them.
Polynomial = dict[int, Element]
Powers = Sequence[tuple[Polynomial, int]]
_DIGIT = 32
MAX_EXPONENT = 2**12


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


def _length(f: Polynomial, g: Polynomial) -> float:
    """How many steps a monomial costs. With hundreds of generators, it is a long integer."""
    return 1 + max(next(reversed(f), 0), next(reversed(g), 0), key=abs).bit_length() / 1024


def _sum(f: Polynomial, g: Polynomial) -> Polynomial:
    spend((len(f) / 8 + len(g)) * _length(f, g))
    total = dict(f)
    for key, coefficient in g.items():
        total[key] = total[key] + coefficient if key in total else coefficient
    return {key: coefficient for key, coefficient in total.items() if coefficient}


def _product(f: Polynomial, g: Polynomial) -> Polynomial:
    if (count := len(f) * len(g)) > 1:
        bits = sum(height(next(reversed(x.values()))) for x in (f, g))
        spend(count * (weight(bits) + _length(f, g) - 1))
    total: Polynomial = {}
    for left, a in f.items():
        for right, b in g.items():
            key, term = left + right, a * b
            if key & 2:  # i² = −1
                key, term = key - 2, -term
            total[key] = total[key] + term if key in total else term
    return {key: coefficient for key, coefficient in total.items() if coefficient}


def _times(f: Polynomial, powers: Powers) -> Polynomial:
    for factor, power in powers:
        for _ in range(power):
            f = _product(f, factor)
    return f


def _aligned(first: Powers, second: Powers) -> list[tuple[Polynomial, int, int]]:
    """Each factor of either product, with its power in the first and in the second."""
    rows = [(factor, power, 0) for factor, power in first]
    for factor, power in second:
        same = (i for i, row in enumerate(rows) if row[0] is factor or row[0] == factor)
        if (i := next(same, None)) is None:
            rows.append((factor, 0, power))
        else:
            rows[i] = (*rows[i][:2], power)
    return rows


def conjugated(f: Polynomial) -> Polynomial:
    """f with i replaced by −i."""
    return {key: -coefficient if key & 1 else coefficient for key, coefficient in f.items()}


class Ratio:
    """`above`, over the product of the powers in `divisors`. `degree` bounds every exponent."""

    __slots__ = ("above", "degree", "divisors")

    def __init__(self, above: Polynomial, divisors: Powers = (), degree: int = 1) -> None:
        if degree >= 1 << (_DIGIT - 2):
            raise TooHard("a power is too high")
        self.above, self.divisors, self.degree = above, divisors if above else (), degree

    @property
    def below(self) -> Polynomial | None:
        """The denominator multiplied out, or None if it is 1."""
        if not self.divisors:
            return None
        (first, power), *others = self.divisors
        return _times(first, [(first, power - 1), *others])

    def generators(self) -> set[int]:
        polynomials = (self.above, *(factor for factor, _ in self.divisors))
        spend(sum(key.bit_length() for f in polynomials for key in f) / 64)
        return {generator for f in polynomials for key in f for generator, _ in exponents(key)}

    def __bool__(self) -> bool:
        return bool(self.above)

    def __add__(self, other: Ratio) -> Ratio:
        rows = _aligned(self.divisors, other.divisors)
        if all(m == n for _, m, n in rows):
            degree = max(self.degree, other.degree)
            return Ratio(_sum(self.above, other.above), self.divisors, degree)
        first = _times(self.above, [(f, n - m) for f, m, n in rows])
        second = _times(other.above, [(f, m - n) for f, m, n in rows])
        divisors = [(f, max(m, n)) for f, m, n in rows]
        return Ratio(_sum(first, second), divisors, self.degree + other.degree)

    def __neg__(self) -> Ratio:
        return Ratio({key: -c for key, c in self.above.items()}, self.divisors, self.degree)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        divisors = [(f, m + n) for f, m, n in _aligned(self.divisors, other.divisors)]
        return Ratio(_product(self.above, other.above), divisors, self.degree + other.degree)

    def scaled(self, x: Element) -> Ratio:
        return self * Ratio({0: x} if x else {}, (), 0)

    def inverse(self, one: Element) -> Ratio:
        if not self.above:
            raise ZeroDivisionError
        above, below = self.below or {0: one}, self.above
        if len({key >> 2 for key in below}) > 1:
            return Ratio(above, [(below, 1)], self.degree)
        # One monomial, with a real or complex coefficient: its inverse is one too.
        if any(key & 1 for key in below):
            above, below = (_product(f, conjugated(below)) for f in (above, below))
        if not below:  # among complex symbols, x + i·y can have the conjugate 0
            raise ZeroDivisionError
        ((key, coefficient),) = below.items()
        return Ratio(_product(above, {-key: 1 / coefficient}), (), 4 * self.degree)

    def __pow__(self, exponent: int) -> Ratio:
        """A positive power."""
        if exponent > MAX_EXPONENT:
            raise TooHard("a power is too high")
        result = self
        for bit in bin(exponent)[3:]:
            result = result * result * self if bit == "1" else result * result
        return result


def combination(terms: Sequence[tuple[Element, Ratio]]) -> Ratio:
    """Σ coefficient·form, in one pass where no form has a denominator."""
    total: Polynomial = {}
    degree, quotients = 0, []
    for coefficient, form in terms:
        if form.divisors:
            quotients.append(form.scaled(coefficient))
            continue
        spend(len(form.above))
        degree = max(degree, form.degree)
        for key, x in form.above.items():
            total[key] = total[key] + x * coefficient if key in total else x * coefficient
    return sum(quotients, Ratio({key: x for key, x in total.items() if x}, (), degree))
