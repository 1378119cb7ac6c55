"""Elementary functions of balls, on the principal branches that SymPy and mpmath use.

A real ball on a branch cut takes the conventional side. A complex ball that touches a cut raises
`Imprecise`.
"""

import gmpy2
from gmpy2 import mpc

from nigwh_sym.errors import LimitError
from nigwh_sym.numeric.ball import DOWN, ON_A_CUT, TINY, UP, Ball, Imaginary, Imprecise, times_i

_UNDERFLOW = -(2**29)
_MAX_ANGLE_BITS = 2**21  # it takes as many bits of π to reduce the angle


def pi() -> Ball:
    return Ball(gmpy2.const_pi())


def _off_the_cut(z: Ball) -> None:
    """Insist that a complex ball avoids (−∞, 0]."""
    if z.holds_zero() or (z.mid.real <= 0 and DOWN.abs(z.mid.imag) <= z.rad):
        raise Imprecise(ON_A_CUT)


def sqrt(x: Ball) -> Ball:
    if x.holds_zero():
        return Ball(mpc(0), UP.sqrt(x.upper())) if x.rad else Ball.of(0)
    if x.is_real and x.mid < 0:
        return times_i(sqrt(-x))
    if not x.is_real:
        if not x.rad and not x.mid.imag:
            return sqrt(x.real)
        x = x.balanced()
        _off_the_cut(x)
    return Ball(gmpy2.sqrt(x.mid), UP.div(x.rad, DOWN.sqrt(x.lower())))


def real_sqrt(x: Ball) -> Ball:
    """The square root of a real number that is known not to be negative."""
    return sqrt(x).real


def exp(x: Ball) -> Ball:
    if UP.add(x.mid.real, x.rad) < _UNDERFLOW:
        bound = UP.add(UP.exp(UP.add(x.mid.real, x.rad)), TINY)
        return Ball(x.mid * 0, bound)
    if x.rad > 1:
        raise Imprecise("an exponent is not settled")
    if not x.is_real:
        modulus, (sine, cosine) = exp(x.real), sin_cos(x.imag)
        return modulus * Ball.complex(cosine, sine)
    value = Ball(gmpy2.exp(x.mid))
    return value.widened(UP.mul(value.upper(), UP.expm1(x.rad)))


def log(x: Ball) -> Ball:
    if x.holds_zero():
        if x.is_lost():
            raise gmpy2.OverflowResultError
        raise Imprecise("the argument of a logarithm cannot be told from zero")
    if not x.is_real:
        return Ball.complex(log(abs(x)), atan2(x.imag, x.real))
    if x.mid < 0:
        return Ball.complex(log(-x), pi())
    return Ball(gmpy2.log(x.mid), UP.div(x.rad, x.lower()))


def sin_cos(x: Ball) -> tuple[Ball, Ball]:
    if x.is_real:
        if x.rad > 1:
            raise Imprecise("an angle is not settled")
        if gmpy2.get_exp(x.size) > _MAX_ANGLE_BITS:
            raise LimitError("An angle is past the limit of 10^600000.")
        return Ball(gmpy2.sin(x.mid), x.rad), Ball(gmpy2.cos(x.mid), x.rad)
    if isinstance(x, Imaginary):
        sine, cosine = sinh_cosh(x.imag)
        return times_i(sine), cosine
    turn = exp(times_i(x))
    back = 1 / turn
    return times_i(back - turn) / 2, (turn + back) / 2


def sinh_cosh(x: Ball) -> tuple[Ball, Ball]:
    if not x.is_real:
        sine, cosine = sin_cos(times_i(x))
        return -times_i(sine), cosine
    if x.rad > 1:
        raise Imprecise("an exponent is not settled")
    sine, cosine = Ball(gmpy2.sinh(x.mid)), Ball(gmpy2.cosh(x.mid))
    drift = UP.mul(cosine.upper(), UP.expm1(x.rad))
    return sine.widened(drift), cosine.widened(drift)


def tanh(x: Ball) -> Ball:
    if x.real.size < 1:
        sine, cosine = sinh_cosh(x)
        return sine / cosine
    if x.mid.real < 0:
        return -tanh(-x)
    decay = exp(-2 * x)
    return (1 - decay) / (1 + decay)


def tan(x: Ball) -> Ball:
    return -times_i(tanh(times_i(x)))


def sech(x: Ball) -> Ball:
    if x.real.size < 1:
        return 1 / sinh_cosh(x)[1]
    decay = exp(x if x.mid.real < 0 else -x)
    return 2 * decay / (1 + decay * decay)


def atan2(y: Ball, x: Ball) -> Ball:
    """The angle of the point (x, y), in (−π, π]."""
    if y.is_zero() and not x.holds_zero():
        return pi() if x.mid < 0 else Ball.of(0)
    if y.holds_zero() and (x.mid <= 0 or x.holds_zero()):
        raise Imprecise(ON_A_CUT)
    distance = max(x.lower(), y.lower())
    return Ball(gmpy2.atan2(y.mid, x.mid), UP.div(UP.add(x.rad, y.rad), distance))


def atan(x: Ball) -> Ball:
    if x.is_real:
        return Ball(gmpy2.atan(x.mid), UP.div(x.rad, max(x.lower(), 1)))
    return -times_i(atanh(times_i(x)))


def atanh(x: Ball) -> Ball:
    if isinstance(x, Imaginary):
        return times_i(atan(x.imag))
    return (log(1 + x) - log(1 - x)) / 2


def acos(x: Ball) -> Ball:
    if x.is_real:
        height = (1 - x) * (1 + x)
        if height.mid > 0 and not height.holds_zero():
            return atan2(sqrt(height), x)
        if x.mid < 0:
            return pi() - acos(-x)
    # With half angles, e^(iw/2) and e^(−iw/2) lie in the right half-plane, off the cut of the
    # logarithm. The larger of the two is free of cancellation.
    cosine, sine = sqrt((1 + x) / 2), times_i(sqrt((1 - x) / 2))
    ahead, behind = cosine + sine, cosine - sine
    return 2 * times_i(-log(ahead) if ahead.size > behind.size else log(behind))


def asin(x: Ball) -> Ball:
    return times_i(asinh(x.imag)) if isinstance(x, Imaginary) else pi() / 2 - acos(x)


def asinh(x: Ball) -> Ball:
    if x.is_real:
        return Ball(gmpy2.asinh(x.mid), UP.div(x.rad, max(x.lower(), 1)))
    if isinstance(x, Imaginary) and x.upper() < 1:
        return times_i(asin(x.imag))
    return -times_i(asin(times_i(x)))


def acosh(x: Ball) -> Ball:
    if x.is_real and (1 - abs(x)).mid > 0 and not (1 - abs(x)).holds_zero():
        return times_i(acos(x))
    return 2 * log(sqrt((x + 1) / 2) + sqrt((x - 1) / 2))


def floor(x: Ball) -> Ball:
    """The floor of a real ball."""
    x = x.rounded()
    whole = Ball.of(gmpy2.floor(x.mid))
    if x.rad and ((x - whole).sign() <= 0 or (whole + 1 - x).sign() <= 0):
        raise Imprecise("a number cannot be told from an integer")
    return whole


def power(base: Ball, exponent: Ball) -> Ball:
    if base.is_zero() and exponent.is_real and exponent.sign() > 0:
        return base
    return exp(exponent * log(base))
