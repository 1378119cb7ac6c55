"""Closed forms in SymPy's syntax, with the definitions of their names, within a budget."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from sympy import Basic, Expr, Integer, Mul, Rational
from sympy.printing.str import StrPrinter

from nigwh_sym.algebra.node import Node, size
from nigwh_sym.algebra.printing import digits_of, text
from nigwh_sym.algebra.surds import LongRoot
from nigwh_sym.approximants.pade import OfApproximant
from nigwh_sym.documents import Name
from nigwh_sym.laws.generating import AtPoint, Generating
from nigwh_sym.laws.moments import Indexed
from nigwh_sym.pages.definitions import NAMED, Coefficient, K, define, head_of
from nigwh_sym.pages.where import Definition, Formula, System, define_all
from nigwh_sym.quantities.quantity import Guarded
from nigwh_sym.theory.law import Extremum

_ALWAYS_WRITTEN_BITS = 200


class _TooLong(Exception):
    pass


class _Printer(StrPrinter):
    """Prints a named node as its name, wherever it stands."""

    def __init__(self, glossary: Glossary) -> None:
        # To sort terms, SymPy would evaluate every node.
        super().__init__({"order": "none"})
        self._glossary = glossary

    def _print(self, expr: Any, **options: Any) -> str:
        if isinstance(expr, Indexed):
            return self._glossary.label(expr).text
        if isinstance(expr, Rational):
            return digits_of(expr.p) + ("" if expr.q == 1 else "/" + digits_of(expr.q))
        if isinstance(expr, NAMED):
            name = str(expr.text_name(self))
            return f"re({name})" if self._glossary.is_for_programs and _has_noise(expr) else name
        if isinstance(expr, LongRoot):
            return f"sqrt({self._print(expr.args[0])})"
        if isinstance(expr, Node):
            return f"({self._print(expr.definition)})"
        if isinstance(expr, Mul) and _is_monomial(expr):  # SymPy's way is twenty times slower
            return "*".join(map(self._print, expr.args)).replace("-1*", "-", expr.args[0] == -1)
        return str(super()._print(expr, **options))


def _has_noise(node: Any) -> bool:
    """Whether it is a real number that a program would compute with an imaginary rounding error."""
    is_dilogarithmic = isinstance(node, Generating) and isinstance(node.law, Extremum)
    return is_dilogarithmic and bool(node.is_number and node.point.is_extended_real)


def _is_monomial(product: Mul) -> bool:
    first, *rest = product.args
    return isinstance(first, Integer | Indexed) and all(isinstance(x, Indexed) for x in rest)


def named_in(*exprs: Expr) -> list[Any]:
    """The named nodes in the expressions, those of a low order first."""
    found: dict[Basic, None] = {}
    pending: list[Basic] = list(reversed(exprs))
    while pending:
        part = pending.pop()
        if isinstance(part, NAMED):
            found[part] = None
            pending += part.args[1:2] * isinstance(part, AtPoint) + part.args * isinstance(part, K)
        else:
            pending += reversed(part.args)
    # In this order a recurrence is defined from its start, with no deep recursion.
    return sorted(found, key=lambda node: node.index if isinstance(node, Indexed) else 0)


class Glossary:
    """Writes values until `total` characters are spent, and none that takes over `each`.

    A value is written with the definition of every name that it needs, or not at all.
    `definitions` lists each after those that it uses, and `met` lists the names as they came up.
    """

    def __init__(self, total: float, each: float, *, compact: bool, is_for_programs: bool) -> None:
        self.is_for_programs = is_for_programs
        self.definitions: dict[Expr, Definition] = {}
        self.met: dict[Expr, None] = {}
        self.is_complete = True
        self._left, self._each, self._compact = total, each, compact
        self._room, self._met_series = 0.0, False
        self._written: dict[Expr, Definition | None] = {}
        self._texts: dict[Expr, str] = {}
        self._labels: dict[Expr, Name] = {}
        self._owners: dict[Basic, Basic] = {}
        self._printer = _Printer(self)

    def write(self, value: Expr) -> Definition | None:
        """The value unfolded one step, or None if that is too long."""
        if value not in self._written:
            self._written[value] = found = self._within_budget(value)
            self.is_complete &= found is not None
        return self._written[value]

    def text(self, expr: Expr) -> str:
        if expr not in self._texts:
            inner = expr.definition if isinstance(expr, Guarded) else expr
            self._texts[expr] = self._printer.doprint(inner) if named_in(inner) else text(inner)
        return self._texts[expr]

    def name(self, head: Expr) -> str:
        """The name that a definition gives: for a function, without its argument."""
        return self.text(head).partition("(")[0]

    def label(self, node: Any) -> Name:
        """The name of a node. The parts of a second approximant of one law carry its name."""
        if node not in self._labels:
            plain, tex = node.names()
            law = node.law
            if isinstance(node, OfApproximant) and self._owners.setdefault(law.law, law) != law:
                plain, tex = f"{plain}_{law.label[0]}", f"{tex}^{{({law.n})}}"
            self._labels[node] = Name(plain, tex)
        return self._labels[node]

    def marks(self) -> dict[Basic, str]:
        """The superscripts that tell the parts of a second approximant from those of the first."""
        return {x: f"({x.law.n})" for x, label in self._labels.items() if label.tex != x.names()[1]}

    def _within_budget(self, value: Expr) -> Definition | None:
        is_plain = not named_in(value)
        if is_plain and size(value) <= _ALWAYS_WRITTEN_BITS:
            return Formula(value, value)
        if self._left <= 0 or (is_plain and size(value) > 8 * self._each):
            return None
        known, self._met_series = len(self.definitions), False
        self._room = allowed = min(self._left, self._each)
        try:
            found = self._unfolded(value)
        except _TooLong:
            while len(self.definitions) > known:
                self.definitions.popitem()
            if self._met_series and not self._compact:
                self._compact = True
                return self._within_budget(value)
            self._left -= allowed  # a failure costs time too
            return None
        self._left -= allowed - self._room
        return found

    def _unfolded(self, value: Expr) -> Definition:
        is_own_head = isinstance(value, NAMED) and head_of(value)[0] == value
        found = define(value, compact=self._compact) if is_own_head else Formula(value, value)
        if isinstance(found, System):
            found = Formula(value, value)
        define_all(self._paid(found).parts, self.definitions, _heads, self._define)
        return found

    def _define(self, head: Expr) -> Definition:
        self.met[head] = None
        self._met_series |= isinstance(head, Coefficient)
        found = self._written.get(head)
        if found is None or (isinstance(found, Formula) and found.body == head):
            found = define(head, compact=self._compact)
        return self._paid(found)

    def _paid(self, definition: Definition) -> Definition:
        """Spend its length."""
        self._room -= sum(len(self.text(part)) for part in definition.parts)
        if self._room < 0:
            raise _TooLong
        return definition


def _heads(parts: Sequence[Basic]) -> Iterable[Expr]:
    return (head_of(node)[0] for node in named_in(*parts))
