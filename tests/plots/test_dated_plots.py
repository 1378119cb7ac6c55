"""Pictures at a fixed time: the law of X, the passage time, and options with a maturity."""

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from mixture import Mixture

from nigwh_sym import (
    NIG,
    BarrierCall,
    EuropeanPut,
    FirstPassage,
    Horizon,
    InputError,
    LookbackPut,
    plot,
)

X = NIG.from_alpha_beta(15, -5, "0.5").risk_neutral("5%", "2%")
DRIFTING = NIG.from_alpha_beta(2, -1, "0.5", 2)


@pytest.fixture
def ax():
    return Figure().subplots()


def curves(ax):
    ax.figure.draw_without_rendering()  # which typesets the labels
    return {line.get_label(): np.array(line.get_data(), dtype=float) for line in ax.lines}


@pytest.mark.parametrize("t", ["1/100000", 1000])
def test_a_density_is_resolved_from_near_cauchy_to_near_gauss(ax, t):
    ((xs, ys),) = curves(plot.distribution(X.at(t), kind="pdf", ax=ax)).values()
    assert np.sum(np.diff(xs) * (ys[1:] + ys[:-1]) / 2) == pytest.approx(0.99, abs=2e-3)


@pytest.mark.parametrize(
    ("law", "label"),
    [
        (FirstPassage(DRIFTING, 500), r"$\tau$, level 500"),
        (Horizon(DRIFTING, 300).supremum, "$S_{T}$, $T$ = 300"),
    ],
)
def test_a_density_far_from_zero_is_resolved(ax, law, label):
    xs, ys = curves(plot.distribution(law, kind="pdf", ax=ax))[label]
    assert np.sum(np.diff(xs) * (ys[1:] + ys[:-1]) / 2) == pytest.approx(0.99, abs=1e-3)
    assert np.max(np.abs(np.diff(ys))) < np.max(ys) / 20


def test_risk_marks_the_quantile_and_the_shortfall(ax):
    shape = "78.2", "7.3", "0.024", "-0.0019"
    lines = curves(plot.risk(NIG.from_alpha_beta(*shape).at(1), "1%", ax=ax))
    quantile, beyond = lines["value at risk 0.043"][0, 0], lines["expected shortfall 0.0528"][0, 0]
    mixture = Mixture(*shape, digits=15)
    assert float(mixture.cdf(quantile)) == pytest.approx(0.01)
    assert float(100 * mixture.shortfall(quantile)) == pytest.approx(quantile - beyond)


def test_a_passage_that_may_never_come_shows_its_limit(ax):
    exact, limit = curves(plot.distribution(FirstPassage(DRIFTING, -2), ax=ax)).values()
    assert limit[1, 0] == pytest.approx(0.0050407667, rel=1e-3)  # the reference value at t = 10
    assert exact[1, -1] / limit[1, 0] == pytest.approx(0.9, abs=0.02)
    assert ax.get_xlabel() == "$t$"


def test_an_extremum_at_a_horizon(ax):
    (curve,) = curves(plot.distribution(Horizon(X, 1).supremum, kind="sf", x=[0.2], ax=ax)).values()
    assert curve[1] == pytest.approx([0.26970856718])


def test_a_barrier_option_beside_the_european_one(ax):
    call = BarrierCall(X, rate="5%", strike=100, maturity=1, barrier=120, kind="up-and-out")
    lines = curves(plot.option(call, spots=[100, 130], ax=ax))
    assert lines["exact"][1] == pytest.approx([1.8951448046, 0])
    assert lines["European call"][1, 0] == pytest.approx(9.0078271037)
    assert ax.get_title() == "Up-and-out call, strike 100, maturity 1"
    assert ax.get_ylim()[1] < 5


@pytest.mark.parametrize(
    ("option", "value"),
    [
        (EuropeanPut(X, rate="5%", strike=80, maturity=1), 0.9964251935),
        (LookbackPut(X, rate="5%", maturity=1), 12.4029220611),
    ],
)
def test_the_default_spots(ax, option, value):
    xs, ys = curves(plot.option(option, ax=ax))["exact"]
    assert np.interp(100, xs, ys) == pytest.approx(value, rel=1e-3)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda ax: plot.risk(X, ax=ax), r"Give X.at\(t\)"),
        (lambda ax: plot.risk(X.at(1), 0, ax=ax), "0 < p < 1"),
        (lambda ax: plot.distribution(X.at(sympy.Symbol("t")), ax=ax), "the symbol t"),
        (lambda ax: plot.option(LookbackPut(X, rate=0, maturity=1), 3, ax=ax), "Leave n out"),
    ],
)
def test_bad_input(ax, draw, message):
    with pytest.raises(InputError, match=message):
        draw(ax)
