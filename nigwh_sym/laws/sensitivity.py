"""Laplace inversion of a mgf that moves with its parameters.

The contour stays where it is for the law at the centre, so each Taylor coefficient of the function
is the inverse of that coefficient of its transform. A derivative in x is a factor −z.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

from nigwh_sym.laws.kernels import Kernel, values_on_band
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import exp
from nigwh_sym.numeric.inversion import band_of, guard_bits, inverse
from nigwh_sym.numeric.jets import Index, Jet, exp_change
from nigwh_sym.numeric.precision import per_precision, precision, working
from nigwh_sym.quantities.enclosure import Enclosure
from nigwh_sym.quantities.expansion import Expansion

if TYPE_CHECKING:
    from nigwh_sym.laws.distribution import Distribution


def inverted_jet(along: Expansion, law: Distribution, kernel: Kernel, x: Jet) -> Jet:
    """The function that the kernel names, at x > 0."""
    inverses = (_inverses(along, law, kernel, band_of(x.value), j) for j in range(x.degree + 1))
    series = [Jet(x.orders, {i: f(x.value) for i, f in found.items()}) for found in inverses]
    radius = Enclosure()(along.centre(law).exact_radius)
    return x.compose(series) * (exp(-radius * x.value) if kernel.decays else 1)


@per_precision(64)
def _inverses(
    along: Expansion, law: Distribution, kernel: Kernel, band: int, j: int
) -> dict[Index, Callable[[Ball], Ball]]:
    """The coefficients that go with the j-th power of the change in x, as functions on a band."""
    points, transforms = _transforms(along, law, kernel, band)

    def coefficient(i: Index) -> Callable[[], list[Ball]]:
        pairs = zip(points, transforms, strict=True)
        return lambda: [jet[i] * (-z) ** j / math.factorial(j) for z, jet in pairs]

    wanted = (i for i in transforms[0].terms if sum(i) + j <= sum(along.orders))
    return {i: inverse(coefficient(i), band) for i in wanted}


@per_precision(16)
def _transforms(
    along: Expansion, law: Distribution, kernel: Kernel, band: int
) -> tuple[list[Ball], list[Jet]]:
    points, mgfs = _mgfs(along, law, kernel.decays, band)
    with working(precision() + guard_bits()):
        source = lru_cache(lambda z: along(law.mgf_at(z)))
        fixed = (Jet.constant(z, along.orders) for z in points)
        return points, [kernel.transform(z, v, source) for z, v in zip(fixed, mgfs, strict=True)]


@per_precision(16)
def _mgfs(
    along: Expansion, law: Distribution, decays: bool, band: int
) -> tuple[list[Ball], list[Jet]]:
    points, values = values_on_band(along.centre(law), Kernel.source, decays, band)
    with working(points[0].mid.precision[0]):  # what the values took
        changes = (law.cgf_change(along, Jet.constant(z, along.orders)) for z in points)
        return points, [exp_change(x) * value for x, value in zip(changes, values, strict=True)]
