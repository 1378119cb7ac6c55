"""`prove`: what it settles, and what it must never call proved."""

import pytest
import sympy
from reference import LAWS, PAPER, SIGNED, factorization, is_rational, law_of
from sympy import (
    Abs,
    I,
    Rational,
    S,
    acos,
    acosh,
    acot,
    asin,
    atan,
    atan2,
    atanh,
    exp,
    log,
    pi,
    sqrt,
)

from nigwh_sym import prove

x, y = sympy.symbols("x y")
real, positive = sympy.Symbol("t", real=True), sympy.Symbol("p", positive=True)
TINY = Rational(1, 10**500)
FIFTH, HIDDEN_ZERO = Rational(1, 5), sqrt(3 + 2 * sqrt(2)) - sqrt(2) - 1

TRUE = {
    "Machin": (4 * atan(FIFTH) - atan(Rational(1, 239)), pi / 4),
    "Gauss": (12 * acot(18) + 8 * acot(57) - 5 * acot(239), pi / 4),
    "past a right angle": (atan(2) + atan(3), 3 * pi / 4),
    "double angle": (2 * atan(sqrt(2)) + atan(2 * sqrt(2)), pi),
    "arccosine": (acos(Rational(3, 5)), 2 * atan(S.Half)),
    "arcsine": (asin(Rational(1, 3)), atan(sqrt(2) / 4)),
    "logarithms": (log(6) + log(15), log(10) + 2 * log(3)),
    "a unit": (log(3 + 2 * sqrt(2)), -2 * log(sqrt(2) - 1)),
    "area tangent": (atanh(FIFTH), log(Rational(3, 2)) / 2),
    "area cosine": (acosh(3), 2 * log(1 + sqrt(2))),
    "complex logarithm": (log(-3 + 4 * I), 2 * log(1 + 2 * I)),
    "nested roots": (sqrt(5 + 2 * sqrt(6)), sqrt(2) + sqrt(3)),
    "long radicands": (
        sqrt(3 * (10**40 + 121) ** 2 * (10**30 + 57)),
        (10**40 + 121) * sqrt(3 * (10**30 + 57)),
    ),
    "cube roots": ((sympy.cbrt(2) + 1) ** 3, 3 + 3 * sympy.cbrt(2) + 3 * sympy.cbrt(4)),
    "logarithm of a cube root": (log(sympy.cbrt(2)), log(2) / 3),
    "angles of cube roots": (atan(sympy.cbrt(2)) + atan(1 / sympy.cbrt(2)), pi / 2),
    "a product": ((atan(2) + atan(3)) * log(4), 3 * pi * log(2) / 2),
}


@pytest.mark.parametrize("label", TRUE)
def test_true_identities(label):
    proof = prove(*TRUE[label])
    assert (proof.verdict, proof.holds, bool(proof)) == ("proved", True, True)


@pytest.mark.parametrize("label", TRUE)
def test_spoiled_identities_are_refuted_with_an_enclosure(label):
    lhs, rhs = TRUE[label]
    for error in (TINY, -TINY, pi, -2 * pi):
        proof = prove(lhs + error, rhs)
        assert (proof.verdict, proof.holds, bool(proof)) == ("refuted", False, False)
        low, high = map(Rational, proof.enclosure)
        assert low * high > 0
        assert low <= error <= high
    assert prove(lhs, -rhs).verdict == "refuted"
    assert prove(lhs, rhs + 2 * pi * I).verdict == "refuted"


@pytest.mark.parametrize(("name", "side"), [law for law in LAWS if is_rational(law[0])])
def test_the_papers_form_equals_the_four_constant_form(name, side):
    tau = law_of(name, side).thorin
    for k in range(1, 6):
        assert prove(tau.moment(k, method="partial_fractions"), tau.moment(k)).verdict == "proved"


@pytest.mark.parametrize("name", [PAPER, SIGNED, "complex roots"])
def test_spoiled_moments_are_refuted(name):
    tau = law_of(name).thorin
    ours, papers = tau.moment(3), tau.moment(3, method="partial_fractions")
    angle = next(iter(papers.doit().atoms(atan)))
    for spoiled in (
        papers + TINY,
        papers * (1 - TINY),
        -papers,
        papers + pi,
        papers.doit().subs(angle, -angle),
        papers.doit().subs(angle, angle + pi),
        papers.doit().subs(angle, atan(angle.args[0] + TINY)),
    ):
        assert prove(ours, spoiled).verdict == "refuted"


