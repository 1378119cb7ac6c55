"""Equations as a page shows them: in the numbers asked for, and with their names explained."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sympy import Basic, Expr, Float, Piecewise, Rel, Symbol

from nigwh_sym.algebra.node import Node, named_in
from nigwh_sym.approximants.pade import Approximant, Rate
from nigwh_sym.derivations.frame import assumed
from nigwh_sym.documents import Block, Equation, Name, Paragraph, Section, Side, Where
from nigwh_sym.laws.functions import OfKernel
from nigwh_sym.laws.moments import Cumulant, Moment
from nigwh_sym.pages.letters import Letter, refolded
from nigwh_sym.pages.meanings import (
    Member,
    as_read,
    closed_form,
    definitions,
    namesakes,
    spelled_out,
    terms,
)
from nigwh_sym.pages.where import Explanation, Formula
from nigwh_sym.quantities.quantity import bound_variable
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.moments import ThorinMoment
from nigwh_sym.theory.partial_fractions import PaperMoment
from nigwh_sym.typesetting import inline
from nigwh_sym.typesetting.numbers import (
    DIGITS,
    Numbers,
    ending_decimal,
    in_digits,
    is_short,
    shown,
)

_STANDING = (Cumulant, Moment, ThorinMoment, PaperMoment)


@dataclass(frozen=True)
class Style:
    """The arguments of `latex` that choose what a page says."""

    numbers: Numbers = "exact"
    digits: int = DIGITS
    lhs: bool | Side = False
    where: bool | None = None

    def shown(self, side: Side) -> Side:
        return shown(side, self.numbers, self.digits) if isinstance(side, Basic) else side

    def equation(self, *sides: Side, label: str = "", relations: str = "=") -> Equation:
        """The first side stays as it is. An "=" before a rounded constant becomes "≈"."""
        first, *rest = sides
        signs = ["≈" if relations == "=" and self._rounds(x) else relations for x in rest]
        return Equation(first, *map(self.shown, rest), relations=signs, label=label)

    def _rounds(self, side: Side) -> bool:
        if not isinstance(side, Basic):
            return False
        written = shown(side, self.numbers, self.digits)
        return not side.free_symbols and written.has(Float) and ending_decimal(side) != written

    def explained(self, *equations: Equation, known: Sequence[Side] = ()) -> list[Block]:
        """The equations, and the definitions of their names."""
        if self.where is False:
            return [*equations]
        stated = (x for equation in equations for x in equation.sides if x not in known)
        sides = [x for x in stated if isinstance(x, Basic)]
        known = [x for x in known if isinstance(x, Expr)]
        found = definitions(sides, known, self._body)
        lines = list(map(_stated, found))
        if self.numbers == "auto":
            defined = {*known, *(x.head for x in found if isinstance(x, Formula))}
            values = (
                x
                for x in sorted(named_in(*sides), key=inline)
                if x.is_number and x not in defined and not isinstance(x, Letter)
            )
            lines += [Equation(x, in_digits(x, self.digits), relations="≈") for x in values]
        return [*equations, Where(lines)]

    def _body(self, head: Expr, body: Expr) -> Expr:
        """Digits end a chain of definitions, unless the page is to be exact."""
        if self.numbers != "exact" and head.is_number and (named_in(body) or not is_short(body)):
            return in_digits(body if body.is_Rational else head, self.digits)
        return shown(body, self.numbers, self.digits)

    def of_expression(self, expr: Basic) -> list[Block]:
        """A quantity that stands alone shows its closed form, and any other formula itself."""
        node = expr if isinstance(expr, Node) and expr.is_named else None
        form = closed_form(expr) if isinstance(expr, Node) else refolded(expr)
        if node is not None and node.is_number and self._wants_digits(form):
            form = in_digits(node, self.digits)
        if form is None:
            return self._without_formula(expr)
        form = shown(form, self.numbers, self.digits)
        name = self.lhs if not isinstance(self.lhs, bool) else expr if named_in(expr) else None
        is_stated = self.lhs is not False and name is not None and name != form
        equation = Equation(name, form) if is_stated else Equation(form)
        if node is None and self.where is None and _is_standing(form):
            return [equation]
        conditions = [] if node is None or form.is_number else _conditions(node, form)
        provisos = assumed(conditions, "provided that ")
        return [*self.explained(equation, known=[node] * is_stated), *provisos]

    def _wants_digits(self, form: Expr | None) -> bool:
        if self.numbers == "auto":
            return form is None or not (named_in(form) or is_short(form))
        return self.numbers == "decimal"

    def _without_formula(self, node: Node) -> list[Block]:
        if not isinstance(node, Rate):
            return self.explained(Equation(node))
        z = Symbol(bound_variable("z", node).name)
        words = Paragraph(node, f" is root {node.index}, counted upwards, of")
        return [words, *self.explained(Equation(node.polynomial(z), 0))]


def _stated(definition: Explanation) -> Equation:
    head = definition.head
    if isinstance(definition, Formula) and head.is_number and definition.body.has(Float):
        is_exact = isinstance(head, Letter) and ending_decimal(head.definition) == definition.body
        return Equation(head, definition.body, relations="=" if is_exact else "≈")
    return definition.equation()


def _is_standing(expr: Basic) -> bool:
    """Whether its only names are the paper's for moments and cumulants, which the user wrote."""
    nodes = named_in(expr)
    is_known = all(isinstance(x, _STANDING) and isinstance(x.law, Extremum) for x in nodes)
    return is_known and not namesakes(nodes)


