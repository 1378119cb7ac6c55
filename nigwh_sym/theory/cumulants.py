"""The cumulants of X, at time 1 and at an exponential time, from ψ alone.

This is the left side of the cumulant identity. So that the identity can fail, it shares no code
with the moments of the Thorin measure: it has its own series and its own division.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

from sympy import Dummy, Expr

from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.algebra.surds import Element, Field, NotInField, afford_series
from nigwh_sym.numeric.precision import Prefix


def _root_series(theta: Element, variance: Element, kappa: Element, count: int) -> list[Element]:
    """s = √p for p = 1 − 2κθz − κσ²z², from 2p·s′ = p′·s."""
    s = [kappa / kappa, -kappa * theta]
    for j in range(1, count - 1):
        s.append(kappa * ((2 * j - 1) * theta * s[j] + (j - 2) * variance * s[j - 1]) / (j + 1))
    return s


def exponent_slope(field: Field, parameters: Sequence[Expr], count: int) -> list[Element]:
    """The Taylor coefficients of ψ′, for ψ = (1 − s)/κ + μz."""
    theta, sigma, kappa, mu = map(field.read, parameters)
    afford_series([theta, sigma * sigma, kappa], count)
    s = _root_series(theta, sigma * sigma, kappa, count + 1)
    slope = [-j * s[j] / kappa for j in range(1, count + 1)]
    return [slope[0] + mu, *slope[1:]]


def killed_slope(field: Field, parameters: Sequence[Expr], count: int) -> list[Element]:
    """The Taylor coefficients of the derivative of log(q/(q − ψ)).

    With κ(q − ψ) = s − r, that is (r′ − s′)(s + r)/(s² − r²), where s² is a polynomial.
    """
    theta, sigma, kappa, mu, q = map(field.read, parameters)
    variance, r0, r1 = sigma * sigma, 1 - q * kappa, kappa * mu
    below = [1 - r0 * r0, -2 * (kappa * theta + r0 * r1), -kappa * variance - r1 * r1]
    afford_series([theta, variance, kappa, *below], count)
    s = _root_series(theta, variance, kappa, count + 4)
    above = [(1 - j) * r1 * s[j] - (j + 1) * r0 * s[j + 1] for j in range(count + 2)]
    above[0] += r0 * r1 + kappa * theta
    above[1] += r1 * r1 + kappa * variance
    while not below[0]:  # for qκ = 2, s + r vanishes at 0 as well
        above, below = above[1:], [*below[1:], field.zero]
    slope = [field.zero, field.zero]
    for term in above[:count]:
        slope.append((term - below[1] * slope[-1] - below[2] * slope[-2]) / below[0])
    return slope[2:]


@lru_cache(4)
def _table(parameters: tuple[Expr, ...]) -> tuple[Field, Prefix]:
    field = Field(set().union(*(x.free_symbols for x in parameters)))
    slope = exponent_slope if len(parameters) == 4 else killed_slope
    return field, Prefix(lambda count: slope(field, parameters, count), MAX_ORDER)


def cumulant(parameters: tuple[Expr, ...], k: int) -> Expr:
    """The k-th cumulant of X₁, given (θ, σ, κ, μ), or of X at rate q, given (θ, σ, κ, μ, q)."""
    field, terms = _table(parameters)
    return field.write(terms(k)[k - 1] * math.factorial(k - 1) if k else field.zero)


def moment(parameters: tuple[Expr, ...], t: Expr, k: int) -> Expr:
    """E[X_tᵏ], from the Taylor series of U = e^(tψ).

    With g = θ + σ²z and V = U/√p: U′ = t(μU + gV), V′ = tμV + Z and pZ = g(tU + κV).
    """
    field = Field(set().union(*(x.free_symbols for x in (*parameters, t))))
    try:
        time = field.read(t)
    except NotInField:  # such as π
        letter = Dummy(positive=True)
        return moment(parameters, letter, k).xreplace({letter: t})
    theta, sigma, kappa, mu = map(field.read, parameters)
    variance = sigma * sigma
    afford_series([theta, variance, kappa, mu, time], k)
    u, v, z = ([field.zero, start] for start in (field.one, field.one, field.zero))
    for n in range(1, k + 1):
        gu, gv = (theta * series[-1] + variance * series[-2] for series in (u, v))
        z.append(time * gu + kappa * (gv + 2 * theta * z[-1] + variance * z[-2]))
        u.append(time * (mu * u[-1] + gv) / n)
        v.append((time * mu * v[-1] + z[-1]) / n)
    return field.write(u[-1] * math.factorial(k))
