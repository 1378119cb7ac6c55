"""The NIG law at one point, by the trapezoid rule on the path of steepest descent.

For Y with the parameters α, β and δ, put z = −β + α·sin φ, y = r·sin θ, δ = r·cos θ and λ = αr.
On the line φ = θ + iu the integrand e^(ψ(z) − zy) is real: its peak times e^(−λ(cosh u − 1)).
With α·sin φₕ = β + h, a = θ − φₕ and b = θ + φₕ, and for a > 0,

    E[e^(h(Y − y)); Y > y] = peak/2π · ∫₀^∞ e^(−λ(cosh u − 1))·(R(a) − R(π − b)) du

where R(a) = sin a/(cosh u − cos a). The error that a pole of R causes in the rule is known
exactly and is taken out, so the step does not shrink as a → 0. All that remains is bounded.
"""

from __future__ import annotations

from dataclasses import dataclass
from math import comb, perm
from operator import mul, truediv
from typing import NamedTuple

import gmpy2
from gmpy2 import mpfr

from nigwh_sym.errors import LimitError
from nigwh_sym.numeric.ball import DOWN, UP, Ball, Imprecise, Number, rounding, unit
from nigwh_sym.numeric.elementary import acos, atan2, exp, log, pi, sin_cos, sqrt
from nigwh_sym.numeric.precision import per_precision, precision, working

_MAX_NEWTON_STEPS = 200
_SPARE_BITS = 6  # about what the roundings cost anyway
_MAX_WORK = 2**25  # nodes times bits


@dataclass(frozen=True)
class Rule:
    """The midpoint rule on u > 0 for the weight e^(−2λ·height), for one band of λ.

    A height is sinh²(u/2), and R(a) is sin(a/2)·cos(a/2)/(height + sin²(a/2)). The errors are
    those of the plain sums over the nodes.
    """

    share: Ball  # step/2π
    heights: list[Number]
    near: Number  # a pole with sin²(a/2) below this is taken out
    plain_error: Number  # for the weight times 1, or times cosh u
    pole_error: Number  # for the weight over height + sin²(a/2)
    cut_off: Number  # the sum of the weights past the last node
    exponent: int  # 2λ·height is less than this at the nodes


@per_precision(128)
def _rule(band: int) -> Rule:
    """The rule for 2^(band − 1) ≤ λ² < 2^band.

    If ∫|f| ≤ M on the lines Im u = ±η, the error on u > 0 is below M/(e^(2πη/step) − 1). There
    are two choices of η, on either side of `near`, so that one is always clear of the pole.
    """
    decay = 0.7 * (precision() - _SPARE_BITS)
    with working(64):
        least, most = (gmpy2.exp2(mpfr(band + shift) / 2) for shift in (-1.01, 0.01))
        near = min(mpfr(7) / 16, decay / most / 2)
        depths = near * 15 / 16, near * 17 / 16  # sin²(η/2)
        step = min(
            4 * gmpy2.const_pi() * gmpy2.asin(gmpy2.sqrt(depth)) / (decay + 2 * most * depth)
            for depth in depths
        )
        count = int(2 * gmpy2.asinh(gmpy2.sqrt(decay / least / 2)) / step + 1.5)
        last = step * (count - 0.5)
        # It is at least e^(2λ·depth)/(e^(2πη/step) − 1), with room for the roundings here.
        aliasing = 2 * gmpy2.exp(-decay) / step
        rate = least * (1 - 2 * depths[1])  # λ·cos η
        width = 2 * min(gmpy2.sqrt(2 / rate), gmpy2.log(2 + 2 / rate) + 1)  # ≥ ∫ of the weight
        cut_off = aliasing / (least * gmpy2.sinh(last))
        plain_error = aliasing * (width + 2 / rate) + cut_off * gmpy2.cosh(last)
        pole_error = aliasing * width * 32 / near
        exponent = int(2 * most * gmpy2.sinh(last / 2) ** 2) + 1
    if count * precision() > _MAX_WORK:
        raise LimitError(
            f"The law of X at a time cancels past the limit on the digits of integrals: it would "
            f"take {count:,} terms of {precision() * 0.301:,.0f} digits. The value may be 0."
        )
    with working(max(precision() + 32, 96)):
        heights = [gmpy2.sinh(step * (2 * k + 1) / 4) ** 2 for k in range(count)]
    share = Ball.of(step) / (2 * pi())
    return Rule(share, heights, near, plain_error, pole_error, cut_off, exponent)


@dataclass(frozen=True)
class Tilt:
    """The pole z = h. If E[e^(hY)] is infinite, γ is imaginary and only the lower tail exists."""

    h: int
    half: Ball  # φₕ/2
    gamma: Ball  # √(α² − (β + h)²)


