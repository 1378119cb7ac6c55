"""Derivatives of prices, boundaries and ruin, each against a central difference."""

import pytest
import sympy
from reference import assert_digits
from slopes import assert_derivative
from sympy import Rational

from nigwh_sym import (
    NIG,
    BarrierCall,
    BarrierPut,
    EuropeanCall,
    EuropeanPut,
    LookbackCall,
    LookbackPut,
    PerpetualCall,
    PerpetualPut,
    PrecisionError,
    Ruin,
    evaluate,
    prove,
)

MARKET = {"rate": "1/20", "dividend": "1/50", "strike": 100, "spot": 105}
CLOCK = {"theta": "-1/10", "sigma": "1/5", "kappa": "1/5"}
FIT = {"alpha": "6.188234567", "beta": "-3.894123456", "delta": "0.162212345"}
SURPLUS = {"theta": -1, "sigma": 2, "kappa": 1, "mu": "3/2"}


def stock(rate, dividend, **shape):
    """The process with the risk-neutral drift, which moves with every parameter."""
    X = NIG.from_alpha_beta(**shape) if "alpha" in shape else NIG(**shape)
    return X.risk_neutral(rate, dividend)


def perpetual(kind, n=None):
    def value(spot, strike, **rest):
        return kind(stock(**rest), rate=rest["rate"], strike=strike).value(spot, n)

    return value


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("kind", "shape", "names"),
    [
        (PerpetualPut, CLOCK, "sigma"),
        (PerpetualCall, CLOCK, "rate"),
        (PerpetualPut, CLOCK, "strike"),
        (PerpetualPut, CLOCK, "spot spot"),
        (PerpetualPut, CLOCK, "sigma spot"),
        (PerpetualPut, CLOCK, "spot kappa"),
        (PerpetualPut, FIT, "alpha alpha"),
        (PerpetualCall, FIT, "delta"),
        (PerpetualCall, CLOCK, "theta dividend"),
    ],
)
def test_perpetual_options(kind, shape, names):
    assert_derivative(perpetual(kind), MARKET | shape, names, 10)


def test_the_approximate_value():
    assert_derivative(perpetual(PerpetualPut, 3), MARKET | CLOCK, "sigma", 10)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("kind", "names"), [(PerpetualPut, "beta"), (PerpetualCall, "rate strike")]
)
def test_boundaries(kind, names):
    def boundary(spot, strike, **rest):
        return kind(stock(**rest), rate=rest["rate"], strike=strike).boundary

    assert_derivative(boundary, MARKET | FIT, names)


def dated(option, **more):
    def value(spot, strike, maturity, **rest):
        terms = more | {name: rest.pop(name) for name in {"barrier"} & rest.keys()}
        terms = {"rate": rest["rate"], "strike": strike, "maturity": maturity} | terms
        return option(stock(**rest), **terms).value(spot)

    return value


YEAR = MARKET | {"maturity": 1}


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("kind", "shape", "names"),
    [
        (EuropeanCall, CLOCK, "sigma"),
        (EuropeanPut, CLOCK, "maturity strike"),
        (EuropeanCall, FIT, "alpha beta"),
        (EuropeanCall, CLOCK, "rate"),
        (EuropeanPut, CLOCK, "spot kappa"),
    ],
)
def test_european_options(kind, shape, names):
    assert_derivative(dated(kind), YEAR | shape, names, 10)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("option", "kind", "shape", "names"),
    [
        (BarrierCall, "down-and-out", CLOCK, "sigma"),
        (BarrierCall, "down-and-in", FIT, "alpha"),
        (BarrierCall, "up-and-out", CLOCK, "maturity"),
        (BarrierCall, "up-and-in", CLOCK, "barrier"),
        (BarrierPut, "down-and-out", CLOCK, "strike"),
        (BarrierPut, "down-and-in", CLOCK, "rate"),
        (BarrierPut, "up-and-out", CLOCK, "spot theta"),
        (BarrierPut, "up-and-in", CLOCK, "kappa kappa"),
        (BarrierCall, "down-and-out", FIT, "alpha alpha"),
    ],
)
def test_barrier_options(option, kind, shape, names):
    point = YEAR | shape | {"barrier": 130 if "up" in kind else 80}
    assert_derivative(dated(option, kind=kind), point, names, 8)


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("value", "shape", "names"),
    [
        (dated(LookbackCall, strike=None), CLOCK, "sigma"),
        (dated(LookbackPut), CLOCK, "strike"),
        (dated(LookbackPut, strike=None), FIT, "delta maturity"),
        (dated(LookbackCall), CLOCK, "dividend dividend"),
        (dated(LookbackPut), FIT, "beta spot"),
    ],
)
def test_lookback_options(value, shape, names):
    assert_derivative(value, YEAR | shape, names, 10)


