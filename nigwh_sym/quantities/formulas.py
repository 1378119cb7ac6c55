"""A formula in symbols, with its constants put in digits and nothing else changed."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache

from sympy import Add, Basic, Expr, Function, Integral, Mul, Pow, S
from sympy.core.add import _unevaluated_Add
from sympy.core.mul import _unevaluated_Mul
from sympy.core.relational import Relational

from nigwh_sym.algebra.node import Node
from nigwh_sym.errors import LimitError


def with_constants(formula: Expr, number: Callable[[Expr], Expr]) -> Expr:
    """The formula with `number(c)` in the place of each constant c but a rational exponent.

    Constants that may cancel are joined first. SymPy gets no chance to do arithmetic on the
    results, which would round them again.

    >>> from sympy import Symbol, pi
    >>> x = Symbol("x")
    >>> with_constants(pi * x**2 - 3 * x**2, lambda c: c.evalf(3))
    0.142*x**2
    """

    @cache
    def written(part: Basic) -> Basic:
        if isinstance(part, Expr) and not part.free_symbols:
            return number(part)
        if part.is_Atom or isinstance(part, Node):
            return part
        if part.is_Add or part.is_Mul:
            return _sum(term(*pair) for pair in _like_terms(part).items())
        if part.is_Pow and part.exp.is_Rational:
            return part.func(written(part.base), part.exp, evaluate=False)
        args = tuple(map(written, part.args))
        return part if args == part.args else _unevaluated(part, args)

    def term(factors: tuple[Expr, ...], coefficient: Expr) -> Expr:
        value = number(coefficient)
        if value is S.Zero or not factors:
            return value
        return _unevaluated_Mul(value, *map(written, factors))

    return written(_opened(formula))


def _sum(terms: Iterable[Expr]) -> Expr:
    return _unevaluated_Add(*(term for term in terms if term is not S.Zero))


def _unevaluated(expr: Basic, args: tuple[Basic, ...]) -> Basic:
    takes_flag = isinstance(expr, Function | Pow | Relational)
    return expr.func(*args, evaluate=False) if takes_flag else expr.func(*args)


def _like_terms(expr: Expr) -> dict[tuple[Expr, ...], Expr]:
    """The constant coefficient of each product of factors that hold symbols."""
    coefficients = defaultdict(list)
    for term in Add.make_args(expr):
        factors = Mul.make_args(term)
        constant = Mul(*(x for x in factors if not x.free_symbols), evaluate=False)
        coefficients[tuple(x for x in factors if x.free_symbols)].append(constant)
    return {key: Add(*constants, evaluate=False) for key, constants in coefficients.items()}


def _opened(formula: Expr) -> Expr:
    """The formula with each quantity in symbols unfolded, unless that gives an integral."""

    @cache
    def opened(part: Basic) -> Basic:
        if not part.args or not part.free_symbols:
            return part
        if isinstance(part, Node):
            try:
                form = part.closed_form()
            except LimitError:
                return part
            return part if form is None or form.has(Integral) else opened(form)
        args = tuple(map(opened, part.args))
        if args == part.args:
            return part
        return _unevaluated(part, args) if part.is_Function else part.func(*args)

    return opened(formula)
