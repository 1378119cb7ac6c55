"""Putting values into an expression without letting SymPy evaluate it.

`subs` rebuilds each function, and SymPy then decides signs and branches with floats:
it takes sign(acosh(1 + 10⁻¹⁰)) for 0.
"""

from collections.abc import Mapping

from sympy import (
    Basic,
    Expr,
    Function,
    KroneckerDelta,
    Max,
    Min,
    Piecewise,
    Rel,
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
        if getattr(part, "bound_symbols", None) or part.is_Derivative:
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


def _bare(like: Basic, args: tuple[Basic, ...]) -> Basic:
    """An object of the same class, past a constructor that would simplify its arguments."""
    built = Basic.__new__(type(like), *args)
    built._argset = frozenset(args) if hasattr(like, "_argset") else None
    return built


def _is_tame(expr: Basic) -> bool:
    """Whether arithmetic on it is safe: it is a rational, a symbol, or a product of their roots."""
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
        return all(map(_is_tame, expr.args))
    return bool(expr.is_Atom)
