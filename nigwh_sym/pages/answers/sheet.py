"""An answer with its digits and its closed forms worked out, ready for any of the formats."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, TypeVar

from mpmath.libmp import to_str
from sympy import Expr, Float, MatrixBase, Rational

from nigwh_sym.algebra.node import Node, named_in, size
from nigwh_sym.documents import formula_text
from nigwh_sym.errors import LimitError
from nigwh_sym.pages.answers.glossary import Glossary
from nigwh_sym.pages.answers.record import Answer
from nigwh_sym.pages.formulas import Style
from nigwh_sym.pages.letters import Letter
from nigwh_sym.pages.where import Definition
from nigwh_sym.quantities.evaluation import evaluate
from nigwh_sym.theory.splitting import SineSplit
from nigwh_sym.typesetting.numbers import ending_decimal

# In characters of SymPy's syntax, definitions included.
MAX_WRITTEN = 30 * 10**6
JSON_BUDGET = 2 * 10**6

_SHORT_BITS, _LONGEST_INTEGER = 700, 10**8
_FIRST_TRIAL = 16

_T = TypeVar("_T")


class Track(Protocol):
    """Gives the items of a stage, and counts them as they are taken."""

    def __call__(self, stage: str, items: Sequence[_T]) -> Iterable[_T]: ...


@dataclass(frozen=True)
class Sheet:
    """`forms` holds the closed form of each value that is to be written out."""

    answer: Answer
    style: Style
    numbers: dict[Expr, Expr]
    forms: dict[Expr, Definition]
    glossary: Glossary
    is_cut: bool  # whether a closed form was left out that the user did not decline

    @property
    def digits(self) -> int:
        return self.style.digits

    def decimal(self, value: Expr) -> str | None:
        """Every digit, in a form that Python's `float` and `Decimal` read if it is real."""
        return _decimal(self.numbers[value], self.digits) if value in self.numbers else None

    def text(self, side: Expr) -> str:
        """A side of an equation, or a cell of a table."""
        if side.is_Matrix:
            return " * ".join(map(self.text, side.args)) if side.is_MatMul else self._rows(side)
        if side.has(Letter, SineSplit):
            return formula_text(side)
        return self._decimals.get(side) or self.glossary.text(side).replace(".e", "e")

    @cached_property
    def _decimals(self) -> dict[Expr, str]:
        return {x: _decimal(x, self.digits) for x in self.numbers.values() if x.has(Float)}

    def _rows(self, matrix: MatrixBase) -> str:
        rows = (", ".join(_abridged([*map(self.text, row)])) for row in matrix.tolist())
        return f"[{', '.join(_abridged([f'[{row}]' for row in rows]))}]"


def worked_out(
    answer: Answer, digits: int, *, exact: bool | None, is_page: bool, track: Track
) -> Sheet:
    """With `exact` None, closed forms are written as far as the budget of the format goes."""
    values = list(dict.fromkeys(answer.values()))
    # From the last, so that a series is computed once, and a refusal comes at once.
    wanted = [value for value in reversed(values) if not value.free_symbols]
    numbers: dict[Expr, Expr] = {}
    for batch in track("digits", _batches(wanted)):
        numbers.update(zip(batch, evaluate(batch, digits), strict=True))

    total = JSON_BUDGET if exact is None else MAX_WRITTEN * exact
    glossary = Glossary(total, is_for_programs=not is_page)
    chosen = [*answer.featured(), *(values if exact or not is_page else ())]
    if is_page and not exact:
        chosen = [x for x in chosen if answer.is_picked or _is_short(x)]
    forms = {}
    for value in track("closed forms", list(dict.fromkeys(chosen))):
        if (form := glossary.write(value, may_shorten=not exact)) is not None:
            forms[value] = form
        elif exact and not glossary.is_complete:
            raise _too_long()
    left_out = (x for x in answer.featured() if x.is_number and named_in(x) and x not in forms)
    is_cut = exact is None and (not glossary.is_complete or (is_page and bool([*left_out])))
    return Sheet(
        answer, Style("exact" if exact else "auto", digits), numbers, forms, glossary, is_cut
    )


def _is_short(value: Expr) -> bool:
    """Whether a reader would rather see the closed form than only its digits."""
    if isinstance(value, Node) and value.shows_definition:
        return size(value.closed_form()) <= _SHORT_BITS
    integers = (max(abs(x.p), x.q) for x in value.atoms(Rational))
    is_light = size(value) <= _SHORT_BITS and max(integers, default=0) < _LONGEST_INTEGER
    return (is_light and not named_in(value)) or ending_decimal(value) is not None


def _batches(values: Sequence[Expr]) -> list[list[Expr]]:
    """Values that share their work stay together. The others go alone, so that progress shows."""
    found: dict[Hashable, list[Expr]] = {}
    for value in values:
        shared = frozenset(node.batch for node in value.atoms(Node)) - {None}
        found.setdefault(shared or value, []).append(value)
    return list(found.values())


def foresee(answer: Callable[[int], Answer], order: int) -> None:
    """Refuse closed forms that would pass the limit, from how those of lower orders grow.

    Their length is a polynomial in the order, so the slope of its logarithm only rises.
    """
    trial, before = _FIRST_TRIAL, 0
    while 2 * trial <= order:
        glossary = Glossary(MAX_WRITTEN, is_for_programs=True)
        for value in answer(trial).values():
            glossary.write(value, may_shorten=False)
        length = glossary.spent
        if before and length * (order / trial) ** math.log2(length / before) > MAX_WRITTEN:
            raise _too_long()
        trial, before = 2 * trial, length


def _too_long() -> LimitError:
    return LimitError(
        f"The closed forms pass the limit of {MAX_WRITTEN // 10**6} MB. Leave out --exact, "
        "or lower the order or n."
    )


def _abridged(items: list[str]) -> list[str]:
    return items if len(items) <= 4 else [*items[:2], "...", items[-1]]


def _decimal(number: Expr, digits: int) -> str:
    if not number.is_Atom:
        real, imag = (_decimal(part, digits) for part in number.as_real_imag())
        return f"{real} + {imag}*I".replace("+ -", "- ")
    if not number.is_Float:
        return str(number).replace("oo", "Infinity")
    written = to_str(number._mpf_, digits, strip_zeros=False, min_fixed=-5)
    return re.sub(r"\.(?=e|$)", "", written)
