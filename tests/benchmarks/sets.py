"""The parameter sets and the points that every benchmark uses."""

from fractions import Fraction

import sympy

from nigwh_sym import NIG, WienerHopf

_NAMES = ("theta", "sigma", "kappa", "mu", "q")
SETS = {
    "paper": ("-1", "1", "187/64", "-4", "1"),  # the cumulant table; case I-A
    "pole": ("-1", "1", "16", "7/32", "19/64"),  # the signed measure; case II-A
    "surds": ("-1", "1/4", "1", "sqrt(47)/4 - 99/100", "1/100"),  # the perpetual put; case II-B
}
# Never timed. A run on it pays for lazy imports without computing anything that a timed run needs.
WARM_UP = ("1/10", "1/2", "1/2", "sqrt(2)/7", "1/10")

FACTOR_POINT = -1


def cdf_points(count):
    """Evenly spaced in (0, 5]."""
    return [Fraction(5 * j, count) for j in range(1, count + 1)]


def factorization(parameters):
    *process, q = parameters
    return WienerHopf(NIG(**dict(zip(_NAMES, process, strict=False))), q)


def as_sympy(parameters):
    """The parameters for a peer, which owes nothing to the package's reader."""
    return [sympy.sympify(text) for text in parameters]


def describe(name):
    return ", ".join(f"{letter} = {x}" for letter, x in zip("θσκμq", SETS[name], strict=True))
