"""European options on a stock whose price is spot·e^(X_t).

With a = 1 for a call and −1 for a put, and k = log(strike/spot), the value is

    a·e^(−rate·T)·(spot·E[e^(X_T); aX_T > ak] − strike·P(aX_T > ak))
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import sympy
from sympy import Expr, Ge, Gt, Integer, S, Symbol, Tuple

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.node import Encloser, Hypotheses
from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError
from nigwh_sym.laws.functions import Estimated
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp, log
from nigwh_sym.numeric.jets import Jet
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.evaluation import amount, sign
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.quantities.points import read_spot
from nigwh_sym.quantities.quantity import guarded
from nigwh_sym.reading.parameters import read_positive, sign_of
from nigwh_sym.reading.scalars import Given, read_parameter
from nigwh_sym.theory.marginal import Marginal
from nigwh_sym.theory.process import NIG, radicand, read_process
from nigwh_sym.theory.tail_means import PartialMgf


class EuropeanValue(Estimated):
    """The value at a spot. Its arguments are the law of X_T, spot, strike, rate and a."""

    def __new__(cls, law: Marginal, spot: Given, strike: Given, rate: Given, a: int) -> Expr:
        spot, strike = read_spot(spot), read_positive(strike, "strike", limited=False)
        rate = read_parameter(rate, "rate", limited=False)
        if law.is_always_zero:
            return _payoff(a * (spot - strike))
        if a > 0:
            check_finite_mean(law.process)
        if spot == 0:
            return guarded(strike) * sympy.exp(guarded(-rate * law.t)) if a < 0 else S.Zero
        if spot is S.Infinity:
            return S.Zero if a < 0 else spot
        return super().__new__(cls, law, spot, strike, rate, Integer(a))

    @property
    def _a(self) -> int:
        return int(self.args[4])

    @property
    def _symbols(self) -> tuple[str, str]:
        return ("call", "C") if self._a > 0 else ("put", "P")

    def _greeks(self) -> tuple[Expr, Expr]:
        """The derivatives in the spot and in the strike."""
        law, spot, strike, rate, a = self.args
        k, discount = sympy.log(strike / spot), sympy.exp(-rate * law.t)
        chance = law.sf(k) if a > 0 else law.cdf(k)
        return a * discount * PartialMgf(law, k, a), -a * discount * chance

    @property
    def definition(self) -> Expr:
        in_spot, in_strike = self._greeks()
        return self.point * in_spot + self.args[2] * in_strike

    def equivalent(self) -> Expr:
        return self.definition

    def enclose(self, at: Encloser) -> Ball:
        spot, strike, rate, t = (at(x).real for x in (*self.args[1:4], self.law.t))
        point, a = self.law.saddle(log(strike / spot)), self._a
        return a * strike * exp(-rate * t) * (point.tail(a, self.law.unit_tilt()) - point.tail(a))

    def jet(self, along: Expansion) -> Jet:
        return along(self.definition)

    def hypotheses(self) -> Hypotheses:
        """A call takes a finite mean of the price."""
        terms = self.args[1:4]
        positive = [Gt(x, 0, evaluate=False) for x in terms[:2] if x.free_symbols]
        if self._a > 0 and (p := radicand(self.law.process, S.One)).free_symbols:
            positive.append(Ge(p, 0, evaluate=False))
        return Hypotheses(frozenset(Tuple(*terms).free_symbols), tuple(positive))

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        if self.law.has(symbol):
            return super()._eval_derivative(symbol)
        spot, strike, rate = (x.diff(symbol) for x in self.args[1:4])
        in_spot, in_strike = self._greeks()
        return in_spot * spot + in_strike * strike - self.law.t * self * rate


def _payoff(gain: Expr) -> Expr:
    if gain.free_symbols:
        return sympy.Max(gain, 0)
    return S.Zero if sign(gain) <= 0 else gain if gain.is_infinite else guarded(gain)


def check_finite_mean(X: NIG, option: str = "call") -> None:
    """Refuse a process under which an option that grows with the price has no finite value."""
    if sign_of(radicand(X, S.One)) == -1:
        raise InputError(
            f"The {option} is worth infinity: ρ = {amount(X.rho)} is less than 1, so the price has "
            "no finite mean. A finite value takes α − β ≥ 1, that is, κ·(2θ + σ²) ≤ 1.",
            argument="X",
        )


@dataclass(frozen=True, init=False, repr=False)
class EuropeanOption(Displayed):
    """What a call and a put share."""

    process: NIG
    rate: Expr
    strike: Expr
    maturity: Expr

    side: ClassVar[int]  # 1 for a call, and −1 for a put

    def __init__(self, X: NIG, *, rate: Given, strike: Given, maturity: Given) -> None:
        object.__setattr__(self, "process", read_process(X))
        object.__setattr__(self, "rate", read_parameter(rate, "rate"))
        object.__setattr__(self, "strike", read_positive(strike, "strike"))
        object.__setattr__(self, "maturity", read_positive(maturity, "maturity", or_zero=True))
        if self.side > 0 and self.maturity != 0:
            check_finite_mean(X)

    def __repr__(self) -> str:
        names = ("rate", "strike", "maturity")
        terms = ", ".join(f"{name}={brief(getattr(self, name), 40)}" for name in names)
        return f"{type(self).__name__}({self.process}, {terms})"

    @cached_property
    def law(self) -> Marginal:
        """The law of X at the maturity."""
        return self.process.at(self.maturity)

    @pointwise
    def value(self, spot: Given) -> Expr:
        """The mean of the payoff, discounted at `rate`. At maturity 0 it is the payoff."""
        if self.maturity == 0:
            return _payoff(self.side * (read_spot(spot) - self.strike))
        return EuropeanValue(self.law, spot, self.strike, self.rate, self.side)


class EuropeanCall(EuropeanOption):
    """The right to buy at `strike`, at `maturity`. It needs ρ ≥ 1.

    >>> from nigwh_sym import evaluate
    >>> X = NIG.from_alpha_beta(15, -5, "0.5").risk_neutral("5%", dividend="2%")
    >>> evaluate(EuropeanCall(X, rate="5%", strike=100, maturity=1).value(100), 20)
    9.0078271037453650388
    """

    side = 1


class EuropeanPut(EuropeanOption):
    """The right to sell at `strike`, at `maturity`. It has a value for every ρ."""

    side = -1
