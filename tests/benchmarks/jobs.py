"""The jobs that are set beside a peer, and their targets."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy

from nigwh_sym import evaluate

from . import ours, peers
from .sets import factorization


def _series_of_the_factor(parameters, n):
    """The moments that python-flint is given, with more digits than it will use."""
    law = factorization(parameters).supremum
    scaled = [law.moment(k) * law.radius**k / sympy.factorial(k) for k in range(2 * n)]
    return [peers.binary(x) for x in evaluate([law.radius, *scaled], 10 * n + 100)]


@dataclass(frozen=True)
class Job:
    """`ours(parameters, size)` beside `peer(given(parameters, size), size, working digits)`.

    `target` is the least ratio of the peer's time to ours. The rest of the callables are not timed.
    """

    title: str
    ours: Callable
    size: int
    digits: int
    peer_title: str
    peer: Callable
    target: float
    given: Callable = lambda parameters, _size: parameters
    finish: Callable = lambda _parameters, result: result
    expected: Callable | None = None  # our digits, where the timed call has none to show
    sample: slice | None = None  # the part of our result that the peer computes
    is_exact: bool = False  # the peer has no working precision


def _mixture(n, target, *, flint=False):
    title = f"rates and weights, 30 digits, n = {n}"
    if flint:
        peer = "python-flint `solve`, `roots`, given the moments", peers.flint_mixture
        return Job(title, ours.mixture, n, 30, *peer, target, given=_series_of_the_factor)
    peer = "mpmath `quad`, `pade`, `polyroots`", peers.mpmath_mixture
    return Job(title, ours.mixture, n, 30, *peer, target)


_FACTOR = "the factor at one point, 1,000 digits", ours.factor, 1000, 1000

JOBS = {
    "mixture40": _mixture(40, 100),
    "mixture75": _mixture(75, 200),
    "flint75": _mixture(75, 1, flint=True),
    "flint150": _mixture(150, 10, flint=True),
    "identity": Job(
        *("the cumulant identity proved to order 50", ours.identity, 50, 30),
        *("`sympy.series` of its easy side", peers.sympy_cumulants, 100),
        finish=lambda _, cumulants: [x.evalf(40) for x in cumulants],
        expected=ours.proved_cumulants,
        is_exact=True,
    ),
    "factor": Job(*_FACTOR, "mpmath `quad` against τ", peers.mpmath_factor, 20),
    "dilogarithms": Job(
        *_FACTOR,
        *("python-flint, the eight dilogarithms alone", peers.flint_dilogarithms, 1 / 3),
        given=peers.dilogarithm_arguments,
        finish=peers.factor_from_dilogarithms,
    ),
    "cdf": Job(
        *("a 100-point cdf, 15 digits", ours.cdf, 100, 15),
        *("mpmath `invertlaplace` over `quad`, 3 points scaled", peers.mpmath_cdf, 100),
        sample=peers.CDF_SAMPLE,
    ),
}
