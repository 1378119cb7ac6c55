"""What users build themselves gets right digits, or a refusal that names its cause."""

import pytest
import sympy
from oracle import context
from reference import PAPER, assert_digits, law_of
from sympy import (
    Abs,
    Heaviside,
    I,
    Integral,
    Max,
    Min,
    Piecewise,
    Rational,
    S,
    Symbol,
    exp,
    log,
    oo,
    pi,
    sin,
    sqrt,
)

from nigwh_sym import NIG, LimitError, PrecisionError, evaluate

mp = context(200)
x, h, small = Symbol("x"), Rational(1, 10**60), mp.mpf(10) ** -60
THIRD = Rational(1, 3)
ZERO = sympy.atan(S.Half) + sympy.atan(THIRD) - pi / 4


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (1 + ((exp(h) - 1) / h) ** 10**8, 1 + (mp.expm1(small) / small) ** 10**8),
        (
            exp(70) * (1 + pi * (exp(h) - 1) / h / 10**8) ** 10**8,
            mp.exp(70) * (1 + mp.pi / 10**8) ** 10**8,
        ),
        (log(sympy.sech(10**8)), mp.log(2) - 10**8),
        (sympy.tanh(10**12 * pi) + sympy.sech(10**12 * pi), mp.one),
        (sympy.zeta(Rational(41, 2), 1000), mp.zeta(20.5, 1000)),
        (sympy.loggamma(-S.Half + I * (exp(-h) - 1)), mp.mpc(mp.log(2 * mp.sqrt(mp.pi)), mp.pi)),
        (sympy.im(sympy.polylog(3, 1 + sqrt(h)), evaluate=False), -mp.pi * small / 2),
        (1 + h * sympy.gamma(exp(h) - 1), mp.mpf(2)),
        (1 + h * sympy.beta(exp(h) - 1, THIRD), mp.mpf(2)),
        (1 + h * sympy.zeta(exp(h)), mp.mpf(2)),
        (
            sympy.zeta(3, I - 400),
            sum((k + mp.j) ** -3 for k in range(-400, 1)) + mp.zeta(3, 1 + 1j),
        ),
        (Piecewise((1, ZERO > 0), (2, True)) + Heaviside(ZERO), mp.mpf(2.5)),
        (sympy.digamma(pi), mp.digamma(mp.pi)),
        (sympy.polygamma(2, pi + I), mp.psi(2, mp.pi + 1j)),
        (sympy.floor(exp(pi * sqrt(163)), evaluate=False) - 640320**3, mp.mpf(743)),
    ],
    ids=range(15),
)
def test_expressions_that_mislead_floating_point(expr, expected):
    assert_digits(expr, expected, 20)


@pytest.mark.parametrize(
    ("expr", "height"),
    [
        (1 / sqrt(1 - pi), -1 / mp.sqrt(mp.pi - 1)),
        (sympy.acos(pi), mp.acosh(mp.pi)),
        (sympy.acosh(1 / pi), mp.acos(1 / mp.pi)),
        (sin(sqrt(1 - pi), evaluate=False), mp.sinh(mp.sqrt(mp.pi - 1))),
    ],
    ids=str,
)
def test_an_imaginary_number_has_an_exact_zero_for_its_real_part(expr, height):
    real, imag = evaluate(expr, 20).as_real_imag()
    assert real is S.Zero
    assert abs(mp.mpf(str(imag)) / height - 1) < 1e-19


