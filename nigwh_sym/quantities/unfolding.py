"""From named quantities to plain SymPy, in a form that SymPy can handle in good time."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Add, Basic, Expr, Integral, Mul, S, lerchphi, polylog

from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.surds import LongRoot

# SymPy simplifies these by looking at digits: slowly, and near a branch point wrongly.
_LEFT_UNEVALUATED = (sympy.re, sympy.im, polylog, sympy.acos, sympy.Abs, sympy.exp, sympy.log)


def unfold(expr: Expr, kind: type[Node] = Node) -> Expr:
    """The expression with each quantity of a kind in closed form. Integrals stay integrals."""
    done: dict[Basic, Basic] = {}

    def plain(part: Basic) -> Basic:
        if part not in done:
            done[part] = unfolded(part)
        return done[part]

    def unfolded(part: Basic) -> Basic:
        if isinstance(part, LongRoot) or part.is_Rational:
            return part.doit()
        if isinstance(part, Node):
            form = part.closed_form() if isinstance(part, kind) else None
            return part if form is None else plain(form)
        args = tuple(map(plain, part.args))
        is_same = all(new is old for new, old in zip(args, part.args, strict=True))
        return part if is_same else _rebuilt(part, args)

    return plain(expr)


def _rebuilt(expr: Basic, args: Sequence[Basic]) -> Basic:
    if isinstance(expr, _LEFT_UNEVALUATED):
        return expr.func(*args, evaluate=False)
    if not any(x.has(polylog, lerchphi) for x in args):
        return expr.func(*args)
    if expr.is_Mul:  # it would ask each factor for its sign, and take each exponential apart
        return _product(*args)
    if expr.is_Pow:  # it would ask whether an exponent is real
        return sympy.Pow(*args, evaluate=False)
    if isinstance(expr, Integral):
        return Integral(_by_lerch(args[0]), *args[1:])
    return _under_one_integral(args) if expr.is_Add else expr.func(*args)


def _product(*factors: Expr) -> Expr:
    return Mul(*(y for x in factors for y in Mul.make_args(x)), evaluate=False)


def _by_lerch(expr: Basic) -> Basic:
    """Li₂(x) as x·Φ(x, 2, 1).

    SymPy rebuilds an integrand whenever it is asked for its symbols, and `polylog` then spends
    seconds on whether its argument is 1.
    """
    if not expr.has(polylog):
        return expr
    args = [_by_lerch(part) for part in expr.args]
    if isinstance(expr, polylog):
        return _product(args[1], lerchphi(args[1], args[0], 1))
    return _rebuilt(expr, args)


def _under_one_integral(terms: Sequence[Expr]) -> Expr:
    """The sum, with any terms beside an integral over (a, ∞) moved into it, by ∫ a/u² du = 1.

    To sort a sum for printing, SymPy evaluates its terms, which for such an integral takes hours.
    """
    found = [(t, x) for t in terms for x in Mul.make_args(t) if isinstance(x, Integral)]
    if len(found) != 1 or found[0][1].limits[0][2:] != (S.Infinity,):
        return Add(*terms)
    (term, integral), (u, start, _) = found[0], found[0][1].limits[0]
    if not start.is_positive or any(t.has(u) for t in terms if t is not term):
        return Add(*terms)
    own = _product(*(integral.function if x is integral else x for x in Mul.make_args(term)))
    moved = (_product(t, start / u**2) for t in terms if t is not term)
    return Integral(Add(*map(_by_lerch, (own, *moved))), *integral.limits)
