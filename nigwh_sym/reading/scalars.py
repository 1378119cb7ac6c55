"""Arguments as people bring them, made exact. A float means the decimal that it prints as."""

import math
import numbers
import operator
from bisect import bisect_left
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, SupportsFloat, TypeVar, cast

from gmpy2 import mpfr, mpq, mpz
from mpmath import libmp, mpf
from sympy import Abs, Basic, Expr, Float, Integer, Rational, S, Symbol

from nigwh_sym._limits import MAX_NESTING, MAX_PARAMETER_DIGITS
from nigwh_sym.algebra.node import Node, parts, size
from nigwh_sym.algebra.printing import brief
from nigwh_sym.algebra.region import Region
from nigwh_sym.algebra.surds import Field, NotInField, coordinates, tidy
from nigwh_sym.errors import InputError, LimitError
from nigwh_sym.reading.parsing import check_work, is_root, parse
from nigwh_sym.reading.tokens import MAX_BITS, scaled, too_long, within_limit

if TYPE_CHECKING:
    from numpy import generic
    from numpy.typing import NDArray

# A number as people give it. `SupportsFloat` covers fractions, decimals, NumPy's and mpmath's.
Given = Expr | str | complex | SupportsFloat

_T = TypeVar("_T")
_Binary = tuple[int, int, int, int]  # mpmath's sign, mantissa, exponent and length

_FLOAT_BITS = 53
_CACHED_TEXT_LENGTH = 200
_PARAMETER_BOUND = 10**MAX_PARAMETER_DIGITS
_MAX_PARAMETER_SIZE = 200 * MAX_PARAMETER_DIGITS  # bits, in all the integers together
_MAX_MONOMIALS = 10_000

_NOT_A_NUMBER = (
    "it is not a number (NaN), or it divides by zero. Check the calculation that gave it"
)


def read_parameter(value: object, name: str, *, limited: bool = True) -> Expr:
    """A real number made of rationals and square roots, or such a formula in symbols.

    `limited=False` lifts the limits on size, for values that the package derived itself.

    >>> read_parameter(0.1, "q"), read_parameter("√47/4 − 99%", "mu")
    (1/10, -99/100 + sqrt(47)/4)
    """
    return _naming(name, value, lambda: _parameter(_exact(value), limited))


def read_point(value: object, name: str) -> Expr:
    """Any scalar: real, complex, infinite or symbolic.

    >>> read_point("-2.2 + 4.3i", "z")
    -11/5 + 43*I/10
    """
    return _naming(name, value, lambda: _exact(value))


def read_count(value: object, name: str, *, least: int, most: int) -> int:
    """A whole number from `least` to `most`.

    >>> read_count("1e3", "order", least=1, most=2000)
    1000
    """
    if type(value) is int and least <= value <= most:
        return value
    return _naming(name, value, lambda: _count(value, least, most))


def decimals(expr: Expr) -> Expr:
    """The expression with each Float replaced by the decimal that it prints as.

    >>> decimals(Symbol("x") * 0.1)
    x/10
    """
    return _naming("the expression", expr, lambda: _without_floats(expr))


def _naming(name: str, value: object, read: Callable[[], _T]) -> _T:
    """The result of `read`. Whatever goes wrong is told with the argument and its value."""
    advice = None
    try:
        return read()
    except InputError as error:
        kind, cause = type(error), error.reason.rstrip(".")
        advice = error.advice
    except ZeroDivisionError:
        kind, cause = InputError, "it divides by zero. Check the denominators"
    except OverflowError:
        # SymPy merges a product of roots into one, and then fails to factor a long radicand.
        kind, cause = LimitError, "its roots are past the limit of what SymPy multiplies. Round it"
    except RecursionError:
        kind, cause = LimitError, f"the limit is {MAX_NESTING} levels of nesting. Simplify it"
    raise kind(f"Cannot use {name} = {_shown(value)}: {cause}.", argument=name, advice=advice)


def _shown(value: object) -> str:
    try:
        return brief(value)
    except (RecursionError, ValueError, OverflowError):
        return f"a very long {type(value).__name__}"


def _exact(value: object) -> Expr:
    """Any scalar as a SymPy expression with no Float in it."""
    if type(value) is int:
        return Integer(value)
    if isinstance(value, Expr) and not value.is_Matrix:
        return value if value.is_Rational else _scalar(value)
    if isinstance(value, str):
        return _parse_short(str(value)) if len(value) <= _CACHED_TEXT_LENGTH else parse(value)
    if isinstance(value, bool):
        raise InputError("a truth value is not a number. Give a number, such as 0 or 1")
    if (real := _real(value)) is not None:
        return real
    if isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real):
        return _complex(value)
    if getattr(value, "shape", None) == () and type(value).__name__ == "ndarray":
        return _exact(cast("NDArray[generic]", value)[()])
    if isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0:
        raise InputError(
            f"one number is expected, not a value of type {type(value).__name__}. "
            "For many, call once for each, in a loop or a list comprehension"
        )
    raise InputError(
        f"one number is expected, not a value of type {type(value).__name__}. "
        "Give an int, a float, a Fraction, a SymPy expression or text such as '1/4'"
    )


