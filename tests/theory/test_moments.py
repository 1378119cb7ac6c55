"""The moments of the Thorin measure by both routes, and the cumulants and moments of the law."""

import pytest
import sympy
from oracle import context
from reference import (
    PAPER,
    SETS,
    SIGNED,
    assert_close,
    assert_digits,
    every_law,
    exact,
    is_plain,
    law_of,
)
from sympy import Float, Integral, atan, factorial, log

from nigwh_sym import NIG, WienerHopf

METHODS = ("four_constants", "partial_fractions")


def moments_of(name, side="supremum"):
    return {int(k): exact(value) for k, value in SETS[name][side]["thorin_moment"].items()}


@pytest.mark.sweep
@every_law
def test_four_constants(name, side):
    tau = law_of(name, side).thorin
    for k, expected in moments_of(name, side).items():
        assert_digits(tau.moment(k), expected)


@pytest.mark.sweep
@every_law
def test_partial_fractions(name, side):
    tau = law_of(name, side).thorin
    for k, expected in moments_of(name, side).items():
        if k <= 40:
            assert_digits(tau.moment(k, method="partial_fractions"), expected)


@pytest.mark.sweep
@every_law
@pytest.mark.parametrize("method", METHODS)
def test_the_closed_form_is_plain_and_right_in_plain_mpmath(name, side, method):
    form = law_of(name, side).thorin.moment(2, method=method).doit()
    assert is_plain(form)
    assert not form.has(Float, Integral, sympy.I)
    assert_close(form.evalf(40, maxn=1000), moments_of(name, side)[2], 28)


def test_the_exact_coefficients_of_a_high_order():
    assert_digits(law_of(PAPER).thorin.moment(150).doit(), moments_of(PAPER)[150])


def test_real_roots_give_arctangents_and_complex_roots_give_logarithms():
    for method in METHODS:
        real, complex_ = (
            law_of(n).thorin.moment(1, method=method) for n in (PAPER, "complex roots")
        )
        assert real.doit().has(atan)
        assert not real.doit().has(log)
        assert complex_.doit().has(log)


def test_a_moment_or_a_cumulant_alone_displays_its_closed_form():
    S = law_of(PAPER)
    for quantity in (S.thorin.moment(2), S.cumulant(2)):
        assert_close(exact(str(quantity)).n(30), moments_of(PAPER)[2], 28)
    assert str(S.thorin.moment(7) + 1) == "m_7 + 1"


def test_an_unknown_method():
    with pytest.raises(ValueError, match=r"method = 'euler'.*partial_fractions"):
        law_of(PAPER).thorin.moment(1, method="euler")


@pytest.mark.parametrize("name", [PAPER, SIGNED, "tiny q"])
def test_cumulants_mean_and_second_moment(name):
    S, m = law_of(name), moments_of(name)
    for k in m:
        assert_digits(S.cumulant(k), factorial(k - 1) * m[k])
    assert_digits(S.moment(1), m[1])
    assert_digits(S.moment(2), m[2] + m[1] ** 2)
    assert (S.moment(0), S.cumulant(0)) == (1, 0)


@pytest.mark.parametrize("k", [1, 5, 12, 200])
def test_moments_of_a_gamma_law(k):
    S = WienerHopf(NIG(theta="3/4", sigma=1, kappa=1), 1).supremum  # shape 1/2, rate 1/2
    expected = sympy.factorial2(2 * k - 1)
    assert_digits(S.moment(k), expected, 50)
    if k <= 12:
        assert S.moment(k).doit() == expected


def test_moments_are_the_taylor_coefficients_of_the_reference_mgf():
    S, mp = law_of(PAPER), context(40)
    series = sympy.Add(*(S.moment(k) * exact("1.7") ** k / factorial(k) for k in range(300)))
    assert_digits(series, mp.exp(SETS[PAPER]["supremum"]["cgf"]["1.7"]))


def test_an_unfolded_moment_is_plain():
    form, m = law_of(SIGNED).moment(2).doit(), moments_of(SIGNED)
    assert is_plain(form)
    assert_close(form.n(35), m[2] + m[1] ** 2, 28)
