"""Laplace inversion along a hyperbola, for transforms whose singularities lie on (−∞, 0].

The trapezoid rule on s = μ·(1 + sin(it − α)) serves every x in a band [x₁/16, x₁] at once, so
points share the values of the transform. The step, the length and μ balance the three error
terms of Weideman and Trefethen, Math. Comp. 76 (2007). They depend on the precision alone, and
not on where on the half-line the singularities are: a sharp peak in a density costs nothing.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from nigwh_sym._limits import MAX_INTEGRAL_DIGITS
from nigwh_sym.errors import PrecisionError
from nigwh_sym.numeric.ball import UP, Ball, Imprecise, Number, unit
from nigwh_sym.numeric.elementary import pi, sin_cos, times_i
from nigwh_sym.numeric.precision import per_precision, precision, working

_BAND_BITS = 4
_ALPHA = 1

Wave = tuple[Number, Number, Number, Number]  # r, φ, a and b of r·e^(ax)·cos(bx + φ)


class Contour(NamedTuple):
    """The upper half of a hyperbola: f(x) ≈ Re Σ weight·F(node)·e^(node·x)."""

    nodes: list[Ball]
    weights: list[Ball]


def guard_bits() -> int:
    """The bits by which the terms of the rule exceed their sum."""
    return precision() // 8 + 16


def band_of(x: Ball) -> int:
    """The j for which 16^(j−1) ≤ x ≤ 16^j."""
    if x.accuracy() < 16:
        raise Imprecise("a point of a distribution function is not settled")
    return -(-int(gmpy2.get_exp(x.mid)) // _BAND_BITS)


@per_precision(64)
def contour(band: int) -> Contour:
    bits = precision()
    if bits > 12 * MAX_INTEGRAL_DIGITS:
        raise PrecisionError(
            "An integral cancels against the rest of the expression by more than "
            f"{2 * MAX_INTEGRAL_DIGITS} digits. The value may be zero."
        )
    decay = bits * math.log(2) + 2 * math.log(bits)  # each of the three errors is e^(−decay)
    step = 2 * math.pi * (math.pi / 2 - _ALPHA) / decay
    reach = 2 * math.pi * _ALPHA / step - decay  # μ·x₁
    length = math.acosh((1 + 2**_BAND_BITS * decay / reach) / math.sin(_ALPHA))
    nodes, weights = [], []
    with working(bits + guard_bits()):
        h, mu = Ball.of(mpfr(step)), Ball.of(mpfr(reach)) * unit(_BAND_BITS * band)
        for k in range(math.ceil(length / step) + 1):
            # Half steps keep the nodes off the real axis, and so off removable singularities.
            sine, cosine = sin_cos(times_i(h * (2 * k + 1) / 2) - _ALPHA)
            nodes.append(mu * (1 + sine))
            weights.append(mu * h * cosine / pi())
    return Contour(nodes, weights)


def inverse(transform: Callable[[], list[Ball]], band: int) -> Callable[[Ball], Ball]:
    """The function f on a band, where `transform()` is ∫ e^(−sx) f(x) dx at the band's nodes.

    The error is estimated from the size of s·F(s) on the contour.
    """
    (nodes, weights), bits = contour(band), precision()
    fine = bits + guard_bits()
    with working(fine):
        values = transform()
        error = UP.mul(unit(bits), max((s * v).upper() for s, v in zip(nodes, values, strict=True)))
        terms, rounding = _polar(nodes, [w * v for w, v in zip(weights, values, strict=True)], band)

    def at(x: Ball) -> Ball:
        with working(fine):
            # The terms cancel, so the radius of x goes in once, through a bound of f′.
            t, slack = x.mid, UP.mul(UP.div(x.rad, x.lower()), unit(-bits - 2))
            waves = (r * gmpy2.exp(a * t) * gmpy2.cos(b * t + angle) for r, angle, a, b in terms)
            return Ball(gmpy2.fsum(waves), UP.add(UP.fma(error, slack, error), rounding))

    return at


def _polar(nodes: list[Ball], terms: list[Ball], band: int) -> tuple[list[Wave], Number]:
    """Each Re(term·e^(node·x)) as a damped wave, and a bound of their errors on the band."""
    least, most = unit(_BAND_BITS * (1 - band)), unit(-_BAND_BITS * band)
    waves, error = [], mpfr(0)
    for s, term in zip(nodes, terms, strict=True):
        waves.append((abs(term.mid), gmpy2.phase(term.mid), s.mid.real, s.mid.imag))
        moved = UP.fma(UP.fma(s.size, unit(precision() - 4), s.rad), most, unit(precision() - 4))
        growth = UP.exp(max(s.mid.real * least, s.mid.real * most))
        error = UP.fma(UP.fma(term.size, moved, term.rad), growth, error)
    return waves, error