_parse_short = lru_cache(1024)(parse)


def _scalar(expr: Expr) -> Expr:
    if isinstance(expr, Node) and all(x.is_Rational or not isinstance(x, Expr) for x in expr.args):
        return expr  # its law has been read already
    expr = _without_floats(expr)
    if any(part is S.NaN or part is S.ComplexInfinity for part in parts(expr)):
        raise InputError(_NOT_A_NUMBER)
    if not expr.is_commutative:
        raise InputError("it is not a scalar. Give a number, or a formula in ordinary symbols")
    return expr


def _without_floats(expr: Expr) -> Expr:
    floats = {part: _from_sympy_float(part) for part in parts(expr) if part.is_Float}
    if not floats:
        return expr
    # SymPy multiplies a power out as soon as its exponent is exact.
    for part in parts(expr):
        if part.is_Pow and part.exp.is_Float and size(part.base) * abs(part.exp) > 4 * MAX_BITS:
            raise too_long()
    return expr.xreplace(floats)


def _complex(value: numbers.Complex) -> Expr:
    real, imaginary = _exact(value.real), _exact(value.imag)
    if imaginary and not (real.is_Rational and imaginary.is_Rational):
        raise InputError("a complex number must be finite. Give finite parts, or a real infinity")
    return real + imaginary * S.ImaginaryUnit


def _real(value: object) -> Expr | None:
    """A real number of Python, NumPy, gmpy2 or mpmath. None for anything else."""
    if isinstance(value, float):
        return _from_decimal(Decimal(float.__repr__(value)))
    if isinstance(value, Decimal):
        return _from_decimal(value)
    if isinstance(value, numbers.Integral):
        # NumPy's time spans call themselves integers.
        return Integer(operator.index(value)) if hasattr(value, "__index__") else None
    if isinstance(value, numbers.Rational):
        return Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, mpfr):
        if not value.is_finite():
            return _real(float(value))
        return _shortest(libmp.from_man_exp(*map(int, value.as_mantissa_exp())), value.precision)
    if hasattr(value, "_mpf_"):
        return _from_mpmath(value)
    if isinstance(value, numbers.Real) and hasattr(value, "dtype"):
        return _from_decimal(Decimal(str(value)))
    return None


def _from_decimal(value: Decimal) -> Expr:
    sign, digits, exponent = value.as_tuple()
    if value.is_nan():
        raise InputError(_NOT_A_NUMBER)
    if isinstance(exponent, str):
        return S.NegativeInfinity if sign else S.Infinity
    magnitude = scaled("".join(map(str, digits)), exponent)
    return -magnitude if sign else magnitude


def _from_mpmath(value: mpf) -> Expr:
    if callable(value):
        raise InputError(
            "the digits of an mpmath constant depend on the global precision. "
            "Give SymPy's constant, or a rational approximation"
        )
    *_, bits = value._mpf_
    return _shortest(value._mpf_, max(_FLOAT_BITS, bits))


def _from_sympy_float(value: Float) -> Expr:
    if value._prec == _FLOAT_BITS:
        return _shortest(value._mpf_, _FLOAT_BITS)
    _check_binary(value._mpf_, value._prec)
    digits = max(1, libmp.prec_to_dps(value._prec))
    return _from_decimal(Decimal(libmp.to_str(value._mpf_, digits)))


def _check_binary(binary: _Binary, precision: int) -> None:
    _, _, exponent, bits = binary
    if abs(exponent + bits) > MAX_BITS or bits > 2 * MAX_BITS or precision > 100 * MAX_BITS:
        raise too_long()


