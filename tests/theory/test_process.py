"""The process: parametrizations, Laplace exponent, cumulants, densities, bad input."""

from decimal import Decimal
from fractions import Fraction

import pytest
import sympy
from oracle import Oracle, context
from reference import PAPER, SETS, assert_digits, every_set, exact, factorization, process
from scipy.stats import norminvgauss
from sympy import I, Rational, Symbol, oo, sqrt

from nigwh_sym import NIG, NIGError, evaluate

X = NIG(theta=-1, sigma="3/4", kappa="1/2", mu="1/3")
PARAMETERS = {"theta": "-1", "sigma": "3/4", "kappa": "1/2", "mu": "1/3"}


@pytest.mark.parametrize("quarter", [0.25, "1/4", Fraction(1, 4), Decimal("0.25"), Rational(1, 4)])
def test_every_kind_of_number_gives_the_same_process(quarter):
    assert NIG(theta=quarter, sigma=quarter, kappa=1) == NIG(theta="1/4", sigma="1/4", kappa=1)


def test_a_float_means_the_decimal_that_it_prints_as():
    assert NIG(theta=0.1, sigma=1, kappa=1).theta == Rational(1, 10)


def test_a_process_is_immutable():
    with pytest.raises(AttributeError):
        X.theta = 1


@every_set
def test_branch_points(name):
    parameters = SETS[name]["parameters"]
    assert_digits(process(parameters).rho, Oracle(parameters).rho)
    assert_digits(-process(parameters).rho_hat, Oracle(parameters, "neg_infimum").rho)


@pytest.mark.parametrize("z", ["1/2", "-1/3", "1 + 2*I", "-50 - I/1000"])
def test_laplace_exponent(z):
    oracle = Oracle(PARAMETERS)
    assert_digits(X.laplace_exponent(exact(z)), oracle.psi(oracle.mp.convert(exact(z).n(50))))


def test_laplace_exponent_at_a_branch_point_and_on_the_cut():
    assert_digits(X.laplace_exponent(X.rho), 2 + X.rho / 3)
    with pytest.raises(ValueError, match="branch cut"):
        X.laplace_exponent(100)


def test_cumulants_are_the_derivatives_of_psi():
    z = sympy.Symbol("z")
    psi = 2 * (1 - sqrt(1 + z - 9 * z**2 / 32)) + z / 3
    for k in range(7):
        assert X.cumulant(k) == psi.diff(z, k).subs(z, 0)


def test_alpha_beta_has_its_own_laplace_exponent():
    Y, z = NIG.from_alpha_beta(15, -5, "1/2", "1/7"), Rational(3, 2)
    assert_digits(Y.laplace_exponent(z), (sqrt(200) - sqrt(225 - (z - 5) ** 2)) / 2 + z / 7)
    assert (Y.alpha, Y.beta, Y.delta, Y.mu) == (15, -5, Rational(1, 2), Rational(1, 7))
    assert (Y.rho, Y.rho_hat) == (20, -10)


def test_parametrizations_go_there_and_back():
    assert NIG.from_alpha_beta(X.alpha, X.beta, X.delta, X.mu) == X
    assert NIG.from_scipy(6, -2, "1/7", "1/2") == NIG.from_alpha_beta(12, -4, "1/2", "1/7")


@pytest.mark.parametrize("shape", [(1, 0.5, 0, 1), (7.5, -2.5, 0.3, 0.5), (1.8768, 0.17, -1, 2.4)])
def test_density_and_cumulants_agree_with_scipy(shape):
    Y, theirs = NIG.from_scipy(*shape), norminvgauss(*shape)
    for x in (-3, -0.5, 0, 0.3, 4):
        assert float(Y.pdf(x)) == pytest.approx(theirs.pdf(x), rel=1e-12, abs=0)
    k1, k2, k3, k4 = (float(Y.cumulant(k)) for k in range(1, 5))
    assert (k1, k2, k3 / k2**1.5, k4 / k2**2) == pytest.approx(theirs.stats("mvsk"), rel=1e-12)


def test_density_at_another_time_agrees_with_scipy():
    theirs = norminvgauss(3 * 2, 3 * 0.5, 3 * 0.25, 3 * 1.5)
    ours = NIG.from_scipy(2, 0.5, 0.25, 1.5).pdf(1, t=3)
    assert float(ours) == pytest.approx(theirs.pdf(1), rel=1e-12)


