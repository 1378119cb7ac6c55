"""Hypotheses, the forms of a claim, and what a result reports."""

import pickle

import identities as known
import pytest
import sympy
from identities import free, kappa, paper, q, sigma
from sympy import (
    Abs,
    Eq,
    Ge,
    Gt,
    Lt,
    Matrix,
    Ne,
    Piecewise,
    Rational,
    S,
    acos,
    acosh,
    atan,
    cos,
    exp,
    log,
    pi,
    sin,
    sqrt,
)

from nigwh_sym import InputError, evaluate, prove

x, y = sympy.symbols("x y")
t, p = sympy.Symbol("t", real=True), sympy.Symbol("p", positive=True)
ZERO = atan(S.Half) + atan(Rational(1, 3)) - pi / 4


@pytest.mark.parametrize(
    ("lhs", "rhs", "given"),
    [
        (sqrt(x**2), x, x >= 0),
        (sqrt((x - y) ** 2), y - x, [x < 1, y > 2]),
        (sqrt(x**2 - y**2), sqrt(x - y) * sqrt(x + y), sympy.And(x > y, x > -y)),
        (log(x * y), log(x) + log(y), [x > 0, y > 0]),
        (atan(x) + atan(1 / x), -pi / 2, x < 0),
        (atan(2 * x / (1 - x**2)), 2 * atan(x), [x > -1, x < 1]),
        (Abs(x - 1000), x - 1000, [x > 1000, x < 1001]),
        (x**2, 4 * y**2, Eq(x, 2 * y)),
    ],
    ids=str,
)
def test_a_claim_that_needs_its_hypotheses(lhs, rhs, given):
    proof = prove(lhs, rhs, given=given)
    assert proof.verdict == "proved"
    assert proof.conditions
    assert prove(lhs, rhs).verdict == "refuted"
    wrong = prove(lhs, rhs + 1, given=given)
    assert wrong.verdict == "refuted"
    assert all(condition.subs(wrong.counterexample) for condition in wrong.conditions)


def test_a_folded_quantity_brings_its_conditions():
    assert prove(*known.cumulants(free(), 2)).conditions == (sigma > 0, kappa > 0, q > 0)
    slope = free().supremum.cumulant(1).diff(q)
    assert prove(slope * sqrt(sigma**2), slope * sigma)


def test_a_difference_for_some_signs_points_to_given():
    assert "given=" in prove(*known.mean(free())).evidence
    assert "given=" not in prove(x + 1, x).evidence


def test_an_equation_is_not_divided_by_what_may_be_zero():
    assert not prove(x, 0, given=Eq(x * y, 0))


def test_contradictory_hypotheses_prove_nothing():
    proof = prove(x, x + 1, given=[x > 0, x < 0])
    assert proof.verdict == "undecided"
    assert "contradict" in proof.evidence


@pytest.mark.parametrize("given", ["x > 0", x, 3, False], ids=str)
def test_what_is_no_hypothesis(given):
    with pytest.raises(InputError, match="given") as error:
        prove(x, x, given=given)
    assert error.value.argument == "given"


@pytest.mark.parametrize(
    ("lhs", "rhs"),
    [
        (sin(x + y), sin(x) * cos(y) + cos(x) * sin(y)),
        (2 * sin(x / 2) ** 2, 1 - cos(x)),
        (cos(2 * acos(x)), 2 * x**2 - 1),
        ((x**y + 1) ** 2, x ** (2 * y) + 2 * x**y + 1),
        ((exp(S(3) / 7) + 1) * exp(S(2) / 11), exp(S(47) / 77) + exp(S(2) / 11)),
        (Piecewise((t, t > 0), (-t, True)), Abs(t)),
        (sympy.Max(t, 0) - sympy.Max(-t, 0), t),
        (sympy.gamma(x + 2), x * (x + 1) * sympy.gamma(x)),
    ],
    ids=str,
)
def test_elementary_identities(lhs, rhs):
    assert prove(lhs, rhs)
    assert not prove(lhs, rhs + x / 10**60)


def test_a_sample_is_not_evaluated_in_floats():
    assert prove(sympy.sign(acosh(1 + p / 10**10)), 1).verdict != "refuted"


def test_the_terms_of_a_sum_are_not_evaluated_in_floats():
    j = sympy.Symbol("j", integer=True)
    ones = sympy.Sum(sympy.sign(acosh(1 + j / 10**10)), (j, 1, 2))
    assert prove(ones, 0).verdict == "refuted"
    assert evaluate(ones) == 2.0
    assert not prove(sympy.Subs(sympy.sign(acosh(x)), x, 1 + Rational(1, 10**10)), 0)


