"""Named quantities in the functions that `sympy.lambdify` writes, as for `nsolve` and `plot`.

The source of such a function has to stand alone, so it carries the quantity as a pickle. The names
it calls land beside the user's symbols, hence their prefix.
"""

import pickle
from typing import Any

import mpmath
from sympy import Expr, I, Rational, default_sort_key
from sympy.printing.printer import Printer

from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.reading.scalars import read_point

_FLOAT_DIGITS = 17


def source(quantity: Expr, printer: Printer, function: str) -> str:
    """Python source that calls one of the functions below on the quantity's symbols."""
    symbols = sorted(quantity.free_symbols, key=default_sort_key)
    arguments = [repr(pickle.dumps((quantity, symbols))), *map(printer._print, symbols)]
    return f"{printer._module_format(f'{__name__}.{function}')}({', '.join(arguments)})"


def _value(packed: bytes, values: tuple[Any, ...], digits: int) -> Expr:
    quantity, symbols = pickle.loads(packed)
    numbers = {x: read_point(value, x.name) for x, value in zip(symbols, values, strict=True)}
    return evaluate(quantity.xreplace(numbers), digits)


def nigwh_float(packed: bytes, *values: Any) -> float | complex:
    value = _value(packed, values, _FLOAT_DIGITS)
    return float(value) if value.is_extended_real else complex(value)


def nigwh_array(packed: bytes, *values: Any) -> Any:
    import numpy as np

    points = np.broadcast(0, 0, *values)
    return np.reshape([nigwh_float(packed, *point[2:]) for point in points], points.shape)[()]


def nigwh_mpf(packed: bytes, *values: Any) -> Any:
    """The value at mpmath's global precision, as the callers of such a function expect."""
    digits = mpmath.mp.dps + 2
    return +mpmath.mpmathify(_value(packed, tuple(map(_binary, values)), digits))


def _binary(value: Any) -> Any:
    """An iterate of a solver means its very bits, and not the decimal that it prints as."""
    if isinstance(value, mpmath.mpc):
        return _binary(value.real) + _binary(value.imag) * I
    if isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
        return Rational(*map(int, mpmath.libmp.to_rational(value._mpf_)))
    return value
