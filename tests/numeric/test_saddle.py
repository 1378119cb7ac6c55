"""The error bounds of the rule on the path of steepest descent."""

import random

import pytest
from gmpy2 import mpq

from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.elementary import sqrt
from nigwh_sym.numeric.precision import working
from nigwh_sym.numeric.saddle import Saddle, Shape


def values(bits, alpha, beta, delta, y):
    with working(bits):
        gammas = [sqrt(Ball.of(alpha**2 - (beta + h) ** 2)) for h in (0, 1)]
        shape = Shape(*map(Ball.of, (alpha, beta, delta)), gammas[0])
        point, tilt = Saddle(shape, Ball.of(y)), shape.tilt(1, gammas[1])
        tails = point.tail(1), point.tail(-1), point.tail(-1, tilt)
        quantile = shape.quantile(Ball.of(mpq(1, 7)), -1)
        return [*tails, point.density(), point.density_derivative(2), point.excess(), quantile]


@pytest.mark.parametrize("seed", range(60))
def test_a_coarse_ball_holds_the_fine_value(seed):
    """The two precisions share no node, and take out different poles."""
    source = random.Random(seed)
    alpha, size = mpq(10 ** source.uniform(-1, 2)), mpq(10 ** source.uniform(-4, 3))
    beta = alpha * mpq(source.uniform(-1, 1))
    y = mpq(source.uniform(-1, 1) * 10 ** source.uniform(-1, 2)) * min(size, 10) / alpha
    coarse, fine = (values(bits, alpha, beta, size / alpha, y) for bits in (70, 200))
    with working(300):
        for wide, narrow in zip(coarse, fine, strict=True):
            assert abs(wide.mid - narrow.mid) <= wide.rad
            assert narrow.accuracy() > 150
