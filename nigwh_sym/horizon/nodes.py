"""What the quantities and the laws of a fixed time have in common."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Self

from sympy import Derivative, Dummy, Expr, Subs, Symbol

from nigwh_sym._limits import MAX_INTEGRAL_DIGITS
from nigwh_sym.algebra.node import Encloser, Hypotheses
from nigwh_sym.horizon.definitions import integral
from nigwh_sym.horizon.inversion import SPARE_BITS, Sum, differenced, enclosed
from nigwh_sym.laws.functions import Cdf, OfKernel, Pdf, Sf
from nigwh_sym.laws.kernels import Cumulative, Density, Kernel, Survival
from nigwh_sym.laws.law import Law
from nigwh_sym.laws.moments import OfLaw
from nigwh_sym.numeric.ball import Ball, Imprecise, Number, unit
from nigwh_sym.numeric.elementary import exp, log
from nigwh_sym.numeric.precision import per_precision, precision, working
from nigwh_sym.numeric.solving import increasing_zero
from nigwh_sym.quantities.bulk import pointwise
from nigwh_sym.quantities.differences import Neighbourhood, SharesItsRule
from nigwh_sym.reading.scalars import Given
from nigwh_sym.theory.conventions import Parameters
from nigwh_sym.theory.process import NIG, derived_process


class Inverted(OfLaw, SharesItsRule):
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

    @classmethod
    def enclose_differences(cls, near: Neighbourhood[Self]) -> Sequence[Ball]:
        return differenced(near.map(lambda node: node.total))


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

    def hypotheses(self) -> Hypotheses:
        own = frozenset(self.args[4].free_symbols)
        return self.process.hypotheses().joined(Hypotheses(own))

    def total(self, kernel: Kernel, x: Expr | Ball) -> Sum:
        """The parts of the function that the kernel names, at x > 0."""
        raise NotImplementedError

    def sf_slope(self, x: Expr, symbol: Symbol) -> Expr | None:
        """The derivative of the sf in a symbol of the law, if that has a kernel of its own."""
        return None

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
        side, goal = (1, below) if below.mid <= 0.5 else (-1, above)
        return _quantile(self, side, goal.mid, goal.rad)


@per_precision(64)
def _quantile(law: LatticeLaw, side: int, goal: Number, error: Number) -> Ball:
    """Where the cdf, or for side −1 the sf, is goal ± error: a rough search, then Newton."""
    kernel = Cumulative() if side > 0 else Survival()
    bits = precision() - SPARE_BITS
    rough = max(20, bits // 4)

    def at(kernel: Kernel, x: Number, bits: int) -> Ball:
        return enclosed([law.total(kernel, Ball.of(x))], bits)[0]

    def straight(p: Ball) -> Ball:
        """Against log x, this is close to a straight line in the tail."""
        return (log(p) if side > 0 else log(-log(p))).real

    with working(rough + 4):
        level, start = straight(Ball.of(goal)), log(law.typical_ball()).mid
        found = increasing_zero(lambda t: straight(at(kernel, exp(t).mid, rough)) - level, start)
    x = exp(Ball.of(found.mid)).mid
    for _ in range(bits.bit_length()):
        rough = min(2 * rough, bits + 4)
        step = side * (at(kernel, x, rough) - Ball.of(goal).widened(error))
        step /= at(Density(0), x, rough // 2)
        x -= step.mid
        if rough > bits and step.size <= max(4 * step.rad, x * unit(bits + 2)):
            return Ball.of(x).widened(2 * step.upper())
    raise Imprecise("a quantile is not settled")


class _Function(Inverted, OfKernel):
    """The cdf, the sf or the density of a `LatticeLaw`."""

    @property
    def total(self) -> Sum:
        return self.law.total(self.kernel, self.point)

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        is_plain = not isinstance(self.kernel, Density) and not self.point.has(symbol)
        if is_plain and (slope := self.law.sf_slope(self.point, symbol)) is not None:
            return slope if isinstance(self.kernel, Survival) else -slope
        return super()._eval_derivative(symbol)


class LatticeCdf(_Function, Cdf):
    def equivalent(self) -> Expr:
        return super().equivalent().xreplace({Sf(*self.args): LatticeSf(*self.args)})


class LatticeSf(_Function, Sf):
    pass


class LatticePdf(_Function, Pdf):
    def _slope(self) -> Expr:
        return LatticePdf(self.law, self.point, self.args[2] + 1)
