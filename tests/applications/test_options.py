"""Perpetual puts and calls."""

import pytest
from oracle import Oracle, context
from reference import (
    DATA,
    TABLES,
    assert_digits,
    assert_printed,
    exact,
    is_plain,
    process,
    rational,
)
from sympy import Integral, Rational, Symbol, oo

from nigwh_sym import NIG, PerpetualCall, PerpetualPut, evaluate, latex, prove

OPTIONS = {entry["kind"]: entry for entry in DATA["options"]}
every_kind = pytest.mark.parametrize("kind", OPTIONS)
PUTS = TABLES["put_table"]


def option_of(kind):
    entry, make = OPTIONS[kind], {"put": PerpetualPut, "call": PerpetualCall}[kind]
    return make(process(entry["parameters"]), rate=entry["rate"], strike=entry["strike"])


@every_kind
def test_boundary_and_values(kind):
    option = option_of(kind)
    assert_digits(option.boundary, OPTIONS[kind]["boundary"])
    for spot, expected in OPTIONS[kind]["value"].items():
        assert_digits(option.value(spot), expected)


@pytest.mark.parametrize("n", PUTS["values"])
def test_the_put_table(n):
    X = NIG(theta=-1, sigma="0.25", kappa=1).risk_neutral("0.01")
    assert_printed(X.mu, PUTS["printed_drift"])
    put = PerpetualPut(X, rate="0.01", strike=100)
    for spot, figure in zip(PUTS["spots"], PUTS["values"][n], strict=True):
        assert_printed(put.value(spot, n=int(n)), figure)


@every_kind
def test_the_value_meets_the_payoff_at_the_boundary(kind):
    option, boundary = option_of(kind), exact(OPTIONS[kind]["boundary"])
    payoff = abs(boundary - 100)
    assert_digits(option.value(option.boundary), payoff)
    for factor in (1 - Rational(1, 10**20), 1 + Rational(1, 10**20)):
        assert_digits(option.value(boundary * factor), payoff, 18)


def test_the_fit_is_smooth():
    # The slope is off by P(S ≤ k), which is about k^T₀ at the distance k, with T₀ near 0.6.
    spot, waiting = Symbol("spot"), exact(OPTIONS["call"]["boundary"]) - Rational(1, 10**18)
    assert 0 < 1 - evaluate(option_of("call").value(spot).diff(spot).subs(spot, waiting)) < 1e-8


@every_kind
def test_delta(kind):
    option, spot, step = option_of(kind), Symbol("spot"), Rational(1, 10**7)
    above, below = (Rational(evaluate(option.value(50 + h), 30)) for h in (step, -step))
    assert_digits(option.value(spot).diff(spot).subs(spot, 50), (above - below) / (2 * step), 15)


def test_past_the_boundary_the_value_is_the_exact_payoff():
    assert (option_of("put").value(5), option_of("call").value(1000)) == (95, 900)


def test_spots_of_zero_and_infinity():
    put, call = option_of("put"), option_of("call")
    assert (put.value(0), put.value(oo), call.value(0), call.value(oo)) == (100, 0, 0, oo)


def test_the_approximate_call_converges():
    assert_digits(option_of("call").value(100, n=40), OPTIONS["call"]["value"]["100"], 15)


@pytest.mark.sweep
@pytest.mark.parametrize(("make", "a", "spot"), [(PerpetualPut, -1, 3), (PerpetualCall, 1, 1)])
def test_gamma_factors_price_by_the_error_function(make, a, spot):
    # ρ = 2 and ρ̂ = −2, so both extrema have the gamma law of shape 1/2 and rate 2.
    option, mp = make(NIG(theta=0, sigma=1, kappa="1/4"), rate=4, strike=1), context(40)
    boundary = 1 / mp.sqrt(1 - mp.mpf(a) / 2)
    k = a * mp.log(boundary / spot)
    assert_digits(option.boundary, boundary)
    expected = a * (spot * mp.erfc(mp.sqrt((2 - a) * k)) - mp.erfc(mp.sqrt(2 * k)))
    assert_digits(option.value(spot), expected)

    form = option.value(spot).doit()
    assert is_plain(form)
    assert form.has(Integral)
    assert_digits(form, expected, 8)


