"""How a process was given, its own letters, and the conditions on its symbols."""

import pickle

import pytest
from sympy import Rational, sqrt, symbols

from nigwh_sym import NIG, InputError, WienerHopf, prove
from nigwh_sym.theory.process import domain_of, origin_of


def typed(X):
    return {x.name: x.typed for x in origin_of(X).arguments}


def test_the_parameters_are_kept_as_typed():
    X = NIG.from_alpha_beta("12.340", -5.8831, Rational(3, 4), 1e-5)
    assert origin_of(X).constructor == "from_alpha_beta"
    assert typed(X) == {"alpha": "12.340", "beta": "-5.8831", "delta": "3/4", "mu": "1e-05"}
    assert origin_of(X)["alpha"].value == Rational(617, 50)
    assert origin_of(pickle.loads(pickle.dumps(X))) == origin_of(X)


def test_a_risk_neutral_drift_takes_the_place_of_the_location():
    origin = origin_of(NIG.from_scipy(5, 1, 7).risk_neutral("5%", 0.02))
    assert [x.name for x in origin.arguments] == ["a", "b", "scale"]
    assert (origin.rate.typed, origin.dividend.value) == ("5%", Rational(1, 50))


def test_equal_processes_keep_their_own_wording():
    X, Y = NIG.from_alpha_beta(5, 3, 1), NIG(theta="0.75", sigma="1/2", kappa="1/4")
    assert X == Y
    assert hash(X) == hash(Y)
    for process in (X, Y, X):
        assert typed(WienerHopf(process, 1).supremum.process) == typed(process)
    assert typed(X.mirror) == {"theta": "-3/4", "sigma": "1/2", "kappa": "1/4", "mu": "0"}


def test_a_process_made_from_a_fit_stays_in_its_plain_parameters():
    X = NIG.from_alpha_beta(7, 2, 3)
    assert typed(X.mirror) == {"alpha": "7", "beta": "-2", "delta": "3", "mu": "0"}
    assert typed(X.esscher(1).scaled(time=2)) == {
        "alpha": "7",
        "beta": "3",
        "delta": "6",
        "mu": "0",
    }


@pytest.mark.parametrize("assumptions", [{}, {"real": True}, {"positive": True}])
def test_formulas_come_in_the_letters_given(assumptions):
    a, b, d, z = symbols("a b d z", **assumptions)
    X = NIG.from_alpha_beta(a, b, d)
    assert (X.alpha, X.beta, X.delta, X.rho, X.mirror.rho) == (a, b, d, a - b, a + b)
    assert X.laplace_exponent(z) == d * (sqrt(a**2 - b**2) - sqrt(a**2 - (b + z) ** 2))
    assert NIG(theta=X.theta, sigma=X.sigma, kappa=X.kappa).alpha == a


@pytest.mark.parametrize("q", [1, 100], ids=["real", "complex"])
def test_the_roots_in_those_letters(q):
    letters, numbers = symbols("a b d m", real=True), (5, 3, 2, Rational(1, 3))
    general, special = (WienerHopf(NIG.from_alpha_beta(*x), q) for x in (letters, numbers))
    point = dict(zip(letters, numbers, strict=True))
    assert prove(general.zeta.subs(point), special.zeta)
    assert prove(general.zeta_hat.subs(point), special.zeta_hat)
    assert general.zeta.as_numer_denom()[1] == letters[2] ** 2 + letters[3] ** 2


def test_a_square_in_the_parameters_is_not_taken_for_a_positive_root():
    k, s = symbols("k s", real=True)
    assert NIG(theta=0, sigma=s**2, kappa=k**2).alpha.subs({k: -2, s: -1}) == Rational(1, 2)
    assert NIG.from_alpha_beta(1 - k, s, 1).alpha.subs({k: -4, s: 3}) == 5
    with pytest.raises(InputError, match="negative=True"):
        NIG.from_alpha_beta(-k, s, 1)


def test_the_domain():
    a, b, d, r = symbols("a b d r", real=True)
    assert domain_of(NIG(theta=b, sigma=a, kappa=d)) == (a > 0, d > 0)
    assert domain_of(NIG.from_alpha_beta(15, -5, 0.5).risk_neutral(r)) == ()
    conditions = domain_of(NIG.from_alpha_beta(a, b, d).risk_neutral(r))
    for point, holds in [((5, 4, 1), True), ((5, 4.5, 1), False), ((5, -5, 1), False)]:
        values = dict(zip((a, b, d), point, strict=True))
        assert all(condition.subs(values) for condition in conditions) == holds
