"""The Padé approximant of a Stieltjes series: its Hankel system, coefficients and poles.

The Hankel system defines the approximant. Its digits come from the Gauss rule of the series, whose
nodes are the reciprocals of the poles.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

from gmpy2 import mpq
from sympy import Add, Determinant, Expr, ImmutableMatrix, Rel, S, factorial

from nigwh_sym._display import Displayed
from nigwh_sym._limits import MAX_TERMS
from nigwh_sym.algebra.node import Encloser, View
from nigwh_sym.approximants.sums import InRates, WholeSums, ZeroOfQ
from nigwh_sym.laws.distribution import Distribution
from nigwh_sym.laws.moments import Cumulant, Indexed, Moment
from nigwh_sym.numeric.ball import Ball, Imprecise, unit
from nigwh_sym.numeric.gauss import gauss_rule, recurrence
from nigwh_sym.numeric.precision import accurate, afford, per_precision, precision, working
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.points import read_complex
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.reading.scalars import Given, read_count

_MAX_UNFOLDED_TERMS = 3


def read_terms(n: Given) -> int:
    return read_count(n, "n", least=1, most=MAX_TERMS)


@dataclass(frozen=True, repr=False)
class HankelSystem(Displayed):
    """`matrix` times `unknowns`, which are (b_n, …, b₁), equals `rhs`."""

    matrix: ImmutableMatrix
    unknowns: ImmutableMatrix
    rhs: ImmutableMatrix

    def __repr__(self) -> str:
        return f"<HankelSystem {self.rhs.rows}×{self.rhs.rows}>"


class Approximated(Distribution):
    """What an approximant asks of its law, besides the series."""

    def approximant_label(self, letter: str, n: int) -> tuple[str, str]:
        """The approximating variable, in text and in LaTeX."""
        raise NotImplementedError

    def slope_coefficient(self, k: int) -> Expr:
        """The coefficient of zᵏ in the cgf's derivative."""
        raise NotImplementedError

    def gamma_terms(self, n: int) -> int:
        """How many terms a gamma convolution has if n are asked for. It raises if there is none."""
        raise NotImplementedError

    def spread(self) -> float:
        """log₂ of the ratio by which an isolated first rate may lie below the others."""
        raise NotImplementedError


