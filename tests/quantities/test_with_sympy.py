"""Returned values in the rest of SymPy: printers, `lambdify`, series, derivatives in parameters."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from reference import PAPER, SETS, SIGNED, assert_digits, exact, factorization, law_of
from sympy import Rational, lambdify, symbols

from nigwh_sym import (
    NIG,
    InputError,
    PerpetualPut,
    WienerHopf,
    prove,
    verify_cumulants,
)

x, z, q, mu, strike = symbols("x z q mu K")
wh = factorization(PAPER)
X, S = wh.process, wh.supremum
EXPECTED = SETS[PAPER]["supremum"]
STOCK = NIG(theta=-1, sigma="1/4", kappa=1).risk_neutral("1/100")


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (S.thorin.moment(1), "atan"),
        (S.thorin.moment(1) * S.moment(2), "m₁"),
        (S.cumulant(700), "atan"),
        (1 / S.cdf(x), "cdf_S(x)"),
        (wh.plus(z) ** 2, "phi_plus(z)"),
        (S.exponential_mixture(2).hankel.matrix, "μ₂"),
        (S.exponential_mixture(2).rates, "η₂"),
        (X.pdf(1), "besselk"),
        (X.cumulant(1500), "/"),
        (NIG.from_alpha_beta(10**80 + 1, 3, 1).kappa, "sqrt"),
        (S, "supremum(theta=-1"),
    ],
    ids=range(11),
)
def test_the_pretty_printer(value, shown):
    assert shown in sympy.pretty(value, use_unicode=True, wrap_line=False)


@pytest.mark.parametrize("module", ["math", "numpy", "scipy", "mpmath", None])
def test_lambdify_gives_the_reference_values(module):
    (point, sf), (place, cgf) = (next(iter(EXPECTED[key].items())) for key in ("sf", "cgf"))
    function = lambdify((x, z), 2 * S.sf(x) + S.cgf(z) / S.moment(1), module)
    expected = 2 * float(sf) + float(cgf) / float(EXPECTED["thorin_moment"]["1"])
    assert math.isclose(function(float(exact(point)), float(exact(place))), expected, rel_tol=1e-13)


def test_lambdify_broadcasts_over_parameters_and_points():
    # With θ = μ = 0 and σ = κ = q = 1, S is a gamma variable of shape 1/2; σ scales it.
    sigma = sympy.Symbol("sigma")
    law = WienerHopf(NIG(theta=0, sigma=sigma, kappa=1), 1).supremum
    found = lambdify((sigma, x), law.sf(x), "numpy")(np.array([[1], [2]]), np.array([0, 0.5, 4]))
    expected = [[math.erfc(math.sqrt(point / scale)) for point in (0, 0.5, 4)] for scale in (1, 2)]
    np.testing.assert_allclose(found, expected, rtol=1e-14)


def test_lambdify_of_complex_values_and_of_long_roots():
    product = lambdify(z, wh.plus(z) * wh.minus(z), "numpy")(1 + 2j)
    assert np.isclose(product, complex(1 / (1 - X.laplace_exponent("1+2i"))), rtol=1e-14)
    kappa = NIG.from_alpha_beta(10**80 + 1, 3, 1).kappa
    assert math.isclose(lambdify(x, x * kappa, "math")(1e80), 1, rel_tol=1e-14)


def test_nsolve_finds_a_rate_to_25_digits():
    mean = WienerHopf(X, q).supremum.moment(1)
    goal = Rational(EXPECTED["thorin_moment"]["1"])
    assert abs(sympy.nsolve(mean - goal, q, 1.1, prec=28) - 1) < 1e-25


def test_the_series_of_the_mgf_and_the_cgf():
    for function, coefficient in ((S.mgf, S.moment), (S.cgf, S.cumulant), (wh.plus, S.moment)):
        series = sympy.series(function(2 * z), z, 0, 4)
        assert series.getO() == sympy.Order(z**4)
        for k in range(4):
            assert prove(series.coeff(z, k), 2**k * coefficient(k) / math.factorial(k))


def test_the_series_of_the_factorization():
    series = sympy.series(wh.plus(z) * wh.minus(z), z, 0, 3).removeO()
    expected = sympy.series(1 / (1 - X.laplace_exponent(z)), z, 0, 3).removeO()
    for k in range(3):
        assert prove(series.coeff(z, k), expected.coeff(z, k))


def test_there_is_no_series_at_the_branch_point():
    with pytest.raises(InputError, match="left of the law's radius"):
        sympy.series(S.mgf(X.rho - z), z, 0, 2)


def assert_is_the_slope(of, symbol, at, digits=12):
    step = Rational(1, 10**digits)
    quotient = (of(at + step) - of(at - step)) / (2 * step)
    assert_digits(of(symbol).diff(symbol).subs(symbol, at), quotient, digits)


@pytest.mark.parametrize("name", [PAPER, SIGNED, "complex roots", "two roots"])
@pytest.mark.parametrize(
    "quantity",
    [lambda w: w.plus(-1), lambda w: w.neg_infimum.cgf("1/1000"), lambda w: w.supremum.moment(3)],
    ids=["factor", "cgf", "moment"],
)
def test_derivatives_in_the_rate(name, quantity):
    law = law_of(name)
    assert_is_the_slope(lambda rate: quantity(WienerHopf(law.process, rate)), q, law.q)


def test_derivatives_of_an_option():
    def value(strike, spot=50):
        return PerpetualPut(STOCK, rate="1/100", strike=strike).value(spot)

    def boundary(drift):
        stock = NIG(theta=-1, sigma="1/4", kappa=1, mu=drift)
        return PerpetualPut(stock, rate="1/100", strike=100).boundary

    assert_is_the_slope(value, strike, 100)
    assert_is_the_slope(lambda k: value(k, spot=1), strike, 100)
    assert_is_the_slope(boundary, mu, Rational(3, 4))


def test_a_derivative_needs_no_closed_form():
    assert_is_the_slope(lambda r: WienerHopf(X, r).supremum.exponential_mixture(2).rates[0], q, 1)


@pytest.mark.parametrize("function", [1 / x, math.exp, lambda u: mpmath.exp(-u), lambda u: "u"])
def test_integrate_asks_for_a_function_of_a_symbol(function):
    with pytest.raises(InputError, match="lambda u: sympy"):
        S.thorin.integrate(function)


@pytest.mark.parametrize("points", [[1, 2], np.linspace(0, 1, 3)], ids=["list", "array"])
def test_many_numbers_in_the_place_of_one_get_a_recipe(points):
    with pytest.raises(InputError, match="one number is expected"):
        WienerHopf(X, points)


def test_swapped_approximants_are_pointed_out():
    pair = [law.exponential_mixture(2) for law in (wh.neg_infimum, S)]
    proof = verify_cumulants(wh, 3, using=pair)
    assert proof.verdict == "refuted" and "second, not first" in proof.evidence
