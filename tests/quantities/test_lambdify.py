"""Every value as returned works in `lambdify`, for fitted parameters too."""

import pickle
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from oracle import context
from sympy import Rational, lambdify, symbols

from nigwh_sym import NIG, WienerHopf, evaluate
from nigwh_sym.quantities.floating import Floating
from nigwh_sym.quantities.twins import twin

x, y, x0 = symbols("x y x0")
mp = context(50)
FIT = NIG.from_alpha_beta(85.59976874123457, -8.467061901234567, 0.01065614312345678)
FIT = FIT.risk_neutral("0.0002")
WAYS = [("numpy", False), ("scipy", True), ("mpmath", False), ("mpmath", True)]


def call(values, module, cse, point):
    """The values at the point, from an array if the module takes arrays."""
    function = lambdify(x, values, module, cse=cse)
    if module == "mpmath":
        return [complex(value) for value in function(point)]
    return [value[1] for value in function(np.array([2 * point, point]))]


def density(alpha, beta, delta, mu, point, t):
    alpha, beta, delta, mu, point = (mp.mpf(str(v)) for v in (alpha, beta, delta, mu, point))
    shift = point - mu * t
    s, tilt = mp.hypot(delta * t, shift), delta * t * mp.sqrt(alpha**2 - beta**2) + beta * shift
    return float(alpha * delta * t * mp.besselk(1, alpha * s) * mp.exp(tilt) / (mp.pi * s))


@pytest.mark.parametrize(("module", "cse"), WAYS)
@pytest.mark.parametrize("t", [1, 500])
@pytest.mark.parametrize(
    "shape",
    [
        (85.59976874, -8.467061901, 0.010656143, 0.001185533),
        (85.59976874123457, -8.467061901234567, 0.01065614312345678, 0.001185533123456789),
        (700, 0, 1, 0),
        (10**6, 3, 10**4, 0),
    ],
    ids=range(4),
)
def test_the_density_of_a_fit(shape, t, module, cse):
    pdf, expected = NIG.from_alpha_beta(*shape).pdf(x, t), density(*shape, 0.01, t)
    found = call([pdf, x * pdf, sympy.log(pdf)], module, cse, 0.01)
    np.testing.assert_allclose(found, [expected, expected / 100, np.log(expected)], rtol=1e-11)


@pytest.mark.parametrize(("module", "cse"), WAYS)
def test_two_functions_of_one_law(module, cse):
    # From mpmath's quadrature of the mixing measure.
    S = WienerHopf(NIG.from_alpha_beta(15, -5, 0.5), 1).supremum
    found = call([S.sf(x), S.pdf(x)], module, cse, 0.1)
    np.testing.assert_allclose(found, [0.178107210229024, 2.53614937187732], rtol=1e-14)


@cache
def fitted_values():
    wh, any_rate = WienerHopf(FIT, 1), WienerHopf(FIT, x)
    S = wh.supremum
    return {
        "psi, where it cancels": ([FIT.laplace_exponent(x), FIT.laplace_exponent(x).diff(x)], 1e-7),
        "constants": ([FIT.rho * x, FIT.cumulant(4) / x, S.moment(2) + x], 3.0),
        "factors": ([wh.plus(x), wh.minus(x), wh.plus(2 * x) / 2], 0.5),
        "densities": ([S.thorin.density(x), FIT.levy_density(x / 10**4)], 200.0),
        "mixture": ([S.exponential_mixture(3).pade(x), S.exponential_mixture(3).sf(x)], 0.3),
        "rate": ([any_rate.zeta, any_rate.cumulant(3), any_rate.supremum.moment(1).diff(x)], 0.01),
        "parameters": ([FIT.risk_neutral(x).mu, x * any_rate.supremum.thorin.mass], 0.3),
        "integral": ([S.thorin.integrate(lambda u: 1 / (u + x))], 0.3),
    }


