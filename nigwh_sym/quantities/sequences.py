"""A member of a sequence at a symbolic order, such as κ_k, and the function that generates it."""

from __future__ import annotations

from collections.abc import Sequence

from sympy import Basic, Expr, Symbol, factorial
from sympy.printing.printer import Printer

from nigwh_sym._limits import MAX_ORDER
from nigwh_sym.algebra.printing import brief
from nigwh_sym.errors import InputError
from nigwh_sym.quantities.quantity import Quantity
from nigwh_sym.reading.scalars import Given, read_count


def read_order(k: Given, name: str = "k") -> int:
    return read_count(k, name, least=0, most=MAX_ORDER)


def is_symbolic(k: Given) -> bool:
    return isinstance(k, Expr) and bool(k.free_symbols)


class Term(Quantity):
    """The member whose order is the last argument. Given a number, it is that very member."""

    is_real = True

    def __new__(cls, *args: Basic) -> Expr:
        *owner, k = args
        if not is_symbolic(k):
            return cls.member(owner, read_order(k))
        symbol, *others = k.free_symbols
        stride = k.diff(symbol)
        is_line = stride.is_Integer and stride > 0 and (k - stride * symbol).is_Integer
        if others or not (is_line and symbol.is_integer and symbol.is_nonnegative):
            raise InputError(
                f"k = {brief(k)} is no order. Give a whole number, or a symbol made by "
                'Symbol("k", integer=True, positive=True), alone or as in k + 1 and 2*k.',
                argument="k",
            )
        return super().__new__(cls, *args)

    @classmethod
    def member(cls, owner: Sequence[Basic], k: int) -> Expr:
        """The member of order k, given the other arguments."""
        raise NotImplementedError

    @property
    def order(self) -> Expr:
        return self.args[-1]

    @property
    def weight(self) -> Expr:
        """The w_k of `generating`."""
        return factorial(self.order)

    def generating(self, z: Expr) -> Expr:
        """The sum of member(k)·zᵏ/w_k over k ≥ 1."""
        raise NotImplementedError

    def names(self, index: str) -> tuple[str, str]:
        """The name in text and in LaTeX, with this subscript."""
        raise NotImplementedError

    def _eval_derivative(self, symbol: Symbol) -> Expr | None:
        if self.order.has(symbol):
            raise InputError(f"{brief(self)} has no derivative in {symbol}, which is an integer.")
        return super()._eval_derivative(symbol)

    def text_name(self, printer: Printer) -> str:
        order = str(self.order)
        return self.names(order if self.order.is_Symbol else f"({order})")[0]

    def latex_name(self, printer: Printer) -> str:
        return self.names(printer._print(self.order))[1]
