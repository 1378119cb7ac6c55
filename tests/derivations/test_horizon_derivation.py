"""The lattice that the derivation of the inversion displays gives the probability."""

import cmath
import math
from functools import cache

import mpmath
import pytest
from derived import formula_of
from sympy import lambdify

from nigwh_sym import NIG, Horizon, InputError, derive
from nigwh_sym.derivations.notation import read

X = NIG.from_alpha_beta(2, "-1/2", 1, "1/5")


def test_the_displayed_integrand_sums_to_the_tail():
    derivation, x, a, b, h = derive.horizon(Horizon(X, 1)), 1.0, 1.95, 1.95, 0.125
    numbers = {str(name): float(value) for name, value in derivation.given} | {"x": x}
    functions = {"phi_plus": lambda _: 1}  # the factor is a function of the angles

    def function(name, *variables):
        formula = formula_of(derivation, name).subs({read(k): n for k, n in numbers.items()})
        return lambdify(list(map(read, variables)), formula, [functions, "numpy"])

    for name in ("gamma", "q_0", "D", "chi", "w_0"):
        numbers[name] = function(name)().real
    integral = cache(lambda y: mpmath.fp.quad(lambda t: t / 2 / cmath.tan(t / 2), [0, y / 2, y]))
    functions["K"] = lambda y: integral(complex(round(y.real, 12), y.imag))
    functions["Lambda"] = function("Lambda(y)", "y")
    factor, z, q = function("phi_plus(z)", "w", "v"), function("z", "w"), function("q", "v")
    kernel = function("Phi(w, v)", "w", "v", "z", "q")

    assert z(a).real > 0 < q(b).real  # so no residue is left
    heights = [1j * h * j for j in range(-36, 37)]
    points = [(a + s, b + u) for s in heights for u in heights]
    total = sum(kernel(w, v, z(w), q(v)) * factor(w, v) for w, v in points)
    wanted = float(Horizon(X, 1).supremum.sf(1))
    assert total * h**2 / (4 * math.pi**2) == pytest.approx(wanted, rel=1e-7)


def test_minus_the_infimum_is_the_supremum_of_the_mirror_process():
    derivation = derive.horizon(Horizon(X, 1).neg_infimum)
    assert derivation.check() and "beta_tilde = -beta" in str(derivation)


def test_there_is_nothing_to_invert_at_the_time_zero():
    with pytest.raises(InputError, match="T > 0"):
        derive.horizon(Horizon(X, 0))
