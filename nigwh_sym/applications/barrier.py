"""Barrier options on a stock whose price is spot·e^(X_t), monitored continuously.

With the barrier at the distance x and the strike at k = x − d, let g = spot·e^(aY_T) − strike.
Four expectations of g make up all eight options:

    on Y_T > k or Y_T < k        a line of z right or left of 0, against e^(Tψ(z))
    on S_T > x or S_T ≤ x        the same two lines, against φ⁺(z)
    on S_T > x and Y_T < k       lines of z and y on either side of 0, against φ⁺(z)·φ⁻(y)/(z − y)

A put is bounded, so the residues at a cancel among them. They are left out, and any ρ will do.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import sympy
from sympy import Dummy, Expr, Integer, Piecewise, S

from nigwh_sym._display import Displayed
from nigwh_sym.algebra.printing import brief
from nigwh_sym.applications.dated import DatedValue, derivative
from nigwh_sym.applications.european import EuropeanValue, check_finite_mean
from nigwh_sym.errors import InputError
from nigwh_sym.horizon.extrema import RunningExtremum, running_extremum
from nigwh_sym.horizon.transforms import Line, Part, Signed, Transform, beyond, poles
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.points import read_spot
from nigwh_sym.reading.parameters import read_positive
from nigwh_sym.reading.scalars import Given, read_parameter
from nigwh_sym.theory.process import NIG, read_process, read_time

KINDS = ("down-and-out", "down-and-in", "up-and-out", "up-and-in")


class BarrierValue(DatedValue):
    """The terms are the strike, the barrier, and 1 for a knock-in or 0 for a knock-out."""

    def __new__(
        cls,
        law: RunningExtremum,
        spot: Given,
        order: int,
        rate: Given,
        payoff: int,
        strike: Given,
        barrier: Given,
        is_in: int,
    ) -> Expr:
        spot, rate = read_spot(spot), read_parameter(rate, "rate", limited=False)
        strike = read_positive(strike, "strike", limited=False)
        barrier = read_positive(barrier, "barrier", limited=False)
        terms = Integer(payoff), strike, barrier, Integer(is_in)
        node = super().__new__(cls, law, spot, Integer(order), rate, *terms)
        if law.time == 0:
            return node._at_maturity()
        if node.is_unbounded:
            check_finite_mean(law.process, f"{node._kind} call")
        if spot == 0 or spot is S.Infinity:
            return node._at_an_end()
        return S.Zero if node._is_closed(node.gaps[0]) else node

    @property
    def _is_in(self) -> bool:
        return bool(self.args[7])

    @property
    def _pays_beyond(self) -> bool:
        """Whether the payoff lies on the barrier's side of the strike."""
        return self.is_call == (self.law.side > 0)

    @property
    def _kind(self) -> str:
        return KINDS[2 * (self.law.side > 0) + self._is_in]

    @property
    def title(self) -> str:
        return f"{self._kind.replace('-', '_')}_{'call' if self.is_call else 'put'}"

    @property
    def is_unbounded(self) -> bool:
        return self.is_call and self._kind != "up-and-out"

    def equivalent(self) -> Expr | None:
        """A knock-in and a knock-out make up the European option."""
        law, spot, order, rate, payoff, strike, barrier, is_in = self.args
        if self.never_pays:
            return S.Zero
        if not is_in or not law.time.is_positive:
            return None
        price = Dummy(positive=True)
        european = EuropeanValue(law.process.at(law.time), price, strike, rate, payoff)
        knock_out = BarrierValue(law, spot, order, rate, payoff, strike, barrier, 0)
        return derivative(european, price, order, spot) - knock_out

    @property
    def gaps(self) -> tuple[Expr, Expr]:
        a, (strike, barrier) = self.law.side, self.args[5:7]
        return a * (barrier - self.spot), a * (barrier - strike)

    @property
    def never_pays(self) -> bool:
        """Whether all the prices at which it would pay knock it out."""
        return self._pays_beyond and self._is_closed(self.gaps[1])

    def _is_closed(self, gap: Expr) -> bool:
        """Whether this is a knock-out, and the gap is plainly not positive."""
        return not self._is_in and gap.is_Rational and bool(gap <= 0)

    def signs_near(self, centre: DatedValue) -> list[bool]:
        """The strike passes the barrier with a continuous slope, so one formula serves a slope."""
        return [self.signs[0], centre.signs[1]]

    def _at_maturity(self) -> Expr:
        spot, (payoff, strike, barrier) = Dummy(real=True), self.args[4:7]
        is_alive, gain = self.law.side * (barrier - spot) > 0, payoff * (spot - strike)
        value = Piecewise((gain, (~is_alive if self._is_in else is_alive) & (gain > 0)), (0, True))
        return derivative(value, spot, self.order, self.spot)

    def _at_an_end(self) -> Expr:
        """At a spot of 0 or ∞ the price stays there, on one side of the barrier."""
        is_knocked = (self.spot == 0) == (self.law.side < 0)
        if is_knocked != self._is_in or self.is_call == (self.spot == 0):
            return S.Zero
        if self.order:
            raise InputError("Delta and gamma take a finite spot > 0.", argument="spot")
        return (
            S.Infinity if self.is_call else self.args[5] * sympy.exp(-self.args[3] * self.law.time)
        )

    def parts(self, signs: Sequence[bool]) -> list[Part]:
        (is_alive, is_strike_before), a = signs, self.law.side
        payoff, strike, barrier = self.args[4:7]
        left, right = Line.LEFT, Line.RIGHT

        def european(line: Line) -> Signed:
            return ((line.value, Transform(line, poles(0, a), is_free=True)),)

        def stopped(line: Line) -> Signed:
            """The strike's share and the price's, which in a down put cancels a residue."""
            shares = (0, a) if self.is_call or a > 0 else (0,)
            return tuple((line.value, Transform(line, poles(y), y, poles(a - y))) for y in shares)

        returned = ((-1, Transform(right, (), left, poles(0, a))),)
        x, d = self.distance(barrier, self.spot), self.distance(barrier, strike)
        if not is_alive or (self._pays_beyond and not is_strike_before):
            x, d = self.distance(strike, self.spot), S.Zero
            transforms = european(right if self._pays_beyond else left) if self._is_in else ()
        elif self._pays_beyond and self._is_in:
            transforms = stopped(right) + _minus(returned)
        elif self._pays_beyond:
            transforms = stopped(left) + _minus(european(left)) + returned
        elif is_strike_before:
            transforms = returned if self._is_in else european(left) + _minus(returned)
        else:
            transforms = stopped(right) + _minus(european(right)) if self._is_in else stopped(left)
        part = Part(payoff * a * strike, transforms, x, d)
        return [beyond(part, a) if self.is_call else part]


