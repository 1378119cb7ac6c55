"""The generating functions and the moments of an extremum at a fixed time."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Self

import gmpy2
import sympy
from gmpy2 import mpc, mpfr
from sympy import Derivative, Dummy, Expr, S, Subs

from nigwh_sym._limits import MAX_HORIZON_ORDER, MAX_INTEGRAL_DIGITS
from nigwh_sym.algebra.node import Encloser
from nigwh_sym.algebra.series import logarithmic_derivative
from nigwh_sym.errors import LimitError
from nigwh_sym.horizon.definitions import integral
from nigwh_sym.horizon.inversion import SPARE_BITS, Sum, enclosed
from nigwh_sym.horizon.nodes import Inverted
from nigwh_sym.horizon.transforms import OWN, Transform, single
from nigwh_sym.laws.generating import Cgf, Mgf
from nigwh_sym.laws.moments import Indexed, cross_terms
from nigwh_sym.numeric.ball import Ball, Number, unit
from nigwh_sym.numeric.elementary import log, pi, sqrt, times_i
from nigwh_sym.numeric.precision import per_precision, precision, working
from nigwh_sym.quantities.derivative import Partial
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.reading.scalars import Given, read_count

if TYPE_CHECKING:
    from nigwh_sym.horizon.extrema import RunningExtremum

_MAX_TURNS = 2_000


def read_low_order(k: Given) -> int:
    return read_count(k, "k", least=0, most=MAX_HORIZON_ORDER)


def _mgf(law: RunningExtremum, z: Expr | Ball) -> Sum:
    return law.of(single(1, Transform(OWN))._replace(z=z))


def _mgf_ball(law: RunningExtremum, z: Number, bits: int) -> Ball:
    return enclosed([_mgf(law, Ball.of(z))], bits)[0]


class HorizonMgf(Inverted, Mgf):
    """E[e^(zY)] = (1/2πi)·∫ e^(qT)·φ⁺(z) dq/q."""

    _symbols = ("mgf", "M")

    @classmethod
    def _known(cls, law: RunningExtremum, z: Expr) -> Expr | None:
        return S.One if z == 0 or law.time == 0 else None

    @property
    def total(self) -> Sum:
        return _mgf(self.law, self.point)

    @property
    def definition(self) -> Expr:
        return integral(self.total)

    def equivalent(self) -> None:
        return None

    def _slope(self) -> Expr:
        z = Dummy("z")
        return Partial.of(self.func(self.law, z), z).subs(z, self.point)


class HorizonCgf(Cgf):
    """log E[e^(zY)], on the branch that is continuous along the segment from 0 to z."""

    max_digits = MAX_INTEGRAL_DIGITS

    @classmethod
    def _known(cls, law: RunningExtremum, z: Expr) -> Expr | None:
        return S.Zero if z == 0 or law.time == 0 else None

    @property
    def definition(self) -> Expr | None:
        mgf = self.law.mgf(self.point)
        return sympy.log(mgf, evaluate=False) if self.point.is_real or self.free_symbols else None

    def enclose(self, at: Encloser) -> Ball:
        value, z = log(at(self.law.mgf(self.point))), at(self.point).mid
        if not z.imag:
            return value
        turns = round((_phase(self.law, z) - float(value.mid.imag)) / math.tau)
        return value + times_i(2 * turns * pi())

    def _slope(self) -> Expr:
        mgf = self.law.mgf(self.point)
        return mgf._slope() / mgf


def _phase(law: RunningExtremum, z: Number) -> float:
    """The argument of the mgf, followed from 0 to z in steps that turn it by less than a radian."""
    done, phase, before = 0.0, 0.0, mpc(1)
    step = min(1.0, float(1 / (4 * abs(z) * law.typical_ball().mid)))
    for _ in range(_MAX_TURNS):
        if done == 1:
            return phase
        there = min(1.0, done + step)
        value = _mgf_ball(law, there * z, 12).mid
        turn = float(gmpy2.phase(value / before))
        if abs(turn) < 1:
            done, phase, before = there, phase + turn, value
        step *= 1.5 if abs(turn) < 0.3 else 1 if abs(turn) < 1 else 0.5
    raise LimitError("The mgf turns too often on the way to z. Take the mgf itself.", argument="z")


class _Coefficient(Indexed):
    """A derivative at 0. All the orders of one law come from the same values of the mgf."""

    is_real = True
    max_digits = MAX_INTEGRAL_DIGITS

    def __new__(cls, law: RunningExtremum, index: int) -> Expr:
        return S.Zero if law.time == 0 else super().__new__(cls, law, index)

    @property
    def batch(self) -> Hashable:
        return self.law

    def enclose(self, at: Encloser) -> Ball:
        return self.enclose_together([self], at)[0]

    @classmethod
    def enclose_together(cls, nodes: Sequence[Self], at: Encloser) -> Sequence[Ball]:
        series = cls._derivatives(_taylor(nodes[0].law, max(node.index for node in nodes)))
        return [series[node.index - 1] * gmpy2.fac(node.index - 1) for node in nodes]

    @staticmethod
    def _derivatives(mgf: Sequence[Ball]) -> Sequence[Ball]:
        """The Taylor coefficients of the derivative of the generating function."""
        raise NotImplementedError


class HorizonMoment(_Coefficient):
    is_positive = True
    _stem = "mu"

    @property
    def definition(self) -> Expr:
        z = Dummy("z", real=True)
        return Subs(Derivative(self.law.mgf(z), (z, self.index)), z, 0)

    def equivalent(self) -> None:
        return None

    @staticmethod
    def _derivatives(mgf: Sequence[Ball]) -> Sequence[Ball]:
        return [k * c for k, c in enumerate(mgf)][1:]


class HorizonCumulant(_Coefficient):
    _stem = "kappa"

    @property
    def definition(self) -> Expr:
        return self.law.moment(self.index) - cross_terms(self.law, self.index)

    @staticmethod
    def _derivatives(mgf: Sequence[Ball]) -> Sequence[Ball]:
        return logarithmic_derivative(mgf)


@per_precision(8)
def _taylor(law: RunningExtremum, order: int) -> list[Ball]:
    """The Taylor coefficients of the mgf M up to an order, by Cauchy's formula on a small circle.

    They are positive, so the n-th is at most M(R)/Rⁿ. That bounds those that m nodes fold onto it.
    """
    at = Enclosure()
    theta, sigma, kappa, _ = map(at, law.parameters)
    spread = law.typical_ball() + sqrt((sigma**2 + kappa * theta**2) * at(law.time))
    large = mpfr(float(min(at(law.exact_radius).mid / 2, order / spread.mid)))
    goal, count = precision() - SPARE_BITS + 12 + 3 * order, 2 * order + 4
    shrink = -(-goal // count)
    bits, radius = goal + shrink * order, Ball.of(large * unit(shrink))
    with working(bits + 24):
        turns = [gmpy2.root_of_unity(2 * count, 2 * j + 1) for j in range(count // 2)]
        values = [_mgf_ball(law, radius.mid * turn, bits) for turn in turns]
        folded = 2 * _mgf_ball(law, large, 8).upper() * unit(shrink * count)
        series = [Ball.of(1)]
        for k in range(1, order + 1):
            total = sum((value / turn**k).real for value, turn in zip(values, turns, strict=True))
            series.append((2 * total / count / radius**k).widened(folded / large**k))
    return series
