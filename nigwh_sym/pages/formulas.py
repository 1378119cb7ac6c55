"""Equations as a page shows them: in the numbers asked for, and with their names explained."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from sympy import Basic, Expr, Float, Integral, Rel, Symbol, besselk

from nigwh_sym.algebra.node import Node, named_in
from nigwh_sym.approximants.pade import Rate
from nigwh_sym.derivations.frame import assumed
from nigwh_sym.documents import Block, Equation, Paragraph, Side, Where
from nigwh_sym.laws.functions import OfKernel
from nigwh_sym.laws.moments import Cumulant
from nigwh_sym.pages.letters import Letter, refolded
from nigwh_sym.pages.meanings import as_read, closed_form, definitions, spelling
from nigwh_sym.pages.where import Explanation, Formula
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.quantities.quantity import Guarded, bound_variable
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.moments import ThorinMoment
from nigwh_sym.theory.splitting import K
from nigwh_sym.typesetting.numbers import DIGITS, Numbers, in_digits, is_short, relation_to, shown

_BESSEL = "is the modified Bessel function of the second kind"


@dataclass(frozen=True)
class Style:
    """The arguments of `latex` that choose what a page says."""

    numbers: Numbers = "exact"
    digits: int = DIGITS
    lhs: bool | Expr = False
    where: bool = True

    def shown(self, side: Basic) -> Basic:
        return shown(side, self.numbers, self.digits)

    def equation(
        self, name: Side, value: Basic, *, label: str = "", relations: str = ""
    ) -> Equation:
        """The name stays as it is. By default the relation says whether a constant is rounded."""
        written = self.shown(value)
        sign = relations or ("=" if value.free_symbols else relation_to(value, written))
        return Equation(name, written, relations=sign, label=label)

    def defining(self, *formulas: Basic, known: Sequence[Expr] = ()) -> Where:
        """The definitions of the names that stay in the formulas, once those are `shown`."""
        if not self.where:
            return Where([])
        found = definitions([*map(self.shown, formulas)], known, self._body)
        lines = list(map(_stated, found))
        if self.numbers == "auto":
            defined = {*known, *(x.head for x in found if isinstance(x, Formula))}
            named = sorted((x for x in as_read(formulas) if x not in defined), key=spelling)
            values = [x for x in named if x.is_number and not isinstance(x, K)]
            for value, digits in zip(values, evaluate(values, self.digits), strict=True):
                lines.append(Equation(self.shown(value), digits, relations="≈"))
        if any(x.has(besselk) for x in formulas):
            lines.append(Equation(Symbol("K_1"), label=_BESSEL))
        return Where(lines)

    def _body(self, head: Expr, body: Expr) -> Expr:
        """Digits end a chain of definitions, unless the page is to be exact."""
        if (
            self.numbers != "exact"
            and not head.free_symbols
            and (named_in(body) or not is_short(body))
        ):
            return in_digits(body if body.is_Rational else head, self.digits)
        return self.shown(body)

    def of_expression(self, expr: Basic) -> list[Block]:
        """A quantity that stands alone shows its closed form, and any other formula itself."""
        expr = expr.definition if isinstance(expr, Guarded) else expr
        if isinstance(expr, Node) and expr.is_named:
            return self._of_quantity(expr)
        form = refolded(expr)
        return [self._headed(expr, form), self.defining(form)]

    def _of_quantity(self, node: Node) -> list[Block]:
        form = None if node.is_number and self.numbers == "decimal" else closed_form(node)
        is_plain = form is not None and not (named_in(form) or form.has(Integral))
        if node.is_number and self.numbers != "exact" and not (is_plain and is_short(form)):
            form = in_digits(node, self.digits)
        if form is None:
            return self._without_formula(node)
        where = self.defining(form, known=[node] * (self.lhs is True))
        provisos = assumed(_conditions(node), "provided that ") if node.free_symbols else []
        return [self._headed(node, form), where, *provisos]

    def _headed(self, expr: Basic, form: Basic) -> Equation:
        """The form, after the name that `lhs` asks for, if there is one."""
        written = self.shown(form)
        name = expr if self.lhs is True and named_in(expr) else self.lhs
        return (
            Equation(written)
            if isinstance(name, bool) or name == written
            else Equation(name, written)
        )

    def _without_formula(self, node: Node) -> list[Block]:
        if not isinstance(node, Rate):
            return [Equation(node), self.defining(node)]
        z = Symbol(bound_variable("z", node).name)
        words = Paragraph(node, f" is root {node.index}, counted upwards, of")
        polynomial = node.polynomial(z)
        return [words, Equation(self.shown(polynomial), 0), self.defining(polynomial)]


def _stated(definition: Explanation) -> Equation:
    head = definition.head
    if isinstance(definition, Formula) and not head.free_symbols and definition.body.has(Float):
        exact = head.definition if isinstance(head, Letter) else head
        return Equation(head, definition.body, relations=relation_to(exact, definition.body))
    return definition.equation()


def _conditions(node: Node) -> list[Rel]:
    """Those under which the closed form holds."""
    found: list[Rel] = []
    if isinstance(node, OfKernel) and node.law.starts_at_zero and not node.point.is_positive:
        found += [node.point > 0] if node.point.free_symbols else []
    moments = node.definition.atoms(ThorinMoment) if isinstance(node, Cumulant) else {node}
    found += (c for m in moments if isinstance(m, ThorinMoment) for c in m.conditions)
    return [*found, *(c for law in node.atoms(Extremum) for c in law.conditions)]
