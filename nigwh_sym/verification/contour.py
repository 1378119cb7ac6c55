"""Moments and factors from a contour integral of log(q − ψ), which uses nothing from the paper.

    log φ⁺(z) = −(1/2πi)·∫ log(q − ψ(w))·z/(w(w − z)) dw
    m_k       = −(k/2πi)·∫ log(q − ψ(w))·w^(−k−1) dw

The line Re w = γ passes between 0 (and z) and the first singularity R on the right. This module
finds R by bisection and computes in mpmath, so it shares neither formulas nor arithmetic with the
closed forms. Its error is an estimate: two steps and two precisions must agree.
"""

from collections.abc import Callable

from mpmath.libmp import dps_to_prec
from sympy import Expr, Float, I, S

from nigwh_sym._limits import MAX_INTEGRAL_DIGITS, MAX_ORDER
from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError, PrecisionError
from nigwh_sym.numeric.ball import Number
from nigwh_sym.numeric.estimates import private_context
from nigwh_sym.quantities.evaluation import rounded
from nigwh_sym.quantities.points import read_complex
from nigwh_sym.reading.scalars import Given, read_count
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.wiener_hopf import read_law

_MAX_NODES = 100_000
_ATTEMPTS = 6


class _Line:
    """q − ψ of the process whose supremum the law is, at one precision."""

    def __init__(self, law: Extremum, bits: int) -> None:
        self.mp, self._bits = private_context(bits), bits
        X = law.process if law.side > 0 else law.process.mirror
        self.theta, self.sigma, self.kappa, self.mu, self.q, self.drift = map(
            self.number, (*X.parameters, law.q, X.theta + X.mu)
        )

    def number(self, x: Expr) -> Number:
        real, imag = (
            self.mp.mpf(Float(y)._mpf_ if y else 0)
            for y in rounded(x, self._bits, 0).as_real_imag()
        )
        return self.mp.mpc(real, imag) if imag else real

    def psi(self, w: Number) -> Number:
        """ψ(w), in a form that cancels neither for a small w nor for a small θ + μ."""
        spread = self.sigma**2 * w * w
        brownian = 2 * self.theta * w + spread
        root = 1 + self.mp.sqrt(1 - self.kappa * brownian)
        if abs(self.kappa * brownian) > 1:
            return self.mu * w + brownian / root
        return self.drift * w + (spread + self.kappa * (brownian / root) ** 2) / 2

    def gap(self, w: Number) -> Number:
        return self.q - self.psi(w)

    def logarithm(self, w: Number) -> Number:
        """log(q − ψ(w)), less log q. A constant integrates to 0, and would drown a small ψ."""
        return self.mp.log1p(-self.psi(w) / self.q) if self.q else self.mp.log(-self.psi(w))

    def radius(self) -> Number:
        """The end of the interval (0, R) on which q − ψ is real and positive, from below."""
        root = self.mp.sqrt(self.theta**2 + self.sigma**2 / self.kappa)
        beyond = (
            (root - self.theta) / self.sigma**2
            if self.theta < 0
            else 1 / (self.kappa * (root + self.theta))
        )
        within = beyond / 2
        for _ in range(8 * self._bits):
            if self.gap(within) > 0:
                break
            within, beyond = within / 2, within
        else:
            raise ZeroDivisionError
        for _ in range(self._bits // 2):
            middle = (within + beyond) / 2
            within, beyond = (middle, beyond) if self.gap(middle) > 0 else (within, middle)
        return within

    def integral(
        self, weight: Callable[[Number], Number], gamma: Number, width: Number, bits: int
    ) -> Number:
        """−(1/2πi)·∫ log(q − ψ(w))·weight(w) dw, by trapezoids in w = γ + i·width·sinh t."""
        mp = self.mp

        def pair(t: Number) -> Number:
            w = mp.mpc(gamma, width * mp.sinh(t))
            value = self.logarithm(w)
            return (value * weight(w) + mp.conj(value) * weight(mp.conj(w))) * mp.cosh(t)

        step, terms = mp.mpf(1) / 2, [pair(mp.zero) / 2]
        largest = abs(terms[0])
        while len(terms) < 8 or abs(terms[-1]) + abs(terms[-2]) > mp.eps * largest:
            terms.append(pair(step * len(terms)))
            largest = max(largest, abs(terms[-1]))
        total, count, size = mp.fsum(terms) * step, len(terms), mp.fsum(terms, absolute=True)
        while count < _MAX_NODES:
            before = total
            total = (total + step * mp.fsum(pair(step * (j + 0.5)) for j in range(count))) / 2
            step, count = step / 2, 2 * count
            if abs(total - before) <= max(mp.ldexp(abs(total), -bits), 64 * mp.eps * size):
                return -total * width / (2 * mp.pi)
        raise PrecisionError(f"The contour integral has not converged with {_MAX_NODES} nodes.")


def _settled(law: Extremum, compute: Callable[[_Line, int], Number], digits: int) -> Expr:
    """The value once two precisions agree on every digit of its real and its imaginary part."""
    bits = dps_to_prec(read_count(digits, "digits", least=1, most=MAX_INTEGRAL_DIGITS))
    before = None
    for attempt in range(_ATTEMPTS):
        line = _Line(law, bits + 32 * 3**attempt // 2 + 16)
        try:
            value = compute(line, bits + 8 * 3**attempt)
        except ZeroDivisionError:
            continue
        parts = line.mp.re(value), line.mp.im(value)
        if before and all(
            abs(x - y) <= line.mp.ldexp(abs(x), -bits) for x, y in zip(parts, before, strict=True)
        ):
            real, imag = (Float(x._mpf_, precision=bits) if x else S.Zero for x in parts)
            return real + I * imag
        before = parts
    raise PrecisionError(f"The contour integral does not settle to {digits} digits.")


def contour_moment(law: Extremum, k: int, digits: int = 15) -> Expr:
    """m_k of the law's Thorin measure, for k ≥ 1, as a SymPy Float.

    >>> from nigwh_sym import NIG, WienerHopf
    >>> wh = WienerHopf(NIG(theta=-1, sigma=1, kappa="187/64", mu=-4), q=1)
    >>> contour_moment(wh.supremum, 1, 20)
    0.014099676339247546053
    """
    k = read_count(k, "k", least=1, most=MAX_ORDER)

    def compute(line: _Line, bits: int) -> Number:
        width = line.radius() / (k + 1)
        return line.integral(lambda w: k / w ** (k + 1), k * width, width, bits).real

    return _settled(read_law(law), compute, digits)


def contour_cgf(law: Extremum, z: Given, digits: int = 15) -> Expr:
    """The law's cgf at a number z, whose real part must be less than the law's radius."""
    law, (z, _, is_real) = read_law(law), read_complex(z)

    def compute(line: _Line, bits: int) -> Number:
        point, radius = line.number(z), line.radius()
        width = (radius - max(point.real, 0)) / 2
        if width <= 0:
            raise InputError(
                f"z = {brief(z)} is out of range for the contour integral. Its real part must be "
                f"less than {line.mp.nstr(radius, 10)}."
            )
        value = line.integral(lambda w: point / (w * (w - point)), radius - width, width, bits)
        return value.real if is_real else value

    return S.Zero if z == 0 else _settled(law, compute, digits)
