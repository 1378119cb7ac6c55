"""mpmath's special functions of balls. mpmath gives no bound, so their error is estimated."""

from collections.abc import Callable, Sequence
from functools import partial

import gmpy2
import mpmath
from gmpy2 import mpfr

from nigwh_sym._limits import MAX_ARGUMENT_EXPONENT, MAX_FUNCTION_ORDER
from nigwh_sym.errors import LimitError, NIGError, PrecisionError
from nigwh_sym.numeric.ball import TINY, UP, Ball, Imprecise, Number, rounding, unit
from nigwh_sym.numeric.precision import precision

# mpmath sums these to an absolute tolerance, however small their value is.
_ABSOLUTE = frozenset(["zeta", "polylog", "polygamma", "digamma"])
_NARROW = 2.0**-16


def private_context(bits: int) -> mpmath.MPContext:
    """An mpmath context that shares no precision with `mpmath.mp`. It takes 2 ms to make."""
    context = mpmath.MPContext()
    context.prec = bits
    return context


def to_mpmath(context: mpmath.MPContext, x: Number) -> Number:
    """The very same number, whatever the precision of the context."""
    if isinstance(x, gmpy2.mpc):
        return context.make_mpc(tuple(to_mpmath(context, y)._mpf_ for y in (x.real, x.imag)))
    mantissa, exponent = x.as_mantissa_exp()
    return context.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), int(exponent)))


def from_mpmath(x: Number) -> Ball:
    """A ball around one of mpmath's numbers, whose exponents have no limit."""
    if hasattr(x, "_mpc_"):
        return Ball.complex(from_mpmath(x.real), from_mpmath(x.imag))
    sign, mantissa, exponent, bits = x._mpf_
    if not mantissa and exponent:
        raise Imprecise("a function has no finite value at its argument")
    if exponent + bits > gmpy2.get_context().emax:
        raise gmpy2.OverflowResultError
    if exponent + bits < gmpy2.get_exp(TINY):
        return Ball.of(0).widened(TINY)
    fraction = Ball(mpfr(-mantissa if sign else mantissa)) * unit(bits)
    return fraction * unit(-exponent - bits)


def _zeta(context: mpmath.MPContext, s: Number, a: Number = 1) -> Number:
    """ζ(s, a). Left of the imaginary axis, mpmath can stop its sum before the largest terms."""
    shift = max(0, int(context.ceil(-a.real)))
    if shift > MAX_FUNCTION_ORDER:
        raise LimitError(f"In zeta(s, a), the limit is a ≥ −{MAX_FUNCTION_ORDER:,}.")
    points = [context.fadd(a, k, exact=True) for k in range(shift + 1)]
    return context.fsum(x**-s for x in points[:-1]) + context.zeta(s, points[-1])


_ADAPTED: dict[str, Callable[..., Number]] = {
    "zeta": _zeta,
    "uppergamma": lambda context, s, x: context.gammainc(s, x),
    "lowergamma": lambda context, s, x: context.gammainc(s, 0, x),
}


def estimated(name: str, arguments: Sequence[Ball], *, is_real: bool) -> Ball:
    """mpmath's function `name`, of which the caller knows whether it is real there.

    The error is estimated from a second precision, and by moving each argument across its ball.
    Where the values do not lie on a line, there may be a pole or a cut between them.
    """
    if any(x.rad > _NARROW for x in arguments):
        raise Imprecise(f"an argument of {name} is not settled")
    # mpmath sums its series in integers that are as long as an exponent is large.
    if any(x.size and abs(gmpy2.log10(x.size)) > MAX_ARGUMENT_EXPONENT for x in arguments):
        raise LimitError(f"An argument of {name} is past the limit of 10^±{MAX_ARGUMENT_EXPONENT}.")
    context = private_context(precision() + 16)
    function = partial(_ADAPTED[name], context) if name in _ADAPTED else getattr(context, name)
    middle = [to_mpmath(context, x.mid) for x in arguments]

    def value(moved: int = 0, step: Number = 0) -> Ball:
        points = [*middle]
        points[moved] = context.fadd(points[moved], step, exact=True)
        try:
            return from_mpmath(context.convert(function(*points)))
        except NIGError:
            raise
        except (mpmath.libmp.NoConvergence, RuntimeError, OverflowError) as error:
            raise PrecisionError(
                f"mpmath's {name} does not converge at these arguments."
            ) from error
        except (ValueError, ZeroDivisionError) as error:
            raise Imprecise(f"mpmath's {name} failed: {error}") from error

    rough = value()
    context.prec += precision() // 2 + 32
    centre = value()
    noise = UP.add((centre - rough).upper(), rounding(centre.size))
    if name in _ABSOLUTE:
        noise = UP.add(noise, unit(precision()))
    error = noise
    for i, x in enumerate(arguments):
        reach = 2 * to_mpmath(context, max(x.rad, rounding(x.size) / 2)) if x.rad else 0
        for step in [] if not reach else [reach] if x.is_real else [reach, reach * 1j]:
            ahead, behind = value(i, step) - centre, value(i, -step) - centre
            change = max(ahead.upper(), behind.upper())
            if (ahead + behind).size > UP.fma(change, _NARROW**0.5, UP.mul(noise, 16)):
                raise Imprecise(f"an argument of {name} cannot be told from a pole or a cut")
            error = UP.add(error, change)
    return (centre.real if is_real else centre.as_disc()).widened(error)
