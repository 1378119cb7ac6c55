"""The roots of ψ = q and the nine cases."""

import pytest
from oracle import Oracle
from reference import (
    PAPER,
    SETS,
    SIGNED,
    TABLES,
    assert_close,
    assert_digits,
    assert_printed,
    every_killed_set,
    every_law,
    every_set,
    factorization,
    is_plain,
    law_of,
)
from sympy import Rational, sqrt

from nigwh_sym import NIG, WienerHopf, evaluate


@every_killed_set
def test_case(name):
    assert str(factorization(name).case) == SETS[name]["case"]


def test_the_reference_sets_cover_all_nine_cases():
    assert len({entry["case"] for entry in SETS.values() if "case" in entry}) == 9


def test_the_signed_example():
    wh, figures = factorization(SIGNED), TABLES["signed_example"]
    assert repr(wh.case) == "II-A"
    assert wh.process.rho == 1 + sqrt(17) / 4
    assert_printed(wh.process.rho, figures["rho"])
    assert str(evaluate(wh.zeta)).startswith(figures["zeta"])  # the paper cuts this one off
    assert_printed(wh.zeta_hat, figures["zeta_hat"])
    assert wh.solutions == (wh.zeta,)


@every_set
def test_the_roots_are_those_of_the_quadratic_formula(name):
    wh, o = factorization(name), Oracle(SETS[name]["parameters"], digits=100)
    theta, sigma, kappa, mu, q, mp = o.theta, o.sigma, o.kappa, o.mu, o.q, o.mp
    d = theta**2 + mu**2 - 2 * theta * mu * (q * kappa - 1) + q * sigma**2 * (2 - q * kappa)
    assert_digits(wh.discriminant, mp.chop(d))
    for root, sign in ((wh.zeta, 1), (wh.zeta_hat, -1)):
        expected = (kappa * mu * q - theta - mu + sign * mp.sqrt(mp.chop(d))) / (
            kappa * mu**2 + sigma**2
        )
        assert is_plain(root)
        assert_digits(root, mp.chop(expected))


@every_law
def test_the_radius_is_the_first_singularity(name, side):
    assert_digits(law_of(name, side).radius, Oracle(SETS[name]["parameters"], side, 60).atom[0])


@every_killed_set
def test_exactly_the_solutions_solve_the_equation(name):
    wh, (numeral, letter) = factorization(name), SETS[name]["case"].split("-")
    assert len(wh.solutions) == (numeral != "I") + (letter != "A")
    for root in wh.solutions:
        assert evaluate(wh.process.laplace_exponent(root) - wh.q) == 0


@pytest.mark.parametrize("exponent", [20, 400])
@pytest.mark.parametrize(
    ("mu", "q", "cases"),
    [
        ("1/3", Rational(7, 6), ["II-A", "III-A", "I-A"]),
        ("-1/3", Rational(5, 3), ["I-B", "I-C", "I-A"]),
        ("0", Rational(1), ["II-B", "III-C", "I-A"]),
    ],
)
def test_cases_on_and_next_to_a_boundary(mu, q, cases, exponent):
    X, step = NIG(theta="3/4", sigma=1, kappa=1, mu=mu), Rational(1, 10**exponent)
    assert [str(WienerHopf(X, q + j * step).case) for j in (-1, 0, 1)] == cases


def test_a_boundary_behind_a_nested_square_root():
    X = NIG(theta=-1, sigma=1, kappa=1, mu=1)  # ρ = 1 + √2 = √(3 + 2√2)
    q, step = 1 + sqrt(3 + 2 * sqrt(2)), Rational(1, 10**60)
    assert [str(WienerHopf(X, q + j * step).case) for j in (-1, 0, 1)] == ["II-A", "III-A", "I-A"]


def test_a_root_for_a_tiny_rate_is_free_of_cancellation():
    # ζ = q/E[X₁] + O(q²)
    zeta = WienerHopf(NIG(theta=1, sigma=1, kappa=1, mu=1), "1e-300").zeta
    assert_close(zeta.n(30), Rational(1, 2 * 10**300), 28)
    assert float(zeta) == 5e-301


def test_a_negative_rate():
    with pytest.raises(ValueError, match=r"q = -1/10.*q ≥ 0"):
        WienerHopf(NIG(theta=0, sigma=1, kappa=1), "-0.1")


def test_something_that_is_no_process():
    with pytest.raises(ValueError, match=r"X = 3.*NIG"):
        WienerHopf(3, 1)


def test_a_stated_case_is_checked_against_the_numbers():
    X = factorization(PAPER).process
    assert WienerHopf(X, 1, case="I-A") == WienerHopf(X, 1)
    with pytest.raises(ValueError, match=r"II-A contradicts.*r\(ρ\) < 0"):
        WienerHopf(X, 1, case="II-A")
    with pytest.raises(ValueError, match=r"IV.*III-C"):
        WienerHopf(X, 1, case="IV")


@pytest.mark.parametrize(
    ("mu", "side"), [(2, "supremum"), (1, "supremum"), (1, "neg_infimum"), (0, "neg_infimum")]
)
def test_a_side_that_is_infinite_at_rate_zero(mu, side):
    wh = WienerHopf(NIG(theta=-1, sigma=1, kappa=1, mu=mu), 0)
    with pytest.raises(ValueError, match=f"q = 0.*infinite.*θ . μ = {mu - 1}.*q > 0"):
        getattr(wh, side)
