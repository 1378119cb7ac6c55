"""Formulas for a reader: a quantity alone shows its closed form, and every name is explained."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from sympy import Basic, Determinant, Expr, Integral, S, Symbol, Tuple, cot
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Node, named_in
from nigwh_sym.applications.dated import DatedValue
from nigwh_sym.applications.options import OptionValue
from nigwh_sym.approximants.pade import (
    Approximant,
    DenominatorCoefficient,
    NumeratorCoefficient,
    Residue,
)
from nigwh_sym.documents.formulas import in_order
from nigwh_sym.errors import UndecidedError
from nigwh_sym.horizon.definitions import FactorAt
from nigwh_sym.laws.functions import OfKernel
from nigwh_sym.laws.generating import Generating, Mgf
from nigwh_sym.laws.moments import Indexed, OfLaw, TermOfLaw
from nigwh_sym.pages.letters import Letter, Letters, Y, replaced
from nigwh_sym.pages.where import Explanation, Formula, Meaning, define_all
from nigwh_sym.pages.wording import described, meaning, wording
from nigwh_sym.quantities.derivative import Partial
from nigwh_sym.quantities.quantity import Quantity, bound_variable
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.theory.conventions import shape_in_letters
from nigwh_sym.theory.factor import Factor
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.process import ProcessCumulant
from nigwh_sym.theory.splitting import K, SineSplit
from nigwh_sym.typesetting import inline

_MOST_SOLVED = 3  # terms of an approximant whose coefficients are given by formulas
_T, _ANGLE = Symbol("t"), Symbol("c")


class Member(Quantity):
    """The k-th of a sequence, for any k. Its argument holds the first, as an example."""

    @property
    def first(self) -> Indexed:
        return self.args[0][0]

    def text_name(self, printer: Printer) -> str:
        return self.first.text_name(printer).replace("_1", "_k", 1)

    def latex_name(self, printer: Printer) -> str:
        return self.first.latex_name(printer).replace("_{1}", "_{k}", 1)


class Variable(OfLaw):
    """The random variable that has a law."""

    def text_name(self, printer: Printer) -> str:
        return str(self.law.label[0])

    def latex_name(self, printer: Printer) -> str:
        return str(self.law.label[1])


def closed_form(node: Node) -> Expr | None:
    """What a quantity shows if it stands alone, or None if it has no formula."""
    try:
        return _closed_form(node)
    except UndecidedError:  # it depends on the case, which symbols leave open
        return None


def _closed_form(node: Node) -> Expr | None:
    law = node.law if isinstance(node, OfLaw) else None
    if node.shows_definition:
        # In α, β and δ, the angles would be radicals within radicals.
        is_nested = isinstance(law, Extremum) and shape_in_letters(*law.args[:3]) is not None
        return _letters(law).written(law, unfold(node)) if law and is_nested else unfold(node)
    if isinstance(law, Extremum) and isinstance(node, Mgf):
        return _letters(law).mgf(node.point)
    if isinstance(law, Extremum) and isinstance(node, OfKernel) and not law.roots.is_gamma:
        return _letters(law).mixed(law, bound_variable("u", node), node.kernel, node.point)
    if isinstance(law, Extremum) and isinstance(node, OptionValue):
        if law.roots.is_gamma:
            return _letters(law).written(law, node.closed_form())
        with suppress(UndecidedError):  # its definition needs no case
            return _letters(law).perpetual(law, bound_variable("u", node), *node.args[1:])
    if isinstance(node, Partial) or (isinstance(node, DatedValue) and node.order):
        return None
    if (isinstance(node, Residue) or _is_cramer(node)) and node.args[0].n > _MOST_SOLVED:
        return None
    if isinstance(node, OfKernel):
        return node.law.kernel_definition(node.kernel, node.point)  # a page adds "for x > 0"
    form = node.definition
    if not isinstance(law, Extremum) or form is None:
        return form
    return _letters(law).written(law, form, node.point if isinstance(node, Generating) else None)


def _letters(law: Extremum) -> Letters:
    return Letters(law.process, law.q, law.side)


def definitions(
    formulas: Iterable[Basic], known: Iterable[Expr], body: Callable[[Expr, Expr], Expr]
) -> list[Explanation]:
    """What a reader needs to be told of the formulas, each name before those that it uses.

    `body(head, formula)` is what is shown of a formula.
    """

    def define(head: Expr) -> Explanation:
        found = _explained(head)
        return Formula(head, body(head, found.body)) if isinstance(found, Formula) else found

    found: dict[Expr, Explanation] = {head: Meaning(head, "") for head in known}
    skipped = len(found)
    define_all(formulas, found, lambda parts: map(head_of, _in_order(parts)[::-1]), define)
    # Given values close the list, in the order of the alphabet.
    needed = list(found.values())[skipped:][::-1]
    given = [x for x in needed if isinstance(x.head, Letter) and _is_given(x)]
    return [x for x in needed if x not in given] + sorted(given, key=lambda x: spelling(x.head))


def _is_given(definition: Explanation) -> bool:
    return bool(definition.head.letter) and not named_in(*definition.parts)


def _in_order(formulas: Sequence[Basic]) -> list[Node]:
    """Functions first, and then the alphabet."""
    met = as_read(formulas)
    bound = {node.function for node in met if isinstance(node, Partial)}
    nodes = named_in(*(x.value if isinstance(x, Partial) else x for x in met if x not in bound))
    return sorted(nodes, key=lambda node: (not _is_function(node), spelling(head_of(node))))


def as_read(formulas: Sequence[Basic]) -> list[Node]:
    """The named quantities in the order in which they are typeset."""
    met: dict[Basic, int] = {}
    pending = list(reversed(formulas))
    while pending:
        if (part := pending.pop()) not in met and part.has(Node):
            met[part] = len(met)
            pending += reversed(in_order(part))
    return sorted(named_in(*formulas), key=met.__getitem__)


def _is_function(node: Node) -> bool:
    return any(isinstance(x, Expr) for x in node.args) and not isinstance(node, Indexed)


def spelling(node: Expr) -> str:
    """A key that puts m_2 before m_10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(6), inline(node))


