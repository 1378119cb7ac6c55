"""The dilogarithm and the integral K(y) = ∫₀ʸ (t/2)·cot(t/2) dt, with rigorous error bounds.

Both rest on one hypergeometric series, Λ(x) = Σ C(2n, n)·xⁿ/(4ⁿ(2n + 1)²), used for |x| ≤ 1/2:

    K(y) = 2s·Λ(s²),  s = sin(y/2)          Li₂(x) = 2s·Λ(−s²) − log²(1 − x)/4,  s = x/(2√(1 − x))

Unlike the power series of Li₂, it gains two bits a term on the whole unit circle, and unlike the
Bernoulli series it needs no table. mpmath's `polylog` gives no bound, and is slow there.
"""

import math

import gmpy2
from gmpy2 import mpc, mpfr, mpz

from nigwh_sym.numeric.ball import ON_A_CUT, UP, Ball, Imprecise, unit
from nigwh_sym.numeric.elementary import exp, log, pi, sin_cos, sqrt, times_i
from nigwh_sym.numeric.precision import per_precision, precision


def _series(x: Ball) -> Ball:
    """Λ(x), by rectangular splitting in fixed point: 2√N long products for N terms."""
    if x.upper() > 0.5:
        raise Imprecise("the argument of the dilogarithm is not settled")
    bits = precision()
    terms = math.ceil(bits / -float(UP.log2(x.size))) + 1 if x.size else 1
    block = math.isqrt(terms)
    # Every step contracts, so the truncations add up to less than 8·terms·block units.
    point = bits + (8 * terms * (block + 3)).bit_length()
    real, imag = (mpz(gmpy2.mul_2exp(part, point)) for part in (x.mid.real, x.mid.imag))

    powers = [(mpz(1) << point, mpz(0))]
    for _ in range(block):
        a, b = powers[-1]
        powers.append(((a * real - b * imag) >> point, (a * imag + b * real) >> point))
    real, imag = powers[block]

    a = b = mpz(0)
    for start in range(terms - terms % block, -1, -block):
        a, b = (a * real - b * imag) >> point, (a * imag + b * real) >> point
        for i in range(block - 1, -1, -1):
            odd = 2 * (start + i) + 1
            above, below = odd**3, (odd + 1) * (odd + 2) ** 2
            c, d = powers[i]
            a, b = a * above // below + c, b * above // below + d

    scale = unit(point)
    mid = mpfr(a) * scale if x.is_real else mpc(mpfr(a) * scale, mpfr(b) * scale)
    # |Λ′| < 1 carries the radius over. The rest is the tail, the truncations and the rounding.
    return Ball(mid, UP.add(x.rad, unit(bits - 4)))


@per_precision(16)
def _at_one() -> Ball:
    """Li₂(1)."""
    return pi() ** 2 / 6


def _inner(x: Ball, log_rest: Ball) -> Ball:
    """Li₂(x) for |x| ≤ 1 and Re x ≤ 1/2, given log(1 − x)."""
    twice_s = x / sqrt(1 - x)
    return twice_s * _series(twice_s * twice_s / -4) - log_rest * log_rest / 4


def _dilog(x: Ball, log_rest: Ball) -> Ball:
    if x.size <= 1 and x.mid.real <= 0.5:
        return _inner(x, log_rest)
    rest = 1 - x
    if rest.size <= 1:
        log_x = log(x)
        return _at_one() - log_x * log_rest - _inner(rest, log_x)
    inverse = 1 / x
    return -_at_one() - log(-x) ** 2 / 2 - _inner(inverse, log(1 - inverse))


def dilog(x: Ball) -> Ball:
    """Li₂(x). On the cut x > 1 it is the limit from below.

    >>> round(float(dilog(Ball.of(-1)).mid), 12)  # −π²/12
    -0.822467033424
    """
    rest = 1 - x
    if rest.holds_zero() and rest.upper() < 0.1:
        # Near 1, |Li₂(x) − π²/6| ≤ 4·|1 − x|^(1/2) on either side of the cut.
        value = _at_one()
        return (value + mpc(0)).widened(UP.mul(UP.sqrt(rest.upper()), 4)) if rest.rad else value
    return _dilog(x, log(rest))


def cotangent_integral(y: Ball) -> Ball:
    """K(y), on the plane cut along |y| ≥ 2π. On the cut it is the limit from above for y > 0.

    For Im y ≥ 0, K(y) = y·log(1 − e^(iy)) − i·(Li₂(e^(iy)) − π²/6) − i·y²/4, and K is odd.
    """
    if y.size < 1:
        s = sin_cos(y / 2)[0]
        return 2 * s * _series(s * s)
    if (y.mid if y.is_real else y.mid.imag) < 0:
        return -cotangent_integral(-y)
    on_cut = y.imag.holds_zero() and (2 * pi() - abs(y.real)).sign() < 0
    if on_cut and not y.is_real:
        raise Imprecise(ON_A_CUT)
    turn = exp(times_i(y))
    log_rest = log(1 - turn)
    value = y * log_rest - times_i(_dilog(turn, log_rest) - _at_one() + y * y / 4)
    return value.real if y.is_real and not on_cut else value