class Approximant(Distribution):
    """A law whose series is the Padé approximant P/Q of the series c₀, c₁, … of another law."""

    rate_stem: str
    residue_stem: str
    residue_power: int  # a term of P/Q is residue·rate^power/(rate − z)

    @property
    def law(self) -> Approximated:
        """The law that is approximated."""
        return self.args[0]

    @property
    def n(self) -> int:
        """The number of terms, and the degree of Q."""
        return int(self.args[1].p)

    @property
    def matched_order(self) -> int:
        """The order up to which moments and cumulants are those of the law."""
        raise NotImplementedError

    @property
    def rates(self) -> tuple[Expr, ...]:
        """The zeros of Q, which are positive, in ascending order."""
        return tuple(Rate(self, i) for i in range(1, self.n + 1))

    @property
    def hankel(self) -> HankelSystem:
        """The exact linear system for the coefficients of Q = 1 + b₁z + … + b_n·zⁿ."""
        n = self.n
        c = [self.coefficient(k + self.offset) for k in range(2 * n)]
        return HankelSystem(
            ImmutableMatrix([c[i : i + n] for i in range(n)]),
            ImmutableMatrix(self.below[:0:-1]),
            ImmutableMatrix([-x for x in c[n:]]),
        )

    @pointwise
    def pade(self, z: Given) -> Expr:
        """P(z)/Q(z): of the mgf for a mixture, of the cgf's derivative for a gamma convolution."""
        z = read_complex(z)[0]
        return guarded(polynomial(self.above, z) / polynomial(self.below, z))

    @pointwise
    def numerator(self, z: Given) -> Expr:
        """P(z)."""
        return guarded(polynomial(self.above, read_complex(z)[0]))

    @pointwise
    def denominator(self, z: Given) -> Expr:
        """Q(z)."""
        return guarded(polynomial(self.below, read_complex(z)[0]))

    @property
    def offset(self) -> int:
        """0 for the [n−1/n] approximant, and 1 for the [n/n] one."""
        return 0

    def coefficient(self, k: int) -> Expr:
        """c_k, of the law."""
        raise NotImplementedError

    def own_coefficient(self, k: int) -> Expr:
        """The same coefficient of P/Q."""
        raise NotImplementedError

    def in_rates(self, expr: Expr) -> Expr | None:
        """A moment or a cumulant, of this law or of the one it matches, a step nearer the rates."""
        if not isinstance(expr, Indexed) or isinstance(expr, OfApproximant):
            return None
        k = expr.index
        if expr.law != self and (expr.law != self.law or k > self.matched_order):
            return None
        if isinstance(expr, Moment):
            return self.moment_definition(k)
        return self.cumulant_definition(k) / (1 if isinstance(expr, Cumulant) else factorial(k - 1))

    def views(self) -> Sequence[View]:
        return WholeSums(self), InRates(self)

    def coefficient_balls(self, count: int) -> Sequence[Ball]:
        raise NotImplementedError

    def residue_ball(self, node: Ball, weight: Ball) -> Ball:
        raise NotImplementedError

    def residue_definition(self, rate: Expr) -> Expr:
        """−P/Q′ at the rate."""
        slope = [j * b for j, b in enumerate(self.below)][1:]
        return -polynomial(self.above, rate) / polynomial(slope, rate)

    def residue_equivalent(self, index: int) -> Expr | None:
        return self.residue_definition(self.exact_radius) if self.n == 1 else None

    @property
    def above(self) -> list[Expr]:
        higher = (NumeratorCoefficient(self, k) for k in range(1, self.n + self.offset))
        return [self.coefficient(0), *higher]

    @property
    def below(self) -> list[Expr]:
        return [S.One, *(DenominatorCoefficient(self, j) for j in range(1, self.n + 1))]

    @property
    def residues(self) -> tuple[Expr, ...]:
        return tuple(Residue(self, i) for i in range(1, self.n + 1))

    def _continued(self, k: int) -> Expr:
        """The k-th coefficient of P/Q past the degree of P, from Q·(P/Q) = P."""
        return -Add(*(b * self.own_coefficient(k - j) for j, b in enumerate(self.below) if j))

    @property
    def exact_radius(self) -> Expr:
        return Rate(self, 1)

    def divisors(self) -> tuple[Rel, ...]:
        return self.law.divisors()

    def terms(self) -> Sequence[tuple[Ball, Ball]]:
        """Each rate with its residue, as balls."""
        return _terms(self)

    def power_sums(self, count: int) -> list[Ball]:
        """Σ residue/rateᵏ for k = 1, …, count."""

        def compute() -> list[Ball]:
            sums, terms = [], self.terms()
            nodes, powers = [1 / rate for rate, _ in terms], [residue for _, residue in terms]
            for _ in range(count):
                powers = [power * node for power, node in zip(powers, nodes, strict=True)]
                sums.append(sum(powers[1:], powers[0]))
            return sums

        afford(f"order {count}", products=count * self.n, bits=precision())
        return accurate(compute, guard=24)

    def series_balls(self) -> Sequence[Ball]:
        return self.coefficient_balls(2 * self.n + self.offset)[self.offset :][: 2 * self.n]


def polynomial(coefficients: Sequence[Expr], z: Expr) -> Expr:
    return Add(*(c * z**k for k, c in enumerate(coefficients)))


@per_precision(16)
def _terms(approximant: Approximant) -> list[tuple[Ball, Ball]]:
    rule = gauss_rule(approximant.series_balls, approximant.n, approximant.law.spread())
    return [(1 / x, approximant.residue_ball(x, w)) for x, w in zip(*rule, strict=True)]


@per_precision(8)
def _certain_rates(approximant: Approximant) -> list[Ball]:
    """Q changes sign across each of n balls that lie apart, so each holds one of its n zeros."""
    rates = [Ball(+x.mid, 4 * x.rad + x.size * unit(precision())) for x, _ in approximant.terms()]
    ends = [end for x in rates for end in (mpq(x.mid) - mpq(x.rad), mpq(x.mid) + mpq(x.rad))]

    def values() -> list[Ball]:
        b = _denominator(approximant)[::-1]
        return [reduce(lambda y, b_j: y * x + b_j, b) for x in map(Ball.of, ends)]

    guard = precision() + 4 * approximant.n + 64
    with working(8):
        signs = [value.sign() for value in accurate(values, guard)]
    if ends != sorted(set(ends)) or signs[::2] != [-x for x in signs[1::2]]:
        raise Imprecise("the rates are not certain")
    return rates


