"""Jets against mpmath's derivatives."""

import mpmath
import pytest
from gmpy2 import mpc, mpfr

from nigwh_sym.numeric import jets
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.jets import Jet
from nigwh_sym.numeric.precision import working

mp = mpmath.MPContext()
mp.dps = 60

FUNCTIONS = {
    "sqrt": (jets.sqrt, mp.sqrt),
    "exp": (jets.exp, mp.exp),
    "log": (jets.log, mp.log),
    "acos": (jets.acos, mp.acos),
    "power": (lambda x: 2 / x**3 - x**0, lambda x: 2 / x**3 - 1),
    "half_cotangent": (jets.half_cotangent, lambda y: mp.cos(y / 2) / mp.sinc(y / 2)),
}


def assert_holds(ball, expected):
    found = mp.mpc(*(mp.mpf(str(part)) for part in (ball.mid.real, ball.mid.imag)))
    assert ball.rad < 1e-25
    assert abs(found - expected) <= 2 * float(ball.rad) + 1e-36


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize("point", [0.75, 2.5, 0.5 - 2j])
def test_a_mixed_derivative(name, point):
    ours, theirs = FUNCTIONS[name]
    with working(120):
        x = Jet.variable(Ball.of(mpc(point) if point.imag else mpfr(point)), 0, (2, 1))
        y = Jet.variable(Ball.of(1), 1, (2, 1))
        found = ours(x * y * y + y - 1).derivative()
    assert_holds(found, mp.diff(lambda x, y: theirs(x * y * y + y - 1), (point, 1), (2, 1)))


@pytest.mark.parametrize("order", range(7))
def test_the_half_cotangent_at_zero(order):
    ours, theirs = FUNCTIONS["half_cotangent"]
    with working(120):
        found = ours(Jet.variable(3 * (Ball.of(1) / 3) - 1, 0, (order,))).derivative()
    assert_holds(found, mp.diff(theirs, 0, order))
