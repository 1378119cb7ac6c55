"""Bessel's K, the error function and the gamma function of real balls, with rigorous bounds."""

import gmpy2

from nigwh_sym.numeric.ball import UP, Ball, Imprecise, Number, unit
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
    if _is_large(x):
        lower, upper = (exp(-x) * _hankel(n, x) for n in (0, 1))
    elif x.holds_zero() or x.rad > 1:
        raise Imprecise("the argument of Bessel's K is not settled")
    else:
        # The series cancels e^(2x), so it runs at the midpoint. Around it, |K′| ≤ (1 + 1/x)·K₁.
        with working(precision() + 3 * int(x.mid) + 32):
            lower, upper = _ascending(Ball.of(x.mid))
        drift = exp(Ball.of(0).widened(UP.mul(x.rad, (1 + 1 / x).upper()))) - 1
        lower, upper = (k.widened((drift * upper).upper()) for k in (lower, upper))
    for n in range(1, abs(order) + 1):
        lower, upper = upper, lower + 2 * n * upper / x
    return lower


def scaled_bessel_k(order: int, x: Ball) -> Ball:
    """eˣ·K_order(x) for x > 0, also where the two factors are out of range."""
    return _hankel(order, x) if order in (0, 1) and _is_large(x) else exp(x) * bessel_k(order, x)


def _is_large(x: Ball) -> bool:
    """Whether the least term of Hankel's expansion, about e^(−2x), is negligible."""
    return bool(x.lower() > 0.36 * precision() + 5)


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


def _hankel(order: int, x: Ball) -> Ball:
    """eˣ·K(x) of order 0 or 1, by Hankel's expansion, for a large x.

    The remainder is less than the first omitted term (DLMF 10.40(ii)).
    """
    total, term, k = Ball.of(0), Ball.of(1), 0
    while term.upper() > unit(precision()) and k < 2 * x.lower():
        total, k = total + term, k + 1
        term = term * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k) / x
    return sqrt(pi() / (2 * x)) * total.widened(term.upper())


def digamma(x: Ball) -> Ball:
    """ψ(x) for a real x. It increases from each pole to the next."""
    least, most = x.ends()
    if least <= 0 and (least.is_integer() or gmpy2.floor(least) != gmpy2.floor(most)):
        raise Imprecise("an argument cannot be told from a pole of the gamma function")
    return Ball(gmpy2.digamma(least)).hull(Ball(gmpy2.digamma(most)))


def log_gamma(x: Ball) -> Ball:
    """log Γ(x) for x > 0."""
    drift = _log_gamma_drift(x)
    return Ball(gmpy2.lngamma(x.mid), drift)


def gamma(x: Ball) -> Ball:
    """Γ(x) for a real x."""
    drift = _log_gamma_drift(x)
    if drift > 1:
        raise Imprecise("the argument of the gamma function is not settled")
    value = Ball(gmpy2.gamma(x.mid))
    return value.widened(UP.mul(value.upper(), UP.expm1(drift)))


def _log_gamma_drift(x: Ball) -> Number:
    """A bound of the change in log |Γ| across the ball."""
    return UP.mul(digamma(x).upper(), x.rad)
