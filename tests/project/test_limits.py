"""The stated limits: each holds, and past it the refusal names it and needs little memory."""

import math
import multiprocessing
import pickle
import random
import signal
import sys
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from fractions import Fraction
from functools import cache, reduce

import gmpy2
import mpmath
import pytest
import sympy
from reference import PAPER, SETS, SIGNED, assert_digits, exact, factorization, rational

import nigwh_sym
from nigwh_sym import (
    NIG,
    LimitError,
    PerpetualCall,
    PerpetualPut,
    Ruin,
    WienerHopf,
    contour_cgf,
    contour_moment,
    derive,
    evaluate,
    prove,
    simulate,
    verify_cumulants,
)
from nigwh_sym.algebra.rational_functions import RationalFunction

resource = pytest.importorskip("resource", reason="the cap on memory needs a Unix")

wh = factorization(PAPER)
X, S = wh.process, wh.supremum
PAPERS_ROUTE = "partial_fractions"


def lengthened(*numbers):
    """Ratios of 500-digit integers, each so near its number that the two share their digits."""
    source = random.Random(0)
    bottoms = (source.randrange(10**499, 2 * 10**499) for _ in numbers)
    return [Fraction(int(Fraction(x) * b) + 1, b) for x, b in zip(numbers, bottoms, strict=True)]


def long_process(theta, sigma, kappa, mu):
    names = ("theta", "sigma", "kappa", "mu")
    return NIG(**dict(zip(names, lengthened(theta, sigma, kappa, mu), strict=True)))


def long_factorization(name):
    *parameters, q = SETS[name]["parameters"].values()
    return WienerHopf(long_process(*parameters), *lengthened(q))


LONG = long_factorization(PAPER)


def test_order_2000_by_both_routes():
    # For a pole at ζ, m_k is ζ⁻ᵏ up to (ζ/ρ)ᵏ, which here is far below 30 digits.
    zeta = max(sympy.solve("1 + 32*z - 16*z**2 - (1 - 19/4 + 7*z/2)**2"))
    law = factorization(SIGNED).supremum
    expected = zeta.evalf(40) ** -2000
    assert_digits(law.thorin.moment(2000), rational(expected))
    assert_digits(law.cumulant(2000), rational(expected) * math.factorial(1999))
    assert_digits(S.thorin.moment(2000, PAPERS_ROUTE), S.thorin.moment(2000))


def test_300_terms():
    mixture = S.exponential_mixture(300)
    rates, weights = evaluate([mixture.rates, mixture.weights], 30)
    assert sorted(rates) == list(rates)
    assert min(weights) > 0
    assert_digits(sum(weights), 1, 27)
    mean = sum(weight / rate for rate, weight in zip(rates, weights, strict=True))
    assert_digits(mean, SETS[PAPER]["supremum"]["thorin_moment"]["1"], 27)


def test_10000_digits_of_a_closed_form():
    # Here Q = 1 − 2z², b = 0 and c = 1, so m₂ = 2·T₀ + T₃ with T₀ = 3/4 and T₃ = 1/π.
    law = WienerHopf(NIG(theta=0, sigma=1, kappa=1, mu=1), q=1).supremum
    with mpmath.workdps(10_010):
        error = mpmath.mpf(evaluate(law.thorin.moment(2), 10_000)) - (1.5 + 1 / mpmath.pi)
        assert abs(error) <= mpmath.mpf(10) ** -9_999


def test_200_digits_of_an_integral():
    # With θ = μ = 0 and σ = κ = q = 1, S is a gamma variable of shape 1/2 and rate 1.
    law = WienerHopf(NIG(theta=0, sigma=1, kappa=1), q=1).supremum
    with mpmath.workdps(210):
        assert abs(mpmath.mpf(evaluate(law.sf(1), 200)) / mpmath.erfc(1) - 1) < 1e-199


@pytest.mark.parametrize("name", [PAPER, SIGNED])
def test_500_digit_parameters_give_the_reference_values(name):
    long, expected = long_factorization(name), SETS[name]["supremum"]
    law = long.supremum
    assert (long.case, law.is_ggc) == (SETS[name]["case"], expected["is_ggc"])
    mean, (z, cgf), (x, sf) = (
        expected["thorin_moment"]["1"],
        *(next(iter(expected[key].items())) for key in ("cgf", "sf")),
    )
    for method in ("four_constants", PAPERS_ROUTE):
        assert_digits(law.thorin.moment(1, method).doit(), mean)
    assert_digits(law.thorin.moment(40), expected["thorin_moment"]["40"])
    assert_digits(law.exponential_mixture(5).moment(1), mean)
    assert_digits(contour_moment(law, 1, 10), mean, 8)
    assert_digits(law.cgf(exact(z)), cgf)
    assert_digits(law.sf(exact(x)), sf, 10)


