"""Perpetual American options on a stock whose price is spot·e^(X_t).

With Y the law of −I for a put (a = −1) or of S for a call (a = 1), at the rate of interest:

    boundary = strike·E[e^(aY)]        value = strike·E[(a·(e^(a(Y − k)) − 1))⁺]

where k = a·log(boundary/spot) is the distance to the boundary. For k ≤ 0 that is the payoff.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import sympy
from sympy import Expr, Piecewise, S, Symbol

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.node import Encloser, Node
from nigwh_sym.algebra.printing import brief
from nigwh_sym.approximants.pade import read_terms
from nigwh_sym.errors import Advice, InputError
from nigwh_sym.laws.distribution import Distribution
from nigwh_sym.laws.functions import Estimated
from nigwh_sym.laws.kernels import Kernel
from nigwh_sym.numeric import jets
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import log
from nigwh_sym.numeric.jets import Jet
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.evaluation import amount, sign
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.quantities.points import read_spot
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.reading.parameters import read_positive, sign_of
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.factor import Factor, Number
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import NIG, radicand
from nigwh_sym.theory.roots import Case
from nigwh_sym.theory.tails import bromwich
from nigwh_sym.theory.wiener_hopf import WienerHopf, extremum, roots_at


@dataclass(frozen=True)
class Waiting(Kernel):
    """The value per unit of strike at a distance k > 0: ∫ e^(−uk)/(u − a) M(du)."""

    a: int

    def of_rate(self, u: Number, decay: Number) -> Number:
        return decay / (u - self.a)

    def transform(self, z: Number, value: Number, source: Callable[[int], Number]) -> Number:
        return ((value - 1) / z - (source(self.a) - 1) * self.a) / (z - self.a)


class OptionValue(Estimated):
    """The value at a spot, under the law of the extremum or under an approximant of it."""

    _symbols = ("value", "V")

    def __new__(cls, law: Distribution, spot: Given, strike: Given) -> Expr:
        spot, strike = read_spot(spot), read_positive(strike, "strike", limited=False)
        node = super().__new__(cls, law, spot, strike)
        if spot == 0 or spot is S.Infinity:
            return node._exercised() if (spot == 0) == (node._a < 0) else S.Zero
        if isinstance(law, Extremum) and node._is_past_the_boundary():
            return guarded(node._exercised())
        return node

    @property
    def _extremum(self) -> Extremum:
        return self.law if isinstance(self.law, Extremum) else self.law.law

    @property
    def _a(self) -> int:
        return self._extremum.side

    @property
    def _boundary(self) -> Expr:
        return self.args[2] * self._extremum.mgf(self._a)

    def _exercised(self) -> Expr:
        """The value past the boundary. An approximant misses the payoff by its error in the mgf."""
        ratio = self.law.mgf(self._a) / self._extremum.mgf(self._a)
        return self._a * (self.point * ratio - self.args[2])

    def _is_past_the_boundary(self) -> bool:
        """Whether the spot is known to be at the boundary, or beyond it."""
        ahead = self._a * (self._boundary - self.point)
        return sign(ahead) <= 0 if self.is_number else ahead == 0

    @property
    def _distance(self) -> Expr:
        return self._a * sympy.log(self._boundary / self.point, evaluate=False)

    def _unless_exercised(self, waiting: Expr) -> Expr:
        if self.is_number:
            return self._exercised() if self._is_past_the_boundary() else waiting
        ahead = self._a * (self._boundary - self.point)
        return Piecewise((waiting, ahead > 0), (self._exercised(), True))

    @property
    def definition(self) -> Expr:
        """One integral of the factor, in every case. Its poles at 0 and a give the payoff."""
        if not isinstance(self.law, Extremum):
            return self.closed_form()
        law, a, k = self.law, self._a, self._distance
        waiting = bromwich(lambda z: Factor(law, z) / (z * (z - a)), k, law, left_of=min(0, a))
        return self._unless_exercised(self._exercised() + self.args[2] * waiting)

    def closed_form(self) -> Expr:
        waiting = self.law.kernel_definition(Waiting(self._a), self._distance)
        return self._unless_exercised(self.args[2] * waiting)

    def equivalent(self) -> Expr | None:
        """The value for the strike 1, scaled."""
        law, spot, strike = self.args
        return None if strike == 1 else strike * OptionValue(law, spot / strike, 1)

    def enclose(self, at: Encloser) -> Ball:
        if self.point == self._boundary:
            return at(self._exercised())
        k = self._a * log(at(self._boundary) / at(self.point).real)
        if k.sign() <= 0:
            return at(self._exercised())
        return at(self.args[2]) * self.law.kernel_ball(Waiting(self._a), k)

    def jet(self, along: Expansion) -> Jet:
        k = jets.log(along(self._boundary) / along(self.point).real) * self._a
        if k.value.sign() <= 0:
            return along(self._exercised())
        return along(self.args[2]) * self.law.kernel_jet(along, Waiting(self._a), k)

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        if self.law.has(symbol):
            return super()._eval_derivative(symbol)
        # The value is homogeneous of degree 1 in the spot and the strike.
        (_, spot, strike), slope = self.args, self._slope()
        return slope * spot.diff(symbol) + (self - spot * slope) / strike * strike.diff(symbol)

    def _slope(self) -> Expr:
        """(V + a·strike·P(Y > k))/spot, on both sides of the boundary."""
        k = self._a * sympy.log(self._boundary / self.point)
        return (self + self._a * self.args[2] * self.law.sf(k)) / self.point


@dataclass(frozen=True, init=False, repr=False)
class PerpetualOption(Displayed):
    """What a put and a call share."""

    factorization: WienerHopf
    strike: Expr

    _a: ClassVar[int]

    def __init__(
        self, X: NIG, *, rate: Given, strike: Given, case: Case | str | None = None
    ) -> None:
        rate = read_positive(rate, "rate", or_zero=True)
        object.__setattr__(self, "factorization", WienerHopf(X, rate, case))
        object.__setattr__(self, "strike", read_positive(strike, "strike"))
        self._check()

    def _check(self) -> None:
        raise NotImplementedError

    def __repr__(self) -> str:
        terms = f"rate={brief(self.rate, 40)}, strike={brief(self.strike, 40)}"
        return f"{type(self).__name__}({self.process}, {terms})"

    @property
    def process(self) -> NIG:
        return self.factorization.process

    @property
    def rate(self) -> Expr:
        return self.factorization.q

    @property
    def law(self) -> Extremum:
        """The extremum that prices the option: −I for a put, S for a call."""
        return extremum(self.factorization, self._a)

    @property
    def is_ever_exercised(self) -> bool:
        return True

    @property
    def boundary(self) -> Expr:
        """The price at which to exercise: strike·φ⁻(1) for a put, strike·φ⁺(1) for a call."""
        if not self.is_ever_exercised:
            return S.Infinity
        value = self.strike * self.law.mgf(self._a)
        # A rational multiple of one quantity is as safe for `N` as the quantity.
        return value if isinstance(value.as_coeff_Mul()[1], Node) else guarded(value)

    @pointwise
    def value(self, spot: Given, n: int | None = None) -> Expr:
        """The exact value, or with `n` the paper's V_n, from a mixture of n exponentials."""
        if not self.is_ever_exercised:
            if n is not None:
                read_terms(n)
            return guarded(read_spot(spot))
        law = self.law if n is None else self.law.exponential_mixture(n)
        return OptionValue(law, spot, self.strike)


