"""The laws at a fixed time: their functions agree, they mix with SymPy, and they refuse clearly."""

import pickle

import numpy
import pytest
import sympy
from benchmarks.references import process
from fixed_time import quadrature
from reference import assert_close, assert_digits
from sympy import I, Integral, Rational, Symbol, exp, oo, pi

from nigwh_sym import (
    NIG,
    FirstPassage,
    Horizon,
    InputError,
    LimitError,
    UndecidedError,
    evaluate,
    latex,
    prove,
    simulate,
)

X, DRIFTING = process("Fang and Oosterlee"), process("strong drift")
YEAR = Horizon(X, 1)
HIGH, FALL = YEAR.supremum, FirstPassage(DRIFTING, -2)
x, t = sympy.symbols("x t", positive=True)
TINY = Rational(1, 10**8)


@pytest.mark.parametrize("law", [HIGH, YEAR.neg_infimum, FALL], ids=["high", "low", "passage"])
def test_each_function_is_the_slope_of_the_one_before(law):
    point, function = Rational(3, 10), law.cdf(x)
    assert_digits(law.cdf(point) + law.sf(point), 1, 20)
    for _ in range(3):
        quotient = (function.subs(x, point + TINY) - function.subs(x, point - TINY)) / (2 * TINY)
        function = function.diff(x)
        assert_digits(function.subs(x, point), quotient, 12)


def test_the_slope_of_a_probability_next_to_one():
    """It is that of the complement, which is near 10⁻⁴⁰⁰ and has no 1 to cancel."""

    def law(delta):
        return Horizon(NIG.from_alpha_beta(26, 7, delta, 52), "0.6").supremum

    at, step = Rational(1, 5), TINY**2
    quotient = (law(at - step).cdf("0.2") - law(at + step).cdf("0.2")) / (2 * step)
    assert 0 < -evaluate(quotient, 3) < Rational(1, 10**400)
    assert_digits(law(x).sf("0.2").diff(x).subs(x, at), quotient, 12)


@pytest.mark.parametrize("function", ["sf", "cdf"])
def test_the_slope_in_the_horizon(function):
    value = getattr(Horizon(X, 2 * t).neg_infimum, function)("0.3")
    quotient = (value.subs(t, 1 + TINY) - value.subs(t, 1 - TINY)) / (2 * TINY)
    assert_digits(value.diff(t).subs(t, 1), quotient, 12)


def test_a_small_cdf_is_the_integral_of_its_density():
    law = Horizon(DRIFTING, 80).supremum  # near 137
    assert evaluate(law.cdf(20)) < 1e-30
    found = quadrature(law.pdf, 19, 20, digits=11)
    assert_digits(law.cdf(20) - law.cdf(19), found, 9)


@pytest.mark.parametrize(
    ("law", "p"),
    [
        pytest.param(HIGH, "1e-4", marks=pytest.mark.slow),
        (HIGH, "1/2"),
        (FALL, "0.005"),
        (FirstPassage(X, "0.2"), "0.999"),
    ],
)
def test_quantiles(law, p):
    assert_digits(law.cdf(Rational(evaluate(law.quantile(p), 14))), p, 11)


def test_a_quantile_in_the_far_tail():
    level = HIGH.quantile(1 - Rational("6.2863601526524299170e-42"))
    assert_digits(level, 5, 19)


def test_a_passage_that_may_never_come():
    assert FALL.quantile("0.0051") is oo
    assert_digits(FALL.cdf(oo), FALL.laplace_transform(0), 20)
    assert FirstPassage(DRIFTING, 2).cdf(oo) == FirstPassage(DRIFTING, 2).laplace_transform(0) == 1


@pytest.mark.slow
def test_moments_and_cumulants():
    law = Horizon(DRIFTING, 2).supremum
    for k in (2, 5):
        found = quadrature(
            lambda y, k=k: k * y ** (k - 1) * law.sf(y), 0, step="1/16", reach=3.3, digits=9
        )
        assert_digits(law.moment(k), found, 7)
    m1, m2, m3 = map(law.moment, (1, 2, 3))
    assert_digits(law.cumulant(3), m3 - 3 * m1 * m2 + 2 * m1**3, 20)
    assert_digits(law.cgf(x).diff(x, 2).subs(x, TINY), law.cumulant(2), 6)
    assert (law.moment(0), law.cumulant(0), law.mgf(0), law.cgf(0)) == (1, 0, 1, 0)


def test_the_cgf_keeps_its_branch():
    law = Horizon(DRIFTING, 10).supremum
    value = evaluate(law.cgf(I))
    assert_close(exp(value).n(15), evaluate(law.mgf(I)), 10)
    assert abs(sympy.im(value) - float(law.moment(1))) < 1 < 4 * pi < sympy.im(value)


