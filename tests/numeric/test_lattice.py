"""The lattice: its functions, its convolution, and its estimate of its own error."""

import math
import random

import gmpy2
import pytest
from gmpy2 import mpc, mpfr
from sympy import Rational, Symbol

from nigwh_sym import NIG, BarrierCall, BarrierPut, FirstPassage, Horizon, LookbackPut
from nigwh_sym.horizon.inversion import enclosed
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.dilogarithm import cotangent_integral
from nigwh_sym.numeric.elementary import exp, pi
from nigwh_sym.numeric.lattice.convolution import Convolution
from nigwh_sym.numeric.lattice.functions import Heights, Split
from nigwh_sym.numeric.precision import working


@pytest.mark.parametrize("bits", [40, 400])
@pytest.mark.parametrize("chi", [1e-6, 0.8, 3.1, 3.141592])
def test_the_split_sine_agrees_with_its_dilogarithms(chi, bits):
    indices = [-41, -11, 1, 3, 11, 13, 200]
    for x in (0, 1.59, -2.5, 5, mpc(0.3, 0.125)):
        with working(bits):
            split = Split(mpfr(chi, bits + 16), bits)
            above, below = split.on_line(x + mpfr(0), Heights(0.53125), indices)
        with working(2 * bits):
            for k, n in enumerate(indices):
                y, angle = Ball.of(x + mpc(0, 0.53125 * n)), Ball.of(mpfr(chi))
                twice = cotangent_integral(y + angle) - cotangent_integral(y - angle)
                ratio = exp(twice / (2 * pi())).mid
                for lines, power in ((above, -1), (below, 1)):
                    for line in lines:
                        ratio *= line[k] ** power
                assert abs(ratio - 1) < gmpy2.exp2(5 - bits) * (1 + abs(n) / 4)


@pytest.mark.parametrize("height", [0.5, 5.9, 9.0])
def test_a_short_series_of_the_split_sine_has_the_right_second_difference(height):
    def second_difference(bits, lost):
        with working(bits + lost):
            step, values = gmpy2.exp2(-80), []
            for k in (-1, 0, 1):
                split = Split(mpfr(0.8) + k * step, bits, lost)
                above, below = split.on_line(2.5 + 2 * k * step, Heights(height), [1])
                values.append(math.prod(x for (x,) in above) / math.prod(x for (x,) in below))
            return (values[0] - 2 * values[1] + values[2]) / step**2

    assert abs(second_difference(64, 160) / second_difference(400, 0) - 1) < 2**-48


@pytest.mark.parametrize(("a", "b"), [(1, 1), (3, 1), (1, 4)])
def test_a_convolution_is_the_plain_sum(a, b):
    draw = random.Random(1).uniform
    with working(100):
        first, second, row = (
            [mpc(draw(-9, 9), draw(-9, 9)) / 3 for _ in range(n)]
            for n in (*[4 * a + 6 * b + 1] * 2, 7)
        )
        found = Convolution(first, second, a, b, 7)(row)
        assert len(found) == 5
        for j, value in enumerate(found):
            plain = sum(
                x * (first[a * j + b * k] + second[a * j + b * (6 - k)]) for k, x in enumerate(row)
            )
            assert abs(value - plain) < 1e-26


def random_quantity(draw):
    def size(low, high):
        return Rational(f"{10 ** draw.uniform(low, high):.5g}")

    alpha, delta, T, x = size(0.4, 2.5), size(-2, 1.5), size(-2.6, 3.5), size(-4, 2.3)
    beta = draw.choice([0, alpha - 1, Rational(f"{draw.uniform(-0.99, 0.6):.3f}") * alpha])
    X = NIG.from_alpha_beta(alpha, beta, delta, draw.choice([0, 1, -1]) * delta * size(-2, 2))
    spot, year = Symbol("spot", positive=True), Horizon(X, T)
    way, level = draw.choice([("up", 1), ("down", -1)])
    terms = {"strike": size(1.8, 2.2), "barrier": 100 * (1 + size(-2, 0.5)) ** level}
    kind = f"{way}-and-{draw.choice(['in', 'out'])}"
    option = draw.choice([BarrierCall, BarrierPut])(X, rate=0, maturity=T, kind=kind, **terms)
    lookback = LookbackPut(X, rate=0, maturity=T).value(spot, 100 + x)
    values = [
        x.diff(spot, draw.randrange(3)).subs(spot, 100) for x in (option.value(spot), lookback)
    ]
    laws = [year.supremum.sf(x), year.neg_infimum.cdf(x), FirstPassage(X, x).pdf(T)]
    return draw.choice([*laws, year.joint_cdf(x, x - size(-2, 1)), *values, values[0]])


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(n, marks=pytest.mark.slow) for n in range(12, 100))]
)
def test_a_ball_holds_the_value_of_a_finer_lattice(seed):
    quantity = random_quantity(random.Random(seed))
    if quantity != 0:
        with working(128):
            (rough,), (fine,) = (enclosed([quantity.total], bits) for bits in (30, 56))
            assert rough.accuracy() >= 30 and abs(rough.mid - fine.mid) <= rough.rad + fine.rad
