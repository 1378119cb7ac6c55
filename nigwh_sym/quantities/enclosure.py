"""From a SymPy expression to a ball around its value, at the working precision."""

from __future__ import annotations

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any

import gmpy2
import mpmath
import sympy
from gmpy2 import mpc, mpq
from sympy import Basic, Expr, Integral, S
from sympy.core.function import AppliedUndef

from nigwh_sym._limits import MAX_INTEGRAL_DIGITS
from nigwh_sym.algebra.node import Node, size
from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError, LimitError, NIGError
from nigwh_sym.numeric import special
from nigwh_sym.numeric.ball import Ball, Imprecise
from nigwh_sym.numeric.dilogarithm import dilog
from nigwh_sym.numeric.elementary import (
    acos,
    acosh,
    atan,
    atan2,
    exp,
    log,
    pi,
    power,
    sin_cos,
    sqrt,
)
from nigwh_sym.numeric.precision import precision
from nigwh_sym.numeric.quadrature import integrate
from nigwh_sym.reading.parsing import parts

# How near to an end of an integral, in bits, a peak is looked for: the square of 10⁻⁶⁰⁰.
_DEEPEST = 4_000


class NotRigorous(ArithmeticError):
    """A rigorous enclosure was asked of something whose error is only estimated."""


def _real(x: Ball) -> Ball:
    if not x.is_real:
        raise Imprecise("an argument that must be real cannot be told from a complex one")
    return x


def _asinh(x: Ball) -> Ball:
    return -_asinh(-x) if x.is_real and x.mid < 0 else log(x + sqrt(x * x + 1))


_CONSTANTS: dict[Expr, Callable[[], Ball]] = {
    S.Pi: pi,
    S.Exp1: lambda: exp(Ball.of(1)),
    S.ImaginaryUnit: lambda: Ball(mpc(0, 1)),
    S.EulerGamma: lambda: Ball(gmpy2.const_euler()),
    S.Catalan: lambda: Ball(gmpy2.const_catalan()),
    S.GoldenRatio: lambda: (1 + sqrt(Ball.of(5))) / 2,
}

_FUNCTIONS: dict[type, Callable[..., Ball]] = {
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
    sympy.UnevaluatedExpr: lambda x: x,
    sympy.exp: exp,
    sympy.log: lambda x, base=None: log(x) if base is None else log(x) / log(base),
    sympy.sin: lambda x: sin_cos(x)[0],
    sympy.cos: lambda x: sin_cos(x)[1],
    sympy.tan: lambda x: operator.truediv(*sin_cos(x)),
    sympy.cot: lambda x: 1 / operator.truediv(*sin_cos(x)),
    sympy.sinh: lambda x: (exp(x) - exp(-x)) / 2,
    sympy.cosh: lambda x: (exp(x) + exp(-x)) / 2,
    sympy.tanh: lambda x: 1 - 2 / (exp(2 * x) + 1),
    sympy.atan: atan,
    sympy.acot: lambda x: pi() / 2 if x.is_zero() else atan(1 / x),
    sympy.atan2: lambda y, x: atan2(_real(y), _real(x)),
    sympy.acos: acos,
    sympy.asin: lambda x: pi() / 2 - acos(x),
    sympy.acosh: acosh,
    sympy.asinh: _asinh,
    sympy.atanh: lambda x: (log(1 + x) - log(1 - x)) / 2,
    sympy.Abs: abs,
    sympy.re: lambda x: x.real,
    sympy.im: lambda x: x.imag,
    sympy.arg: lambda x: atan2(x.imag, x.real),
    sympy.conjugate: Ball.conjugate,
    sympy.sign: lambda x: Ball.of(x.sign()) if x.is_real else x / abs(x),
    sympy.Max: lambda *xs: reduce(lambda x, y: (x + y + abs(_real(x - y))) / 2, xs),
    sympy.Min: lambda *xs: reduce(lambda x, y: (x + y - abs(_real(x - y))) / 2, xs),
}
_OF_REALS = {sympy.erf: special.erf, sympy.erfc: special.erfc}
# The functions that SymPy itself evaluates by calling mpmath's namesake.
_ESTIMATED = frozenset(
    [
        "gamma",
        "loggamma",
        "digamma",
        "zeta",
        "polylog",
        "erf",
        "erfc",
        "erfi",
        "erfinv",
        "expint",
        "besseli",
        "besselj",
        "besselk",
        "bessely",
        "beta",
        "factorial",
        "binomial",
        "sec",
        "csc",
        "sech",
        "csch",
        "coth",
        "acoth",
        "sinc",
    ]
)