def test_500_digit_parameters_in_an_integral():
    z, cgf = next(iter(SETS[PAPER]["supremum"]["cgf"].items()))
    assert_digits(LONG.supremum.cgf_integral(exact(z)), cgf, 5)


def test_500_digit_parameters_in_proofs():
    measure = LONG.supremum.thorin
    assert verify_cumulants(LONG, 4)
    assert verify_cumulants(LONG)
    assert prove(measure.moment(1, PAPERS_ROUTE), measure.moment(1))
    assert derive.case(LONG).check()


def test_500_digit_parameters_in_the_applications():
    # The values are the paper's: Cramér's constant for PS 1, and V₃ from the put table.
    assert_digits(Ruin(long_process(-1, 2, 1, "3/2")).constant, "0.73382714607669872", 16)
    (rate,) = lengthened("1/100")
    stock = long_process(-1, "1/4", 1, 0).risk_neutral(rate)
    assert_digits(PerpetualPut(stock, rate=rate, strike=100).value(50, n=3), "87.212858", 7)
    assert PerpetualCall(stock, rate=rate, strike=100).value(50) == 50


def nested(depth):
    return reduce(lambda x, _: sympy.Add(x, 1, evaluate=False), range(depth), sympy.S.One)


def with_theta(value):
    return NIG(theta=value, sigma=1, kappa=1)


SYMBOLIC = WienerHopf(X, sympy.Symbol("q", positive=True))
TOO_LARGE = "combination is too large"
# Each request, and what its refusal has to say.
REFUSED = {
    "a huge exponent": (lambda: with_theta("1e999999999"), "digits"),
    "a tiny number": (lambda: WienerHopf(X, "1e-999999999"), "digits"),
    "a tower of powers": (lambda: with_theta("9^9^9^9"), "digits"),
    "a tower as a point": (lambda: evaluate(S.cdf("9^9^9^9")), "digits"),
    "a tower as an order": (lambda: S.moment("9^9^9^9"), "limit"),
    "nested brackets": (lambda: with_theta("(" * 10_000 + "1+1" + ")" * 10_000), "50"),
    "nested roots": (lambda: with_theta("sqrt(" * 5_000 + "2" + ")" * 5_000), "50"),
    "a nested expression": (lambda: with_theta(nested(10_000)), "50"),
    "a long text": (lambda: with_theta("1" * 10**7), "50,000"),
    "a long integer": (lambda: with_theta(10**600), "600 digits"),
    "a long mpf": (lambda: with_theta(mpmath.mpf("1e999999999")), "digits"),
    "a long mpfr": (lambda: with_theta(gmpy2.mpfr("1e99999999")), "digits"),
    "Thorin moment 2,001": (lambda: S.thorin.moment(2001), "2,000"),
    "Thorin moment 10⁹": (lambda: S.thorin.moment(10**9, PAPERS_ROUTE), "2,000"),
    "moment 10⁹": (lambda: S.moment(10**9), "2,000"),
    "cumulant 10⁹": (lambda: S.cumulant(10**9), "2,000"),
    "cumulant 10⁹ of X": (lambda: X.cumulant(10**9), "2,000"),
    "killed cumulant 10⁹": (lambda: wh.cumulant(10**9), "2,000"),
    "identity 10⁹": (lambda: verify_cumulants(wh, 10**9), "2,000"),
    "contour moment 10⁹": (lambda: contour_moment(S, 10**9, 15), "2,000"),
    "derivation 10⁹": (lambda: derive.thorin_moment(S, 10**9), "limit"),
    "mixture 301": (lambda: S.exponential_mixture(301), "300"),
    "gamma convolution 10⁹": (lambda: S.gamma_convolution(10**9), "300"),
    "ruin 301": (lambda: Ruin(X.mirror).probability(1, n=301), "300"),
    "10,001 digits": (lambda: evaluate(S.moment(1), 10_001), "10,000"),
    "10⁸ digits from N": (lambda: sympy.N(S.moment(1), 10**8), "10,?000"),
    "201 digits of a tail": (lambda: evaluate(S.sf(1), 201), "200"),
    "201 digits of an integral": (lambda: evaluate(S.cgf_integral(1), 201), "200"),
    "201 digits of a contour": (lambda: contour_cgf(S, 1, 201), "200"),
    "an unfolded moment": (lambda: S.moment(2000).doit(), "order 30"),
    "a long formula": (lambda: SYMBOLIC.supremum.thorin.moment(2000).doit(), "limit of 20"),
    "too many paths": (lambda: simulate(wh, paths=10**12), "10,000,000"),
    "long parameters, closed form": (lambda: LONG.supremum.cumulant(2000).doit(), TOO_LARGE),
    "long parameters, paper's route": (
        lambda: evaluate(LONG.supremum.thorin.moment(2000, PAPERS_ROUTE)),
        TOO_LARGE,
    ),
    "long parameters, cumulant": (lambda: LONG.cumulant(2000), TOO_LARGE),
    "long parameters, identity": (lambda: verify_cumulants(LONG, 2000), TOO_LARGE),
    "a rate of 10⁻⁵⁰⁰, 300 terms": (
        lambda: evaluate(WienerHopf(X.mirror, "1e-500").supremum.exponential_mixture(300).rates),
        TOO_LARGE,
    ),
}


