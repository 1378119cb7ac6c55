"""Formulas in letters, read from text and kept exactly as they are written.

SymPy would reorder and simplify them, and a page must show what its sentences speak of.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence

import sympy
from sympy import Basic, Expr, Function, Integer, Pow, Rational, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.printing.printer import Printer

from nigwh_sym.typesetting.ordering import HeldProduct, HeldSum

# These range over values on every page, and every other letter is a constant.
VARIABLES = frozenset("Jjkstuwxyz")
PARAMETERS = frozenset({"alpha", "beta", "gamma", "delta", "theta", "sigma", "kappa", "mu", "q"})


class Name(Symbol):
    """A letter of a page. It never equals a user's symbol that is spelled the same."""


class L(Function):
    """L_j(J), the paper's elementary integrals."""

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        j, place = map(printer._print, self.args)
        return f"L_{{{j}}}({place})" + ("" if exp is None else f"^{{{exp}}}")

    def _sympystr(self, printer: Printer) -> str:
        return "L_{}({})".format(*map(printer._print, self.args))


class Binder(Expr):
    """An operator with the arguments (body, variable, …), which binds its variable."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[Basic]:
        body, variable, *outside = self.args
        return set(body.free_symbols - {variable}).union(*(x.free_symbols for x in outside))

    def _sympystr(self, printer: Printer) -> str:
        return f"{type(self).__name__}({', '.join(map(printer._print, self.args))})"

    def _operand(self, printer: Printer) -> str:
        body = printer._print(self.args[0])
        return rf"\left({body}\right)" if self.args[0].is_Add else str(body)


class Limit(Binder):
    """The limit from the right."""

    def _latex(self, printer: Printer) -> str:
        variable, point = map(printer._print, self.args[1:])
        return rf"\lim_{{{variable} \to {point}}} {self._operand(printer)}"


class Coefficient(Binder):
    """[zᵏ]f, the coefficient of zᵏ in the series of f about 0."""

    def _latex(self, printer: Printer) -> str:
        variable, order = map(printer._print, self.args[1:])
        return rf"[{variable}^{{{order}}}] \, {self._operand(printer)}"


CALLS = (AppliedUndef, L)
OPERATORS = (Binder, sympy.Integral, sympy.Derivative)

_CONSTANTS = {"pi": S.Pi, "i": S.ImaginaryUnit, "oo": S.Infinity}
_ELEMENTARY = {
    "exp",
    "log",
    "cosh",
    "sinh",
    "sin",
    "cos",
    "tan",
    "cot",
    "atan",
    "acos",
    "re",
    "im",
    "arg",
}
_BUILT: dict[str, Callable[..., Expr]] = {
    "sqrt": lambda x: Pow(x, S.Half, evaluate=False),
    "Integral": lambda f, *limits: sympy.Integral(f, limits),
    "Derivative": sympy.Derivative,
    **{kind.__name__: kind for kind in (L, Limit, Coefficient)},
}


def read(text: str, renamed: Callable[[str], str] = str) -> Expr:
    """The formula that a text spells. Unknown names are letters, or functions if they are called.

    >>> from nigwh_sym.documents.formulas import formula_text
    >>> formula_text(read("z^2 - 2*p(z) + 1"))
    'z**2 - 2*p(z) + 1'
    """
    return _Reader(renamed).formula(ast.parse(text.replace("^", "**"), mode="eval").body)


class _Reader:
    def __init__(self, renamed: Callable[[str], str]) -> None:
        self._renamed = renamed

    def formula(self, node: ast.expr) -> Expr:
        match node:
            case ast.Constant(int(number)):
                return Integer(number)
            case ast.Name(name):
                return _CONSTANTS.get(name, Name(self._renamed(name)))
            case ast.List(rows):
                return sympy.ImmutableMatrix([self._entries(row) for row in rows])
            case ast.Call(ast.Name(name), arguments):
                values = [self.formula(argument) for argument in arguments]
                if name in _ELEMENTARY:
                    return getattr(sympy, name)(*values, evaluate=False)
                return (_BUILT.get(name) or Function(self._renamed(name)))(*values)
            case ast.BinOp(left, ast.MatMult(), right):
                return sympy.MatMul(self.formula(left), self.formula(right))
            case ast.BinOp(left, ast.Pow(), right):
                return Pow(self.formula(left), self.formula(right), evaluate=False)
            case ast.BinOp(_, ast.Add() | ast.Sub(), _):
                return HeldSum(*self._terms(node))
            case ast.BinOp(_, ast.Mult() | ast.Div(), _) | ast.UnaryOp(ast.USub(), _):
                return _product(*self._factors(node))
        raise ValueError(f"There is no formula {ast.unparse(node)}.")

    def _entries(self, row: ast.expr) -> list[Expr]:
        return [self.formula(x) for x in (row.elts if isinstance(row, ast.List) else [row])]

    def _terms(self, node: ast.expr) -> list[Expr]:
        match node:
            case ast.BinOp(left, ast.Add(), right):
                return [*self._terms(left), self.formula(right)]
            case ast.BinOp(left, ast.Sub(), right):
                number, factors = self._factors(right)
                return [*self._terms(left), _product(-number, factors)]
        return [self.formula(node)]

    def _factors(self, node: ast.expr) -> tuple[Rational, list[Expr]]:
        """The number in front, and the other factors."""
        match node:
            case ast.Constant(int(value)):
                return Integer(value), []
            case ast.UnaryOp(ast.USub(), operand):
                number, factors = self._factors(operand)
                return -number, factors
            case ast.BinOp(left, ast.Mult(), right):
                number, factors = self._factors(left)
                return number, [*factors, self.formula(right)]
            case ast.BinOp(left, ast.Div(), right):
                (number, factors), (divisor, below) = self._factors(left), self._factors(right)
                return number / divisor, [*factors, *(Pow(x, -1, evaluate=False) for x in below)]
        return S.One, [self.formula(node)]


def _product(number: Rational, factors: Sequence[Expr]) -> Expr:
    return HeldProduct(*factors) if number == 1 and factors else HeldProduct(number, *factors)


def head(call: Basic) -> str:
    """The name of a letter, or of the function that is called."""
    return str(call.name if isinstance(call, Symbol) else call.func.__name__)


def is_variable(expr: Basic) -> bool:
    return isinstance(expr, Name) and expr.name.removesuffix("_bar") in VARIABLES


def is_parameter(expr: Basic) -> bool:
    return isinstance(expr, Name) and expr.name.removesuffix("_tilde") in PARAMETERS


def is_constant(expr: Basic) -> bool:
    return not any(map(is_variable, expr.free_symbols))


def is_nameable(expr: Basic) -> bool:
    """Whether it can be the left side of a definition."""
    return isinstance(expr, (Name, *CALLS))


def letters(expr: Basic) -> set[str]:
    """The constants and the functions that an expression speaks of. f′ counts as f."""
    found = (head(x) for x in expr.atoms(Name, *CALLS) if not is_variable(x))
    return {name.partition("_prime")[0] for name in found}
