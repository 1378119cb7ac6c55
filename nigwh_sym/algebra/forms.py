"""The exact algebra behind "proved": expressions as rational functions of opaque generators.

Square roots live in a tower. Logarithms and inverse tangents of numbers in the tower are reduced
to a basis, by relations confirmed exactly. Anything else is a generator about which nothing is
assumed, so a form that comes out as zero is zero.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from functools import reduce

import sympy
from sympy import Add, Basic, Expr, I, Mul, S, sqrt

from nigwh_sym.algebra.budget import TooHard, spend
from nigwh_sym.algebra.laurent import (
    Polynomial,
    Ratio,
    combination,
    conjugated,
    exponents,
    monomial,
)
from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.region import Region
from nigwh_sym.algebra.relations import Angles, Logarithms
from nigwh_sym.algebra.substitution import substituted
from nigwh_sym.algebra.surds import Element, LongRoot, NotInField
from nigwh_sym.errors import LimitError

# What may stop the algebra without being anyone's fault. The answer is then "not shown".
GIVING_UP = (TooHard, NotInField, ZeroDivisionError, RecursionError, LimitError)

_MAX_DETERMINANT = 5


class Algebra:
    """Reads expressions into exact forms.

    With `folded`, quantities that are linear in transcendental constants stay opaque, which
    settles polynomial identities among them without multiplying those constants out.
    So do the roots and logarithms of complex formulas.
    """

    def __init__(self, region: Region | None = None, *, folded: bool = False) -> None:
        self.field = region or Region()
        self.generators: list[Expr] = []
        self.denominators: list[Expr] = []  # assumed not to vanish
        self._folded = folded
        self._nodes: dict[Node, None] = {}
        self._forms: dict[Basic, Ratio] = {}
        self._opaque: dict[Hashable, list[tuple[Sequence[Ratio], Ratio]]] = {}
        self._logarithms = Logarithms(self.field)
        self._angles = Angles(self.field)
        self._bases: dict[Logarithms, list[Ratio]] = {self._logarithms: [], self._angles: []}
        self.one, self.i = self.constant(self.field.one), Ratio({1: self.field.one})
        self.pi = self.generator(S.Pi)

    def constant(self, x: Element) -> Ratio:
        return Ratio({0: x} if x else {}, (), 0)

    def rational(self, x: Fraction | int) -> Ratio:
        return self.constant(self.field.rational(x.numerator, x.denominator))

    def generator(self, expr: Expr) -> Ratio:
        self.generators.append(expr)
        form = self._forms[expr] = Ratio({monomial(len(self.generators) - 1): self.field.one})
        return form

    def raised(self, form: Ratio, n: int) -> Ratio:
        return (form if n > 0 else form.inverse(self.field.one)) ** abs(n) if n else self.one

    def is_zero(self, form: Ratio) -> bool:
        return not form

    def read(self, expr: Expr) -> Ratio:
        form = self._forms.get(expr)
        if form is None:
            spend(20)
            form = self._forms[expr] = self._read(expr)
        return form

    def nodes(self) -> list[Node]:
        """The quantities that have been read, or begun."""
        return list(self._nodes)

    def _read(self, expr: Expr) -> Ratio:
        if expr in self.field.solved:
            return self.read(self.field.solved[expr])
        if expr.is_Rational or expr in self.field.symbols or isinstance(expr, LongRoot):
            return self.constant(self.field.read(expr))
        if expr is I or expr is S.Pi:
            return self.i if expr is I else self.pi
        if expr.is_Add or expr.is_Mul:
            return reduce(operator.add if expr.is_Add else operator.mul, map(self.read, expr.args))
        if expr.is_Pow and expr.exp.is_Rational:
            return self.power(expr.base, expr.exp.p, expr.exp.q)
        if isinstance(expr, Node):
            return self._node(expr)
        if isinstance(expr, sympy.Determinant) and expr.arg.rows <= _MAX_DETERMINANT:
            return self.read(expr.arg.as_explicit().det(method="laplace"))
        if isinstance(expr, sympy.log) and len(expr.args) == 2:
            above, below = (sympy.log(x, evaluate=False) for x in expr.args)
            return self.read(above) * self.power(below, -1, 1)
        if isinstance(expr, sympy.UnevaluatedExpr):
            return self.read(expr.args[0])
        if expr in (S.Infinity, S.NegativeInfinity, S.ComplexInfinity, S.NaN):
            raise TooHard("an infinity is no number")
        if not (expr.is_Function or expr.is_Pow) or not all(isinstance(a, Expr) for a in expr.args):
            return self.generator(expr)
        known = self._elementary(expr)
        return self.applied(expr) if known is None else known

    def _node(self, node: Node) -> Ratio:
        self._nodes[node] = None
        if self._folded and node.is_linear:
            return self.applied(node)
        if (form := node.linear_form(self.field)) is not None:
            return combination([(c, self.read(x)) for c, x in form if c])
        equivalent = node.equivalent()
        return self.applied(node) if equivalent is None else self.read(equivalent)

    def power(self, base: Expr, p: int, q: int) -> Ratio:
        """The principal value of base^(p/q)."""
        form = self.read(base)
        if q > 1:
            root = self._root(form, q)
            if root is None:  # base^(p/q) = base^whole·(base^(1/q))^rest
                whole, rest = divmod(p, q)
                return self._opaque_root(base, q) ** rest * self.power(base, whole, 1)
            form = root
        if p < 0 and self.parts(form) is None and base is not S.Pi:
            self.denominators.append(base)
        return self.raised(form, p)

    def _opaque_root(self, base: Expr, degree: int) -> Ratio:
        return self.applied(sympy.Pow(base, sympy.Rational(1, degree), evaluate=False))

    def parts(self, form: Ratio) -> tuple[Element, Element] | None:
        """The x and y of a form x + i·y that is free of generators."""
        if form.divisors or not form.above.keys() <= {0, 1}:
            return None
        return form.above.get(0, self.field.zero), form.above.get(1, self.field.zero)

    def real_parts(self, form: Ratio) -> tuple[Element, Element] | None:
        """The same, if x and y are known to be real."""
        parts = self.parts(form)
        return parts if parts and all(map(self.field.is_real, parts)) else None

    def _stays_whole(self, x: Element, y: Element) -> bool:
        """Whether x + i·y is a complex formula that a folded reading does not take apart."""
        return bool(self._folded and y and not all(map(self.field.is_constant, (x, y))))

    def _root(self, form: Ratio, degree: int) -> Ratio | None:
        """The principal root of an algebraic form, for a degree that is a power of 2."""
        parts, field = self.parts(form), self.field
        if parts is None or degree.bit_count() > 1:
            return None
        x, y = parts
        if y:
            if self.real_parts(form) is None or self._stays_whole(x, y):
                return None
            if not (field.sign(y) or field.sign(x) == 1):
                return None
            real = field.sqrt((field.sqrt(x * x + y * y) + x) / 2)
            root = self.constant(real) + self.i.scaled(y / (2 * real))
        elif field.orientation(x) == -1:
            root = self.i.scaled(field.sqrt(-x))
        else:
            root = self.constant(field.sqrt(x))
        return root if degree == 2 else self._root(root, degree // 2)

    def _elementary(self, expr: Expr) -> Ratio | None:
        """A function of algebraic arguments, in terms of the bases of logarithms and angles."""
        parts = [self.real_parts(self.read(argument)) for argument in expr.args]
        if not parts or parts[0] is None or parts[-1] is None:
            return None
        (x, y), field = parts[0], self.field
        if expr.func is sympy.log:
            return None if self._stays_whole(x, y) else self.logarithm(x, y)
        if expr.func is sympy.atan2 and not y and not parts[-1][1]:
            return self._angle(parts[-1][0], x)
        if expr.func is sympy.atan and not y:
            return self._angle(field.one, x)
        if expr.func is sympy.acot and not y and (side := field.sign(x)) is not None:
            return self._angle(x * side, field.one * (side or 1))
        if expr.func in _OF_PARTS:
            return _OF_PARTS[expr.func](self, x, y)
        is_constant = field.is_constant(x) and field.is_constant(y)
        if expr.func in AS_LOGARITHMS and (is_constant or self._is_sorted(expr, x, y)):
            return self.rewritten(AS_LOGARITHMS[expr.func], expr.args[0])
        return None

    def _is_sorted(self, expr: Expr, x: Element, y: Element) -> bool:
        """Whether the argument of an arcsine or arccosine is known to be on or off the cuts."""
        if expr.func not in (sympy.asin, sympy.acos):
            return True
        return not y and self.field.orientation(1 - x * x) is not None

    def rewritten(self, rule: Callable[[Expr], Expr], argument: Expr) -> Ratio:
        """rule(argument). A Dummy keeps SymPy from simplifying, or misjudging, the result."""
        stand_in = sympy.Dummy()
        return self.read(substituted(rule(stand_in), {stand_in: argument}))

    def logarithm(self, x: Element, y: Element) -> Ratio | None:
        """The principal logarithm of x + i·y, for real x and y."""
        if (angle := self._angle(x, y)) is None:
            return None
        square = x * x + y * y if y else x * (self.field.orientation(x) or 0)
        if not square - 1:
            return self.i * angle
        size = self._in_basis(self._logarithms, square, sympy.log, square)
        return (size * self.rational(Fraction(1, 2)) if y else size) + self.i * angle

    def _angle(self, x: Element, y: Element) -> Ratio | None:
        if y:
            return self._in_basis(self._angles, x + self._angles.i * y, sympy.atan2, y, x)
        if not x:
            raise ZeroDivisionError
        side = self.field.orientation(x)
        return None if side is None else self.pi * self.rational(int(side == -1))

    def _in_basis(self, kind: Logarithms, number: Element, function: type, *args: Element) -> Ratio:
        """`function(*args)`, which is the logarithm or the angle of `number`."""
        basis, relation = self._bases[kind], kind.express(number)
        if relation is None:
            written = [self.field.write(x) for x in args]
            self._forms.update(zip(written, map(self.constant, args), strict=True))
            basis.append(self.generator(function(*written, evaluate=False)))
            return basis[-1]
        terms = (self.rational(c) * b for c, b in zip(relation.coefficients, basis, strict=True))
        return sum(terms, self.pi * self.rational(relation.turns))

    def applied(self, expr: Expr) -> Ratio:
        """One generator for all applications of a function to arguments that are equal."""
        if (form := self.met(expr)) is None:
            kind, arguments = self._signature(expr)
            if expr.func is sympy.log and self.is_zero(arguments[0]):
                raise ZeroDivisionError
            form = self._introduce(expr)
            self._opaque.setdefault(kind, []).append((arguments, form))
        return form

    def _introduce(self, expr: Expr) -> Ratio:
        return self.generator(expr)

    def met(self, expr: Expr) -> Ratio | None:
        """The form of an equal application, if one has been read."""
        kind, arguments = self._signature(expr)
        for others, form in self._opaque.get(kind, ()):
            if all(self.is_zero(a - b) for a, b in zip(arguments, others, strict=True)):
                return form
        return None

    def _signature(self, expr: Expr) -> tuple[Hashable, list[Ratio]]:
        """The function with its arguments that are no numbers, such as a law, and the others."""
        family, args = expr.invariants() if isinstance(expr, Node) else (expr.func, expr.args)
        labels = tuple(None if _is_value(a) else a for a in args)
        return (family, labels), [self.read(a) for a in args if _is_value(a)]

    def write(self, polynomial: Polynomial) -> Expr:
        return Add(*(self._term(key, c) for key, c in polynomial.items()))

    def _term(self, key: int, coefficient: Element) -> Expr:
        powers = (self.generators[g] ** power for g, power in exponents(key))
        return Mul(self.field.write(coefficient), I ** (key & 1), *powers)

    def separated(self, form: Ratio) -> tuple[Expr, Expr]:
        """The real and imaginary part of a form, if all its generators are real."""
        above, below = form.above, form.below
        if below is not None and any(key & 1 for key in below):
            above, below = ((Ratio(f) * Ratio(conjugated(below))).above for f in (above, below))
        divisor = S.One if below is None else self.write(below)
        real, imag = (
            self.write({key - part: c for key, c in above.items() if key & 1 == part}) / divisor
            for part in (0, 1)
        )
        return real, imag


def _is_value(argument: Basic) -> bool:
    is_scalar = isinstance(argument, Expr) and not isinstance(argument, sympy.Lambda)
    return is_scalar and argument not in (S.Infinity, S.NegativeInfinity)


_OF_PARTS: dict[type, Callable[[Algebra, Element, Element], Ratio | None]] = {
    sympy.re: lambda algebra, x, y: algebra.constant(x),
    sympy.im: lambda algebra, x, y: algebra.constant(y),
    sympy.Abs: lambda algebra, x, y: algebra.constant(algebra.field.sqrt(x * x + y * y)),
    sympy.conjugate: lambda algebra, x, y: algebra.constant(x) - algebra.i.scaled(y),
    sympy.arg: Algebra._angle,
}

# Each holds on the branch cuts too, with the sides that SymPy and mpmath take there.
AS_LOGARITHMS: dict[type, Callable[[Expr], Expr]] = {
    sympy.atan: lambda z: I * (sympy.log(1 - I * z) - sympy.log(1 + I * z)) / 2,
    sympy.atanh: lambda z: (sympy.log(1 + z) - sympy.log(1 - z)) / 2,
    sympy.asin: lambda z: -I * sympy.log(I * z + sqrt(1 - z**2)),
    sympy.acos: lambda z: S.Pi / 2 + I * sympy.log(I * z + sqrt(1 - z**2)),
    sympy.asinh: lambda z: sympy.log(z + sqrt(1 + z**2)),
    sympy.acosh: lambda z: sympy.log(z + sqrt(z + 1) * sqrt(z - 1)),
}
