"""Power series as lists of coefficients, over exact fields and balls alike.

SymPy's `ring_series` multiplies dense series, in O(n²), and has no domain for towers or balls.
"""

import operator
from collections.abc import Sequence
from typing import Any

import gmpy2

from nigwh_sym.numeric.ball import UP, Ball, unit
from nigwh_sym.numeric.precision import precision


def quotient(numerator: Sequence[Any], denominator: Sequence[Any]) -> list[Any]:
    """The start of a series divided by a polynomial whose constant term is not zero.

    >>> quotient([1.0, 0, 0, 0, 0, 0], [1, -1, -1])
    [1.0, 1.0, 2.0, 3.0, 5.0, 8.0]
    """
    terms: list[Any] = []
    inverse, rest = 1 / denominator[0], denominator[1:]
    for term in numerator:
        for coefficient, earlier in zip(rest, reversed(terms), strict=False):
            term = term - coefficient * earlier
        terms.append(term * inverse)
    return terms


def exponential(slope: Sequence[Ball]) -> list[Ball]:
    """The series c, with c₀ = 1, whose logarithmic derivative is `slope`, a positive series.

    k·c_k = Σ slope_j·c_(k−1−j). Nothing cancels, so the midpoints are summed as they are, and
    c_k is off by at most k times the relative error of one step.
    """
    mids, terms = [x.mid for x in slope], [gmpy2.mpfr(1)]
    for k in range(1, len(mids) + 1):
        terms.append(gmpy2.fsum(map(operator.mul, mids, reversed(terms))) / k)
    worst = max((UP.div(x.rad, x.lower()) for x in slope), default=0)
    step = UP.mul(UP.add(worst, unit(precision() - 2)), 2)
    return [
        Ball(+term, UP.mul(UP.abs(term), UP.expm1(UP.mul(step, k)))) for k, term in enumerate(terms)
    ]


def logarithmic_derivative(series: Sequence[Any]) -> list[Any]:
    """c′/c, one term shorter than c."""
    return quotient([k * c for k, c in enumerate(series)][1:], series)
