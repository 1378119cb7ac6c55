"""The names of a derivation, and the substitution of their values, with nothing simplified."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from sympy import Add, Basic, Expr, Function, Integer, MatrixBase, Mul, Pow, Symbol, UnevaluatedExpr
from sympy.core.function import AppliedUndef
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Node
from nigwh_sym.typesetting import inline, ordering


class Name(Symbol):
    """A letter of a general formula. It never equals a user's symbol that is spelled the same."""


class L(Function):
    """L_j(J), the paper's elementary integrals."""

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        j, place = map(printer._print, self.args)
        return f"L_{{{j}}}({place})" + ("" if exp is None else f"^{{{exp}}}")

    def _sympystr(self, printer: Printer) -> str:
        return "L_{}({})".format(*map(printer._print, self.args))


_CALLS = (AppliedUndef, L)


class Scope:
    """What the names stand for, after some of the steps."""

    def __init__(self, given: Iterable[tuple[Expr, Expr]] = ()) -> None:
        self._values: dict[Basic, Basic] = {}
        self._functions: dict[type, tuple[tuple[Symbol, ...], Expr]] = {}
        for name, value in given:
            self.bind(name, value)

    def bind(self, name: Basic, value: Basic) -> None:
        """Let a name, a function of variables or one value of a function stand for `value`."""
        if isinstance(name, _CALLS) and all(type(x) is Symbol for x in name.args):
            self._functions[name.func] = name.args, value
        elif isinstance(name, (Name, *_CALLS)):
            self._values[name] = value

    def unknown(self, expr: Basic) -> list[Basic]:
        """The names and calls in an expression that stand for nothing yet."""
        found = (x for x in expr.atoms(Name, *_CALLS) if x not in self._values)
        return sorted((x for x in found if x.func not in self._functions), key=str)

    def is_new(self, expr: Basic) -> bool:
        """Whether an equation with this left side defines it."""
        return expr in self.unknown(expr)

    def substituted(self, expr: Basic) -> Basic:
        """The expression with values in place of names, in the order in which it is typeset."""
        if isinstance(expr, MatrixBase):
            return expr.applyfunc(self.substituted)
        if expr in self._values:
            return self._values[expr]
        if not expr.has(Name, *_CALLS):
            return expr
        args = [self.substituted(part) for part in in_order(expr)]
        if expr.func in self._functions:
            variables, body = self._functions[expr.func]
            return replaced(body, dict(zip(variables, args, strict=True)))
        return rebuilt(expr, args)


def replaced(expr: Basic, values: Mapping[Symbol, Basic]) -> Basic:
    """`xreplace` of free symbols, with nothing simplified."""
    if expr in values:
        return values[expr]
    free = {symbol: values[symbol] for symbol in expr.free_symbols & values.keys()}
    if all(symbol == value for symbol, value in free.items()):
        return expr
    if isinstance(expr, Node):  # its own constructor has to see plain numbers
        return expr.xreplace(free) if expr.atoms(Node) - {expr} else expr.subs(free)
    return rebuilt(expr, [replaced(part, free) for part in in_order(expr)])


def in_order(expr: Basic) -> Sequence[Basic]:
    """The parts of an expression, in the order in which they are typeset."""
    if not (expr.is_Add or expr.is_Mul) or expr.is_Matrix or ordering.is_held(expr):
        return expr.args
    if expr.is_Add:
        return ordering.ordered_terms(expr.args, inline)
    return ordering.ordered_factors(expr.args, inline)


class HeldSum(ordering.Held, Add):
    """A sum that is never worked out, not even by unpickling."""

    func = Add

    def __new__(cls, *terms: Basic) -> Expr:
        return cls._from_args(terms)


class HeldProduct(ordering.Held, Mul):
    """A product that is never worked out, not even by unpickling."""

    func = Mul

    def __new__(cls, *factors: Basic) -> Expr:
        return cls._from_args(factors)


def rebuilt(expr: Basic, args: list[Basic]) -> Basic:
    """The same operation on other arguments, not carried out."""
    if not args:
        return expr
    if expr.is_Mul and not expr.is_Matrix:
        # A first factor that has become negative would be read as the sign of the product.
        if args[0].is_Number and args[0] < 0 and not expr.args[0].is_Number:
            args[0] = UnevaluatedExpr(args[0])
        if (number := expr.args[0]).is_Rational and number.q > 1 and not ordering.is_held(expr):
            args[:1] = [Integer(number.p)] * (number.p != 1) + [Pow(number.q, -1, evaluate=False)]
        return HeldProduct(*args)
    if expr.is_Add and not expr.is_Matrix:
        return HeldSum(*args)
    if isinstance(expr, Pow | Function):
        return expr.func(*args, evaluate=False)
    return expr.func(*args)
