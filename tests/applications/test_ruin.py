"""Ruin probabilities, Cramér's constant and the leading terms."""

from itertools import pairwise

import pytest
from oracle import Oracle, in_mpmath
from reference import (
    SETS,
    TABLES,
    assert_close,
    assert_digits,
    assert_printed,
    exact,
    is_plain,
    process,
)
from sympy import Float, Integral, Rational, S, Symbol, exp, oo, pi, sqrt

from nigwh_sym import NIG, FirstPassage, Ruin, evaluate

CASES = {"A": "q = 0, no Cramer root", "B": "paper: PS 1", "C": "paper: PS 2"}
every_case = pytest.mark.parametrize("case", CASES)


def problem_of(case):
    return Ruin(process(SETS[CASES[case]]["parameters"]))


@pytest.mark.sweep
@every_case
def test_exact_probability(case):
    for x, expected in SETS[CASES[case]]["neg_infimum"]["sf"].items():
        assert_digits(problem_of(case).probability(x), expected)


@pytest.mark.parametrize("n", [5, 10, 15, 25, 50, 75])
@pytest.mark.parametrize(
    ("case", "table", "column"),
    [("B", "ruin_table", "PS 1"), ("C", "ruin_table_corrected", "PS 2")],
)
def test_the_ruin_table(case, table, column, n):
    mixture, (rate, weight) = (
        problem_of(case).law.exponential_mixture(n),
        TABLES[table][column][str(n)],
    )
    assert_printed(mixture.rates[0], rate)
    assert_printed(mixture.weights[0], weight)


def test_the_papers_exponent_and_constant():
    exponent, constant = TABLES["ruin_table"]["exact"]["PS 1"]
    assert problem_of("B").exponent == exact(exponent)
    assert_printed(problem_of("B").constant, constant)


def test_cramers_constant_is_a_closed_form():
    oracle, form = (
        Oracle(SETS[CASES["B"]]["parameters"], "neg_infimum"),
        problem_of("B").constant.doit(),
    )
    zeta = oracle.atom[0]
    expected = oracle.mp.exp(
        oracle.integral(lambda u: -oracle.mp.log1p(-zeta / u) if u > zeta else 0)
    )
    assert is_plain(form)
    assert not form.has(Float, Integral)
    assert_digits(problem_of("B").constant, expected)
    assert_close(in_mpmath(form, 25).real, expected, 20)


def test_without_a_cramer_root_the_constant_is_zero():
    assert (problem_of("A").constant, problem_of("A").exponent) == (0, sqrt(2) - 1)
    assert (problem_of("C").constant, problem_of("C").exponent) == (0, S.Half)


def test_the_papers_second_constant_belongs_to_another_law():
    leading = problem_of("C").asymptotic(10) * exp(5) * sqrt(5 * pi)
    assert_printed(leading, TABLES["ruin_table"]["exact"]["PS 2"][1])


def test_the_multiple_in_case_a():
    problem = problem_of("A")
    assert_printed(problem.asymptotic(4) * 8 * exp(4 * problem.exponent), "1.643")


@pytest.mark.sweep
@every_case
def test_the_asymptotic_approaches_the_exact_probability(case):
    problem = problem_of(case)
    ratios = (problem.probability(x) / problem.asymptotic(x) for x in (20, 60, 200))
    errors = [abs(ratio - 1) for ratio in evaluate(list(ratios), 15)]
    assert all(later < earlier / 2 for earlier, later in pairwise(errors))
    assert abs(evaluate(problem.probability(10**8) / problem.asymptotic(10**8)) - 1) < 1e-6


@every_case
def test_the_n_term_approximation_converges(case):
    problem, (x, expected) = (
        problem_of(case),
        list(SETS[CASES[case]]["neg_infimum"]["sf"].items())[1],
    )
    errors = [abs(evaluate(problem.probability(x, n), 30) - exact(expected)) for n in (2, 8, 32)]
    assert all(later < earlier / 10 for earlier, later in pairwise(errors))


def test_a_symbolic_capital():
    problem, x = problem_of("B"), Symbol("x", positive=True)
    assert problem.asymptotic(x) == problem.constant * exp(-4 * x / 25)


@pytest.mark.parametrize("mu", [1, 0, 1 - Rational(1, 10**50)])
def test_without_a_positive_drift_ruin_is_certain(mu):
    problem = Ruin(NIG(theta=-1, sigma=1, kappa=1, mu=mu))
    assert problem.probability(100) == problem.probability(100, n=5) == problem.asymptotic(100) == 1
    assert (problem.exponent, problem.constant) == (0, 1)


def test_a_barely_positive_drift():
    # The diffusion limit: the exponent is 2·mean/variance, and the constant is 1.
    problem = Ruin(NIG(theta=-1, sigma=1, kappa=1, mu=1 + Rational(1, 10**40)))
    assert_digits(problem.exponent, "1e-40")
    assert_digits(problem.constant, "1")
    assert_digits(problem.probability(10**40), exp(-1), 15)


def test_no_capital_and_infinite_capital():
    problem = problem_of("A")
    assert [problem.probability(x) for x in (-1, 0, oo)] == [1, 1, 0]
    with pytest.raises(ValueError, match="x > 0"):
        problem.asymptotic(0)


def test_ruin_by_a_time_is_a_first_passage():
    problem = problem_of("B")
    assert_digits(problem.probability(3, horizon=5), FirstPassage(problem.process, -3).cdf(5), 12)


def test_ruin_by_a_late_time_is_nearly_ruin():
    problem = problem_of("B")
    assert_digits(problem.probability(3, horizon=10**4), problem.probability(3), 12)
    assert problem.probability(3, horizon=oo) == problem.probability(3)
    assert evaluate(problem.probability([3, -1], horizon=0)) == (0, 1.0)


def test_certain_ruin_takes_time():
    problem = Ruin(NIG(theta=-1, sigma=1, kappa=1))
    early, late = evaluate(problem.probability(3, horizon=[1, 10]), 5)
    assert 0 < evaluate(problem.process.at(1).cdf(-3)) < early < late < problem.probability(3) == 1


def test_a_horizon_is_a_time_and_takes_no_n():
    with pytest.raises(ValueError, match=r"horizon = -1.*horizon ≥ 0"):
        problem_of("B").probability(3, horizon=-1)
    with pytest.raises(ValueError, match="leave n out"):
        problem_of("B").probability(3, 5, horizon=1)
