"""The Thorin measure: density, atoms, mass, Jordan parts, and the Lévy density of the law."""

import pytest
import sympy
from oracle import Oracle
from reference import (
    PAPER,
    SETS,
    SIGNED,
    TABLES,
    assert_close,
    assert_digits,
    every_law,
    exact,
    is_plain,
    law_of,
)
from sympy import Rational, S, oo, sqrt

from nigwh_sym import NIG, WienerHopf, evaluate


def oracle_of(name, side="supremum", digits=40):
    return Oracle(SETS[name]["parameters"], side, digits)


def start_of(law, side):
    return law.process.rho if side == "supremum" else -law.process.rho_hat


@every_law
def test_is_ggc(name, side):
    law = law_of(name, side)
    assert law.is_ggc is law.thorin.is_positive is SETS[name][side]["is_ggc"]


@every_law
def test_density_is_the_jump_across_the_cut(name, side):
    law, oracle = law_of(name, side), oracle_of(name, side, 70)
    for t in (Rational(1, 1024), 3):
        expected = oracle.mp.chop(oracle.density(oracle.mp.mpf(float(t))))
        assert_digits(law.thorin.density(start_of(law, side) + t), expected)


@every_law
def test_atoms(name, side):
    place, mass = oracle_of(name, side, 60).atom
    atoms = law_of(name, side).thorin.atoms
    assert [float(weight) for _, weight in atoms] == ([mass] if mass else [])
    for where, _ in atoms:
        assert_digits(where, place)


def test_the_atom_at_a_branch_point_is_a_half_also_at_rate_zero():
    assert law_of("paper: PS 2", "neg_infimum").thorin.atoms == ((S.Half, S.Half),)


@pytest.mark.parametrize(
    "name", [PAPER, SIGNED, "root at rho only", "gamma factors", "complex roots", "b = 0"]
)
def test_mass_is_the_integral_of_one(name):
    assert_digits(law_of(name).thorin.mass, oracle_of(name, digits=20).moment(0), 15)
    assert law_of(name).thorin.moment(0) == law_of(name).thorin.mass


def test_a_tiny_mass_does_not_cancel():
    mass = WienerHopf(NIG(theta=0, sigma=1, kappa=1, mu="-1e200"), 1).supremum.thorin.mass
    assert_close(mass.n(20), (1 / sympy.pi).n(30) / 10**200, 18)


def test_density_vanishes_up_to_rho():
    tau = law_of(SIGNED).thorin
    assert [tau.density(u) for u in (-oo, -1, 0, 2, 1 + sqrt(17) / 4, oo)] == [0] * 6


def test_density_of_a_symbol_is_plain_sympy():
    tau, u = law_of(SIGNED).thorin, sympy.Symbol("u")
    formula, oracle = tau.density(u), oracle_of(SIGNED)
    assert is_plain(formula)
    assert formula.subs(u, 1) == 0
    assert_close(formula.subs(u, 5).n(30), oracle.density(5 - oracle.rho), 28)


def test_the_signed_example_changes_sign_at_127_over_8():
    tau, crossing = law_of(SIGNED).thorin, exact(TABLES["signed_example"]["crossing"])
    step = Rational(1, 10**30)
    assert [sympy.sign(evaluate(tau.density(crossing + j * step))) for j in (-1, 0, 1)] == [
        -1,
        0,
        1,
    ]
    positive, negative = tau.jordan()
    assert positive.interval == (crossing, oo)
    assert negative.interval == (1 + sqrt(17) / 4, crossing)
    assert (positive.atoms, negative.atoms) == (tau.atoms, ())


@pytest.mark.sweep
@every_law
def test_jordan_parts_are_positive_disjoint_and_differ_by_tau(name, side):
    law = law_of(name, side)
    positive, negative = law.thorin.jordan()
    for t in (Rational(1, 10**50), 1, 10**6):
        u = start_of(law, side) + t
        above, below, whole = evaluate([m.density(u) for m in (positive, negative, law.thorin)])
        assert (above, below) == (max(whole, 0), max(-whole, 0))
    assert_digits(positive.mass - negative.mass, evaluate(law.thorin.mass, 30))
    assert (negative.mass == 0) == SETS[name][side]["is_ggc"]


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("name", "side"),
    [
        (SIGNED, "supremum"),
        ("two roots", "supremum"),
        ("one root on the left", "supremum"),
        ("root at rho, second root", "supremum"),
    ],
)
def test_jordan_masses_and_moments(name, side):
    (positive, negative), oracle = law_of(name, side).thorin.jordan(), oracle_of(name, side, 25)
    mp, ends = oracle.mp, [0, oracle.mp.inf]
    if oracle.density(mp.mpf(1e-9)) * oracle.density(mp.mpf(1e9)) < 0:
        ends.insert(
            1, mp.sqrt(mp.findroot(oracle.density, (1e-3, 1e2), solver="bisect", maxsteps=200))
        )
    for k, whole in ((0, oracle.moment(0)), (2, exact(SETS[name][side]["thorin_moment"]["2"]))):
        below = mp.quad(
            lambda s, k=k: max(-oracle.density(s * s), 0) * 2 * s / (oracle.rho + s * s) ** k, ends
        )
        assert_digits(negative.moment(k), below, 12)
        assert_digits(positive.moment(k), mp.mpf(sympy.N(whole, 30)) + below, 12)


@pytest.mark.sweep
@pytest.mark.parametrize("name", [PAPER, SIGNED, "root at rho only", "complex roots"])
def test_levy_density_is_the_laplace_transform_of_tau(name):
    law, oracle = law_of(name), oracle_of(name, digits=25)
    expected = oracle.integral(lambda u: oracle.mp.exp(-u / 2)) * 2
    assert_digits(law.levy_density("1/2"), expected, 15)
    assert_digits(law.levy_density("1/2").doit(), expected, 10)


def test_levy_density_of_a_gamma_law():
    law = WienerHopf(NIG(theta=0, sigma=1, kappa=1), 1).supremum
    for x in (Rational(1, 10**20), 1, 200):
        assert_digits(law.levy_density(x), sympy.exp(-x) / (2 * x), 15)
    assert [law.levy_density(x) for x in (-1, oo)] == [0, 0]