class Shape:
    """α, β and δ, with γ = √(α² − β²), which may have cancelled and so comes from the caller."""

    def __init__(self, alpha: Ball, beta: Ball, delta: Ball, gamma: Ball) -> None:
        self.alpha, self.beta, self.delta, self.gamma = alpha, beta, delta, gamma
        self.delta_squared, self.decline = delta * delta, alpha * -2
        self.origin = self.tilt(0, gamma)

    def tilt(self, h: int, gamma: Ball) -> Tilt:
        angle = atan2(self.beta + h, gamma) if gamma.is_real else acos(gamma / self.alpha)
        return Tilt(h, angle / 2, gamma)

    def quantile(self, p: Ball, side: int) -> Ball:
        """The y whose upper (`side` 1) or lower (−1) tail is p ≤ ½, by Newton's method.

        With y = δ·sinh t and β = γ·sinh t₀, Chernoff's bound of either tail is
        e^(−δγ·(cosh(t − t₀) − 1)). That brackets t, in which the tail's log is nearly straight.
        """
        delta, level = self.delta.mid, log(p).mid
        centre, scale = gmpy2.asinh(self.beta.mid / self.gamma.mid), 2 * delta * self.gamma.mid
        t = outer = centre + 2 * side * gmpy2.asinh(gmpy2.sqrt(-level / scale))
        inner = centre - 2 * side * gmpy2.asinh(gmpy2.sqrt(1 / scale))
        for _ in range(_MAX_NEWTON_STEPS):
            point = Saddle(self, Ball.of(delta * gmpy2.sinh(t)))
            tail, density = point.tail(side), point.density()
            if tail.accuracy() < 8:
                break
            excess = gmpy2.log(tail.mid) - level
            if abs(excess) < gmpy2.sqrt(max(tail.rad / tail.mid, unit(precision() - 12))):
                return point.solved(side * (tail - p), density)
            outer, inner = (t, inner) if excess < 0 else (outer, t)
            t += side * excess * tail.mid / (density.mid * point.radius.mid)
            if not min(outer, inner) < t < max(outer, inner):
                t = (outer + inner) / 2
        raise Imprecise("the quantile is not settled")


class Pole(NamedTuple):
    """The pole of R(a), by the functions of a/2."""

    half: Ball
    sine: Ball
    cosine: Ball
    depth: Ball  # sin²(a/2)

    @staticmethod
    def at(half: Ball) -> Pole:
        sine, cosine = sin_cos(half)
        return Pole(half, sine, cosine, sine * sine)