def cap_memory():
    resource.setrlimit(resource.RLIMIT_AS, (10**9, resource.getrlimit(resource.RLIMIT_AS)[1]))


def request(name):
    # A request that is taken on would run for hours; this ends the process instead.
    signal.setitimer(signal.ITIMER_PROF, 20)
    REFUSED[name][0]()


@cache
def capped():
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), cap_memory)


@pytest.fixture(scope="module")
def under_the_cap():
    def run(name):
        try:
            capped().submit(request, name).result()
        except BrokenProcessPool:
            capped.cache_clear()
            pytest.fail("The request was not refused: it ran out of time or memory.")

    yield run
    capped().shutdown()


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_limit(under_the_cap, name):
    with pytest.raises(LimitError, match=REFUSED[name][1]) as refusal:
        under_the_cap(name)
    assert len(str(refusal.value)) < 400


@cache
def long_result(name):
    return {
        "a fraction": lambda: LONG.cumulant(3),
        "an integer": lambda: NIG(theta=1, sigma=1, kappa=1).cumulant(1700),
        "a closed form": lambda: LONG.supremum.thorin.moment(2),
        "a cumulant": lambda: S.cumulant(700),
        "a root": lambda: LONG.zeta,
    }[name]()


every_long_result = pytest.mark.parametrize(
    "name", ["a fraction", "an integer", "a closed form", "a cumulant", "a root"]
)


@pytest.fixture
def default_limit_on_printing():
    """Python's own limit, which the test must find as it left it, and never moved in between."""
    before, setter = sys.get_int_max_str_digits(), sys.set_int_max_str_digits
    setter(4300)
    with pytest.MonkeyPatch.context() as patch:
        patch.delattr(sys, "set_int_max_str_digits")
        yield
    after = sys.get_int_max_str_digits()
    setter(before)
    assert after == 4300


@pytest.mark.usefixtures("default_limit_on_printing")
@every_long_result
def test_long_integers_print_and_typeset(name):
    for show in (str, repr, sympy.latex, nigwh_sym.latex):
        assert sum(map(str.isdigit, show(long_result(name)))) > 4300


@pytest.mark.usefixtures("default_limit_on_printing")
@every_long_result
def test_long_integers_in_plain_sympy_typeset_and_evaluate(name):
    plain = long_result(name).doit()
    assert sum(map(str.isdigit, nigwh_sym.latex(plain))) > 4300
    assert evaluate(plain, 30) == evaluate(long_result(name), 30)


@pytest.mark.usefixtures("default_limit_on_printing")
@every_long_result
def test_long_integers_pickle(name):
    value = long_result(name)
    for protocol in range(2, pickle.HIGHEST_PROTOCOL + 1):  # SymPy refuses the older ones
        twin = pickle.loads(pickle.dumps(value, protocol))
        assert twin == value and evaluate(twin, 30) == evaluate(value, 30)


@pytest.mark.usefixtures("default_limit_on_printing")
def test_a_long_integer_prints_with_all_its_digits():
    # For θ = 0 and σ = κ = 1, ψ = 1 − √(1 − z²), whose coefficients are Catalan's numbers.
    catalan = math.comb(1998, 999) // 1000
    expected = gmpy2.mpq(math.factorial(2000) * catalan, 2**1999)
    assert str(NIG(theta=0, sigma=1, kappa=1).cumulant(2000)) == str(expected)


@pytest.mark.usefixtures("default_limit_on_printing")
def test_10000_digits_print_typeset_and_pickle():
    value = evaluate(sympy.Rational(1, 3), 10_000)
    assert str(value) == sympy.latex(value) == "0." + "3" * 10_000
    assert nigwh_sym.latex(value).count("3") >= 10_000
    assert pickle.loads(pickle.dumps(value)) == value


def test_a_runaway_product_of_formulas_is_refused():
    symbols = sympy.symbols("a:e")
    long = (sum(RationalFunction.generators(symbols)) + 1) ** 9  # 2,002 terms
    with pytest.raises(LimitError, match="3,000,000 terms"):
        long * long
