"""Towers of square roots over the rationals, or over rational functions of symbols.

Every number has one representation, so a test for zero is exact, and no integer is factored.
SymPy's algebraic fields need a primitive element and its minimal polynomial, which takes seconds
for three roots, and its radicals of long integers compare unequal when they are equal.
"""

from __future__ import annotations

import threading
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import Any

import mpmath
from gmpy2 import mpq
from sympy import Abs, Add, Expr, Pow, Rational, S, Symbol, default_sort_key, sqrt
from sympy.printing.printer import Printer

from nigwh_sym._limits import MAX_SQUARE_ROOTS, MAX_SYMBOLIC_ORDER
from nigwh_sym.algebra.budget import spend, weight
from nigwh_sym.algebra.node import Encloser, Node, size
from nigwh_sym.algebra.printing import text
from nigwh_sym.algebra.rational_functions import RationalFunction, rational_root
from nigwh_sym.errors import LimitError
from nigwh_sym.numeric import elementary
from nigwh_sym.numeric.ball import Ball
from nigwh_sym.numeric.precision import accurate, afford, per_precision, working

Element = Any  # a Surd, an mpq, or a RationalFunction

_SHORT_RADICAND_BITS = 340
_TOLERATED_CANCELLATION = 2**10
_MAX_POWER_BITS = 2**24


class NotInField(ArithmeticError):
    """The expression is not built from rationals, symbols and real square roots."""


class LongRoot(Node):
    """The square root of a long number.

    SymPy tries to factor a radicand whenever it multiplies by the root. That is slow for long
    ones, and beyond 10^308 it can raise OverflowError (SymPy 1.14 with gmpy2).
    """

    is_positive = True

    @property
    def definition(self) -> Expr:
        return Pow(Abs(self.args[0], evaluate=False), S.Half, evaluate=False)

    def doit(self, **hints: object) -> Expr:
        radicand = self.args[0].doit()
        return Pow(Abs(radicand, evaluate=False), S.Half, evaluate=False)

    def enclose(self, at: Encloser) -> Ball:
        return elementary.real_sqrt(at(self.args[0]))

    def _eval_evalf(self, prec: int) -> Expr:
        return sqrt(self.args[0]._eval_evalf(prec + 8))

    def _eval_power(self, exponent: Expr) -> Expr | None:
        return self.args[0] ** (exponent / 2) if exponent.is_even else None

    def text_name(self, printer: Printer) -> str:
        return f"sqrt({text(self.args[0])})"

    def _pythoncode(self, printer: Printer) -> str:
        return str(printer._print(self.evalf(max(20, mpmath.mp.dps + 5))))

    _numpycode = _mpmathcode = _pythoncode


def radical(positive: Expr) -> Expr:
    """`sqrt`, for a positive argument of any length."""
    if positive.is_number and not positive.is_Add and size(positive) > _SHORT_RADICAND_BITS:
        return LongRoot(positive)
    return sqrt(positive)


class Root:
    """One storey of a tower: a square root of `square`, which lies in the storeys below."""

    def __init__(self, field: Field, level: int, square: Element) -> None:
        self.field, self.level, self.square = field, level, square

    @cached_property
    def expr(self) -> Expr:
        return radical(self.field.write(self.square))


class Surd:
    """a + b·root, where b ≠ 0 and both a and b lie below the root."""

    __slots__ = ("a", "b", "root")

    def __init__(self, a: Element, b: Element, root: Root) -> None:
        self.a, self.b, self.root = a, b, root

    def __add__(self, other: Element) -> Element:
        if level(other) < self.root.level:
            return Surd(self.a + other, self.b, self.root)
        if other.root is not self.root:
            return other + self
        return _surd(self.a + other.a, self.b + other.b, self.root)

    def __mul__(self, other: Element) -> Element:
        if level(other) < self.root.level:
            return _surd(self.a * other, self.b * other, self.root)
        if other.root is not self.root:
            return other * self
        a, b, c, d = self.a, self.b, other.a, other.b
        spend(7 + weight(_bits(b) + _bits(d)))
        return _surd(a * c + b * d * self.root.square, a * d + b * c, self.root)

    def __neg__(self) -> Surd:
        return Surd(-self.a, -self.b, self.root)

    def __sub__(self, other: Element) -> Element:
        return self + -other

    def __rsub__(self, other: Element) -> Element:
        return -self + other

    def __truediv__(self, other: Element) -> Element:
        if isinstance(other, Surd):
            return self * (1 / other)
        return Surd(self.a / other, self.b / other, self.root)

    def __rtruediv__(self, other: Element) -> Element:
        return self.conjugate() * (1 / self.norm()) * other

    def __pow__(self, exponent: int) -> Element:
        if exponent < 0:
            return (1 / self) ** -exponent
        result = self.root.field.one
        for bit in bin(exponent)[2:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Surd) and not self - other

    def conjugate(self) -> Surd:
        return Surd(self.a, -self.b, self.root)

    def norm(self) -> Element:
        return self.a * self.a - self.b * self.b * self.root.square

    __radd__ = __add__
    __rmul__ = __mul__


