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

import gmpy2
from gmpy2 import mpfr

from nigwh_sym.numeric.ball import UP, Ball, Imprecise, Number, rounding, unit
from nigwh_sym.numeric.elementary import acos, atan2, exp, log, pi, sin_cos, sqrt
from nigwh_sym.numeric.precision import afford, per_precision, precision, working

_MAX_NEWTON_STEPS = 200


@dataclass(frozen=True)
class Rule:
    """The midpoint rule on u > 0 for the weight e^(−λ(cosh u − 1)), for one band of λ."""

    step: Ball
    heights: list[Number]  # cosh u − 1 at the nodes
    near: Number  # a pole with 1 − cos a below this is taken out
    plain_error: Number  # for the weight times 1, or times cosh u
    pole_error: Number  # for the weight over cosh u − cos a
    cut_off: Number  # the integral of the weight past the last node
    exponent: int  # λ·(cosh u − 1) is less than this at the nodes


@per_precision(128)
def _rule(band: int) -> Rule:
    """The rule for 2^(band − 1) ≤ λ² < 2^band.

    If ∫|f| ≤ M on the lines Im u = ±η, the error is below M/(e^(2πη/step) − 1). There are two
    choices of η, on either side of `near`, so that one is always clear of the pole.
    """
    nats = 0.7 * precision()
    with working(64):
        least, most = (gmpy2.exp2(mpfr(band + shift) / 2) for shift in (-1.01, 0.01))
        decay = mpfr(nats)
        near = min(mpfr(7) / 8, decay / most)
        depths = near * 15 / 16, near * 17 / 16  # 1 − cos η
        angles = [2 * gmpy2.asin(gmpy2.sqrt(depth / 2)) for depth in depths]
        lines = list(zip(depths, angles, strict=True))
        step = min(2 * gmpy2.const_pi() * eta / (decay + most * depth) for depth, eta in lines)
        count = int(2 * gmpy2.asinh(gmpy2.sqrt(decay / least / 2)) / step + 1.5)
        # Doubled, which covers the roundings here: e^(λ·depth)/(e^(2πη/step) − 1) ≤ aliasing.
        aliasing = 2 * gmpy2.exp(-decay)
        rate = least * (1 - depths[1])
        width = min(gmpy2.sqrt(2 / rate), gmpy2.log(2 + 2 / rate) + 1)  # ≥ ∫₀^∞ of the weight
        last = step * (count - 0.5)
        cut_off = aliasing / (least * gmpy2.sinh(last))
        plain_error = 2 * aliasing * (width + 1 / rate) + cut_off * gmpy2.cosh(last)
        pole_error = 2 * aliasing * width * 32 / near
        exponent = int(2 * most * gmpy2.sinh(last / 2) ** 2) + 1
    with working(precision() + 16):
        afford("the law of X", products=40 * count, bits=precision(), stored=count)
        heights = [2 * gmpy2.sinh(step * (2 * k + 1) / 4) ** 2 for k in range(count)]
    return Rule(Ball.of(step), heights, near, plain_error, pole_error, cut_off, exponent)


@dataclass(frozen=True)
class Tilt:
    """The pole z = h. If E[e^(hY)] is infinite, γ is imaginary and only the lower tail exists."""

    h: int
    angle: Ball  # φₕ
    gamma: Ball  # √(α² − (β + h)²)


class Shape:
    """α, β and δ, with γ = √(α² − β²), which may have cancelled and so comes from the caller."""

    def __init__(self, alpha: Ball, beta: Ball, delta: Ball, gamma: Ball) -> None:
        self.alpha, self.beta, self.delta, self.gamma = alpha, beta, delta, gamma
        self.origin = self.tilt(0, gamma)

    def tilt(self, h: int, gamma: Ball) -> Tilt:
        angle = atan2(self.beta + h, gamma) if gamma.is_real else acos(gamma / self.alpha)
        return Tilt(h, angle, gamma)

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


