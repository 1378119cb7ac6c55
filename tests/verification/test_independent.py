"""The checks that share nothing with the closed forms: the contour integral and Monte Carlo."""

import math
import tracemalloc

import numpy
import pytest
from oracle import Oracle
from reference import PAPER, SETS, SIGNED, assert_close, exact, factorization, law_of
from sympy import I

from nigwh_sym import NIG, LimitError, WienerHopf, contour_cgf, contour_moment, simulate

LAWS = [
    (PAPER, "neg_infimum"),
    (SIGNED, "supremum"),
    ("paper: PS 2", "neg_infimum"),
    ("complex roots", "supremum"),
    ("tiny q", "supremum"),
]


@pytest.mark.parametrize(("name", "side"), LAWS)
def test_contour_moment(name, side):
    for k in (1, 40):
        expected = exact(SETS[name][side]["thorin_moment"][str(k)])
        assert_close(contour_moment(law_of(name, side), k, 12), expected, 11)


@pytest.mark.parametrize(("name", "side"), LAWS[1:3])
def test_contour_cgf(name, side):
    entry = SETS[name][side]
    (x, value), (z, (real, imag)) = list(entry["cgf"].items())[-1], *entry["cgf_complex"].items()
    assert_close(contour_cgf(law_of(name, side), x, 12), exact(value), 11)
    assert_close(contour_cgf(law_of(name, side), exact(z), 12), exact(real) + I * exact(imag), 11)


def test_the_contour_integral_at_more_digits():
    expected = exact(SETS[PAPER]["supremum"]["thorin_moment"]["150"])
    assert_close(contour_moment(law_of(PAPER), 150, 30), expected, 28)


def test_the_contour_integral_refuses_what_it_cannot_do():
    with pytest.raises(ValueError, match=r"less than 1\.8059"):
        contour_cgf(law_of(SIGNED), 2)
    with pytest.raises(ValueError, match="k = 0"):
        contour_moment(law_of(SIGNED), 0)
    with pytest.raises(ValueError, match=r"wh\.supremum"):
        contour_moment(factorization(SIGNED), 1)


def test_simulation_agrees_with_the_reference_within_its_standard_errors():
    result = simulate(factorization(PAPER), paths=10_000, step="1/200", seed=1)
    for side in ("supremum", "neg_infimum"):
        sample, entry = getattr(result, side), SETS[PAPER][side]
        mean, error = sample.moment(1)
        assert abs(mean - float(entry["thorin_moment"]["1"])) < 4 * error
        assert error == pytest.approx(math.sqrt(float(entry["thorin_moment"]["2"])) / 100, rel=0.3)
        x, tail = list(entry["sf"].items())[1]
        share, error = sample.cdf(float(x))
        assert abs(1 - share - float(tail)) < 4 * error


def test_the_difference_of_the_means_has_no_bias():
    # A walk has its own factorization, so E[S] − E[−I] = E[X₁]/q at any step.
    wh = WienerHopf(NIG(theta="1/2", sigma=1, kappa=2, mu="1/4"), 3)
    result = simulate(wh, paths=200_000, step="1/10", seed=2)
    difference = result.supremum.values - result.neg_infimum.values
    assert abs(difference.mean() - 0.25) < 4 * difference.std() / math.sqrt(len(difference))


def test_a_coarse_step_biases_the_extrema_downwards_and_says_so():
    parameters = {"theta": 0, "sigma": 1, "kappa": "1/10", "mu": 0, "q": 1}
    result = simulate(WienerHopf(NIG(theta=0, sigma=1, kappa="1/10"), 1), paths=50_000, step="1/4")
    mean, error = result.supremum.moment(1)
    assert mean + 10 * error < Oracle(parameters, digits=15).moment(1)
    assert "bias" in repr(result)


def test_the_same_seed_gives_the_same_paths():
    first, again, other = (
        simulate(factorization(PAPER), paths=50, step="1/10", seed=seed).supremum.values
        for seed in (5, 5, 6)
    )
    assert numpy.array_equal(first, again)
    assert not numpy.array_equal(first, other)


def test_memory_does_not_grow_with_the_number_of_steps():
    def peak(step):
        tracemalloc.start()
        try:
            simulate(factorization(PAPER), paths=2000, step=step)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak("1/5000") < 1.5 * peak("1/2000") < 200e6


def test_simulations_that_cannot_end():
    with pytest.raises(ValueError, match="q > 0"):
        simulate(factorization("paper: PS 1"))
    with pytest.raises(LimitError, match="longer step"):
        simulate(factorization("tiny q"))
    with pytest.raises(ValueError, match="step > 0"):
        simulate(factorization(PAPER), step=0)
