"""Wherever a point is taken, a sequence or an array is too."""

import numpy as np
import pytest
import sympy

from nigwh_sym import NIG, InputError, PerpetualPut, Ruin, WienerHopf

X = NIG(theta=-1, sigma=2, kappa=1, mu="3/2")
WH = WienerHopf(X, 1)
S = WH.supremum
MIXTURE = S.exponential_mixture(2)
FUNCTIONS = [
    *(X.laplace_exponent, X.pdf, X.levy_density, WH.plus, WH.minus),
    *(S.cdf, S.sf, S.pdf, S.quantile, S.mgf, S.cgf, S.levy_density, S.thorin.density),
    *(MIXTURE.cdf, MIXTURE.pade, MIXTURE.numerator, MIXTURE.denominator),
    *(Ruin(X).probability, Ruin(X).asymptotic, PerpetualPut(X, rate=1, strike=1).value),
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__qualname__)
def test_many_points_give_a_tuple_of_the_single_values(function):
    assert function(np.array([0.1, 0.2])) == (function("1/10"), function("1/5"))


@pytest.mark.parametrize(
    "points", [[1, "2"], (1, 2), range(1, 3), sympy.Tuple(1, 2), sympy.Matrix([1, 2])]
)
def test_every_kind_of_sequence(points):
    assert S.sf(points) == S.sf(x=points) == (S.sf(1), S.sf(2))


def test_the_shape_of_an_array_is_kept():
    assert S.sf(np.array([[1], [2]], dtype=np.float32) / 10) == ((S.sf(0.1),), (S.sf(0.2),))
    assert (S.sf([]), S.sf(np.array(1.0)), S.sf("12")) == ((), S.sf(1), S.sf(12))


def test_sequences_run_side_by_side():
    assert X.pdf([1, 2], t=[3, 4]) == (X.pdf(1, 3), X.pdf(2, 4))
    with pytest.raises(InputError, match="2 and 3 points"):
        X.pdf([1, 2], [1, 2, 3])
