"""Bessel's K and the error function, with rigorous bounds; mpmath's other functions, without."""

from collections.abc import Sequence

import gmpy2
import mpmath
from gmpy2 import mpfr

from nigwh_sym.numeric.ball import UP, Ball, Imprecise, Number, rounding, unit
from nigwh_sym.numeric.elementary import exp, log, pi, sqrt
from nigwh_sym.numeric.precision import precision, working


def erf(x: Ball) -> Ball:
    return Ball(gmpy2.erf(x.mid), UP.mul(x.rad, 2))


def erfc(x: Ball) -> Ball:
    slope = UP.mul(exp(-x * x).upper(), 2)
    return Ball(gmpy2.erfc(x.mid), UP.mul(x.rad, slope))


def bessel_k(order: int, x: Ball) -> Ball:
    """K_order(x) for x > 0.

    >>> round(float(bessel_k(1, Ball.of(1)).mid), 12)
    0.601907230197
    """
    if x.holds_zero() or x.rad > 1:
        raise Imprecise("the argument of Bessel's K is not settled")
    if x.mid > 0.36 * precision() + 5:
        lower, upper = (exp(-x) * scaled_bessel_k(n, x) for n in (0, 1))
    else:
        # The series cancels e^(2x), so it runs at the midpoint. Around it, |K′| ≤ (1 + 1/x)·K₁.
        with working(precision() + 3 * int(x.mid) + 32):
            lower, upper = _ascending(Ball.of(x.mid))
        drift = exp(Ball.of(0).widened(UP.mul(x.rad, (1 + 1 / x).upper()))) - 1
        lower, upper = (k.widened((drift * upper).upper()) for k in (lower, upper))
    for n in range(1, abs(order) + 1):
        lower, upper = upper, lower + 2 * n * upper / x
    return lower


def _ascending(x: Ball) -> tuple[Ball, Ball]:
    """K₀ = Σ (H_k − γ − log(x/2))·(x/2)^(2k)/k!², and K₁ = −K₀′."""
    weight = -log(x / 2) - Ball(gmpy2.const_euler())
    square, term = x * x / 4, Ball.of(1)
    k0, k1, k = weight, Ball.of(1), 0
    while True:
        k += 1
        term, weight = term * square / k**2, weight + Ball.of(1) / k
        k0, k1 = k0 + term * weight, k1 + term * (1 - 2 * k * weight)
        bound = (term * (abs(weight) + 1) * (2 * k + 1)).upper()
        if k > 2 * x.mid + 1 and bound < unit(precision()):  # from here, bounds at least halve
            return k0.widened(bound), k1.widened(bound) / x


def scaled_bessel_k(order: int, x: Ball) -> Ball:
    """eˣ·K(x) of order 0 or 1, by Hankel's expansion, for a large x.

    The remainder is less than the first omitted term (DLMF 10.40(ii)).
    """
    total, term, k = Ball.of(0), Ball.of(1), 0
    while term.upper() > unit(precision()) and k < 2 * x.mid:
        total, k = total + term, k + 1
        term = term * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k) / x
    return sqrt(pi() / (2 * x)) * total.widened(term.upper())


def private_context(bits: int) -> mpmath.MPContext:
    """An mpmath context that shares no precision with `mpmath.mp`. It takes 2 ms to make."""
    context = mpmath.MPContext()
    context.prec = bits
    return context


def to_mpmath(context: mpmath.MPContext, x: Number) -> Number:
    if isinstance(x, gmpy2.mpc):
        return context.mpc(to_mpmath(context, x.real), to_mpmath(context, x.imag))
    mantissa, exponent = x.as_mantissa_exp()
    return context.ldexp(int(mantissa), int(exponent))


def from_mpmath(x: Number) -> Ball:
    if hasattr(x, "_mpc_"):
        return Ball.complex(from_mpmath(x.real), from_mpmath(x.imag))
    sign, mantissa, exponent, _ = x._mpf_
    if not mantissa and exponent:
        raise Imprecise("a function has no finite value at its argument")
    return Ball(mpfr(-mantissa if sign else mantissa)) * unit(-exponent)


def estimated(name: str, arguments: Sequence[Ball]) -> Ball:
    """mpmath's function `name`. The error is estimated by moving each argument across its ball."""
    context = private_context(precision() + 32)
    function = getattr(context, name)

    def value(moved: int, step: int) -> Ball:
        points = [to_mpmath(context, x.mid) for x in arguments]
        points[moved] += step * to_mpmath(context, arguments[moved].rad)
        try:
            return from_mpmath(context.convert(function(*points)))
        except (ValueError, ZeroDivisionError, mpmath.libmp.NoConvergence) as error:
            raise Imprecise(f"mpmath's {name} failed: {error}") from error

    centre = value(0, 0)
    for i, x in enumerate(arguments):
        if x.rad:
            centre = centre.hull(value(i, 2)).hull(value(i, -2))
    return centre.widened(rounding(centre.size))
