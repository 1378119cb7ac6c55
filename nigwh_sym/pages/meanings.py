"""Formulas for a reader: a quantity alone shows its closed form, and every name is explained."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from inspect import signature

from sympy import Basic, Determinant, Dummy, Eq, Expr, Integral, S, Symbol, Tuple, cot, exp
from sympy.printing.printer import Printer

from nigwh_sym.algebra.node import Node, named_in
from nigwh_sym.applications.european import EuropeanValue
from nigwh_sym.applications.options import OptionValue
from nigwh_sym.approximants.mixture import Atom, ExponentialMixture
from nigwh_sym.approximants.pade import (
    Approximant,
    DenominatorCoefficient,
    NumeratorCoefficient,
    Rate,
    Residue,
)
from nigwh_sym.documents.formulas import in_order
from nigwh_sym.laws.functions import Cdf, OfKernel, Pdf, Quantile, Sf
from nigwh_sym.laws.generating import AtPoint, Cgf, Mgf
from nigwh_sym.laws.law import Law
from nigwh_sym.laws.moments import Cumulant, Indexed, Moment, OfLaw
from nigwh_sym.pages.letters import Letter, Letters, Y, replaced
from nigwh_sym.pages.where import Explanation, Formula, Meaning, at, define_all
from nigwh_sym.quantities.derivative import Partial
from nigwh_sym.quantities.quantity import Guarded, Quantity, bound_variable
from nigwh_sym.quantities.unfolding import unfold
from nigwh_sym.theory.factor import CgfDerivative, Factor
from nigwh_sym.theory.law import Extremum
from nigwh_sym.theory.marginal import ExpectedShortfall, PartialMgf
from nigwh_sym.theory.moments import ThorinMoment
from nigwh_sym.theory.partial_fractions import PaperMoment
from nigwh_sym.theory.splitting import K, SineSplit
from nigwh_sym.theory.tails import LevyDensity, TailConstant
from nigwh_sym.typesetting import Typesetter, inline
from nigwh_sym.typesetting.numbers import shown

_MOST_SOLVED = 3  # terms of an approximant whose coefficients are given by formulas
_T, _ANGLE = Symbol("t"), Symbol("c")

# The variable of a function, and what follows "is".
_WORDS: dict[type, tuple[str, str]] = {
    Cumulant: ("k", "the $k$-th cumulant of {law}"),
    Moment: ("k", "the $k$-th moment of {law}"),
    ThorinMoment: ("k", "the integral of $u^{{-k}}$ against the Thorin measure of {law}"),
    PaperMoment: ("k", "the integral of $u^{{-k}}$ against the Thorin measure of {law}"),
    NumeratorCoefficient: ("k", "the coefficient of $z^k$ in the numerator of {law}"),
    DenominatorCoefficient: ("k", "the coefficient of $z^k$ in the denominator of {law}"),
    Rate: ("k", "the $k$-th smallest rate of {law}"),
    Residue: ("k", "the {residue} at the $k$-th smallest rate of {law}"),
    Atom: ("", "the mass at 0 of {law}"),
    TailConstant: ("", "the constant in the leading term of the tail of {law}"),
    Factor: ("z", "the Wiener-Hopf factor of the {extremum}, at the killing rate $q$"),
    Mgf: ("z", "the moment generating function of {law}"),
    Cgf: ("z", "the cumulant generating function of {law}"),
    CgfDerivative: ("z", "a derivative of the cumulant generating function of {law}"),
    Cdf: ("x", "the distribution function of {law}"),
    Sf: ("x", "the survival function of {law}"),
    Pdf: ("x", "{derivative}the density of {law}"),
    Quantile: ("p", "the quantile function of {law}"),
    LevyDensity: ("x", "the jump density of {law}"),
    OptionValue: ("x", "the value of the perpetual {option} at the spot $x$, from {law}"),
    EuropeanValue: ("x", "the value of the European {side} on {law} at the spot $x$"),
    ExpectedShortfall: ("p", "the expected shortfall of {law} at the level $p$"),
    PartialMgf: ("x", "the mean of the exponential of {law}, counted only {beyond} $x$"),
}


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
    if isinstance(node, Guarded):
        return node.definition
    if node.shows_definition:
        return unfold(node)
    law = node.law if isinstance(node, OfLaw) else None
    if isinstance(law, Extremum) and isinstance(node, Mgf):
        return _letters(law).mgf(node.point)
    if isinstance(law, Extremum) and isinstance(node, OfKernel) and not law.roots.is_gamma:
        x, u = node.point, bound_variable("u", node)
        return _letters(law).mixed(law, lambda rate: node.kernel.of_rate(rate, exp(-rate * x)), u)
    if isinstance(node, Partial):
        return None
    if (isinstance(node, Residue) or _is_cramer(node)) and node.args[0].n > _MOST_SOLVED:
        return None
    form = node.definition
    return (
        _letters(law).written(law, form) if isinstance(law, Extremum) and form is not None else form
    )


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
    define_all(formulas, found, lambda parts: map(_head, _in_order(parts)[::-1]), define)
    # Given values close the list, in the order of the alphabet.
    needed = list(found.values())[skipped:][::-1]
    given = [x for x in needed if isinstance(x.head, Letter) and _is_given(x)]
    return [x for x in needed if x not in given] + sorted(given, key=lambda x: _spelling(x.head))


def _is_given(definition: Explanation) -> bool:
    return bool(definition.head.letter) and not named_in(*definition.parts)


def _in_order(formulas: Sequence[Basic]) -> list[Node]:
    """Functions first, and then the alphabet."""
    nodes = (node for node in as_read(formulas) if not isinstance(node, Partial))
    return sorted(nodes, key=lambda node: (not _is_function(node), _spelling(node)))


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


def _spelling(node: Node) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(6), inline(_head(node)))


def _is_cramer(node: Node) -> bool:
    return isinstance(node, DenominatorCoefficient | NumeratorCoefficient)


def _words(node: Expr) -> tuple[str, str] | None:
    known = (_WORDS[kind] for kind in type(node).__mro__ if kind in _WORDS)
    return next(known, None)


def _head(node: Node) -> Expr:
    """What is defined once for many quantities: a function at its variable, or a k-th member."""
    if isinstance(node, Letter):
        return node.at(Y) if node.args[3:] else node
    if isinstance(node, K | SineSplit):
        return Expr.__new__(K, Y) if isinstance(node, K) else SineSplit(Y, _ANGLE)
    variable = (_words(node) or "z")[0]
    if isinstance(node, AtPoint):
        return at(node, Symbol(variable) * (node.law.side if isinstance(node, Factor) else 1))
    if variable == "k" and not (_is_cramer(node) and node.law.n <= _MOST_SOLVED):
        return Member(Tuple(Expr.__new__(type(node), node.law, S.One)))
    return node


def _explained(head: Expr) -> Explanation:
    node = head.first if isinstance(head, Member) else head
    if isinstance(node, K):
        return Formula(head, Integral(_T / 2 * cot(_T / 2), (_T, 0, Y)))
    if isinstance(head, DenominatorCoefficient):
        return Formula(head, _by_cramer(head))
    if (words := _words(node)) is not None and not isinstance(head, NumeratorCoefficient):
        with_terms = f", with {spelled_out(terms(node))}" if terms(node) else ""
        law = [Variable(node.law)] * isinstance(node.law, Approximant)
        return Meaning(head, f"is {words[1].format(**_blanks(node))}{with_terms}", law)
    if isinstance(head, Variable):
        return Meaning(head, f"is {described(head.law)}")
    form = closed_form(head)
    return Meaning(head, "has no closed form") if form is None else Formula(head, form)


def _by_cramer(b: DenominatorCoefficient) -> Expr:
    form, matrix = b.definition, Determinant(b.law.hankel.matrix)
    if b.law.n == 1:
        return replaced(form, {x: x.arg[0, 0] for x in form.atoms(Determinant)})
    return replaced(
        form, {matrix: Letter.of(b.law, "Delta" + "_hat" * (b.law.law.side < 0), matrix)}
    )


def _blanks(node: OfLaw) -> dict[str, str]:
    law = node.law
    extremum = law.law if isinstance(law, Approximant) else law
    is_supremum = not isinstance(extremum, Extremum) or extremum.side > 0
    return {
        "law": f"${law.label[1]}$" if isinstance(law, Approximant) else described(law),
        "extremum": "supremum" if is_supremum else "infimum",
        "option": "call" if is_supremum else "put",
        "side": "call" if node.args[-1] == 1 else "put",
        "beyond": "above" if node.args[-1] == 1 else "below",
        "residue": "weight" if isinstance(law, ExponentialMixture) else "shape",
        "derivative": "a derivative of " * bool(isinstance(node, Pdf) and node.args[2]),
    }


def described(law: Law) -> str:
    """A law in words, such as "the supremum $S$"."""
    name = f"${law.label[1]}$"
    if isinstance(law, Extremum):
        return f"the supremum {name}" if law.side > 0 else f"the negated infimum {name}"
    if isinstance(law, Approximant):
        kind = "exponential mixture" if isinstance(law, ExponentialMixture) else "gamma convolution"
        terms = f"{law.n} term{'s' * (law.n > 1)}{' and an atom' * law.offset}"
        return f"the {kind} with {terms} for {described(law.law)}"
    return name


def namesakes(nodes: Iterable[Node]) -> dict[Basic, list[Node]]:
    """The quantities of each law that shares a name with another law, in order of appearance."""
    by_owner, by_name = defaultdict(list), defaultdict(set)
    for node in nodes:
        if (owner := _owner(node)) is not None:
            by_owner[owner].append(node)
            by_name[re.sub(r"_\{(\d+|k)\}", "", inline(_head(node)), count=1)].add(owner)
    clashing = set().union(*(owners for owners in by_name.values() if len(owners) > 1))
    return {owner: quantities for owner, quantities in by_owner.items() if owner in clashing}


def _owner(node: Node) -> Basic | None:
    """The law of a quantity, with any further argument that its name does not show."""
    node = node.first if isinstance(node, Member) else node
    if not isinstance(node, OfLaw | Letter) or node.args[0].has(Dummy):  # bound by a derivative
        return None
    return Tuple(node.args[0], *terms(node).values())


def terms(owner: Basic) -> dict[str, Expr]:
    """The numbers that a law or a function of one is made with, and that its name does not show."""
    parameters = list(signature(type(owner).__new__).parameters.values())[1:]
    pairs = list(zip(parameters, owner.args, strict=False))[0 if isinstance(owner, Law) else 2 :]
    return {x.name: value for x, value in pairs if x.annotation in ("Given", "Expr")}


def spelled_out(values: dict[str, Expr]) -> str:
    """Prose: "$θ = −1$, $σ = 1/2$"."""
    equations = (Eq(Symbol(k), shown(x, "auto"), evaluate=False) for k, x in values.items())
    return ", ".join(f"${Typesetter().in_text(equation)}$" for equation in equations)
