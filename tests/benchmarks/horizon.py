"""The fixed horizon, beside a peer in double precision that has no error control."""

import math
import os
from functools import partial

from sympy import Rational

from nigwh_sym import NIG, BarrierCall, FirstPassage, Horizon, evaluate

from .hyperbolas import Hyperbolas
from .measuring import measure
from .page import duration, note, row, table

# Idle threads of BLAS would add to the CPU time of the peer. The measured processes inherit this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

_HUNDRED = range(1, 101)


def _market(delta):
    return NIG.from_alpha_beta(15, -5, delta).risk_neutral("5%", "2%")


def _call(X, kind="down-and-in", barrier=80):
    return BarrierCall(X, rate=0, strike=100, maturity=1, barrier=barrier, kind=kind)


VALUES = {
    "passage": lambda X: FirstPassage(X, "0.2").cdf(1),
    "barrier": lambda X: _call(X).value(100),
    "barrier 1% away": lambda X: _call(X, barrier=99).value(100),
    "up-and-out call": lambda X: _call(X, "up-and-out", 120).value(100),
    "100 levels": lambda X: Horizon(X, 1).supremum.sf([Rational(k, 100) for k in _HUNDRED]),
    "100 times": lambda X: FirstPassage(X, "0.2").cdf([Rational(k, 50) for k in _HUNDRED]),
    "100 spots": lambda X: _call(X).value([80 + Rational(k, 2) for k in _HUNDRED]),
}
PEERS = {
    "passage": lambda peer: peer.passage(0.2),
    "barrier": lambda peer: peer.down_and_in_call(100, 100, 80),
}
_ONE_OF = {"100 levels": "passage", "100 times": "passage", "100 spots": "barrier"}


def _ours(name, digits, delta="0.5"):
    return evaluate(VALUES[name](_market(delta)), digits)


def _theirs(name):
    mu = 0.03 - 0.5 * (math.sqrt(15**2 - 5**2) - math.sqrt(15**2 - 4**2))
    return PEERS[name](Hyperbolas(15, -5, 0.5, mu, 1))


def _measure(name, digits):
    return measure(partial(_ours, name, 5, "0.6"), partial(_ours, name, digits))


def horizon(options):
    """The fixed horizon"""
    table("value", "12 digits", "the peer", "ratio", "50 digits", "100 digits", "peak memory")
    row(
        "the process alone",
        duration(measure(partial(_market, "0.6"), partial(_market, "0.5")).seconds),
    )
    single = {}
    for name in [name for name in VALUES if name not in _ONE_OF]:
        note(name)
        runs = [_measure(name, digits) for digits in (12, 50, 100)]
        single[name], beside = runs[0].seconds, ["", ""]
        if name in PEERS and not options.ours:
            peer = measure(*[partial(_theirs, name)] * 2)
            assert math.isclose(peer.result, runs[0].result, abs_tol=1e-11)
            beside = [duration(peer.seconds), f"{single[name] / peer.seconds:.1f}×"]
        more = (f"{duration(run.seconds)}, {run.seconds / single[name]:.0f}×" for run in runs[1:])
        row(name, duration(single[name]), *beside, *more, f"{runs[-1].megabytes:.0f} MB")
    print()
    table("curve", "12 digits", "against one point")
    for name, one in _ONE_OF.items():
        seconds = _measure(name, 12).seconds
        row(name, duration(seconds), f"{seconds / single[one]:.1f}×")
