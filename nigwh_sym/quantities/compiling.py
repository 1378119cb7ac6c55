"""Values of this package in the functions that `sympy.lambdify` writes, as for `nsolve`.

The source of such a function has to stand alone, so it carries the value as a pickle. The names
it calls land beside the user's symbols, hence their prefix.
"""

from __future__ import annotations

import math
import pickle
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import mpmath
from sympy import Expr, I, Rational, S, default_sort_key
from sympy.printing.printer import Printer

from nigwh_sym.errors import NIGError
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.reading.scalars import Given, read_point

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_FLOAT_DIGITS = 17
# The fast path serves a point if it bounds the error by this share, or by a few denormal units.
_SHARE, _DENORMAL = 1e-11, 1e-315


def source(value: Expr, printer: Printer, function: str) -> str:
    """Python source that calls one of the functions below on the value's symbols."""
    symbols = sorted(value.free_symbols, key=default_sort_key)
    arguments = [repr(pickle.dumps((value, symbols))), *map(printer._print, symbols)]
    return f"{printer._module_format(f'{__name__}.{function}')}({', '.join(arguments)})"


class _Compiled:
    """A value as a function of its symbols."""

    def __init__(self, packed: bytes) -> None:
        self.expr, self.symbols = pickle.loads(packed)

    @cached_property
    def constant(self) -> complex:
        return _as_float(evaluate(self.expr, _FLOAT_DIGITS))

    def at(self, point: Sequence[Given]) -> Expr:
        """The exact value, which is NaN at a NaN and at a pole."""
        if any(x != x for x in point):
            return S.NaN
        pairs = zip(self.symbols, point, strict=True)
        value = self.expr.xreplace({x: read_point(number, x.name) for x, number in pairs})
        return S.NaN if value.has(S.NaN, S.ComplexInfinity) else value

    def values(self, points: Sequence[Sequence[Given]], digits: int) -> list[Expr]:
        exact = [self.at(point) for point in points]
        found = iter(evaluate([value for value in exact if value is not S.NaN], digits))
        return [value if value is S.NaN else next(found) for value in exact]


_compiled = lru_cache(64)(_Compiled)


def _as_float(value: Expr) -> complex:
    return (
        math.nan if value is S.NaN else float(value) if value.is_extended_real else complex(value)
    )


def nigwh_float(packed: bytes, *point: Given) -> complex:
    function = _compiled(packed)
    if not point:
        return function.constant
    return _as_float(function.values([point], _FLOAT_DIGITS)[0])


def nigwh_array(packed: bytes, *arrays: ArrayLike) -> ArrayLike:
    """In floating point where that is seen to be accurate, and exactly at the other points."""
    import numpy as np

    from nigwh_sym.quantities.floating import Floating, NoFastPath

    if not arrays:
        return nigwh_float(packed)
    function, columns = _compiled(packed), np.broadcast_arrays(*arrays)
    result, is_open = np.zeros(columns[0].shape), np.ones(columns[0].shape, bool)
    if all(column.dtype.kind in "iufc" for column in columns):
        points = dict(zip(function.symbols, columns, strict=True))
        with np.errstate(all="ignore"), suppress(NoFastPath, NIGError):
            value, error = Floating(points)(function.expr)
            result = np.array(value, complex if np.iscomplexobj(value) else float)
            is_open = ~(np.isfinite(result) & (error <= _SHARE * abs(value) + _DENORMAL))
    rest = list(zip(*(column[is_open].tolist() for column in columns), strict=True))
    exact = np.array([_as_float(x) for x in function.values(rest, _FLOAT_DIGITS)])
    result = result.astype(np.result_type(result, exact))
    result[is_open] = exact
    return result[()]


def nigwh_mpf(packed: bytes, *point: Given) -> mpmath.mpf | mpmath.mpc:
    """The value at mpmath's global precision, as the callers of such a function expect."""
    (value,) = _compiled(packed).values([tuple(map(_binary, point))], mpmath.mp.dps + 2)
    return mpmath.nan if value is S.NaN else +mpmath.mpmathify(value)


def _binary(value: Given) -> Given:
    """An iterate of a solver means its very bits, and not the decimal that it prints as."""
    if isinstance(value, mpmath.mpc) and mpmath.isfinite(value):
        return _binary(value.real) + I * _binary(value.imag)
    if isinstance(value, mpmath.mpf) and mpmath.isfinite(value):
        return Rational(*map(int, mpmath.libmp.to_rational(value._mpf_)))
    return value
