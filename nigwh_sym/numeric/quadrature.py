"""Double-exponential quadrature with a relative error estimate.

`mpmath.quad` controls the absolute error only, and evaluates too near an end point for its own
precision. Here the integrand is a function of balls, and gets the precision that each node needs.
"""

import math
from collections.abc import Callable

import gmpy2
from gmpy2 import mpfr

from nigwh_sym.errors import PrecisionError
from nigwh_sym.numeric.ball import UP, Ball, Imprecise, Number, rounding
from nigwh_sym.numeric.elementary import exp, sinh_cosh
from nigwh_sym.numeric.precision import per_precision, precision, working

_MAX_NODES = 30_000
_MAX_DEPTH = 2**15
_LONGEST_STEP = 1 / 16

Function = Callable[[Ball], Ball]
End = Callable[[], Ball]  # an end of an integral, at the working precision


class Divergent(PrecisionError):
    """The terms of an integral do not die away at one of its ends."""

    def __init__(self, at_upper_end: bool) -> None:
        super().__init__("An integral converges too slowly at an end, or diverges.")
        self.at_upper_end = at_upper_end


@per_precision(4096)
def _node(t: Number) -> tuple[Ball, Ball]:
    """e^(sinh t)·9/8 and cosh t. The factor keeps mirrored poles from cancelling node by node."""
    sine, cosine = sinh_cosh(Ball.of(t))
    return exp(sine) * 9 / 8, cosine


def integrate(integrand: Function, lower: End, upper: End | None, depth: int) -> Ball:
    """∫ integrand from `lower` to `upper`, or to ∞. The ends are recomputed as precision rises.

    The integrand must be analytic inside, and may be singular at the ends. Features as near as
    2^(−depth) to an end are searched for, even if all looks negligible before them.
    """
    bits = precision()

    def term(t: Number, floor: Number) -> Ball:
        """The transformed integrand at t, with an error below `floor` or its own rounding."""
        nearness = 1.5 * abs(math.sinh(t)) if t < 0 or upper is not None else 0
        needed, cause = bits + 24, "it cancels"
        while needed < 8 * (bits + _MAX_DEPTH):
            with working(needed):
                ratio, speed = _node(t)
                try:
                    start = lower()
                    if upper is not None:
                        ratio, speed = (upper() - start) * ratio / (1 + ratio), speed / (1 + ratio)
                    value = integrand(start + ratio) * ratio * speed
                    hopeless = needed > 8 * bits + 4 * depth + 2 * nearness
                    # Next to an end, a real root may look complex for want of bits.
                    is_small = value.rad <= floor and (
                        value.is_real or needed > 2 * bits + nearness
                    )
                    if is_small or value.accuracy() >= bits or hopeless:
                        return value
                except Imprecise as error:
                    cause = str(error)
            needed *= 2
        raise PrecisionError(f"An integrand cannot be evaluated at one of the nodes: {cause}.")

    def walk(direction: int, scale: Number) -> list[Ball]:
        """Terms at half steps outwards, until they are negligible and past `depth`."""
        terms: list[Ball] = []
        is_negligible = False
        while True:
            t = mpfr(direction * (len(terms) + 1)) / 2
            if abs(math.sinh(t)) > _MAX_DEPTH:
                raise Divergent(direction > 0)
            try:
                terms.append(term(t, rounding(scale)))
            except gmpy2.OverflowResultError:
                if is_negligible:  # far out, a factor may be out of range where the product is not
                    return terms
                raise Divergent(direction > 0) from None
            scale = max(scale, terms[-1].size)
            is_falling = len(terms) > 1 and terms[-1].size <= max(terms[-2].size, terms[-1].rad)
            is_negligible = is_falling and terms[-1].size <= rounding(scale)
            if is_negligible and abs(math.sinh(t)) > 0.7 * depth:
                return terms

    centre = term(mpfr(0), 0)
    left = walk(-1, centre.size)
    right = walk(1, max(x.size for x in [centre, *left]))
    start, count, step = mpfr(-len(left)) / 2, len(left) + len(right), mpfr(1) / 2
    terms = [*left, centre, *right]
    with working(bits + 24):
        total = sum(terms, Ball.of(0)) * step
        mass = gmpy2.fsum(x.size for x in terms) * step
    while count < _MAX_NODES:
        floor = UP.div(rounding(mass), count)
        terms = [term(start + step * (2 * k + 1) / 2, floor) for k in range(count)]
        count, step, before = 2 * count, step / 2, total
        with working(bits + 24):
            total = total / 2 + sum(terms, Ball.of(0)) * step
            mass = mass / 2 + gmpy2.fsum(x.size for x in terms) * step
            change = (total - before).size
        is_settled = change <= max(16 * rounding(mass), total.rad)
        if is_settled and step * depth <= bits and step <= _LONGEST_STEP:
            return total.widened(UP.add(change, rounding(mass)))
    raise PrecisionError(
        f"An integral has not converged with {_MAX_NODES} nodes. "
        "It may oscillate or have a pole. Split it at any kink or sharp peak of the integrand."
    )
