"""The factors φ⁺ and φ⁻ in closed form."""

import pytest
import sympy
from oracle import Oracle, context, in_mpmath, number
from reference import (
    PAPER,
    SETS,
    SIGNED,
    assert_close,
    assert_digits,
    every_killed_set,
    every_law,
    exact,
    factorization,
    is_plain,
    law_of,
)
from sympy import Float, I, Integral, Rational, Symbol, oo, sqrt

from nigwh_sym import NIG, WienerHopf, evaluate

ONE_OF_EACH = [PAPER, SIGNED, "one root on the left", "root at rho only", "complex roots"]


def cgf_of(name, side="supremum"):
    entry = SETS[name][side]
    real = {exact(z): exact(value) for z, value in entry["cgf"].items()}
    return real | {exact(z): exact(a) + I * exact(b) for z, (a, b) in entry["cgf_complex"].items()}


def killed_mgf(name, z, digits):
    oracle = Oracle(SETS[name]["parameters"], digits=digits)
    return oracle.q / (oracle.q - oracle.psi(number(oracle.mp, z)))


@every_law
def test_cgf_mgf_and_factor(name, side):
    wh, law, mp = factorization(name), law_of(name, side), context(40)
    for z, expected in cgf_of(name, side).items():
        assert_digits(law.cgf(z), expected)
        factor = wh.plus(z) if side == "supremum" else wh.minus(-z)
        for value in (law.mgf(z), factor):
            assert_digits(value, mp.exp(number(mp, expected)), 27)


@pytest.mark.sweep
@every_killed_set
def test_the_factors_multiply_to_1000_digits(name):
    wh = factorization(name)
    for z in (Rational(1, 9), Rational(-7, 3) + I / 2):
        assert_digits(wh.plus(z) * wh.minus(z), killed_mgf(name, z, 1050), 1000)


@pytest.mark.parametrize("name", ONE_OF_EACH)
@pytest.mark.parametrize(
    "z", ["1e30*I", "50 + 1e-30*I", "50 - 1e-30*I", "-1e20 + I", "1e-40*(1 + I)"]
)
def test_the_factors_multiply_far_out_and_next_to_the_cuts(name, z):
    wh = factorization(name)
    assert_digits(wh.plus(exact(z)) * wh.minus(exact(z)), killed_mgf(name, z, 150))


@pytest.mark.parametrize("name", [*ONE_OF_EACH, "double root", "q kappa = 2, a root at zero"])
def test_the_unfolded_form_is_plain_and_right_in_mpmath(name):
    for z, expected in list(cgf_of(name).items())[::3]:
        form = law_of(name).cgf(z).doit()
        assert is_plain(form)
        assert not form.has(Float, Integral)
        assert_close(in_mpmath(form, 22), expected, 18)


@pytest.mark.parametrize("name", [PAPER, SIGNED, "complex roots"])
def test_a_symbolic_point(name):
    z, law = Symbol("z"), law_of(name)
    form = law.cgf(z).doit()
    assert is_plain(form)
    for point, expected in cgf_of(name).items():
        assert_digits(law.cgf(z).subs(z, point), expected)
    assert_close(in_mpmath(form, 22, z=number(context(22), point)), expected, 18)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [*ONE_OF_EACH, "gamma factors"])
def test_the_papers_integral(name):
    law = law_of(name)
    for z, expected in cgf_of(name).items():
        assert_digits(law.cgf_integral(z), expected, 12)
    assert law.cgf_integral(Symbol("z")).has(Integral) == (name != "gamma factors")


def test_case_iii_c_is_elementary():
    wh, z = WienerHopf(NIG(theta="3/4", sigma=1, kappa=1), 1), Symbol("z")
    assert (wh.plus(z), wh.minus(z)) == (1 / sqrt(1 - 2 * z), 1 / sqrt(1 + z / 2))
    assert wh.plus(-4) == Rational(1, 3)
    assert wh.supremum.cgf(z) == -sympy.log(1 - 2 * z) / 2


def test_values_at_zero_are_exact():
    wh = factorization(PAPER)
    assert (wh.plus(0), wh.minus(0), wh.supremum.mgf(0), wh.supremum.cgf(0)) == (1, 1, 1, 0)


def test_the_cgf_next_to_zero_keeps_its_relative_accuracy():
    mean = exact(SETS[PAPER]["supremum"]["thorin_moment"]["1"])
    assert_digits(law_of(PAPER).cgf("1e-200"), mean / 10**200)