@pytest.mark.parametrize("x", [-2, Rational(1, 10), 300])
def test_levy_density_is_the_density_at_a_short_time(x):
    t = Rational(1, 10**40)
    assert_digits(X.levy_density(x), evaluate(X.pdf(x, t) / t, 35), 30)


def test_levy_density_in_closed_form():
    mp = context(40)
    expected = 5 * 2 * mp.besselk(1, 15) * mp.exp(-9) / (3 * mp.pi)
    assert_digits(NIG.from_alpha_beta(5, 3, 2).levy_density(-3), expected)


def test_densities_at_the_ends():
    assert (X.pdf(oo), X.pdf(-oo), X.levy_density(oo), X.levy_density(0)) == (0, 0, 0, oo)


def test_risk_neutral_drift_is_exact():
    Y = NIG(theta=-1, sigma="1/4", kappa=1, mu=7).risk_neutral("1/100")
    assert Y.mu == sqrt(47) / 4 - Rational(99, 100)
    assert (Y.theta, Y.sigma, Y.kappa) == (-1, Rational(1, 4), 1)
    assert X.risk_neutral("5/100", dividend="2/100").laplace_exponent(1) == Rational(3, 100)


def test_risk_neutral_explains_why_no_drift_exists():
    with pytest.raises(ValueError, match=r"infinite.*less than 1"):
        NIG(theta=1, sigma=1, kappa=1).risk_neutral("1/100")


def test_risk_neutral_when_rho_is_exactly_one():
    assert NIG(theta=0, sigma=1, kappa=1).risk_neutral("1/10").mu == Rational(-9, 10)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("sigma", 0, "sigma = 0.*sigma > 0"),
        ("sigma", -2, "sigma = -2.*sigma > 0"),
        ("kappa", 0, "kappa = 0.*kappa > 0"),
        ("kappa", "-1/3", "kappa = -1/3.*kappa > 0"),
        ("kappa", sqrt(3 + 2 * sqrt(2)) - sqrt(2) - 1, "kappa = 0.*kappa > 0"),
        ("theta", float("nan"), "theta = nan.*Check"),
        ("mu", float("inf"), "mu = inf.*Give"),
        ("mu", sympy.pi, "mu = pi.*Give"),
        ("theta", sympy.log(2), r"theta = log\(2\).*Give"),
        ("theta", I, "theta = I.*must be real"),
        ("sigma", None, "sigma = None.*Give"),
    ],
)
def test_a_bad_parameter_is_named_with_its_value_and_the_way_out(name, value, message):
    with pytest.raises(NIGError, match=message) as caught:
        NIG(**{"theta": 0, "sigma": 1, "kappa": 1, "mu": 0, name: value})
    assert isinstance(caught.value, ValueError)


@pytest.mark.parametrize(("alpha", "beta"), [(-1, 0), (0, 0), (1, 1), (1, -1), (1, 2)])
def test_a_bad_shape_gets_the_condition(alpha, beta):
    with pytest.raises(ValueError, match=r"\|beta\| < alpha"):
        NIG.from_alpha_beta(alpha, beta, 1)
    with pytest.raises(ValueError, match=r"\|b\| < a"):
        NIG.from_scipy(alpha, beta)


@pytest.mark.parametrize("t", [0, -1, oo])
def test_a_bad_time(t):
    with pytest.raises(ValueError, match="t > 0"):
        X.pdf(1, t)


@pytest.mark.parametrize("k", [-1, 1.5, "1/2"])
def test_a_negative_or_fractional_order(k):
    wh = factorization(PAPER)
    S = wh.supremum
    for function in (X.cumulant, wh.cumulant, S.cumulant, S.moment, S.thorin.moment):
        with pytest.raises(ValueError, match=f"k = '?{k}.*whole number"):
            function(k)


@pytest.mark.parametrize(
    "sigma",
    [
        -(Symbol("a", real=True) ** 2),
        Symbol("a", nonpositive=True),
        (Symbol("a") + 1) ** 2 - Symbol("a") * (Symbol("a") + 2) - 1,
    ],
)
def test_a_formula_that_is_never_positive_is_no_sigma(sigma):
    with pytest.raises(NIGError, match="Give sigma > 0"):
        NIG(theta=0, sigma=sigma, kappa=1)