class Enclosure:
    """Encloses expressions, each common part once. Use it at one precision only."""

    def __init__(self, digits: int = 0, *, rigorous: bool = False) -> None:
        self._digits, self._rigorous = digits, rigorous
        self._balls: dict[Basic, Ball] = {}
        self._expected: list[Basic] = []
        self._batches: dict[object, dict[Node, None]] = defaultdict(dict)

    def expect(self, exprs: Iterable[Expr]) -> None:
        """Announce what will be asked for, so that the nodes of one batch can share work."""
        self._expected += exprs

    def together(self, exprs: Sequence[Expr]) -> list[Ball]:
        self.expect(exprs)
        return [self(expr) for expr in exprs]

    def __call__(self, expr: Expr) -> Ball:
        ball = self._balls.get(expr)
        if ball is None:
            ball = self._balls[expr] = self._enclose(expr)
        return ball

    def _enclose(self, expr: Expr) -> Ball:
        if expr.is_Rational:
            return Ball.of(mpq(expr.p, expr.q))
        if isinstance(expr, Node):
            return self._node(expr)
        if expr.func in _FUNCTIONS:
            return _FUNCTIONS[expr.func](*map(self, expr.args))
        if expr.is_Pow:
            return self._power(*expr.args)
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]()
        if isinstance(expr, Integral):
            return self._integral(expr)
        if isinstance(expr, sympy.Piecewise):
            return self._piecewise(expr)
        if expr.is_Symbol:
            raise _unbound({expr})
        if isinstance(expr, sympy.Function) and not isinstance(expr, AppliedUndef):
            return self._special(expr)
        if isinstance(expr, sympy.Determinant):
            return self(expr.arg.as_explicit().det(method="berkowitz"))
        if isinstance(expr, sympy.Sum | sympy.Product | sympy.Derivative | sympy.Subs):
            done = expr.doit(deep=False)
            if done.func is not expr.func:
                return self(done)
        if isinstance(expr, sympy.Derivative | sympy.Subs):
            raise InputError(
                f"The derivative in {brief(expr)} has no closed form. Evaluate a difference "
                "quotient with a tiny step; no digits are lost to cancellation."
            )
        raise InputError(f"There is no finite number to evaluate in {brief(expr)}.")

    def _node(self, node: Node) -> Ball:
        if free := node.free_symbols - self._bound():
            raise _unbound(free)
        if self._rigorous and not node.is_rigorous:
            equivalent = node.equivalent()
            if equivalent is None:
                raise NotRigorous(node)
            return self(equivalent)
        self._allow(node.max_digits, node)
        if len(batch := self._batch_of(node)) > 1:
            # One member may fail, or lie in a branch that is not taken. Then each goes alone.
            with suppress(Imprecise, NIGError):
                self._balls.update(zip(batch, node.enclose_together(batch, self), strict=True))
                return self._balls[node]
        return node.enclose(self)

    def _batch_of(self, node: Node) -> list[Node]:
        """The node, and the others of its batch that are expected and not yet enclosed."""
        if node.batch is None:
            return [node]
        for part in parts(sympy.Tuple(*self._expected, sympify=False)):
            if isinstance(part, Node) and part.batch is not None and not part.free_symbols:
                self._batches[type(part), part.batch][part] = None
        self._expected = []
        members = self._batches.pop((type(node), node.batch), {}) | {node: None}
        return [member for member in members if member not in self._balls]

    def _bound(self) -> set[Basic]:
        return set()

    def _allow(self, most: int, expr: Expr) -> None:
        if self._digits > most:
            raise LimitError(
                f"digits = {self._digits} is past the limit of {most} for an integral, "
                f"such as {brief(expr)}. Ask for fewer digits."
            )

    def _power(self, base: Expr, exponent: Expr) -> Ball:
        if not exponent.is_Rational or exponent.q.bit_count() > 1 or exponent.p.bit_length() > 64:
            return power(self(base), self(exponent))
        root = self(base)
        for _ in range(exponent.q.bit_length() - 1):
            root = sqrt(root)
        return root**exponent.p

    def _piecewise(self, expr: Expr) -> Ball:
        for value, condition in expr.args:
            if self._holds(condition):
                return self(value)
        raise InputError(f"No branch of {brief(expr)} applies.")

    def _holds(self, condition: Any) -> bool:
        if condition in (S.true, S.false):
            return bool(condition)
        if isinstance(condition, sympy.And | sympy.Or):
            return (all if isinstance(condition, sympy.And) else any)(
                map(self._holds, condition.args)
            )
        if not condition.is_Relational:
            raise InputError(f"The condition {brief(condition)} cannot be evaluated.")
        return bool(condition.func(_real(self(condition.lhs) - self(condition.rhs)).sign(), 0))

    def _special(self, expr: Expr) -> Ball:
        name = expr.func.__name__
        if name == "lerchphi" and expr.args[1:] == (2, 1):
            return dilog(self(expr.args[0])) / self(expr.args[0])
        if name not in _ESTIMATED or not hasattr(mpmath, name):
            raise InputError(f"The function {name} cannot be evaluated, in {brief(expr)}.")
        first, last = expr.args[0], self(expr.args[-1])
        if name == "polylog" and first == 2:
            return dilog(last)
        if name == "besselk" and first.is_Integer and last.is_real and last.mid > 0:
            return special.bessel_k(int(first), last)
        if expr.func in _OF_REALS and last.is_real:
            return _OF_REALS[expr.func](last)
        if self._rigorous:
            raise NotRigorous(expr)
        return special.estimated(name, [self(argument) for argument in expr.args])

    def _integral(self, expr: Integral) -> Ball:
        if self._rigorous:
            raise NotRigorous(expr)
        self._allow(MAX_INTEGRAL_DIGITS, expr)
        if len(expr.limits) != 1 or len(expr.limits[0]) != 3 or expr.has(*self._bound()):
            raise InputError(f"Only single definite integrals are evaluated, not {brief(expr)}.")
        if precision() > 8 * MAX_INTEGRAL_DIGITS:
            raise LimitError(f"{brief(expr)} cancels past the limit on the digits of integrals.")
        ((variable, lower, upper),) = expr.limits
        if lower == upper:
            return Ball.of(0)
        if lower is S.Infinity or upper is S.NegativeInfinity:
            return -self(Integral(expr.function, (variable, upper, lower)))
        if lower is S.NegativeInfinity:
            middle = S.Zero if upper is S.Infinity else upper
            mirrored = Integral(
                expr.function.subs(variable, -variable), (variable, -middle, S.Infinity)
            )
            return self(mirrored) + self(Integral(expr.function, (variable, middle, upper)))

        at = _Integrand(variable, self._digits)
        return integrate(
            lambda x: at.point(x)(expr.function),
            lambda: at.constant(lower),
            None if upper is S.Infinity else lambda: at.constant(upper),
            # An exact number of so many bits can hide a feature that close to an end.
            depth=min(2 * max(map(size, expr.atoms(sympy.Rational)), default=0), _DEEPEST),
        )


class _Integrand(Enclosure):
    """Encloses functions of a bound variable. What does not depend on it is enclosed once."""

    def __init__(self, variable: Expr, digits: int) -> None:
        super().__init__(digits)
        self._variable = variable
        self._varies: dict[Basic, bool] = {}
        self._constants: dict[int, Enclosure] = {}

    def point(self, x: Ball) -> Enclosure:
        self._balls = {self._variable: x}
        return self

    def constant(self, expr: Expr) -> Ball:
        return self._constants.setdefault(precision(), Enclosure(self._digits))(expr)

    def _bound(self) -> set[Basic]:
        return {self._variable}

    def _enclose(self, expr: Expr) -> Ball:
        if expr not in self._varies:
            self._varies[expr] = self._variable in expr.free_symbols
        return super()._enclose(expr) if self._varies[expr] else self.constant(expr)


def _unbound(symbols: set[Basic]) -> InputError:
    names = ", ".join(sorted(map(str, symbols)))
    return InputError(f"A formula in {names} has no digits. Put numbers in first, with .subs().")
