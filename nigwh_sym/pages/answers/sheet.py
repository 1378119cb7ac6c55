"""An answer with its digits and its closed forms worked out, ready for any of the formats."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from mpmath.libmp import to_str
from sympy import Expr, S

from nigwh_sym.algebra.node import size
from nigwh_sym.errors import LimitError
from nigwh_sym.pages.answers.definitions import NAMED, Definition, Formula
from nigwh_sym.pages.answers.glossary import Glossary, named_in
from nigwh_sym.pages.answers.record import Answer, Column, Line, Table
from nigwh_sym.quantities.evaluation import evaluate

# In characters of SymPy's syntax, definitions included.
MAX_WRITTEN = 30 * 10**6
JSON_BUDGET = 2 * 10**6
PAGE_BUDGET, PAGE_FORMULA = 100_000, 4_000

_CELL_BITS = 200
_CELL_LENGTH = 44

Track = Callable[[str, Sequence[Expr]], Iterable[Expr]]


@dataclass(frozen=True)
class Sheet:
    """`forms` holds the closed form of each value that is to be written out."""

    answer: Answer
    digits: int
    numbers: dict[Expr, Expr]
    forms: dict[Expr, Definition]
    glossary: Glossary

    def decimal(self, value: Expr) -> str | None:
        """Every digit, in a form that Python's `float` and `Decimal` read if it is real."""
        if value not in self.numbers:
            return None
        if (number := self.numbers[value]).is_Atom:
            return _decimal(number, self.digits)
        real, imag = (_decimal(part, self.digits) for part in number.as_real_imag())
        return f"{real} + {imag}*I".replace("+ -", "- ")

    def in_cell(self, column: Column, value: Expr) -> Expr | None:
        """The exact value, if a table shows that in place of the decimal."""
        if not column.exact or named_in(value) or size(value) > _CELL_BITS:
            return None
        return value if len(self.glossary.text(value)) <= _CELL_LENGTH else None

    def below(self, table: Table) -> list[Definition]:
        """The closed forms that a page shows under a table. A bare name says nothing new."""
        cells = dict.fromkeys(cell for _, c, cell in table.cells() if self.in_cell(c, cell) is None)
        forms = (self.forms[cell] for cell in cells if cell in self.forms)
        return [form for form in forms if not (_is_bare(form) or is_all_said(form.head))]

    def where(self) -> list[Definition]:
        """The definitions that a page has not shown as results."""
        shown = set()
        for part in self.answer.leaves():
            if isinstance(part, Table):
                shown |= {form.head for form in self.below(part)}
            elif isinstance(part, Line) and self._is_under_its_name(part):
                shown.add(part.value)
        known = self.glossary.definitions
        return [known[head] for head in self.glossary.met if head in known and head not in shown]

    def _is_under_its_name(self, line: Line) -> bool:
        return line.value in self.forms and self.glossary.text(line.value) == line.label.text


def worked_out(
    answer: Answer, digits: int, *, exact: bool | None, is_page: bool, track: Track
) -> Sheet:
    """With `exact` None, closed forms are written as far as the budget of the format goes."""
    values = list(dict.fromkeys(answer.values()))
    # From the last, so that a series is computed once, and a refusal comes at once.
    wanted = [value for value in reversed(values) if not value.free_symbols]
    numbers = {value: evaluate(value, digits) for value in track("digits", wanted)}

    total, each = JSON_BUDGET, math.inf
    if exact is not None:
        total = MAX_WRITTEN if exact else 0
    elif is_page and not answer.is_picked:
        total, each = PAGE_BUDGET, PAGE_FORMULA
    glossary = Glossary(total, each, compact=is_page and not exact, is_for_programs=not is_page)
    chosen = [*answer.featured(), *(values if exact or not is_page else ())]
    forms = {}
    for value in track("closed forms", list(dict.fromkeys(chosen))):
        if (form := glossary.write(value)) is not None:
            forms[value] = form
        elif exact:
            raise LimitError(
                f"The closed forms pass the limit of {MAX_WRITTEN // 10**6} MB. Leave out --exact, "
                "or lower the order or n."
            )
    return Sheet(answer, digits, numbers, forms, glossary)


def is_all_said(value: Expr) -> bool:
    """Whether a decimal would add nothing to the exact value."""
    return value in (S.Infinity, S.NegativeInfinity) or bool(value.is_Rational and size(value) < 64)


def _is_bare(form: Definition) -> bool:
    return isinstance(form, Formula) and isinstance(form.body, NAMED) and form.body == form.head


def _decimal(number: Expr, digits: int) -> str:
    if not number.is_Float:
        return str(number).replace("oo", "Infinity")
    written = to_str(number._mpf_, digits, strip_zeros=False, min_fixed=-5)
    return re.sub(r"\.(?=e|$)", "", written)


def short_decimal(rational: Expr) -> str | None:
    """A point as it was probably typed, 0.46 and not 23/50, if its decimal ends."""
    if not rational.is_Rational:
        return None
    places = next((k for k in range(1, 31) if 10**k % rational.q == 0), None)
    if places is None or rational.q == 1:
        return None
    return str(Decimal(f"{rational.p * 10**places // rational.q}e-{places}")).lower()