def _minus(transforms: Signed) -> Signed:
    return tuple((-sign, transform) for sign, transform in transforms)


@dataclass(frozen=True, init=False, repr=False)
class BarrierOption(Displayed):
    """What a call and a put share."""

    process: NIG
    rate: Expr
    strike: Expr
    maturity: Expr
    barrier: Expr
    kind: str
    law: RunningExtremum

    _payoff: ClassVar[int]

    def __init__(
        self, X: NIG, *, rate: Given, strike: Given, maturity: Given, barrier: Given, kind: str
    ) -> None:
        if not isinstance(kind, str) or kind not in KINDS:
            kinds = ", ".join(map(repr, KINDS))
            raise InputError(f"kind = {kind!r} is unknown. Give one of {kinds}.", argument="kind")
        vars(self).update(
            process=read_process(X),
            rate=read_parameter(rate, "rate"),
            strike=read_positive(strike, "strike"),
            maturity=read_time(maturity, "maturity", or_zero=True),
            barrier=read_positive(barrier, "barrier"),
            kind=kind,
        )
        vars(self)["law"] = running_extremum(X, self.maturity, 1 if "up" in kind else -1)
        self.value(self.barrier)  # refuses a payoff that has no finite mean

    def __repr__(self) -> str:
        names = ("rate", "strike", "maturity", "barrier")
        terms = ", ".join(f"{name}={brief(getattr(self, name), 40)}" for name in names)
        return f"{type(self).__name__}({self.process}, {terms}, kind={self.kind!r})"

    @pointwise
    def value(self, spot: Given) -> Expr:
        """The value now. A spot at or past the barrier has knocked the option out, or in."""
        terms = self._payoff, self.strike, self.barrier, int(self.kind.endswith("in"))
        value = BarrierValue(self.law, spot, 0, self.rate, *terms)
        # Not in the node itself, which a derivative in the strike must be able to move past this.
        return S.Zero if isinstance(value, BarrierValue) and value.never_pays else value


class BarrierCall(BarrierOption):
    """Pays (price − strike)⁺ at the maturity, if the barrier has been passed (in) or not (out).

    >>> from nigwh_sym import evaluate
    >>> X = NIG.from_alpha_beta(15, -5, "0.5").risk_neutral("5%", "2%")
    >>> call = BarrierCall(X, rate="5%", strike=100, maturity=1, barrier=80, kind="down-and-out")
    >>> evaluate(call.value(100), 20)
    8.9649615469335301769
    """

    _payoff = 1


class BarrierPut(BarrierOption):
    """Pays (strike − price)⁺ at the maturity, if the barrier has been passed (in) or not (out)."""

    _payoff = -1