def test_the_joint_law_at_its_edges():
    joint = YEAR.joint_cdf
    assert joint("0.2", "0.2") == joint("0.2", oo) == HIGH.cdf("0.2")
    assert joint(oo, "0.1") == X.at(1).cdf("0.1")
    assert joint(0, -1) == joint(-1, 1) == joint(1, -oo) == 0
    assert_digits(joint("0.2", "0.19999999"), HIGH.cdf("0.2"), 9)
    assert_digits(joint(8, -3), X.at(1).cdf(-3), 25)


def test_no_time_and_no_distance():
    start = Horizon(X, 0)
    law = start.supremum
    assert evaluate([law.cdf(0), law.cdf(1), law.sf(1), law.pdf(1), law.mgf(3)]) == evaluate(
        [1, 1, 0, 0, 1]
    )
    assert (law.moment(2), law.quantile("0.9"), start.joint_cdf(1, 0), start.joint_cdf(1, -1)) == (
        0,
        0,
        1,
        0,
    )
    assert evaluate(FirstPassage(X, 0).cdf([0, 1])) == evaluate((1, 1))
    assert (HIGH.cdf(0), HIGH.sf(-1), HIGH.pdf(0), FALL.cdf(0)) == (0, 1, oo, 0)


@pytest.mark.parametrize(
    "function",
    [HIGH.sf, FALL.pdf, lambda T: Horizon(X, T).joint_cdf(1, T - 40)],
    ids=["levels", "times", "horizons"],
)
def test_a_curve_has_the_digits_of_its_points(function):
    points = [Rational(9, 4) ** k / 100 for k in range(11)] + [
        1 + Rational(k, 99) for k in range(20)
    ]
    together = evaluate(list(map(function, points)), 14)
    for point, value in list(zip(points, together, strict=True))[::10]:
        assert_close(value, evaluate(function(point), 18), 13)


def test_with_sympy():
    sf = Horizon(X, t).supremum.sf(x)
    assert sf.free_symbols == {t, x}
    assert sf.subs({t: 1, x: Rational(1, 5)}) == HIGH.sf("0.2")
    assert pickle.loads(pickle.dumps((sf, FALL.cdf(t), YEAR))) == (sf, FALL.cdf(t), YEAR)
    assert FirstPassage(X, x).cdf(1).subs(x, 2) == FirstPassage(X, 2).cdf(1)
    assert_digits(sf.diff(t).subs({t: 1, x: Rational(1, 5)}), "0.28109861725404431782", 18)
    curve = sympy.lambdify(x, HIGH.sf(x), "numpy")(numpy.array([-1, 0.2]))
    assert curve == pytest.approx([1, 0.26970856717993786759], rel=1e-14)
    assert sf.definition.has(Integral) and r"\int" in latex(HIGH.pdf(1))
    assert prove(FirstPassage(X, -x).cdf(t), Horizon(X.mirror, t).supremum.sf(x))
    assert prove(Horizon(X.scaled(-2, 3), t / 3).neg_infimum.sf(2 * x), sf)
    assert not prove(FirstPassage(X, -x).cdf(t), sf)


@pytest.mark.parametrize(
    ("call", "error", "argument", "words"),
    [
        (lambda: Horizon(X, -1), InputError, "T", "T ≥ 0"),
        (lambda: Horizon(X, oo), InputError, "T", "finite"),
        (lambda: Horizon(X, t).supremum.sf(1).subs(t, -1), InputError, "T", "T ≥ 0"),
        (lambda: Horizon(1, 1), InputError, None, "not a process"),
        (lambda: FirstPassage(X, oo), InputError, "level", "never passed"),
        (lambda: FirstPassage(X, I), InputError, None, "level = I"),
        (lambda: FirstPassage(X, Symbol("y")).side, UndecidedError, "level", "direction"),
        (lambda: FALL.laplace_transform(-1), InputError, "q", "q ≥ 0"),
        (lambda: HIGH.mgf(21), InputError, "z", "diverges"),
        (lambda: HIGH.moment(51), LimitError, "k", "50"),
        (lambda: evaluate(HIGH.sf(10**30)), LimitError, None, "distance"),
        (lambda: evaluate(HIGH.pdf(10**9)), LimitError, None, "below the limit"),
        (lambda: evaluate(HIGH.sf(1), 201), LimitError, None, "200"),
        (
            lambda: evaluate(YEAR.joint_cdf("1e-40", "-1e-40"), 200),
            LimitError,
            None,
            "fewer digits",
        ),
        (
            lambda: evaluate(Horizon(NIG(theta=0, sigma=1, kappa="1e-30"), 1).supremum.sf(1)),
            LimitError,
            None,
            "process",
        ),
        (lambda: simulate(Horizon(X, 0)), InputError, "T", "T > 0"),
        (lambda: simulate(Horizon(X, t)), InputError, "wh", "symbols"),
    ],
)
def test_refusals(call, error, argument, words):
    with pytest.raises(error, match=words) as caught:
        call()
    assert argument in (None, caught.value.argument)