def _surd(a: Element, b: Element, root: Root) -> Element:
    return Surd(a, b, root) if b else a


def level(x: Element) -> int:
    return x.root.level if isinstance(x, Surd) else 0


def coordinates(x: Element) -> list[Element]:
    """The non-zero coefficients of x in the base field."""
    if isinstance(x, Surd):
        return coordinates(x.a) + coordinates(x.b)
    return [x] if x else []


def height(x: Element) -> int:
    """The bits in the longest coordinate of a number, or 1 for a formula."""
    return max(height(x.a), height(x.b)) if isinstance(x, Surd) else _bits(x)


def _bits(x: Element) -> int:
    return x.numerator.bit_length() + x.denominator.bit_length() if type(x) is mpq else 1


def afford_series(coefficients: Sequence[Element], count: int) -> None:
    """Refuse `count` exact terms of a recurrence with these coefficients, if that is too large."""
    bases = [c for x in coefficients for c in coordinates(x)]
    if any(not isinstance(c, mpq) for c in bases):
        if count > MAX_SYMBOLIC_ORDER:
            raise LimitError(
                f"Order {count} is past the limit of {MAX_SYMBOLIC_ORDER} for formulas in symbols. "
                "Put numbers in, or prove all orders at once with order=None."
            )
        return
    width = max(len(coordinates(x)) for x in coefficients)
    bits = count * (4 + 2 * max(map(height, coefficients)))
    # A sum of fractions costs a gcd, which is worth some twenty products.
    afford(f"order {count}", products=80 * count * width**2, bits=bits, stored=2 * count * width)


def ball_of(x: Element) -> Ball:
    """A ball around a number. It is wide if the terms cancel."""
    if isinstance(x, Surd):
        return ball_of(x.a) + ball_of(x.b) * _ball_of_root(x.root)
    return Ball.of(x)


def tight_ball_of(x: Element) -> Ball:
    """A ball around a number, good to the working precision."""
    return accurate(lambda: ball_of(x)) if isinstance(x, Surd) else Ball.of(x)


@per_precision(128)
def _ball_of_root(root: Root) -> Ball:
    return elementary.sqrt(tight_ball_of(root.square))


