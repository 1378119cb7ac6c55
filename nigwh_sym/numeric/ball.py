"""Midpoint-radius arithmetic on gmpy2 numbers.

A ball is a real interval or a complex disc that is certain to hold a value. Midpoints are
rounded to the working precision, correctly, by MPFR and MPC. Radii are rounded up.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import gmpy2
from gmpy2 import mpc, mpfr

Number = Any  # an int, or a number of gmpy2 or mpmath, which ship no usable types

UP = gmpy2.context(precision=30, round=gmpy2.RoundUp)
DOWN = gmpy2.context(precision=30, round=gmpy2.RoundDown)
_ZERO = UP.add(mpfr(0), 0)
# Added to every inexact result, so that an underflow cannot pass for an exact zero.
TINY = UP.exp2(-(2**30) + 8)
# A unit in the last of 30 places is at most 2⁻²⁹ of a number. These allow for one, and for five.
_ABOVE, _BELOW = UP.add(1, UP.exp2(-28)), DOWN.sub(1, DOWN.exp2(-26))
_EXACT = (0, (0, 0))
_INFINITY = gmpy2.inf()
_INFINITELY_MANY = 2**40
ON_A_CUT = "an argument cannot be told from a branch cut"
_UNBOUNDED = "an error has no finite bound"


class Imprecise(ArithmeticError):
    """A ball touches a singularity or a branch cut. More working precision may cure it."""


class _ExactlyZero(Imprecise, ZeroDivisionError):
    """A divisor is zero at every precision."""


class Ball:
    """The numbers within `rad` of `mid`. They are all real if `mid` is.

    >>> third = Ball.of(1) / 3
    >>> (3 * third - 1).holds_zero(), third.holds_zero()
    (True, False)
    """

    __slots__ = ("mid", "rad", "size")

    def __init__(self, mid: Number, rad: Number = _ZERO) -> None:
        """Wrap the fresh result `mid` of one gmpy2 operation, and add its rounding error."""
        self.mid = mid
        # An upper bound of |mid|. For a complex number, `abs` does not round as it is told.
        self.size = size = UP.abs(mid) if type(mid) is mpfr else UP.mul(UP.abs(mid), _ABOVE)
        if mid.rc not in _EXACT:
            rad = UP.fma(size, unit(gmpy2.get_context().precision - 1), UP.add(rad, TINY))
        if not rad < _INFINITY:
            raise Imprecise(_UNBOUNDED)
        self.rad = rad

    @staticmethod
    def of(value: Ball | Number) -> Ball:
        """A ball around an exact number."""
        if isinstance(value, Ball):
            return value
        return Ball(+value if isinstance(value, mpc | mpfr) else mpfr(value))

    @staticmethod
    def complex(real: Ball, imag: Ball) -> Ball:
        """The disc around real + i·imag."""
        real, imag = real.rounded(), imag.rounded()
        return Ball(mpc(real.mid, imag.mid), UP.add(real.rad, imag.rad))

    def __repr__(self) -> str:
        return f"Ball({self.mid} ± {self.rad})"

    @property
    def is_real(self) -> bool:
        return type(self.mid) is mpfr

    @property
    def real(self) -> Ball:
        return self if self.is_real else Ball(+self.mid.real, self.rad)

    @property
    def imag(self) -> Ball:
        return Ball.of(0) if self.is_real else Ball(+self.mid.imag, self.rad)

    def conjugate(self) -> Ball:
        return self if self.is_real else Ball.complex(self.real, -self.imag)

    def upper(self) -> Number:
        """An upper bound of the modulus."""
        return UP.add(self.size, self.rad)

    def lower(self) -> Number:
        """A lower bound of the modulus. It is not positive if the ball may hold zero."""
        mid = self.mid
        least = DOWN.abs(mid) if type(mid) is mpfr else DOWN.mul(self.size, _BELOW)
        return DOWN.sub(least, self.rad)

    def ends(self) -> tuple[Number, Number]:
        """A lower and an upper bound of a real ball, with as many bits as its midpoint."""
        down, up = (
            gmpy2.context(precision=self.mid.precision, round=way)
            for way in (gmpy2.RoundDown, gmpy2.RoundUp)
        )
        return down.sub(self.mid, self.rad), up.add(self.mid, self.rad)

    def holds_zero(self) -> bool:
        return bool(self.lower() <= 0)

    def is_lost(self) -> bool:
        """Whether the number has underflowed, so that no precision tells it from zero."""
        return bool(self.rad) and self.upper() < unit(2**28) and self.holds_zero()

    def is_zero(self) -> bool:
        return not self.size and not self.rad

    def sign(self) -> int:
        """The sign of a real ball."""
        if self.holds_zero() and self.rad:
            raise Imprecise("a sign is not settled")
        return int(gmpy2.sign(self.mid))

    def accuracy(self) -> int:
        """How many leading bits are certain, relative to the modulus."""
        if not self.rad:
            return _INFINITELY_MANY
        if not self.size:
            return 0
        return max(0, int(gmpy2.get_exp(self.size) - gmpy2.get_exp(self.rad)) - 1)

    def widened(self, error: Number) -> Ball:
        wider = object.__new__(Ball)
        wider.mid, wider.size, wider.rad = self.mid, self.size, UP.add(self.rad, error)
        if not wider.rad < _INFINITY:
            raise Imprecise(_UNBOUNDED)
        return wider

    def rounded(self) -> Ball:
        """A real ball at the working precision. `mpc` and `floor` would round it in silence."""
        is_short = self.mid.precision <= gmpy2.get_context().precision
        return self if is_short else Ball(+self.mid, self.rad)

    def balanced(self) -> Ball:
        """The ball with a negligible part moved into the radius.

        To divide or take a root, MPC uses as many bits as lie between the parts' exponents.
        """
        real, imag = self.mid.real, self.mid.imag
        gap = gmpy2.get_exp(real) - gmpy2.get_exp(imag) if real and imag else 0
        if abs(gap) < 4 * gmpy2.get_context().precision + 4096:
            return self
        parts, rest = ((real, 0), imag) if gap > 0 else ((0, imag), real)
        return Ball.complex(*map(Ball.of, parts)).widened(UP.add(self.rad, UP.abs(rest)))

    def hull(self, other: Ball) -> Ball:
        """A ball that holds both."""
        is_wider = self.is_real and not other.is_real
        return (self.as_disc() if is_wider else self).widened((self - other).upper())

    def as_disc(self) -> Ball:
        """The same ball, without the claim that its numbers lie on an axis."""
        return Ball.complex(self, Ball.of(0)) if self.is_real else self.widened(0)

    def __neg__(self) -> Ball:
        return Ball(-self.mid, self.rad)

    def __abs__(self) -> Ball:
        mid = self.mid
        if self.is_real:
            return -self if mid < 0 else self
        return Ball(gmpy2.hypot(mid.real, mid.imag), self.rad)

    def __add__(self, other: Ball | Number) -> Ball:
        if type(other) is int:
            return Ball(self.mid + _exactly(other), self.rad)
        other = Ball.of(other)
        return Ball(self.mid + other.mid, UP.add(self.rad, other.rad))

    def __sub__(self, other: Ball | Number) -> Ball:
        if type(other) is int:
            return Ball(self.mid - _exactly(other), self.rad)
        other = Ball.of(other)
        return Ball(self.mid - other.mid, UP.add(self.rad, other.rad))

    def __rsub__(self, other: Number) -> Ball:
        return Ball.of(other) - self

    def __mul__(self, other: Ball | Number) -> Ball:
        if type(other) is int:
            factor = _exactly(other)
            return Ball(self.mid * factor, UP.mul(self.rad, UP.abs(factor)))
        other = Ball.of(other)
        # Not `fmma`, which returns a wrong number when it overflows.
        spread = UP.fma(self.size, other.rad, UP.mul(self.rad, UP.add(other.size, other.rad)))
        return Ball(self.mid * other.mid, spread)

    def __truediv__(self, other: Ball | Number) -> Ball:
        if type(other) is int and other:
            divisor = _exactly(other)
            return Ball(self.mid / divisor, UP.div(self.rad, DOWN.abs(divisor)))
        other = Ball.of(other)
        if not other.is_real:
            self, other = self.balanced(), other.balanced()
        least = other.lower()
        if least <= 0:
            if other.is_lost():
                raise gmpy2.OverflowResultError
            kind = _ExactlyZero if other.is_zero() else Imprecise
            raise kind("a denominator cannot be told from zero")
        spread = UP.div(UP.fma(UP.div(self.size, least), other.rad, self.rad), least)
        return Ball(self.mid / other.mid, spread)

    def __rtruediv__(self, other: Number) -> Ball:
        return Ball.of(other) / self

    def __pow__(self, exponent: int) -> Ball:
        if exponent < 0:
            return 1 / self**-exponent
        if exponent.bit_length() > 16 + self.accuracy() and self.upper() > 1:
            raise Imprecise("the base of a high power is not settled")
        result = self if exponent else Ball.of(1)
        for bit in bin(exponent)[3:]:
            result = result * result * self if bit == "1" else result * result
        return result

    __radd__ = __add__
    __rmul__ = __mul__


class Imaginary(Ball):
    """i times a real ball. Arithmetic keeps its real part exactly zero for as long as it is.

    >>> i = Imaginary(Ball.of(1))
    >>> (1 / (3 * i)).real.is_zero(), (i * i / 3).is_real
    (True, True)
    """

    __slots__ = ("_height",)

    def __init__(self, height: Ball) -> None:
        height = height.rounded()
        super().__init__(mpc(0, height.mid), height.rad)
        self._height = height

    @property
    def real(self) -> Ball:
        return Ball.of(0)

    @property
    def imag(self) -> Ball:
        return self._height

    def conjugate(self) -> Ball:
        return -self

    def __neg__(self) -> Ball:
        return Imaginary(-self._height)

    def __add__(self, other: Ball | Number) -> Ball:
        other = Ball.of(other)
        if other.real.is_zero():
            return Imaginary(self._height + other.imag)
        return super().__add__(other)

    def __sub__(self, other: Ball | Number) -> Ball:
        return self + -Ball.of(other)

    def __rsub__(self, other: Ball | Number) -> Ball:
        return -self + other

    def __mul__(self, other: Ball | Number) -> Ball:
        return times_i(self._height * other)

    def __truediv__(self, other: Ball | Number) -> Ball:
        return times_i(self._height / other)

    def __rtruediv__(self, other: Ball | Number) -> Ball:
        return times_i(-Ball.of(other) / self._height)

    __radd__ = __add__
    __rmul__ = __mul__


def times_i(x: Ball) -> Ball:
    if x.is_real:
        return x if x.is_zero() else Imaginary(x)
    return -x.imag if isinstance(x, Imaginary) else Ball(x.mid * mpc(0, 1), x.rad)


_UNITS: dict[int, Number] = {}


def unit(bits: int) -> Number:
    """2^(−bits)."""
    try:
        return _UNITS[bits]
    except KeyError:
        if len(_UNITS) > 1000:
            _UNITS.clear()
        value = _UNITS[bits] = UP.exp2(-bits)
        return value


def rounding(size: Number) -> Number:
    """A bound of one rounding error in a number of this size."""
    return UP.mul(size, unit(gmpy2.get_context().precision - 1))


@lru_cache(64)
def _exactly(integer: int) -> Number:
    """An integer as an mpfr. gmpy2 may round a plain int before it meets a complex number."""
    return mpfr(integer, 64 + integer.bit_length())
