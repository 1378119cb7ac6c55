"""A formula on NumPy arrays, with a running bound of its rounding error.

It is the fast path of `lambdify`. Where the bound is too wide, the exact path takes over.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
import sympy
from numpy.typing import ArrayLike, NDArray
from sympy import Basic, Expr, S

from nigwh_sym.algebra.node import Node
from nigwh_sym.quantities.evaluation import evaluate

Array = NDArray[np.longdouble]  # or of complex numbers
Mask = NDArray[np.bool_] | np.bool_

# Where the machine has 80-bit floats, few points are left to the exact path.
_ROUNDING = float(np.finfo(np.longdouble).eps)
_RANGE = 0.69 * np.finfo(np.longdouble).maxexp - 2  # of logarithms
_DOUBLE = 2.0**-52
_UNDERFLOW = 4 * np.finfo(np.longdouble).smallest_subnormal


class NoFastPath(Exception):
    """The formula holds something that has no bound here."""


class Floats(NamedTuple):
    """Values, and bounds of their errors. A bound of NaN or infinity says nothing."""

    value: Array
    error: Array

    @classmethod
    def rounded(cls, value: Array, error: Array | float = 0.0, units: int = 1) -> Floats:
        return cls(
            value, np.asarray(error + units * _ROUNDING * abs(value) + _UNDERFLOW, np.longdouble)
        )

    @property
    def spread(self) -> Array:
        """A bound of the error of the logarithm, which is infinite at zero and on the cut."""
        on_cut = np.iscomplexobj(self.value) & (self.value.real < 0)
        on_cut &= abs(self.value.imag) <= self.error
        return np.where(on_cut, np.inf, self.error / np.maximum(abs(self.value) - self.error, 0))


def _sum(x: Floats, y: Floats) -> Floats:
    return Floats.rounded(x.value + y.value, x.error + y.error)


def _product(x: Floats, y: Floats) -> Floats:
    error = abs(x.value) * y.error + x.error * (abs(y.value) + y.error)
    return Floats.rounded(x.value * y.value, error, 2)


def _exp(x: Floats) -> Floats:
    value = np.exp(x.value)
    return Floats.rounded(value, (abs(value) + _UNDERFLOW) * np.expm1(x.error), 4)


def _log(x: Floats) -> Floats:
    return Floats.rounded(np.log(x.value), x.spread + _ROUNDING, 4)


def _power(x: Floats, exponent: sympy.Rational) -> Floats:
    if exponent.is_Integer and 1 < exponent <= 4:  # which has a bound at zero too
        return reduce(_product, [x] * int(exponent))
    p = np.longdouble(exponent.p) / exponent.q
    value = np.sqrt(x.value) if exponent is S.Half else x.value**p
    spread = Floats(abs(x.value), x.error).spread if exponent.is_Integer else x.spread
    spread = abs(p) * (spread + _ROUNDING * abs(np.log(abs(x.value))) * (exponent.q > 2))
    return Floats.rounded(value, abs(value) * np.expm1(spread), 4 + 4 * int(abs(p)))


def _of_reals(function: Callable[[Array], Array]) -> Callable[[Floats], Floats]:
    """A function whose slope on the real line is at most 1."""
    return lambda x: Floats.rounded(
        function(x.value), np.where(x.value.imag, np.inf, np.expm1(x.error)), 4
    )


def _bessel_k(order: int, x: Floats) -> Floats:
    """For x > 0. The logarithm of eˣ·K(x) changes by less than |order| + 1 times that of x."""
    if find_spec("scipy") is None or np.iscomplexobj(x.value):
        raise NoFastPath
    from scipy.special import kve

    scaled = kve(order, x.value.astype(float)).astype(np.longdouble)
    error = scaled * np.expm1((abs(order) + 1) * (x.spread + 64 * _DOUBLE))
    return _product(_exp(Floats(-x.value, x.error)), Floats(scaled, error))


_FUNCTIONS: dict[type, Callable[..., Floats]] = {
    sympy.Add: lambda *terms: reduce(_sum, terms),
    sympy.Mul: lambda *factors: reduce(_product, factors),
    sympy.exp: _exp,
    sympy.log: _log,
    sympy.Abs: lambda x: Floats.rounded(abs(x.value), x.error),
    sympy.re: lambda x: Floats(x.value.real, x.error),
    sympy.im: lambda x: Floats(x.value.imag, x.error),
    sympy.sin: _of_reals(np.sin),
    sympy.cos: _of_reals(np.cos),
    sympy.atan: _of_reals(np.arctan),
}


@lru_cache(1024)
def _constant(number: Expr) -> Floats:
    parts = evaluate(number, 36).as_real_imag()
    if any(x and not -_RANGE < sympy.log(abs(x)) < _RANGE for x in parts):
        raise NoFastPath
    real, imag = (np.longdouble(str(x)) for x in parts)
    return Floats.rounded(np.asarray(real + 1j * imag if imag else real))


class Floating:
    """Evaluates expressions at arrays of points, each common part once."""

    def __init__(self, points: Mapping[Expr, ArrayLike]) -> None:
        # A float means the decimal that it prints as, which is half a unit away at most.
        long = {x: np.asarray(values) * np.longdouble(1) for x, values in points.items()}
        self._found = {x: Floats.rounded(y, abs(y) * _DOUBLE / 2) for x, y in long.items()}

    def __call__(self, expr: Expr) -> Floats:
        if expr not in self._found:
            self._found[expr] = self._floats(expr)
        return self._found[expr]

    def _floats(self, expr: Expr) -> Floats:
        if not expr.free_symbols:
            return _constant(expr)
        if isinstance(expr, sympy.besselk) and expr.order.is_Integer:
            return _bessel_k(int(expr.order), self(expr.argument))
        if isinstance(expr, Node):
            if not expr.is_its_definition:
                raise NoFastPath
            return self(expr.definition)
        if expr.is_Pow and expr.exp.is_Rational:
            return _power(self(expr.base), expr.exp)
        if expr.is_Pow:
            return _exp(_product(_log(self(expr.base)), self(expr.exp)))
        if isinstance(expr, sympy.Piecewise):
            return self._piecewise(expr)
        if expr.func not in _FUNCTIONS:
            raise NoFastPath
        return _FUNCTIONS[expr.func](*map(self, expr.args))

    def _piecewise(self, expr: sympy.Piecewise) -> Floats:
        value = error = np.asarray(np.nan)
        for branch, condition in reversed(expr.args):
            holds, is_sure = self._truth(condition)
            value = np.where(holds, self(branch).value, value)
            error = np.where(is_sure, np.where(holds, self(branch).error, error), np.inf)
        return Floats(value, error)

    def _truth(self, condition: Basic) -> tuple[Mask, Mask]:
        """Where the condition holds, and where that is sure."""
        if condition is S.true:
            return np.True_, np.True_
        if isinstance(condition, sympy.And):
            holds, is_sure = zip(*map(self._truth, condition.args), strict=True)
            return reduce(np.logical_and, holds), reduce(np.logical_and, is_sure)
        if not isinstance(condition, sympy.Lt | sympy.Le | sympy.Gt | sympy.Ge):
            raise NoFastPath
        gap = self(condition.gts - condition.lts)
        return gap.value.real > 0, (abs(gap.value) > gap.error) & (gap.value.imag == 0)
