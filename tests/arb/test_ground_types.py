"""With python-flint installed, SymPy's polynomials have its numbers for coefficients."""

import pytest
from sympy import Rational, Symbol, cos, exp, sin, symbols
from sympy.external.gmpy import GROUND_TYPES

from nigwh_sym import NIG, WienerHopf, derive, prove

x, y, theta, sigma, kappa, mu, q = symbols("x y theta sigma kappa mu q")
k = Symbol("k", integer=True, positive=True)
wh = WienerHopf(NIG(theta=theta, sigma=sigma, kappa=kappa, mu=mu), q)
up, down = wh.supremum.cumulant, wh.neg_infimum.cumulant
CLAIMS = {
    "angles": (sin(x + y), sin(x) * cos(y) + sin(y) * cos(x)),
    "exponents": (exp(x + Rational(1, 2)) ** 2, exp(1) * exp(2 * x)),
    "factors": (wh.plus(x) * wh.minus(x), q / (q - wh.process.laplace_exponent(x))),
    "every order": (up(k) + (-1) ** k * down(k), wh.cumulant(k)),
    "derivatives": (up(2).diff(mu), -2 * up(1).diff(q)),
}


@pytest.mark.parametrize("name", CLAIMS)
def test_verdicts(name):
    assert GROUND_TYPES == "flint"
    lhs, rhs = CLAIMS[name]
    assert prove(lhs, rhs)
    assert prove(lhs, 2 * rhs).verdict == "refuted"


def test_a_derivation_is_checked():
    assert derive.factor(wh.supremum).check()
