"""Fitted, tiny, huge and nearly degenerate parameters."""

import pytest
import sympy
from oracle import Oracle, context, number
from reference import SIDES, assert_close, assert_digits, exact, process
from sympy import I, Rational, sqrt

from nigwh_sym import NIG, WienerHopf, contour_cgf, contour_moment, evaluate, verify_cumulants


def direct(*values):
    return dict(zip(("theta", "sigma", "kappa", "mu", "q"), map(exact, values), strict=True))


def fitted(alpha, beta, delta, mu, q):
    alpha, beta, delta = map(exact, (alpha, beta, delta))
    g = sqrt(alpha**2 - beta**2)
    return direct(beta * delta / g, sqrt(delta / g), 1 / (delta * g), mu, q)


SETS = {
    "nearly degenerate fit": fitted("44556350", "44556100", "0.000002", "0.000123", "1/250"),
    "daily returns": fitted("78.2", "7.3", "0.024", "-0.0019", "1/250"),
    "seventeen digits": direct(
        "-0.12345678901234568",
        "0.23456789012345677",
        "0.3456789012345679",
        "0.04567890123456789",
        "0.056789012345678904",
    ),
    "nested roots": direct("sqrt(2 + sqrt(3)) - 2", "sqrt(1 + sqrt(5))", "1/3", "1/7", "1/10"),
    "tiny q, no drift": direct("1/10", "1/2", "1/2", "-1/10", "1e-30"),
    "huge q": direct("1/10", "1/2", "1/2", "1/7", "1e100"),
    "next to case C": direct("3/4", "1", "1", "-1/3", "5/3 - 1e-20"),
    "next to case III-C": direct("3/4", "1", "1", "1e-20", "1"),
    "next to a double root": direct("0", "1", "1", "3/4", "9/4 + 1e-20"),
    "next to q kappa = 2": direct("1/3", "1", "1", "1/3", "2 + 1e-20"),
    "tiny sigma": direct("1", "1e-10", "1", "1/3", "1"),
    "tiny kappa": direct("1", "1", "1e-20", "-1/3", "1"),
    "huge kappa": direct("-1", "1", "1e20", "1/3", "1"),
}
every_extreme = pytest.mark.parametrize("name", SETS)


def factorization(name):
    return WienerHopf(process(SETS[name]), SETS[name]["q"])


@pytest.mark.sweep
@every_extreme
def test_every_route_to_a_moment_agrees_with_the_contour_integral(name):
    for law in (getattr(factorization(name), side) for side in SIDES):
        expected = contour_moment(law, 5, 10)
        assert_digits(law.thorin.moment(5), expected, 9)
        assert_digits(law.thorin.moment(5, method="partial_fractions"), expected, 9)
        assert_digits(law.exponential_mixture(8).cumulant(5) / 24, expected, 9)
        assert_close(sympy.N(law.thorin.moment(5), 12), expected, 9)


@every_extreme
def test_the_factors_multiply_and_the_identity_holds(name):
    wh, oracle = factorization(name), Oracle(SETS[name], digits=250)
    z = (1 + I) * Rational(evaluate(wh.supremum.radius, 2))
    expected = oracle.q / (oracle.q - oracle.psi(number(oracle.mp, z)))
    assert_digits(wh.plus(z) * wh.minus(z), expected, 30)
    assert verify_cumulants(wh, 6).holds
    assert verify_cumulants(wh, None).holds


def test_the_brownian_limit():
    # For Brownian motion with drift 2/3, S is exponential with the rate (√22 − 2)/3.
    # The jumps change that by a multiple of √κ.
    S, rate = factorization("tiny kappa").supremum, (sqrt(22) - 2) / 3
    assert_digits(S.sf(200), sympy.exp(-200 * rate), 9)
    assert_digits(S.moment(1), 1 / rate, 9)


def test_the_density_of_x_in_the_brownian_limit():
    assert_digits(NIG(theta=0, sigma=1, kappa="1e-20").pdf(1), context(30).npdf(1), 18)


@pytest.mark.slow
def test_the_contour_integral_where_psi_is_far_smaller_than_q():
    S = WienerHopf(NIG(theta=0, sigma=1, kappa="1e200"), 1).supremum
    assert_close(contour_moment(S, 2, 10), Rational(1, 2), 9)  # half the variance, by symmetry
    assert_digits(S.cgf("-1e-100"), contour_cgf(S, "-1e-100", 8), 7)


@pytest.mark.parametrize("name", ["huge q", "huge kappa", "next to case III-C"])
@pytest.mark.parametrize("make", ["exponential_mixture", "gamma_convolution"])
def test_a_tiny_weight_has_all_its_digits(name, make):
    # The rule of two points solves a quadratic, and magnifies no error at this many digits.
    mp, law = context(400), factorization(name).neg_infimum
    approximant = getattr(law, make)(2)
    system = approximant.hankel
    c = [mp.mpf(x) for x in evaluate([*system.matrix[0, :], *-system.rhs], 400)]
    b2, b1 = mp.lu_solve([c[:2], c[1:3]], [-c[2], -c[3]])
    x, y = ((-b1 + sign * mp.sqrt(b1**2 - 4 * b2)) / 2 for sign in (1, -1))
    first, second = (c[1] - y * c[0]) / (x - y), (c[1] - x * c[0]) / (y - x)
    if make == "gamma_convolution":
        pairs = zip(approximant.shapes, (first / x, second / y), strict=True)
    else:
        pairs = zip(approximant.weights, (first, second), strict=True)
    for value, expected in [*pairs, *zip(approximant.rates, (1 / x, 1 / y), strict=True)]:
        for digits in (3, 13, 28):
            assert_digits(value, expected, digits)
