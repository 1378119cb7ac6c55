"""Functions of x that are linear in a law, each described twice.

For a mixture of exponentials with mixing measure M, such a function is ∫ kernel(u, x) M(du). For
any law it is the inverse Laplace transform of a simple expression in the mgf φ. Both descriptions
run on SymPy expressions, on balls and on jets.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, ClassVar, TypeVar

from sympy import Expr

from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp
from nigwh_sym.numeric.inversion import band_of, contour, guard_bits, inverse
from nigwh_sym.numeric.jets import Jet
from nigwh_sym.numeric.precision import accurate, per_precision, precision, working
from nigwh_sym.quantities.enclosure import Enclosure

if TYPE_CHECKING:
    from nigwh_sym.laws.distribution import Distribution

Value = TypeVar("Value", Expr, Ball, Jet)
Source = Callable[["Distribution", Ball], Ball]


class Kernel:
    # Whether the function decays like e^(−Rx). That factor is then taken out before inverting,
    # which keeps the relative accuracy in the far tail.
    decays: ClassVar[bool] = True

    def of_rate(self, u: Value, decay: Value) -> Value:
        """The function for the exponential law of rate u, given decay = e^(−ux)."""
        raise NotImplementedError

    def transform(self, z: Value, value: Value, source: Callable[[int], Value]) -> Value:
        """∫ e^(zx) f(x) dx, up to a polynomial, given the `value` of the source at z."""
        raise NotImplementedError

    @staticmethod
    def source(law: Distribution, z: Ball) -> Ball:
        return law.mgf_ball(z)


@dataclass(frozen=True)
class Survival(Kernel):
    def of_rate(self, u: Value, decay: Value) -> Value:
        return decay

    def transform(self, z: Value, value: Value, source: Callable[[int], Value]) -> Value:
        return (value - 1) / z


@dataclass(frozen=True)
class Cumulative(Kernel):
    decays = False

    def of_rate(self, u: Value, decay: Value) -> Value:
        return 1 - decay

    def transform(self, z: Value, value: Value, source: Callable[[int], Value]) -> Value:
        return -value / z


@dataclass(frozen=True)
class Density(Kernel):
    derivatives: int

    def of_rate(self, u: Value, decay: Value) -> Value:
        return u * (-u) ** self.derivatives * decay

    def transform(self, z: Value, value: Value, source: Callable[[int], Value]) -> Value:
        return (-z) ** self.derivatives * value


def inverted(law: Distribution, kernel: Kernel, x: Ball) -> Ball:
    """The function at x > 0, by Laplace inversion."""
    value = _inverse_on_band(law, kernel, band_of(x))(x)
    return value * exp(-Enclosure()(law.exact_radius) * x) if kernel.decays else value


@per_precision(64)
def _inverse_on_band(law: Distribution, kernel: Kernel, band: int) -> Callable[[Ball], Ball]:
    points, values = values_on_band(law, kernel.source, kernel.decays, band)

    def transform() -> list[Ball]:
        source = lru_cache(lambda z: kernel.source(law, Ball.of(z)))
        return [kernel.transform(z, v, source) for z, v in zip(points, values, strict=True)]

    return inverse(transform, band)


@per_precision(64)
def values_on_band(
    law: Distribution, source: Source, decays: bool, band: int
) -> tuple[list[Ball], list[Ball]]:
    """The costly part, which the cdf's and the density's kin share: z and the source at z."""
    nodes = contour(band).nodes

    def compute() -> tuple[list[Ball], list[Ball]]:
        shift = Enclosure()(law.exact_radius) if decays else Ball.of(0)
        points = [shift - s.mid for s in nodes]
        return points, [source(law, z) for z in points]

    with working(precision() + guard_bits()):
        return accurate(compute, guard=20)
