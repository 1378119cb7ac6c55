"""The numerical kernels against mpmath: each ball holds the true value, and is narrow."""

import operator

import gmpy2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import context

from nigwh_sym.numeric import elementary
from nigwh_sym.numeric.ball import Ball, Imprecise
from nigwh_sym.numeric.dilogarithm import cotangent_integral, dilog
from nigwh_sym.numeric.gauss import gauss_rule
from nigwh_sym.numeric.precision import working
from nigwh_sym.numeric.special import bessel_k

mp = context(70)
reals = st.builds(lambda n, e: n * 2.0**e, st.integers(-200, 200), st.integers(-12, 0))
points = reals | st.builds(complex, reals, reals.filter(bool))


def ball(x):
    return Ball.of(gmpy2.mpc(x) if isinstance(x, complex) else gmpy2.mpfr(x))


def exactly(x):
    if isinstance(x, gmpy2.mpc):
        return mp.mpc(exactly(x.real), exactly(x.imag))
    mantissa, exponent = x.as_mantissa_exp()
    return mp.ldexp(int(mantissa), int(exponent))


def assert_holds(found, true, bits=None):
    assert abs(exactly(found.mid) - true) <= exactly(found.rad) + abs(true) * mp.eps * 2**10
    assert bits is None or exactly(found.rad) <= abs(true) / 2**bits


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@settings(max_examples=40)
@given(x=points, y=points.filter(bool), ends=st.tuples(*[st.sampled_from([-1, 1])] * 2))
def test_arithmetic_holds_every_value_of_its_operands(operation, x, y, ends):
    spread = 2.0**-20
    with working(24):
        found = operation(ball(x).widened(spread), ball(y).widened(spread))
    assert_holds(
        found, operation(mp.convert(x) + ends[0] * spread, mp.convert(y) + ends[1] * spread)
    )


@pytest.mark.parametrize("name", ["sqrt", "exp", "log", "atan", "acos", "acosh"])
@settings(max_examples=60)
@given(x=points, shift=st.sampled_from([-(2.0**-30), 0, 2.0**-30]))
def test_elementary_functions_take_mpmaths_branches(name, x, shift):
    with working(40):
        try:
            found = getattr(elementary, name)(ball(x).widened(abs(shift)))
        except Imprecise:
            assert (name, x) == ("log", 0) or (name == "atan" and x.real == 0 and abs(x) >= 1)
            return
    assert_holds(found, getattr(mp, name)(mp.convert(x) + shift))


def test_a_ball_that_touches_a_singularity_or_a_cut_is_refused():
    with working(53):
        around_zero, on_cut = ball(0).widened(1e-9), ball(-1 + 1e-12j).widened(1e-9)
        for attempt in (
            around_zero.sign,
            lambda: 1 / around_zero,
            lambda: elementary.sqrt(on_cut),
            lambda: elementary.log(on_cut),
        ):
            with pytest.raises(Imprecise):
                attempt()


@pytest.mark.parametrize(
    "x",
    [
        0.5,
        -1,
        1,
        2,
        7.5,
        -40,
        2.0**-50,
        0.5 + 0.75j,
        0.5 - 1j,
        1 + 0.25j,
        2j,
        3 - 2.0**-20 * 1j,
        -0.75j,
    ],
)
def test_dilogarithm(x):
    with working(200):
        assert_holds(dilog(ball(x)), mp.polylog(2, x), 130)


@pytest.mark.parametrize("y", [2.0**-40, 0.5, 1, 3, -6, 0.5j, 2 + 1j, -4 - 0.25j, 1 - 9j, 7 + 2j])
def test_cotangent_integral(y):
    short = context(30)
    true = short.quad(lambda t: t * y / 2 * short.cot(t * y / 2), [0, 0.5, 0.9, 1]) * y
    with working(80):
        assert_holds(cotangent_integral(ball(y)), mp.convert(true), 65)


@pytest.mark.parametrize("order", [0, 1, 3])
@pytest.mark.parametrize("x", [2.0**-60, 0.75, 9, 40.5, 41.5, 3000])
def test_bessel_k(order, x):
    with working(100):
        assert_holds(bessel_k(order, ball(x)), mp.besselk(order, x), 80)


@pytest.mark.parametrize("n", [1, 2, 15])
def test_the_gauss_rule_of_the_exponential_law_is_laguerres(n):
    with working(150):
        rule = gauss_rule(lambda: [Ball.of(gmpy2.fac(k)) for k in range(2 * n)], n, 0)
    nodes, weights = mp.gauss_quadrature(n, "laguerre")
    for found, true in zip(
        [*rule.nodes[::-1], *rule.weights[::-1]], [*nodes, *weights], strict=True
    ):
        assert_holds(found, true, 148)


def test_the_gauss_rule_of_atoms_of_very_different_sizes():
    nodes, weights = [2**400, 3, 2, 1], [1, 2**100, 1, 5]
    moments = [sum(w * x**k for x, w in zip(nodes, weights, strict=True)) for k in range(8)]
    with working(100):
        rule = gauss_rule(lambda: [Ball.of(m) for m in moments], 4, 0)
    for found, true in zip([*rule.nodes, *rule.weights], nodes + weights, strict=True):
        assert abs(exactly(found.mid) / true - 1) < 2.0**-98
