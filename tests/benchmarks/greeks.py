"""What a derivative costs, as a multiple of the value that it is taken of."""

from functools import partial

from sympy import Rational, Symbol

import nigwh_sym
from nigwh_sym import NIG, evaluate

from .measuring import measure
from .page import duration, note, row, table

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


def _greek(name, letter, order, shift=0):
    """All that a user does, from the process to 15 digits. The risk-neutral drift moves too."""
    (at, make), x = _STOCKS[letter], Symbol("x", positive=True)
    value = VALUES[name](make(x if order else at + shift).risk_neutral("5%"))
    return evaluate(value.diff(x, order).subs(x, at + shift))


def _seconds(name, letter, order):
    call = partial(_greek, name, letter, order)
    return measure(partial(call, Rational(1, 100)), call).seconds


def greeks(options):
    """Greeks"""
    table("value", *(f"{what} {x}" for x in _STOCKS for what in ("itself, by", "∂/∂", "∂²/∂²")))
    for name in VALUES:
        note(name)
        cells = []
        for letter in _STOCKS:
            value, *slopes = (_seconds(name, letter, order) for order in range(3))
            cells += [duration(value), *(f"{slope / value:.1f}×" for slope in slopes)]
        row(name, *cells)