@pytest.mark.parametrize(
    ("make", "a", "side", "mu"),
    [(PerpetualPut, -1, "neg_infimum", 2), (PerpetualCall, 1, "supremum", 0)],
)
def test_rate_zero(make, a, side, mu):
    parameters = {"theta": "-1", "sigma": "1", "kappa": "1", "mu": str(mu)}
    option, oracle = make(process(parameters), rate=0, strike=10), Oracle(parameters, side, 30)
    assert_digits(option.boundary, 10 * oracle.mp.exp(oracle.cgf(a)), 20)
    assert_digits(option.value(10), evaluate(option.value(10, n=40), 15), 8)


def test_a_put_at_rate_zero_needs_a_positive_drift():
    with pytest.raises(ValueError, match=r"never exercised.*θ \+ μ > 0"):
        PerpetualPut(NIG(theta=-1, sigma=1, kappa=1, mu=1), rate=0, strike=1)


def test_a_call_without_dividends_is_never_exercised():
    call = PerpetualCall(option_of("put").process, rate="1/100", strike=100)
    assert not call.is_ever_exercised
    assert (call.boundary, call.value(70), call.value(70, n=5)) == (oo, 70, 70)


def test_a_call_with_a_tiny_dividend_is_worth_nearly_the_spot():
    X = option_of("put").process.risk_neutral("1/100", dividend="1e-30")
    assert_digits(PerpetualCall(X, rate="1/100", strike=100).value(70), "70", 20)


def test_a_call_that_is_worth_infinity_says_so():
    with pytest.raises(ValueError, match=r"worth infinity.*ρ"):
        PerpetualCall(NIG(theta=1, sigma=1, kappa=1), rate=1, strike=1)
    with pytest.raises(ValueError, match=r"worth infinity.*risk_neutral"):
        PerpetualCall(option_of("put").process, rate="0.00999", strike=1)


def test_a_call_when_rho_is_exactly_one():
    parameters = {"theta": "0", "sigma": "1", "kappa": "1", "mu": "-1", "q": "1/2"}
    call, oracle = PerpetualCall(process(parameters), rate="1/2", strike=1), Oracle(parameters)
    mirror = Oracle(parameters, "neg_infimum", 30)
    assert_digits(
        call.boundary, oracle.q / (oracle.q - oracle.psi(1)) / mirror.mp.exp(mirror.cgf(-1)), 20
    )
    assert_digits(
        call.value(call.boundary * (1 - Rational(1, 10**20))), evaluate(call.boundary - 1, 20), 15
    )


def test_bad_terms():
    X = option_of("put").process
    with pytest.raises(ValueError, match=r"rate = -1.*rate ≥ 0"):
        PerpetualPut(X, rate=-1, strike=1)
    with pytest.raises(ValueError, match=r"strike = 0.*strike > 0"):
        PerpetualPut(X, rate=1, strike=0)
    with pytest.raises(ValueError, match=r"spot = -1.*spot ≥ 0"):
        option_of("put").value(-1)


def by_trapezoids(formula):
    """The formula with its integral summed. That is over t > 0, of an even e^(−t²)·analytic."""
    (integral,) = formula.atoms(Integral)
    (t,), step = integral.variables, Rational(1, 4)
    terms = [integral.function.xreplace({t: step * (2 * j + 1) / 2}) for j in range(20)]
    return formula.xreplace({integral: step * sum(map(rational, evaluate(terms, 12)))})


@every_kind
def test_the_definition_is_one_integral_of_the_factor(kind):
    spot, expected = list(OPTIONS[kind]["value"].items())[1]
    value = option_of(kind).value(spot)
    assert len(latex(value.definition)) < 800 and len(latex(value, where=False)) < 200
    assert_digits(by_trapezoids(value.definition), expected, 8)


def test_the_value_is_homogeneous():
    spot, strike = Symbol("spot", positive=True), Symbol("strike", positive=True)
    X = option_of("put").process
    one, two = (PerpetualPut(X, rate=1, strike=c * strike).value(c * spot) for c in (1, 2))
    assert prove(two, 2 * one)


def test_a_value_unfolds_with_no_case_stated():
    mu = Symbol("mu", real=True)
    value = PerpetualPut(NIG(theta=-1, sigma=1, kappa=1, mu=mu), rate=1, strike=1).value(1)
    assert is_plain(value.doit())
    assert_digits(by_trapezoids(value.closed_form().subs(mu, 1)), value.subs(mu, 1), 8)
