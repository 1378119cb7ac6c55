"""The exact algebra behind "proved": expressions as rational functions of opaque generators.

Square roots live in a tower. Logarithms and inverse tangents of numbers in the tower are reduced
to a basis, by relations confirmed exactly. Anything else is a generator about which nothing is
assumed, so a form that comes out as zero is zero.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy
from sympy import Add, Basic, Expr, I, Mul, S, Symbol, sqrt

from nigwh_sym.algebra.laurent import (
    Budget,
    Polynomial,
    Ratio,
    TooHard,
    combination,
    conjugated,
    exponents,
    monomial,
)
from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.relations import Angles, Logarithms
from nigwh_sym.algebra.surds import Element, Field, LongRoot, NotInField
from nigwh_sym.errors import LimitError

# What may stop the algebra without being anyone's fault. The answer is then "not shown".
GIVING_UP = (TooHard, NotInField, ZeroDivisionError, RecursionError, LimitError)

MAX_PRODUCTS = 3 * 10**6
_ODD = (sympy.atan, sympy.asin, sympy.atanh, sympy.asinh)


class Algebra:
    """Reads expressions into exact forms.

    With `folded`, quantities that are linear in transcendental constants stay opaque, which
    settles polynomial identities among them without multiplying those constants out.
    Without `searching`, logarithms and angles are related only if they are equal or opposite.
    """

    def __init__(
        self,
        symbols: Iterable[Symbol] = (),
        *,
        folded: bool = False,
        searching: bool = True,
        products: int = MAX_PRODUCTS,
    ) -> None:
        self.field = Field(symbols)
        self.generators: list[Expr] = []
        self.denominators: list[Expr] = []  # assumed not to vanish
        self._folded = folded
        self._budget = Budget(products // 30 if self.field.symbols else products)
        self._forms: dict[Basic, Ratio] = {}
        self._opaque: dict[Any, list[tuple[Sequence[Ratio], Ratio]]] = {}
        self._logarithms, self._angles = (
            Logarithms(self.field, searching),
            Angles(self.field, searching),
        )
        self._bases: dict[Logarithms, list[Ratio]] = {self._logarithms: [], self._angles: []}
        self._i = Ratio({1: self.field.one}, None, self._budget)
        self._pi = self._generator(S.Pi)

    def constant(self, x: Element) -> Ratio:
        return Ratio({0: x} if x else {}, None, self._budget, 0)

    def _rational(self, x: Fraction) -> Ratio:
        return self.constant(self.field.rational(x.numerator, x.denominator))

    def _generator(self, expr: Expr) -> Ratio:
        self.generators.append(expr)
        return Ratio({monomial(len(self.generators) - 1): self.field.one}, None, self._budget)

    def read(self, expr: Expr) -> Ratio:
        form = self._forms.get(expr)
        if form is None:
            form = self._forms[expr] = self._read(expr)
        return form

    def forget(self, kind: type) -> None:
        """Free the latest forms, as far as they are of a `kind` of node or its multiples."""
        while any(isinstance(x, kind) for x in Mul.make_args(next(reversed(self._forms), S.One))):
            self._forms.popitem()

    def _read(self, expr: Expr) -> Ratio:
        if expr.is_Rational or expr in self.field.symbols or isinstance(expr, LongRoot):
            return self.constant(self.field.read(expr))
        if expr is I or expr is S.Pi:
            return self._i if expr is I else self._pi
        if expr.is_Add or expr.is_Mul:
            return reduce(operator.add if expr.is_Add else operator.mul, map(self.read, expr.args))
        if expr.is_Pow and expr.exp.is_Rational:
            return self._power(expr.base, expr.exp.p, expr.exp.q)
        if isinstance(expr, Node):
            return self._node(expr)
        if isinstance(expr, sympy.Determinant):
            if expr.arg.rows > 5:
                return self._generator(expr)
            return self.read(expr.arg.as_explicit().det(method="laplace"))
        if isinstance(expr, sympy.log) and len(expr.args) == 2:
            above, below = (sympy.log(x, evaluate=False) for x in expr.args)
            return self.read(above) * self._power(below, -1, 1)
        if isinstance(expr, sympy.UnevaluatedExpr):
            return self.read(expr.args[0])
        if expr in (S.Infinity, S.NegativeInfinity, S.ComplexInfinity, S.NaN):
            raise TooHard("an infinity is no number")
        if not expr.is_Function and not expr.is_Pow:
            return self._generator(expr)
        known = self._elementary(expr)
        return self._applied(expr) if known is None else known

    def _node(self, node: Node) -> Ratio:
        if type(node).linear_form is not Node.linear_form and self._folded:
            return self._applied(node)
        if (form := node.linear_form(self.field)) is not None:
            return combination([(c, self.read(x)) for c, x in form if c], self._budget)
        equivalent = node.equivalent()
        return self._applied(node) if equivalent is None else self.read(equivalent)

    def _power(self, base: Expr, p: int, q: int) -> Ratio:
        if p == 0:
            return self.constant(self.field.one)
        form = self.read(base)
        if q > 1:
            root = self._root(form, q)
            if root is None:  # base^(p/q) = base^whole·(base^(1/q))^rest
                whole, rest = divmod(p, q)
                unit = sympy.Pow(base, sympy.Rational(1, q), evaluate=False)
                return self._applied(unit) ** rest * self._power(base, whole, 1)
            form = root
        if p < 0:
            if self.parts(form) is None and base is not S.Pi:
                self.denominators.append(base)
            form = form.inverse(self.field.one)
        return form ** abs(p)

    def parts(self, form: Ratio) -> tuple[Element, Element] | None:
        """The x and y of a form x + i·y that is free of generators."""
        if form.below is not None or not form.above.keys() <= {0, 1}:
            return None
        return form.above.get(0, self.field.zero), form.above.get(1, self.field.zero)

    def _root(self, form: Ratio, degree: int) -> Ratio | None:
        """The principal root of an algebraic form, for a degree that is a power of 2."""
        parts, field = self.parts(form), self.field
        if parts is None or degree.bit_count() > 1 or (parts[1] and field.symbols):
            return None
        x, y = parts
        if y:
            real = field.sqrt((field.sqrt(x * x + y * y) + x) / 2)
            root = self.constant(real) + self._i * self.constant(y / (2 * real))
        elif field.sign(x) == -1:
            root = self._i * self.constant(field.sqrt(-x))
        else:
            root = self.constant(field.sqrt(x))
        return root if degree == 2 else self._root(root, degree // 2)

    def _elementary(self, expr: Expr) -> Ratio | None:
        """A function of algebraic numbers, in terms of the bases of logarithms and angles."""
        if not all(isinstance(argument, Expr) for argument in expr.args):
            return None
        parts = [self.parts(self.read(argument)) for argument in expr.args]
        if parts[0] is None or parts[-1] is None:
            return None
        (x, y), field = parts[0], self.field
        if expr.func is sympy.Abs and not y and (not field.symbols or expr.args[0].is_real):
            sign = field.sign(x)
            return self.constant(field.sqrt(x * x) if sign is None else x * sign)
        if field.symbols:
            return None
        if expr.func is sympy.log and len(parts) == 1:
            return self._logarithm(x, y)
        if expr.func is sympy.atan2 and not y and not parts[-1][1]:
            return self._angle(parts[-1][0], x)
        if expr.func is sympy.atan and not y:
            return self._angle(field.one, x)
        if expr.func in _OF_PARTS:
            return _OF_PARTS[expr.func](self, x, y)
        if expr.func in _AS_LOGARITHMS:
            # A Dummy keeps SymPy from simplifying, or misjudging, the rewritten form.
            argument = sympy.Dummy()
            self._forms[argument] = self.read(expr.args[0])
            return self.read(_AS_LOGARITHMS[expr.func](argument))
        return None

    def _logarithm(self, x: Element, y: Element) -> Ratio:
        square = x * x + y * y
        angle = self._i * self._angle(x, y)
        if not square - 1:
            return angle
        twice = self._in_basis(self._logarithms, square, sympy.log, square)
        return twice * self._rational(Fraction(1, 2)) + angle

    def _angle(self, x: Element, y: Element) -> Ratio:
        if not y:
            if not x:
                raise ZeroDivisionError
            return self._pi * self._rational(Fraction(self.field.sign(x) == -1))
        return self._in_basis(self._angles, x + self._angles.i * y, sympy.atan2, y, x)

    def _in_basis(self, kind: Logarithms, number: Element, function: type, *args: Element) -> Ratio:
        """`function(*args)`, which is the logarithm or the angle of `number`."""
        basis, relation = self._bases[kind], kind.express(number)
        if relation is None:
            basis.append(self._generator(function(*map(self.field.write, args), evaluate=False)))
            return basis[-1]
        terms = (self._rational(c) * b for c, b in zip(relation.coefficients, basis, strict=True))
        return sum(terms, self._pi * self._rational(relation.turns))

    def _applied(self, expr: Expr) -> Ratio:
        """One generator for all applications of a function to arguments that are equal."""
        if not isinstance(expr, Node) and not all(isinstance(a, Expr) for a in expr.args):
            return self._generator(expr)
        arguments = [self.read(a) for a in expr.args if isinstance(a, Expr)]
        labels = tuple(a if a.is_Integer or not isinstance(a, Expr) else None for a in expr.args)
        if expr.func is sympy.log and not arguments[0]:
            raise ZeroDivisionError
        seen = self._opaque.setdefault((expr.func, labels), [])
        for others, generator in seen:
            if not any(a - b for a, b in zip(arguments, others, strict=True)):
                return generator
            if expr.func in _ODD and not arguments[0] + others[0]:
                return -generator
        seen.append((arguments, self._generator(expr)))
        return seen[-1][1]

    def write(self, polynomial: Polynomial) -> Expr:
        return Add(*(self._term(key, c) for key, c in polynomial.items()))

    def _term(self, key: int, coefficient: Element) -> Expr:
        powers = (self.generators[g] ** power for g, power in exponents(key))
        return Mul(self.field.write(coefficient), I ** (key & 1), *powers)

    def separated(self, form: Ratio) -> tuple[Expr, Expr]:
        """The real and imaginary part of a form, if all its generators are real."""
        above, below = form.above, form.below
        if below is not None and any(key & 1 for key in below):
            mirror = Ratio(conjugated(below), conjugated(below), self._budget)
            form = form * mirror
            above, below = form.above, form.below
        divisor = S.One if below is None else self.write(below)
        real, imag = (
            self.write({key - part: c for key, c in above.items() if key & 1 == part}) / divisor
            for part in (0, 1)
        )
        return real, imag


_OF_PARTS: dict[type, Callable[[Algebra, Element, Element], Ratio]] = {
    sympy.re: lambda algebra, x, y: algebra.constant(x),
    sympy.im: lambda algebra, x, y: algebra.constant(y),
    sympy.Abs: lambda algebra, x, y: algebra.constant(algebra.field.sqrt(x * x + y * y)),
    sympy.arg: Algebra._angle,
}

# Each holds on the branch cuts too, with the sides that SymPy and mpmath take there.
_AS_LOGARITHMS: dict[type, Callable[[Expr], Expr]] = {
    sympy.atan: lambda z: I * (sympy.log(1 - I * z) - sympy.log(1 + I * z)) / 2,
    sympy.acot: lambda z: sympy.atan(1 / z),
    sympy.atanh: lambda z: (sympy.log(1 + z) - sympy.log(1 - z)) / 2,
    sympy.asin: lambda z: -I * sympy.log(I * z + sqrt(1 - z**2)),
    sympy.acos: lambda z: S.Pi / 2 + I * sympy.log(I * z + sqrt(1 - z**2)),
    sympy.asinh: lambda z: sympy.log(z + sqrt(1 + z**2)),
    sympy.acosh: lambda z: sympy.log(z + sqrt(z + 1) * sqrt(z - 1)),
}
