"""The parameters of other tools, the tilt and the scaling."""

import inspect
import random

import numpy as np
import pytest
import sympy
from reference import assert_digits
from scipy import stats
from sympy import Rational, sqrt

from nigwh_sym import NIG, InputError, PrecisionError, prove

X = NIG.from_alpha_beta("12.3407", "-5.8831", "0.7543").risk_neutral("0.0367")
Z = Rational(1, 3)


def test_moments_come_back():
    Y = NIG.from_moments("0.00031", "0.000142", "-0.412", "7.93")
    k1, k2, k3, k4 = map(Y.cumulant, range(1, 5))
    assert (k1, k2, k4 / k2**2) == tuple(map(Rational, ("0.00031", "0.000142", "7.93")))
    assert prove(k3 / sqrt(k2) ** 3, "-0.412")


def test_ghyp():
    """For NIG, ghyp mixes with χ = ψ = ᾱ, so α² = ᾱ/σ² + β², β = γ/σ² and δ = σ√ᾱ."""
    assert NIG.from_ghyp(9, "0.1", "1/2", 2) == NIG.from_alpha_beta(10, 8, "3/2", "0.1")


def test_rugarch():
    """Its skew is β/α and its shape δγ, and the law is then standardized."""
    Y = NIG.from_rugarch("0.0004", "0.012", "-0.15", "1.7")
    assert (Y.cumulant(1), Y.cumulant(2)) == (Rational("0.0004"), Rational("0.012") ** 2)
    assert prove(Y.beta / Y.alpha, "-0.15")
    assert prove(Y.delta * sqrt(Y.alpha**2 - Y.beta**2), "1.7")


def test_every_form_of_a_scipy_law():
    fit = tuple(np.array([1.8768, 0.17, -1, 2.4]))
    frozen = stats.norminvgauss(1.8768, b=0.17, scale=2.4, loc=-1)
    for law in (fit, np.array(fit), frozen, stats.norminvgauss(*fit)):
        assert NIG.from_scipy(law) == NIG.from_scipy("1.8768", "0.17", -1, "2.4")
    assert NIG.from_scipy(stats.norminvgauss(2, 1)) == NIG.from_alpha_beta(2, 1, 1)


def test_a_fit_goes_there_and_back_to_the_bit():
    Y = NIG.from_scipy(1.8768123456789123, 0.1712345678912345, -0.0019123456789123, 0.0241234567891)
    assert NIG.from_scipy(Y.to_scipy()) == Y
    assert Y.to_scipy(t=10).var() == pytest.approx(10 * Y.to_scipy().var(), rel=1e-14)


def test_the_tilt():
    psi = X.laplace_exponent
    assert prove(X.esscher("-2.5").laplace_exponent(Z), psi(Z - Rational(5, 2)) - psi("-2.5"))
    assert X.esscher(1).esscher(-1) == X
    assert X.esscher(1) == NIG.from_alpha_beta("12.3407", "-4.8831", "0.7543", X.mu)


def test_long_parameters_come_back():
    """The fourth roots in σ/√κ are past what SymPy can multiply."""
    source = random.Random(0)
    for _ in range(30):
        alpha, delta = (10 ** source.uniform(-4, 4) for _ in range(2))
        given = alpha, alpha * source.uniform(-1, 1), delta
        Y = NIG.from_alpha_beta(*given)
        assert (Y.alpha, Y.beta, Y.delta) == tuple(Rational(repr(x)) for x in given)
        assert Y.mirror.mirror == Y.esscher(-Y.beta).esscher(Y.beta) == Y
        assert Y.scaled(100, 252).scaled("1%", "1/252") == Y


@pytest.mark.parametrize("space", [100, -2])
def test_the_scaling(space):
    Y = X.scaled(space, "1/252")
    assert_digits(Y.laplace_exponent(Z / space), X.laplace_exponent(Z) / 252)
    assert (X.scaled(), X.scaled(-1)) == (X, X.mirror)


def test_the_tilt_and_the_scaling_keep_the_letters():
    a, b, d, h, c = sympy.symbols("a b d h c", positive=True)
    Y = NIG.from_alpha_beta(a, b, d)
    assert (Y.esscher(h).alpha, Y.esscher(h).beta, Y.esscher(h).delta) == (a, b + h, d)
    assert (Y.scaled(-c, h).alpha, Y.scaled(-c, h).delta) == (a / c, c * d * h)


@pytest.mark.parametrize(
    ("call", "argument", "message"),
    [
        (lambda: NIG.from_moments(0, 1, 3, 15), "excess_kurtosis", "3·excess_kurtosis > 5·skew"),
        (lambda: NIG.from_moments(0, 1, 0, 0), "excess_kurtosis", "3·excess_kurtosis > 5·skew"),
        (lambda: NIG.from_moments(0, 0, 0, 3), "variance", "variance > 0"),
        (lambda: NIG.from_ghyp(0, 0, 1, 0), "alpha_bar", "alpha_bar > 0"),
        (lambda: NIG.from_rugarch(0, 1, 1, 1), "skew", "−1 < skew < 1"),
        (lambda: NIG.from_rugarch(0, 1, 0, -1), "shape", "shape > 0"),
        (lambda: NIG.from_scipy(stats.norm(0, 1)), "a", "frozen norm,"),
        (lambda: NIG.from_scipy(np.arange(50.0)), "a", r"norminvgauss.fit\(data\)"),
        (lambda: NIG.from_scipy(2), "b", "takes a, b"),
        (lambda: NIG.from_scipy((2, 1), scale=3), "b", "alone"),
        (lambda: X.esscher(X.rho), "h", r"\|β \+ h\| < α"),
        (lambda: X.esscher(-7), "h", r"\|β \+ h\| < α"),
        (lambda: X.scaled(0), "space", "space ≠ 0"),
        (lambda: X.scaled(time=-1), "time", "time > 0"),
        (lambda: X.at(1).process.to_scipy(sympy.Symbol("t")), None, "the symbols t"),
    ],
)
def test_bad_input(call, argument, message):
    with pytest.raises(InputError, match=message) as caught:
        call()
    assert caught.value.argument == argument


def test_floats_may_not_hold_a_law():
    with pytest.raises(PrecisionError, match="no NIG law"):
        NIG.from_alpha_beta(1, 1 - Rational(1, 10**30), 1).to_scipy()


@pytest.mark.parametrize(
    ("args", "named", "message"),
    [
        ((), {"alpha": 2, "beta": 1, "delta": 1}, r"Write NIG.from_alpha_beta\(alpha="),
        ((), {"a": 2, "b": 1}, "Write NIG.from_scipy"),
        ((), {"mu": 0, "sigma": 1, "skew": 0, "shape": 1}, "Write NIG.from_rugarch"),
        ((), {"theta": 0, "sigma": 1, "nu": 1}, "it is kappa here"),
        ((), {"theta": 0, "sigma": 1, "kapa": 1}, r"no parameter kapa. Write NIG\(theta="),
        ((), {"theta": 0}, "needs sigma and kappa"),
        ((2, 1, 1), {}, "by name.*from_alpha_beta"),
    ],
)
def test_a_call_in_another_manner_is_told_what_to_write(args, named, message):
    with pytest.raises(InputError, match=message) as caught:
        NIG(*args, **named)
    assert isinstance(caught.value, TypeError)


def test_the_signature_shows_only_the_parameters():
    assert list(inspect.signature(NIG).parameters) == ["theta", "sigma", "kappa", "mu"]
