"""The figures of the manual's page on the fixed horizon."""

import re
from pathlib import Path

import numpy
import pytest
from benchmarks.references import process
from reference import assert_printed
from scipy.signal import fftconvolve
from scipy.stats import norminvgauss

import nigwh_sym

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "horizon.md").read_text(encoding="utf-8")
X = process("Fang and Oosterlee")
PRICES = re.findall(
    r"^\| ([a-z -]+) (call|put) \| (\d*) \| (\d*) \| (\d+\.\d{25,}) \|$", PAGE, re.M
)
DAILY = re.findall(r"^\| down-and-out (call|put) \| (\d\.\d{4}) \| (\d\.\d{4}) \|", PAGE, re.M)


def price(kind, payoff, strike, level):
    terms = {"rate": "5%", "maturity": 1, "strike": strike or None}
    if "lookback" in kind:
        return getattr(nigwh_sym, f"Lookback{payoff.title()}")(X, **terms).value(100, level or None)
    option = getattr(nigwh_sym, f"Barrier{payoff.title()}")
    return option(X, **terms, barrier=level, kind=kind).value(100)


def test_both_tables_are_found():
    assert (len(PRICES), len(DAILY)) == (14, 2)


@pytest.mark.parametrize("row", PRICES, ids=lambda row: " ".join(row[:4]))
def test_reference_prices(row):
    *terms, figure = row
    assert len(figure.replace(".", "").lstrip("0")) == 30
    assert str(nigwh_sym.evaluate(price(*terms), 30)) == figure


def daily(payoff, cells):
    """Backward induction over 252 days by the midpoint rule, with a cell's edge on the strike."""
    step, scale = numpy.log(100 / 80) / cells, 0.5 / 252
    prices = 80 * numpy.exp(step * (numpy.arange(12 * cells) + 0.5))
    law = norminvgauss(15 * scale, -5 * scale, float(X.mu) / 252, scale)
    moves = step * numpy.arange(12 * cells - 1, -12 * cells, -1)
    weights, value = step * law.pdf(moves), numpy.maximum(payoff * (prices - 100), 0)
    for _ in range(252):
        value = fftconvolve(weights, value, "valid")
    return numpy.exp(-0.05) * (value[cells - 1] + value[cells]) / 2


@pytest.mark.parametrize(("payoff", "continuous", "discrete"), DAILY)
def test_daily_monitoring(payoff, continuous, discrete):
    assert_printed(price("down-and-out", payoff, 100, 80), continuous)
    rough, fine = (daily(1 if payoff == "call" else -1, cells) for cells in (500, 1000))
    assert f"{(4 * fine - rough) / 3:.4f}" == discrete
