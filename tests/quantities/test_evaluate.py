"""The guarantees of `evaluate`, `float`, `sympy.N` and `doit`, and mixing with the user's SymPy."""

import pickle
from functools import cache

import gmpy2
import mpmath
import pytest
import sympy
from oracle import context
from reference import (
    PAPER,
    SETS,
    assert_close,
    assert_digits,
    exact,
    factorization,
    is_plain,
    law_of,
)
from sympy import Float, I, Integral, Matrix, Rational, Symbol, acos, atan, exp, log, oo, pi, sqrt

from nigwh_sym import NIG, LimitError, NIGError, PrecisionError, WienerHopf, evaluate

mp = context(120)
TINY = Rational(1, 10**30)


def known(name, kind, key):
    return exact(SETS[name]["supremum"][kind][key])


@cache
def returned_values():
    """Values as the package returns them, on which plain SymPy would lose digits."""
    S, tiny = law_of(PAPER), law_of("tiny q")
    X = NIG(theta=1, sigma="1e-20", kappa=1)
    gamma = WienerHopf(NIG(theta=0, sigma=1, kappa=1), 1).supremum
    m1 = known(PAPER, "thorin_moment", "1")
    return {
        "m_150": (S.thorin.moment(150), known(PAPER, "thorin_moment", "150")),
        "paper's m_40": (
            S.thorin.moment(40, method="partial_fractions"),
            known(PAPER, "thorin_moment", "40"),
        ),
        "m_7 for a tiny q": (tiny.thorin.moment(7), known("tiny q", "thorin_moment", "7")),
        "cumulant": (S.cumulant(40), sympy.factorial(39) * known(PAPER, "thorin_moment", "40")),
        "cgf next to 0": (S.cgf("1e-100"), m1 / 10**100),
        "gamma cgf next to 0": (gamma.cgf("1e-100"), Rational(1, 2 * 10**100)),
        "far tail": (S.sf(93), known(PAPER, "sf", "93.0")),
        "rate": (S.exponential_mixture(1).rates[0], 1 / m1),
        "rho": (X.rho, Rational(1, 2)),
        "psi next to 0": (X.laplace_exponent("1e-200"), Rational(1, 10**200)),
    }


@pytest.mark.parametrize("label", returned_values())
def test_float_and_n_of_a_returned_value_are_right(label):
    value, expected = returned_values()[label]
    assert float(value) == float(expected)
    assert_close(sympy.N(value, 5), expected, 4)
    assert_close(sympy.N(value, 27), expected, 26)


def test_a_value_beyond_the_range_of_a_float():
    huge = law_of(PAPER, "neg_infimum").cumulant(150)
    with pytest.raises(PrecisionError, match="too large for a float"):
        float(huge)
    expected = exact(SETS[PAPER]["neg_infimum"]["thorin_moment"]["150"]) * sympy.factorial(149)
    assert_close(sympy.N(huge, 25), expected, 24)


def test_the_result_is_a_float_that_shows_all_its_digits():
    value = evaluate(law_of(PAPER).thorin.moment(150), 30)
    assert isinstance(value, Float)
    assert str(value) == "2.42991613944703798705315213353e-53"
    assert str(evaluate("1/4", 10)) == "0.2500000000"


@pytest.mark.parametrize("digits", [1, 2, 15, 16, 17, 50, 100])
def test_every_digit_is_right_to_one_unit(digits):
    for expr, expected in ((pi, mp.pi), (log(9999), mp.log(9999)), (sqrt(99), mp.sqrt(99))):
        assert abs(mp.mpf(str(evaluate(expr, digits))) - expected) <= mp.mpf(10) ** (1 - digits)


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (acos(1 - TINY, evaluate=False), mp.acos(1 - mp.mpf("1e-30"))),
        (exp(TINY) - 1 - TINY, mp.expm1(mp.mpf("1e-30")) - mp.mpf("1e-30")),
        (sqrt(10**60 + 1) - 10**30, mp.sqrt(10**60 + 1) - 10**30),
        (exp(pi * sqrt(163)) - 640320**3 - 744, mp.exp(mp.pi * mp.sqrt(163)) - 640320**3 - 744),
        (sympy.sin(10**40), mp.sin(10**40)),
        (exp(1 + I * TINY), mp.exp(mp.mpc(1, "1e-30"))),
        (log(-2 - I * TINY), mp.log(mp.mpc(-2, "-1e-30"))),
        (sympy.gamma(Rational(1, 3)), mp.gamma(mp.mpf(1) / 3)),
    ],
    ids=range(8),
)
def test_plain_sympy_that_cancels(expr, expected):
    assert_digits(expr, expected, 40)


def test_integrals_keep_their_relative_accuracy():
    u = Symbol("u", positive=True)
    assert_digits(
        Integral(exp(-200 * u) / sqrt(u - 1), (u, 1, oo)), mp.exp(-200) * mp.sqrt(mp.pi / 200), 20
    )
    assert_digits(Integral(log(u), (u, 0, 1)), "-1", 20)
    with pytest.raises(NIGError):
        evaluate(Integral(1 / u, (u, 1, oo)))


