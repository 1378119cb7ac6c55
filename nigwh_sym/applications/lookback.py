"""Lookback options on a stock whose price is spot·e^(X_t), monitored continuously.

All four rest on how far the extremum of the price goes past a level at the distance x ≥ 0:

    E[(a·(spot·e^(aS_T) − level))⁺] = level·(1/2πi)²·∬ e^(qT − zx)·φ⁺(z) dz dq/(z·(z − a)·q)

where z runs right of 0 and of a. At x = 0 it is a·spot·(E[e^(aS_T)] − 1).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import sympy
from sympy import Dummy, Expr, Integer, S

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.printing import brief
from nigwh_sym.applications.dated import GAMMA, DatedValue, derivative
from nigwh_sym.applications.european import check_finite_mean
from nigwh_sym.errors import InputError
from nigwh_sym.horizon.extrema import RunningExtremum, running_extremum
from nigwh_sym.horizon.transforms import Line, Part, Transform, beyond, constant, poles, single
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.quantities.points import read_real
from nigwh_sym.reading.parameters import read_positive
from nigwh_sym.reading.scalars import Given, read_parameter
from nigwh_sym.theory.process import NIG, read_process, read_time

ABSENT = sympy.Tuple()  # in the place of a floating strike, or of the extremum of a fresh start


class LookbackValue(DatedValue):
    """The terms are the strike and the extremum so far. Each may be `ABSENT`."""

    def __new__(
        cls,
        law: RunningExtremum,
        spot: Given,
        order: int,
        rate: Given,
        payoff: int,
        strike: Given,
        extremum: Given,
    ) -> Expr:
        spot, rate = _read_price(spot, "spot"), read_parameter(rate, "rate", limited=False)
        terms = _read_price(strike, "strike"), _read_price(extremum, "extremum")
        node = super().__new__(cls, law, spot, Integer(order), rate, Integer(payoff), *terms)
        node._check_extremum()
        if law.time == 0:
            return node._at_maturity()
        if node.is_unbounded:
            check_finite_mean(law.process, node.title.replace("_", " "))
        return node._gamma_at_the_level() if order == GAMMA and node._is_at_the_level() else node

    @property
    def _is_floating(self) -> bool:
        return self.args[5] == ABSENT

    @property
    def is_unbounded(self) -> bool:
        return self.is_call or self._is_floating

    @property
    def _reached(self) -> Expr:
        return self.spot if self.args[6] == ABSENT else self.args[6]

    @property
    def title(self) -> str:
        strike = "floating" if self._is_floating else "fixed"
        return f"{strike}_lookback_{'call' if self.is_call else 'put'}"

    @property
    def gaps(self) -> tuple[Expr, Expr]:
        """How far the extremum is ahead of the spot, and the strike ahead of the extremum."""
        a, reached = self.law.side, self._reached
        return a * (reached - self.spot), S.Zero if self._is_floating else a * (
            self.args[5] - reached
        )

    def _check_extremum(self) -> None:
        lead = self.gaps[0]
        if lead.is_number and sign(lead) < 0:
            which, bound = ("highest", "least") if self.law.side > 0 else ("lowest", "most")
            raise InputError(
                f"extremum = {brief(self._reached)} is the {which} price so far, so it must be at "
                f"{bound} the spot, {brief(self.spot)}.",
                argument="extremum",
            )

    def _is_at_the_level(self) -> bool:
        """Whether the spot is on a level that stays when the spot moves back."""
        if not all(gap.is_number for gap in self.gaps):
            return False
        lead, to_strike = map(sign, self.gaps)
        if self.args[6] == ABSENT:
            return not self._is_floating and to_strike == 0
        return lead == 0 and to_strike <= 0

    def _gamma_at_the_level(self) -> Expr:
        """The density of the supremum is infinite at 0."""
        if self.args[6] == ABSENT:
            raise InputError(
                "A fresh lookback has no gamma at the strike: it is 0 on one side, and grows "
                "without bound on the other.",
                argument="spot",
            )
        return S.Infinity

    def _at_maturity(self) -> Expr:
        spot, a = Dummy(real=True), self.law.side
        reached = spot if self.args[6] == ABSENT else self.args[6]
        gain = a * (reached - (spot if self._is_floating else self.args[5]))
        value = gain if self._is_floating else sympy.Piecewise((gain, gain > 0), (0, True))
        return derivative(value, spot, self.order, self.spot)

    def slope(self, argument: int) -> Expr | None:
        """Of strike and extremum, one alone moves the value by the chance that it counts."""
        if self.order or argument < 5 or ABSENT not in self.args[5:]:
            return super().slope(argument)
        level, a = self.args[argument], self.law.side
        x = a * sympy.log(level / self.spot)
        chance = self.law.cdf(x) if self._is_floating else -self.law.sf(x)
        return a * sympy.exp(-self.args[3] * self.law.time) * chance

    def parts(self, signs: Sequence[bool]) -> list[Part]:
        (is_ahead, is_out_of_money), a = signs, self.law.side
        strike, spot = self.args[5], self.spot
        level = strike if is_out_of_money else self._reached
        if is_ahead or is_out_of_money:
            excess = single(level, Transform(Line.RIGHT, poles(0, a)), self.distance(level, spot))
            parts = [beyond(excess, a), constant(a * level)]
        else:
            parts = [single(a * spot, Transform(a))]
        # So far the parts are a times the mean of the extremum, if that starts from the level.
        if self._is_floating:
            return [*parts, single(-a * spot, Transform(a, is_free=True))]
        return parts[:-1] if is_out_of_money else [*parts, constant(-a * strike)]


def _read_price(value: Given, name: str) -> Expr:
    if value is ABSENT or (isinstance(value, sympy.Tuple) and not value):
        return ABSENT
    price, side = read_real(value, name)
    if side in (0, -1) or price is S.Infinity:
        raise InputError(
            f"{name} = {brief(price)} is out of range. Give a finite {name} > 0.", argument=name
        )
    return price


@dataclass(frozen=True, init=False, repr=False)
class LookbackOption(Displayed):
    """What a call and a put share."""

    process: NIG
    rate: Expr
    maturity: Expr
    strike: Expr | None
    law: RunningExtremum

    _payoff: ClassVar[int]

    def __init__(
        self, X: NIG, *, rate: Given, maturity: Given, strike: Given | None = None
    ) -> None:
        vars(self).update(
            process=read_process(X),
            rate=read_parameter(rate, "rate"),
            maturity=read_time(maturity, "maturity", or_zero=True),
            strike=None if strike is None else read_positive(strike, "strike"),
        )
        side = -self._payoff if strike is None else self._payoff
        vars(self)["law"] = running_extremum(X, self.maturity, side)
        self.value(1)  # refuses a payoff that has no finite mean

    def __repr__(self) -> str:
        names = ("rate", "maturity", "strike")[: 2 + (self.strike is not None)]
        terms = ", ".join(f"{name}={brief(getattr(self, name), 40)}" for name in names)
        return f"{type(self).__name__}({self.process}, {terms})"

    @pointwise
    def value(self, spot: Given, extremum: Given | None = None) -> Expr:
        """The value now, given the extremum of the price so far. Without one, it starts afresh."""
        terms = (ABSENT if term is None else term for term in (self.strike, extremum))
        return LookbackValue(self.law, spot, 0, self.rate, self._payoff, *terms)


class LookbackCall(LookbackOption):
    """Pays price − lowest at the maturity, or with a strike, (highest − strike)⁺.

    >>> from nigwh_sym import evaluate
    >>> X = NIG.from_alpha_beta(15, -5, "0.5").risk_neutral("5%", "2%")
    >>> evaluate(LookbackCall(X, rate="5%", maturity=1).value(100), 20)
    13.996855488034363971
    """

    _payoff = 1


class LookbackPut(LookbackOption):
    """Pays highest − price at the maturity, or with a strike, (strike − lowest)⁺."""

    _payoff = -1
