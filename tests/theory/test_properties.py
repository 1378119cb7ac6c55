"""Seeded properties, over parameters that also land on boundaries, double roots and qκ = 2."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import mark
from reference import assert_close, assert_digits
from sympy import I, Rational

from nigwh_sym import NIG, WienerHopf, contour_cgf, contour_moment, evaluate, prove

positive = st.builds(Rational, st.integers(1, 30), st.integers(1, 12))
real = st.builds(Rational, st.integers(-30, 30), st.integers(1, 12))
orders = st.integers(1, 12)


@st.composite
def factorizations(draw, kind):
    """Rational parameters, built from rational branch points so that q can hit each boundary."""
    sigma, mu, rho, rho_hat = draw(positive), draw(real), draw(positive), -draw(positive)
    theta, kappa = -(sigma**2) * (rho + rho_hat) / 2, -1 / (sigma**2 * rho * rho_hat)
    if kind == "generic":
        theta, kappa, q = draw(real), draw(positive), draw(positive)
    elif kind == "III":
        q = 1 / kappa + mu * rho
    elif kind == "C":
        q = 1 / kappa + mu * rho_hat
    elif kind == "III-C":
        mu, q = 0, 1 / kappa
    elif kind == "q kappa = 2":
        mu, q = draw(st.sampled_from([mu, theta])), 2 / kappa
    elif kind == "double root":  # the line r touches the lower half of the ellipse ±√p
        q = 1 / kappa - mu * theta / sigma**2
        q += (rho - rho_hat) / 2 * (sigma**2 / kappa + mu**2) ** Rational(1, 2)
    else:
        mu, q = -theta - draw(positive), 0
    assume(q > 0 or kind == "q = 0")
    wh = WienerHopf(NIG(theta=theta, sigma=sigma, kappa=kappa, mu=mu), q)
    numeral, letter = str(wh.case).split("-")
    landed = {"III": numeral == "III", "C": letter == "C", "double root": wh.discriminant == 0}
    assert landed.get(kind, True)
    return wh


KINDS = ["generic", "III", "C", "III-C", "q kappa = 2", "double root", "q = 0"]
every_kind = mark.parametrize("kind", KINDS)


@pytest.mark.sweep
@every_kind
@settings(max_examples=3)
@given(data=st.data(), k=st.integers(3, 12))
def test_moments_agree_with_the_contour_integral(kind, data, k):
    S = data.draw(factorizations(kind)).supremum
    expected = contour_moment(S, k, 10)
    assert_digits(S.thorin.moment(k), expected, 9)
    assert_digits(S.thorin.moment(k, method="partial_fractions"), expected, 9)


@pytest.mark.slow
@settings(max_examples=6)
@given(wh=st.sampled_from(KINDS).flatmap(factorizations), z=positive)
def test_the_factor_agrees_with_the_contour_integral(wh, z):
    assert_digits(wh.supremum.cgf(-z + I), contour_cgf(wh.supremum, -z + I, 8), 7)


@pytest.mark.sweep
@every_kind
@settings(max_examples=6)
@given(data=st.data(), k=orders, z=positive)
def test_mirror_symmetry(kind, data, k, z):
    wh = data.draw(factorizations(kind))
    X = wh.process
    mirror = WienerHopf(NIG(theta=-X.theta, sigma=X.sigma, kappa=X.kappa, mu=-X.mu), wh.q)
    assert mirror.case.signs == wh.case.signs[::-1]
    assert evaluate(mirror.zeta_hat + wh.zeta) == 0
    assert prove(mirror.neg_infimum.cumulant(k), wh.supremum.cumulant(k))
    assert_digits(mirror.minus(z), wh.plus(-z))


@pytest.mark.sweep
@every_kind
@settings(max_examples=6)
@given(data=st.data(), k=orders, c=positive, speed=positive)
def test_scaling_in_space_and_time(kind, data, k, c, speed):
    wh = data.draw(factorizations(kind))
    X, t = wh.process, speed**2
    Y = NIG(theta=c * t * X.theta, sigma=c * speed * X.sigma, kappa=X.kappa / t, mu=c * t * X.mu)
    scaled = WienerHopf(Y, t * wh.q)
    assert scaled.case == wh.case
    assert prove(scaled.supremum.thorin.moment(k), c**k * wh.supremum.thorin.moment(k))
    assert_digits(scaled.plus(-1 + I), wh.plus(c * (-1 + I)))


@pytest.mark.sweep
@every_kind
@settings(max_examples=12)
@given(data=st.data())
def test_is_ggc_is_the_sign_of_the_density(kind, data):
    wh = data.draw(factorizations(kind))
    tau, far = wh.supremum.thorin, Rational(10**20)
    densities = evaluate([tau.density(wh.process.rho + t) for t in (1 / far, 1, far)])
    assert wh.supremum.is_ggc == all(density >= 0 for density in densities)


@pytest.mark.sweep
@every_kind
@settings(max_examples=5)
@given(data=st.data(), k=st.integers(1, 80), digits=st.integers(1, 40), z=positive)
def test_evaluation_at_d_digits_agrees_with_2d(kind, data, k, digits, z):
    S = data.draw(factorizations(kind)).supremum
    mixture = S.exponential_mixture(1 + k // 8)
    for value in (S.thorin.moment(k), S.cgf(-z), mixture.weights[0], mixture.rates[-1]):
        assert_close(evaluate(value, digits), evaluate(value, 2 * digits), digits)
