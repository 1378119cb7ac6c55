"""Quadrature over many values at a fixed horizon at once."""

from mpmath import mp
from reference import exact, rational
from sympy import Rational

from nigwh_sym import evaluate


def quadrature(function, low, high=None, *, step="1/6", reach=3, digits=13):
    """The double-exponential rule up to `high` or ∞, on values that are evaluated at once."""
    context = mp.clone()
    context.dps, step = 40, exact(step)
    points, weights = [], []
    for k in range(-int(reach / step), int(reach / step) + 1):
        t = context.mpf(k) * step.p / step.q
        ratio = context.exp(context.pi / 2 * context.sinh(t) * (1 if high is None else 2))
        if high is None:
            ratio = context.exp(t - context.exp(-t))
            point, slope = ratio, ratio * (1 + context.exp(-t))
        else:
            point, slope = (
                ratio / (1 + ratio),
                context.pi * context.cosh(t) * ratio / (1 + ratio) ** 2,
            )
        width = 1 if high is None else high - low
        points.append(low + width * Rational(context.nstr(point, 30)))
        weights.append(width * step * rational(slope))
    values = evaluate([function(x) for x in points], digits)
    return evaluate(sum(w * rational(value) for w, value in zip(weights, values, strict=True)), 30)
