"""The law of X at a time, against the normal mixture, SciPy, and 20-digit reference values."""

import pickle
import random
import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import sympy
from mixture import Mixture
from reference import assert_close, assert_digits
from sympy import I, Rational, exp, oo, sqrt

from nigwh_sym import NIG, InputError, LimitError, WienerHopf, evaluate, latex, prove

X = NIG.from_alpha_beta(15, -5, "0.5", "0.1")
LAW = X.at(2)
SHAPES = {
    "usual": ("15", "-5", "0.5", "0.1"),
    "fitted": ("77.79712345678912", "7.097912345678912", "0.02412345678912345", "-0.0019"),
    "near Cauchy": ("0.01", "0.004", "0.01", "0"),
    "near Gauss": ("1000", "-300", "1000", "2"),
    "skewed": ("2", "1.9999", "0.5", "-1"),
}
x, t = sympy.Symbol("x", real=True), sympy.Symbol("t", positive=True)


def check_tails(shape, p, digits=25):
    """Both tails at the quantiles that leave p in them."""
    law, mixture = NIG.from_alpha_beta(*shape).at(1), Mixture(*shape, digits=digits + 5)
    for level, ours, theirs in ((p, law.cdf, mixture.cdf), (1 - p, law.sf, mixture.sf)):
        point = str(evaluate(law.quantile(level), digits + 15))
        assert_digits(ours(point), theirs(point), digits)
        assert_close(theirs(point), p, digits)


@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize(
    "p",
    [
        Rational(2, 5),
        Rational(1, 10**30),
        pytest.param(Rational(1, 10**300), marks=pytest.mark.slow),
    ],
    ids=["centre", "tail", "far"],
)
def test_tails_and_quantiles(name, p):
    check_tails(SHAPES[name], p)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(25))
def test_tails_and_quantiles_of_random_laws(seed):
    source = random.Random(seed)
    alpha, skew = 10 ** source.uniform(-1, 2.5), 1 - 10 ** source.uniform(-6, 0)
    delta = 10 ** source.uniform(-4, 6) / alpha
    shape = alpha, alpha * skew * source.choice([-1, 1]), delta, delta * source.uniform(-1, 1)
    check_tails(tuple(map(repr, shape)), Rational(1, 3 * 10 ** source.choice([0, 2, 9, 40])))


@pytest.mark.slow
def test_two_hundred_digits():
    law, mixture = X.at(1), Mixture(*SHAPES["usual"], digits=205)
    point = str(evaluate(law.quantile("1e-30"), 200))
    assert_close(evaluate(law.cdf(point), 200), expected := mixture.cdf(point), 199)
    assert_close(expected, Rational(1, 10**30), 197)


def test_reference_values():
    """From a brute-force contour integral, on which two lines and steps agreed."""
    law = NIG.from_alpha_beta(15, -5, "0.5").risk_neutral("0.05", "0.02").at(1)
    assert_digits(law.sf("0.2"), "0.16272327174265679392", 19)
    assert_digits(law.cdf(-8), "8.4344735342588910531e-36", 19)
    daily = NIG.from_alpha_beta("78.2", "7.3", "0.024", "-0.0019").at(1)
    assert_digits(daily.cdf("-0.1"), "0.000033383983338359826144", 19)


def test_the_path_through_the_pole_at_the_mean():
    law = NIG.from_alpha_beta(5, 3, 2).at(2)
    assert_digits(law.cdf(3), Mixture("5", "3", "4").cdf("3"))


def test_the_table_of_the_manual():
    page = (Path(__file__).parents[2] / "docs" / "process.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| (\d+) \| `cdf\((\S+)\)` \| (\S+) \|", page)
    assert len(rows) == 5
    for time, point, figure in rows:
        delta, mu = (str(Decimal(rate) * int(time)) for rate in ("0.024", "-0.0019"))
        assert_close(Mixture("78.2", "7.3", delta, mu, 20).cdf(point), Rational(figure), 14)


def test_scipy_agrees_in_the_body():
    points, theirs = np.linspace(-1, 0.6, 3), X.to_scipy(2)
    for name in ("cdf", "sf", "pdf"):
        ours = [float(value) for value in evaluate(getattr(LAW, name)(points))]
        assert ours == pytest.approx(getattr(theirs, name)(points), rel=1e-6)


@pytest.mark.parametrize("name", SHAPES)
def test_expected_shortfall(name):
    law, mixture = NIG.from_alpha_beta(*SHAPES[name]).at(1), Mixture(*SHAPES[name])
    point = str(evaluate(law.quantile("2%"), 45))
    expected = 50 * mixture.shortfall(point) - mixture.mp.mpf(point)
    assert_digits(law.expected_shortfall("2%"), expected)


@pytest.mark.parametrize("order", range(4))
def test_the_density_and_its_derivatives_are_those_of_the_closed_form(order):
    y, r = x - Rational(1, 5), sqrt(1 + (x - Rational(1, 5)) ** 2)
    density = 15 * sympy.besselk(1, 15 * r) * exp(sqrt(200) - 5 * y) / (sympy.pi * r)
    expected = density.diff(x, order).subs(x, Rational(-1, 3)).n(40)
    assert_digits(LAW.cdf(x).diff(x, order + 1).subs(x, Rational(-1, 3)), expected)


@pytest.mark.parametrize("name", ["quantile", "expected_shortfall"])
def test_slopes_in_the_probability(name):
    function, p, h = getattr(LAW, name), Rational(1, 20), Rational(1, 10**20)
    expected = (function(p + h) - function(p - h)) / (2 * h)
    assert_digits(function(x).diff(x).subs(x, p), expected)


