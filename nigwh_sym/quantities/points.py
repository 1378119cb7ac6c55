"""Reading a point at which a function is asked for, with the signs that place it."""

from sympy import Expr, S

from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError, LimitError
from nigwh_sym.quantities.evaluation import sign
from nigwh_sym.reading.scalars import Given, read_point


def read_real(value: Given, name: str) -> tuple[Expr, int | None]:
    """A real point and its sign, which is None if symbols leave it open."""
    x = read_point(value, name)
    if x.free_symbols:
        return x, 1 if x.is_extended_positive else -1 if x.is_extended_negative else None
    try:
        return x, sign(x)
    except LimitError:
        raise
    except InputError as error:
        raise InputError(f"{name} = {brief(x)} must be a real number. {error}") from None


def read_complex(z: Given) -> tuple[Expr, Expr | None, bool]:
    """z, its real part if z is a number, and whether it is known to be a real number."""
    z = read_point(z, "z")
    if z.free_symbols:
        return z, None, False
    if z.has(S.Infinity, S.NegativeInfinity):
        raise InputError(f"z = {brief(z)} is not finite. Give a finite real or complex number.")
    real, imag = z.as_real_imag()
    return (z, real, False) if sign(imag) else (real, real, True)


def read_probability(value: Given) -> Expr:
    """A p from 0 to 1. An end that is written in another way becomes the plain number."""
    p, above_zero = read_real(value, "p")
    if p.free_symbols:
        return p
    below_one = sign(1 - p)
    if -1 in (above_zero, below_one):
        raise InputError(f"p = {brief(p)} is not a probability. Give 0 ≤ p ≤ 1.", argument="p")
    return S.Zero if above_zero == 0 else S.One if below_one == 0 else p


def read_spot(value: Given) -> Expr:
    spot, side = read_real(value, "spot")
    if side == -1:
        raise InputError(f"spot = {brief(spot)} is out of range. Give spot ≥ 0.", argument="spot")
    return S.Zero if side == 0 else spot
