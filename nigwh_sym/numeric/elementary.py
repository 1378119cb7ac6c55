"""Elementary functions of balls, on the principal branches that SymPy and mpmath use.

A real ball on a branch cut takes the conventional side. A complex ball that touches a cut raises
`Imprecise`.
"""

import gmpy2
from gmpy2 import mpc

from nigwh_sym.numeric.ball import DOWN, TINY, UP, Ball, Imprecise

_UNDERFLOW = -(2**29)


def pi() -> Ball:
    return Ball(gmpy2.const_pi())


def times_i(x: Ball) -> Ball:
    return Ball(x.mid * mpc(0, 1), x.rad)


def _off_the_cut(z: Ball) -> None:
    """Insist that a complex ball avoids (−∞, 0]."""
    if z.holds_zero() or (z.mid.real <= 0 and DOWN.abs(z.mid.imag) <= z.rad):
        raise Imprecise("an argument cannot be told from a branch cut")


def sqrt(x: Ball) -> Ball:
    if x.holds_zero():
        return Ball(mpc(0), UP.sqrt(x.upper())) if x.rad else Ball.of(0)
    if x.is_real and x.mid < 0:
        return times_i(sqrt(-x))
    if not x.is_real:
        if not x.rad and not x.mid.imag:
            return sqrt(x.real)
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
        return Ball(gmpy2.sin(x.mid), x.rad), Ball(gmpy2.cos(x.mid), x.rad)
    turn = exp(times_i(x))
    back = 1 / turn
    return times_i(back - turn) / 2, (turn + back) / 2


def atan2(y: Ball, x: Ball) -> Ball:
    """The angle of the point (x, y), in (−π, π]."""
    if y.is_zero() and not x.holds_zero():
        return pi() if x.mid < 0 else Ball.of(0)
    if y.holds_zero() and (x.mid <= 0 or x.holds_zero()):
        raise Imprecise("an argument cannot be told from a branch cut")
    distance = max(x.lower(), y.lower())
    return Ball(gmpy2.atan2(y.mid, x.mid), UP.div(UP.add(x.rad, y.rad), distance))


def atan(x: Ball) -> Ball:
    if x.is_real:
        return Ball(gmpy2.atan(x.mid), UP.div(x.rad, max(x.lower(), 1)))
    return times_i(log(1 - times_i(x)) - log(1 + times_i(x))) / 2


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


def acosh(x: Ball) -> Ball:
    return 2 * log(sqrt((x + 1) / 2) + sqrt((x - 1) / 2))


def power(base: Ball, exponent: Ball) -> Ball:
    if base.is_zero() and exponent.is_real and exponent.sign() > 0:
        return base
    return exp(exponent * log(base))
