"""SymPy's constants and functions, on balls."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import gmpy2
import sympy
from sympy import Expr, S

from nigwh_sym._limits import MAX_FUNCTION_ORDER
from nigwh_sym.errors import LimitError
from nigwh_sym.numeric import elementary, special
from nigwh_sym.numeric.ball import Ball, Imprecise, times_i
from nigwh_sym.numeric.dilogarithm import dilog
from nigwh_sym.numeric.elementary import (
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    exp,
    log,
    pi,
    sech,
    sin_cos,
    sinh_cosh,
    sqrt,
    tan,
    tanh,
)
from nigwh_sym.numeric.estimates import estimated


def real(x: Ball) -> Ball:
    if not x.is_real:
        raise Imprecise("an argument that must be real cannot be told from a complex one")
    return x


def _floor(x: Ball) -> Ball:
    return elementary.floor(x.real) + times_i(elementary.floor(x.imag))


def _larger(x: Ball, y: Ball) -> Ball:
    gap = real(x - y)
    return x.hull(y) if gap.holds_zero() else x if gap.mid > 0 else y


def _step(x: Ball, at_zero: Ball) -> Ball:
    return at_zero if x.is_zero() else Ball.of(int(real(x).sign() > 0))


CONSTANTS: dict[Expr, Callable[[], Ball]] = {
    S.Pi: pi,
    S.Exp1: lambda: exp(Ball.of(1)),
    S.ImaginaryUnit: lambda: times_i(Ball.of(1)),
    S.EulerGamma: lambda: Ball(gmpy2.const_euler()),
    S.Catalan: lambda: Ball(gmpy2.const_catalan()),
    S.GoldenRatio: lambda: (1 + sqrt(Ball.of(5))) / 2,
}

ELEMENTARY: dict[type, Callable[..., Ball]] = {
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
    sympy.UnevaluatedExpr: lambda x: x,
    sympy.exp: exp,
    sympy.log: lambda x, base=None: log(x) if base is None else log(x) / log(base),
    sympy.sin: lambda x: sin_cos(x)[0],
    sympy.cos: lambda x: sin_cos(x)[1],
    sympy.tan: tan,
    sympy.cot: lambda x: operator.truediv(*sin_cos(x)[::-1]),
    sympy.sec: lambda x: 1 / sin_cos(x)[1],
    sympy.csc: lambda x: 1 / sin_cos(x)[0],
    sympy.sinc: lambda x: Ball.of(1) if x.is_zero() else sin_cos(x)[0] / x,
    sympy.sinh: lambda x: sinh_cosh(x)[0],
    sympy.cosh: lambda x: sinh_cosh(x)[1],
    sympy.tanh: tanh,
    sympy.coth: lambda x: 1 / tanh(x),
    sympy.sech: sech,
    sympy.csch: lambda x: sech(x) / tanh(x),
    sympy.asin: asin,
    sympy.acos: acos,
    sympy.atan: atan,
    sympy.acot: lambda x: pi() / 2 if x.is_zero() else atan(1 / x),
    sympy.asec: lambda x: acos(1 / x),
    sympy.acsc: lambda x: asin(1 / x),
    sympy.atan2: lambda y, x: atan2(real(y), real(x)),
    sympy.asinh: asinh,
    sympy.acosh: acosh,
    sympy.atanh: atanh,
    sympy.acoth: lambda x: times_i(pi() / 2) if x.is_zero() else atanh(1 / x),
    sympy.asech: lambda x: acosh(1 / x),
    sympy.acsch: lambda x: asinh(1 / x),
    sympy.Abs: abs,
    sympy.re: lambda x: x.real,
    sympy.im: lambda x: x.imag,
    sympy.arg: lambda x: atan2(x.imag, x.real),
    sympy.conjugate: lambda x: x.conjugate(),
    sympy.sign: lambda x: Ball.of(x.sign()) if x.is_real else x / abs(x),
    sympy.Max: lambda *xs: reduce(_larger, xs),
    sympy.Min: lambda *xs: -reduce(_larger, (-x for x in xs)),
    sympy.Heaviside: _step,
    sympy.floor: _floor,
    sympy.ceiling: lambda x: -_floor(-x),
    sympy.frac: lambda x: x - _floor(x),
}


def _is_positive(x: Ball) -> bool:
    return x.is_real and x.mid > 0 and not x.holds_zero()


def _is_whole(x: Ball) -> bool:
    return x.is_real and not x.rad and x.mid.is_integer()


class Special(NamedTuple):
    """A special function: mpmath's name, and for which real arguments its value is real."""

    name: str
    is_real: Callable[..., bool] = lambda *_: True
    has_order: bool = False  # its cost grows with the first argument

    def check_order(self, first: Ball) -> None:
        if self.has_order and first.lower() > MAX_FUNCTION_ORDER:
            raise LimitError(
                f"The order of {self.name} is past the limit of {MAX_FUNCTION_ORDER:,}."
            )

    def estimate(self, *args: Ball) -> Ball:
        is_real = all(x.is_real for x in args) and self.is_real(*args)
        return estimated(self.name, args, is_real=is_real)


