"""What a derivative costs, as a multiple of the value that it is taken of."""

from functools import partial

from sympy import Rational, Symbol

import nigwh_sym
from nigwh_sym import NIG, evaluate

from .measuring import measure
from .page import duration, note, row, table, verdict

_TERMS = {"rate": "5%", "strike": 100}
_STOCKS = {
    "σ": (Rational(1, 5), lambda x: NIG(theta="-0.1", sigma=x, kappa="0.2")),
    "α": (Rational("6.188234567"), lambda x: NIG.from_alpha_beta(x, "-3.894123456", "0.162212345")),
}
VALUES = {
    "factor": lambda X: nigwh_sym.WienerHopf(X, 1).plus(-1),
    "tail": lambda X: nigwh_sym.WienerHopf(X, 1).supremum.sf(1),
    "ruin": lambda X: nigwh_sym.Ruin(X).probability(1),
    "boundary": lambda X: nigwh_sym.PerpetualPut(X, **_TERMS).boundary,
    "perpetual put": lambda X: nigwh_sym.PerpetualPut(X, **_TERMS).value(100),
    "European call": lambda X: nigwh_sym.EuropeanCall(X, **_TERMS, maturity=1).value(100),
    "ruin by a time": lambda X: nigwh_sym.Ruin(X).probability(1, horizon=5),
    "lookback call": lambda X: nigwh_sym.LookbackCall(X, rate="5%", maturity=1).value(100),
    "barrier call": lambda X: nigwh_sym.BarrierCall(
        X, **_TERMS, maturity=1, barrier=80, kind="down-and-out"
    ).value(100),
}


_X = Symbol("x", positive=True)
_MOST = 5  # times its value


def _value(name, letter, x):
    """The risk-neutral drift moves with the parameter."""
    return VALUES[name](_STOCKS[letter][1](x).risk_neutral("5%"))


def _derivative(name, letter, order, shift=0):
    """From the parameters to the digits, so with `diff` and `subs`."""
    at = _STOCKS[letter][0] + shift
    if not order:
        return evaluate(_value(name, letter, at))
    return evaluate(_value(name, letter, _X).diff(_X, order).subs(_X, at))


def greeks(options):
    """Greeks"""
    table("value", "in", "its time", "first derivative", "second", f"at most {_MOST}×")
    for name in VALUES:
        note(name)
        for letter in _STOCKS:
            calls = (partial(_derivative, name, letter, order) for order in range(3))
            value, first, second = (
                measure(partial(call, Rational(1, 100)), call).seconds for call in calls
            )
            ratios = (f"{x / value:.1f}×" for x in (first, second))
            row(
                name, letter, duration(value), *ratios, verdict(max(first, second) <= _MOST * value)
            )
