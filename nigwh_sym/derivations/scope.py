"""What the letters of a page stand for, and the values of its formulas."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress

from sympy import Add, Basic, Expr, Function, Integer, Integral, MatrixBase, Pow, S
from sympy import UnevaluatedExpr as Bracketed

from nigwh_sym.algebra.node import Node, size
from nigwh_sym.algebra.surds import Element, Field, NotInField, square_root
from nigwh_sym.derivations.notation import (
    CALLS,
    OPERATORS,
    Name,
    head,
    is_nameable,
    is_variable,
    letters,
)
from nigwh_sym.typesetting.ordering import HeldProduct, HeldSum

_LARGEST_FORMULA = 5_000  # bits; past that, a formula in symbols stays a letter


class Scope:
    """The values of the letters, after some of the steps."""

    def __init__(self, given: Iterable[tuple[Basic, Basic]] = ()) -> None:
        self.values: dict[Basic, Basic] = dict(given)
        self._functions: dict[tuple[object, ...], tuple[Basic, Basic]] = {}

    def bind(self, name: Basic, value: Basic) -> None:
        """Let a letter, a function or one value of a function stand for `value`, if that is one."""
        if not is_nameable(name) or letters(value) or (is_variable(name) and value.has(name)):
            return
        if name.args and is_variable(name.args[-1]):
            self._functions[head(name), *name.args[:-1]] = name.args[-1], value
        elif name not in self.values or self.values[name].has(Integral):
            self.values[name] = value

    def substituted(self, formula: Basic) -> Basic:
        """The formula with the value of each constant in its place, and nothing simplified."""
        if formula in self.values and not is_variable(formula):
            return self.values[formula]
        if not letters(formula) or isinstance(formula, (MatrixBase, *OPERATORS)):
            return formula
        return _rebuilt(formula, [self.substituted(part) for part in formula.args])

    def value(self, formula: Basic, name: Basic = S.Zero) -> Basic | None:
        """The formula worked out, or None if that takes a limit or a letter without a value.

        The variables of the `name` that it defines stay as they are.
        """
        try:
            value = self._worked(formula, {x: x for x in name.args if is_variable(x)})
        except _NoValue:
            return None
        has_symbols = any(not isinstance(x, Name) for x in value.free_symbols)
        return None if has_symbols and size(value) > _LARGEST_FORMULA else value

    def _worked(self, expr: Basic, bound: Mapping[Basic, Basic]) -> Basic:
        if expr in bound or expr in self.values:
            return bound.get(expr, self.values.get(expr))
        if isinstance(expr, Integral):
            variable, *ends = expr.limits[0]
            limits = (variable, *(self._worked(end, bound) for end in ends))
            inner = Integral(expr.function, *expr.limits[1:]) if expr.limits[1:] else expr.function
            return Integral(self._worked(inner, {**bound, variable: variable}), limits)
        if isinstance(expr, OPERATORS) or (isinstance(expr, Name) and not is_variable(expr)):
            raise _NoValue
        if isinstance(expr, Node) or not expr.args:
            return expr
        if isinstance(expr, MatrixBase):
            return expr.applyfunc(lambda entry: self._worked(entry, bound))
        args = [self._worked(part, bound) for part in expr.args]
        return self._called(expr, args) if isinstance(expr, CALLS) else operated(expr, args)

    def _called(self, call: Basic, args: list[Basic]) -> Basic:
        name = head(call).partition("_prime")[0]
        if (name, *args[:-1]) not in self._functions:
            raise _NoValue
        variable, body = self._functions[name, *args[:-1]]
        point = {x: self.values[x] for x in body.free_symbols & self.values.keys()}
        slope = body.diff((variable, head(call).count("_prime")))
        return at(slope, {**point, variable: args[-1]})


class _NoValue(Exception):
    pass


def at(value: Basic, point: Mapping[Basic, Basic]) -> Basic:
    """A value at a point, worked out."""
    if value in point:
        return point[value]
    if not any(point.get(x, x) != x for x in value.free_symbols):
        return value
    if isinstance(value, Integral):
        return value.xreplace({x: point[x] for x in value.free_symbols & point.keys()})
    return operated(value, [at(part, point) for part in value.args])


def operated(expr: Basic, args: list[Basic]) -> Basic:
    """The same operation on other arguments. Square roots of numbers go to their normal form."""
    if expr.is_Matrix:
        return expr.func(*args).doit()
    if isinstance(expr, Function):
        return expr.func(*args, evaluate=all(x.is_Rational for x in args))
    if expr.is_Pow and args[1] is S.Half and (args[0].is_Rational or args[0].free_symbols):
        return square_root(args[0])
    if isinstance(expr, Node) or any(x.free_symbols for x in args):
        return expr.func(*args)
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow):
        return expr.func(*args)
    held = expr.func(*args, evaluate=False)
    field = Field()
    with suppress(NotInField):
        return field.write(field.read(held))
    if expr.is_Pow:
        return Pow(*args, evaluate=args[1].is_Integer)
    return Add(*(field.write(c) * x for x, c in _linear(held, field).items()))


def _linear(expr: Expr, field: Field) -> dict[Expr, Element]:
    """The algebraic coefficient of each transcendental part, which keeps a recurrence short."""
    with suppress(NotInField):
        return {S.One: field.read(expr)}
    if not (expr.is_Add or expr.is_Mul):
        return {expr: field.one}
    total, *parts = (_linear(part, field) for part in expr.args)
    for part in parts:
        if expr.is_Add:
            terms, total = [*total.items(), *part.items()], {}
        else:
            terms = [(x * y, a * b) for x, a in total.items() for y, b in part.items()]
            total = {}
        for x, coefficient in terms:
            total[x] = total.get(x, field.zero) + coefficient
    return total


def _rebuilt(expr: Basic, args: list[Basic]) -> Basic:
    """The same operation on other arguments, not carried out."""
    if not args or expr.is_Matrix:
        return expr
    if expr.is_Mul:
        # A first factor that has become negative would be read as the sign of the product.
        if args[0].is_Number and args[0] < 0 and not expr.args[0].is_Number:
            args[0] = Bracketed(args[0])
        if (number := expr.args[0]).is_Rational and number.q > 1:
            args[:1] = [Integer(number.p)] * (number.p != 1) + [Pow(number.q, -1, evaluate=False)]
        return HeldProduct(*args)
    if expr.is_Add:
        return HeldSum(*args)
    return expr.func(*args) if isinstance(expr, CALLS) else expr.func(*args, evaluate=False)