def _right_of_zero(*args: Ball) -> bool:
    return _is_positive(args[-1])


def _unless_on_cut(order: Ball, x: Ball) -> bool:
    return _is_whole(order) or _is_positive(x) or x.is_zero()


SPECIAL: dict[type, Special] = {
    sympy.gamma: Special("gamma"),
    sympy.factorial: Special("factorial"),
    sympy.loggamma: Special("loggamma", _right_of_zero),
    sympy.digamma: Special("digamma"),
    sympy.polygamma: Special("polygamma", has_order=True),
    sympy.uppergamma: Special("uppergamma", _right_of_zero, has_order=True),
    sympy.lowergamma: Special("lowergamma", _right_of_zero, has_order=True),
    sympy.LambertW: Special(
        "lambertw", lambda x, k=None: k is None and _is_positive(x + exp(Ball.of(-1)))
    ),
    sympy.beta: Special("beta"),
    sympy.binomial: Special("binomial"),
    sympy.zeta: Special("zeta", lambda s, a=None: a is None or _unless_on_cut(s, a), True),
    sympy.polylog: Special("polylog", lambda s, z: _is_positive(1 - z), has_order=True),
    sympy.erf: Special("erf"),
    sympy.erfc: Special("erfc"),
    sympy.erfi: Special("erfi"),
    sympy.erfinv: Special("erfinv"),
    sympy.Ei: Special("ei"),
    sympy.Si: Special("si"),
    sympy.Ci: Special("ci", _right_of_zero),
    sympy.expint: Special("expint", _right_of_zero, has_order=True),
    sympy.besseli: Special("besseli", _unless_on_cut, has_order=True),
    sympy.besselj: Special("besselj", _unless_on_cut, has_order=True),
    sympy.besselk: Special("besselk", _right_of_zero, has_order=True),
    sympy.bessely: Special("bessely", _right_of_zero, has_order=True),
}

_OF_REALS: dict[type, Callable[[Ball], Ball]] = {
    sympy.erf: special.erf,
    sympy.erfc: special.erfc,
    sympy.gamma: special.gamma,
    sympy.factorial: lambda x: special.gamma(x + 1),
    sympy.digamma: special.digamma,
}


def bounded(function: type, *args: Ball) -> Ball | None:
    """A special function with a rigorous bound, where there is one for these arguments."""
    first, x = args[0], args[-1]
    order = int(first.mid) if len(args) == 2 and _is_whole(first) else None
    if function is sympy.polylog and order == 2:
        return dilog(x)
    if function is sympy.besselk and order is not None and x.is_real and x.mid > 0:
        return special.bessel_k(order, x)
    if function is sympy.loggamma and _is_positive(x):
        return special.log_gamma(x)
    if function is sympy.polygamma and order == 0:
        function = sympy.digamma
    return _OF_REALS[function](x) if function in _OF_REALS and x.is_real else None
