"""Closed forms in SymPy's syntax, with the definitions of their names, within a budget."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from sympy import Basic, Derivative, Expr, Integer, Mul, Subs
from sympy.printing.str import StrPrinter

from nigwh_sym.algebra.node import Node, named_in, size
from nigwh_sym.algebra.printing import TextPrinter, text
from nigwh_sym.algebra.surds import LongRoot
from nigwh_sym.approximants.pade import OfApproximant
from nigwh_sym.laws.distribution import Distribution
from nigwh_sym.laws.functions import Quantile
from nigwh_sym.laws.generating import AtPoint, Generating
from nigwh_sym.laws.moments import Cumulant, Indexed
from nigwh_sym.pages.definitions import NAMED, Coefficient, K, Z, define, head_of
from nigwh_sym.pages.where import Deferred, Definition, Formula, System, define_all
from nigwh_sym.quantities.derivative import Partial
from nigwh_sym.quantities.quantity import Guarded
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.tails import TailConstant
from nigwh_sym.typesetting.numbers import rebuilt

_ALWAYS_WRITTEN_BITS = 200


class _TooLong(Exception):
    pass


class _NoFormula(Exception):
    pass


class _Printer(TextPrinter):
    """Prints a named node as its name, wherever it stands."""

    def __init__(self, glossary: Glossary) -> None:
        # To sort terms, SymPy would evaluate every node.
        super().__init__({"order": "none"})
        self._glossary = glossary

    def _print(self, expr: Basic, **options: object) -> str:
        if isinstance(expr, Indexed):
            return self._glossary.name(expr)
        if isinstance(expr, NAMED):
            name = self._glossary.name(expr) + "".join(expr.text_name(self).partition("(")[1:])
            return f"re({name})" if self._glossary.is_for_programs and _has_noise(expr) else name
        if isinstance(expr, LongRoot):
            return f"sqrt({self._print(expr.args[0])})"
        if isinstance(expr, Node):
            return f"({self._print(expr.definition)})"
        if isinstance(expr, Mul) and _is_monomial(expr):  # SymPy's way is twenty times slower
            return "*".join(map(self._print, expr.args)).replace("-1*", "-", expr.args[0] == -1)
        return str(super()._print(expr, **options))


def _opened(expr: Basic) -> Basic:
    """The formula with each quantity written out that gets no definition of its own.

    A program evaluates every constant that is defined, so none may be a multiple integral.
    """
    if isinstance(expr, Partial | Quantile):
        raise _NoFormula
    if _is_slope(expr):
        function = expr.law.cgf if isinstance(expr, Cumulant) else expr.law.mgf
        return Subs(Derivative(function(Z), (Z, expr.index)), Z, 0)
    if isinstance(expr, Node) and expr.is_named and not isinstance(expr, NAMED):
        if expr.definition is None:
            raise _NoFormula
        return _opened(expr.definition)
    if isinstance(expr, Indexed) or not expr.args:
        return expr
    is_of_law = isinstance(expr, NAMED)
    return rebuilt(
        expr, [x if is_of_law and not isinstance(x, Expr) else _opened(x) for x in expr.args]
    )


def is_lettered(node: Basic) -> bool:
    """Whether a page defines it through Λ and the angles, as `latex` does."""
    is_of_extremum = isinstance(node, AtPoint | TailConstant) and isinstance(node.law, Extremum)
    return isinstance(node, K) or (is_of_extremum and not isinstance(node, Quantile))


def _is_slope(expr: Basic) -> bool:
    """Whether it is a moment or a cumulant that only its generating function defines."""
    return isinstance(expr, Indexed) and not isinstance(expr.law, Distribution)


def _has_noise(node: Node) -> bool:
    """Whether it is a real number that a program would compute with an imaginary rounding error."""
    is_dilogarithmic = isinstance(node, Generating) and isinstance(node.law, Extremum)
    return is_dilogarithmic and bool(node.is_number and node.point.is_extended_real)


def _is_monomial(product: Mul) -> bool:
    first, *rest = product.args
    return isinstance(first, Integer | Indexed) and all(isinstance(x, Indexed) for x in rest)


class Glossary:
    """Writes values until `total` characters are spent. With `is_complete`, none was too long.

    A value is written with the definition of every name that it needs, or not at all.
    `definitions` lists each after those that it uses, and `met` lists the names as they came up.
    `marks` has a superscript for each quantity that had to be told from a namesake.
    """

    def __init__(self, total: float, *, is_for_programs: bool) -> None:
        self.is_for_programs = is_for_programs
        self.definitions: dict[Expr, Definition] = {}
        self.met: dict[Expr, None] = {}
        self.marks: dict[Basic, str] = {}
        self.is_complete = True
        self.spent, self._total = 0, total
        self._compact = self._met_series = False
        self._written: dict[Expr, Definition] = {}
        self._texts: dict[Expr, str] = {}
        self._names: dict[Node, str] = {}
        self._owners: dict[Basic | str, list[Basic]] = {}
        self._printer = _Printer(self)

    def write(self, value: Expr, *, may_shorten: bool = True) -> Definition | None:
        """The value unfolded one step, or None if that is too long or there is no formula.

        If it `may_shorten`, a series that is too long is defined by its function instead.
        """
        if not value.has(Node) and size(value) <= _ALWAYS_WRITTEN_BITS:
            return Formula(value, value)
        known, spent, self._met_series = len(self.definitions), self.spent, False
        try:
            self._written[value] = self._unfolded(value)
        except (_TooLong, _NoFormula) as failure:
            while len(self.definitions) > known:
                self.definitions.popitem()
            if isinstance(failure, _NoFormula):
                self.spent = spent
            elif may_shorten and self._met_series and not self._compact:
                self.spent, self._compact = spent, True
                return self.write(value)
            else:
                self.is_complete = False
        return self._written.get(value)

    def text(self, expr: Expr) -> str:
        if expr not in self._texts:
            inner = expr.definition if isinstance(expr, Guarded) else expr
            self._texts[expr] = self._printer.doprint(inner) if named_in(inner) else text(inner)
        return self._texts[expr]

    def name(self, node: Node) -> str:
        """The name that its definition gives: no other has it, and a function has no argument."""
        if node not in self._names:
            head = node if isinstance(node, Indexed) else head_of(node)[0]
            name = head.text_name(StrPrinter()).partition("(")[0]
            if isinstance(node, OfApproximant) and self._rank(node.law.law, node.law) > 1:
                name, self.marks[node] = f"{name}_{node.law.label[0]}", f"({node.law.n})"
            elif (rank := self._rank(name, head)) > 1:
                name, self.marks[node] = f"{name}_{rank}", f"[{rank}]"
            self._names[node] = name
        return self._names[node]

    def _rank(self, shared: Basic | str, owner: Basic) -> int:
        owners = self._owners.setdefault(shared, [])
        owners += [owner] * (owner not in owners)
        return owners.index(owner) + 1

    def _unfolded(self, value: Expr) -> Definition:
        if self.spent >= self._total:
            raise _TooLong
        is_own_head = isinstance(value, NAMED) and head_of(value)[0] == value
        found = self._defined(value) if is_own_head else Formula(value, value)
        found = self._paid(Formula(value, value) if isinstance(found, System) else found)
        define_all(found.parts, self.definitions, _heads, self._define)
        return found

    def _defined(self, head: Expr) -> Definition:
        if _is_slope(head):
            return Formula(head, head)
        if is_lettered(head) and not self.is_for_programs:
            return Deferred(head, head)
        return define(head, compact=self._compact)

    def _define(self, head: Expr) -> Definition:
        self.met[head] = None
        self._met_series |= isinstance(head, Coefficient)
        found = self._written.get(head)
        if found is None or (isinstance(found, Formula) and found.body == head):
            found = self._defined(head)
        return self._paid(found)

    def _paid(self, definition: Definition) -> Definition:
        """Spend its length."""
        if isinstance(definition, Formula):
            definition = replace(definition, body=_opened(definition.body))
        self.spent += sum(len(self.text(part)) for part in definition.parts)
        if self.spent > self._total:
            raise _TooLong
        return definition


def _heads(parts: Sequence[Basic]) -> Iterable[Expr]:
    # From the low orders up, a recurrence is defined from its start, with no deep recursion.
    nodes = sorted(named_in(*parts), key=lambda x: x.index if isinstance(x, Indexed) else 0)
    return (head_of(node)[0] for node in nodes)
