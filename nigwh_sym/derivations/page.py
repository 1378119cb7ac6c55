"""A derivation as a document: the opening, the argument in letters, and the table of values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from sympy import Basic, Integral, S

from nigwh_sym.algebra.node import named_in
from nigwh_sym.algebra.printing import brief
from nigwh_sym.derivations.frame import closing
from nigwh_sym.derivations.notation import is_constant, is_nameable, letters
from nigwh_sym.derivations.scope import Scope
from nigwh_sym.documents import Block, Equation, Paragraph, Section, formula_text
from nigwh_sym.errors import InputError
from nigwh_sym.typesetting.numbers import Numbers, in_digits, is_short, read_numbers, shown

if TYPE_CHECKING:
    from nigwh_sym.derivations.record import Derivation, Step

_SIGNS = {-1: "<", 0: "=", 1: ">"}
_SHORT_LINE = 45  # characters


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
    premises = [(x, writer.paragraph(x, x.reason)) for x in derivation.premises]
    blocks: list[Block] = [
        Paragraph(derivation.setting),
        *(paragraph for x, paragraph in premises if framed or x.source is None),
        *(writer.paragraph(x, _cited(x), f"{i}.") for i, x in enumerate(derivation.steps, 1)),
        Paragraph(derivation.conclusion),
    ]
    if framed:
        table = closing(_numbers(derivation), writer.numbers, derivation.digits)
        blocks = [*derivation.opening, *blocks, *table]
    return Section(derivation.title, blocks)


def alone(step: Step, digits: int) -> Section:
    """One step, with the values that the closing table would hold."""
    paragraph = _Writer("auto", False, digits, Scope()).paragraph(step, _cited(step))
    values = {name: result for name, _, _, result in step.equations if _is_number(name, result)}
    return Section("", [paragraph, *closing(list(values.items()), "auto", digits)])


def _cited(step: Step) -> str:
    if step.source is None or step.source.lower() in step.reason.lower():
        return step.reason
    return f"{step.reason[:-1]} ({step.source})."


def _is_number(name: Basic, value: Basic) -> bool:
    is_letter = is_nameable(name) and is_constant(name)
    return is_letter and _is_plain(value) and not value.free_symbols


def _is_plain(value: Basic) -> bool:
    return not (letters(value) or value.has(Integral))


def _numbers(derivation: Derivation) -> list[tuple[Basic, Basic]]:
    """Each letter that is a number, with the first value that the page gives it."""
    steps = (*derivation.premises, *derivation.steps)
    pairs = [*derivation.given, *((x[0], x[3]) for step in steps for x in step.equations)]
    values: dict[Basic, Basic] = {}
    for name, value in pairs:
        if _is_number(name, value):
            values.setdefault(name, value)
    return list(values.items())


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

    def paragraph(self, step: Step, words: str, lead: str = "") -> Paragraph:
        chains: list[list[Basic]] = []
        tails: list[list[Basic]] = []
        for name, formula, _, result in step.equations:
            if chains and name != formula and name in (chains[-1][0], chains[-1][-1]):
                chains[-1].append(formula)
                tails.pop()
            elif name != formula or step.sign is not None:
                chains.append(list(dict.fromkeys([name, formula])))
            else:
                self.bind(name, result)
                continue
            tails.append(list(self._worked(name, formula, result)))
            self.bind(name, result)
        signs = [None] * (len(chains) - 1) + [step.sign]
        return Paragraph(words, lead=lead, equations=list(map(_equation, chains, tails, signs)))

    def _worked(self, name: Basic, formula: Basic, result: Basic) -> Iterator[Basic]:
        """The substitution and the result, if they are to be shown."""
        if self.substitutions is False or result == formula or result.has(Integral):
            return
        substitution = self.scope.substituted(formula)
        is_brief = not letters(substitution) and len(formula_text(substitution)) <= _SHORT_LINE
        if self.substitutions or (is_brief and is_constant(name) and is_short(result)):
            yield substitution
            yield from [self._shown(result)] * is_constant(name)


def _equation(chain: list[Basic], tail: list[Basic], sign: int | None) -> Equation:
    sides = list({formula_text(side): side for side in [*chain, *tail]}.values())
    relations = ["≈" if _is_rounded(side) else "=" for side in sides[1:]]
    if sign is not None and sides[-1] != 0:
        sides, relations = [*sides, S.Zero], [*relations, _SIGNS[sign]]
    return Equation(*sides, relations=relations)


def _is_rounded(side: Basic) -> bool:
    return any(x.is_Float for x in side.atoms())
