"""The reference values at a fixed horizon, which the tests check and the benchmarks time."""

import json
from pathlib import Path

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
)

_DATA = json.loads(
    (Path(__file__).parents[1] / "data" / "horizon.json").read_text(encoding="utf-8")
)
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
