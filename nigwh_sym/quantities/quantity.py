"""Named quantities: folded SymPy nodes whose `float` and `N` are right, or raise."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from mpmath.libmp import prec_to_dps
from sympy import Basic, Expr, Symbol, re
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Node
from nigwh_sym.algebra.printing import brief, is_long, printable
from nigwh_sym.algebra.surds import NotInField, tidy
from nigwh_sym.errors import PrecisionError
from nigwh_sym.numeric.jets import Jet, NoJet
from nigwh_sym.quantities.compiling import source
from nigwh_sym.quantities.evaluation import rounded
from nigwh_sym.quantities.twins import twin
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.reading.scalars import decimals

if TYPE_CHECKING:
    from nigwh_sym.quantities.expansion import Expansion

_SYMPY_GUARD_DIGITS = 30  # what `N` asks for on top of the user's digits


class Quantity(Node):
    """A value of this package. `definition` unfolds it one step, and `doit()` all the way."""

    def doit(self, **hints: object) -> Expr:
        return unfold(self) if hints.get("deep", True) else self

    def _eval_evalf(self, prec: int) -> Expr | None:
        if self.free_symbols:
            return None
        return rounded(self, prec, prec_to_dps(prec) - _SYMPY_GUARD_DIGITS)

    def __float__(self) -> float:
        value = super().__float__()
        if math.isinf(value):
            raise PrecisionError(f"{brief(self.evalf(3))} is too large for a float. Use evaluate.")
        return float(value)

    def _eval_simplify(self, **options: object) -> Expr:
        return self

    def jet(self, along: Expansion) -> Jet:
        """The Taylor series in its symbols. Without one, derivatives come from differences."""
        raise NoJet(self)

    def diff(self, *symbols: Symbol | int, **options: bool) -> Expr:
        # SymPy would try to simplify a higher derivative, and so rebuild the law several times.
        return super().diff(*symbols, **{"simplify": False, **options})

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        from nigwh_sym.quantities.derivative import Partial  # which is a Quantity itself

        return Partial.of(self, symbol)

    def _pythoncode(self, printer: Printer) -> str:
        return source(self, printer, "nigwh_float")

    def _numpycode(self, printer: Printer) -> str:
        return source(self, printer, "nigwh_array")

    def _mpmathcode(self, printer: Printer) -> str:
        return source(self, printer, "nigwh_mpf")


class Guarded(Quantity):
    """A plain number on which SymPy's `N` could lose digits. It prints as that number."""

    def __new__(cls, expr: Expr) -> Expr:
        return (
            expr if isinstance(expr, Node) or expr.is_Atom else super().__new__(cls, decimals(expr))
        )

    @property
    def definition(self) -> Expr:
        return self.args[0]

    def _eval_simplify(self, **options: object) -> Expr:
        return self.definition


class RealPart(Quantity):
    """The real part of a formula in real symbols. Unlike `sympy.re`, it never takes it apart."""

    is_real = True

    def __new__(cls, expr: Expr) -> Expr:
        return expr if expr.is_Rational else super().__new__(cls, expr)

    @property
    def definition(self) -> Expr:
        return re(self.args[0], evaluate=False)

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        return RealPart(self.args[0].diff(symbol))


def guarded(expr: Expr) -> Expr:
    """A result as it is handed out: safe for `lambdify`, and if it is a number also for `N`."""
    if expr.free_symbols:
        return twin(expr)
    try:
        expr = tidy(expr)
    except (NotInField, ZeroDivisionError):
        return Guarded(expr)
    return printable(expr) if expr.is_Rational else Guarded(expr) if is_long(expr) else twin(expr)


def bound_variable(name: str, *context: Basic, positive: bool = True) -> Symbol:
    """A positive or real symbol to integrate over, whose name the context does not use."""
    taken = {symbol.name for part in context for symbol in part.free_symbols}
    while name in taken:
        name += "0"
    return Symbol(name, positive=True) if positive else Symbol(name, real=True)
