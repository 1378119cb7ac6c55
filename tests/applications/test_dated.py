"""Barrier and lookback options, against integrals of their payoffs and against each other."""

import pickle

import pytest
import sympy
from benchmarks.references import process
from fixed_time import quadrature
from reference import assert_close, assert_digits
from sympy import Integral, Rational, exp, log, oo

from nigwh_sym import (
    NIG,
    BarrierCall,
    BarrierPut,
    EuropeanCall,
    EuropeanPut,
    Horizon,
    InputError,
    LookbackCall,
    LookbackPut,
    evaluate,
    prove,
)

X = process("Fang and Oosterlee")
EDGE = NIG.from_alpha_beta(3, 2, "0.5", "-0.5")  # ρ = 1
HEAVY = NIG.from_alpha_beta(2, "3/2", "0.5", "-0.5")  # ρ = 1/2
EUROPEAN = {BarrierCall: EuropeanCall, BarrierPut: EuropeanPut}
s, y = sympy.symbols("s y", positive=True)
TINY = Rational(1, 10**6)
slow = pytest.mark.slow


def barrier(option=BarrierCall, process=X, **terms):
    usual = {"rate": "5%", "strike": 100, "maturity": 1, "barrier": 80, "kind": "down-and-out"}
    return option(process, **usual | terms)


def near(x):
    return Rational(evaluate(x, 25))


PLACES = [("down", 80, K) for K in (70, 80, 110)] + [("up", 120, K) for K in (90, 120, 130)]


@pytest.mark.parametrize("option", EUROPEAN)
@pytest.mark.parametrize(("side", "level", "strike"), PLACES)
@pytest.mark.parametrize("process", [X, pytest.param(EDGE, marks=slow)], ids=["market", "edge"])
def test_in_and_out_make_the_european(process, option, side, level, strike):
    terms = {"rate": "-1%", "strike": strike, "maturity": 1}
    both = [option(process, **terms, barrier=level, kind=f"{side}-and-{k}") for k in ("in", "out")]
    european = EUROPEAN[option](process, **terms)
    assert_digits(sum(each.value(100) for each in both), european.value(100), 12)
    assert prove(sum(each.value(s) for each in both), european.value(s))