class PerpetualPut(PerpetualOption):
    """The right to sell at `strike`, at any time, with payoffs discounted at `rate`.

    >>> from nigwh_sym import evaluate
    >>> X = NIG(theta=-1, sigma="1/4", kappa=1).risk_neutral("1/100")
    >>> put = PerpetualPut(X, rate="1/100", strike=100)
    >>> evaluate([put.boundary, put.value(50), put.value(50, n=3)], 8)
    [5.6647373, 87.205762, 87.212858]
    """

    _a = -1

    def _check(self) -> None:
        if self.rate == 0 and roots_at(self.factorization).drift_sign in (0, -1):
            raise InputError(
                f"At rate = 0 with θ + μ = {amount(self.process.cumulant(1))} ≤ 0 the price comes "
                "as close to 0 as one likes, so the put is never exercised and is worth its "
                "strike. A boundary takes rate > 0 or θ + μ > 0."
            )


class PerpetualCall(PerpetualOption):
    """The right to buy at `strike`, at any time, with payoffs discounted at `rate`.

    If ψ(1) = rate it is never exercised: the boundary is infinite, and it is worth the spot.
    """

    _a = 1

    def _dividend_sign(self) -> int | None:
        return sign_of(self.rate - unfold(self.process.laplace_exponent(1)))

    def _check(self) -> None:
        if sign_of(radicand(self.process, S.One)) == -1:
            raise InputError(
                f"The call is worth infinity: ρ = {amount(self.process.rho)} is less than 1, so "
                "the price has no finite mean. A finite value takes κ·(2θ + σ²) ≤ 1."
            )
        if self._dividend_sign() == -1:
            raise InputError(
                f"The call is worth infinity: the price grows at ψ(1) = "
                f"{amount(self.process.laplace_exponent(1))}, faster than rate = "
                f"{brief(self.rate)}.",
                advice=Advice("risk_neutral", "Use X.risk_neutral(rate, dividend) for the drift."),
            )

    @property
    def is_ever_exercised(self) -> bool:
        """False if ψ(1) = rate. If symbols leave that open, ψ(1) < rate is assumed."""
        return self._dividend_sign() != 0