@pytest.mark.parametrize(
    ("expr", "error", "cause"),
    [
        (sympy.gamma(10**9 + THIRD), LimitError, "passes the limit"),
        (sympy.erfi(10**5), LimitError, "passes the limit"),
        (sympy.besselk(10**7, 1), LimitError, "order of besselk"),
        (sympy.zeta(S.Half + 10**30 * I), LimitError, "order of zeta"),
        (sympy.expint(3, exp(-(10**8)), evaluate=False), LimitError, "argument of expint"),
        (sympy.Add(1, sympy.zeta(3, ZERO, evaluate=False), evaluate=False), PrecisionError, "zeta"),
        (log(sympy.sech(10**9)), LimitError, "its reciprocal"),
        (log(sympy.besselk(THIRD, 10**9)), LimitError, "its reciprocal"),
        (Integral(1 + x / (x**2 - S.One / 4), (x, -1, 1)), PrecisionError, "pole at -0.5"),
        (Integral(1 + h / (x - 3), (x, 2, 4)), PrecisionError, "pole at 3"),
        (Integral(1 / (x + 2), (x, -oo, -2)), PrecisionError, "pole at -2"),
        (1 + ZERO * sympy.cot(ZERO), PrecisionError, "denominator"),
        (ZERO * sympy.gamma(ZERO), PrecisionError, "pole of the gamma"),
        (Integral(1 + exp(10**4 - x * exp(10**4)), (x, 0, 1)), LimitError, "Rescale"),
        (Integral(exp(x), (x, 0, oo)), PrecisionError, "diverges at infinity"),
        (Integral(Heaviside(x - 2), (x, 0, 1)), LimitError, "may be zero"),
    ],
    ids=range(16),
)
def test_a_refusal_names_its_cause(expr, error, cause):
    with pytest.raises(error, match=cause):
        evaluate(expr)


@pytest.mark.parametrize(
    ("integrand", "ends", "expected"),
    [
        (Piecewise((1, (x > 20) & (x < 20 + h)), (0, True)), (0, oo), h),
        (Abs(sin(x)), (0, 10), 7 + sympy.cos(10)),
        (Heaviside(x - sqrt(2)), (2, 0), sqrt(2) - 2),
        (Max(exp(x) - 2, 0), (-oo, 1), sympy.E - 4 + 2 * log(2)),
        (Min(1, x**2, 2 - x), (0, 2), Rational(5, 6)),
        (sympy.floor(x), (0, 4), 6),
        (1 / sqrt(Abs(x**2 - 2)), (0, 2), pi / 2 + sympy.acosh(sqrt(2))),
        (sin(x) / x, (-1, 1), 2 * sympy.Si(1)),
        (1 + 10**6 * exp(-(10**12) * (x - THIRD) ** 2), (0, 1), 1 + sqrt(pi)),
        (exp(-((x - 10**4) ** 2)), (-oo, oo), sqrt(pi)),
        (exp(-x) + x**10**6 * exp(-x - sympy.loggamma(10**6 + 1, evaluate=False)), (0, oo), 2),
        (1 + exp(30 - x * exp(30)), (0, 1), 2),
        (sqrt(-1 + I * x), (-1, 1), 4 * sympy.im((I - 1) ** Rational(3, 2)) / 3 + Rational(4, 3)),
    ],
    ids=range(13),
)
def test_integrals_are_split_at_breaks_and_peaks(integrand, ends, expected):
    integral = Integral(integrand, (x, *ends))
    assert_digits(sympy.re(integral, evaluate=False), sympy.N(expected, 30), 12)


@pytest.mark.slow
def test_a_peak_that_only_a_constants_exponent_tells_of():
    c = exp(-200)
    assert_digits(Integral(1 + exp(-x / c) / c, (x, 0, 1)), "2", 15)


def test_the_thorin_measure_of_an_interval():
    # mpmath's quad of the density over (20, 21).
    mass = law_of(PAPER).thorin.integrate(lambda u: Piecewise((1, (u > 20) & (u < 21)), (0, True)))
    assert_digits(mass, "1.32264821464135e-4", 14)


def test_integrals_of_a_fitted_density():
    # mpmath's quad of the Bessel density; and the drift makes E[exp(X)] = exp(rate).
    X = NIG.from_alpha_beta(6.1882, -3.8941, 0.1622)
    assert_digits(Integral(X.pdf(x), (x, -oo, 0)), "0.728448766212810", 14)
    assert_digits(Integral(exp(x) * X.risk_neutral(0.03).pdf(x), (x, -oo, oo)), mp.exp("0.03"), 10)
