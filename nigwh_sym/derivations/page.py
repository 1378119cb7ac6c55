"""A derivation as a document: the opening, the argument in letters, and the table of values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from sympy import Basic, Float, Integral, Pow, S, preorder_traversal

from nigwh_sym.algebra.node import named_in
from nigwh_sym.algebra.printing import brief
from nigwh_sym.derivations.frame import closing
from nigwh_sym.derivations.notation import head, is_constant, is_nameable, letters
from nigwh_sym.derivations.scope import Scope
from nigwh_sym.documents import Block, Equation, Paragraph, Section, formula_text
from nigwh_sym.errors import InputError
from nigwh_sym.theory.process import origin_of
from nigwh_sym.typesetting import inline
from nigwh_sym.typesetting.numbers import Numbers, in_digits, is_short, read_numbers, shown
from nigwh_sym.typesetting.widths import width_of

if TYPE_CHECKING:
    from nigwh_sym.derivations.record import Derivation, Step

_SIGNS = {-1: "<", 0: "=", 1: ">"}
_VALUES = "For the given parameters, the letters have these values."
_SHORT_LINE = 45  # characters
_SHARED_LINE = 270  # points


def document(
    derivation: Derivation, numbers: object, substitutions: object, framed: bool
) -> Section:
    if not (substitutions is None or isinstance(substitutions, bool)):
        raise InputError(
            f"substitutions = {brief(substitutions)} is none of True, False and None.",
            argument="substitutions",
        )
    writer = _Writer(read_numbers(numbers), substitutions, derivation.digits, Scope())
    for name, value in derivation.given:
        writer.bind(name, value)
    recalling = replace(writer, substitutions=substitutions or False)
    premises = [(x, recalling.paragraph(x)) for x in derivation.premises]
    blocks: list[Block] = [
        Paragraph(derivation.setting),
        *(paragraph for x, paragraph in premises if framed or x.source is None),
        *(writer.paragraph(x, f"{i}.") for i, x in enumerate(derivation.steps, 1)),
        Paragraph(derivation.conclusion),
    ]
    if framed:
        table = closing(_numbers(derivation), writer.numbers, derivation.digits)
        blocks = [*derivation.opening, *blocks, *[Paragraph(_VALUES)] * bool(table), *table]
    return Section(derivation.title, blocks)


def alone(step: Step, digits: int) -> Section:
    """One step, with the values that the closing table would hold."""
    paragraph = _Writer("auto", False, digits, Scope()).paragraph(step)
    values = {name: result for name, _, _, result in step.equations if _is_number(name, result)}
    return Section("", [paragraph, *closing(list(values.items()), "auto", digits)])


def _is_number(name: Basic, value: Basic) -> bool:
    is_letter = is_nameable(name) and is_constant(name)
    return is_letter and _is_plain(value) and not value.free_symbols


def _is_plain(value: Basic) -> bool:
    return not (letters(value) or value.has(Integral))


def _numbers(derivation: Derivation) -> list[tuple[Basic, Basic]]:
    """The first value of each letter that is a number, unless the page has shown that.

    An integral that the page sets out to find comes at the end.
    """
    equations = [x for step in (*derivation.premises, *derivation.steps) for x in step.equations]
    worked = ((name, result) for name, formula, _, result in equations if letters(formula))
    values: dict[Basic, Basic] = {}
    for name, value in [*derivation.given, *worked]:
        if _is_number(name, value):
            values.setdefault(name, value)
    for name, formula, *_ in equations:
        if name in values and formula.has(Integral):
            values[name] = values.pop(name)
    origin = origin_of(derivation.domain.process)
    is_ours = origin.constructor in ("NIG", "from_alpha_beta")
    typed = {"q", "T", "K_0", *(x.name for x in origin.arguments if is_ours)}
    return [
        (x, value) for x, value in values.items() if not (head(x) in typed and value.is_Rational)
    ]


@dataclass(frozen=True)
class _Writer:
    numbers: Numbers
    substitutions: bool | None
    digits: int
    scope: Scope  # of the values as they are shown

    def bind(self, name: Basic, value: Basic) -> None:
        """Unasked, only short fractions are substituted."""
        is_value = is_nameable(name) and is_constant(name) and _is_plain(value)
        if is_value and (self.substitutions or (value.is_Rational and is_short(value))):
            self.scope.bind(name, self._shown(value))

    def _shown(self, value: Basic) -> Basic:
        if self.numbers == "auto" and not value.free_symbols and named_in(value):
            return in_digits(value, self.digits)
        return shown(value, self.numbers, self.digits)

    def paragraph(self, step: Step, lead: str = "") -> Paragraph:
        chains: list[list[Basic]] = []
        tails: list[list[Basic]] = []
        for name, formula, _, result in step.equations:
            if chains and name != formula and name in (chains[-1][0], chains[-1][-1]):
                chains[-1].append(formula)
                tails.pop()
            elif name != formula:
                chains.append(list(dict.fromkeys([name, formula])))
            else:
                self.bind(name, result)
                continue
            tails.append(list(self._worked(name, formula, result)))
            self.bind(name, result)
        signs = [None] * (len(chains) - 1) + [step.sign]
        is_exact = self.numbers == "exact" or (self.numbers == "auto" and not self.substitutions)
        equations = [_equation(*x, is_exact) for x in zip(chains, tails, signs, strict=False)]
        return Paragraph(step.reason, lead=lead, equations=side_by_side(equations))

    def _worked(self, name: Basic, formula: Basic, result: Basic) -> Iterator[Basic]:
        """The substitution and the result, if they are to be shown."""
        if self.substitutions is False or result == formula or result.has(Integral):
            return
        substitution = self.scope.substituted(formula)
        is_brief = not letters(substitution) and len(formula_text(substitution)) <= _SHORT_LINE
        is_brief = is_brief and is_short(result) and not _has_stacked_fraction(substitution)
        if self.substitutions or (is_brief and is_constant(name)):
            yield substitution
            yield from [self._shown(result)] * is_constant(name)


def _equation(chain: list[Basic], tail: list[Basic], sign: int | None, is_exact: bool) -> Equation:
    sides = list({formula_text(side): side for side in [*chain, *tail]}.values())
    relations = ["≈" if side.has(Float) and not is_exact else "=" for side in sides[1:]]
    if sign is not None and sides[-1] != 0:
        sides, relations = [*sides, S.Zero], [*relations, _SIGNS[sign]]
    return Equation(*sides, relations=relations)


def _has_stacked_fraction(formula: Basic) -> bool:
    """Whether a fraction would stand under a root, or above or below another bar."""
    is_divided = any(x.exp.is_negative or not x.exp.is_Integer for x in formula.atoms(Pow))
    parts = [
        x for part in preorder_traversal(formula) for x in part.args[: 1 if part.is_Pow else None]
    ]
    return is_divided and any(x.is_Number and not x.is_Integer for x in parts)


def side_by_side(equations: list[Equation]) -> list[Equation]:
    """Neighbours of the form name = formula share a line, if they are short."""

    def is_definition(equation: Equation) -> bool:
        sides, relations = equation.sides, equation.relations
        return relations[::2] == ("=",) * (len(sides) // 2) and {*relations[1::2]} <= {","}

    lines = equations[:1]
    for equation in equations[1:]:
        last = lines[-1]
        sides = (*last.sides, *equation.sides)
        width = sum(width_of(inline(side)) + 20 for side in sides)
        is_alike = is_nameable(last.sides[0]) == is_nameable(equation.sides[0])
        if is_alike and is_definition(last) and is_definition(equation) and width <= _SHARED_LINE:
            lines[-1] = Equation(*sides, relations=(*last.relations, ",", *equation.relations))
        else:
            lines.append(equation)
    return lines
