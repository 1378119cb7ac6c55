"""What the quantities and the laws of a fixed time have in common."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Self

from sympy import Derivative, Dummy, Expr, S, Subs

from nigwh_sym._limits import MAX_INTEGRAL_DIGITS
from nigwh_sym.algebra.node import Encloser
from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError
from nigwh_sym.horizon.definitions import integral
from nigwh_sym.horizon.inversion import Sum, enclosed
from nigwh_sym.laws.functions import Cdf, Pdf, Sf
from nigwh_sym.laws.kernels import Cumulative, Density, Kernel
from nigwh_sym.laws.law import Law
from nigwh_sym.laws.moments import OfLaw
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.precision import precision, working
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.points import read_real
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.conventions import Parameters
from nigwh_sym.theory.process import NIG, derived_process


def read_time(value: Given, name: str) -> Expr:
    """A finite time that is not negative."""
    time, side = read_real(value, name)
    if side == -1 or time is S.Infinity:
        raise InputError(
            f"{name} = {brief(time)} is out of range. Give a finite {name} ≥ 0.", argument=name
        )
    return time


class Inverted(OfLaw):
    """A quantity of a `LatticeLaw` that is a sum of parts, once its arguments are numbers."""

    @property
    def total(self) -> Sum:
        raise NotImplementedError

    @property
    def max_digits(self) -> int:
        return MAX_INTEGRAL_DIGITS

    @property
    def batch(self) -> Hashable:
        return self.law.parameters

    def enclose(self, at: Encloser) -> Ball:
        return enclosed([self.total])[0]

    @classmethod
    def enclose_together(cls, nodes: Sequence[Self], at: Encloser) -> Sequence[Ball]:
        return enclosed([node.total for node in nodes])


class LatticeLaw(Law):
    """A law that comes from P(S_T > x), in x or in T. Its first arguments are θ, σ, κ and μ."""

    @pointwise
    def cdf(self, x: Given) -> Expr:
        """P(Y ≤ x). It evaluates with full relative accuracy, however small it is."""
        return LatticeCdf(self, x)

    @pointwise
    def sf(self, x: Given) -> Expr:
        """P(Y > x). It evaluates with full relative accuracy, however small it is."""
        return LatticeSf(self, x)

    @pointwise
    def pdf(self, x: Given) -> Expr:
        """The density. At 0 it is the limit from above."""
        return LatticePdf(self, x, 0)

    @property
    def parameters(self) -> Parameters:
        return self.args[:4]

    @cached_property
    def process(self) -> NIG:
        """The process X."""
        return derived_process(*self.parameters)

    def total(self, kernel: Kernel, x: Expr | Ball) -> Sum:
        """The parts of the function that the kernel names, at x > 0."""
        raise NotImplementedError

    def kernel_ball(self, kernel: Kernel, x: Ball) -> Ball:
        return enclosed([self.total(kernel, x)])[0]

    def kernel_definition(self, kernel: Kernel, x: Expr) -> Expr:
        if not isinstance(kernel, Density):
            return integral(self.total(kernel, x))
        # Along vertical lines the integral of a derivative need not converge.
        free = x if x.is_Symbol and not self.has(x) else Dummy("x", positive=True)
        cdf = integral(self.total(Cumulative(), free))
        slope = Derivative(cdf, (free, kernel.derivatives + 1))
        return slope if free == x else Subs(slope, free, x)

    def quantile_ball(self, below: Ball, above: Ball) -> Ball:
        with working(precision() + 8):  # the search needs values a little finer than its answer
            return super().quantile_ball(below, above)


class LatticeCdf(Inverted, Cdf):
    @property
    def total(self) -> Sum:
        return self.law.total(self.kernel, self.point)

    def equivalent(self) -> Expr:
        return super().equivalent().xreplace({Sf(*self.args): LatticeSf(*self.args)})


class LatticeSf(Inverted, Sf):
    @property
    def total(self) -> Sum:
        return self.law.total(self.kernel, self.point)


class LatticePdf(Inverted, Pdf):
    @property
    def total(self) -> Sum:
        return self.law.total(self.kernel, self.point)

    def _slope(self) -> Expr:
        return LatticePdf(self.law, self.point, self.args[2] + 1)
