"""Derivatives of the factors and of their laws in the parameters, with no case stated."""

import pytest
from reference import LAWS, SETS, is_rational
from slopes import assert_derivative
from sympy import I, Rational

from nigwh_sym import NIG, Horizon, WienerHopf

PARAMETERS = ("theta", "sigma", "kappa", "mu", "q")
PLAIN = {"theta": -1, "sigma": 1, "kappa": 1, "mu": "1/2", "q": 1}
FIT = {"alpha": "85.59976874", "beta": "-8.467061901", "delta": "0.010656143", "q": "1/252"}

QUANTITIES = {
    "mgf": lambda law: law.mgf(-1),
    "cgf": lambda law: law.cgf(I),
    "cumulant": lambda law: law.cumulant(2),
    "moment": lambda law: law.moment(3),
    "sf": lambda law: law.sf(Rational(1, 3)),
    "cdf": lambda law: law.cdf(Rational(1, 30)),
    "pdf": lambda law: law.pdf(2),
    "quantile": lambda law: law.quantile("0.9"),
    "levy density": lambda law: law.levy_density(1),
    "mixture": lambda law: law.exponential_mixture(2).sf(1),
}


def of(quantity, side="supremum"):
    def function(q, **parameters):
        return QUANTITIES[quantity](getattr(WienerHopf(NIG(**parameters), q), side))

    return function


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_every_quantity(quantity):
    assert_derivative(of(quantity), PLAIN, "kappa", 10)


@pytest.mark.slow
@pytest.mark.parametrize("names", ["sigma sigma", "theta q"])
@pytest.mark.parametrize("quantity", ["cgf", "moment", "sf", "quantile"])
def test_second_derivatives(quantity, names):
    assert_derivative(of(quantity, "neg_infimum"), PLAIN, names, 10)


def test_a_third_derivative():
    assert_derivative(of("mgf"), PLAIN, "mu mu kappa")


@pytest.mark.slow
@pytest.mark.parametrize(("name", "side"), [law for law in LAWS if is_rational(law[0])])
def test_the_factor_in_every_case(name, side):
    point = SETS[name]["parameters"]
    for parameter in PARAMETERS[: 4 if point["q"] == "0" else 5]:
        assert_derivative(of("cgf", side), point, parameter)


REMOVABLE = {
    "q·kappa = 2": PLAIN | {"q": 2},
    "a double root at 0": PLAIN | {"q": 2, "mu": -1},
    "d = 0": {"theta": 0, "sigma": 1, "kappa": 1, "mu": "3/4", "q": "9/4"},
    "case III": {"theta": 0, "sigma": 1, "kappa": 1, "mu": 1, "q": 2},
    "case III-C": {"theta": "3/4", "sigma": 1, "kappa": 1, "mu": 0, "q": 1},
    "z = rho_hat": {"theta": 0, "sigma": 1, "kappa": 1, "mu": "1/3", "q": "1/2"},
}


@pytest.mark.parametrize("place", REMOVABLE)
def test_removable_singularities_in_the_rate(place):
    for quantity in ("cumulant", "mgf"):
        assert_derivative(of(quantity), REMOVABLE[place], "q")


@pytest.mark.slow
@pytest.mark.parametrize("place", REMOVABLE)
def test_removable_singularities_in_each_parameter(place):
    for names in (*PARAMETERS[:4], "q q"):
        assert_derivative(of("cumulant"), REMOVABLE[place], names)
        assert_derivative(of("mgf"), REMOVABLE[place], names)
    assert_derivative(of("sf"), REMOVABLE[place], "mu", 10)


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["alpha", "beta delta"])
def test_a_fit_with_a_drift_that_moves(name):
    def tail(q, **shape):
        X = NIG.from_alpha_beta(**shape).risk_neutral("0.000198")
        return WienerHopf(X, q).neg_infimum.sf("0.3")

    assert_derivative(tail, FIT, name, 10)


@pytest.mark.sweep
@pytest.mark.parametrize("quantity", ["mgf", "cgf", "cumulant", "pdf", "quantile"])
def test_the_supremum_up_to_a_fixed_time(quantity):
    def function(q, **parameters):
        return QUANTITIES[quantity](Horizon(NIG(**parameters), 1 / q).supremum)

    assert_derivative(function, PLAIN, "sigma", 8)


@pytest.mark.slow
def test_the_far_tail_keeps_its_digits():
    def tail(q, **parameters):
        return WienerHopf(NIG(**parameters), q).supremum.sf(300)

    assert_derivative(tail, PLAIN, "theta", 10)