@pytest.mark.parametrize(
    "name", [PAPER, SIGNED, "one root on the left", "two roots", "complex roots"]
)
def test_rho_itself_has_a_finite_value(name):
    wh, mirror = factorization(name), Oracle(SETS[name]["parameters"], "neg_infimum", 25)
    oracle = Oracle(SETS[name]["parameters"], digits=25)
    minus = oracle.mp.exp(mirror.cgf(-wh.process.rho))
    expected = oracle.q / (oracle.q - 1 / oracle.kappa - oracle.mu * oracle.rho) / minus
    assert_digits(wh.plus(wh.process.rho), expected, 18)
    assert_digits(wh.minus(wh.process.rho), minus, 18)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [*ONE_OF_EACH, "two roots", "root at rho_hat only", "double root"])
def test_points_where_an_argument_of_the_dilogarithm_is_special(name):
    wh, oracle = factorization(name), Oracle(SETS[name]["parameters"], digits=25)
    for z in {wh.process.rho_hat, wh.zeta_hat, -wh.process.beta}:
        if number(oracle.mp, z).real < oracle.atom[0] and z != 0:
            assert_digits(wh.supremum.cgf(z), oracle.cgf(z), 16)


def test_the_factor_is_negative_between_the_pole_and_the_cut():
    wh, z = factorization(SIGNED), Rational(19, 10)
    mirror = Oracle(SETS[SIGNED]["parameters"], "neg_infimum", 25)
    expected = killed_mgf(SIGNED, z, 30) / mirror.mp.exp(mirror.cgf(-z))
    assert expected < 0
    assert_digits(wh.plus(z), expected, 18)
    assert_close(in_mpmath(wh.plus(z).doit(), 22), expected, 18)


@pytest.mark.parametrize("side", [-1, 1])
def test_next_to_the_pole(side):
    wh = factorization(SIGNED)
    z = wh.zeta + Rational(side, 10**40)
    assert_digits(wh.plus(z) * wh.minus(z), killed_mgf(SIGNED, z, 100))


def test_a_pole_or_a_point_on_the_cut_gets_a_clear_error():
    two, boundary = factorization("two roots"), factorization("root at rho only")
    for factor, z, message in [
        (two.plus, two.zeta, "pole of φ⁺"),
        (two.minus, two.zeta_hat, "pole of φ⁻"),
        (two.plus, two.process.rho + Rational(1, 10**50), "branch cut of φ⁺.*imaginary part"),
        (two.minus, -100, "z = -100 is on the branch cut of φ⁻"),
        (boundary.plus, boundary.process.rho, "branch point.*infinite"),
        (factorization("gamma factors").plus, 100, "branch cut"),
        (two.plus, oo, "not finite"),
    ]:
        with pytest.raises(ValueError, match=message):
            factor(z)


def test_expectations_raise_where_they_diverge():
    wh = factorization(SIGNED)
    for function in (wh.supremum.mgf, wh.supremum.cgf, wh.supremum.cgf_integral):
        for z in (wh.zeta, Rational(19, 10), 3 + I):
            with pytest.raises(ValueError, match=r"diverges.*plus"):
                function(z)
    with pytest.raises(ValueError, match="diverges"):
        wh.supremum.mgf(Symbol("z")).subs("z", 2)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [PAPER, SIGNED, "complex roots"])
def test_derivatives(name):
    wh, z = factorization(name), Symbol("z")
    oracle, moments = Oracle(SETS[name]["parameters"], digits=25), SETS[name]["supremum"]
    cgf = wh.supremum.cgf(z)
    assert_digits(cgf.diff(z, 7).subs(z, 0), 720 * exact(moments["thorin_moment"]["7"]))
    for point in (Rational(-1, 3), wh.process.rho_hat, wh.zeta_hat):
        w = number(oracle.mp, point)
        expected = oracle.integral(lambda u, w=w: 1 / (u - w) ** 2)
        assert_digits(cgf.diff(z, 2).subs(z, point), expected, 15)
    slope = oracle.integral(lambda u: 1 / (u + 2)) * oracle.mp.exp(oracle.cgf(-2))
    assert_digits(wh.plus(z).diff(z).subs(z, -2), slope, 15)
    assert evaluate(wh.minus(z).diff(z).subs(z, 0) + wh.neg_infimum.moment(1)) == 0