class Saddle:
    """The path for one point y, and the integrals along it."""

    def __init__(self, shape: Shape, y: Ball) -> None:
        self.shape, self.y = shape, y
        self.radius = sqrt(y * y + shape.delta * shape.delta)
        self.rate = rate = shape.alpha * self.radius
        if rate.accuracy() < 24:
            raise Imprecise("a point of the law is not settled")
        self.rule = rule = _rule(gmpy2.get_exp(rate.mid * rate.mid))
        self.angle = atan2(y, shape.delta)
        self.halves = sin_cos((self.angle - shape.origin.angle) / 2)
        self.scale = exp(rate * (self.halves[0] * self.halves[0]) * -2) * rule.step / pi()
        slope = -rate.mid
        self.weights = [gmpy2.exp(slope * height) for height in rule.heights]
        # The relative error of a weighted sum: from λ, and from the roundings.
        spread = UP.mul(UP.div(rate.rad, rate.lower()), 2 * rule.exponent)
        self.noise = UP.add(spread, rounding(2 * rule.exponent + len(self.weights) + 8))

    def tail(self, side: int, tilt: Tilt | None = None) -> Ball:
        """E[e^(h(Y − y)); Y > y] for the side 1, and the same on Y ≤ y for the side −1."""
        shape = self.shape
        tilt = tilt or shape.origin
        a = self.angle - tilt.angle
        part, is_near = self._pole(*(sin_cos(a / 2) if tilt.h else self.halves))
        total = part - self._reflected(tilt)
        total, a = (total, a) if side > 0 else (-total, -a)
        if is_near or a.mid.real < 0:
            residue = exp(self._log_residue(tilt)) if tilt.h else Ball.of(1)
            total += residue / (1 + exp(2 * pi() * a / self.rule.step)) if is_near else residue
        return total.real

    def density(self) -> Ball:
        """αδ·K₁(λ)·e^(δγ + βy)/(πr)."""
        total = sum(map(mul, self.weights, self.rule.heights), sum(self.weights))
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
        b = self.angle + tilt.angle
        sine, cosine = sin_cos(b / 2)
        part, is_near = self._pole(cosine, sine)
        if not is_near:
            return part
        sign = 1 if b.mid.real > 0 else -1
        turns = 2 * pi() * (sign * b - pi()) / self.rule.step
        residue = 2 * self.shape.delta * tilt.gamma
        residue = residue + self._log_residue(tilt) if tilt.h else residue
        return part + sign * exp(residue + turns) / (1 + exp(turns))

    def _pole(self, sine: Ball, cosine: Ball) -> tuple[Ball, bool]:
        """The rule's sum for R(a), from sin(a/2) and cos(a/2), and whether the pole is near."""
        rule, offset = self.rule, 2 * sine * sine
        terms = list(map(truediv, self.weights, map(offset.mid.__add__, rule.heights)))
        total = sum(terms)
        if offset.is_real:
            depth, mass, gap = offset, total, (offset + rule.heights[0]).lower()
        else:  # |cosh u − cos a| ≥ 1 − cos Re a, which is |sin(a/2)|² − |cos(a/2)|² + 1
            depth = abs(sine * sine) - abs(cosine * cosine) + 1
            mass, gap = sum(map(abs, terms)), depth.lower()
        if gap <= 0 or depth.rad > abs(depth.mid - rule.near) / 2 + rule.near / 64:
            raise Imprecise("a pole is not settled")
        noise = UP.add(self.noise, UP.div(UP.add(offset.rad, rounding(offset.size)), gap / 2))
        error = UP.add(rule.pole_error, UP.div(rule.cut_off, gap))
        error = UP.fma(mass, noise, UP.div(error, rule.step.lower()))
        return self.scale * sine * cosine * Ball(total, error), depth.mid < rule.near

    def _plain(self, total: Number) -> Ball:
        error = UP.fma(total, self.noise, UP.div(self.rule.plain_error, self.rule.step.lower()))
        return self.scale * Ball(total, error)
