"""The reference values at a fixed horizon, and quadrature over many values at once."""

import json
from pathlib import Path

from mpmath import mp
from reference import exact, rational
from sympy import Rational

from nigwh_sym import (
    NIG,
    BarrierCall,
    BarrierPut,
    EuropeanCall,
    EuropeanPut,
    FirstPassage,
    Horizon,
    LookbackCall,
    LookbackPut,
    evaluate,
)

_DATA = json.loads((Path(__file__).parent / "data" / "horizon.json").read_text(encoding="utf-8"))
PARAMETERS = {entry["name"]: entry["parameters"] for entry in _DATA["sets"]}
VALUES = [(entry["name"], value) for entry in _DATA["sets"] for value in entry["values"]]
_OPTIONS = {
    "european": (EuropeanCall, EuropeanPut),
    "barrier": (BarrierCall, BarrierPut),
    "lookback": (LookbackCall, LookbackPut),
}


def process(name):
    given = PARAMETERS[name]
    X = NIG.from_alpha_beta(given["alpha"], given["beta"], given["delta"], given.get("mu", 0))
    return X.risk_neutral(given["rate"], given["dividend"]) if "rate" in given else X


def quantity(name, entry):
    """What an entry of the data is the value of."""
    X, what, T = process(name), entry["what"], entry["T"]
    if what in _OPTIONS:
        terms = {key: entry[key] for key in ("strike", "barrier", "kind") if key in entry}
        option = _OPTIONS[what][entry["payoff"] == "put"]
        return option(X, rate=PARAMETERS[name]["rate"], maturity=T, **terms).value(entry["spot"])
    if what == "joint":
        return X.at(T).cdf(entry["y"]) - Horizon(X, T).joint_cdf(entry["x"], entry["y"])
    if what == "passage_pdf":
        return FirstPassage(X, entry["x"]).pdf(T)
    law = X.at(T) if what.startswith("marginal") else getattr(Horizon(X, T), entry["side"])
    return getattr(law, what.removeprefix("marginal_"))(entry.get("x") or entry["z"])


def quadrature(function, low, high=None, *, step="1/6", reach=3, digits=13):
    """The double-exponential rule up to `high` or ∞, on values that are evaluated at once."""
    context = mp.clone()
    context.dps, step = 40, exact(step)
    points, weights = [], []
    for k in range(-int(reach / step), int(reach / step) + 1):
        t = context.mpf(k) * step.p / step.q
        ratio = context.exp(context.pi / 2 * context.sinh(t) * (1 if high is None else 2))
        if high is None:
            ratio = context.exp(t - context.exp(-t))
            point, slope = ratio, ratio * (1 + context.exp(-t))
        else:
            point, slope = (
                ratio / (1 + ratio),
                context.pi * context.cosh(t) * ratio / (1 + ratio) ** 2,
            )
        width = 1 if high is None else high - low
        points.append(low + width * Rational(context.nstr(point, 30)))
        weights.append(width * step * rational(slope))
    values = evaluate([function(x) for x in points], digits)
    return evaluate(sum(w * rational(value) for w, value in zip(weights, values, strict=True)), 30)