@pytest.mark.parametrize(
    ("process", "option", "side", "level", "strike"),
    [
        (X, BarrierCall, "down", 80, 70),
        (X, BarrierPut, "up", 120, 130),
        (X, BarrierPut, "up", 120, 120),
        (HEAVY, BarrierPut, "down", 80, 110),
        pytest.param(HEAVY, BarrierCall, "up", 120, 90, marks=slow),
        pytest.param(HEAVY, BarrierPut, "up", 120, 130, marks=slow),
        pytest.param(EDGE, BarrierCall, "up", 101, 90, marks=slow),
        pytest.param(EDGE, BarrierPut, "down", 99, 100, marks=slow),
    ],
    ids=lambda x: getattr(x, "__name__", None),
)
def test_a_knock_out_is_its_payoff_against_the_joint_law(process, option, side, level, strike):
    """With F(y) = P(alive, Y ≤ y) for Y = a·X, the payoff's slope is integrated by parts."""
    a, sign = 1 if side == "up" else -1, 1 if option is BarrierCall else -1
    year = Horizon(process if a > 0 else process.mirror, 1)
    x, k = (near(a * log(Rational(price, 100))) for price in (level, strike))
    digits = 8 if process is EDGE else 4  # where a narrow payoff makes the two parts cancel
    rule = {"step": Rational(1, digits), "reach": 2 + digits // 8, "digits": 2 * digits}
    alive = year.supremum.cdf(x)

    def slope(y):
        return 100 * exp(a * y) * year.joint_cdf(x, y)

    if a * sign > 0:
        wanted = sign * (level - strike) * alive - quadrature(slope, k, x, **rule)
    else:
        below = quadrature(lambda u: slope(x - u / 8) / 8, 0, **rule | {"reach": 3})
        wanted = sign * (level - strike) * alive + below
    value = option(
        process, rate=0, strike=strike, maturity=1, barrier=level, kind=f"{side}-and-out"
    )
    assert_digits(value.value(100), wanted, digits)


@pytest.mark.parametrize(("side", "level", "strike"), PLACES)
def test_a_bounded_payoff_needs_no_finite_mean(side, level, strike):
    terms = {"rate": 0, "strike": strike, "maturity": 1}
    both = [
        BarrierPut(HEAVY, **terms, barrier=level, kind=f"{side}-and-{k}") for k in ("in", "out")
    ]
    assert_digits(sum(each.value(100) for each in both), EuropeanPut(HEAVY, **terms).value(100), 9)


@pytest.mark.parametrize(
    ("side", "level", "strike"), [("down", 80, 90), ("down", 99, 70), ("up", 120, 90)]
)
@pytest.mark.parametrize("way", ["in", "out"])
def test_a_call_is_a_put_under_the_measure_of_the_share(side, level, strike, way):
    other = "up" if side == "down" else "down"
    call = barrier(rate="5%", strike=strike, barrier=level, kind=f"{side}-and-{way}")
    mirrored = Rational(100 * strike, level)
    put = barrier(
        BarrierPut, X.esscher(1).mirror, rate="2%", barrier=mirrored, kind=f"{other}-and-{way}"
    )
    assert_digits(call.value(100), put.value(strike), 12)


@slow
def test_far_and_long_options_keep_their_relative_accuracy():
    """Each is bounded by a probability, and two precisions agree on it."""
    far = barrier(BarrierPut, barrier="1e-6", kind="down-and-in", rate=0)
    chance = Horizon(X, 1).neg_infimum.sf(log(10**8))
    assert evaluate(chance) < 1e-70
    assert_digits(far.value(100), 100 * chance, 6)
    long = barrier(
        process=process("strong drift"), maturity=3000, barrier=120, kind="up-and-out", rate=0
    )
    rough, bound = evaluate([long.value(100), 20 * long.law.cdf(log(Rational(6, 5)))], 10)
    assert bound / 1000 < rough < bound < Rational(1, 10**1000)
    assert_close(rough, evaluate(long.value(100), 30), 9)


LOOKBACKS = [
    (LookbackCall, None, 90),
    (LookbackPut, None, 115),
    (LookbackCall, 120, 110),
    (LookbackCall, 95, 110),
    (LookbackCall, 95, None),
    (LookbackPut, 80, None),
    (LookbackPut, 105, 90),
]


@pytest.mark.parametrize(("option", "strike", "extremum"), LOOKBACKS)
def test_a_lookback_is_its_payoff_against_the_law_of_the_extremum(option, strike, extremum):
    a = 1 if (option is LookbackCall) == (strike is not None) else -1
    law = Horizon(X if a > 0 else X.mirror, 1).supremum
    level = a * max(a * price for price in (100, extremum, strike) if price)
    x = near(a * log(Rational(level, 100)))
    excess = quadrature(
        lambda u: 25 * exp(a * (x + u / 4)) * law.sf(x + u / 4), 0, step="1/5", digits=9
    )
    paid = excess + a * (level - (strike or 100 * exp(Rational(3, 100))))
    value = option(X, rate="5%", maturity=1, strike=strike).value(100, extremum)
    assert_digits(value, exp(-Rational(1, 20)) * paid, 7)


def test_a_lookback_where_poles_meet():
    """Without growth, the poles at q = 0 and q = ψ(1) are one. At ρ = 1, z = 1 ends the strip."""
    for near_by, at in [
        (X.risk_neutral("1e-15"), X.risk_neutral(0)),
        (NIG.from_alpha_beta(3 + Rational(1, 10**30), 2, "0.5", "-0.5"), EDGE),
    ]:
        for extremum in (None, 130):
            values = [
                LookbackPut(Y, rate=0, maturity=40).value(100, extremum) for Y in (near_by, at)
            ]
            assert_digits(*values, 12)


@pytest.mark.parametrize(
    "value",
    [
        barrier().value(s),
        barrier(strike=70).value(s),
        barrier(BarrierPut, kind="down-and-in").value(s),
        barrier(barrier=120, kind="down-and-in").value(s),
        LookbackPut(X, rate="5%", maturity=1).value(s, 115),
        LookbackPut(X, rate="5%", maturity=1, strike=90).value(s),
    ],
    ids=str,
)
def test_delta_and_gamma(value):
    for _ in range(2):
        quotient = (value.subs(s, 100 + 1000 * TINY) - value.subs(s, 100 - 1000 * TINY)) / (
            2000 * TINY
        )
        value = value.diff(s)
        assert_digits(value.subs(s, 100), quotient, 6)


def test_a_fresh_lookback_is_linear_in_the_spot():
    value = LookbackCall(X, rate="5%", maturity=1).value(s)
    assert_digits(value.diff(s).subs(s, 7), "0.13996855488034363971", 19)
    assert evaluate(value.diff(s, 2).subs(s, 7)) == 0
    assert LookbackCall(X, rate=0, maturity=1).value(s, 90).diff(s, 2).subs(s, 90) is oo


@pytest.mark.parametrize(
    ("make", "at"),
    [
        (lambda y: barrier(maturity=y), 1),
        (lambda y: barrier(barrier=y), 80),
        (lambda y: barrier(rate=y), "1/20"),
        (lambda y: LookbackCall(X, rate="5%", maturity=1, strike=y), 110),
        (lambda y: LookbackPut(X, rate="5%", maturity=1, strike=y), 90),
        (lambda y: LookbackPut(X, rate="5%", maturity=1, strike=y), 110),
        (lambda y: barrier(process=NIG.from_alpha_beta(15, -5, y).risk_neutral("5%")), "1/2"),
        (lambda y: LookbackCall(X.risk_neutral(y), rate=y, maturity=1, strike=110), "1/20"),
    ],
    ids=[
        "maturity",
        "barrier",
        "discount",
        "call strike",
        "put strike",
        "deep strike",
        "delta",
        "rate",
    ],
)
def test_the_slope_in_a_parameter(make, at):
    at = Rational(at)
    quotient = (make(at + TINY).value(100) - make(at - TINY).value(100)) / (2 * TINY)
    assert_digits(make(y).value(100).diff(y).subs(y, at), quotient, 8)


@pytest.mark.parametrize(("option", "at"), [(LookbackCall, 90), (LookbackPut, 115)])
def test_the_slope_in_the_extremum_vanishes_at_the_spot(option, at):
    value = option(X, rate="5%", maturity=1).value(100, y)
    quotient = (value.subs(y, at + TINY) - value.subs(y, at - TINY)) / (2 * TINY)
    assert_digits(value.diff(y).subs(y, at), quotient, 8)
    assert value.diff(y).subs(y, 100) == 0


@pytest.mark.parametrize("name", ["strike", "barrier"])
@pytest.mark.parametrize("kind", ["down-and-in", "up-and-in", "up-and-out"])
def test_the_slope_where_the_strike_is_on_the_barrier(kind, name):
    """The formula changes there, and the second derivative jumps."""
    at = 80 if "down" in kind else 120
    terms = {"strike": at, "barrier": at, "kind": kind, name: y}
    value = barrier(BarrierCall if "down" in kind else BarrierPut, **terms).value(100)
    quotient = (value.subs(y, at + TINY) - value.subs(y, at - TINY)) / (2 * TINY)
    assert_digits(value.diff(y).subs(y, at), quotient, 6)


def test_an_option_that_never_pays_has_no_slope():
    value = barrier(strike=y, barrier=120, kind="up-and-out").value(100)
    assert evaluate([value.diff(y).subs(y, 120), value.subs(y, 130)]) == [0, 0]


def test_a_knocked_option():
    assert barrier().value([80, 50, 0]) == (0, 0, 0)
    european = EuropeanCall(X, rate="5%", strike=100, maturity=1)
    assert_digits(barrier(kind="down-and-in").value(80), european.value(80), 20)
    assert barrier(barrier=100, strike=100, kind="up-and-out").value(90) == 0
    assert barrier().value(oo) is oo
    assert barrier(BarrierPut, kind="down-and-in").value(0) == 100 * exp(-Rational(1, 20))


def test_at_maturity():
    assert barrier(maturity=0).value([70, 90, 120]) == (0, 0, 20)
    assert barrier(BarrierPut, maturity=0, kind="down-and-in").value([70, 80, 90]) == (30, 20, 0)
    assert barrier(maturity=y).value(120).subs(y, 0) == 20
    assert barrier(process=HEAVY, maturity=0).value(120) == 20
    assert LookbackCall(X, rate=0, maturity=0).value(100, [None, 90]) == (0, 10)
    assert LookbackPut(X, rate=0, maturity=0, strike=95).value(100, [None, 90]) == (0, 5)


def test_a_value_is_a_folded_integral():
    for value in (barrier().value(s), LookbackPut(X, rate=0, maturity=1).value(s, 120)):
        assert pickle.loads(pickle.dumps(value)) == value == value.func(*value.args)
        assert value.definition.has(Integral)
        assert "Integral" in str(value.subs(s, 100).definition)


@pytest.mark.parametrize(
    ("call", "argument", "words"),
    [
        (lambda: barrier(maturity=-1), "maturity", "maturity ≥ 0"),
        (lambda: barrier(kind="up"), "kind", "down-and-out"),
        (lambda: barrier(barrier=0), "barrier", "barrier > 0"),
        (lambda: barrier(strike=-1), "strike", "strike > 0"),
        (lambda: barrier().value(-1), "spot", "spot ≥ 0"),
        (lambda: barrier(process=HEAVY), "X", "no finite mean"),
        (lambda: barrier(process=HEAVY, barrier=120, kind="up-and-in"), "X", "no finite mean"),
        (lambda: LookbackPut(HEAVY, rate=0, maturity=1), "X", "no finite mean"),
        (lambda: LookbackPut(X, rate=0, maturity=1).value(100, 90), "extremum", "highest"),
        (lambda: LookbackCall(X, rate=0, maturity=1).value(100, 110), "extremum", "lowest"),
        (
            lambda: LookbackPut(X, rate=0, maturity=1, strike=9).value(s).diff(s, 2).subs(s, 9),
            "spot",
            "no gamma",
        ),
    ],
)
def test_refusals(call, argument, words):
    with pytest.raises(InputError, match=words) as caught:
        call()
    assert caught.value.argument == argument
