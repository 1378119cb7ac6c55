"""The fixed horizon against values and methods that share nothing with its lattice."""

import mpmath
import pytest
from benchmarks.hyperbolas import Hyperbolas
from benchmarks.references import VALUES, process, quantity
from fixed_time import quadrature
from reference import assert_close, assert_digits
from sympy import I, Rational, besselk, erfc, exp, oo, pi, sqrt

from nigwh_sym import (
    NIG,
    BarrierCall,
    EuropeanCall,
    FirstPassage,
    Horizon,
    Ruin,
    WienerHopf,
    evaluate,
    simulate,
)

slow = pytest.mark.slow
MARKET = process("Fang and Oosterlee")
REGIMES = {
    "market": (MARKET, "0.3", 1),
    "drift towards": (NIG.from_alpha_beta(2, -1, "0.1", 2), 1, 2),
    "drift away": (NIG.from_alpha_beta(2, -1, "0.05", -20), "0.01", 1),
    "zero mean": (NIG.from_alpha_beta(5, 3, 1, "-3/4"), 1, "1/3"),
    "daily": (process("daily returns"), "0.05", "1/20"),
    "skewed": (NIG.from_alpha_beta(10, "9.99", "0.1", "-0.3"), 40, 1),
    "near Brownian": (NIG(theta="0.1", sigma="0.3", kappa="1e-6"), "0.4", 1),
}


@pytest.mark.parametrize(
    ("name", "entry"), VALUES, ids=lambda x: x if isinstance(x, str) else x["what"]
)
def test_reference_values(name, entry):
    assert_digits(quantity(name, entry), entry["value"], 19)


def test_a_method_without_the_closed_form():
    peer = Hyperbolas(15, -5, 0.5, float(MARKET.mu), 1)
    for level in (0.25, -0.125):
        assert_digits(FirstPassage(MARKET, level).cdf(1), Rational(peer.passage(level)), 11)
    call = BarrierCall(MARKET, rate=0, strike=95, maturity=1, barrier=85, kind="down-and-in")
    assert_digits(call.value(100), Rational(peer.down_and_in_call(100, 95, 85)), 11)


@pytest.mark.parametrize(
    "name", [name if name == "daily" else pytest.param(name, marks=slow) for name in REGIMES]
)
def test_the_laplace_transform_in_time_is_the_law_at_an_exponential_time(name):
    X, level, q = REGIMES[name]
    passage, q = FirstPassage(X, level), Rational(q)
    step = "1/60" if name == "drift towards" else "1/5"
    found = quadrature(lambda t: exp(-t) * passage.cdf(t / q), 0, step=step, reach=3.5, digits=9)
    assert_digits(WienerHopf(X, q).supremum.sf(level), found, 7)
    assert passage.laplace_transform(q) == WienerHopf(X, q).supremum.sf(level)


@pytest.mark.parametrize(
    ("T", "digits"), [("1/365", 25), pytest.param(1, 100, marks=slow), (5000, 25)]
)
def test_the_mean_of_a_symmetric_supremum(T, digits):
    x = Rational(15, 2) * Rational(T)
    mean = (x * exp(x) * (besselk(0, x) + besselk(1, x)) - 1) / (15 * pi)
    assert_digits(Horizon(process("symmetric"), T).supremum.moment(1), mean, digits)


@pytest.mark.parametrize("X", [MARKET, process("strong drift")], ids=["market", "strong drift"])
def test_the_mean_of_spitzer_and_kac(X):
    def excess(t):  # E[X_t⁺]/t, from a call on e^(εX)
        call = EuropeanCall(X.scaled(space=small), rate=0, strike=1, maturity=t).value(1)
        return call / (small * t)

    small = Rational(1, 10**13)
    assert_digits(Horizon(X, 2).supremum.moment(1), quadrature(excess, 0, 2, step="1/8"), 10)


@pytest.mark.parametrize(
    ("name", "x"),
    [("strong drift", 2), pytest.param("strong drift", 150, marks=slow), ("daily returns", 1)],
)
def test_ruin_by_a_far_horizon_is_ruin(name, x):
    X = process(name)
    for years in (10**7, 10**9):
        assert_digits(Horizon(X, years).neg_infimum.sf(x), Ruin(X).probability(x), 25)
    assert FirstPassage(X, -x).cdf(oo) == 1 - FirstPassage(X, -x).sf(oo)
    assert_digits(FirstPassage(X, -x).cdf(oo), Ruin(X).probability(x), 25)


@pytest.mark.parametrize(("x", "T"), [(1, 1), (20, 1), ("1/1000", 4000), (30, 4000)])
@pytest.mark.parametrize("drift", ["1/10", 0, "-1/10"])
def test_the_brownian_limit(x, T, drift):
    x, m = Rational(x), Rational(drift)
    spread = sqrt(2 * T)
    crossed = (erfc((x - m * T) / spread) + exp(2 * m * x) * erfc((x + m * T) / spread)) / 2
    law = Horizon(NIG(theta=m, sigma=1, kappa="1e-16"), T).supremum
    digits = 4 if x < 1 else 6
    assert_digits(law.sf(x), crossed, digits)
    assert_digits(law.cdf(x), evaluate(1 - crossed, 12), digits)


@pytest.mark.parametrize("x", ["1/10000", 1, 300])
def test_the_cauchy_limit(x):
    """Darling's density of the supremum of a Cauchy process."""
    with mpmath.workdps(20):
        y = mpmath.mpf(Rational(x).p) / Rational(x).q
        inner = mpmath.quad(lambda u: mpmath.log(u) / (1 + u * u), [0, min(y, 1), y])
        density = mpmath.exp(-inner / mpmath.pi) / (
            mpmath.pi * mpmath.sqrt(y) * (1 + y * y) ** 0.75
        )
    law = Horizon(NIG.from_alpha_beta("1e-11", 0, 1), 1).supremum
    assert_close(evaluate(law.pdf(x), 10), density, 8)


@slow
def test_a_short_time_is_one_jump():
    passage = FirstPassage(MARKET, "-0.3")
    assert_digits(passage.cdf("1e-12") * 10**12, passage.pdf(0), 8)
    assert_digits(passage.pdf("1e-12"), passage.pdf(0), 8)


@pytest.mark.parametrize("z", [20, -40, pytest.param(3 + 25 * I, marks=slow)])
def test_the_mgf_is_that_of_an_exponential_time(z):
    q = 30  # right of ψ(ρ), so that the transform converges fast
    parts = quadrature(
        lambda t: exp(-t) * Horizon(MARKET, t / q).supremum.mgf(z), 0, reach=3.8, step="1/5"
    )
    assert_digits(WienerHopf(MARKET, q).plus(z), parts, 8)


def test_simulated_paths():
    year = Horizon(MARKET, 1)
    paths = simulate(year, paths=4000, step="1/500", seed=3)
    for sample, law in ((paths.supremum, year.supremum), (paths.neg_infimum, year.neg_infimum)):
        mean, error = sample.moment(1)
        assert -4 * error < float(law.moment(1)) - mean < 4 * error + 0.003  # the step's bias
    mean, error = paths.final.moment(2)
    assert abs(float(MARKET.at(1).moment(2)) - mean) < 4 * error
    share = ((paths.supremum.values <= 0.2) & (paths.final.values <= 0.05)).mean()
    assert abs(float(year.joint_cdf("0.2", "0.05")) - share) < 0.03