def _conditions(node: Node, form: Basic) -> list[Rel]:
    moments = node.definition.atoms(ThorinMoment) if isinstance(node, Cumulant) else {node}
    own = (c for m in moments if isinstance(m, ThorinMoment) for c in m.conditions)
    is_cut = isinstance(node, OfKernel) and node.law.starts_at_zero and not form.has(Piecewise)
    inside = (
        [node.point > 0]
        if is_cut and node.point.free_symbols and not node.point.is_positive
        else []
    )
    return [*inside, *own, *(c for law in node.atoms(Extremum) for c in law.conditions)]


def told_apart(document: Section, *, explains: bool) -> tuple[Section, dict[Basic, str]]:
    """Marks for the quantities that share a name, and the document with a key to the marks."""
    sides = list(_sides(document))
    nodes = named_in(*sides)
    owners = namesakes(as_read(sides)) if namesakes(nodes) else {}
    marks = {node: f"[{i}]" for i, own in enumerate(owners.values(), 1) for node in own}
    key = [_key(own[0], f"[{i}]") for i, own in enumerate(owners.values(), 1)]
    theirs = {inline(x) for side in sides for x in _shown_symbols(side)}
    marks |= {x: r"\prime" for x in nodes if isinstance(x, Letter) and x.symbol in theirs}
    is_needed = explains and len({equation.label for equation in key}) > 1
    return Section(document.title, [*document.blocks, *key * is_needed]), marks


def _shown_symbols(side: Basic) -> set[Basic]:
    return side.free_symbols if not isinstance(side, Member) else set()


def _sides(document: Section) -> Iterator[Basic]:
    for block in document.leaves():
        equations: Sequence[Equation] = getattr(block, "equations", [block])
        sides = [x for equation in equations for x in getattr(equation, "sides", ())]
        yield from (x for x in (*getattr(block, "inlines", ()), *sides) if isinstance(x, Basic))


def _key(node: Node, mark: str) -> Equation:
    """The parameters that a mark stands for."""
    node = node.first if isinstance(node, Member) else node
    law = node.args[0]
    given = terms(law.law if isinstance(law, Approximant) else law) | terms(node)
    return Equation(Name(mark, f"{{}}{mark}"), label=f"stands for {spelled_out(given)}")