class Field:
    """A tower that grows a storey whenever it reads a root that it lacks.

    >>> field = Field()
    >>> field.write(field.read(sqrt(3 + 2 * sqrt(2)) - sqrt(2)))
    1
    """

    def __init__(self, symbols: Iterable[Symbol] = ()) -> None:
        self.symbols = tuple(sorted(symbols, key=default_sort_key))
        self._generators = RationalFunction.generators(self.symbols) if self.symbols else []
        self._roots: list[Root] = []
        self._known: dict[Expr, Element] = {}
        self._lock = threading.RLock()
        self.memo: dict[object, Any] = {}  # for what others compute from this field's elements
        self.zero, self.one = self.rational(0), self.rational(1)

    def rational(self, p: int, q: int = 1) -> Element:
        return self._generators[0].constant(p, q) if self.symbols else mpq(p, q)

    def read(self, expr: Expr) -> Element:
        """The element that `expr` stands for. Raises NotInField or ZeroDivisionError."""
        if expr.is_Rational:
            return self.rational(expr.p, expr.q)
        if expr not in self._known:
            self._known[expr] = self._read(expr)
        return self._known[expr]

    def _read(self, expr: Expr) -> Element:
        if expr in self.symbols:
            return self._generators[self.symbols.index(expr)]
        if expr.is_Add:
            return sum(map(self.read, expr.args), self.zero)
        if expr.is_Mul:
            product = self.one
            for factor in expr.args:
                product = product * self.read(factor)
            return product
        if expr.is_Pow and expr.exp.is_Rational and expr.exp.q.bit_count() == 1:
            base = self.read(expr.base)
            for _ in range(expr.exp.q.bit_length() - 1):
                base = self.sqrt(base)
            if abs(expr.exp.p) * height(base) > _MAX_POWER_BITS:
                raise NotInField(expr)
            return (base if expr.exp.p > 0 else 1 / base) ** abs(expr.exp.p)
        if isinstance(expr, LongRoot):
            root = self.sqrt(square := self.read(expr.args[0]))
            if expr.args[0].is_Rational and level(root) and root.root.square == square:
                vars(root.root).setdefault("expr", expr)  # so it stays one, however short it is
            return root
        if isinstance(expr, Abs) and (expr.is_number or expr.args[0].is_extended_real):
            x = self.read(expr.args[0])
            sign = self.orientation(x)
            return self.sqrt(x * x) if sign is None else x * sign
        raise NotInField(expr)

    def write(self, x: Element) -> Expr:
        """x as a SymPy expression, in a form whose terms do not cancel."""
        if not isinstance(x, Surd):
            if not self.symbols:
                return Rational.from_coprime_ints(int(x.numerator), int(x.denominator))
            return x.as_expr()
        if not self.symbols and x.a and self._cancels(x):
            sign = self.sign(x.conjugate())
            return self.write(x.norm() * sign) / self.write(x.conjugate() * sign)
        return Add(self.write(x.a), *(t * x.root.expr for t in Add.make_args(self.write(x.b))))

    @staticmethod
    def _cancels(x: Surd) -> bool:
        with working(32):
            return bool(tight_ball_of(x.a).size > _TOLERATED_CANCELLATION * tight_ball_of(x).size)

    def sign(self, x: Element) -> int | None:
        """−1, 0 or 1, or None if the assumptions on the symbols leave it open."""
        if not x:
            return 0
        if not self.symbols:
            if not isinstance(x, Surd):
                return 1 if x > 0 else -1
            with working(8):
                return tight_ball_of(x).sign()
        written = self.write(x)
        if written.is_number:
            numbers = Field()
            return numbers.sign(numbers.read(written))
        return 1 if written.is_positive else -1 if written.is_negative else None

    def orientation(self, x: Element) -> int | None:
        """The sign that x has wherever it is not zero, if that is known."""
        return self.sign(x)

    def sqrt(self, x: Element) -> Element:
        """The principal square root of x, which must not be known to be negative."""
        if not x:
            return x
        if self.sign(x) == -1:
            raise NotInField("the square root of a negative number")
        with self._lock:
            units = [Surd(self.zero, self.one, root) for root in self._roots]
            for unit in units:
                if unit.root.square == x:
                    return unit
            # √(c·s) = √c·√s for c > 0, even where the symbols let s be complex.
            for unit in units if self.symbols and self.orientation(x) is None else ():
                if self.orientation(unit) is None and (c := self._multiple(x, unit.root.square)):
                    return self.sqrt(c) * unit
            found = self._root_within(x, len(self._roots))
            if found is not None and (sign := self.orientation(found)):
                return found * sign
            if len(self._roots) >= MAX_SQUARE_ROOTS:
                raise LimitError(f"The limit is {MAX_SQUARE_ROOTS} independent square roots.")
            self._roots.append(Root(self, len(self._roots) + 1, x))
            return Surd(self.zero, self.one, self._roots[-1])

    def _multiple(self, x: Element, unit: Element) -> Element | None:
        """x/unit, if that is positive."""
        with suppress(ZeroDivisionError):
            if self.orientation(c := x / unit) == 1:
                return c
        return None

    def formal_root(self, square: Element) -> Surd:
        """A root of X² = square above every storey, such as i. Only its parts can be written."""
        return Surd(self.zero, self.one, Root(self, MAX_SQUARE_ROOTS + 1, square))

    def _root_within(self, x: Element, top: int) -> Element | None:
        """A square root of x, of either sign, in the storeys up to `top`."""
        if top == 0:
            return x.square_root() if self.symbols else rational_root(x)
        root = self._roots[top - 1]
        if level(x) < top:
            if (a := self._root_within(x, top - 1)) is not None:
                return a
            b = self._root_within(x * root.square, top - 1)
            return None if b is None else Surd(self.zero, b / root.square, root)
        # (c + d·root)² = x makes the norm of x the square of n = 2c² − a.
        if (n := self._root_within(x.norm(), top - 1)) is not None:
            for twice_square in (x.a + n, x.a - n):
                if twice_square and (c := self._root_within(twice_square / 2, top - 1)) is not None:
                    return Surd(c, x.b / (2 * c), root)
        return None


@lru_cache(1024)
def tidy(expr: Expr) -> Expr:
    """A number from a tower in its normal form, free of cancellation. A formula stays as it is.

    >>> tidy(sqrt(10**10 + 1) - 10**5)
    1/(100000 + sqrt(10000000001))
    """
    if expr.is_Rational or expr.free_symbols:
        return expr
    field = Field()
    return field.write(field.read(expr))


def ratio(above: Expr, below: Expr) -> Expr:
    """`tidy(above / below)`, without SymPy's slow inversion of square roots."""
    if above.free_symbols or below.free_symbols:
        return above / below
    field = Field()
    return field.write(field.read(above) / field.read(below))


@lru_cache(256)
def square_root(expr: Expr) -> Expr:
    """The principal square root of a formula, or of a real number of any length."""
    if expr.free_symbols:
        scale, rest = expr.as_coeff_Mul()
        return square_root(abs(scale)) * sqrt(rest if scale > 0 else -rest)
    field = Field()
    try:
        x = field.read(expr)
    except NotInField:
        return sqrt(expr)
    unit, x = (S.ImaginaryUnit, -x) if field.sign(x) == -1 else (S.One, x)
    return unit * field.write(field.sqrt(x))