def test_polynomial_identities_in_moments_and_cumulants():
    wh = factorization(SIGNED)
    mu, kappa, other = wh.supremum.moment, wh.supremum.cumulant, wh.neg_infimum.moment
    assert prove(kappa(3), mu(3) - 3 * mu(2) * mu(1) + 2 * mu(1) ** 3)
    assert prove(kappa(5), 24 * wh.supremum.thorin.moment(5))
    second = wh.cumulant(2) + wh.cumulant(1) ** 2
    assert prove(mu(2) - 2 * mu(1) * other(1) + other(2), second)
    assert prove(mu(2) + 2 * mu(1) * other(1) + other(2), second).verdict == "refuted"
    assert prove(kappa(2) / mu(1), mu(2) / mu(1) - mu(1))


def test_identities_of_an_approximant():
    law = law_of(PAPER)
    mixture = law.exponential_mixture(3)
    assert prove(sum(mixture.weights), 1)
    assert prove(mixture.moment(5), law.moment(5))
    assert prove(mixture.moment(6), law.moment(6)).verdict == "refuted"


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        ((x + y) ** 2, x**2 + 2 * x * y + y**2),
        ((x**2 - 1) / (x - 1), x + 1),
        (sqrt(positive**2 + 2 * positive + 1), positive + 1),
        (1 / (sqrt(x + 1) - sqrt(x)), sqrt(x + 1) + sqrt(x)),
        (sqrt(real**2 - 2 * real + 1), Abs(real - 1)),
    ],
    ids=str,
)
def test_true_formulas(lhs, rhs):
    assert prove(lhs, rhs).verdict == "proved"


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        (sqrt(x**2), x),
        (sqrt(x**2), Abs(x)),
        (sqrt(real**2), real),
        (sqrt(positive**2 - 2000 * positive + 10**6), 1000 - positive),
        (sqrt(x * y), sqrt(x) * sqrt(y)),
        (sqrt(1 / x), 1 / sqrt(x)),
        (sqrt(-x), I * sqrt(x)),
        (sqrt(x**2 - 1), sqrt(x - 1) * sqrt(x + 1)),
        (sqrt((x**2 + 1) ** 2), x**2 + 1),
        ((x**3) ** Rational(1, 3), x),
        (log(x * y), log(x) + log(y)),
        (log(x**2), 2 * log(x)),
        (log(exp(x)), x),
        (atan(real) + atan(1 / real), pi / 2),
        (atan(2 * real / (1 - real**2)), 2 * atan(real)),
        (acos(sympy.cos(real)), real),
        (sympy.conjugate(x), x),
        (atan(2) + atan(3), atan(-1)),
        (log(-1 + I) + log(-1 + 2 * I), log(-1 - 3 * I)),
        (atan2(-1, -2), atan(S.Half)),
        (sqrt(-2 + I) * sqrt(-3 + I), sqrt(5 - 5 * I)),
        (sqrt(3 - 2 * sqrt(2)), 1 - sqrt(2)),
        (log(2 + TINY), log(2)),
        (exp(pi * sqrt(163)), 640320**3 + 744),
    ],
)
def test_subtly_false_identities_are_never_proved(lhs, rhs):
    assert not prove(lhs, rhs).holds
    assert not prove(rhs, lhs).holds


def test_a_false_formula_comes_with_a_counterexample():
    proof = prove(sqrt(real**2), real)
    assert proof.verdict == "refuted"
    assert proof.counterexample[real] < 0


@pytest.mark.parametrize(
    "undefined",
    [1 / HIDDEN_ZERO, log(HIDDEN_ZERO, evaluate=False), 1 / (atan(2) + atan(3) - 3 * pi / 4)],
    ids=range(3),
)
def test_what_is_undefined_equals_nothing(undefined):
    assert prove(undefined, undefined).verdict == "undecided"


def test_what_only_digits_support_is_undecided():
    wh = factorization(PAPER)
    S = wh.supremum
    for lhs, rhs in (
        (sympy.gamma(Rational(1, 3)) * sympy.gamma(Rational(2, 3)), 2 * pi / sqrt(3)),
        (S.sf(1), S.sf(2)),  # an error estimate refutes nothing
        (sympy.Float(0.1) * sqrt(2), sqrt(2) / 10),
    ):
        proof = prove(lhs, rhs)
        assert (proof.verdict, proof.holds, proof.enclosure) == ("undecided", False, None)


def test_the_cdf_undoes_the_quantile_only_above_an_atom():
    law = law_of(PAPER)
    mixture = law.exponential_mixture(2, atom=True)
    assert prove(law.cdf(law.quantile(positive)), positive)
    assert prove(mixture.cdf(mixture.quantile("0.99")), "0.99")
    assert not prove(mixture.cdf(mixture.quantile(positive)), positive)
