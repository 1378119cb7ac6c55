"""Where an integrand may have a jump, a kink, a pole or a narrow peak."""

from collections.abc import Iterator
from itertools import combinations

import sympy
from sympy import Basic, Derivative, Expr, Function, Integral, S, Symbol
from sympy.core.relational import Relational
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from nigwh_sym.algebra.node import Node
from nigwh_sym.quantities.functions import ELEMENTARY

_BREAKS = (sympy.Abs, sympy.sign, sympy.Heaviside)
_STAIRS = (sympy.floor, sympy.ceiling, sympy.frac)
_MAX_DERIVATIVES = 5


def landmarks(integrand: Expr, x: Symbol, *, is_finite: bool) -> list[Expr]:
    """Functions of x at whose zeros to split an integral, the innermost first.

    Each follows its derivatives: it is monotone between their zeros, and may peak at them. One that
    is costly is searched only for a sure break, and one that oscillates without end not at all.

    >>> x = Symbol("x")
    >>> landmarks(sympy.Abs(x - 3) / (x**2 + 1), x, is_finite=True)
    [2*x, x**2 + 1, x - 3]
    """
    found: dict[Expr, None] = {}
    for part in unfolded_parts(integrand):
        if isinstance(part, Expr | Relational) and x not in part.free_symbols:
            continue
        for marked, is_break in _marked(part):
            for factor in _factors(marked, x):
                kinds = {
                    y.func for y in factor.atoms(Function, Node, Integral) if x in y.free_symbols
                }
                is_endless = not is_finite and any(
                    issubclass(kind, TrigonometricFunction) for kind in kinds
                )
                if not is_endless and (is_break or kinds <= ELEMENTARY.keys()):
                    found |= dict.fromkeys(reversed(_derivatives(factor, x)))
    return list(found)


def unfolded_parts(expr: Basic) -> Iterator[Basic]:
    """Each part once, the inner ones first, and those of the definitions that are enclosed."""
    seen: set[Basic] = set()

    def visit(part: Basic) -> Iterator[Basic]:
        if part in seen or not isinstance(part, Basic):
            return
        seen.add(part)
        inner = part.args
        if isinstance(part, Node) and part.is_its_definition and part.free_symbols:
            inner = (part.definition,)
        for argument in inner:
            yield from visit(argument)
        yield part

    return visit(expr)


def _marked(part: Basic) -> list[tuple[Expr, bool]]:
    """The expressions whose zeros matter to this part, and whether it breaks there for sure."""
    args = [argument for argument in part.args if isinstance(argument, Expr)]
    if isinstance(part, Relational):
        return [] if part.has(S.Infinity, S.NegativeInfinity) else [(part.lhs - part.rhs, True)]
    if isinstance(part, sympy.Max | sympy.Min):
        return [(a - b, True) for a, b in combinations(args, 2)]
    if isinstance(part, _STAIRS):
        return [(sympy.sin(S.Pi * args[0]), True)]
    if isinstance(part, sympy.tan | sympy.sec):
        return [(sympy.cos(args[0]), False)]
    if isinstance(part, sympy.cot | sympy.csc):
        return [(sympy.sin(args[0]), False)]
    if part.is_Mul:
        steep = [
            x.exp if isinstance(x, sympy.exp) else x.exp * sympy.log(x.base, evaluate=False)
            for x in args
            if x.free_symbols and (isinstance(x, sympy.exp) or (x.is_Pow and not _is_mild(x.exp)))
        ]
        return [(sympy.Add(*steep), False)] if len(steep) > 1 else []  # it peaks between theirs
    if part.is_Pow and part.exp.is_Integer and part.exp > 0 and _is_mild(part.exp):
        return []
    if isinstance(part, Node):
        return [(argument, False) for argument in (*args, *part.landmarks())]
    if part.is_Pow or isinstance(part, Function):
        return [(argument, isinstance(part, _BREAKS)) for argument in args]
    return []


def _is_mild(exponent: Expr) -> bool:
    return bool(exponent.is_Rational and abs(exponent) <= 16)


def _factors(expr: Expr, x: Symbol) -> list[Expr]:
    """What holds x in an expression: itself, and its factors, whose zeros are simpler."""
    factors = [factor for factor in sympy.Mul.make_args(expr) if x in factor.free_symbols]
    bases = [f.base if f.is_Pow and x not in f.exp.free_symbols else f for f in factors]
    return [*bases, expr] if len(factors) > 1 else bases


def _derivatives(function: Expr, x: Symbol) -> list[Expr]:
    """The function and its slope, or for a polynomial its derivatives down to the linear one."""
    chain = [function]
    if any(x in node.free_symbols for node in function.atoms(Node)):
        return chain
    for _ in range(_MAX_DERIVATIVES if function.is_polynomial(x) else 1):
        slope = chain[-1].diff(x)
        if x not in slope.free_symbols or slope.has(Derivative, sympy.DiracDelta):
            break
        chain.append(slope)
    return chain
