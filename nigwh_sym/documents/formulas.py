"""One side of an equation as plain text, with its terms and factors in the typeset order."""

from collections.abc import Sequence

from sympy import Basic, Expr, MatrixBase, Mul, Pow, S, UnevaluatedExpr, pi
from sympy.printing.precedence import PRECEDENCE

from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.printing import TextPrinter
from nigwh_sym.typesetting import Name, Side, inline
from nigwh_sym.typesetting.arithmetic import is_reciprocal
from nigwh_sym.typesetting.ordering import has_minus, is_held, ordered_factors, ordered_terms


class _SidePrinter(TextPrinter):
    def _print(self, expr: object, **options: object) -> str:
        if isinstance(expr, Node) and expr.shows_definition:
            return str(expr.text_name(self))
        return str(super()._print(expr, **options))

    def _print_Add(self, expr: Expr, order: str | None = None) -> str:
        first, *rest = (self._grouped(x, x.is_Add) for x in in_order(expr))
        signed = (f"- {text[1:]}" if text[0] == "-" else f"+ {text}" for text in rest)
        return " ".join([first, *signed])

    def _print_Mul(self, expr: Expr) -> str:
        factors, sign = list(in_order(expr)), "-" * has_minus(expr)
        below = [Pow(x.base, -x.exp, evaluate=x.exp == -1) for x in factors if is_reciprocal(x)]
        above = [x for x in factors if not is_reciprocal(x)]
        # In a substitution, each number stays where its letter stood.
        is_filled_in = is_held(expr) and any(x.is_number and not x.has(pi) for x in factors[1:])
        if above and above[0].is_Rational and (sign or not is_filled_in):
            number = abs(above.pop(0))
            above = [S(number.p)] * (number.p != 1) + above
            below = [S(number.q)] * (number.q != 1) + below
        elif sign:
            above[0] = -above[0]
        top, bottom = ("*".join(map(self._factor, part)) for part in (above, below))
        if len(below) > 1 or (below and isinstance(below[0], Mul) and bottom[0] != "("):
            bottom = f"({bottom})"
        return sign + (top or "1") + (bottom and f"/{bottom}")

    def _factor(self, factor: Expr) -> str:
        if isinstance(factor, UnevaluatedExpr):
            return self._grouped(factor.args[0], True)
        if factor.is_Rational or factor.is_Mul:
            return self._grouped(factor, not factor.is_Integer or factor < 0)
        return str(self.parenthesize(factor, PRECEDENCE["Mul"]))

    def _grouped(self, expr: Expr, needs_brackets: bool) -> str:
        return f"({self._print(expr)})" if needs_brackets else self._print(expr)

    def _print_MatrixBase(self, matrix: MatrixBase) -> str:
        return self._print(matrix.tolist())

    def _print_MatMul(self, expr: Expr) -> str:
        return " * ".join(map(self._print, expr.args))


def in_order(expr: Basic) -> Sequence[Basic]:
    """The parts of an expression, in the order in which they are typeset."""
    if not (expr.is_Add or expr.is_Mul) or expr.is_Matrix or is_held(expr):
        return expr.args
    return (ordered_terms if expr.is_Add else ordered_factors)(expr.args, inline)


def formula_text(side: Side) -> str:
    return side.text if isinstance(side, Name) else str(_SidePrinter().doprint(side))
