"""Our side of each job: from the parameters as text to the digits, through the public interface."""

import sympy

from nigwh_sym import evaluate, verify_cumulants

from .sets import FACTOR_POINT, cdf_points, factorization

SYMBOLS = (
    sympy.Symbol("theta", real=True),
    sympy.Symbol("sigma", positive=True),
    sympy.Symbol("kappa", positive=True),
    sympy.Symbol("mu", real=True),
    sympy.Symbol("q", positive=True),
)


def mixture(parameters, n, digits=30):
    approximant = factorization(parameters).supremum.exponential_mixture(n)
    return evaluate([*approximant.rates, *approximant.weights], digits)


def identity(parameters, order):
    proof = verify_cumulants(factorization(parameters), order)
    if not proof:
        raise ArithmeticError(f"The identity was not proved: {proof}")


def proved_cumulants(parameters, order):
    """The side of the identity that comes from the factors, to set against a peer's other side."""
    proof = verify_cumulants(factorization(parameters), order)
    return evaluate([proof.sides(k)[1] for k in range(1, order + 1)], 30)


def factor(parameters, digits):
    return [evaluate(factorization(parameters).plus(FACTOR_POINT), digits)]


def cdf(parameters, points):
    law = factorization(parameters).supremum
    return evaluate([law.cdf(x) for x in cdf_points(points)], 15)


def thorin_moments(parameters, order):
    measure = factorization(parameters).supremum.thorin
    return evaluate([measure.moment(k) for k in range(1, order + 1)], 30)


def mixture_of_30(parameters, digits):
    return mixture(parameters, 30, digits)


def closed_forms(parameters, order):
    measure = factorization(parameters).supremum.thorin
    return [measure.moment(k).doit() for k in range(1, order + 1)]
