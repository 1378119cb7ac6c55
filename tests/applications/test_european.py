"""European options, against the mixture of Black and Scholes's prices."""

import pytest
import sympy
from mixture import Mixture
from reference import assert_digits
from sympy import Rational, exp, oo

from nigwh_sym import NIG, EuropeanCall, EuropeanPut, InputError, prove

X = NIG.from_alpha_beta(15, -5, "0.5").risk_neutral("5%", "2%")
TERMS = {"rate": "5%", "strike": 100, "maturity": 1}
CALL, PUT = EuropeanCall(X, **TERMS), EuropeanPut(X, **TERMS)
s, k, T = sympy.symbols("s k T", positive=True)
r = sympy.Symbol("r", real=True)


def test_reference_values():
    """From a brute-force contour integral, on which two lines and steps agreed."""
    assert_digits(CALL.value(100), "9.0078271037453650388", 19)
    put = EuropeanPut(X, rate="5%", strike=80, maturity=1)
    assert_digits(put.value(100), "0.99642519349732314154", 19)


@pytest.mark.parametrize("spot", ["1e-9", "99", "1e12"])
@pytest.mark.parametrize(
    ("kind", "shape"),
    [
        (EuropeanCall, ("15", "-5", "0.5", "0.1")),
        (EuropeanCall, ("6.1882", "-3.8941", "0.0004", "0.0003")),
        (EuropeanPut, ("6.1882", "-3.8941", "0.0004", "0.0003")),
        (EuropeanPut, ("2", "1", "0.5", "0")),  # ρ = 1
        (EuropeanPut, ("2", "1.7", "0.5", "0")),  # ρ < 1
    ],
)
def test_values_at_a_negative_rate(kind, shape, spot):
    mixture = Mixture(*shape)
    option = kind(NIG.from_alpha_beta(*shape), rate="-1%", strike=100, maturity=1)
    expected = mixture.mp.exp("0.01") * mixture.option(option.side, spot, 100)
    assert_digits(option.value(spot), expected)


def test_a_call_where_rho_is_one():
    mixture = Mixture("2", "1", "0.5")
    call = EuropeanCall(NIG.from_alpha_beta(2, 1, "0.5"), rate=0, strike=100, maturity=1)
    forward = 90 * mixture.mp.exp(mixture.gamma / 2)
    assert_digits(call.value(90), mixture.option(-1, 90, 100) + forward - 100)


@pytest.mark.parametrize(
    "process",
    [
        X,
        NIG.from_alpha_beta(2, 1, "0.5"),
        NIG.from_scipy(1.8768123456789123, 0.1712345678912345, 0, 0.024123456789123),
        NIG.from_alpha_beta(*sympy.symbols("a b d", real=True)),
        NIG(theta=sympy.Symbol("theta", real=True), sigma=sympy.Symbol("sigma"), kappa="1/5"),
    ],
)
@pytest.mark.parametrize(
    ("spot", "strike", "rate", "t"), [(90, 100, Rational(1, 20), 2), (s, k, r, T)]
)
def test_put_call_parity_is_proved(process, spot, strike, rate, t):
    Y, terms = process.risk_neutral(rate, "2%"), {"rate": rate, "strike": strike, "maturity": t}
    gap = EuropeanCall(Y, **terms).value(spot) - EuropeanPut(Y, **terms).value(spot)
    assert prove(gap, spot * exp(-t * Rational(1, 50)) - strike * exp(-rate * t))


def test_parity_without_the_dividend_is_refuted():
    gap = CALL.value(100) - PUT.value(100)
    assert prove(gap, 100 - 100 * exp(Rational(-1, 20))).verdict == "refuted"


def test_the_price_under_the_share_measure_is_proved():
    level = sympy.log(100 / s)
    share, cash = X.esscher(1).at(1).sf(level), X.at(1).sf(level)
    expected = s * exp(Rational(-1, 50)) * share - 100 * exp(Rational(-1, 20)) * cash
    assert prove(CALL.value(s), expected)