def _denominator(approximant: Approximant) -> list[Ball]:
    """b₀, …, b_n with rigorous bounds. That they exist shows that the Hankel matrix is regular.

    Sums of them cancel by a few bits per term, so callers come back for more. Rounding the
    precision up lets one run serve them all.
    """
    step = 6 * approximant.n
    with working(step * -(-precision() // step)):
        return _from_the_recurrence(approximant)


@per_precision(8)
def _from_the_recurrence(approximant: Approximant) -> list[Ball]:
    n, zero = approximant.n, Ball.of(0)

    def compute() -> list[Ball]:
        afford(f"n = {n}", products=4 * n * n, bits=precision())
        q, before = [Ball.of(1)], list[Ball]()
        for a_k, b_k in zip(*recurrence(approximant.series_balls()), strict=True):
            shifted = zip([*q, zero], [zero, *q], [zero, zero, *before], strict=True)
            q, before = [x - a_k * y - b_k * z for x, y, z in shifted], q
        return q

    return accurate(compute, guard=int(n * (17 + 2 * approximant.law.spread())) + 32)


@per_precision(8)
def _numerator(approximant: Approximant) -> list[Ball]:
    """a₀, a₁, … with rigorous bounds. Their terms cancel by several bits per order."""
    count = approximant.n + approximant.offset

    def compute() -> list[Ball]:
        b, c = _denominator(approximant), approximant.coefficient_balls(count)
        return [sum((b[j] * c[k - j] for j in range(1, k + 1)), c[k]) for k in range(count)]

    return accurate(compute, guard=3 * count + 32)


class OfApproximant(Indexed):
    """A part of an approximant. Its name takes a hat where the law's names do."""

    is_real = True

    def names(self) -> tuple[str, str]:
        return self.law.law.indexed_names(self._stem, self.index)


class DenominatorCoefficient(OfApproximant):
    """b_j, by Cramer's rule."""

    _stem = "b"
    is_rigorous = True

    @property
    def definition(self) -> Expr:
        system = self.law.hankel
        replaced = system.matrix.as_mutable()
        replaced[:, self.law.n - self.index] = system.rhs
        return Determinant(replaced.as_immutable()) / Determinant(system.matrix)

    def closed_form(self) -> Expr | None:
        if self.law.n > _MAX_UNFOLDED_TERMS:
            return None
        return self.definition.replace(Determinant, lambda m: m.det(method="laplace"))

    def equivalent(self) -> Expr | None:
        return self.definition if self.law.n <= 2 else None

    def enclose(self, at: Encloser) -> Ball:
        return _denominator(self.law)[self.index]


class NumeratorCoefficient(OfApproximant):
    """a_k = c_k + b₁·c_(k−1) + … + b_k·c₀."""

    _stem = "a"
    is_rigorous = True

    @property
    def definition(self) -> Expr:
        k = self.index
        return Add(
            *(b * self.law.coefficient(k - j) for j, b in enumerate(self.law.below[: k + 1]))
        )

    def closed_form(self) -> Expr | None:
        return self.definition if self.law.n <= _MAX_UNFOLDED_TERMS else None

    def enclose(self, at: Encloser) -> Ball:
        return _numerator(self.law)[self.index]


class Rate(OfApproximant):
    """The `index`-th zero of `polynomial(z)`, counted upwards from 1."""

    is_positive = True

    @property
    def _stem(self) -> str:
        return str(self.law.rate_stem)

    def views(self) -> Sequence[View]:
        return *self.law.views(), ZeroOfQ(self.law, self)

    def polynomial(self, z: Given) -> Expr:
        return self.law.denominator(z)

    @property
    def definition(self) -> Expr | None:
        return -1 / self.law.below[1] if self.law.n == 1 else None

    def enclose(self, at: Encloser) -> Ball:
        return self.law.terms()[self.index - 1][0]

    def enclose_rigorously(self, at: Encloser) -> Ball:
        return _certain_rates(self.law)[self.index - 1]


class Residue(OfApproximant):
    """The weight or the shape that belongs to a rate."""

    is_positive = True

    @property
    def _stem(self) -> str:
        return str(self.law.residue_stem)

    @property
    def definition(self) -> Expr:
        return self.law.residue_definition(Rate(self.law, self.index))

    def closed_form(self) -> Expr | None:
        return self.definition if self.law.n == 1 else None

    def equivalent(self) -> Expr | None:
        return self.law.residue_equivalent(self.index)

    def enclose(self, at: Encloser) -> Ball:
        return self.law.terms()[self.index - 1][1]

    def enclose_rigorously(self, at: Encloser) -> Ball:
        return at(self.definition)