@pytest.mark.parametrize("name", ["cdf", "sf", "quantile", "expected_shortfall"])
def test_derivatives_in_the_parameters(name):
    letter, h = sympy.Symbol("v", positive=True), Rational(1, 10**20)

    def value(v):
        return getattr(NIG(theta=-v, sigma=v + 1, kappa=2 * v, mu=v / 3).at(v), name)("0.8")

    expected = (value(1 + h) - value(1 - h)) / (2 * h)
    assert_digits(value(letter).diff(letter).subs(letter, 1), evaluate(expected, 32))


def test_the_ends_and_the_centre():
    assert LAW.cdf([-oo, oo]) + LAW.sf([-oo, oo]) + LAW.pdf([-oo, oo]) == (0, 1, 1, 0, 0, 0)
    assert LAW.quantile([0, 1]) == (-oo, oo)
    assert LAW.expected_shortfall([0, 1]) == (oo, -LAW.cumulant(1))
    assert NIG.from_alpha_beta(2, 0, 1).at(3).quantile(x).subs(x, Rational(1, 2)) == 0
    assert evaluate(LAW.cdf("1e100")) == sympy.Float(1)
    with pytest.raises(LimitError, match="below the limit"):
        evaluate(LAW.sf("1e100"))


def test_moments_are_the_derivatives_of_the_mgf():
    law, z = NIG(theta=-1, sigma="3/4", kappa="1/2", mu="1/3").at(t), sympy.Symbol("z")
    cgf = t * (2 * (1 - sqrt(1 + z - 9 * z**2 / 32)) + z / 3)
    for k in range(5):
        assert sympy.expand(law.moment(k) - exp(cgf).diff(z, k).subs(z, 0)) == 0
        assert law.cumulant(k) == cgf.diff(z, k).subs(z, 0)
    assert_digits(law.mgf(1 + 9 * I).subs(t, 3), exp(cgf).subs({z: 1 + 9 * I, t: 3}).n(40))


def test_a_time_need_not_be_rational():
    near = sympy.Rational(str(sympy.pi.n(40)))
    for value in (lambda law: law.cdf(0), lambda law: law.moment(3), lambda law: law.mgf(1)):
        assert_digits(value(X.at(sympy.pi)), evaluate(value(X.at(near)), 35))


def test_symbols_go_in_and_numbers_come_out():
    a, b, d = sympy.symbols("a b d")
    value = NIG.from_alpha_beta(a, b, d, "0.1").at(t).sf(x)
    numbers = {a: 15, b: -5, d: Rational(1, 2), t: 2, x: 1}
    assert pickle.loads(pickle.dumps(value)).subs(numbers) == LAW.sf(1)
    assert isinstance(value.doit(), sympy.Integral)
    assert r"\bar{F}_{X_{t}}" in latex(2 * value)


def test_proofs():
    assert prove(LAW.cdf(x) + LAW.sf(x), 1)
    assert prove(LAW.pdf(x), X.pdf(x, 2))
    assert prove(LAW.cdf(1), X.mirror.at(2).sf(-1))
    assert prove(X.at(t).cdf(x), X.scaled(3, 2).at(t / 2).cdf(3 * x))
    assert prove(LAW.sf(LAW.quantile("1%")), "99%")
    assert prove(NIG.from_alpha_beta(2, 0, 1, 1).at(3).cdf(3), "1/2")
    assert prove(X.scaled(-3).at(2).quantile("1%"), -3 * LAW.quantile("99%"))
    assert evaluate(sum(NIG.from_alpha_beta(2, 0, 1).at(3).quantile(["1%", "99%"]))) == 0
    assert prove(LAW.quantile(LAW.cdf(x)), x)
    assert prove(X.at(sympy.pi).cdf(1) + X.at(sympy.pi).sf(1), 1)
    assert prove(LAW.cdf(1), X.mirror.at(2).cdf(-1)).verdict == "refuted"


@pytest.mark.parametrize("Y", [X, X.mirror, NIG.from_alpha_beta(2, 0, 1, 1)])
def test_the_shortfall_in_its_normal_form(Y):
    low, high = Y.at(1).expected_shortfall("1%"), Y.mirror.at(1).expected_shortfall("99%")
    assert prove(99 * high - low, 100 * Y.cumulant(1))
    assert prove(Y.scaled(2).at(1).expected_shortfall("1%"), 2 * low)
    for value in (low, high, Y.at(1).quantile("1%"), Y.at(1).sf(-1)):
        assert_digits(value.equivalent(), value)


def test_what_may_be_infinite_does_not_claim_to_be_finite():
    S = WienerHopf(X, 1).supremum
    for value in (S.pdf(x), S.quantile(t), LAW.quantile(x), LAW.expected_shortfall(x)):
        assert (value.is_finite, value.is_extended_real) == (None, True)
    for value in (S.pdf(t), S.pdf(1), S.cdf(x), S.quantile("1%"), LAW.pdf(x)):
        assert value.is_finite and value.is_real


def test_a_law_is_immutable():
    with pytest.raises(AttributeError):
        LAW.process = X.mirror


@pytest.mark.parametrize(
    ("call", "argument", "message"),
    [
        (lambda: X.at(0), "t", "t > 0"),
        (lambda: X.at(oo), "t", "finite"),
        (lambda: X.at(t).cdf(0).subs(t, -1), "t", "t ≥ 0"),
        (lambda: LAW.quantile(95), "p", "not a probability"),
        (lambda: LAW.expected_shortfall(-1), "p", "not a probability"),
        (lambda: LAW.mgf(21 + I), "z", "between -10 and 20"),
        (lambda: LAW.cgf(-11), "z", "between -10 and 20"),
    ],
)
def test_bad_input(call, argument, message):
    with pytest.raises(InputError, match=message) as caught:
        call()
    assert caught.value.argument == argument
