"""The derivative of a named quantity in its parameters, kept folded."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import count
from typing import Self

from sympy import Basic, Dummy, Expr, S, Symbol, Tuple, default_sort_key
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Encloser, Hypotheses, Node, carried
from nigwh_sym.errors import InputError
from nigwh_sym.numeric.ball import Ball, Imprecise
from nigwh_sym.numeric.jets import NoJet
from nigwh_sym.numeric.precision import precision, working
from nigwh_sym.quantities.differences import differenced
from nigwh_sym.quantities.expansion import Expansion
from nigwh_sym.quantities.quantity import Quantity, RealPart
from nigwh_sym.reading.scalars import read_point

_BITS_PER_ORDER = 10  # about what each derivative adds to the error of a quadrature


class Partial(Quantity):
    """A partial derivative of a quantity, at a point. `diff` makes it, and `subs` moves the point.

    Its arguments are the quantity in bound variables, then (variable, order, value) for each. So
    it needs no closed form, and no case, until it is asked for digits.

    >>> from nigwh_sym import NIG, WienerHopf, evaluate
    >>> q = Symbol("q", positive=True)
    >>> slope = WienerHopf(NIG(theta=-1, sigma=1, kappa=1), q).supremum.sf(1).diff(q)
    >>> slope
    Derivative(sf_S(1), q)
    >>> slope.subs(q, 2)
    Subs(Derivative(sf_S(1), q), q, 2)
    """

    def __new__(cls, function: Expr, *entries: Iterable[Expr]) -> Expr:
        rows = [Tuple(x, n, read_point(value, x.name)) for x, n, value in entries]
        node = super().__new__(cls, function, *sorted(rows, key=default_sort_key))
        if not isinstance(function, Node) or not function.free_symbols >= node.point.keys():
            return node.applied_to(function)
        if node.is_number:
            _ = node.value  # which refuses a point that is out of range
        return node

    @classmethod
    def of(cls, function: Expr, symbol: Symbol, *entries: Tuple) -> Expr:
        """The derivative in a free symbol, on top of those in `entries`."""
        names = (Dummy(symbol.name, dummy_index=j, **symbol.assumptions0) for j in count())
        bound = next(name for name in names if name not in function.free_symbols - {symbol})
        return cls(function.xreplace({symbol: bound}), (bound, S.One, symbol), *entries)

    @property
    def function(self) -> Quantity:
        return self.args[0]

    @property
    def point(self) -> dict[Symbol, Expr]:
        """The value of each bound variable."""
        return {x: value for x, _, value in self.args[1:]}

    @property
    def orders(self) -> tuple[int, ...]:
        return tuple(int(n) for _, n, _ in self.args[1:])

    @cached_property
    def value(self) -> Expr:
        """The quantity itself at the point."""
        return self._along.centre(self.function)

    @property
    def _along(self) -> Expansion:
        return Expansion(tuple(self.point), tuple(self.point.values()), self.orders)

    @property
    def free_symbols(self) -> set[Basic]:
        moving = (value.free_symbols for value in self.point.values())
        return (self.function.free_symbols - self.point.keys()).union(*moving)

    def _xreplace(self, rule: Mapping[Basic, Basic]) -> tuple[Basic, bool]:
        """A derivative around this one may bind the same variables, and must not reach these."""
        if self in rule or not any(x in rule for x in self.point):
            return super()._xreplace(rule)
        inside = {old: new for old, new in rule.items() if old.free_symbols.isdisjoint(self.point)}
        entries = ((x, n, value.xreplace(rule)) for x, n, value in self.args[1:])
        return Partial(self.function.xreplace(inside), *entries), True

    def applied_to(self, formula: Expr) -> Expr:
        """The same derivative of another expression in the bound variables."""
        for x, n in zip(self.point, self.orders, strict=True):
            for _ in range(n):  # SymPy's own repetition would factor the result
                formula = formula.diff(x)
        return formula.xreplace(self.point)

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        function, entries = self.function, self.args[1:]
        total = S.Zero
        for j, (x, n, value) in enumerate(entries):
            if rate := value.diff(symbol):
                others = entries[:j] + entries[j + 1 :]
                total += rate * Partial(function, (x, n + 1, value), *others)
        if symbol in self.point or symbol not in function.free_symbols:
            return total
        slope = function.diff(symbol)
        if isinstance(slope, Partial) and slope.value == function:
            return total + Partial.of(function, symbol, *entries)
        return total + self.applied_to(slope)

    def _eval_is_extended_real(self) -> bool | None:
        return True if self.value.is_extended_real else None

    @property
    def is_rigorous(self) -> bool:
        return False

    @property
    def max_digits(self) -> int:
        return self.function.max_digits

    @property
    def batch(self) -> Hashable | None:
        shared = self.function.batch
        return None if shared is None else (self.function.func, shared, self._along)

    def enclose(self, at: Encloser) -> Ball:
        return self.enclose_together([self], at)[0]

    @classmethod
    def enclose_together(cls, nodes: Sequence[Self], at: Encloser) -> Sequence[Ball]:
        functions, first = [node.function for node in nodes], nodes[0]
        try:
            with working(precision() + _BITS_PER_ORDER * sum(first.orders)):
                return [first._along(function).derivative() for function in functions]
        except (NoJet, Imprecise):  # the angles are singular at points where the quantity is not
            pass
        try:
            return differenced(functions, first.point, first.orders)
        except InputError:  # a stated case can pin the parameters, but not the formula
            if None in (formulas := [node.closed_form() for node in nodes]):
                raise
            return at.together(formulas)

    def hypotheses(self) -> Hypotheses:
        return carried(self.value)

    def equivalent(self) -> Expr | None:
        """The derivative of the quantity's formula, unless that is 0/0 at the point."""
        return self._formula

    @cached_property
    def _formula(self) -> Expr | None:
        formula = self.function.equivalent()
        slope = None if formula is None else self.applied_to(formula)
        return None if slope is None or slope.has(S.NaN, S.ComplexInfinity) else slope

    def closed_form(self) -> Expr | None:
        slope = self.equivalent()
        if slope is None or (self.function.shows_definition and not self.is_number):
            return slope
        # The terms may be complex, and no ball could show that their sum is real.
        return RealPart(slope) if self.is_extended_real else slope

    @property
    def definition(self) -> Expr | None:
        """Only a quantity that is shown as its formula has its derivative shown so."""
        return self.closed_form() if self.function.shows_definition else None

    def _letters(self) -> tuple[Expr, list[tuple[Symbol, int]], Mapping[Symbol, Expr]]:
        """The quantity and the orders in the user's symbols, and the values put in for those."""
        letters = {x: Symbol(x.name, **x.assumptions0) for x in self.point}
        orders = list(zip(letters.values(), self.orders, strict=True))
        moved = {letters[x]: value for x, value in self.point.items() if value != letters[x]}
        return self.function.xreplace(letters), orders, moved

    def text_name(self, printer: Printer) -> str:
        function, orders, moved = self._letters()
        parts = [function, *(x if n == 1 else Tuple(x, n) for x, n in orders)]
        name = f"Derivative({', '.join(map(printer._print, parts))})"
        for x, value in moved.items():
            name = f"Subs({name}, {printer._print(x)}, {printer._print(value)})"
        return name

    def latex_name(self, printer: Printer) -> str:
        function, orders, moved = self._letters()
        signs = (rf"\partial_{{{printer._print(x)}}}" + f"^{{{n}}}" * (n > 1) for x, n in orders)
        inner = function.latex_name(printer) or rf"\left({printer._print(function)}\right)"
        name = " ".join([*signs, inner])
        where = r",\, ".join(f"{printer._print(x)} = {printer._print(y)}" for x, y in moved.items())
        return rf"\left.{name}\right|_{{{where}}}" if moved else name