@pytest.mark.parametrize("kind", [EuropeanCall, EuropeanPut])
@pytest.mark.parametrize("letters", [(s,), (k,), (r,), (s, s), (s, k)], ids=str)
def test_greeks_in_the_terms(kind, letters):
    value, h = kind(X, rate=r, strike=k, maturity=1).value(s), Rational(1, 10**20)
    point = {s: 90, k: 100, r: Rational(1, 20)}
    *first, last = letters
    lower = value.diff(*first) if first else value
    ahead, behind = (lower.subs(last, last + step).subs(point) for step in (h, -h))
    assert_digits(lower.diff(last).subs(point), (ahead - behind) / (2 * h))


@pytest.mark.parametrize("moved", range(4), ids=["alpha", "beta", "delta", "maturity"])
@pytest.mark.parametrize(
    ("kind", "point"),
    [(EuropeanCall, (15, -5, 1, 2)), (EuropeanPut, (3, 2, 1, 2)), (EuropeanPut, (1, 0.5, 1, 2))],
)
def test_greeks_in_the_parameters(kind, point, moved):
    """The second point has ρ = 1, where the put is smooth though the mgf is not."""

    def value(shift):
        *shape, t = (Rational(x) + shift * int(j == moved) for j, x in enumerate(point))
        return kind(NIG.from_alpha_beta(*shape), rate="3%", strike=100, maturity=t).value(90)

    h = Rational(1, 10**15)
    assert_digits(value(r).diff(r).subs(r, 0), (value(h) - value(-h)) / (2 * h), 20)


def test_the_ends():
    assert CALL.value([0, oo]) + PUT.value([0, oo]) == (0, oo, 100 * exp(Rational(-1, 20)), 0)
    expired = {**TERMS, "maturity": 0}
    assert EuropeanCall(X, **expired).value([90, 110, oo]) == (0, 10, oo)
    assert EuropeanPut(X, **expired).value([90, 110, oo]) == (10, 0, 0)
    assert EuropeanPut(X, **expired).value(s) == sympy.Max(100 - s, 0)


def test_a_maturity_of_zero_can_be_put_in_later():
    call, put = (x(X, **{**TERMS, "maturity": T}).value(s) for x in (EuropeanCall, EuropeanPut))
    assert put.subs(T, 0) == sympy.Max(100 - s, 0)
    for value, wanted in [(call, [(0, 0, 0), (10, 1, 0)]), (put, [(10, -1, 0), (0, 0, 0)])]:
        greeks = sympy.Tuple(value, value.diff(s), value.diff(s, 2))
        assert [greeks.subs(T, 0).subs(s, spot) for spot in (90, 110)] == wanted
        assert [greeks.subs(s, spot).subs(T, 0) for spot in (90, 110)] == wanted


def test_the_law_after_no_time_is_a_point():
    law = X.at(T)
    values = sympy.Tuple(*law.cdf([-1, 0]), law.quantile("1%"), law.expected_shortfall("1%"))
    assert values.subs(T, 0) == (0, 1, 0, 0)


def test_a_call_with_no_finite_value_is_refused():
    with pytest.raises(InputError, match="ρ = 3/10 is less than 1"):
        EuropeanCall(NIG.from_alpha_beta(2, "1.7", 1), **TERMS)
    with pytest.raises(InputError, match="less than 1"):
        EuropeanCall(NIG.from_alpha_beta(2, r, 1), **TERMS).value(1).subs(r, Rational(17, 10))


@pytest.mark.parametrize(("name", "value"), [("maturity", -1), ("strike", 0), ("rate", oo)])
def test_bad_terms(name, value):
    with pytest.raises(InputError) as caught:
        EuropeanPut(X, **{**TERMS, name: value})
    assert caught.value.argument == name
