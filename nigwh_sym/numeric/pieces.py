"""An integral as the sum of its pieces between the zeros of some functions."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

import gmpy2
from gmpy2 import mpfr

from nigwh_sym.errors import NIGError, PrecisionError
from nigwh_sym.numeric.ball import Ball, Imprecise, Number, unit
from nigwh_sym.numeric.elementary import exp
from nigwh_sym.numeric.precision import per_precision, precision, working
from nigwh_sym.numeric.quadrature import Divergent, End, Function, integrate
from nigwh_sym.numeric.solving import increasing_zero

_MAX_PIECES = 100
_UNDEFINED = (Imprecise, NIGError, gmpy2.OverflowResultError)


def integrate_in_pieces(
    integrand: Function,
    lower: End | None,
    upper: End | None,
    landmarks: Sequence[Function],
    depth: int,
) -> Ball:
    """∫ integrand, split wherever a landmark changes its sign. An end of None is infinite.

    The result is never exactly zero, because no number of nodes could show that.
    """
    ends = [lower, upper] if lower or upper else [None, _origin, None]
    with working(precision() + 2 * depth + 64):
        if all(end().is_real for end in ends if end):
            for landmark in landmarks:
                ends = _split(ends, landmark, depth)
    total = sum((_piece(integrand, a, b, depth) for a, b in pairwise(ends)), Ball.of(0))
    return total.widened(unit(precision())) if total.is_zero() else total


def _origin() -> Ball:
    return Ball.of(0)


def _piece(integrand: Function, lower: End | None, upper: End | None, depth: int) -> Ball:
    near, far = (lower, upper) if lower else (upper, None)
    assert near
    try:
        if lower:
            return integrate(integrand, near, far, depth)
        return integrate(lambda x: integrand(-x), lambda: -near(), None, depth)
    except Divergent as error:
        place = far if error.at_upper_end else near
    if place is None:
        raise PrecisionError("An integral diverges at infinity, or converges too slowly there.")
    point = 0 if place().holds_zero() else format(place().mid, ".15g")
    raise PrecisionError(
        f"An integrand has a pole at {point}: the integral diverges, or converges too slowly there."
    )


def _split(ends: list[End | None], landmark: Function, depth: int) -> list[End | None]:
    """The ends, with the zeros of the landmark put between them, unless there are too many."""
    real, imag = (lambda x: landmark(x).real), (lambda x: landmark(x).imag)
    more = ends[:1]
    for lower, upper in pairwise(ends):
        values = []
        for point in _grid(lower, upper, depth):
            with suppress(*_UNDEFINED):
                values.append((point, landmark(Ball.of(point))))
        brackets = _sign_changes([(point, value.real) for point, value in values])
        part = real
        if not brackets:  # a complex landmark may cross a cut
            brackets, part = _sign_changes([(point, value.imag) for point, value in values]), imag
        if len(more) + len(brackets) > _MAX_PIECES:
            return ends
        for bracket in brackets:
            with suppress(*_UNDEFINED):
                more.append(_zero(part, *sorted(bracket)))
        more.append(upper)
    return more


def _sign_changes(values: list[tuple[Number, Ball]]) -> list[tuple[Number, Number]]:
    signs = [(point, value.mid > 0) for point, value in values if not value.holds_zero()]
    return [(a, b) for (a, first), (b, second) in pairwise(signs) if first != second]


def _grid(lower: End | None, upper: End | None, depth: int) -> list[Number]:
    """Points from `lower` to `upper`, ever closer to each, until 2^(−depth) of the way is left."""
    last = math.ceil(2 * math.asinh(depth + 40))
    steps = sorted({k / 2 for k in range(-last, last + 1)} | {k / 32 for k in range(-64, 65)})
    ratios = [gmpy2.exp2(int(y := math.sinh(t + 0.01))) * 2 ** (y - int(y)) for t in steps]
    if lower and upper:
        a, b = lower().mid, upper().mid
        return [(a + b * ratio) / (1 + ratio) for ratio in ratios]
    end = lower or upper
    assert end
    start = end().mid
    return [start + r for r in ratios] if lower else [start - r for r in reversed(ratios)]


def _zero(function: Function, a: Number, b: Number) -> End:
    """The point between a and b where the function changes its sign, at any precision."""
    if a * b < 0 and function(Ball.of(0)).is_zero():
        return _origin
    first, bits = _between(function, a, b), precision()
    # A narrow bracket holds the same zero at every precision, should the wide one hold several.
    least, most = first.widened(abs(b - a) * unit(48)).ends()
    finer = per_precision(64)(partial(_between, function, max(least, a), min(most, b)))
    return lambda: first if precision() <= bits else finer()


def _between(function: Function, a: Number, b: Number) -> Ball:
    narrowness = gmpy2.get_exp(max(abs(a), abs(b))) - gmpy2.get_exp(b - a)
    with working(precision() + narrowness + 32):
        start, end = Ball.of(a), Ball.of(b)
        direction = function(end).sign()

        def point(t: Ball) -> Ball:
            return start + (end - start) / (1 + exp(-t))

        return point(increasing_zero(lambda t: direction * function(point(t)), mpfr(0)))