def test_containers_keep_their_shape():
    quarter = Float("0.25", 15)
    assert evaluate([Rational(1, 4), ("1/4", 0)]) == [quarter, (quarter, 0)]
    assert evaluate({"a": 0.25}) == {"a": quarter}
    assert evaluate(Matrix([[1, 0, 1]]) / 4) == Matrix([[quarter, 0, quarter]])


def test_a_difference_that_is_proved_zero_is_an_exact_zero():
    wh = factorization(PAPER)
    tau = wh.supremum.thorin
    for zero in (
        tau.moment(3) - tau.moment(3, method="partial_fractions"),
        wh.cumulant(4) - wh.supremum.cumulant(4) - wh.neg_infimum.cumulant(4),
        atan(2) + atan(3) - 3 * pi / 4,
    ):
        assert evaluate(zero) is sympy.S.Zero
        assert_digits(zero + Rational(1, 10**500), "1e-500")


def test_a_zero_that_is_not_proved_raises_and_says_why():
    with pytest.raises(PrecisionError, match="cannot be told from zero"):
        evaluate(
            sympy.polylog(2, Rational(1, 3))
            + sympy.polylog(2, Rational(2, 3))
            + log(3) * log(Rational(3, 2))
            - pi**2 / 6
        )


def test_what_has_no_digits_raises():
    with pytest.raises(ValueError, match="divides by zero"):
        evaluate(1 / (sqrt(3 + 2 * sqrt(2)) - sqrt(2) - 1))
    with pytest.raises(ValueError, match="digits = 0"):
        evaluate(1, 0)
    with pytest.raises(LimitError):
        evaluate(law_of(PAPER).sf(1), 5000)


@pytest.mark.parametrize("bits", [8, 700])
def test_global_precision_is_neither_read_nor_changed(bits):
    # Each run has a rate of its own, so that nothing comes from a cache. It moves no digit here.
    S = WienerHopf(factorization(PAPER).process, 1 + Rational(bits, 10**40)).supremum
    with mpmath.workprec(bits), gmpy2.context(precision=bits):
        values = evaluate([S.thorin.moment(40), S.cgf("1.7"), S.sf("0.46")], 20)
        mean = evaluate(
            sum(
                w / u
                for w, u in zip(
                    S.exponential_mixture(4).weights, S.exponential_mixture(4).rates, strict=True
                )
            ),
            20,
        )
        with pytest.raises(NIGError):
            evaluate(1 / (atan(2) + atan(3) - 3 * pi / 4))
        assert mpmath.mp.prec == gmpy2.get_context().precision == bits
    keys = [("thorin_moment", "40"), ("cgf", "1.7"), ("sf", "0.46"), ("thorin_moment", "1")]
    for value, key in zip([*values, mean], keys, strict=True):
        assert_close(value, known(PAPER, *key), 19)


def test_doit_gives_plain_sympy():
    wh = factorization("alpha=15, beta=-5, delta=1/2, psi(1)=3/100")
    S, X = wh.supremum, wh.process
    values = [X.rho, X.pdf(1), X.laplace_exponent(2), wh.zeta, wh.cumulant(2), S.thorin.mass]
    values += [S.thorin.density(30), S.cumulant(2), S.moment(2), S.exponential_mixture(1).pade(1)]
    for value in values:
        form = value.doit()
        assert is_plain(form)
        assert not form.has(Float)
        assert_close(form.evalf(25, maxn=500), evaluate(value, 25), 22)


def test_large_results_stay_folded():
    S = law_of(PAPER)
    mixture = S.exponential_mixture(10)
    assert len(str(mixture.hankel.rhs[9])) < 40
    assert len(str(mixture.pade(Symbol("z")))) < 400
    assert S.moment(2).definition == S.cumulant(2) + S.cumulant(1) * S.moment(1)


def test_values_mix_with_the_users_sympy():
    S, x = law_of(PAPER), Symbol("x")
    m1, m2 = (known(PAPER, "thorin_moment", k) for k in "12")
    formula = (S.moment(2) - S.moment(1) ** 2) * x**2 + sqrt(S.thorin.moment(1))
    assert_digits(formula.subs(x, 3), 9 * m2 + sqrt(m1))
    assert_digits(formula.diff(x).subs(x, 1), 2 * m2)
    assert_digits(sympy.simplify(formula).subs(x, 3), 9 * m2 + sqrt(m1))
    assert_digits(sympy.expand(formula**2).subs(x, 0), m1)
    assert_digits(sympy.solve(S.cumulant(2) * x - 1, x)[0], 1 / m2)
    assert "m_{1}" in sympy.latex(formula)
    assert S.thorin.moment(150) > 0
    assert S.thorin.moment(150) < S.thorin.moment(149)


@pytest.mark.parametrize("label", returned_values())
def test_values_pickle(label):
    value, expected = returned_values()[label]
    copy = pickle.loads(pickle.dumps(value))
    assert copy == value
    assert_digits(copy, expected)
