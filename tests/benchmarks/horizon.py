"""The fixed horizon, beside a peer in double precision that has no error control."""

import math
import os
from functools import partial

from sympy import Rational

from nigwh_sym import NIG, BarrierCall, FirstPassage, Horizon, evaluate

from .hyperbolas import Hyperbolas
from .measuring import isolated, measure, profile, timed
from .page import duration, note, row, table, verdict
from .references import VALUES as REFERENCES
from .references import quantity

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
_MOST_OF_THE_PEER = {"passage": 10, "barrier": 20}
_ONE_OF = {"100 levels": "passage", "100 times": "passage", "100 spots": "barrier"}


def _ours(name, digits, delta="0.5"):
    return evaluate(VALUES[name](_market(delta)), digits)


def _theirs(name):
    mu = 0.03 - 0.5 * (math.sqrt(15**2 - 5**2) - math.sqrt(15**2 - 4**2))
    return PEERS[name](Hyperbolas(15, -5, 0.5, mu, 1))


def _calls(name, digits):
    return partial(_ours, name, 5, "0.6"), partial(_ours, name, digits)


def _reference(j):
    return evaluate(quantity(*REFERENCES[j]), 20)


def _slowest_reference():
    """Its seconds and its name, from one cold run of each."""
    warm_up = partial(_ours, "barrier", 5, "0.6")
    return max(
        (isolated(timed, warm_up, partial(_reference, j)).seconds, f"{name}, {entry['what']}")
        for j, (name, entry) in enumerate(REFERENCES)
    )


def _targets(runs, peers):
    """Each as its name, what was measured, the target, and whether that is met."""

    def multiple(title, seconds, unit, most):
        found = f"{duration(seconds)} ÷ {duration(unit)} = {seconds / unit:.1f}×"
        return title, found, f"at most {most}×", seconds <= most * unit

    for name, peer in peers.items():
        seconds = runs[name][12].seconds
        yield multiple(f"{name} against the peer", seconds, peer, _MOST_OF_THE_PEER[name])
        yield multiple(f"{name} level with the peer, a goal", seconds, peer, 1)
    for name, one in _ONE_OF.items():
        seconds = measure(*_calls(name, 12)).seconds
        yield multiple(f"{name} against one", seconds, runs[one][12].seconds, 10)
    name = max(runs, key=lambda name: runs[name][50].seconds / runs[name][12].seconds)
    pair = runs[name][50].seconds, runs[name][12].seconds
    yield multiple(f"50 digits against 12, at worst: {name}", *pair, 100)
    memory = max(run[50].megabytes for run in runs.values())
    yield "memory at 50 digits", f"{memory:.0f} MB", "under 500 MB", memory < 500
    seconds, name = _slowest_reference()
    title = f"the slowest of {len(REFERENCES)} reference values at 20 digits: {name}"
    yield title, duration(seconds), "at most 10 s", seconds <= 10


def horizon(options):
    """The fixed horizon"""
    table("value", "12 digits", "50 digits", "100 digits", "peak memory")
    runs, peers = {}, {}
    for name in [name for name in VALUES if name not in _ONE_OF]:
        note(name)
        runs[name] = {digits: measure(*_calls(name, digits)) for digits in (12, 50, 100)}
        times = (duration(run.seconds) for run in runs[name].values())
        row(name, *times, f"{runs[name][100].megabytes:.0f} MB")
        if name in PEERS and not options.ours:
            peer = measure(*[partial(_theirs, name)] * 2)
            assert math.isclose(peer.result, runs[name][12].result, abs_tol=1e-11)
            peers[name] = peer.seconds
    setting_up = measure(partial(_market, "0.6"), partial(_market, "0.5")).seconds
    print(f"\nOf each time, {duration(setting_up)} is SymPy writing the exact process.\n")
    table("at 12 digits, unless stated", "measured", "target", "met")
    for *cells, is_met in _targets(runs, peers):
        row(*cells, verdict(is_met))
    for name in PEERS if options.profile else ():
        print(profile(*_calls(name, 12)))