class Saddle:
    """The path for one point y, and the integrals along it."""

    def __init__(self, shape: Shape, y: Ball) -> None:
        self.shape, self.y = shape, y
        self.radius = sqrt(y * y + shape.delta_squared)
        slope = shape.decline * self.radius  # −2λ
        if slope.accuracy() < 24:
            raise Imprecise("a point of the law is not settled")
        self.rule = rule = _rule(gmpy2.get_exp(slope.mid * slope.mid) - 2)
        self.half = atan2(y, shape.delta) / 2
        self.origin = Pole.at(self.half - shape.origin.half)
        self.scale = exp(slope * self.origin.depth) * rule.share  # the peak times step/2π
        self.weights = list(map(gmpy2.exp, map(slope.mid.__mul__, rule.heights)))
        # The relative error of a weighted sum: from λ, and from the roundings.
        spread = UP.mul(UP.div(slope.rad, slope.size), 2 * rule.exponent)
        self.noise = UP.add(spread, rounding(2 * rule.exponent + len(self.weights) + 8))

    def tail(self, side: int, tilt: Tilt | None = None) -> Ball:
        """E[e^(h(Y − y)); Y > y] for the side 1, and the same on Y ≤ y for the side −1."""
        tilt = tilt or self.shape.origin
        pole = Pole.at(self.half - tilt.half) if tilt.h else self.origin
        (part, is_near), reflected = self._sum(pole), self._reflected(tilt)
        total = part - reflected if side > 0 else reflected - part
        if is_near or side * pole.half.mid.real < 0:
            residue = exp(self._log_residue(tilt)) if tilt.h else 1
            if is_near:
                residue /= 1 + exp(pole.half * (2 * side) / self.rule.share)
            total += residue
        return total.real

    def density(self) -> Ball:
        """αδ·K₁(λ)·e^(δγ + βy)/(πr)."""
        total = sum(self.weights) + 2 * sum(map(mul, self.weights, self.rule.heights))
        return self._plain(total) * self.shape.alpha * self.shape.delta / self.radius

    def density_derivative(self, order: int) -> Ball:
        """A derivative of the density in y, from the Taylor series of its factors.

        g(s) = K₁(α√s)/√s solves 4s·g″ + 8g′ = α²·g, and 2s·g′ = −2g − α·K₀(α√s).
        """
        shape, s = self.shape, self.radius * self.radius
        value, square = self.density(), shape.alpha * shape.alpha
        bessel = self._plain(sum(self.weights)) * square * shape.delta
        g = [value, -(value + bessel / 2) / s]
        for n in range(order - 1):
            g.append((square * g[n] / (4 * (n + 1) * (n + 2)) - g[n + 1]) / s)
        total = Ball.of(0)
        for j in range(order + 1):  # s moves by ε·(2y + ε), and this is the coefficient of εʲ
            powers = range((j + 1) // 2, j + 1)
            terms = (g[n] * comb(n, j - n) * (2 * self.y) ** (2 * n - j) for n in powers)
            total += sum(terms) * shape.beta ** (order - j) * perm(order, j)
        return total

    def excess(self) -> Ball:
        """E[Y − E[Y]; Y > y]."""
        shape = self.shape
        skew = 2 * shape.beta / shape.gamma * self._reflected(shape.origin)
        return shape.delta * (self._plain(sum(self.weights)) + skew)

    def gradient(self, side: int, tilt: Tilt) -> tuple[Ball, Ball, Ball, Ball]:
        """The derivatives of `tail` in α, β, δ and y.

        The tail is a residue times a probability under the tilt, which a change of scale keeps.
        """
        shape, tail = self.shape, self.tail(side, tilt)
        alpha, beta, delta, gamma = shape.alpha, shape.beta, shape.delta, shape.gamma
        reflected, tilted = 2 * side * delta * self._reflected(tilt) / tilt.gamma, beta + tilt.h
        in_alpha, in_y = -alpha * reflected, -side * self.density()
        in_beta = side * delta * self._plain(sum(self.weights)) + tilted * reflected
        in_delta = (alpha * in_alpha + tilted * in_beta - self.y * in_y) / delta
        if tilt.h:
            in_alpha += tail * delta * alpha * (1 / gamma - 1 / tilt.gamma)
            in_beta += tail * delta * (tilted / tilt.gamma - beta / gamma)
            in_delta += tail * (gamma - tilt.gamma)
            in_y -= tail * tilt.h
        return in_alpha.real, in_beta.real, in_delta.real, in_y

    def solved(self, mass: Ball, density: Ball) -> Ball:
        """The point that is a small `mass` to the right of y. It uses |f′/f| ≤ 2α + 2/r."""
        shift = mass / density
        reach = 2 * shift.upper()
        drift = ((2 * self.shape.alpha + 4 / self.radius) * reach).upper()
        if drift > 0.5:
            raise Imprecise("the quantile is not settled")
        return (self.y + shift).widened(UP.mul(reach, drift))

    def _log_residue(self, tilt: Tilt) -> Ball:
        return self.shape.delta * (self.shape.gamma - tilt.gamma) - tilt.h * self.y

    def _reflected(self, tilt: Tilt) -> Ball:
        """The share of R(π − b), whose pole is on the other sheet of ψ."""
        half = self.half + tilt.half
        sine, cosine = sin_cos(half)
        part, is_near = self._sum(Pole(half, cosine, sine, cosine * cosine))
        if not is_near:
            return part
        sign = 1 if half.mid.real > 0 else -1
        turns = (half * (2 * sign) - pi()) / self.rule.share
        residue = 2 * self.shape.delta * tilt.gamma
        residue = residue + self._log_residue(tilt) if tilt.h else residue
        return part + sign * exp(residue + turns) / (1 + exp(turns))

    def _sum(self, pole: Pole) -> tuple[Ball, bool]:
        """The rule for R(a), and whether the pole is near."""
        rule, offset = self.rule, pole.depth
        terms = list(map(truediv, self.weights, map(offset.mid.__add__, rule.heights)))
        total = sum(terms)
        if offset.is_real:
            depth, mass = offset, total
            gap = DOWN.add(DOWN.sub(offset.mid, offset.rad), rule.heights[0])
        else:  # |height + sin²(a/2)| ≥ sin²(Re a/2), which is this
            depth = (abs(offset) - abs(pole.cosine * pole.cosine) + 1) / 2
            mass, gap = sum(map(abs, terms)), depth.lower()
        if gap <= 0 or depth.rad > abs(depth.mid - rule.near) / 2 + rule.near / 64:
            raise Imprecise("a pole is not settled")
        shift = UP.add(offset.rad, rounding(offset.size))
        error = UP.div(UP.fma(2 * mass, shift, rule.cut_off), gap)
        error = UP.fma(mass, self.noise, UP.add(error, rule.pole_error))
        return self.scale * pole.sine * pole.cosine * Ball(total, error), depth.mid < rule.near

    def _plain(self, total: Number) -> Ball:
        return self.scale * Ball(2 * total, 2 * UP.fma(total, self.noise, self.rule.plain_error))