SIGMA, SPOT = sympy.symbols("sigma spot", positive=True)
PUT = PerpetualPut(stock("5%", 0, **CLOCK | {"sigma": SIGMA}), rate="5%", strike=100)


def test_vega_at_many_spots():
    vegas = [value.diff(SIGMA).subs(SIGMA, Rational(1, 5)) for value in PUT.value([10, 100])]
    assert evaluate(vegas[0]) == 0  # the put is exercised
    assert_digits(vegas[1], "99.149308148064", 13)


def test_a_knocked_option_has_no_vega():
    value = BarrierPut(
        PUT.process, rate="5%", strike=100, maturity=1, barrier=80, kind="down-and-out"
    ).value(SPOT)
    assert evaluate(value.diff(SIGMA).subs({SIGMA: 0.2, SPOT: 70})) == 0


@pytest.mark.slow
def test_a_kink_in_a_parameter_is_not_averaged_over():
    t = sympy.Symbol("t", real=True)
    value = Ruin(NIG(theta=-1, sigma=1, kappa=1, mu=2 + t)).probability(1, horizon=1 + abs(t))
    with pytest.raises(PrecisionError, match="no derivative at this point"):
        evaluate(value.diff(t).subs(t, 0))


@pytest.mark.sweep
@pytest.mark.parametrize("changes", [{"dividend": "1/20"}, {"dividend": 0}, {"strike": 80}])
def test_where_poles_or_levels_coincide(changes):
    lookback, barrier = dated(LookbackCall, strike=None), dated(BarrierCall, kind="down-and-out")
    assert_derivative(lookback, YEAR | CLOCK | changes, "dividend", 10)
    assert_derivative(barrier, YEAR | CLOCK | {"barrier": 80} | changes, "rate", 8)


def test_a_call_and_a_put_have_the_same_vega():
    terms = {"rate": "5%", "strike": 100, "maturity": 1}
    call, put = (kind(PUT.process, **terms).value(SPOT) for kind in (EuropeanCall, EuropeanPut))
    assert prove(call.diff(SIGMA), put.diff(SIGMA))


def test_the_fit_is_smooth_for_every_volatility():
    assert prove(PUT.value(SPOT).diff(SPOT).subs(SPOT, PUT.boundary), -1)


@pytest.mark.parametrize(
    ("what", "names"),
    [
        (lambda ruin: ruin.probability(3), "mu"),
        (lambda ruin: ruin.exponent, "sigma sigma"),
        (lambda ruin: ruin.constant, "kappa"),
        (lambda ruin: ruin.asymptotic(3), "theta"),
        (lambda ruin: ruin.probability(3, horizon=5), "kappa"),
        pytest.param(lambda ruin: ruin.probability(3), "sigma theta", marks=pytest.mark.slow),
    ],
)
def test_ruin(what, names):
    assert_derivative(lambda **parameters: what(Ruin(NIG(**parameters))), SURPLUS, names, 10)


def test_ruin_without_a_cramer_root():
    point = {"theta": -1, "sigma": 1, "kappa": 1, "mu": 5}
    assert_derivative(lambda **p: Ruin(NIG(**p)).asymptotic(3), point, "mu", 10)
    mu = sympy.Symbol("mu")
    assert evaluate(Ruin(NIG(**point | {"mu": mu})).constant.diff(mu).subs(mu, 5)) == 0


def test_a_kink_has_no_second_derivative():
    # At μ = 1 the root meets the branch point, and the exponent stops moving.
    mu = sympy.Symbol("mu")
    exponent = Ruin(NIG(theta=0, sigma=1, kappa=1, mu=mu)).exponent
    with pytest.raises(PrecisionError, match="no derivative at this point"):
        evaluate(exponent.diff(mu, 2).subs(mu, 1))