@pytest.mark.parametrize(("module", "cse"), WAYS[:3])
@pytest.mark.parametrize("label", fitted_values())
def test_values_of_a_fit_keep_ten_digits(label, module, cse):
    values, point = fitted_values()[label]
    expected = evaluate([value.subs(x, Rational(repr(point))) for value in values])
    np.testing.assert_allclose(call(values, module, cse, point), list(map(float, expected)), 1e-10)


def test_the_density_is_plain_sympy():
    pdf = NIG.from_alpha_beta(5, 3, 1).pdf(x)
    expected = pytest.approx(density(5, 3, 1, 0, 0, 1), rel=1e-14)
    assert sympy.limit(pdf, x, 0).n() == expected
    assert pdf.evalf(subs={x: 0.0}) == expected


def test_cse_avoids_a_name_that_only_a_quantity_holds():
    tail, shared = WienerHopf(FIT, 1).supremum.sf(x0), sympy.sin(y + 1)
    function = lambdify((x0, y), [shared, shared**2, tail], cse=True)
    assert function(0.5, 2)[2] == float(tail.subs(x0, Rational(1, 2)))


def test_nan_poles_and_cuts_in_an_array():
    function = lambdify(x, twin(1 / x + sympy.sqrt(x)), "numpy")
    np.testing.assert_equal(
        function(np.array([np.nan, 0, 4, -4])), [np.nan, np.nan, 2.25, 2j - 0.25]
    )


def test_a_function_that_the_user_brings_stays_with_sympy():
    own = sympy.Function("own")
    function = lambdify(x, twin(x + 1) * own(x), [{"own": np.tan}, "numpy"])
    assert function(1.0) == 2 * np.tan(1.0)
    assert sympy.pycode(twin(x + 1)) == "x + 1"


@pytest.mark.parametrize(
    "plain", [x + 1, 2 * x, x**y, sympy.log(x), sympy.Piecewise((x, x > 0), (0, True))], ids=str
)
def test_a_twin_is_its_formula_in_all_else(plain):
    for copy in (twin(plain), pickle.loads(pickle.dumps(twin(plain)))):
        assert copy == plain and plain == copy and hash(copy) == hash(plain)
        assert copy.func is plain.func and copy - plain == 0
        assert sympy.srepr(copy) == sympy.srepr(plain) and sympy.latex(copy) == sympy.latex(plain)
        assert sympy.solve(copy - 3, x) == sympy.solve(plain - 3, x)
        assert copy * sympy.eye(2) == plain * sympy.eye(2)
        assert copy * np.array([1]) == plain


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(
    "formula",
    [
        (1 - sympy.sqrt(1 - x / 3 - x**2)) / x,
        sympy.exp(40 * x) - sympy.log(1 + x) * x ** Rational(-7, 3),
        sympy.exp(x) * sympy.besselk(2, 500 * sympy.Abs(x)) - sympy.besselk(0, sympy.Abs(x)),
        (x + 1) ** x - sympy.Abs(x) ** 9 + sympy.atan(x) * sympy.sin(10**6 * sympy.re(x)),
    ],
    ids=range(4),
)
def test_the_bound_of_the_fast_path_holds(formula, is_complex):
    random = np.random.default_rng(1)
    points = random.normal(size=(2, 100)) * 10.0 ** random.integers(-12, 1, (2, 100))
    points = points[0] + 1j * points[1] if is_complex else abs(points[0])
    with np.errstate(all="ignore"):
        value, error = Floating({x: points})(formula)

    def long(v):
        return mpmath.mpc(str(v.real), str(v.imag)) if np.isfinite(v) else mpmath.nan

    exact = lambdify(x, formula, "mpmath")
    with mpmath.workdps(60):
        gaps = [
            abs(exact(mpmath.mpmathify(p)) - long(v)) for p, v in zip(points, value, strict=True)
        ]
    assert not any(gap > float(bound) for gap, bound in zip(gaps, error, strict=True))
    assert is_complex or np.mean(error < 1e-6 * abs(value)) > 0.5