def _is_cramer(node: Node) -> bool:
    return isinstance(node, DenominatorCoefficient | NumeratorCoefficient)


def head_of(node: Node) -> Expr:
    """What is defined once for many quantities: a function at its variables, or a k-th member."""
    if isinstance(node, Partial):
        return head_of(node.value) if isinstance(node.value, Node) else node
    if isinstance(node, Letter):
        return node.at(Y) if node.args[3:] else node
    if isinstance(node, K | SineSplit):
        return Expr.__new__(K, Y) if isinstance(node, K) else SineSplit(Y, _ANGLE)
    if isinstance(node, TermOfLaw):
        return head_of(node.func(node.law, S.One))
    if isinstance(node, ProcessCumulant):
        return Expr.__new__(ProcessCumulant, *node.args[:-1], Symbol("k"))
    if isinstance(node, FactorAt):
        return FactorAt(*node.args[:5], Symbol("q"), Symbol("z"))
    if (found := wording(node)) is None or (_is_cramer(node) and node.law.n <= _MOST_SOLVED):
        return node
    if found.variables == "k":
        return Member(Tuple(Expr.__new__(type(node), node.law, S.One)))
    points = [
        Symbol(x) * (node.law.side if isinstance(node, Factor) else 1) for x in found.variables
    ]
    return Expr.__new__(type(node), node.law, *points, *node.args[1 + len(points) :])


def _explained(head: Expr) -> Explanation:
    node = head.first if isinstance(head, Member) else head
    if isinstance(head, K):
        return Formula(head, Integral(_T / 2 * cot(_T / 2), (_T, 0, Y)))
    if isinstance(head, DenominatorCoefficient):
        return Formula(head, _by_cramer(head))
    if isinstance(head, Variable):
        return Meaning(head, f"is {described(head.law)}")
    if isinstance(head, ProcessCumulant):
        time = "time 1" if len(head.args) == 5 else "an exponential time $e(q)$ of rate $q$"
        return Meaning(head, f"is the $k$-th cumulant of the process $X$ at {time}")
    if isinstance(head, FactorAt):
        return Meaning(head, "is a Wiener-Hopf factor, continued to a complex killing rate $q$")
    if (found := wording(node)) is not None and not isinstance(head, NumeratorCoefficient):
        law = [Variable(node.law)] * isinstance(node.law, Approximant)
        return Meaning(head, meaning(node, found), law)
    form = closed_form(head)
    return Meaning(head, "has no closed form") if form is None else Formula(head, form)


def _by_cramer(b: DenominatorCoefficient) -> Expr:
    form, matrix = b.definition, Determinant(b.law.hankel.matrix)
    if b.law.n == 1:
        return replaced(form, {x: x.arg[0, 0] for x in form.atoms(Determinant)})
    return replaced(
        form, {matrix: Letter.of(b.law, "Delta" + "_hat" * (b.law.law.side < 0), matrix)}
    )
