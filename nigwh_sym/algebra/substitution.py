"""Putting values into an expression without letting SymPy evaluate it.

`subs` rebuilds each function, and SymPy then decides signs and branches with floats:
it takes sign(acosh(1 + 10⁻¹⁰)) for 0.
"""

from collections.abc import Mapping

from sympy import (
    Add,
    Basic,
    Derivative,
    Expr,
    Function,
    KroneckerDelta,
    Max,
    Min,
    Mul,
    Piecewise,
    Product,
    Rel,
    Subs,
    Sum,
    Tuple,
    binomial,
    factorial,
    factorial2,
    ff,
    gamma,
    rf,
)
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import BooleanFunction

# At rationals these are worked out in integers.
_COUNTING = (factorial, factorial2, binomial, gamma, rf, ff, KroneckerDelta)


def substituted(expr: Basic, values: Mapping[Basic, Expr]) -> Expr:
    """`expr.subs(values)`, with SymPy's functions and relations left as they stand."""
    done: dict[Basic, Basic] = dict(values)

    def visit(part: Basic) -> Basic:
        if part not in done:
            done[part] = rebuild(part) if part.args else part
        return done[part]

    def rebuild(part: Basic) -> Basic:
        bound = getattr(part, "bound_symbols", None)
        is_captured = bound and any(x.has(*bound) for pair in values.items() for x in pair)
        if is_captured or part.is_Derivative or (bound and not isinstance(part, Sum | Product)):
            return part.subs(values, simultaneous=True)
        args = tuple(map(visit, part.args))
        if args == part.args:
            return part
        if isinstance(part, ExprCondPair):
            return Tuple.__new__(ExprCondPair, *args)
        if isinstance(part, Piecewise | BooleanFunction):
            return _bare(part, args)
        if isinstance(part, _COUNTING) and all(x.is_Rational and abs(x) < 10**4 for x in args):
            return part.func(*args)
        is_function = isinstance(part, Function | Max | Min) and not isinstance(part, AppliedUndef)
        is_arithmetic = part.is_Add or part.is_Mul or part.is_Pow
        if is_function or isinstance(part, Rel) or (is_arithmetic and not all(map(_is_tame, args))):
            return part.func(*args, evaluate=False)
        return part.func(*args)

    return visit(expr)


def carried_out(expr: Expr, most: int) -> Expr | None:
    """A `Subs`, a derivative, or a sum or product of at most so many terms, term by term."""
    if isinstance(expr, Subs):
        inner = expr.expr.doit(deep=False) if expr.expr.is_Derivative else expr.expr
        point = dict(zip(expr.variables, expr.point, strict=True))
        return expr if inner.has(Derivative) else substituted(inner, point)
    if not isinstance(expr, Sum | Product):
        return expr.doit(deep=False)
    *others, (index, first, last) = expr.limits
    if not (count := last - first + 1).is_Integer or not 0 <= count <= most:
        return None
    term = expr.func(expr.function, *others) if others else expr.function
    terms = (substituted(term, {index: first + j}) for j in range(count))
    return (Add if isinstance(expr, Sum) else Mul)(*terms, evaluate=False)


def _bare(like: Basic, args: tuple[Basic, ...]) -> Basic:
    """An object of the same class, past a constructor that would simplify its arguments."""
    built = Basic.__new__(type(like), *args)
    if hasattr(like, "_argset"):
        built._argset = frozenset(args)
    return built


def _is_tame(expr: Basic) -> bool:
    """Whether arithmetic on it is safe: it is a rational, a symbol, or a product of their roots."""
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
        return all(map(_is_tame, expr.args))
    return bool(expr.is_Atom)