@pytest.mark.parametrize("given", [Abs(x) < 1, sympy.re(x) > 0], ids=str)
def test_a_bound_on_a_complex_number_does_not_make_it_real(given):
    assert not prove(sympy.conjugate(x), x, given=given)
    assert not prove(Abs(exp(sympy.I * x)), 1, given=given)


def test_a_power_is_zero_where_its_base_is():
    assert prove(Gt(x**y, 0), given=[x > 0, y > 0])
    proof = prove(Gt(x**y, 0), given=[x >= 0, y > 0])
    assert (proof.verdict, proof.counterexample[x]) == ("refuted", 0)
    assert not prove(sympy.sign(Abs(t) ** p), 1)


@pytest.mark.parametrize(
    ("side", "given"),
    [
        (1 / sympy.floor(t), [t > 0, t < 1]),
        (sympy.gamma(x - y), Eq(x, y)),
        (sympy.Integral(1 / x, (x, 0, p)), None),
        (sympy.Integral(x, x), None),
        (paper().supremum.mgf(x), x > 3),
    ],
    ids=str,
)
def test_a_side_that_exists_nowhere_equals_nothing(side, given):
    assert prove(side, side, given=given).verdict == "undecided"


def test_only_reals_are_ordered():
    assert "are real" in prove(Ge(sympy.I * p, sympy.I * p, evaluate=False)).evidence


def test_other_ways_to_give_hypotheses():
    assert prove(Abs(x), x, given=[x > 0, x < sympy.oo])
    assert prove(x, y, given=Eq(Matrix([x]), Matrix([y])))
    assert prove(Piecewise((1, t > 0)), 1, given=t > 1)
    assert prove(Piecewise((1, t > 0)), 2).verdict == "refuted"


def test_a_sign_is_not_taken_from_a_conjugate():
    assert not prove(sympy.sign((t / (sqrt(t**2 + 1) + 1)) ** 2), 1)


@pytest.mark.parametrize(
    "function", [sympy.cot, sympy.csc, sympy.coth, sympy.gamma, sympy.digamma, log], ids=str
)
def test_a_function_at_its_pole_equals_nothing(function):
    assert prove(ZERO * function(ZERO), 0).verdict == "undecided"


def test_relations():
    mean = paper().supremum.cumulant(1)  # 0.01409…, by the paper's table
    assert prove(Eq(*known.factors(paper())))
    assert prove(Lt(mean, Rational(141, 10000), evaluate=False)).relation == "<"
    assert prove(Gt(mean, Rational(140, 10000), evaluate=False))
    assert prove(Gt(mean, Rational(141, 10000), evaluate=False)).verdict == "refuted"
    assert prove(Ge(ZERO, 0, evaluate=False))
    assert prove(Gt(ZERO, 0, evaluate=False)).verdict == "refuted"
    assert prove(Ne(ZERO + Rational(1, 10**700), 0, evaluate=False))
    X = free().process
    assert prove(3 * X.cumulant(4) * X.cumulant(2) > 5 * X.cumulant(3) ** 2, given=X)
    assert prove(t**2 > t).verdict == "refuted"


def test_what_sympy_has_decided_is_not_trusted():
    assert "evaluate=False" in prove(S.true).evidence
    assert prove(S.false).verdict == "undecided"
    with pytest.raises(InputError, match="=="):
        prove(x == y)


def test_matrices_and_sequences():
    square = Matrix([[x, 1], [2, y]]) ** 2
    assert prove(square, Matrix([[x**2 + 2, x + y], [2 * (x + y), y**2 + 2]]))
    proof = prove(square, Matrix([[x**2 + 2, x + y], [2 * (x + y), y**2]]))
    assert (proof.verdict, proof.lhs) == ("refuted", square)
    assert "[1, 1]" in proof.evidence
    assert prove([ZERO, "0.5"], (0, S.Half))
    for other in ([1, 2, 3], 1, Matrix([1, 2]).T):
        with pytest.raises(InputError, match="one shape"):
            prove(Matrix([1, 2]), other)


def test_an_undecided_result_says_why_and_how_far_the_sides_agree():
    third = Rational(1, 3)
    proof = prove(sympy.gamma(third) * sympy.gamma(2 * third), 2 * pi / sqrt(3))
    assert "gamma" in proof.evidence
    assert proof.digits >= 20
    law = paper().supremum
    assert prove(law.sf(1), law.sf(1) * (1 + Rational(1, 10**9))).digits in (8, 9)
    assert pickle.loads(pickle.dumps(proof)) == proof


@pytest.mark.slow
def test_hopeless_work_ends():
    law = known.fitted().supremum
    assert not prove(sympy.Integral(law.sf(x), (x, 0, sympy.oo)), law.moment(1))
    letters = sympy.symbols("a:h")
    proof = prove(sum(letters) ** 40, (sum(letters) ** 2).expand() ** 20)
    assert proof.verdict == "undecided"
    assert "limit" in proof.evidence