def _shortest(binary: _Binary, precision: int) -> Expr:
    """The shortest decimal that rounds to `binary`, one of mpmath's raw numbers."""
    sign, mantissa, exponent, bits = binary
    if not mantissa or (precision == _FLOAT_BITS and _is_float(binary)):
        return _from_decimal(Decimal(repr(libmp.to_float(binary))))
    _check_binary(binary, precision)
    exact = (-1) ** sign * mpz(mantissa) * mpq(2) ** exponent
    top = math.ceil((exponent + bits) * math.log10(2))

    def fitting(digits: int) -> list[mpq]:
        unit = mpq(10) ** (top - digits)
        below = exact // unit
        neighbours = (n * unit for n in sorted((below, below + 1), key=lambda n: n % 2))
        return [x for x in neighbours if _rounded(x, precision) == binary]

    fewest = bisect_left(range(precision // 3 + 4), True, key=lambda digits: bool(fitting(digits)))
    best = min(fitting(fewest), key=lambda x: abs(x - exact))
    return within_limit(Rational.from_coprime_ints(int(best.numerator), int(best.denominator)))


def _is_float(binary: _Binary) -> bool:
    return abs(binary[2]) < 1200 and bool(libmp.from_float(libmp.to_float(binary)) == binary)


def _rounded(x: mpq, precision: int) -> _Binary:
    return libmp.from_rational(int(x.numerator), int(x.denominator), precision, libmp.round_nearest)


def _count(value: object, least: int, most: int) -> int:
    limit = LimitError(f"the limit is {most:,}. Ask for that many or fewer")
    number = _exact(value)
    if number is S.Infinity:
        raise limit
    if not number.is_Integer or number.p < least:
        raise InputError(f"it must be a whole number from {least:,} to {most:,}")
    if number.p > most:
        raise limit
    return int(number.p)


def _parameter(expr: Expr, limited: bool) -> Expr:
    if not expr.is_Rational:
        return _algebraic(expr, limited)
    if limited:
        _check_digits(expr.p, expr.q)
    return expr


def _too_many_digits() -> LimitError:
    return LimitError(
        f"the limit is {MAX_PARAMETER_DIGITS} digits in each numerator and denominator of a "
        "parameter. Round it, or rescale the problem"
    )


def _check_digits(numerator: int, denominator: int) -> None:
    if max(abs(numerator), denominator) >= _PARAMETER_BOUND:
        raise _too_many_digits()


@lru_cache(1024)
def _algebraic(expr: Expr, limited: bool) -> Expr:
    for part in parts(expr):
        if cause := _why_not_algebraic(part):
            raise InputError(cause)
    if limited:
        _check_expansion(expr)
    field = Region(expr.free_symbols)  # whose signs cost far less than SymPy's assumptions
    try:
        field.read(expr)
    except NotInField:
        raise InputError(
            "it is not real, or it holds too high a power. Check the signs under its roots"
        ) from None
    if limited:
        _check_integers(expr, field)
    return tidy(expr)


def _why_not_algebraic(part: Basic) -> str | None:
    """Why a parameter cannot hold this part, given that it can hold the parts inside it."""
    if isinstance(part, Symbol):
        if part.is_real is False:
            return f"the symbol {part} is declared not real. Declare it with real=True"
        return None
    if part in (S.Infinity, S.NegativeInfinity):
        return "a parameter must be finite. Give a finite number"
    if part is S.ImaginaryUnit:
        return "a parameter must be real, and this is complex. Check the signs under any roots"
    if isinstance(part, Abs) and part.free_symbols and not part.args[0].is_extended_real:
        return f"{brief(part)} needs a real argument. Declare the symbols with real=True"
    if part.is_Pow and part.exp.is_Rational:
        if part.exp.q.bit_count() == 1:
            return None
        return (
            "only square roots are allowed, not cube or other roots. Give a rational approximation"
        )
    if part.is_Rational or part.is_Add or part.is_Mul or is_root(part) or isinstance(part, Abs):
        return None
    what = "transcendental, so " if getattr(part, "is_transcendental", False) else ""
    return (
        f"{brief(part)} is {what}not made of rationals, symbols and square roots. "
        "Give a rational approximation, such as a decimal, or a plain symbol"
    )


def _check_expansion(expr: Expr) -> None:
    """Refuse what would take long to multiply out."""
    if size(expr) > _MAX_PARAMETER_SIZE:
        raise _too_many_digits()
    check_work(expr)
    degrees: dict[Basic, int] = {}
    for part in parts(expr):
        inner = [degrees[argument] for argument in part.args]
        degree = sum(inner) if part.is_Mul else max(inner, default=int(part.is_Symbol))
        if part.is_Pow:
            degree *= -(-abs(part.exp.p) // part.exp.q)
            symbols = len(part.free_symbols)
            if math.comb(degree + symbols, symbols) > _MAX_MONOMIALS:
                raise LimitError(
                    f"the limit is {_MAX_MONOMIALS:,} possible terms in an expanded power. "
                    "Use a new symbol for it"
                )
        degrees[part] = degree


def _check_integers(expr: Expr, field: Field) -> None:
    if expr.free_symbols:
        for number in expr.atoms(Rational):
            _check_digits(number.p, number.q)
        return
    # Coordinates, since the form free of cancellation has integers twice as long.
    for piece in (expr, *(part.args[0] for part in parts(expr) if is_root(part))):
        for coordinate in coordinates(field.read(piece)):
            _check_digits(coordinate.numerator, coordinate.denominator)
