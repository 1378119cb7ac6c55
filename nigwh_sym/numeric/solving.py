"""The zero of an increasing function, and integer relations among real numbers."""

from collections.abc import Callable, Sequence

from gmpy2 import mpfr

from nigwh_sym.errors import PrecisionError
from nigwh_sym.numeric.ball import Ball, Imprecise, Number, unit
from nigwh_sym.numeric.estimates import private_context, to_mpmath
from nigwh_sym.numeric.precision import precision

_FARTHEST = 2**20


def increasing_zero(function: Callable[[Ball], Ball], start: Number) -> Ball:
    """A ball in which `function` changes its sign, as narrow as its own accuracy allows."""

    def probe(t: Number) -> tuple[Number, Number]:
        return t, function(Ball.of(t)).mid

    near = probe(start)
    reach = mpfr(1 if near[1] < 0 else -1)
    while (far := probe(near[0] + reach))[1] * reach < 0:
        near, reach = far, 2 * reach
        if abs(reach) > _FARTHEST:
            raise PrecisionError("The solution is too small or too large to be found.")

    # Anderson and Björck's regula falsi: `far` is the newest point, and the two bracket the zero.
    tolerance = unit(precision() - 8) * max(1, abs(far[0]))
    for _ in range(4 * precision()):
        (a, f_a), (b, f_b) = near, far
        if f_a == f_b or abs(b - a) < tolerance:
            break
        t = b - f_b * (b - a) / (f_b - f_a)
        value = function(Ball.of(t))
        far = t, value.mid
        if value.holds_zero():
            break
        if value.mid * f_b < 0:
            near = b, f_b
        else:
            shrink = 1 - value.mid / f_b
            near = a, f_a * (shrink if shrink > 0.01 else 0.5)

    centre = Ball.of(far[0])
    while tolerance < 1:
        below, above = function(centre - tolerance), function(centre + tolerance)
        if below.mid < 0 < above.mid and not below.holds_zero() and not above.holds_zero():
            return centre.widened(tolerance)
        tolerance *= 256
    raise Imprecise("the solution is not settled")


def integer_relation(values: Sequence[Ball]) -> list[int] | None:
    """A guess of small integers n_i with Σ n_i·value_i = 0, by PSLQ. It proves nothing."""
    context = private_context(precision())
    numbers = [to_mpmath(context, value.mid) for value in values]
    if len(numbers) < 2:
        return None
    relation = context.pslq(numbers, maxcoeff=10**4, maxsteps=500 * len(numbers) ** 2)
    return relation and [int(n) for n in relation]
